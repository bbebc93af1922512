"""Weights: probability generating functions phi(x) = E[x^R], their statistics and their window laws."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType

from checks.kernel.enclosure import size_in_bits
from constructions.errors import InputError
from constructions.numbers import exact_text, read_exact, read_integer

MAX_DEGREE = 10**18
# Exact work grows with the degree, so it is refused past these sizes. Leakage has an enclosure beyond them.
MAX_EXACT_BITS = 2**20
MAX_EXPANDED_COINS = 4096
FORMS = "power:R, binomial:S, uniform or pgf:A1,A2,..."


@dataclass(frozen=True)
class Weight:
    """R is r with probability a, for (r, a) in `terms`, plus the number of heads among `coins` fair coins.

    The coins keep the binomial weight in closed form, so its value never needs its coefficients.
    """

    name: str
    terms: tuple[tuple[int, Fraction], ...]
    coins: int = 0

    def __post_init__(self) -> None:
        for degree, share in self.terms:
            if degree < 1:
                raise InputError(f"weight {self.name}: a degree must be at least 1, not {degree}")
            if share < 0:
                raise InputError(
                    f"weight {self.name}: the coefficient of x^{degree} is negative ({exact_text(share)})"
                )
        total = sum(share for _, share in self.terms)
        if total != 1:
            raise InputError(f"weight {self.name}: the coefficients sum to {exact_text(total)}, not to 1")
        if self.coins < 0:
            raise InputError(f"weight {self.name}: the number of coins must be at least 0")
        if self.max_degree > MAX_DEGREE:
            raise InputError(f"weight {self.name}: the degree is past the limit of 10^18")

    def __str__(self) -> str:
        return self.name

    @cached_property
    def max_degree(self) -> int:
        return max(degree for degree, _ in self.terms) + self.coins

    @property
    def coefficients(self) -> Mapping[int, Fraction]:
        """The non-zero probabilities a_r = P(R = r), by increasing r."""
        if self.coins > MAX_EXPANDED_COINS:
            raise InputError(f"weight {self.name}: coefficients are listed up to S = {MAX_EXPANDED_COINS}")
        expanded: dict[int, Fraction] = {}
        for heads in range(self.coins + 1):
            chance = Fraction(math.comb(self.coins, heads), 2**self.coins)
            for degree, share in self.terms:
                expanded[degree + heads] = expanded.get(degree + heads, 0) + share * chance
        return MappingProxyType({degree: share for degree, share in sorted(expanded.items()) if share})

    def __call__(self, x: Fraction | int) -> Fraction:
        x = Fraction(x)
        if x not in (0, 1) and self.max_degree * size_in_bits(x) > MAX_EXACT_BITS:
            raise InputError(
                f"weight {self.name}: an exact value would pass the limit of {MAX_EXACT_BITS} bits; "
                "use a lower degree"
            )
        # Horner's rule on integers: adding Fractions would take a large gcd for every term.
        scale = math.lcm(*(share.denominator for _, share in self.terms))
        total, power, reached = 0, 1, 0
        for degree, share in sorted(self.terms):
            power *= x.numerator ** (degree - reached)
            total = total * x.denominator ** (degree - reached) + int(share * scale) * power
            reached = degree
        base = Fraction(total, scale * x.denominator**reached)
        return base * ((1 + x) / 2) ** self.coins if base and self.coins else base


def power_weight(r: int) -> Weight:
    return Weight(f"power:{exact_text(r)}", ((r, Fraction(1)),))


def binomial_weight(s: int) -> Weight:
    """x((1 + x)/2)^s, the law of 1 + Bin(s, 1/2)."""
    return Weight(f"binomial:{exact_text(s)}", ((1, Fraction(1)),), coins=s)


def uniform_weight(m: int) -> Weight:
    """The weight whose window is uniform over all windows of m snapshots."""
    if m < 1:
        raise InputError(f"weight uniform: m must be at least 1, not {exact_text(m)}")
    return Weight("uniform", ((1, Fraction(1, m + 1)), (2, Fraction(m, m + 1))))


def pgf_weight(coefficients: Iterable[Fraction | int]) -> Weight:
    """a_1 x + a_2 x^2 + ..., for non-negative a_r that sum to 1."""
    shares = [Fraction(share) for share in coefficients]
    name = "pgf:" + ",".join(map(exact_text, shares))
    return Weight(name, tuple((degree, share) for degree, share in enumerate(shares, 1) if share))


def scaled_weight(coefficients: Iterable[Fraction | int]) -> tuple[Fraction, Weight]:
    """(C, phi) with c_1 x + c_2 x^2 + ... = C phi(x). Its statistic is C F_phi, so use eps/C for phi."""
    shares = [Fraction(share) for share in coefficients]
    if any(share < 0 for share in shares) or not any(shares):
        raise InputError("a scaled polynomial needs non-negative coefficients that are not all zero")
    scale = sum(shares, Fraction(0))
    return scale, pgf_weight(share / scale for share in shares)


def read_weight(text: str, m: int) -> Weight:
    """Read `power:R`, `binomial:S`, `uniform` or `pgf:A1,A2,...`. Only `uniform` depends on m."""
    kind, colon, argument = (part.strip() for part in text.partition(":"))
    match kind.lower(), colon:
        case "uniform", "":
            return uniform_weight(m)
        case "power", ":":
            return power_weight(read_integer(argument, what="weight power:R"))
        case "binomial", ":":
            return binomial_weight(read_integer(argument, what="weight binomial:S"))
        case "pgf", ":":
            return pgf_weight(_read_coefficients(argument))
    raise InputError(f"weight: {text!r} is none of {FORMS}")


def read_scaled_weight(text: str, m: int) -> tuple[Fraction, Weight]:
    """(C, phi) for `poly:C1,C2,...`, and (1, phi) for any weight that `read_weight` reads."""
    kind, _, argument = text.partition(":")
    if kind.strip().lower() == "poly":
        return scaled_weight(_read_coefficients(argument))
    return Fraction(1), read_weight(text, m)


def _read_coefficients(text: str) -> list[Fraction]:
    return [read_exact(part, what=f"weight, coefficient {r}") for r, part in enumerate(text.split(","), 1)]


def statistic(histogram: Mapping[int, int], m: int, weight: Weight) -> Fraction:
    """F_phi: the sum of phi(lifetime / m) over the bars, given as {lifetime: count}."""
    if m < 1 or any(not 0 <= lifetime <= m for lifetime in histogram):
        raise InputError(f"a lifetime lies outside 0..m, or m = {m} is not positive")
    bars = histogram.items()
    return sum((int(count) * weight(Fraction(int(lifetime), m)) for lifetime, count in bars), Fraction(0))


def window_probability(weight: Weight, m: int, length: int) -> Fraction:
    """The chance that [min T_i, max T_i] is one given window; there are m - length + 1 of this length."""
    if not 1 <= length <= m:
        raise InputError(f"a window's length must lie in 1..{m}, not {length}")
    # All samples fall inside the window, and neither end is missed: inclusion and exclusion.
    inside, without_one_end, without_both = (weight(Fraction(max(length - k, 0), m)) for k in range(3))
    return inside - 2 * without_one_end + without_both
