"""Three pictures of the built-in paper's proof, each computed at one choice of parameters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from bounds.censored import compare_divergences
from bounds.leakage import allowed_leakage, binomial_degree, leakage, power_degree
from bounds.weights import binomial_weight, power_weight
from checks.kernel.enclosure import Value, ends
from constructions.barcode import Bar, barcode
from constructions.chords import central_times, chords
from constructions.star import star_graph
from reports.wording import decimal_text

# The plotting area inside a picture of 380 by 260.
LEFT, RIGHT, TOP, BOTTOM = 52, 368, 12, 220


@dataclass(frozen=True)
class Gadget:
    """`rows` gives each pair of leaves its bit in every snapshot."""

    m: int
    rows: Mapping[tuple[int, int], Sequence[bool]]
    bars: Sequence[Bar]
    central: range


@dataclass(frozen=True)
class Curve:
    """Its name is written beside the point at position `named_at`, and `drop` pixels lower."""

    name: str
    points: Sequence[tuple[int, Value]]
    named_at: int
    drop: int


@dataclass(frozen=True)
class Chart:
    """A linear x axis from 0, and a logarithmic y axis between two powers of ten."""

    title: str
    caption: str
    x_name: str
    y_name: str
    x_ticks: range
    y_ticks: range
    curves: Sequence[Curve]

    def x(self, number: int) -> float:
        return round(LEFT + (RIGHT - LEFT) * number / self.x_ticks[-1], 1)

    def y(self, number: Value) -> float:
        return self.y_of_power(math.log10(ends(number)[0]))

    def y_of_power(self, power: float) -> float:
        low, high = self.y_ticks[0], self.y_ticks[-1]
        return round(BOTTOM - (BOTTOM - TOP) * (power - low) / (high - low), 1)


def gadget(n: int = 4, m: int = 7) -> Gadget:
    central = central_times(m)
    rows = [[t != zero for t in range(1, m + 1)] for zero in (None, central[0], central[-1])]
    return Gadget(m, dict(zip(chords(n), rows, strict=True)), barcode(star_graph(n, m, rows)), central)


def leakage_chart(n: int = 2**14, m: int = 48, eps: Fraction = Fraction(1, 8)) -> Chart:
    degrees, lowest = range(1, 101), -9
    allowed, power, binomial = allowed_leakage(n, eps), power_degree(n, m, eps), binomial_degree(n, m, eps)
    powers, binomials = (
        [(degree, size) for degree in degrees if (size := leakage(weight(degree), m)) >= 10**lowest]
        for weight in (power_weight, binomial_weight)
    )
    return Chart(
        "Leakage against degree",
        f"At n = {n}, m = {m} and ε = {eps}, the promise is first met at r = {power.least} and at "
        f"s = {binomial.least}. The corollaries ask for {power.sufficient} and {binomial.sufficient}.",
        "degree",
        "leakage λ",
        range(0, degrees[-1] + 1, 20),
        range(lowest, 1, 3),
        [
            Curve("power weight, degree r", powers, len(powers) - 2, -4),
            Curve("binomial weight, degree s", binomials, len(binomials) // 4, -4),
            Curve("promise", [(0, allowed), (degrees[-1], allowed)], 0, -6),
        ],
    )


def divergence_chart(L: int = 8, low: Fraction = Fraction(1, 4), high: Fraction = Fraction(3, 8)) -> Chart:
    found = {queries: compare_divergences(L, low, high, queries) for queries in range(1, 17)}
    largest = max(ends(each.constant or 0)[1] for each in found.values())
    return Chart(
        "The best adaptive divergence against the bound",
        f"Rows of L = {L} bits are all one with probability p₋ = {low} or p₊ = {high}. Dynamic programming "
        f"shows that the best policy reaches at most about {decimal_text(largest, 2)} QΔ²/(p₋L).",
        "queries Q",
        "divergence, in nats",
        range(0, len(found) + 1, 4),
        range(-3, 3),
        [
            Curve(
                "best adaptive policy", [(queries, each.optimal) for queries, each in found.items()], 7, 18
            ),
            Curve("the paper's bound", [(queries, each.bound) for queries, each in found.items()], 7, 18),
        ],
    )
