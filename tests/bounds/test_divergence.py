import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import mpmath
import pytest
from scipy.stats import hypergeom

from bounds.divergence import bernoulli_divergence, divergence, reveal_posterior, zero_probability
from bounds.optimal import optimal_divergence, query_limit
from bounds.short_windows import short_window_pair
from bounds.transcripts import POLICIES, transcript_divergence, transcript_law
from checks.finite.catalog import MEASURES
from checks.kernel.enclosure import ends
from constructions.errors import InputError

THIRD, HALF = Fraction(1, 3), Fraction(1, 2)


def row_law(L, p):
    return {None: p} | dict.fromkeys(range(L), (1 - p) / L)


def test_the_closed_forms_agree_with_direct_conditioning():
    assert all(zero_probability(c["L"], c["p"], c["q"]) == c["z"] for c in MEASURES["zero_chance"].cases())
    assert all(reveal_posterior(c["L"], c["p_plus"]) == c["a_plus"] for c in MEASURES["reveal"].cases())


@pytest.mark.parametrize("gap", [Fraction(1, 6), Fraction(1, 10**40)])
def test_a_divergence_is_enclosed_in_nats_however_small(gap):
    low, high = ends(bernoulli_divergence(THIRD + gap, THIRD))
    with mpmath.workdps(250):
        v = mpmath.mpf(1) / 3
        u = v + mpmath.mpf(1) / gap.denominator
        true = Fraction(str(u * mpmath.log(u / v) + (1 - u) * mpmath.log((1 - u) / (1 - v))))
    assert low <= true <= high and high - low < true / 10**25


def test_an_infinite_divergence_is_refused():
    with pytest.raises(InputError, match="infinite"):
        divergence({0: HALF, 1: HALF}, {0: Fraction(1)})


@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.parametrize(("name", "L", "queries"), [*((name, 4, 4) for name in POLICIES), ("two-rows", 2, 6)])
def test_a_transcript_law_is_that_of_running_the_policy_on_every_input(name, L, queries, censored):
    law, expected = row_law(L, THIRD), Counter()
    for zeros in product(law, repeat=4):
        history = ()
        for _ in range(queries):
            row, position = POLICIES[name](history, L)
            history += ((row, position, int(zeros[row] != position)),)
        ones = Counter(row for row, _, bit in set(history) if bit)
        revealed = tuple((row, zeros[row]) for row in sorted(ones) if censored and ones[row] >= L // 2)
        expected[history, revealed] += math.prod(law[zero] for zero in zeros)
    assert transcript_law(POLICIES[name], L, THIRD, queries, censored=censored) == expected


def test_a_policy_may_stop_but_not_leave_its_row():
    assert transcript_divergence(lambda history, L: None, 4, THIRD, HALF, 5) == 0
    with pytest.raises(InputError, match="position 4"):
        transcript_law(lambda history, L: (0, L), 4, THIRD, 1)


def best_decision_tree(L, p_minus, p_plus, queries):
    """Try every query at every node, and score whole leaves: no chain rule and no z_p(q)."""

    def mass(rows, p):
        return math.prod(sum(float(row_law(L, p)[zero]) for zero in row) for row in rows)

    @cache
    def best(rows, left):
        plus = mass(rows, p_plus)
        if not plus or not left:
            return plus and plus * math.log(plus / mass(rows, p_minus))
        return max(
            sum(best((*rows[:i], part, *rows[i + 1 :]), left - 1) for part in (row & {at}, row - {at}))
            for i, row in enumerate(rows)
            for at in range(L)
        )

    return best((frozenset(row_law(L, p_plus)),) * queries, queries)


@pytest.mark.parametrize(
    "case",
    [(1, THIRD, HALF, 3), (2, Fraction(1, 9), Fraction(4, 5), 4), (3, THIRD, HALF, 4), (4, HALF, THIRD, 3)],
)
def test_the_optimum_is_that_of_all_decision_trees(case):
    low, high = ends(optimal_divergence(*case))
    assert float(low) == pytest.approx(best_decision_tree(*case), rel=1e-11)
    assert 0 < high - low < 1e-25


def test_the_enclosure_of_the_optimum_holds_a_policy_that_reaches_it():
    low, high = ends(optimal_divergence(4, THIRD, HALF, 8))
    reached = ends(transcript_divergence(POLICIES["row-by-row"], 4, THIRD, HALF, 8))
    assert low <= reached[0] <= reached[1] <= high


def test_the_query_limits():
    assert [query_limit(L) for L in (2, 4, 8, 16, 10**12)] == [1998, 126, 52, 43, 42]
    assert optimal_divergence(4, THIRD, HALF, 0) == 0


@pytest.mark.parametrize(("n", "per_square"), [(48, 23), (192, 404)])
def test_the_forced_queries_lie_below_the_best_test_of_the_short_window_pair(n, per_square):
    pair = short_window_pair(n)
    forced = pair.forced_queries()
    assert pair.divergence_bound(forced - 1) < Fraction(2, 9) <= pair.divergence_bound(forced)

    def variation(draws):
        more, fewer = (hypergeom.sf(draws // 2, pair.m, k, draws) for k in (pair.more, pair.fewer))
        return more - fewer

    assert variation(forced) < variation((per_square - 1) * n**2) < 1 / 3 < variation((per_square + 1) * n**2)
