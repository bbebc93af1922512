"""The manuscript that the built-in ledger is for, and edits of it."""

import json
from pathlib import Path

import pytest

from checks.binding.bind import bind
from checks.latex.source import read_manuscript
from checks.ledger.load import load_ledger
from checks.ledger.run import run_ledger
from checks.review.baseline import compare
from checks.review.records import read_baseline

LEDGER = load_ledger()


@pytest.fixture(scope="module")
def printed(shared):
    return bind(LEDGER, read_manuscript(shared("paper/paper.tex")))


@pytest.fixture
def edited(shared, paper_cache, tmp_path):
    """Audit the edited manuscript: all of it, the claims in `only`, or those `near` a line."""

    def audit(*edits, only=(), near=None):
        lines = shared("paper/paper.tex").read_text(encoding="utf-8").split("\n")
        for line, old, new in edits:
            assert old in lines[line - 1]
            lines[line - 1] = lines[line - 1].replace(old, new, 1)
        (tmp_path / "paper.tex").write_text("\n".join(lines), encoding="utf-8")
        ledger, coverage = bind(LEDGER, read_manuscript(tmp_path / "paper.tex"))
        if near:
            only = [x.id for x in ledger.claims if abs(x.place.line - near) <= 3]
        return run_ledger(ledger, coverage, only=only, seconds=120, cache=paper_cache)

    return audit


def refuted_lines(audit):
    return [each.claim.place.line for each in audit.results if each.verdict == "refuted" and each.fails()]


def test_it_prints_just_what_the_ledger_records(printed):
    ledger, coverage = printed
    assert coverage.unmatched == () and coverage.total > 450
    assert [entry.id for entry in ledger.entries if entry.recorded] == []
    assert all(
        claim.place.line > 200
        for claim in ledger.claims
        if claim.id in LEDGER.by_id and claim.label != "lemmas"
    )


@pytest.mark.parametrize("row", range(12))
def test_a_sample_edit(row, shared, edited):
    edit = json.loads(shared("paper/edits.jsonl").read_text().splitlines()[row])
    audit = edited((edit["line"], edit["old"], edit["new"]), near=edit.get("near"))
    if edit["expect"] == "holds":
        assert not audit.fails() and not audit.undecided
    else:
        assert any(abs(line - edit["near"]) <= 3 for line in refuted_lines(audit))


@pytest.mark.parametrize(
    ("line", "old", "new", "near"),
    [
        (1204, "D=16", "D=17", 1209),
        (1024, "5/9", "1/2", 1024),
        (1024, r"r\ge2", r"r\ge1", 1024),
        (1190, "128", "100", 1190),
        (1186, "at most", "at least", 1186),
        (507, "128", "127", 507),
        (515, "2(2/3)", "3(2/3)", 515),
        (1302, "128B_n", "32B_n", 1301),
        (904, r"\delta/Q_{\max}", r"\delta", 904),
        (1241, "/2", "/3", 1244),
        (123, "{n-1}", "{n}", 123),
        (407, ")^r", ")^1", 407),
    ],
)
def test_other_kinds_of_edit(edited, line, old, new, near):
    assert near in refuted_lines(edited((line, old, new), near=near))


def test_the_repair_of_the_erratum_is_recognised(edited):
    audit = edited(
        (915, "n^2h", "n^2m"),
        (918, r"h\min\left\{n^2,\frac{F+n}", r"\min\left\{n^2m,\frac{h(F+n)}"),
        (940, "n^2h", "n^2m"),
        (941, "n^2h", "n^2m"),
    )
    assert not audit.fails(strict=True) and sum(result.is_repaired for result in audit.results) == 4


LOWER = [f"{regime}.{model}-lower" for regime in ("dense", "sparse") for model in ("quantum", "classical")]


@pytest.mark.parametrize(
    ("line", "old", "new", "fallen"),
    [
        (1024, "5/9", "1/2", ["dense.quantum-lower", "dense.classical-lower"]),
        (1106, ">2", ">4", ["sparse.quantum-lower"]),
        (1190, "128", "100", ["sparse.classical-lower"]),
        (1209, "K/64", "K/65", ["sparse.classical-lower"]),
        (450, "{t-1}{m}", "{t-1}{m^9}", ["sparse.quantum-lower", "sparse.classical-lower"]),
        (417, "n^2m", "n^3m", ["dense.classical-lower"]),
        (1003, r"2\sqrt{s_Xs_Y}", r"\sqrt{s_Xs_Y}", ["dense.quantum-lower", "sparse.quantum-lower"]),
    ],
)
def test_a_broken_step_brings_down_just_the_theorems_above_it(edited, line, old, new, fallen):
    audit = edited((line, old, new), only=LOWER)
    assert [name for name in LOWER if audit.by_id[name].verdict != "proved"] == fallen


def test_a_narrowed_proposition_fails_where_it_is_applied(edited):
    audit = edited((860, r"1/n\le", r"1/\sqrt n\le"), only=["q-supplied.may-count"])
    assert audit.by_id["q-supplied.may-count"].verdict == "refuted" and audit.fails()


def test_a_released_baseline_passes_with_the_manuscript(edited):
    baseline = read_baseline(Path(__file__).resolve().parents[2] / "released/0c2b431/baseline.json")
    assert compare(baseline, edited(), only=(), seconds=120, jobs=None).regressions == ()
