"""What a goal looks like at sample points, so that no effort goes into a subgoal that is false."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from checks.formulas.evaluate import truth, value
from checks.formulas.tree import App, Expr, Var, variables
from checks.provers.floats import FloatPoint, estimate, margin
from checks.provers.goal import Goal
from checks.provers.points import RationalPoint, axes, sample

TOLERANCE = 1e-9
MAX_TIES = 3


def _fits_a_float(number: Fraction) -> bool:
    return number.numerator.bit_length() - number.denominator.bit_length() < 1000


@lru_cache(maxsize=512)
def _samples(assumptions: tuple[Expr, ...], order: tuple[Var, ...]) -> list[tuple[RationalPoint, FloatPoint]]:
    points = (point for _, point in sample(axes(assumptions, order), frozenset(order)))
    small = (point for point in points if all(map(_fits_a_float, point.values())))
    return [(point, {name: float(x) for name, x in point.items()}) for point in small]


def float_points(goal: Goal) -> list[FloatPoint]:
    return [point for _, point in _samples(goal.assumptions, goal.variables)]


@lru_cache(maxsize=2**12)
def plausible(goal: Goal) -> bool:
    """False if a sample point fails the claim. Floats cannot tell a tie, so a few of those are evaluated."""
    ties = []
    for exact, rough in _samples(goal.assumptions, goal.variables):
        if (room := margin(goal.claim, rough)) < -TOLERANCE:
            return False
        ties += [exact] * (room <= TOLERANCE)
    is_strict = isinstance(goal.claim, App) and goal.claim.op in ("<", ">", "!=")
    with suppress(ArithmeticError):
        return not (is_strict and any(truth(goal.claim, point) is False for point in ties[:MAX_TIES]))
    return True


def extremes(goal: Goal, term: Expr) -> list[Fraction]:
    """The least and the greatest value of the term at the sample points, where they are simple rationals."""
    points = _samples(goal.assumptions, tuple(variables(*goal.assumptions, goal.claim, term)))
    rated = [(size, point) for point, rough in points if not math.isnan(size := estimate(term, rough))]
    found = []
    for choose in (min, max) if rated else ():
        try:
            exact = value(term, choose(rated, key=lambda pair: pair[0])[1])
        except ArithmeticError:
            continue
        if isinstance(exact, Fraction) and abs(exact.numerator) * exact.denominator < 2**40:
            found.append(exact)
    return list(dict.fromkeys(found))
