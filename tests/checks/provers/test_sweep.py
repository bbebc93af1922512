from fractions import Fraction

from checks.kernel.terms import INTEGER, Var
from checks.provers import leaves
from checks.provers.outcome import Verdict
from checks.provers.solver import Answer
from checks.provers.sweep import admissible_points, sweep
from checks.provers.tactics import direct

x, y, n = Var("x"), Var("y"), Var("n", INTEGER)


def test_points_are_the_corners_and_some_inside(problem):
    points = {(p[n], p[x]) for p in admissible_points(problem("x*n >= 1", "4 <= n <= 90; 1/n <= x <= 1/2"))}
    corners = {(4, Fraction(1, 4)), (4, Fraction(1, 2)), (90, Fraction(1, 90)), (90, Fraction(1, 2))}
    assert corners < points
    assert all(
        count.denominator == 1 and 4 <= count <= 90 and 1 / count <= size <= 0.5 for count, size in points
    )
    assert any(4 < count < 90 and 1 / count < size < 0.5 for count, size in points)


def test_a_later_bound_narrows_an_earlier_variable(problem):
    assert sweep(problem("x < 1", "x > 0; x < y; y <= 1/10^6")).points >= 20


def test_a_sweep_reports_its_ranges(problem):
    assert sweep(problem("x >= 0", "1 <= x <= 3")).ranges == {"x": (1, 3)}


def test_a_failure_inside_is_shrunk(problem):
    question = problem("n < 20", "n >= 0")
    assert 20 <= sweep(question).failure[n] <= 32 < sweep(question, shrink=False).failure[n]


def test_a_sweep_without_a_point_says_so(ask):
    outcome = ask("x < 2", "x^2 = 2")
    assert outcome.verdict is Verdict.PROVED and outcome.sweep.points == 0


def test_a_sweep_alone_proves_nothing(ask):
    outcome = ask("k^3 + m^3 != n^3", "0 < k < m < n", seconds=0.2)
    assert outcome.verdict is Verdict.UNKNOWN and outcome.sweep.points > 0


def test_a_sweep_that_contradicts_a_proof_is_loud(ask, monkeypatch):
    monkeypatch.setattr(leaves, "run_z3", lambda *_: Answer("unsat"))
    monkeypatch.setattr(direct, "_answers", {})
    outcome = ask("x^2 > x + 1/7", "x >= 1")
    assert outcome.verdict is Verdict.REFUTED and "contradicts" in outcome.conflict
