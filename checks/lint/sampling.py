"""Seeded points that meet a problem's hypotheses. They steer the work, and give no verdict."""

import math
import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from checks.kernel.terms import RELATIONS, App, Expr, Var, variables
from checks.provers.floats import estimate

Point = dict[Var, Fraction]
TOLERANCE = 1e-9
_TRIES = 14
_WHOLE = (1, 2, 3, 4, 5, 7, 10, 16, 30, 100, 1000, 10**5, 10**8, 0, -1, -3)
_PARTS = (
    *(Fraction(1, each) for each in (2, 3, 4, 10, 100, 10**4)),
    Fraction(2, 3),
    Fraction(3, 4),
    Fraction(9, 10),
    Fraction(99, 100),
)
_REALS: tuple[int | Fraction, ...] = (
    *_WHOLE,
    *_PARTS,
    Fraction(3, 2),
    Fraction(5, 2),
    Fraction(-1, 2),
    Fraction(-1, 10),
    -20,
)
_SIMPLE: tuple[int | Fraction, ...] = (1, 2, 3, 0, Fraction(1, 2))
_COUNTER = re.compile(r"[ijklmnNM](_\w+)?|ell")


def verdict_at(statement: Expr, point: dict[Var, float]) -> bool | None:
    """None where floats cannot tell."""
    assert isinstance(statement, App)
    if statement.op in RELATIONS:
        try:
            left, right = (estimate(side, point) for side in statement.args)
        except (KeyError, AssertionError, IndexError):
            return None  # An operation that has no quick estimate.
        if math.isnan(left) or math.isnan(right):
            return None
        if abs(left - right) <= TOLERANCE * max(abs(left), abs(right), 1e-6):
            return (
                statement.op in ("=", "<=", ">=")
                if left == right or statement.op in ("=", "<=", ">=")
                else None
            )
        return statement.op == "!=" or (statement.op != "=" and (left < right) == ("<" in statement.op))
    if statement.op == "all":
        return None
    parts = [verdict_at(each, point) for each in statement.args]
    if statement.op in ("not", "implies"):
        parts[0] = None if parts[0] is None else not parts[0]
    decisive = statement.op != "and"
    return decisive if decisive in parts else None if None in parts else not decisive


def as_floats(point: Point) -> dict[Var, float]:
    return {name: float(number) for name, number in point.items()}


def points(hypotheses: Sequence[Expr], claim: Expr, count: int, *, counters: bool = False) -> Iterator[Point]:
    """Up to `count` points, the simple ones first. With `counters`, letters such as k are whole."""
    chance = random.Random(0)
    names = variables(*hypotheses, claim)
    needs = [(each, set(variables(each))) for each in hypotheses]
    if any(not own and verdict_at(each, {}) is False for each, own in needs):
        return
    misses, names = 0, _in_order(names, [own for _, own in needs])
    for attempt in range(count if names else 1):
        order = names if attempt % 2 == 0 else chance.sample(names, len(names))
        point = _point(order, needs, chance, counters=counters, is_simple=attempt < 6)
        if point is not None:
            yield point
        misses = misses + 1 if point is None else -count
        if misses > count // 3:
            return


def _in_order(names: Sequence[Var], needs: Sequence[set[Var]]) -> list[Var]:
    """Each name after those that its bounds are given in."""
    placed: dict[Var, None] = {}
    while left := [name for name in names if name not in placed]:
        due = Counter(name for own in needs if len(rest := own - placed.keys()) == 1 for name in rest)
        placed[max(left, key=due.__getitem__)] = None
    return list(placed)


def _point(
    order: Sequence[Var],
    needs: Sequence[tuple[Expr, set[Var]]],
    chance: random.Random,
    *,
    counters: bool,
    is_simple: bool,
) -> Point | None:
    point: Point = {}
    floats: dict[Var, float] = {}
    for name in order:
        due = [
            each
            for each, own in needs
            if name in own and all(other == name or other in point for other in own)
        ]
        is_whole = name.integer or (counters and bool(_COUNTER.fullmatch(name.name)))
        ends = [end for each in due if (end := _crossing(each, name, floats)) is not None]
        for _ in range(_TRIES):
            number = _candidate(ends, chance, is_whole=is_whole, is_simple=is_simple)
            floats[name] = float(number)
            if all(verdict_at(each, floats) for each in due):
                point[name] = number
                break
        else:
            return None
    return point


def _candidate(
    ends: Sequence[Fraction], chance: random.Random, *, is_whole: bool, is_simple: bool
) -> Fraction:
    pool = _WHOLE if is_whole else _REALS
    number = Fraction(chance.choice(_SIMPLE if is_simple and chance.random() < 0.7 else pool))
    if ends and chance.random() < 0.7:
        end, other, kind = chance.choice(ends), chance.choice(ends), chance.random()
        if kind < 0.3:
            number = end
        elif end != other:
            number = end + (other - end) * chance.choice(_PARTS)
        elif kind < 0.6 and end:
            number = end * chance.choice(_PARTS) ** chance.choice((1, -1))
        else:
            number = end + number * chance.choice((1, -1))
    return Fraction(chance.choice((math.floor, math.ceil))(number)) if is_whole else number


def _crossing(statement: Expr, name: Var, floats: dict[Var, float]) -> Fraction | None:
    """Near where the relation turns, by a few secant steps."""
    if not isinstance(statement, App) or statement.op not in RELATIONS:
        return None
    left, right = statement.args

    def gap(number: float) -> float:
        point = {**floats, name: number}
        return estimate(left, point) - estimate(right, point)

    try:
        before, now = 1.0, 2.0
        old = gap(before)
        for _ in range(8):
            new = gap(now)
            if new == old or abs(now - before) < 1e-12 * abs(now):
                break
            before, now, old = now, now - new * (now - before) / (new - old), new
    except (KeyError, AssertionError, IndexError):
        return None
    if not math.isfinite(now) or abs(now) > 1e30:
        return None
    return Fraction(now).limit_denominator(10**4 if abs(now) > 1e-3 or abs(now) < 1e-14 else 10**15)
