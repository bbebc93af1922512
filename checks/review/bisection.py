"""Find where a claim turns from proved to failing as one constant moves, by asking at simple rationals."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from checks.provers.outcome import Verdict

Ask = Callable[[Fraction], Verdict]
_POWERS = (1, 2, 4, 8, 16, 32, 64, 128)
_SIZES = [Fraction(1), *(Fraction(2) ** (sign * power) for power in _POWERS for sign in (1, -1))]
# Each rung is about the square of the last, so that few questions span every size.
LADDER = sorted([Fraction(0), *_SIZES, *(-size for size in _SIZES)])
MAX_UNDECIDED = 6
# An end that outlasts this many halvings is likely the best value itself.
_STREAK = 3


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The rational of least denominator in [low, high], by continued fractions."""
    if low <= 0:
        return -simplest(-high, -low) if high < 0 else Fraction(0)
    if (whole := math.ceil(low)) <= high:
        return Fraction(whole)
    return whole - 1 + 1 / simplest(1 / (high - whole + 1), 1 / (low - whole + 1))


def are_close(one: Fraction, other: Fraction, tolerance: Fraction) -> bool:
    return abs(one - other) <= tolerance * min(abs(one), abs(other))


def climb(ask: Ask, good: Fraction, rungs: Sequence[Fraction]) -> tuple[Fraction, Fraction | None]:
    """The last proved rung, and the first failing one."""
    for rung in rungs:
        if (verdict := ask(rung)).fails:
            return good, rung
        if verdict is Verdict.PROVED:
            good = rung
    return good, None


def narrow(ask: Ask, good: Fraction, bad: Fraction, tolerance: Fraction) -> tuple[Fraction, Fraction]:
    """Move a proved and a failing value together. An undecided value moves neither, and is stepped around."""
    undecided: list[Fraction] = []
    moved: list[bool] = []
    while good * bad > 0 and not are_close(good, bad, tolerance) and len(undecided) < MAX_UNDECIDED:
        inside = sorted((x for x in undecided if _is_between(x, good, bad)), key=lambda x: abs(x - good))
        proposals = _around(inside, good, bad, tolerance) if inside else _ahead(moved, good, bad, tolerance)
        point = next((x for x in proposals if _is_between(x, good, bad) and x not in undecided), None)
        if point is None:
            break
        if (verdict := ask(point)) is Verdict.UNKNOWN:
            undecided.append(point)
        else:
            good, bad = (good, point) if verdict.fails else (point, bad)
            moved.append(verdict.fails)
    plain = simplest(min(good, bad), max(good, bad))
    if plain not in (good, bad, *undecided) and (verdict := ask(plain)) is not Verdict.UNKNOWN:
        return (good, plain) if verdict.fails else (plain, bad)
    return good, bad


def narrow_integers(ask: Ask, good: Fraction, bad: Fraction) -> tuple[Fraction, Fraction]:
    while abs(good - bad) > 1:
        middle = Fraction((good + bad) // 2)
        if (verdict := ask(middle)) is Verdict.UNKNOWN:
            break
        good, bad = (good, middle) if verdict.fails else (middle, bad)
    return good, bad


def _is_between(point: Fraction, one: Fraction, other: Fraction) -> bool:
    return min(one, other) < point < max(one, other)


def _ahead(moved: list[bool], good: Fraction, bad: Fraction, tolerance: Fraction) -> Iterator[Fraction]:
    """`moved` says for each answer so far whether it moved the failing end."""
    last = moved[-_STREAK - 1 :]
    if (
        len(moved) >= _STREAK
        and len(set(last[-_STREAK:])) == 1
        and (len(moved) == _STREAK or last[0] != last[1])
    ):
        yield _beside(good, bad, tolerance) if moved[-1] else _beside(bad, good, tolerance)
    yield _middle(good, bad)


def _around(inside: list[Fraction], good: Fraction, bad: Fraction, tolerance: Fraction) -> Iterator[Fraction]:
    """Often only the best value itself is too hard. Failing that, close in on the undecided stretch."""
    if len(inside) == 1:
        yield _beside(inside[0], good, tolerance)
        yield _beside(inside[0], bad, tolerance)
    gaps = sorted([(good, inside[0]), (inside[-1], bad)], key=lambda gap: -abs(gap[0] - gap[1]))
    yield from (_middle(*gap) for gap in gaps if not are_close(*gap, tolerance))


def _beside(point: Fraction, towards: Fraction, tolerance: Fraction) -> Fraction:
    """A step of one significant digit, and of under half the tolerance."""
    most = abs(point) * tolerance * Fraction(9, 20)
    unit = Fraction(10) ** math.floor(math.log10(most.numerator) - math.log10(most.denominator) - 1e-9)
    return point + (most // unit) * (unit if towards > point else -unit)


def _middle(one: Fraction, other: Fraction) -> Fraction:
    low, high = sorted((one, other))
    if low < 0:
        return -_middle(-low, -high)
    if high > 4 * low:
        return low * (1 << int(high / low).bit_length() // 2)
    return simplest(low + (high - low) / 4, high - (high - low) / 4)
