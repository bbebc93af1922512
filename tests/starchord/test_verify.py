"""`prove --certificate`, `verify`, and the verifier that a report ships."""

import json
import subprocess
import sys
import time

import pytest

from checks.kernel import files
from checks.provers.certificates import certify

LEDGER = """format = 1
[[scope]]
label = "lem"
reals = ["x"]
assume = ["x > 0"]
claim = [
    {id = "sum", formula = "x + 1/x >= 2"},
    {id = "user", formula = "x + 1/x >= 1", uses = ["sum"]},
    {id = "apart", formula = "2 < 3"},
    {id = "wrong", formula = "x^2 >= x"},
]
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.json"


@pytest.fixture
def ledger(tmp_path):
    (tmp_path / "ledger.toml").write_text(LEDGER)
    return tmp_path / "ledger.toml"


@pytest.mark.parametrize(
    ("verdict", "claim", "given"),
    [
        ("proved", "log(1 + x) <= x", "x > -1"),
        ("proved", "x^4 = 4", "x^2 = 2"),
        ("proved", "log(x)/x <= 1/exp(1)", "x > 0"),
        ("refuted", "x^2 > x", "x > 0"),
        ("refuted", "x^2 != 2", "x > 0"),
        ("refuted", "log(4) < 2*log(2)*x", "x = 1"),
        ("undefined", "1/(x^2 - 2) != 0", "x > 0"),
        ("vacuous", "x > 1", "x^2 < 0"),
    ],
)
def test_a_certificate_is_written_and_checked(run, path, verdict, claim, given):
    found = run("prove", claim, "--given", given, "--certificate", path, "--json", "--timeout", 120).json
    assert (found["verdict"], found["certified"]) == (verdict, True)
    checked = run("verify", path, "--json", "--strict")
    [summary] = checked.json["claims"]
    assert checked.code == 0 and summary["hypotheses"] == [given]
    assert (summary["statement"], summary["verdict"], summary["certified"]) == (claim, verdict, True)


def test_an_undecided_claim_writes_nothing(run, path):
    done = run("prove", "exp(x) + x^x >= 1", "--given", "x > 0", "--timeout", "1e-6", "--certificate", path)
    assert done.code == 3 and "no certificate" in done.err and not path.exists()


def test_a_claim_within_a_result_brings_what_it_assumes(run, path):
    assert run("prove", "--in", "thm:low-density", r"D\le K/64", "--certificate", path).code == 0
    assert run("verify", path, "--strict").code == 0


def test_a_report_is_checked_by_python_alone(run, ledger, tmp_path):
    out = tmp_path / "a report"
    claims = run("report", ledger, "--out", out, "--json").json["claims"]
    (out / "verify" / "json.py").write_text("raise SystemExit(7)")
    command = [sys.executable, "-I", "-S", out / "verify", out / "proofs.json", "--json"]
    checked = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["claims"]
    ours, theirs = ({x["id"]: (x["verdict"], x["certified"]) for x in each} for each in (claims, checked))
    assert ours == theirs and all(certified for _, certified in ours.values())
    assert checked == run("verify", out / "proofs.json", "--json").json["claims"]


@pytest.mark.parametrize("trouble", [lambda *_: None, lambda *_: 1 / 0])
def test_without_a_certificate_a_claim_is_still_proved(run, ledger, tmp_path, monkeypatch, trouble):
    (baseline := tmp_path / "baseline.json").write_text(run("check", ledger, "--json").out)
    monkeypatch.setattr(certify, "_leaf", trouble)
    monkeypatch.setattr(certify, "_rebuilt", {})
    done = run("report", ledger, "--out", tmp_path, "--baseline", baseline, "--no-cache")
    assert "2 of 4 verdicts. On a solver's word: sum, user." in done.out and "0 regressed" in done.out
    assert (tmp_path / "index.html").read_text().count(", not certified</span>\n</summary>") == 2
    ours = json.loads((tmp_path / "audit.json").read_text())["claims"]
    for claims in (ours, run("verify", tmp_path / "proofs.json", "--json").json["claims"]):
        assert {each["id"] for each in claims if not each["certified"]} == {"sum", "user"}
    assert run("verify", tmp_path / "proofs.json").out.count("NOT CHECKED") == 2
    assert run("verify", tmp_path / "proofs.json", "--strict").code == 1


def test_a_search_for_certificates_that_hangs_costs_no_verdict(run, monkeypatch):
    monkeypatch.setattr(certify, "_leaf", lambda *_: time.sleep(600))
    monkeypatch.setattr(certify, "_rebuilt", {})
    done = run("prove", "x > 0", "--given", "x > 1", "--timeout", 3)
    assert done.code == 0 and "not certified: a step is taken on a solver's word" in done.out


def test_an_altered_step_exits_1(run, path):
    run("prove", "x + 1/x >= 2", "--given", "x > 0", "--certificate", path)
    path.write_text(path.read_text().replace('["number","2"]', '["number","3"]'))
    done = run("verify", path)
    assert done.code == 1 and "step" in done.err and not done.out


def document(*terms, steps=()):
    return json.dumps({"format": 1, "terms": terms, "steps": steps, "claims": []})


NINE, X = ["number", "9"], ["variable", "x", "real"]
UNREADABLE = {
    "Expecting": "",
    "Unterminated": '{"format": 1, "terms": [["numb',
    "a JSON object": "[]",
    "format 1, not 2": '{"format": 2}',
    "terms, steps and claims": '{"format": 1, "terms": []}',
    "recursion": "[" * 100_000,
    "100000 digits": document(["number", "9" * 200_000]),
    "natural number": document(["number", "-1"]),
    "4300 digits": '{"format": ' + "9" * 5000 + "}",
    "earlier term": document(["neg", 0]),
    "term 1: expected the place": document(NINE, ["neg", True]),
    "other arguments for +": document(NINE, ["+", 0, 0, 0]),
    "other arguments for and": document(NINE, ["and", 0]),
    "known operation": document(["__import__", "os"]),
    "known rule": document(steps=[["system", "ls"]]),
    "earlier step": document(steps=[["discharge", {"step": 0}, []]]),
    "limit of 250": document(X, *(["neg", place] for place in range(300))),
    "limit of 100000 symbols": document(X, *(["+", place, place] for place in range(99))),
    "multiplications": document(
        *(X, NINE, ["+", 0, 1], ["^", 2, 1], ["^", 3, 1], ["^", 4, 1], ["^", 5, 1], ["*", 6, 6], ["^", 7, 1]),
        *(["number", "2"], ["^", 8, 9], ["+", 10, 1], ["<", 1, 1]),
        steps=[["arithmetic", [], 12, [], [["zero", 11, []]]]],
    ),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_an_unreadable_file_exits_2(run, path, cause):
    path.write_text(UNREADABLE[cause])
    done = run("verify", path, "--json")
    assert (done.code, done.out) == (2, "") and cause in done.err and len(done.err.splitlines()) == 1


def test_a_missing_or_oversized_file_exits_2(run, path, monkeypatch):
    assert run("verify", path).code == run("verify", path.parent).code == 2
    monkeypatch.setattr(files, "MAX_BYTES", 2**20)
    path.write_text(document() + " " * 2**20)
    assert "limit of 1 MiB" in run("verify", path).err


def test_an_endless_evaluation_is_stopped(run, path):
    terms = [["number", "9999"], ["variable", "k", "integer"], ["lambda", 1, 1], ["sum", 2, 0, 0]]
    terms += [["number", "1"], ["sum", 2, 4, 0], ["lambda", 1, 5], ["sum", 6, 4, 0], [">", 7, 4]]
    path.write_text(document(*terms, steps=[["enclose", 8, [[]]]]))
    done = run("verify", path, "--timeout", "0.2")
    assert done.code == 2 and "limit of 0.2 s" in done.err


def test_a_tower_of_powers_is_not_computed(run, path):
    terms = [NINE, ["^", 0, 0], ["^", 0, 1], ["^", 0, 2], [">", 3, 0]]
    path.write_text(document(*terms, steps=[["enclose", 4, [[]]]]))
    assert "evaluation does not show" in run("verify", path).err


@pytest.mark.parametrize(
    ("verdict", "arguments"),
    [
        ("proved", ["x^2 > 1 if x > 1"]),
        ("vacuous", ["x > 0 if x < x"]),
        ("undefined", ["f(2) < 1", "--given", "for all y: f(y) = 1/y"]),
        ("undefined", ["sum(1/(k - 100000), k, 1, n) < 5", "--int", "n", "--given", "n >= 1"]),
    ],
)
def test_what_is_called_certified_verifies(verdict, arguments, run, tmp_path):
    assert run("prove", *arguments, "--certificate", tmp_path / "c.json", "--json").json["certified"]
    [claim] = run("verify", tmp_path / "c.json", "--json").json["claims"]
    assert (claim["verdict"], claim["certified"]) == (verdict, True)


def test_a_part_that_is_undefined_refutes_nothing(run):
    assert (
        run("prove", "x > 1 and 1/(log(exp(1)) - 1) > 0", "--timeout", 5, "--json").json["verdict"]
        != "refuted"
    )


def test_a_lemma_with_a_condition_is_joined(run, tmp_path):
    claims = (
        "{ id = 'a', formula = 'x^3 > x if x > 1' }, { id = 'b', formula = 'x^3 > x if x > 2', uses = 'a' }"
    )
    (tmp_path / "a.toml").write_text(f"format = 1\n[[scope]]\nlabel = 's'\nreals = ['x']\nclaim = [{claims}]")
    assert all(each["certified"] for each in run("check", tmp_path / "a.toml", "--json").json["claims"])
