"""Each method on a true statement, and on a false neighbour of it."""

import json
import math
import os
import subprocess
import sys

import pytest
import z3

from checks.provers import samples, search
from checks.provers.budget import Budget
from checks.provers.goal import Goal, flat
from checks.provers.outcome import Verdict
from checks.provers.tactics import (
    absolute,
    boxes,
    calculus,
    cases,
    chaining,
    coefficients,
    factors,
    generalising,
    identities,
    induction,
    logarithms,
    refinement,
    signs,
    squares,
)

BUDGET = Budget(20_000, 0, math.inf)
LEVELS = "ceil(log2(16/x))"
LONG = "(exp(x*y) + x*y/(1 + x^2))"


def by_refinement(goal, budget, _):
    return refinement.by_refinement(goal, budget)


def by_linear_steps(goal, budget, _):
    return chaining.by_linear_steps(goal, budget)


# The tactic, the claim, the hypotheses, and what goes between the braces to make it true, and false.
TACTICS = [
    (absolute.by_both_signs, "abs(x - 1) <= {}", "0 <= x <= 3", "2", "1"),
    (boxes.by_boxes, "x*exp(-x) < {}", "0 <= x <= 3", "0.4", "0.36"),
    (calculus.by_derivative, "log(x) <= x/{}", "x > 0", "exp(1)", "2.72"),
    (cases.by_cases, "exp(abs(x)) >= {} + abs(x)", "", "1", "1.01"),
    (by_linear_steps, "3*" + LONG + " <= {}", "2*" + LONG + " <= 4", "6", "5"),
    (chaining.by_transitivity, LONG + " <= {}", LONG + " <= y; y <= 2", "2", "1"),
    (coefficients.by_coefficients, "x^2/y <= {}", "0 < x < y <= 2", "2", "1.99"),
    (factors.by_factors, "(x + 1)*(y + 2) <= {}*x*y", "x >= 1; y >= 1", "8", "5.9"),
    (factors.by_rounded_factors, "ceil(x)*ceil(y) <= {}*x*y", "x >= 1; y >= 1", "9", "3.9"),
    (generalising.by_generalising, LONG + "^2 + {} >= 2*" + LONG, "", "1", "0.99"),
    (identities.by_identity, "1/x - 1/(x + 1) = {}/(x^2 + x)", "x > 0", "1", "2"),
    (identities.by_factoring, "x/y + y/x >= {}", "x > 0; y > 0", "2", "2.01"),
    (induction.by_induction, "n^2 <= 2^n", "n >= {}", "4", "3"),
    (logarithms.by_logarithms, "x^y*y^x <= {}*x^x*y^y", "x > 0; y > 0", "1", "0.99"),
    (by_refinement, "exp(x) >= {} + x", "", "1", "1.001"),
    (signs.by_signs, "exp(x)*2^y/(x^2 + 1)*{} > 0", "", "y^0", "y^2"),
    (squares.by_squaring, "sqrt(x) + sqrt(y) <= {}*sqrt(x + y)", "x > 0; y > 0", "3", "1.4"),
]


@pytest.fixture
def without_samples(monkeypatch):
    """No float says that a goal is false, so the kernel is all that stops a tactic."""
    caches = (samples.plausible, search.by_tactics)
    monkeypatch.setattr(samples, "CLEAR_FAILURE", math.inf)
    monkeypatch.setattr(samples, "MAX_EVALUATED", 0)
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


def goal_of(problem, claim, given, filling):
    question = problem(claim.format(filling), given.format(filling))
    return Goal(flat(question.hypotheses), question.claim)


@pytest.mark.parametrize("row", TACTICS, ids=lambda row: row[0].__name__)
def test_a_tactic_proves_a_true_goal(problem, row):
    tactic, claim, given, filling, _ = row
    goal = goal_of(problem, claim, given, filling)
    proof = tactic(goal, BUDGET, search.prove)
    assert proof.conclusion == goal.claim and {*proof.assumptions} <= {*goal.assumptions}


@pytest.mark.parametrize("row", TACTICS, ids=lambda row: row[0].__name__)
def test_a_tactic_fails_on_a_false_goal(problem, row, without_samples):
    tactic, claim, given, _, filling = row
    assert tactic(goal_of(problem, claim, given, filling), Budget(4000, -2, math.inf), search.prove) is None


@pytest.mark.parametrize(
    ("claim", "given", "true", "false"),
    [
        ("(2/3)^ceil(logb(3/2, 64/x)) <= x/{}", "0 < x <= 1/4", "64", "65"),
        (f"2^{LEVELS} < {{}}/x", "0 < x <= 1/4", "32", "31"),
        (f"{LEVELS} <= {{}}*log(1/x)", "0 < x <= 1/4", "6", "5"),
        ("x^n <= x^{}", "0 <= x <= 1; n >= 2", "2", "3"),
        ("exp(-c*x) <= d/{}", "0 < d < 1; c > 0; x >= log(1/d)/c", "1", "2"),
        (
            "binomial(n, k)*x^k/(binomial(n - 1, k - 1)*x^(k - 1)) = {}*x/k",
            "1 <= k <= n; x > 0",
            "n",
            "(n - 1)",
        ),
        ("sum(2^j, j, 0, n) = 2^(n + 1) - {}", "n >= 0", "1", "2"),
        ("sum(j^2, j, 1, n) <= n^3/{}", "n >= 1", "1", "2"),
        ("floor(floor(x)/n) = {}(x/n)", "n >= 1", "floor", "ceil"),
        ("(n/k)^k <= binomial(n, k)/{}", "1 <= k <= n", "1", "2"),
        ("p*log(p/q) + (1 - p)*log((1 - p)/(1 - q)) >= {}*(p - q)^2", "0 < p < 1; 0 < q < 1", "2", "2.1"),
        (
            "p*log(p/q) + (1 - p)*log((1 - p)/(1 - q)) <= {}*(p - q)^2/(q - q^2)",
            "0 < p < 1; 0 < q < 1",
            "1",
            "0.9",
        ),
        ("log(x) >= x^(1/100) - 1", "2 <= x <= {}", "2", "10^300"),
    ],
)
def test_a_claim_is_proved_and_its_neighbour_refuted(ask, claim, given, true, false):
    verdicts = [ask(claim.format(filling), given.format(filling)).verdict for filling in (true, false)]
    assert verdicts == [Verdict.PROVED, Verdict.REFUTED]


def test_an_outcome_names_its_axioms_and_the_hypotheses_it_needed(ask, read):
    outcome = ask("exp(x) > 1", "x > 0; y > 0")
    assert "exp-increasing" in outcome.axioms and outcome.needed == (read("x > 0"),)
    assert ask("x^2 >= 0").axioms == ()
    # This hypothesis serves only to keep the claim defined.
    assert ask("x/y = x/y", "y > 0; x > 0").needed[0] == read("y > 0")


@pytest.mark.parametrize(
    "texts",
    [
        ("n^2 <= 2^n", "n >= 4"),
        ("ceil(x)/x <= 2", "x >= 1/2"),
        ("log(x) <= x - 1", "x > 0"),
        ("x^2 != 2", "x > 0"),
    ],
)
def test_both_solvers_replay_the_obligations(ask, texts):
    from checks.review.second_solver import ask_cvc5

    obligations = ask(*texts).obligations
    assert "sat" in {each.status for each in obligations}
    for each in obligations:
        solver = z3.Solver(ctx=z3.Context())
        solver.from_string(f"(set-logic {each.logic})\n{each.body}")
        assert str(solver.check()) == each.status
    answers = [(ask_cvc5(each, 20), each.status) for each in obligations]
    assert all(answer in (status, "unknown") for answer, status in answers)
    assert any(answer == status for answer, status in answers)


def test_a_proof_lists_every_script_that_it_rests_on(ask):
    purposes = {each.purpose for each in ask("log(1/x) <= 1/x - 1", "x > 0").obligations}
    assert {"x != 0", "1/x > 0", "log(x) <= x - 1", "the hypotheses have a model"} <= purposes


def test_outcomes_do_not_depend_on_the_process():
    program = """
from checks.formulas.parse import parse_statement as read
from checks.provers.decide import decide
from checks.provers.outcome import Problem
for claim in ("log(a) + log(b) <= 2*log((a + b)/2)", "(7*a - 3*b)^2 + (b - 5)^2 > 1/1000"):
    print(decide(Problem(read(claim), (read("a > 0"), read("b > 0"))), 60))
"""
    outputs = {
        subprocess.check_output([sys.executable, "-c", program], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1


def test_the_published_inequalities(shared, ask):
    """Every false one, and those true ones that a plain solver settles too. benchmarks/reach.py runs all."""
    rows = [json.loads(line) for line in shared("inequalities.jsonl").read_text().splitlines()]
    quick = [row for row in rows if not row["truth"] or row["cvc5"] == "proved" or row["kind"] == "rounding"]
    verdicts = {row["id"]: ask(row["claim"], ";".join(row["given"]), row["int"]).verdict for row in quick}
    assert verdicts == {row["id"]: "proved" if row["truth"] else "refuted" for row in quick}


def test_floors_of_whole_combinations_are_decided_by_their_carries(ask):
    """With both fractional parts below 1/2, the two sides are equal, so the strict form fails."""
    left, right = "floor(2*x) + floor(2*y)", "floor(x) + floor(y) + floor(x + y)"
    assert [ask(f"{left} {sign} {right}").verdict for sign in (">=", ">")] == ["proved", "refuted"]
