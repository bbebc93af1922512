import tomllib
from pathlib import Path

from checks.binding.bind import bind
from checks.latex.source import read_manuscript
from checks.ledger.load import load_ledger

NOTE = Path(__file__).resolve().parents[2] / "docs" / "example" / "note.tex"


def paper(tmp_path, body):
    (tmp_path / "other.tex").write_text(f"\\begin{{document}}\n{body}\n\\end{{document}}\n", encoding="utf-8")
    return tmp_path / "other.tex"


def test_the_draft_sorts_the_relations(run):
    (scope,) = tomllib.loads(run("init", NOTE).out)["scope"]
    assert scope["assume"] == [r"0<\varepsilon", r"\varepsilon\le1/2", r"n\ge4"] and scope["integers"] == [
        "n"
    ]
    assert scope["define"] == [r"k=\lceil n/\varepsilon^{2}\rceil"] and len(scope["claim"]) == 5


def test_what_the_draft_leaves_to_a_person_keeps_the_run_red(run, tmp_path):
    assert run("init", NOTE, "--out", tmp_path / "draft.toml", "--json").json["to_do"] == 2
    found = run("check", tmp_path / "draft.toml", "--paper", NOTE, "--json")
    assert found.code == 1 and [each["line"] for each in found.json["coverage"]["unmatched"]] == [13, 14]
    assert {claim["verdict"] for claim in found.json["claims"]} == {"proved"}


def test_a_plain_note_passes_as_drafted_and_a_false_one_does_not(run, tmp_path):
    body = r"""\begin{lemma}["Odd" \# title]\label{lem:it's}For $x>0$, $x+1/x\ge2$.\end{lemma}
    \begin{proof}Put $f(t)=(t-1)^2$. We have $f(x)\ge0$. Suppose $x\ge1$. Then $x^2\ge x$.\end{proof}
    \begin{lemma}We have $2k\ge k+1$ for every integer $k>0$.\end{lemma}"""
    assert run("init", paper(tmp_path, body), "--out", tmp_path / "draft.toml").code == 0
    found = run("check", tmp_path / "draft.toml", "--paper", tmp_path / "other.tex", "--json")
    assert found.code == 0 and len(found.json["claims"]) == 4
    assert (
        run("check", tmp_path / "draft.toml", "--paper", paper(tmp_path, body.replace("ge2", "ge3"))).code
        == 1
    )


def test_a_corrected_ledger_is_not_overwritten(run, tmp_path):
    (tmp_path / "mine.toml").write_text("mine")
    found = run("init", NOTE, "--out", tmp_path / "mine.toml")
    assert found.code == 2 and "--force" in found.err and (tmp_path / "mine.toml").read_text() == "mine"


def test_a_manuscript_without_relations_is_refused(run, tmp_path):
    found = run("init", paper(tmp_path, "Words."))
    assert found.code == 2 and "no relation" in found.err


def test_the_draft_of_a_long_paper_loads_and_matches_it(run, shared, tmp_path):
    to_do = run("init", shared("paper/paper.tex"), "--out", tmp_path / "draft.toml", "--json").json["to_do"]
    _, coverage = bind(load_ledger([tmp_path / "draft.toml"]), read_manuscript(shared("paper/paper.tex")))
    assert len(coverage.unmatched) <= to_do and coverage.roles["claim"] > 100
