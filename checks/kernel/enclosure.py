"""Rigorous real arithmetic: a value is a Fraction while it is known exactly, else an Interval around it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

DEFAULT_BITS = 96
# Exact powers, factorials and binomials stop at this size, so that 9^9^9^9 is refused, not computed.
MAX_BITS = 2**20


class ImpreciseError(ArithmeticError):
    """An interval is too wide to tell, as when a divisor's interval holds zero."""


class TooLargeError(ArithmeticError):
    """A value would need more than MAX_BITS bits."""


@dataclass(frozen=True, slots=True)
class Interval:
    """The closed interval [low, high]. Its arithmetic is exact on the ends, so nothing rounds inward."""

    low: Fraction
    high: Fraction

    def __add__(self, other: Value | int) -> Interval:
        low, high = ends(other)
        return Interval(self.low + low, self.high + high)

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __sub__(self, other: Value | int) -> Interval:
        return self + -other

    def __rsub__(self, other: Value | int) -> Interval:
        return -self + other

    def __mul__(self, other: Value | int) -> Interval:
        products = [mine * theirs for mine in (self.low, self.high) for theirs in ends(other)]
        return Interval(min(products), max(products))

    def __truediv__(self, other: Value | int) -> Interval:
        low, high = ends(other)
        if low <= 0 <= high:
            raise ImpreciseError
        return self * Interval(1 / high, 1 / low)

    def __rtruediv__(self, other: Value | int) -> Interval:
        return Interval(*ends(other)) / self

    def __abs__(self) -> Interval:
        return Interval(max(self.low, -self.high, Fraction(0)), max(-self.low, self.high))

    __radd__, __rmul__ = __add__, __mul__


Value = Fraction | Interval


def ends(value: Value | int) -> tuple[Fraction, Fraction]:
    if isinstance(value, Interval):
        return value.low, value.high
    exact = value if isinstance(value, Fraction) else Fraction(value)
    return exact, exact


def between(low: Fraction, high: Fraction) -> Value:
    return low if low == high else Interval(low, high)


def size_in_bits(value: Fraction | int) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def rounded_out(value: Value, bits: int = DEFAULT_BITS) -> Value:
    """The same enclosure with ends of about `bits` significant bits, so long computations stay small."""
    if isinstance(value, Fraction):
        return value
    return between(_rounded_down(value.low, bits), -_rounded_down(-value.high, bits))


def _rounded_down(value: Fraction, bits: int) -> Fraction:
    top, bottom = value.numerator, value.denominator
    shift = bits - (top.bit_length() - bottom.bit_length())
    if abs(shift) > MAX_BITS:
        raise TooLargeError
    if shift >= 0:
        return Fraction((top << shift) // bottom, 1 << shift)
    return Fraction(top // (bottom << -shift) << -shift)


def _increasing(function: Callable[[Fraction, int], Value], value: Value, bits: int) -> Value:
    low, high = ends(value)
    lower = function(low, bits + 32)
    upper = lower if low == high else function(high, bits + 32)
    return rounded_out(between(ends(lower)[0], ends(upper)[1]), bits + 16)


def _exp(value: Fraction, bits: int) -> Value:
    """Taylor's series at value/2^k < 1/128, and then k squarings. Integers count units of 2^-scale."""
    if value <= 0:
        return 1 / _exp(-value, bits) if value else Fraction(1)
    halvings = max(0, 8 + value.numerator.bit_length() - value.denominator.bit_length())
    argument, scale = (value.numerator << bits) // value.denominator, bits + halvings
    low, term, count = 0, 1 << scale, 0
    while term:
        count += 1
        low, term = low + term, (term * argument >> scale) // count
    high = low + 4 * count + 8  # Each term is short by less than 4 units, and the tail is less than 8.
    for _ in range(halvings):
        dropped = 2 * high.bit_length() - bits - halvings
        low, high, scale = low * low >> dropped, (high * high >> dropped) + 1, 2 * scale - dropped
    return Interval(low * Fraction(2) ** -scale, high * Fraction(2) ** -scale)


@lru_cache(maxsize=256)
def _odd_series(z: Fraction, sign: int, bits: int) -> Interval:
    """For |z| <= 1/3, the sum of sign^k z^(2k + 1)/(2k + 1): artanh for the sign 1, and arctan for -1."""
    square = (z.numerator**2 << bits) // z.denominator**2
    total, power, count = 0, 1 << bits, 0
    while power:
        total += sign**count * (power // (2 * count + 1))
        power, count = power * square >> bits, count + 1
    error = 4 * count + 4  # In units of 2^-bits, each term is off by less than 4, and so is the tail.
    return Interval(*sorted(z * Fraction(total + each, 1 << bits) for each in (-error, error)))


def _log(value: Fraction, bits: int) -> Value:
    """log(2^k y) = k log 2 + 2 artanh((y - 1)/(y + 1)), with y near 1 so that the two parts do not cancel."""
    top, bottom = value.as_integer_ratio()
    twos = top.bit_length() - bottom.bit_length()
    top, bottom = top << max(0, -twos), bottom << max(0, twos)
    if 3 * top > 4 * bottom or 3 * top < 2 * bottom:
        top, bottom, twos = (top, 2 * bottom, twos + 1) if top > bottom else (2 * top, bottom, twos - 1)
    half = _odd_series(Fraction(top - bottom, top + bottom), 1, bits)
    return 2 * (half + twos * _odd_series(Fraction(1, 3), 1, bits))


def exp(value: Value, bits: int = DEFAULT_BITS) -> Value:
    if max(map(abs, ends(value))) > MAX_BITS // 2:
        raise TooLargeError
    return _increasing(_exp, value, bits)


def log(value: Value, bits: int = DEFAULT_BITS) -> Value:
    """The natural logarithm of a positive value."""
    if ends(value)[0] <= 0:
        raise ImpreciseError
    return _increasing(_log, value, bits)


@lru_cache(maxsize=8)
def pi(bits: int = DEFAULT_BITS) -> Value:
    """Machin's formula, 16 arctan(1/5) - 4 arctan(1/239)."""
    first, second = (_odd_series(Fraction(1, number), -1, bits + 32) for number in (5, 239))
    return rounded_out(16 * first - 4 * second, bits)


def sqrt(value: Value, bits: int = DEFAULT_BITS) -> Value:
    """The root of a non-negative value, exact when it is rational."""
    low, high = ends(value)
    if low < 0:
        raise ImpreciseError
    lower = _root_ends(low, bits)
    return between(lower[0], (lower if low == high else _root_ends(high, bits))[1])


def _root_ends(value: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    scaled = value.numerator * value.denominator << 2 * bits
    root, scale = math.isqrt(scaled), value.denominator << bits
    return Fraction(root, scale), Fraction(root + (root * root != scaled), scale)


def wave(odd: int, value: Value, bits: int = DEFAULT_BITS) -> Value:
    """The sine if `odd` is 1, and the cosine if it is 0. Neither changes faster than its argument."""
    if not any(ends(value)):
        return Fraction(1 - odd)
    if (size := int(ends(value.__abs__())[1]).bit_length()) > 8 * bits:
        raise TooLargeError
    turn, scale = 2 * pi(bits + 64 * (1 + size // 64)), bits + 32
    low, high = ends(rounded_out(value - turn * round(ends(value / turn)[0]), scale))
    if high - low > 1:
        return Interval(Fraction(-1), Fraction(1))
    centre, total, term, count = (low + high) / 2, 0, 1 << scale, 0
    square = int(centre**2 * term)
    while term:  # Taylor's series, for |centre| < 4. Each term is off by under 16 units, and so is the tail.
        total, count = total + (-1) ** count * term, count + 1
        term = (term * square >> scale) // ((2 * count + odd - 1) * (2 * count + odd))
    series = Interval(*(Fraction(total + sign * 16 * (count + 1), 1 << scale) for sign in (-1, 1)))
    result = series * centre**odd + Interval(low - centre, high - centre)
    return rounded_out(between(max(result.low, Fraction(-1)), min(result.high, Fraction(1))), bits + 16)


def _arctan(value: Value, bits: int) -> Value:
    for _ in range(3):  # Each step halves the angle.
        value = rounded_out(value / (1 + sqrt(1 + value * value, bits)), bits)
    low, high = ends(value)
    return between(8 * _odd_series(low, -1, bits).low, 8 * _odd_series(high, -1, bits).high)


def arctan(value: Value, bits: int = DEFAULT_BITS) -> Value:
    return _increasing(_arctan, value, bits)


def arcsin(value: Value, bits: int = DEFAULT_BITS) -> Value:
    return _increasing(lambda x, more: 2 * _arctan(x / (1 + sqrt(1 - x * x, more)), more), value, bits)
