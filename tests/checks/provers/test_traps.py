"""Ways in which a solver, used naively, gives a wrong verdict."""

import subprocess
import sys
from fractions import Fraction

import pytest
import z3

from checks.kernel.evaluate import truth, value
from checks.kernel.terms import Var, num
from checks.provers import solver
from checks.provers.outcome import Verdict
from checks.provers.smt import encode


def named(outcome):
    return {name.name: coordinate for name, coordinate in outcome.witness.items()}


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        # Division is exact, also between integers.
        ("2*(n/2) = n", "", "proved"),
        ("n/2 = floor(n/2)", "", "refuted"),
        ("1/3 != 0.3333333333333333", "", "proved"),
        # Z3 makes every operation total.
        ("x/x = x/x", "", "undefined"),
        ("x^(-2) >= 0", "", "undefined"),
        ("0^(-2) = 0^(-2)", "", "undefined"),
        ("sqrt(x) >= 0", "", "undefined"),
        ("log(x) <= x", "x >= 0", "undefined"),
        ("x^(1/3) <= x^2 + 1", "", "undefined"),
        ("factorial(n - 1) >= 1", "n >= 0", "undefined"),
        ("1/(x^2 - 2) != 0", "", "undefined"),
        ("x < 1", "1/x > 1", "undefined"),
        ("sum(1/j, j, 0, n) >= 0", "n >= 1", "undefined"),
        ("x < 1", "x != 0; 1/x > 1", "proved"),
        # Roots and powers are ours, not Z3's.
        ("sqrt(x^2) = abs(x)", "", "proved"),
        ("sqrt(x^2) = x", "", "refuted"),
        ("n^2/4 = (n/2)^2", "", "proved"),
        ("x^1 = x", "", "proved"),
        ("x^1 >= 0", "", "refuted"),
        ("0^0 = 1", "", "proved"),
        ("floor(-1/2) = -1", "", "proved"),
        # Contradictory hypotheses prove nothing.
        ("x = 7", "x > 1; x^2 < 1", "vacuous"),
        ("n = 7", "0 < n < 1", "vacuous"),
        ("x = 7", "exp(x) < 0", "vacuous"),
        # A model over the reals, or with exp and log left free, is no witness.
        ("floor(2*m/3) - ceil(m/3) + 1 >= m/4", "m >= 3", "proved"),
        ("n^2 >= n", "", "proved"),
        ("log(x) < exp(x)", "x > 0", "proved"),
        # Overlapping intervals say nothing.
        ("log(6) = log(2) + log(3)", "", "proved"),
        ("log(6) < log(2) + log(3)", "", "refuted"),
        ("exp(1) < 2.71828182845904523536028747135266249775724709369995", "", "refuted"),
        ("floor(log2(8)) = 3", "", "proved"),
        # Python refuses to print an integer this long.
        ("x + 10^5000 > 10^5000", "x > 0", "proved"),
    ],
)
def test_trap(ask, claim, given, verdict):
    outcome = ask(claim, given)
    assert (outcome.verdict, outcome.conflict) == (verdict, "")


def test_a_float_is_no_number():
    with pytest.raises(TypeError):
        num(1 / 3)


def test_an_irrational_witness_is_exact(ask):
    [root] = ask("x^2 != 2", "x > 0").witness.values()
    assert value(root, {}).low ** 2 <= 2 <= value(root, {}).high ** 2


def test_a_failure_at_one_transcendental_point_is_found(ask):
    assert ask("log(x) < x/exp(1)", "x > 0").verdict is Verdict.REFUTED


def test_a_witness_is_rational_where_z3_offers_a_root(ask):
    point = named(ask("x*y <= 0", "x^2 + y^2 = 1"))
    assert point["x"] ** 2 + point["y"] ** 2 == 1 and point["x"] * point["y"] > 0


def test_a_narrow_failure_gets_a_small_witness(ask):
    assert named(ask("(7*x - 3)^2 > 0")) == {"x": Fraction(3, 7)}


def test_intervals_do_not_guess_at_a_tie(read):
    assert truth(read("exp(log(x)) <= x"), {Var("x"): Fraction(3)}) is None


def test_each_script_gets_a_context_of_its_own(read, monkeypatch):
    contexts, make = [], z3.Context
    monkeypatch.setattr(z3, "Context", lambda: contexts.append(make()) or contexts[-1])
    answers = [
        solver.run_z3(encode([read(text)], relaxed=True), solver.Limit(10**5, 60)).status
        for text in ("x < x", "x <= x")
    ]
    assert answers == ["unsat", "sat"] and len(contexts) == 2


def test_steps_and_not_seconds_end_a_solver_call(read):
    script = encode([read("0 < k < m < n"), read("k^3 + m^3 = n^3")], relaxed=False)
    assert solver.run_z3(script, solver.Limit(2000, 3600)).status == "unknown"


def test_running_out_of_time_is_unknown(ask):
    outcome = ask("k^3 + m^3 != n^3", "0 < k < m < n", seconds=0.2)
    assert (outcome.verdict, outcome.method) == (Verdict.UNKNOWN, "out of time")


@pytest.mark.parametrize(
    ("claim", "given", "allowed"),
    [
        ("9^9^9^9 > 0", "", "proved"),
        ("9^9^9^9 < 0", "", "unknown refuted"),
        ("x^(10^9) >= 1", "x >= 1", "proved"),
        ("x^(10^9) >= 1", "x >= 0", "refuted"),
        ("factorial(10^9) > 0", "", "proved"),
        ("binomial(10^9, 10^8) < 0", "", "unknown refuted"),
    ],
)
def test_huge_numbers_are_never_written_out(ask, claim, given, allowed):
    assert (
        ask(claim, given, seconds=60 if allowed in Verdict.__members__.values() else 0.3).verdict in allowed
    )


def test_an_algebraic_claim_loads_neither_sympy_nor_hypothesis():
    program = """
import sys
from checks.formulas.parse import parse_statement as read
from checks.provers.decide import decide
from checks.provers.outcome import Problem
outcome = decide(Problem(read("x + 1/x >= 2"), (read("x > 0"),)), 60)
print(outcome.verdict, *{"sympy", "hypothesis"} & {*sys.modules})
"""
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "proved\n"
    )


def test_an_index_that_is_also_a_free_variable_crashes_no_tactic(ask):
    assert not ask("sum(sum(k, j, 1, 2), k, 1, j) = j*(j + 1)", "j >= 1", seconds=2).verdict.fails


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        ("2.718 < e < 2.719", "e = exp(1)", "proved"),
        ("e < 2.718", "e = exp(1)", "refuted"),
        ("y > 1", "x > 1; exp(x) = y", "proved"),
        ("y < 1", "x > 3; y = log(x)", "refuted"),
        ("y > 0", "y = exp(1); y < 2", "vacuous"),
    ],
)
def test_a_hypothesis_may_give_a_variable_an_irrational_value(ask, claim, given, verdict):
    assert ask(claim, given).verdict == verdict
