"""The manuscript that the built-in ledger is for, and edits of it."""

import json

import pytest

from checks.binding.bind import bind
from checks.latex.source import read_manuscript
from checks.ledger.load import load_ledger
from checks.ledger.run import run_ledger, task_for

LEDGER = load_ledger()


def questions(ledger):
    tasks = {claim.id: task_for(claim, ledger) for claim in ledger.claims}
    return {
        name: task and (task.work.problem() if not task.claim.is_measured else task.work.claim)
        for name, task in tasks.items()
    }


@pytest.fixture(scope="module")
def printed(shared):
    return bind(LEDGER, read_manuscript(shared("paper/paper.tex")))


@pytest.fixture
def edited(shared, printed, tmp_path):
    """Audit what the edits change. `.ci/run` audits the whole manuscript."""

    def audit(*edits):
        lines = shared("paper/paper.tex").read_text(encoding="utf-8").split("\n")
        for line, old, new in edits:
            assert old in lines[line - 1]
            lines[line - 1] = lines[line - 1].replace(old, new, 1)
        (tmp_path / "paper.tex").write_text("\n".join(lines), encoding="utf-8")
        ledger, coverage = bind(LEDGER, read_manuscript(tmp_path / "paper.tex"))
        before = questions(printed[0])
        changed = [name for name, each in questions(ledger).items() if before.get(name, 0) != each]
        return run_ledger(ledger, coverage, only=changed or ["sparse.shift"], seconds=60)

    return audit


def refuted_lines(audit):
    return [each.claim.place.line for each in audit.results if each.verdict == "refuted" and each.fails()]


def test_it_prints_just_what_the_ledger_records(printed):
    ledger, coverage = printed
    assert coverage.unmatched == () and coverage.total > 450
    assert [entry.id for entry in ledger.entries if entry.recorded] == []
    assert all(claim.place.line > 200 for claim in ledger.claims if claim.id in LEDGER.by_id)


@pytest.mark.parametrize("row", range(12))
def test_a_sample_edit(row, shared, edited):
    edit = json.loads(shared("paper/edits.jsonl").read_text().splitlines()[row])
    audit = edited((edit["line"], edit["old"], edit["new"]))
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
    ],
)
def test_other_kinds_of_edit(edited, line, old, new, near):
    assert near in refuted_lines(edited((line, old, new)))


def test_the_repair_of_the_erratum_is_recognised(edited):
    audit = edited(
        (915, "n^2h", "n^2m"),
        (918, r"h\min\left\{n^2,\frac{F+n}", r"\min\left\{n^2m,\frac{h(F+n)}"),
        (940, "n^2h", "n^2m"),
        (941, "n^2h", "n^2m"),
    )
    assert not audit.fails(strict=True) and sum(result.is_repaired for result in audit.results) == 4
