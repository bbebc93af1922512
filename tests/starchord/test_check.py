import re
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

NOTE = Path(__file__).parents[1] / "reports" / "note.toml"


@pytest.fixture(autouse=True)
def outside_github(monkeypatch):
    monkeypatch.delenv("GITHUB_ACTIONS", raising=False)


@pytest.fixture
def edited(tmp_path):
    def write(old, new):
        assert NOTE.read_text().count(old) == 1
        (tmp_path / "edited.toml").write_text(NOTE.read_text().replace(old, new))
        return tmp_path / "edited.toml"

    return write


def test_the_summary_has_a_row_for_each_result_and_shows_the_erratum(run):
    done = run("check", NOTE)
    rows = {line.split()[0]: line for line in done.out.splitlines() if line}
    assert (done.code, done.err) == (0, "")
    assert rows["lem:mean"].endswith("  proved") and rows["thm:tail"].endswith("rests on cited steps")
    assert "erratum: y^2 >= y\n    This needs y >= 1." in done.out
    assert "6 claims: 4 proved, 1 cited, 1 refuted." in done.out


def test_an_erratum_fails_only_a_strict_run(run):
    assert run("check", NOTE, "--only", "square").code == 0
    assert run("check", NOTE, "--only", "square", "--strict").code == 1


def test_a_repaired_erratum_is_announced(run, edited):
    done = run("check", edited('["y > 0"]', '["y >= 1"]'), "--only", "square", "--strict")
    assert done.code == 0 and "erratum no longer applies" in done.out


def test_a_failure_gives_formula_witness_and_sides_and_taints_its_users(run, edited):
    done = run("check", edited(r"\ge 2'", "> 2'"))
    assert done.code == 1 and done.out.endswith("FAILED: 1 failure.\n")
    assert "refuted: x + \\frac{1}{x} > 2\n    witness: x = 1\n    left side 2, right side 2" in done.out
    assert "rests on a failed step" in next(x for x in done.out.splitlines() if x.startswith("thm:growth"))


def test_json_is_the_same_for_any_number_of_jobs(run):
    one, three = (run("check", NOTE, "--json", "--jobs", jobs) for jobs in (1, 3))
    assert one.out == three.out and one.json["format"] == 1
    claims = {claim["id"]: claim for claim in one.json["claims"]}
    assert all({"label", "statement", "verdict", "method"} <= set(claim) for claim in claims.values())
    assert [name for name, claim in claims.items() if claim.get("erratum")] == ["square"]
    assert 0 < Fraction(claims["square"]["witness"]["y"]) < 1


def test_only_and_verbose_list_single_claims(run):
    assert [x["id"] for x in run("check", NOTE, "--only", "lem:*", "--json").json["claims"]] == [
        "mean",
        "half",
    ]
    out = run("check", NOTE, "--only", "half", "--verbose").out
    assert "proved    half: h >= n/4" in out and "method: z3" in out and "the sweep agrees" in out


def test_an_undecided_claim_exits_3_and_is_a_junit_error(run, edited, tmp_path):
    ledger = edited(r"'h \ge n/4'", "'floor(exp(n))^3 != n^5 + 10^9*floor(sqrt(factorial(n)))'")
    done = run("check", ledger, "--only", "half", "--timeout", "0.3", "--junit", tmp_path / "junit.xml")
    assert done.code == 3 and "UNDECIDED" in done.out
    assert ElementTree.parse(tmp_path / "junit.xml").find("*/testcase/error") is not None


def test_junit_has_one_case_for_each_claim(run, edited, tmp_path):
    run("check", edited("n/4", "n/2"), "--junit", tmp_path / "new" / "junit.xml")
    suite = ElementTree.parse(tmp_path / "new" / "junit.xml").find("testsuite")
    assert [case.get("name") for case in suite] == ["mean", "half", "tangent", "markov", "variance", "square"]
    assert [case.get("name") for case in suite.findall("*[failure]")] == ["half"]
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["6", "1", "0", "1"]


def test_annotations_leave_json_alone(run, edited, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    done = run("check", edited("n/4", "n/2"), "--only", "half", "--json")
    assert done.json["status"] == "failed" and done.err.startswith("::error ")


def test_the_log_says_when_github_drops_annotations(run, tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    claims = "".join(f"[[scope.claim]]\nid = 'c{n}'\nformula = '{n} < 0'\n" for n in range(12))
    (tmp_path / "a.toml").write_text(f"format = 1\n[[scope]]\nlabel = 'a'\n{claims}")
    assert "so it drops 2." in run("check", tmp_path / "a.toml").out
    assert "drops" not in run("check", tmp_path / "a.toml", "--only", "c?").out


def test_a_regression_fails_a_run_in_which_everything_holds(run, edited, tmp_path):
    baseline = tmp_path / "baseline.json"
    baseline.write_text(run("check", NOTE, "--json").out)
    assert run("check", NOTE, "--baseline", baseline).code == 0
    done = run("check", edited("n >= 2", "n >= 3"), "--baseline", baseline)
    assert done.code == 1 and "half needs a stronger hypothesis" in done.out and "n >= 3" in done.out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--only", "nothing"], "--only nothing"),
        (["--jobs", "0"], "--jobs"),
        (["--baseline", "absent.json"], "absent.json"),
        (["--baseline", NOTE], "not valid JSON"),
        (["--only", "mean", "--junit", NOTE / "junit.xml"], "cannot be written"),
    ],
)
def test_bad_input_names_its_cause(run, options, cause):
    done = run("check", NOTE, *options, "--json")
    assert (done.code, done.out) == (2, "") and cause in done.err


PAPER = r"""\documentclass{article}
\newtheorem{lemma}{Lemma}
\begin{document}
\begin{lemma}\label{lem:mean}
If $x>0$, then
\[ x+\frac1x\ge2. \]
\end{lemma}
\begin{proof}
Expand a square.
\end{proof}
\end{document}
"""
LEDGER = """
format = 1
[[scope]]
label = "lem:mean"
reals = ["x"]
assume = ["x > 0"]
claim = [{id = "mean", formula = "x + 1/x >= 2"}]
"""


@pytest.fixture
def check_paper(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ledger.toml").write_text(LEDGER)

    def call(old, new, *options):
        Path("paper.tex").write_text(PAPER.replace(old, new))
        return run("check", "ledger.toml", "--paper", "paper.tex", *options)

    return call


def test_a_false_edit_is_reported_and_annotated_on_its_line(check_paper, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    done = check_paper(r"\ge2", r"\ge3")
    assert done.code == 1 and done.out.startswith("::error file=paper.tex,line=6,")
    assert re.search(r"(?m)^paper.tex:6: refuted: .*\\ge ?3\n    witness: x = ", done.out)
    assert check_paper(r"\ge2", r"\ge3", "--json").json["claims"][0]["line"] == 6


def test_a_failure_names_the_edited_hypothesis_above_it(check_paper):
    assert "under x>-2 of line 5, where the ledger has x > 0" in check_paper("x>0", "x>-2").out


def test_an_unmatched_relation_is_listed_and_fails(check_paper):
    edit = "a square", r"$\mystery(x)\le\spadesuit$"
    done = check_paper(*edit)
    assert done.code == 1 and "paper.tex:9: unmatched: " in done.out
    assert [each["line"] for each in check_paper(*edit, "--json").json["coverage"]["unmatched"]] == [9]


def test_a_baseline_serves_runs_with_and_without_the_manuscript(run, check_paper):
    one, two = ("a square", r"$(x-1)^2\ge0$"), ("a square", r"$x^3>0$ and $(x-1)^2\ge0$")
    Path("with.json").write_text(check_paper(*one, "--json").out)
    Path("without.json").write_text(run("check", "ledger.toml", "--json").out)
    assert run("check", "ledger.toml", "--baseline", "with.json").code == 0
    assert check_paper(*one, "--baseline", "without.json").code == 0
    assert check_paper(*two, "--baseline", "with.json").code == 0
    assert "has gone" in check_paper("", "", "--baseline", "with.json").out
    assert "stronger hypothesis" in check_paper("x>0", "x>1", "--baseline", "without.json").out
