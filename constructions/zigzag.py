"""The generalized rank from its definition: the rank of the map from a zigzag's limit to its colimit.

Nothing here counts components or intersects a whole window, so it can test the window-rank lemma.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING

from constructions.errors import InputError
from constructions.linear import Rows, matrix, to_fractions

if TYPE_CHECKING:
    from constructions.temporal import TemporalGraph

MAX_WINDOW_EDGES = 1000
Edge = tuple[int, int]


@dataclass(frozen=True)
class Arrow:
    """A linear map between two nodes. Row i of `images` is the image of basis vector i of the source."""

    source: int
    target: int
    images: Rows


@dataclass(frozen=True)
class Zigzag:
    dimensions: Sequence[int]
    arrows: Sequence[Arrow]
    characteristic: int = 0

    def limit_and_rank(self) -> tuple[int, int]:
        """The dimension of the limit, and the rank of its canonical map to the colimit."""
        starts = [0, *accumulate(self.dimensions)]
        width = starts[-1]

        def row(
            arrow: Arrow, at_source: Sequence[Fraction | int], at_target: Sequence[Fraction | int]
        ) -> Rows:
            entries: list[Fraction | int] = [0] * width
            entries[starts[arrow.source] : starts[arrow.source + 1]] = at_source
            entries[starts[arrow.target] : starts[arrow.target + 1]] = at_target
            return [entries]

        # The limit solves f(x_source) = x_target. The colimit identifies each x_source with f(x_source).
        equations: list[Sequence[Fraction | int]] = []
        identified: list[Sequence[Fraction | int]] = []
        for arrow in self.arrows:
            for j, unit in enumerate(_negated_units(self.dimensions[arrow.target])):
                equations += row(arrow, [image[j] for image in arrow.images], unit)
            for i, unit in enumerate(_negated_units(self.dimensions[arrow.source])):
                identified += row(arrow, unit, arrow.images[i])
        limit = to_fractions(matrix(equations, width, self.characteristic).nullspace())
        # A compatible family reaches the colimit through any one node; take the first.
        images = [family[: starts[1]] for family in limit]
        larger, smaller = (
            matrix(rows, width, self.characteristic).rank() for rows in (identified + images, identified)
        )
        return len(limit), larger - smaller


def _negated_units(dimension: int) -> list[list[int]]:
    return [[-(i == j) for j in range(dimension)] for i in range(dimension)]


@lru_cache(maxsize=1024)
def cycle_basis(edges: frozenset[Edge], characteristic: int) -> dict[Edge, dict[Edge, Fraction]]:
    """A basis of H_1, the kernel of the boundary map. Each cycle is 1 on its key and 0 on the other keys."""
    order = sorted(edges)
    boundary = [[(w == v) - (w == u) for u, v in order] for w in {end for edge in order for end in edge}]
    basis, pivots = matrix(boundary, len(order), characteristic).nullspace().rref()
    cycles = (dict(zip(order, cycle, strict=True)) for cycle in to_fractions(basis))
    return {order[pivot]: cycle for pivot, cycle in zip(pivots, cycles, strict=True)}


def snapshot_edges(graph: TemporalGraph, t: int) -> frozenset[Edge]:
    chosen = graph.t == t
    return frozenset(zip(graph.u[chosen].tolist(), graph.v[chosen].tolist(), strict=True))


def homology_zigzag(graph: TemporalGraph, first: int, last: int, characteristic: int = 0) -> Zigzag:
    """H_1 of the snapshots first..last and of the intersections between them, over Q or GF(p)."""
    if not 0 <= first <= last < graph.m:
        raise InputError(f"the window [{first}, {last}] must lie within 0..{graph.m - 1}")
    if last - first + ((first <= graph.t) & (graph.t <= last)).sum() > MAX_WINDOW_EDGES:
        raise InputError(f"the direct rank is limited to {MAX_WINDOW_EDGES} edges and snapshots in a window")
    nodes = [snapshot_edges(graph, first)]
    for t in range(first + 1, last + 1):
        edges = snapshot_edges(graph, t)
        nodes += [nodes[-1] & edges, edges]
    bases = [cycle_basis(edges, characteristic) for edges in nodes]
    arrows = [
        Arrow(middle, side, [[cycle.get(key, 0) for key in bases[side]] for cycle in bases[middle].values()])
        for middle in range(1, len(nodes), 2)
        for side in (middle - 1, middle + 1)
    ]
    return Zigzag([len(basis) for basis in bases], arrows, characteristic)


def direct_window_rank(graph: TemporalGraph, first: int, last: int, characteristic: int = 0) -> int:
    return homology_zigzag(graph, first, last, characteristic).limit_and_rank()[1]
