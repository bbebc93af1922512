"""Numbers and hypotheses as `bounds`, `kl` and `sanity` show them."""

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from bounds.hypotheses import Hypothesis, unmet
from checks.kernel.enclosure import Interval, Value, ends, size_in_bits
from constructions.numbers import exact_json, exact_text

_SHORT_BITS = 40


def _decimal(value: Fraction | Decimal, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX)
    if isinstance(value, Decimal):
        return context.plus(value)
    return context.divide(value.numerator, value.denominator)


def rounded(value: Value | Decimal, digits: int = 6) -> str:
    middle = (value.low + value.high) / 2 if isinstance(value, Interval) else value
    return f"{_decimal(middle, digits):g}"


def readable(value: Value | Decimal | int) -> str:
    """Exact where that is short, else marked as rounded."""
    if isinstance(value, int) or (isinstance(value, Fraction) and size_in_bits(value) <= _SHORT_BITS):
        return exact_text(value)
    return f"~{rounded(value)}"


def enclosure_json(value: Value | tuple[Decimal, Decimal], digits: int = 20) -> list[str]:
    """Two decimals, rounded outward."""
    low, high = value if isinstance(value, tuple) else ends(value)
    return [f"{_decimal(low, digits, ROUND_FLOOR):g}", f"{_decimal(high, digits, ROUND_CEILING):g}"]


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _distance(hypothesis: Hypothesis) -> str:
    if hypothesis.sides is None:
        return ""
    left, right = hypothesis.sides
    sides = f"{readable(left)} against {readable(right)}"
    if isinstance(left, Decimal):
        share = Context(6, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX).divide(left, _decimal(right, 12))
        return f"{sides}: {share:g} times the limit"
    if left == right:
        return f"{sides}: tight"
    return f"{sides}: {'slack' if hypothesis.holds else 'off by'} {readable(abs(left - right))}"


def hypothesis_lines(hypotheses: list[Hypothesis]) -> list[str]:
    return columns([("holds" if h.holds else "FAILS", h.text, _distance(h)) for h in hypotheses])


def hypotheses_json(hypotheses: list[Hypothesis]) -> dict[str, object]:
    def entry(hypothesis: Hypothesis) -> dict[str, object]:
        sides = [rounded(s, 20) if isinstance(s, Decimal) else exact_json(s) for s in hypothesis.sides or ()]
        named = dict(zip(("left", "right"), sides, strict=False))
        return {"hypothesis": hypothesis.text, "holds": hypothesis.holds, **named}

    failed = unmet(hypotheses)
    return {"applies": not failed, "unmet": failed, "hypotheses": list(map(entry, hypotheses))}
