"""Exact numbers as users type them and as JSON carries them."""

import re
from decimal import Decimal
from fractions import Fraction

from constructions.errors import InputError

MAX_TYPED_BITS = 2**16
_DECIMAL = r"(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d{1,9}))?"
_FACTOR = re.compile(_DECIMAL + r"(?:(?:\^|\*\*)[({]?([+-]?\d{1,9})[)}]?)?", re.ASCII)


def read_exact(text: str, *, what: str = "number") -> Fraction:
    """Read `1/8`, `0.125`, `1e-3`, `2^14` or `1/2^14` without rounding."""
    sign, body = re.fullmatch(r"([+-]?)\s*(.*)", text.strip(), re.DOTALL).groups()  # type: ignore[union-attr]
    matches = [_FACTOR.fullmatch(part.strip()) for part in body.split("/", 1)]
    factors = []
    for match in matches:
        if match is None:
            raise InputError(f"{what}: {text!r} is not a number; write it like 1/8, 0.125, 1e-3 or 2^14")
        digits, tens, power = match[1], int(match[2] or 0), int(match[3] or 1)
        if 3 * (len(digits) + abs(tens)) * max(1, abs(power)) > MAX_TYPED_BITS:
            raise InputError(f"{what}: {text[:40]!r} is past the limit of about {MAX_TYPED_BITS} bits")
        factors.append((Fraction(Decimal(digits)) * Fraction(10) ** tens, power))
    try:
        top, *bottom = (base**power for base, power in factors)
        value = top / bottom[0] if bottom else top
    except ZeroDivisionError:
        raise InputError(f"{what}: {text!r} divides by zero") from None
    return -value if sign == "-" else value


def read_integer(text: str, *, what: str = "number") -> int:
    value = read_exact(text, what=what)
    if value.denominator != 1:
        raise InputError(f"{what}: {text!r} is not an integer")
    return value.numerator


def exact_text(value: Fraction | int) -> str:
    """`5/9` or `3`, at any length: `str(int)` refuses past 4300 digits, `Decimal` does not."""
    top = str(Decimal(value.numerator))
    return top if value.denominator == 1 else f"{top}/{Decimal(value.denominator)}"


def exact_json(value: Fraction | int) -> int | str:
    """An integer where JSON readers accept one, else a string such as `5/9`."""
    if value.denominator == 1 and value.numerator.bit_length() < 14_000:
        return value.numerator
    return exact_text(value)
