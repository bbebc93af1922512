import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest

from checks.finite import sanity, sanity_items
from checks.finite.margins import Comparison, Statement, tally
from checks.finite.sanity import EXTENDED, PRINTED, run_sanity
from checks.kernel.enclosure import Interval
from reports.sanity import sanity_json, sanity_latex, sanity_text

TINY = replace(PRINTED, tuple_m=3, split_m=7, row_lengths=(4,), probability_steps=1, dyadic_n=70)
# The paper's theorem fails here, since it needs n >= 2^14.
TOO_SMALL = replace(TINY, boundary_n=(2**13,))


@pytest.fixture(scope="module")
def printed():
    return run_sanity()


def test_the_printed_ranges_pass_with_the_cases_that_they_hold(printed):
    assert [(item.number, item.verdict) for item in printed] == [(k, "checked") for k in range(1, 6)]
    cases = {found.tightest.statement: found.cases for item in printed for found in item.tallies}
    central = sum(m <= 3 * t <= 2 * m for m in range(3, 80) for t in range(m))
    assert cases[sanity_items.UNIFORM] == sum(m * (m + 1) // 2 for m in range(1, 13))
    assert (cases[sanity_items.POWER_SPLIT], cases[sanity_items.UNIFORM_SPLIT]) == (7 * central, central)
    assert {found.cases for found in printed[2].tallies} == {9}


def test_the_tightest_cases_are_the_known_ones(printed):
    found = {found.tightest.statement: found for item in printed for found in item.tallies}
    assert found[sanity_items.POWER_SPLIT].margin == 1 - Fraction(25**2 + 52**2, 78**2) * Fraction(9, 5)
    assert found[sanity_items.SHIFT].margin == 0
    assert found[sanity_items.SHIFT].tightest.at == {"n": 2**14, "eps": Fraction(1, 8), "K": 2**22}
    assert (found[sanity_items.TAIL].margin, found[sanity_items.TAIL].tightest.at["n"]) == (0, 64)


def test_the_extended_ranges_go_ten_times_further():
    def reach(ranges):
        answers = sum(L // 2 + 1 for L in ranges.row_lengths) * (ranges.probability_steps + 2)
        ends = (
            ranges.tuple_m,
            ranges.split_m,
            ranges.dyadic_n,
            max(ranges.boundary_n),
            max(ranges.row_lengths),
        )
        return *ends, len(ranges.boundary_n), answers

    assert all(far >= 10 * near for far, near in zip(reach(EXTENDED), reach(PRINTED), strict=True))


@pytest.mark.parametrize(
    ("relation", "left", "verdict"),
    [
        ("<=", 1, "checked"),
        ("<", 1, "refuted"),
        ("=", 1, "checked"),
        ("=", Fraction(1, 2), "refuted"),
        ("<=", 2, "refuted"),
        *((relation, Interval(Fraction(0), Fraction(2)), "unknown") for relation in ("<", "<=", "=")),
    ],
)
def test_a_comparison_is_never_passed_on_a_guess(relation, left, verdict):
    statement = Statement("", "", relation)
    easy = Comparison(statement, 1 if relation == "=" else 0, 1, {})
    (found,) = tally([easy, Comparison(statement, left, 1, {}), easy])
    assert (found.verdict, found.cases) == (verdict, 3)


def test_a_failure_shows_in_every_format():
    items = run_sanity(TOO_SMALL)
    assert [item["passed"] for item in sanity_json(items, TOO_SMALL)["items"]] == [
        True,
        True,
        False,
        True,
        True,
    ]
    assert "FAILED  D <= K/64" in sanity_text(items, TOO_SMALL)
    assert "did not pass: 3." in sanity_latex(items, TOO_SMALL)


def test_the_command_chooses_its_ranges_and_exit_code(run, monkeypatch, tmp_path):
    monkeypatch.setattr(sanity, "PRINTED", TINY)
    monkeypatch.setattr(sanity, "EXTENDED", TOO_SMALL)
    done = run("sanity", "--json", "--latex", tmp_path / "checks.tex")
    assert done.code == 0 and [item["item"] for item in done.json["items"]] == [1, 2, 3, 4, 5]
    assert "All of them passed" in (tmp_path / "checks.tex").read_text()
    assert run("sanity", "--extended").code == 1
    assert run("sanity", "--latex", tmp_path).code == 2


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
def test_the_section_compiles_with_no_package(printed, tmp_path):
    (tmp_path / "passed.tex").write_text(sanity_latex(printed, PRINTED))
    (tmp_path / "failed.tex").write_text(sanity_latex(run_sanity(TOO_SMALL), TOO_SMALL))
    (tmp_path / "main.tex").write_text(
        r"\documentclass[11pt,a4paper]{article}\begin{document}\input{passed}\input{failed}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "main.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout
    assert (tmp_path / "main.pdf").stat().st_size > 0
