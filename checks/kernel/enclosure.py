"""Rigorous real arithmetic: a value is a Fraction while it is known exactly, else an Interval around it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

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

    __radd__ = __add__
    __rmul__ = __mul__


Value = Fraction | Interval


def ends(value: Value | int) -> tuple[Fraction, Fraction]:
    if isinstance(value, Interval):
        return value.low, value.high
    exact = value if isinstance(value, Fraction) else Fraction(value)
    return exact, exact


def between(low: Fraction, high: Fraction) -> Value:
    return low if low == high else Interval(low, high)


def size_in_bits(value: Fraction) -> int:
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


def _increasing(name: str, value: Value, bits: int) -> Interval:
    """Enclose mpmath's interval `exp` or `log`."""
    from mpmath import libmp

    low, high = ends(value)
    # The argument must not have 20 bits more than the image: mpmath then takes log(1/4 + tiny) for tiny.
    argument = (
        libmp.from_rational(low.numerator, low.denominator, bits + 32, libmp.round_floor),
        libmp.from_rational(high.numerator, high.denominator, bits + 32, libmp.round_ceiling),
    )
    image = getattr(libmp, f"mpi_{name}")(argument, bits + 16)
    low, high = (Fraction(*map(int, libmp.to_rational(end))) for end in image)
    # mpmath rounds a guarded approximation, not the true value, so its last bit is given away.
    return Interval(low - abs(low) / 2**bits, high + abs(high) / 2**bits)


def exp(value: Value, bits: int = DEFAULT_BITS) -> Value:
    if value == 0:
        return Fraction(1)
    if max(map(abs, ends(value))) > MAX_BITS // 2:
        raise TooLargeError
    return _increasing("exp", value, bits)


def log(value: Value, bits: int = DEFAULT_BITS) -> Value:
    """The natural logarithm of a positive value."""
    if ends(value)[0] <= 0:
        raise ImpreciseError
    return Fraction(0) if value == 1 else _increasing("log", value, bits)


@cache
def pi(bits: int = DEFAULT_BITS) -> Value:
    """Machin's formula, 16 arctan(1/5) - 4 arctan(1/239)."""
    return rounded_out(16 * _arctangent_of_inverse(5, bits) - 4 * _arctangent_of_inverse(239, bits), bits)


def _arctangent_of_inverse(number: int, bits: int) -> Interval:
    """The series alternates and its terms fall, so its first term that is left out bounds the error."""
    *terms, error = (Fraction((-1) ** k, (2 * k + 1) * number ** (2 * k + 1)) for k in range(bits // 4 + 4))
    return Interval(-abs(error), abs(error)) + sum(terms, Fraction(0))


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
