"""An adversary relation built on real bit strings, and measured without any closed form."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product

from bounds.families import Relation
from bounds.weights import Weight, statistic
from checks.kernel.enclosure import Value, between
from constructions.chords import central_times, vertices_for
from constructions.errors import InputError

MAX_ROWS, MAX_PLACES, MAX_PAIRS, MAX_BARCODES = 24, 64, 300_000, 20_000

Pair = tuple[int, int]


@dataclass(frozen=True)
class Enumerated:
    """Bit j m + t of a string says whether chord j is in snapshot t."""

    rows: int
    m: int
    X: list[int]
    Y: list[int]
    pairs: list[Pair]

    def degrees(self) -> tuple[set[int], set[int]]:
        """The degrees that occur in X and in Y. The relation is biregular when each set has one member."""
        left, right = _degrees(self.pairs)
        return {left[x] for x in self.X}, {right[y] for y in self.Y}

    def by_position(self) -> dict[int, list[Pair]]:
        """Gamma_i for each position i where it is not zero: the pairs that differ there."""
        differing = defaultdict(list)
        for x, y in self.pairs:
            for position in _ones(x ^ y):
                differing[position].append((x, y))
        return differing

    def position_maxima(self) -> tuple[int, int]:
        """s_X and s_Y."""
        counts = [_degrees(pairs) for pairs in self.by_position().values()]
        return max(max(left.values()) for left, _ in counts), max(max(right.values()) for _, right in counts)

    def output_gap(self, weight: Weight) -> Fraction:
        """The least F(y) - F(x) over the related pairs, from the barcodes of their graphs."""
        if len(self.X) + len(self.Y) > MAX_BARCODES:
            raise InputError(f"the output gap is limited to {MAX_BARCODES} inputs")
        value = {string: string_statistic(string, self.rows, self.m, weight) for string in self.X + self.Y}
        return min(value[y] - value[x] for x, y in self.pairs)


def _ones(string: int) -> Iterator[int]:
    while string:
        position = string.bit_length() - 1
        yield position
        string ^= 1 << position


def _degrees(pairs: Sequence[Pair]) -> tuple[Counter[int], Counter[int]]:
    return Counter(x for x, _ in pairs), Counter(y for _, y in pairs)


def squared_norm(pairs: Sequence[Pair]) -> Value:
    """The top eigenvalue of M = Gamma Gamma^T, for the 0/1 matrix Gamma with these entries.

    It lies between the mean of M's non-zero row sums (Rayleigh) and the largest (Gershgorin).
    """
    _, right = _degrees(pairs)
    row_sums: Counter[int] = Counter()
    for x, y in pairs:
        row_sums[x] += right[y]
    return between(Fraction(row_sums.total(), len(row_sums)), Fraction(max(row_sums.values())))


def family_strings(rows: int, m: int, full_rows: int) -> list[int]:
    """Every input with exactly this many all-one rows and one central zero in each other row."""
    ones = (1 << rows * m) - 1
    return [
        ones - sum(1 << row * m + t - 1 for row, t in zip(split, times, strict=True))
        for split in combinations(range(rows), rows - full_rows)
        for times in product(central_times(m), repeat=len(split))
    ]


@lru_cache(maxsize=4096)
def _string_lifetimes(string: int, rows: int, m: int) -> tuple[tuple[int, int], ...]:
    from constructions.barcode import lifetime_histogram
    from constructions.star import star_graph

    bits = [[string >> row * m + t & 1 for t in range(m)] for row in range(rows)]
    return tuple(lifetime_histogram(star_graph(vertices_for(rows), m, bits)).items())


@lru_cache(maxsize=4096)
def _lifetimes_statistic(lifetimes: tuple[tuple[int, int], ...], m: int, weight: Weight) -> Fraction:
    return statistic(dict(lifetimes), m, weight)


def string_statistic(string: int, rows: int, m: int, weight: Weight) -> Fraction:
    """F_phi of the star-plus-chord graph of a bit string, from its barcode."""
    return _lifetimes_statistic(_string_lifetimes(string, rows, m), m, weight)


def enumerate_relation(relation: Relation) -> Enumerated:
    """List X, Y and every related pair, on the fewest snapshots m >= 3 that have L central times."""
    B, L, a, d = relation.B, relation.L, relation.a, relation.d
    if B > MAX_ROWS or L > MAX_PLACES or math.comb(B, a) * L ** (B - a) * math.comb(B - a, d) > MAX_PAIRS:
        raise InputError(
            f"this relation is too large to enumerate: the limits are B <= {MAX_ROWS}, "
            f"L <= {MAX_PLACES} and {MAX_PAIRS} related pairs"
        )
    m = 4 if L == 1 else 3 * L - 3
    ones = (1 << B * m) - 1
    X, Y = family_strings(B, m, a), family_strings(B, m, relation.b)
    pairs = [(x, x + sum(erased)) for x in X for erased in combinations([1 << i for i in _ones(ones - x)], d)]
    return Enumerated(B, m, X, Y, pairs)
