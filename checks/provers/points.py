"""Points that meet a list of hypotheses, built one variable at a time from small natural numbers."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from checks.kernel.enclosure import ends
from checks.kernel.evaluate import truth, value
from checks.kernel.terms import MIRRORED, RELATIONS, App, Expr, Var, variables
from checks.provers.goal import consequences, flat, names_in

SEED = 20260
CORNERS = 32
INTERIOR_POINTS = 24
ATTEMPTS = 192
# Two numbers for each variable: a place along its range and a scale. Smaller is simpler.
Choices = tuple[int, ...]
RationalPoint = dict[Var, Fraction]


@dataclass(frozen=True, eq=False)
class Axis:
    """A variable, the hypotheses that can be evaluated once it has a value, and their other variables."""

    variable: Var
    hypotheses: tuple[Expr, ...]
    affine: tuple[App, ...]
    earlier: tuple[Var, ...]


@lru_cache(maxsize=2**12)
def _axis(variable: Var, own: tuple[Expr, ...]) -> Axis:
    relations = (each for each in own if isinstance(each, App) and each.op in {*RELATIONS} - {"!="})
    affine = (each for each in relations if max(_degree(side, variable) for side in each.args) == 1)
    return Axis(variable, own, tuple(affine), tuple(name for name in variables(*own) if name != variable))


@lru_cache(maxsize=256)
def axes(hypotheses: tuple[Expr, ...], order: tuple[Var, ...]) -> tuple[Axis, ...]:
    places = {name: place for place, name in enumerate(order)}
    # Consequences narrow an early variable's range, so that a later one still finds room.
    known = flat([*hypotheses, *consequences(flat(hypotheses))])
    last = {each: max(map(places.__getitem__, names_in(each)), default=0) for each in known}
    return tuple(_axis(name, tuple(each for each in last if last[each] == places[name])) for name in order)


def _degree(term: Expr, variable: Var) -> int:
    """0 if the term is free of the variable, 1 if affine in it, and more otherwise."""
    if not isinstance(term, App):
        return int(term == variable)
    if term.op not in ("+", "-", "neg", "*", "/"):
        return 2 * (variable in variables(term))
    degrees = [_degree(arg, variable) for arg in term.args]
    return {"*": sum(degrees), "/": degrees[0] + 2 * degrees[-1]}.get(term.op, max(degrees))


def _solved(relation: App, variable: Var, point: RationalPoint) -> tuple[str, Fraction] | None:
    """An affine relation as `variable sign bound`. An irrational bound is taken on its inner side."""
    (left, right), sign = relation.args, relation.op
    if right == variable:
        left, right, sign = right, left, MIRRORED[sign]
    if left == variable and variable not in names_in(right):
        return sign, ends(value(right, point))[">" in sign]
    at_zero, at_one = (ends(value(left - right, {**point, variable: Fraction(x)}))[0] for x in (0, 1))
    if at_one == at_zero:
        return None
    return sign if at_one > at_zero else MIRRORED[sign], at_zero / (at_zero - at_one)


def _range(axis: Axis, point: RationalPoint) -> tuple[Fraction | None, Fraction | None]:
    lows: list[tuple[Fraction, bool]] = []
    highs: list[tuple[Fraction, bool]] = []
    for sign, bound in filter(None, (_solved(relation, axis.variable, point) for relation in axis.affine)):
        if "<" not in sign:
            lows.append((bound, sign == ">"))
        if ">" not in sign:
            highs.append((-bound, sign == "<"))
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


# Claims of one scope share their hypotheses, and so most of this work.
@lru_cache(maxsize=2**16)
def _admissible(axis: Axis, earlier: tuple[tuple[int, int], ...], place: int, scale: int) -> Fraction | None:
    point = {name: Fraction(*ratio) for name, ratio in zip(axis.earlier, earlier, strict=True)}
    try:
        found = point[axis.variable] = _coordinate(axis, point, place, scale)
        return found if all(truth(each, point) for each in axis.hypotheses) else None
    except ArithmeticError:
        return None


def point_at(plan: Sequence[Axis], choices: Choices) -> RationalPoint | None:
    """The point that the choices lead to, if it meets the hypotheses."""
    point: RationalPoint = {}
    for axis, place, scale in zip(plan, choices[::2], choices[1::2], strict=True):
        earlier = tuple([point[name].as_integer_ratio() for name in axis.earlier])
        if (found := _admissible(axis, earlier, place, scale)) is None:
            return None
        point[axis.variable] = found
    return point


def is_corner(choices: Choices) -> bool:
    return not any(choices[1::2]) and max(choices, default=0) <= 1


def _corners(plan: Sequence[Axis], focus: frozenset[Var]) -> Iterator[Choices]:
    """Corners in the variables of the focus, and in those that bound them. The lowest come first."""
    moving = set(focus)
    for axis in reversed(plan):
        moving.update(axis.earlier if axis.variable in moving else ())
    axes = [axis for axis in plan if axis.variable in moving]
    raised = (chosen for size in range(len(axes) + 1) for chosen in itertools.combinations(axes, size))
    for chosen in itertools.islice(raised, CORNERS):
        yield tuple(part for axis in plan for part in (int(axis in chosen), 0))


def random_choice(generator: random.Random) -> tuple[int, int]:
    at_an_end = generator.random() < 0.25
    return generator.randrange(2 if at_an_end else 256), generator.randrange(generator.choice((3, 6, 18)))


@lru_cache(maxsize=256)
def _draws(name: str) -> list[tuple[int, int]]:
    """Seeded by the variable's name, so that they do not change with the other variables."""
    generator = random.Random(f"{SEED} {name}")
    return [random_choice(generator) for _ in range(ATTEMPTS)]


@lru_cache(maxsize=256)
def sample(plan: tuple[Axis, ...], focus: frozenset[Var]) -> list[tuple[Choices, RationalPoint]]:
    """The distinct corners, then seeded points inside."""
    found: dict[tuple[tuple[int, int], ...], tuple[Choices, RationalPoint]] = {}

    def add(choices: Choices) -> None:
        if (point := point_at(plan, choices)) is not None:
            found.setdefault(tuple([x.as_integer_ratio() for x in point.values()]), (choices, point))

    for corner in _corners(plan, focus):
        add(corner)
    wanted = len(found) + INTERIOR_POINTS
    for draws in zip(*(_draws(axis.variable.name) for axis in plan), strict=True):
        if len(found) == wanted:
            break
        add(sum(draws, ()))
    return list(found.values())
