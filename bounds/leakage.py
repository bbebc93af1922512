"""Central split leakage, and the degrees at which the leakage promise is met."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal, localcontext
from fractions import Fraction

from bounds.weights import Weight, binomial_weight, power_weight
from constructions.chords import central_times, chord_count
from constructions.errors import InputError

_DIGITS = 60


def split_weight(weight: Weight, m: int, t: int | Fraction) -> Fraction:
    """w(t): what a full bar keeps when snapshot t, counted from 1, is deleted."""
    return weight(Fraction(t - 1, m)) + weight(Fraction(m - t, m))


def _worst_time(m: int) -> int:
    """w is convex and symmetric about (m + 1)/2, and the first central time lies farthest from there."""
    if m < 2:
        raise InputError(f"leakage needs a central time, and m = {m} has none")
    return central_times(m).start


def leakage(weight: Weight, m: int) -> Fraction:
    """The largest w(t) over the central times, exactly."""
    return split_weight(weight, m, _worst_time(m))


def leakage_enclosure(weight: Weight, m: int) -> tuple[Decimal, Decimal]:
    """Bounds on the leakage at any degree. All terms are positive, so rounding one way bounds one side."""
    t = _worst_time(m)

    def rounded(rounding: str) -> Decimal:
        with localcontext(Context(_DIGITS, rounding, MIN_EMIN, MAX_EMAX)):
            return _rounded_value(weight, Decimal(t - 1) / m) + _rounded_value(weight, Decimal(m - t) / m)

    return rounded(ROUND_FLOOR), rounded(ROUND_CEILING)


def _rounded_value(weight: Weight, x: Decimal) -> Decimal:
    terms = (_rounded_power(x, r) * share.numerator / share.denominator for r, share in weight.terms)
    return sum(terms, Decimal(0)) * _rounded_power((1 + x) / 2, weight.coins)


def _rounded_power(base: Decimal, exponent: int) -> Decimal:
    """Square and multiply, because Decimal's own power does not promise directed rounding."""
    result = Decimal(1)
    for bit in f"{exponent:b}":
        result *= result * base if bit == "1" else result
    return result


def allowed_leakage(n: int, eps: Fraction) -> Fraction:
    """The largest leakage that the promise lambda B <= eps n/64 allows."""
    if n < 3 or eps <= 0:
        raise InputError("the leakage promise needs n >= 3 and eps > 0")
    return eps * n / (64 * chord_count(n))


def meets_promise(weight: Weight, n: int, m: int, eps: Fraction) -> bool:
    allowed = allowed_leakage(n, eps)
    low, high = leakage_enclosure(weight, m)
    return high <= allowed or (low <= allowed and leakage(weight, m) <= allowed)


def _least(holds: Callable[[int], bool], start: int) -> int:
    """The first integer from `start` on where a monotone condition holds."""
    stop = start + 1
    while not holds(stop):
        stop *= 2
    return start + bisect_left(range(start, stop), True, key=holds)


def ceil_log(base: Fraction, value: Fraction) -> int:
    """The least k >= 0 with base^k >= value, for base > 1."""
    return _least(lambda k: base**k >= value, 0)


@dataclass(frozen=True)
class PromiseDegree:
    """The least degree that meets the promise, and the two that the paper's corollary shows to suffice."""

    least: int
    sufficient: int
    simpler: int


def power_degree(n: int, m: int, eps: Fraction) -> PromiseDegree:
    base = Fraction(3, 2)
    return PromiseDegree(
        _least(lambda r: meets_promise(power_weight(r), n, m, eps), 1),
        max(1, ceil_log(base, 128 * chord_count(n) / (eps * n))),
        max(1, ceil_log(base, 64 * n / eps)),
    )


def binomial_degree(n: int, m: int, eps: Fraction) -> PromiseDegree:
    base = Fraction(6, 5)
    return PromiseDegree(
        _least(lambda s: meets_promise(binomial_weight(s), n, m, eps), 0),
        ceil_log(base, 256 * chord_count(n) / (3 * eps * n)),
        ceil_log(base, 128 * n / (3 * eps)),
    )
