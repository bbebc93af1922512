"""What a goal looks like at sample points, so that no effort goes into a subgoal that is false."""

import math
from fractions import Fraction
from functools import lru_cache

from checks.formulas.evaluate import value
from checks.formulas.tree import Expr, Var, variables
from checks.provers.floats import FloatPoint, clearly_fails, estimate
from checks.provers.goal import Goal
from checks.provers.points import RationalPoint, axes, sample


@lru_cache(maxsize=512)
def _samples(assumptions: tuple[Expr, ...], order: tuple[Var, ...]) -> list[tuple[RationalPoint, FloatPoint]]:
    points = (point for _, point in sample(axes(assumptions, order)))
    small = (point for point in points if all(abs(x) < 10**300 for x in point.values()))
    return [(point, {name: float(x) for name, x in point.items()}) for point in small]


def float_points(goal: Goal) -> list[FloatPoint]:
    return [point for _, point in _samples(goal.assumptions, tuple(goal.variables))]


def plausible(goal: Goal) -> bool:
    return not any(clearly_fails(goal.claim, point) for point in float_points(goal))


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
