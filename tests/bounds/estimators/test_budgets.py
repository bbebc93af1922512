"""The budgets, put into the outside theorems as those are stated."""

import math
from fractions import Fraction
from itertools import combinations, product

import mpmath
import numpy as np
import pytest
from scipy.stats import binom

from bounds.estimators import budgets
from bounds.estimators.budgets import Task

TASKS = [
    Task(n, m, m, Fraction(eps), Fraction(delta))
    for (n, m), eps, delta in product(
        [(2, 2), (3, 5), (21, 10), (1899, 28), (2**16, 64)],
        ["9/10", "1/4", "1/333"],
        ["9/10", "1/20", "1e-9"],
    )
]


@pytest.mark.parametrize("share", [Fraction(1, 7), Fraction(1)])
def test_the_exact_binomial_tails_meet_the_edge_goal(share):
    for task in TASKS:
        goal = budgets.edge_goal(task, budgets.supplied_edge_bound(task, Fraction(task.n)))
        samples, p = budgets.bernstein_samples(goal), share * goal.variance
        law = binom(samples, float(p))
        low, high = math.ceil(samples * (p - goal.error)), math.floor(samples * (p + goal.error))
        assert law.cdf(low - 1) + law.sf(high) <= goal.failure


def test_the_exact_binomial_tail_meets_the_median_goal():
    for task in TASKS:
        for goal in (budgets.bootstrap_goal(task), budgets.level_goal(task, 1)):
            runs = budgets.median_runs(goal)
            assert runs % 2 == 1
            assert binom(runs, 8 / math.pi**2).cdf(runs // 2) <= goal.failure


def test_a_search_round_finds_any_number_of_marked_items():
    for items in range(1, 300):
        theta = np.arcsin(np.sqrt(np.arange(1, items + 1) / items))
        iterations = np.arange(budgets.search_width(items))[:, None]
        assert (np.cos((2 * iterations + 1) * theta) ** 2).mean(axis=0).max() <= budgets.ROUND_MISS


@pytest.mark.parametrize(("n", "scale"), [(2, 1), (3, 2), (5, 1), (5, 2), (5, 4)])
def test_the_padded_exploration_has_room_for_every_graph_and_no_more(n, scale):
    task, pairs = Task(n, 1, 1, Fraction(1, 4), Fraction(1, 4)), list(combinations(range(n), 2))

    def searches(edges):
        found, head, count = [0], 0, 0
        while head < len(found) < task.cap(scale):
            count += 1
            new = [w for w in range(n) if w not in found and tuple(sorted((found[head], w))) in edges]
            found += new[:1]
            head += not new
        return count

    graphs = (edges for size in range(len(pairs) + 1) for edges in combinations(pairs, size))
    assert max(map(searches, graphs)) == budgets.exploration_searches(task, scale)


@pytest.mark.parametrize("task", TASKS)
def test_the_budgets_meet_the_documented_hypotheses(task):
    """The constants are written out again, so changing one in the code alone fails here."""
    n, M, eps, delta, J = task.n, task.pairs, task.eps, task.delta, len(task.scales)
    assert task.scales == [2**j for j in range(J)]
    assert 8 / eps <= 2**J or n < 2**J
    assert budgets.output_step(task) <= eps * n / 1000
    assert budgets.supplied_edge_bound(task, Fraction(5)) == min(M, 5 + n - 1)
    for X in (0, n, M + n):
        assert budgets.bootstrap_edge_bound(task, Fraction(X, M + n)) == min(
            M, Fraction(3 * max(X, n), 2) - n
        )
    least = Fraction(n, M + n)
    goals = {
        budgets.edge_goal(task, Fraction(n - 1)): (Fraction(n - 1, M), eps * n / (2 * M), 2 * delta / 5),
        budgets.bootstrap_goal(task): (least, least / 3, delta / (20 * n**3)),
    }
    with mpmath.workprec(300):
        for a in task.scales:
            alpha = 3 * eps * a / (8 * J)
            goals[budgets.level_goal(task, a)] = (Fraction(1, 4), 15 * alpha / 16, 2 * delta / (5 * J))
            assert budgets.level_samples(task, a) >= mpmath.log(5 / delta) / ((3 * eps / 8) ** 2 * a)
            assert Fraction(3, 4) ** budgets.neighbour_rounds(task, a) <= alpha / (
                16 * (2 * min(n, 2 * a) - 3)
            )
        for goal, (v, t, f) in goals.items():
            assert goal == budgets.Goal(v, t, f)
            assert budgets.bernstein_samples(goal) >= mpmath.log(2 / f) * (2 * v + 2 * t / 3) / t**2
            assert budgets.phase_steps(goal) >= (mpmath.sqrt(v + t) + mpmath.sqrt(v)) * 355 / 113 / t
            assert budgets.median_runs(goal) >= mpmath.log(1 / f) / (2 * Fraction(31, 100) ** 2)
    rounds = budgets.survival_rounds(n, budgets.CIRCUIT_FAILURE * delta)
    assert Fraction(3, 4) ** rounds <= (delta / 10 / (2 * n)) ** 2
    assert 4 * budgets.search_width(n) ** 2 * (n - 1) >= n**2
