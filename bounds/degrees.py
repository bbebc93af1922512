"""The degrees of an adversary relation in closed form: exactly, or by their size where they are huge."""

import math
from dataclasses import dataclass
from fractions import Fraction

from bounds.families import Relation
from checks.kernel.enclosure import MAX_BITS, Interval, Value, ends, log
from constructions.errors import InputError

_PI = Interval(Fraction(314159265358979, 10**14), Fraction(314159265358980, 10**14))
_STIRLING_FROM = 1000


@dataclass(frozen=True)
class Degree:
    """The number C(top, chosen) base^chosen, left unevaluated."""

    top: int
    chosen: int
    base: int = 1

    def log10(self) -> Value:
        # The three log-factorials cancel in their leading digits, so the precision grows with them.
        bits = 64 + 2 * self.top.bit_length()
        whole, part, rest = (_log_factorial(k, bits) for k in (self.top, self.chosen, self.top - self.chosen))
        power = self.chosen * log(Fraction(self.base), bits)
        return (whole - part - rest + power) / log(Fraction(10), bits)

    def exact(self) -> int:
        if ends(self.log10())[0] > MAX_BITS // 4:
            raise InputError(f"this degree is past the limit of {MAX_BITS // 4} digits; ask for its log10")
        power: int = self.base**self.chosen
        return math.comb(self.top, self.chosen) * power


def _log_factorial(k: int, bits: int) -> Value:
    """Stirling's formula, with Robbins's bounds 1/(12k + 1) and 1/(12k) on the remainder."""
    if k < _STIRLING_FROM:
        return log(Fraction(math.factorial(k)), bits)
    remainder = Interval(Fraction(1, 12 * k + 1), Fraction(1, 12 * k))
    return k * log(Fraction(k), bits) - k + log(2 * k * _PI, bits) / 2 + remainder


def relation_degrees(relation: Relation) -> dict[str, Degree]:
    B, L, a, b, d = relation.B, relation.L, relation.a, relation.b, relation.d
    return {
        "d_X": Degree(B - a, d),
        "d_Y": Degree(b, d, L),
        "s_X": Degree(B - a - 1, d - 1),
        "s_Y": Degree(b - 1, d - 1, L),
    }


def adversary_ratio(relation: Relation) -> Fraction:
    """d_X d_Y / (s_X s_Y), with the binomials cancelled."""
    return Fraction((relation.B - relation.a) * relation.b * relation.L, relation.d**2)
