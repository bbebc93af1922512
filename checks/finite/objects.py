"""The small seeded objects that several measures share. NumPy loads only when one is built."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, wraps
from itertools import combinations, product
from typing import TYPE_CHECKING

from bounds.weights import Weight, read_weight
from checks.finite.measure import Case, Measure
from constructions.zigzag import Edge, snapshot_edges

if TYPE_CHECKING:
    from constructions.temporal import TemporalGraph

Window = tuple[int, int]
GRAPHS = "16 seeded temporal graphs with n <= 6 and m <= 5, empty and complete ones included"
WEIGHTS = "x, x^2, x^3, the binomial weight s = 2, the uniform weight and (x + 3x^3)/4"


def measured(range_: str) -> Callable[[Callable[[], Iterable[Case]]], Measure]:
    """Make a Measure whose objects are built once, however many claims read it."""

    def register(cases: Callable[[], Iterable[Case]]) -> Measure:
        return Measure(range_, wraps(cases)(cache(lambda: tuple(cases()))))

    return register


def weights(m: int) -> list[Weight]:
    names = ("power:1", "power:2", "power:3", "binomial:2", "uniform", "pgf:1/4,0,3/4")
    return [read_weight(name, m) for name in names]


def all_edges(n: int) -> list[Edge]:
    return list(combinations(range(n), 2))


def graph_of(n: int, snapshots: Sequence[Iterable[Edge]]) -> TemporalGraph:
    from constructions.temporal import temporal_graph

    rows = [(t, u, v) for t, edges in enumerate(snapshots) for u, v in edges]
    return temporal_graph(n, len(snapshots), *([row[i] for row in rows] for i in range(3)))


@cache
def graphs() -> list[TemporalGraph]:
    chance = random.Random(3)
    shapes = [(1, 2, 0), (4, 2, 0), (3, 3, 100), (5, 2, 100), (4, 1, 70), (6, 1, 40), (6, 2, 50), (6, 3, 65)]
    shapes += [(3, 5, 85), (4, 3, 75), (4, 4, 80), (4, 5, 85), (5, 3, 55), (5, 3, 80), (5, 4, 65), (5, 4, 85)]
    return [
        graph_of(n, [[edge for edge in all_edges(n) if chance.randrange(100) < percent] for _ in range(m)])
        for n, m, percent in shapes
    ]


def windows(m: int) -> Iterator[Window]:
    return ((first, last) for first in range(m) for last in range(first, m))


@cache
def surviving_edges(graph: TemporalGraph, first: int, last: int) -> frozenset[Edge]:
    return frozenset.intersection(*(snapshot_edges(graph, t) for t in range(first, last + 1)))


@cache
def bars(graph: TemporalGraph) -> list[Window]:
    from constructions.barcode import barcode

    return barcode(graph)


def lifetimes(graph: TemporalGraph) -> Counter[int]:
    return Counter(last - first + 1 for first, last in bars(graph))


def star_of(n: int, m: int, rows: Sequence[Sequence[int]]) -> TemporalGraph:
    from constructions.star import star_graph

    return star_graph(n, m, rows)


def realised(histogram: Mapping[int, int], m: int, n: int | None = None) -> TemporalGraph:
    from constructions.star import realise_histogram

    return realise_histogram(histogram, m, n)


@cache
def tuple_windows(m: int, r: int) -> Counter[Window]:
    """How many of all r-tuples of times have each window as their [min, max]."""
    return Counter((min(times), max(times)) for times in product(range(m), repeat=r))


@cache
def window_law(weight: Weight, m: int) -> dict[Window, Fraction]:
    """The law of the random-extrema window, by listing every tuple of times."""
    law = dict.fromkeys(windows(m), Fraction(0))
    for r, share in weight.coefficients.items():
        counts = tuple_windows(m, r)
        total = counts.total()
        for window, count in counts.items():
            law[window] += share * Fraction(count, total)
    return law


def mean(values: Iterable[Fraction | int]) -> Fraction:
    listed = list(values)
    return Fraction(sum(listed), len(listed))


def expectation(law: Mapping[Window, Fraction], value: Mapping[Window, int]) -> Fraction:
    return sum((chance * value[window] for window, chance in law.items()), Fraction(0))
