import json
from pathlib import Path

import pytest

from checks.lint.run import lint
from starchord import watching

EXAMPLE = Path(__file__).resolve().parents[2] / "docs" / "example"
SLIP = r"Then $(u-1)(u+1)=u^2+1$."


def paper(tmp_path, body, name="paper.tex"):
    preamble = r"\documentclass{article}\newcommand{\half}{\frac12}"
    text = f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def test_only_errors_and_the_counts_are_printed(run, tmp_path):
    found = run("lint", paper(tmp_path, f"Let $t>2$. Then $t^2>4$.\n{SLIP}"))
    first, *details, counts = found.out.splitlines()
    assert found.code == 1 and first == f"{tmp_path / 'paper.tex'}:4: error: (u-1)(u+1)=u^{{2}}+1"
    assert [line.split(":")[0].strip() for line in details[1:]] == ["witness", "repair"]
    assert counts == "1 error, 1 proved, 0 open, 1 given, 0 unread"


def test_the_json_names_what_a_proof_uses(run, tmp_path):
    found = run("lint", paper(tmp_path, "We know $a\\le b$.\nSo $a\\le b+n$."), "--json")
    first, second = found.json["steps"]
    assert found.code == 0 and (first["status"], second["status"]) == ("open", "proved")
    assert [each["line"] for each in second["uses"]] == [3] and second["assuming"] == [
        "n is a positive integer"
    ]


def test_a_step_knows_its_sign(tmp_path):
    found = lint(paper(tmp_path, r"So $x$ and $1<2\le\half+2$."))
    maths = [found.document.passages[step.spot.passage].maths[step.spot.math] for step in found.steps]
    signs = [math.tokens[step.spot.token].text for math, step in zip(maths, found.steps, strict=True)]
    assert signs == ["<", r"\le"] and [step.relation for step in found.steps] == [0, 1]


def test_a_wrong_side_is_reported_once_and_proves_nothing(tmp_path):
    found = lint(paper(tmp_path, r"Then $(u+1)^2=u^2+3u+1=u(u+2)+1$. So $5u=0$."))
    assert [step.status for step in found.steps] == ["error", "open", "open"]


def test_sarif_and_annotations(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    found = run("lint", paper(tmp_path, SLIP, "a, b.tex"), "--sarif", "out.sarif")
    assert found.out.startswith("::error file=a%2C b.tex,line=3,")
    (result,) = json.loads((tmp_path / "out.sarif").read_text())["runs"][0]["results"]
    place = result["locations"][0]["physicalLocation"]
    assert place == {"artifactLocation": {"uri": "a%2C%20b.tex"}, "region": {"startLine": 3}}


def test_comments_silence_and_assume(run, tmp_path):
    body = f"{SLIP} % starchord: ignore\n% starchord: assume w \\ge 3\nThen $w^2\\ge9$."
    found = run("lint", paper(tmp_path, body), "--json")
    assert found.code == 0 and [step["status"] for step in found.json["steps"]] == ["open", "proved"]
    assert "comment" in found.json["steps"][1]["assuming"][0]
    refused = run("lint", paper(tmp_path, "% starchord: asume w>0"))
    assert refused.code == 2 and "paper.tex:3" in refused.err


def test_a_chapter_finds_its_root_and_is_judged_alone(run, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "one.tex").write_text(r"So $\half+\half=1$.")
    root = paper(tmp_path, SLIP + r"\input{parts/one}\input{absent}")
    for extra in ((), ("--root", root)):
        found = run("lint", tmp_path / "parts" / "one.tex", *extra, "--json")
        assert [step["status"] for step in found.json["steps"]] == ["proved"]
    assert len(run("lint", tmp_path / "parts" / "one.tex", root, "--json").json["steps"]) == 2


def test_check_refutes_a_false_inequality_in_a_new_remark(run, tmp_path):
    remark = "\\begin{remark}For $0<x<1$ we have $x^2+1\\le2x$.\\end{remark}\n\\end{document}"
    (tmp_path / "note.tex").write_text((EXAMPLE / "note.tex").read_text().replace("\\end{document}", remark))
    found = run("check", EXAMPLE / "ledger.toml", "--paper", tmp_path / "note.tex", "--json")
    assert found.code == 1 and [
        each["line"] for each in found.json["claims"] if each["verdict"] == "refuted"
    ] == [17]


def test_the_log_says_when_github_drops_annotations(run, tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    note = paper(tmp_path, "\n".join(rf"So $2\cdot{n}={2 * n + 1}$." for n in range(2, 14)))
    found = run("lint", note)
    assert found.out.count("::error ") == 12 and "drops 2." in found.out
    found = run("lint", note, "--json")
    assert found.json["counts"]["error"] == 12 and "drops 2." in found.err


def test_watch_lints_again_when_an_included_file_is_saved(run, tmp_path, monkeypatch):
    (part := tmp_path / "part.tex").write_text(SLIP)
    saves, naps = iter([r"\begin{proof}", SLIP.replace("^2+1", "^2-1")]), []

    def sleep(_):
        naps.append(None)
        if len(naps) % 2:
            if (saved := next(saves, None)) is None:
                raise KeyboardInterrupt
            part.write_text(saved)

    monkeypatch.setattr(watching.time, "sleep", sleep)
    found = run("lint", paper(tmp_path, r"\input{part}"), "--watch")
    counts = [line for line in found.out.splitlines() if line.endswith("unread")]
    assert counts[0].startswith("1 error, 0 proved") and counts[-1].startswith("0 errors, 1 proved")
    assert found.code == 130


def test_an_error_stands_on_the_line_of_its_wrong_side(tmp_path):
    (error,) = lint(paper(tmp_path, "So $\\ln(u)(u+1)(u-1) =\n \\ln(u)(u^2+1)$.")).errors
    assert error.place.line == 4 and error.tex.startswith(r"\ln(u)")


@pytest.mark.parametrize(
    "text",
    [
        r"\subimport*{figures/}{absent.pdf_t}",
        r"\begin{theorem}[\hyperref[a]{The first}]Words.\end{theorem}",
        r"\begin{tikzpicture}\draw ($(a)+(1,0)$) -- node{$1=2+2$} (b);\end{tikzpicture}",
        r"\mintinline{sh}{$x} \path{a$b} \begin{sagesilent}x='$'\end{sagesilent}",
        r"So $\unknown{x}=1$ and $9^{9^{9^9}}=2$.",
    ],
)
def test_what_cannot_be_read_costs_only_itself(tmp_path, text):
    assert [step.place.line for step in lint(paper(tmp_path, f"{text}\n\n{SLIP}")).errors] == [5]


def test_an_empty_file_says_so(run, tmp_path):
    (tmp_path / "empty.tex").touch()
    assert "no relation was found" in run("lint", tmp_path / "empty.tex").err
