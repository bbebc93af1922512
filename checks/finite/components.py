"""Measures for the dyadic decomposition, the bounded exploration and the bits that the estimators read."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

from checks.finite import objects
from checks.finite.measure import Case
from checks.finite.objects import GRAPHS, graphs, mean, measured, windows
from constructions.dyadic import components, decompose, explore, level_count, level_value
from constructions.zigzag import Edge, snapshot_edges

_SMALL = [(1,), (2,), (3,), (5,), (8,), (1, 1, 1), (1, 2, 3), (4, 4), (7, 9), (3, 15, 1), (16, 2), (17,)]
_LARGE = [(63,), (64,), (64, 64, 64), (65, 1, 1), (127, 128, 129), (256,), (300, 31, 32, 2)]
EXPLORED = "12 unions of paths and 12 of cliques, with n <= 19, at the levels j <= 4"


def _union(sizes: tuple[int, ...], *, cliques: bool = False) -> frozenset[Edge]:
    edges: set[Edge] = set()
    for index, size in enumerate(sizes):
        shift = sum(sizes[:index])
        shape = objects.all_edges(size) if cliques else pairwise(range(size))
        edges.update((u + shift, v + shift) for u, v in shape)
    return frozenset(edges)


def _vertex_sizes(n: int, edges: frozenset[Edge]) -> dict[int, int]:
    return {vertex: len(component) for component in components(n, edges) for vertex in component}


@measured("19 unions of paths with n <= 384, at eps = 1/4, 1/5, 1/8, 1/9 and 1/16")
def dyadic() -> Iterator[Case]:
    """Keys: n, c, eps, J, E_inverse, head, R, Z_max.

    E_inverse is the mean of 1/s(v) over the vertices, and R that of 1/s(v) where no level is active.
    head adds E Z_j / a_j over j < J. Z_max is the largest Z_j(v).
    """
    for shape in _SMALL + _LARGE:
        n = sum(shape)
        sizes = [len(component) for component in components(n, _union(shape))]
        inverse = mean(Fraction(1, size) for size in _vertex_sizes(n, _union(shape)).values())
        for eps in (Fraction(1, k) for k in (4, 5, 8, 9, 16)):
            levels = level_count(eps)
            peak = [max(level_value(size, j) for j in range(levels)) for size in sizes]
            yield {
                "n": n,
                "c": len(sizes),
                "eps": eps,
                "J": levels,
                "E_inverse": inverse,
                "head": decompose(sizes, levels).head,
                "R": Fraction(peak.count(Fraction(0)), n),
                "Z_max": max(peak),
            }


@cache
def explorations() -> list[list[dict[str, int]]]:
    """For each graph and level, one record for each start vertex."""
    groups = []
    for shape, cliques, j in product(_SMALL, (False, True), range(5)):
        n, edges, scale = sum(shape), _union(shape, cliques=cliques), 2**j
        cap = min(n, 2 * scale)
        groups.append(
            [
                {"n": n, "a_j": scale, "L_j": cap, "s": size}
                | {key: int(value) for key, value in vars(explore(n, edges, start, cap)).items()}
                for start, size in _vertex_sizes(n, edges).items()
            ]
        )
    return groups


def distinct_explorations() -> list[dict[str, int]]:
    return list({tuple(run.values()): run for group in explorations() for run in group}.values())


@measured(f"every start in {EXPLORED}")
def exploration() -> Iterator[Case]:
    """Keys: n, a_j, L_j, s, found, exhausted, bits, searches.

    From a vertex in a component of size s, the search capped at L_j found this many vertices, read this many
    adjacency bits and ran this many searches. exhausted is 1 if its queue ran out below the cap, else 0.
    """
    yield from distinct_explorations()


@measured(EXPLORED)
def sampler_mean() -> Iterator[Case]:
    """Keys: n, a_j, E_Z, mu, mu_literal, failure, mu_faulty.

    E_Z comes from the true component sizes. mu is the sampler's mean when a halt at the cap n < 2 a_j is read
    as s = n, and mu_literal when only an exhausted queue counts. For mu_faulty the search from one vertex,
    which is drawn with chance `failure`, fails and gives the farthest output in [0, 1].
    """
    for group in explorations():
        n, scale = group[0]["n"], group[0]["a_j"]
        level = scale.bit_length() - 1
        coins = [level_value(run["found"], level) for run in group]
        yield {
            "n": n,
            "a_j": scale,
            "E_Z": mean(level_value(run["s"], level) for run in group),
            "mu": mean(coins),
            "mu_literal": mean(coin * run["exhausted"] for coin, run in zip(coins, group, strict=True)),
            "failure": Fraction(1, len(group)),
            "mu_faulty": mean([int(2 * coins[0] < 1), *coins[1:]]),
        }


@measured(f"every window of {GRAPHS}")
def snapshot_reads() -> Iterator[Case]:
    """Keys: n, m, h, reads, input_bits.

    reads is the most snapshot bits read to decide whether a pair survives a window of length h, stopping at
    the first zero. input_bits counts the bits of the whole input.
    """
    for graph in graphs():
        snapshots = [snapshot_edges(graph, t) for t in range(graph.m)]
        rows = [[pair in edges for edges in snapshots] for pair in objects.all_edges(graph.n)]
        for first, last in windows(graph.m):
            reads = max(([*row[first:last], False].index(False) + 1 for row in rows), default=0)
            yield {
                "n": graph.n,
                "m": graph.m,
                "h": last - first + 1,
                "reads": reads,
                "input_bits": sum(map(len, rows)),
            }
