"""Points that meet a list of hypotheses, built one variable at a time from small natural numbers."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from bounds.enclosure import ends
from checks.formulas.evaluate import truth, value
from checks.formulas.tree import MIRRORED, RELATIONS, App, Expr, Var, conjuncts, variables

SEED = 20260
CORNERS = 32
INTERIOR_POINTS = 24
# Two numbers for each variable: a place along its range and a scale. Smaller is simpler.
Choices = tuple[int, ...]
RationalPoint = dict[Var, Fraction]


@dataclass(frozen=True)
class Axis:
    """A variable and the hypotheses that can be evaluated once it has a value."""

    variable: Var
    hypotheses: tuple[Expr, ...]
    affine: tuple[App, ...]


@lru_cache(maxsize=256)
def axes(hypotheses: tuple[Expr, ...], order: tuple[Var, ...]) -> tuple[Axis, ...]:
    hypotheses = tuple(part for each in hypotheses for part in conjuncts(each))
    last = {each: max(map(order.index, variables(each)), default=0) for each in hypotheses}
    found = []
    for position, variable in enumerate(order):
        own = tuple(each for each in hypotheses if last[each] == position)
        relations = (each for each in own if isinstance(each, App) and each.op in RELATIONS)
        affine = (each for each in relations if max(_degree(side, variable) for side in each.args) == 1)
        found.append(Axis(variable, own, tuple(affine)))
    return tuple(found)


def _degree(term: Expr, variable: Var) -> int:
    """0 if the term is free of the variable, 1 if affine in it, and more otherwise."""
    if not isinstance(term, App):
        return int(term == variable)
    if term.op not in ("+", "-", "neg", "*", "/"):
        return 2 * (variable in variables(term))
    degrees = [_degree(arg, variable) for arg in term.args]
    return {"*": sum(degrees), "/": degrees[0] + 2 * degrees[-1]}.get(term.op, max(degrees))


def _range(axis: Axis, point: RationalPoint) -> tuple[Fraction | None, Fraction | None]:
    lows: list[tuple[Fraction, bool]] = []
    highs: list[tuple[Fraction, bool]] = []
    for relation in axis.affine:
        gap = relation.args[0] - relation.args[1]
        at_zero, at_one = (ends(value(gap, {**point, axis.variable: Fraction(x)}))[0] for x in (0, 1))
        if at_one != at_zero and relation.op != "!=":
            sign = relation.op if at_one > at_zero else MIRRORED[relation.op]
            bound = at_zero / (at_zero - at_one)
            lows += [(bound, sign == ">")] * ("<" not in sign)
            highs += [(-bound, sign == "<")] * (">" not in sign)
    # Both lists hold lower bounds, the second of -x. An open end is moved inward.
    low, high = (max(bounds, default=None) for bounds in (lows, highs))
    margin = min(Fraction(1), -high[0] - low[0] if low and high else Fraction(1)) / 1024

    def closed(bound: Fraction, strict: bool) -> Fraction:
        if axis.variable.integer:
            return Fraction(math.floor(bound) + 1 if strict else math.ceil(bound))
        return bound + margin * strict

    return closed(*low) if low else None, -closed(*high) if high else None


def _coordinate(axis: Axis, point: RationalPoint, place: int, scale: int) -> Fraction:
    low, high = _range(axis, point)
    # Places 0, 1, 2, 3, 4, ... are 0, 1, 1/2, 1/4, 3/4, ... of the way.
    share = (
        Fraction(place)
        if place < 2
        else Fraction(int(f"{place - 1:b}"[::-1], 2), 2 ** (place - 1).bit_length())
    )
    if low is not None and high is not None:
        position = low + (high - low) * (share if scale % 2 else share / 2 ** (scale // 2))
    else:
        distance = share * 2**scale
        if low is not None:
            position = low + distance
        else:
            position = high - distance if high is not None else distance * (-1) ** (place // 2)
    return Fraction(round(position)) if axis.variable.integer else position


def point_at(plan: Sequence[Axis], choices: Choices) -> RationalPoint | None:
    """The point that the choices lead to, if it meets the hypotheses."""
    point: RationalPoint = {}
    try:
        for axis, place, scale in zip(plan, choices[::2], choices[1::2], strict=True):
            point[axis.variable] = _coordinate(axis, point, place, scale)
            if not all(truth(each, point) for each in axis.hypotheses):
                return None
    except ArithmeticError:
        return None
    return point


def _corners(count: int) -> Iterator[Choices]:
    """Those nearest the lowest corner come first."""
    raised = (
        set(chosen) for size in range(count + 1) for chosen in itertools.combinations(range(count), size)
    )
    for chosen in itertools.islice(raised, CORNERS):
        yield tuple(part for position in range(count) for part in (int(position in chosen), 0))


def random_choices(count: int, generator: random.Random) -> Choices:
    def draw() -> tuple[int, int]:
        at_an_end = generator.random() < 0.25
        return generator.randrange(2 if at_an_end else 256), generator.randrange(generator.choice((3, 6, 18)))

    return tuple(part for _ in range(count) for part in draw())


@lru_cache(maxsize=256)
def sample(plan: tuple[Axis, ...]) -> list[tuple[Choices, RationalPoint]]:
    """The distinct corners, then seeded points inside."""
    found: dict[tuple[Fraction, ...], tuple[Choices, RationalPoint]] = {}

    def add(choices: Choices) -> None:
        if (point := point_at(plan, choices)) is not None:
            found.setdefault(tuple(point.values()), (choices, point))

    for corner in _corners(len(plan)):
        add(corner)
    wanted, generator = len(found) + INTERIOR_POINTS, random.Random(SEED)
    for _ in range(8 * INTERIOR_POINTS):
        if len(found) < wanted:
            add(random_choices(len(plan), generator))
    return list(found.values())
