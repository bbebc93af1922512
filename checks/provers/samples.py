"""What a goal looks like at sample points, so that no effort goes into a subgoal that is false."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from checks.kernel.evaluate import truth, value
from checks.kernel.terms import App, Expr, Var
from checks.provers.floats import FloatPoint, estimate, margin
from checks.provers.goal import Goal, names_in
from checks.provers.outcome import Witness
from checks.provers.points import RationalPoint, axes, is_corner, sample

TOLERANCE = 1e-9
CLEAR_FAILURE = 1e-3
MAX_EVALUATED = 3


def approximated(point: Witness) -> FloatPoint:
    """A coordinate that no float holds is not a number."""
    return {name: float(x) if isinstance(x, Fraction) and _fits(x) else math.nan for name, x in point.items()}


def _fits(number: Fraction) -> bool:
    return number.numerator.bit_length() - number.denominator.bit_length() < 1000


class _Sample(NamedTuple):
    exact: RationalPoint
    rough: FloatPoint
    at_corner: bool


@lru_cache(maxsize=512)
def _samples(assumptions: tuple[Expr, ...], order: tuple[Var, ...]) -> list[_Sample]:
    return [
        _Sample(point, approximated(point), is_corner(choices))
        for choices, point in sample(axes(assumptions, order), frozenset(order))
        if all(map(_fits, point.values()))
    ]


def float_points(goal: Goal) -> list[FloatPoint]:
    return points_under(goal.assumptions, goal.variables)


def points_under(assumptions: tuple[Expr, ...], names: tuple[Var, ...]) -> list[FloatPoint]:
    return [each.rough for each in _samples(assumptions, names)]


@lru_cache(maxsize=2**12)
def plausible(goal: Goal) -> bool:
    """False if a sample point fails the claim. Where floats come too close to call, a few are evaluated."""
    is_strict = isinstance(goal.claim, App) and goal.claim.op in ("<", ">", "!=")
    doubtful = []
    for exact, rough, _ in _samples(goal.assumptions, goal.variables):
        if (room := margin(goal.claim, rough)) < -CLEAR_FAILURE:
            return False
        if room < -TOLERANCE or (is_strict and room <= TOLERANCE):
            doubtful.append((room, exact))
    doubtful.sort(key=lambda pair: pair[0])
    with suppress(ArithmeticError):
        return not any(truth(goal.claim, point) is False for _, point in doubtful[:MAX_EVALUATED])
    return True


def extremes(goal: Goal, term: Expr) -> tuple[Fraction | None, Fraction | None]:
    """The term's least and greatest sampled values, each if a corner has it and it is a simple rational."""
    points = _samples(goal.assumptions, tuple(dict.fromkeys((*goal.variables, *names_in(term)))))
    rated = [(size, each) for each in points if not math.isnan(size := estimate(term, each.rough))]
    if not rated:
        return None, None
    lowest, highest = (choose(rated, key=lambda pair: pair[0])[1] for choose in (min, max))
    return _simple_value(term, lowest), _simple_value(term, highest)


def least(goal: Goal, term: Expr) -> list[Fraction]:
    """The first of the extremes, if there is one."""
    return [bound for bound in extremes(goal, term)[:1] if bound is not None]


def _simple_value(term: Expr, where: _Sample) -> Fraction | None:
    with suppress(ArithmeticError):
        exact = value(term, where.exact) if where.at_corner else None
        if isinstance(exact, Fraction) and abs(exact.numerator) * exact.denominator < 2**40:
            return exact
    return None
