"""Star-plus-chord instances: a spanning star at every time, and one row of m bits for each pair of leaves."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from constructions.chords import central_count, central_times, chord_count, chords, vertices_for
from constructions.errors import InputError
from constructions.numbers import exact_text
from constructions.temporal import Indices, TemporalGraph, temporal_graph

MAX_IMPLICIT_N = 2**30
MAX_IMPLICIT_M = 2**24
MAX_STORED_BITS = 2**22
_SHUFFLE_ROUNDS = 4


def check_storable(n: int, m: int) -> None:
    if n < 1 or m < 1:
        raise InputError("an instance needs n >= 1 and m >= 1")
    if m * (n - 1 + chord_count(n)) > MAX_STORED_BITS:
        raise InputError(
            f"n = {exact_text(n)}, m = {exact_text(m)} is too large to store: "
            f"the limit is m n(n-1)/2 <= {MAX_STORED_BITS} bits"
        )


def star_graph(n: int, m: int, rows: ArrayLike) -> TemporalGraph:
    """The star on n vertices, with chord j in snapshot t where rows[j][t] is 1. Later chords are absent."""
    check_storable(n, m)
    bits = np.asarray(rows, dtype=bool)
    if len(bits) > chord_count(n) or (len(bits) and bits.shape[1:] != (m,)):
        raise InputError(f"n = {n}, m = {m} has room for {chord_count(n)} rows of {m} bits each")
    edges = np.array([*((0, leaf) for leaf in range(1, n)), *chords(n)], dtype=np.int64).reshape(-1, 2)
    edge, t = np.nonzero(np.vstack([np.ones((n - 1, m), dtype=bool), bits.reshape(-1, m)]))
    return temporal_graph(n, m, t, edges[edge, 0], edges[edge, 1])


def realise_histogram(histogram: Mapping[int, int], m: int, n: int | None = None) -> TemporalGraph:
    """A graph with these {lifetime: count} bars: one chord for each, present from the first snapshot on."""
    for lifetime, count in histogram.items():
        if not 1 <= lifetime <= m or count < 0:
            raise InputError(
                f"histogram entry {exact_text(lifetime)}:{exact_text(count)}: "
                f"a lifetime must lie in 1..{exact_text(m)} and a count must not be negative"
            )
    least = vertices_for(sum(histogram.values()))
    if n is not None and n < least:
        raise InputError(f"this histogram needs n >= {exact_text(least)}, not {exact_text(n)}")
    check_storable(n or least, m)
    lifetimes = np.repeat(list(histogram), np.array(list(histogram.values()), dtype=np.int64))
    return star_graph(n or least, m, np.arange(m) < lifetimes[:, None])


@dataclass(frozen=True, eq=False)
class StarOracle:
    """An instance whose rows are all one or have one central zero, with no row stored. It is a BitOracle.

    A seeded permutation gives each row a rank. The rows ranked starts[t] <= rank < stops[t] have their zero
    in snapshot t. So a bit costs one hash, and the true histogram needs no scan.
    """

    n: int
    m: int
    keys: tuple[int, ...]
    starts: Indices
    stops: Indices

    @property
    def full_rows(self) -> int:
        return chord_count(self.n) - int((self.stops - self.starts).sum())

    def bits(self, t: Indices, u: Indices, v: Indices) -> NDArray[np.bool_]:
        t, u, v = np.broadcast_arrays(*(np.asarray(column, dtype=np.int64) for column in (t, u, v)))
        present = np.array(u != v)
        doubtful = present & (u > 0) & (v > 0) & (self.starts[t] < self.stops[t])
        t, u, v = t[doubtful], u[doubtful], v[doubtful]
        low, high = np.minimum(u, v), np.maximum(u, v)
        rank = self._rank(((high - 1) * (high - 2) >> 1) + low - 1)
        present[doubtful] = (rank < self.starts[t]) | (rank >= self.stops[t])
        return present

    def lifetime_histogram(self) -> dict[int, int]:
        """{lifetime: count} in O(m) steps. The tests hold it against the barcode of `materialise()`."""
        histogram = Counter({self.m: self.full_rows})
        zeros = self.stops - self.starts
        for t in np.flatnonzero(zeros).tolist():
            histogram[t] += int(zeros[t])
            histogram[self.m - 1 - t] += int(zeros[t])
        return {lifetime: count for lifetime, count in sorted(histogram.items()) if lifetime and count}

    def materialise(self) -> TemporalGraph:
        check_storable(self.n, self.m)
        rank = self._rank(np.arange(chord_count(self.n)))[:, None]
        return star_graph(self.n, self.m, (rank < self.starts) | (rank >= self.stops))

    def _rank(self, row: Indices) -> Indices:
        """A Feistel network on Z_p x Z_q, where B_n = pq: every round is a bijection, whatever the hash."""
        left_size = (self.n - 1) // 2
        right_size = chord_count(self.n) // left_size
        left = row // right_size
        right = row - left * right_size
        for key in self.keys:
            left += _hash_below(right, key, left_size)
            left -= left_size * (left >= left_size)
            left, right, left_size, right_size = right, left, right_size, left_size
        return left * right_size + right


def _hash_below(values: Indices, key: int, size: int) -> Indices:
    """Multiply, fold and multiply modulo 2^64, then scale the top 32 bits into 0..size-1."""
    mixed = (values.view(np.uint64) + np.uint64(key)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(29)
    mixed *= np.uint64(0x94D049BB133111EB)
    return ((mixed >> np.uint64(32)) * np.uint64(size) >> np.uint64(32)).view(np.int64)


def check_oracle_size(n: int, m: int) -> None:
    if not 3 <= n <= MAX_IMPLICIT_N or not 3 <= m <= MAX_IMPLICIT_M:
        raise InputError(
            f"an instance needs 3 <= n <= 2^30 and 3 <= m <= 2^24, "
            f"not n = {exact_text(n)}, m = {exact_text(m)}"
        )


def _generator(n: int, m: int, seed: int) -> np.random.Generator:
    check_oracle_size(n, m)
    if seed < 0:
        raise InputError(f"the seed must not be negative, not {exact_text(seed)}")
    return np.random.default_rng(seed)


def _scatter_zeros(rows: int, m: int, generator: np.random.Generator) -> Indices:
    """How many of these rows have their zero in each snapshot, when each picks a uniform central time."""
    times, size = central_times(m), central_count(m)
    zeros = np.zeros(m, dtype=np.int64)
    zeros[times.start - 1 : times.stop - 1] = generator.multinomial(rows, np.full(size, 1 / size))
    return zeros


def _pair(n: int, m: int, a: int, b: int, generator: np.random.Generator) -> tuple[StarOracle, StarOracle]:
    if not 0 <= a <= b <= chord_count(n):
        raise InputError(
            f"the numbers of all-one rows must rise within 0..{chord_count(n)}, "
            f"not {exact_text(a)} and {exact_text(b)}"
        )
    keys = tuple(generator.integers(2**63, size=_SHUFFLE_ROUNDS).tolist())
    kept, erased = _scatter_zeros(chord_count(n) - b, m, generator), _scatter_zeros(b - a, m, generator)
    stops = np.cumsum(kept + erased)
    return StarOracle(n, m, keys, stops - kept - erased, stops), StarOracle(n, m, keys, stops - kept, stops)


def related_pair(n: int, m: int, a: int, b: int, seed: int = 0) -> tuple[StarOracle, StarOracle]:
    """x with a all-one rows, and y with b of them, made from x by erasing b - a zeros."""
    return _pair(n, m, a, b, _generator(n, m, seed))


def counted_instance(n: int, m: int, full_rows: int, seed: int = 0) -> StarOracle:
    """Exactly this many all-one rows; every other row has one zero at a uniform central time."""
    return related_pair(n, m, full_rows, full_rows, seed)[0]


def product_instance(n: int, m: int, p: Fraction, seed: int = 0) -> StarOracle:
    """Each row is all one with probability p, else has one zero at a uniform central time.

    The count is drawn first and then placed, which is the same law. The draw rounds p to a double.
    """
    if not 0 <= p <= 1:
        raise InputError(f"the probability of an all-one row must lie in [0, 1], not {exact_text(p)}")
    generator = _generator(n, m, seed)
    full_rows = int(generator.binomial(chord_count(n), float(p)))
    return _pair(n, m, full_rows, full_rows, generator)[0]
