"""The degree-one barcode of the intersection zigzag G_1 ⊇ G_1 ∩ G_2 ⊆ G_2 ⊇ ...

Weight each edge of snapshot a by the last snapshot of its current run, and take a maximum spanning
forest. The edges of weight at least b are the window graph G_[a,b], and the forest spans that graph
for every b at once. So the window rank ρ[a,b] = β_1(G_[a,b]) counts the chords, the edges outside
the forest, of weight at least b. A chord of weight exactly b is then a bar that is alive at a and
ends at b, and those that were not yet alive at a - 1 are the bars [a, b].
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from constructions.errors import InputError
from constructions.temporal import Indices, TemporalGraph

Bar = tuple[int, int]

# Below this many rows, calling SciPy costs more than the work it saves.
_FEW_ROWS = 1000
# Snapshots go to SciPy in batches of about this many rows, which fit the processor's cache.
_BATCH_ROWS = 2**15


def barcode(graph: TemporalGraph) -> list[Bar]:
    """Every bar as (first, last) snapshot, counted from 0 and both included, in sorted order."""
    return sorted(_bars(graph).elements())


def lifetime_histogram(graph: TemporalGraph) -> dict[int, int]:
    """How many bars live for exactly that many snapshots, by increasing lifetime."""
    lifetimes: Counter[int] = Counter()
    for (first, last), count in _bars(graph).items():
        lifetimes[last - first + 1] += count
    return dict(sorted(lifetimes.items()))


def window_rank(graph: TemporalGraph, first: int, last: int) -> int:
    """The circuit rank of the edges that are in every snapshot from `first` to `last`, both included."""
    if not 0 <= first <= last < graph.m:
        raise InputError(f"the window [{first}, {last}] does not lie in the snapshots 0..{graph.m - 1}")
    rows = np.flatnonzero((graph.t == first) & (run_ends(graph) >= last))
    return _chords(graph.t[rows], graph.u[rows], graph.v[rows], np.full(len(rows), last)).total()


def _bars(graph: TemporalGraph) -> Counter[Bar]:
    alive = _chords(graph.t, graph.u, graph.v, run_ends(graph))
    return +Counter({(a, b): count - alive[a - 1, b] for (a, b), count in alive.items()})


def run_ends(graph: TemporalGraph) -> Indices:
    """For each row, the last snapshot up to which its edge stays without a break."""
    t, u, v = graph.t, graph.u, graph.v
    is_last = np.ones(len(t), dtype=bool)
    is_last[:-1] = (t[1:] != t[:-1] + 1) | (u[1:] != u[:-1]) | (v[1:] != v[:-1])
    run: Indices = is_last.cumsum() - is_last
    return t[is_last][run]


def _chords(t: Indices, u: Indices, v: Indices, end: Indices) -> Counter[Bar]:
    """The edges outside each snapshot's maximum spanning forest, counted by (snapshot, end of run)."""
    if len(t) < _FEW_ROWS:
        return _chords_by_kruskal(t, u, v, end)
    chords: Counter[Bar] = Counter()
    for rows in _batches(t):
        chords.update(_chords_by_scipy(t[rows], u[rows], v[rows], end[rows]))
    return chords


def _chords_by_kruskal(t: Indices, u: Indices, v: Indices, end: Indices) -> Counter[Bar]:
    parent: dict[tuple[int, int], tuple[int, int]] = {}

    def root(node: tuple[int, int]) -> tuple[int, int]:
        while node in parent:
            above = parent.get(parent[node], parent[node])
            parent[node] = above
            node = above
        return node

    chords: Counter[Bar] = Counter()
    rows = zip(end.tolist(), t.tolist(), u.tolist(), v.tolist(), strict=True)
    for last, time, one, other in sorted(rows, reverse=True):
        one_root, other_root = root((time, one)), root((time, other))
        if one_root == other_root:
            chords[time, last] += 1
        else:
            parent[one_root] = other_root
    return chords


def _batches(t: Indices) -> Iterator[Indices]:
    """The rows in order of time, cut only between snapshots."""
    order = np.argsort(t, kind="stable")
    times = t[order]
    start = 0
    while start < len(t):
        stop = int(np.searchsorted(times, times[min(start + _BATCH_ROWS, len(t)) - 1], side="right"))
        yield order[start:stop]
        start = stop


def _chords_by_scipy(t: Indices, u: Indices, v: Indices, end: Indices) -> dict[Bar, int]:
    """Lay the snapshots side by side as one graph, whose forest is the union of theirs."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    times, layer = np.unique(t, return_inverse=True)
    vertices, width = _compact(np.stack((u, v)))
    nodes, size = _compact(layer * width + vertices)
    # A weight names its pair (snapshot, end of run). Within a snapshot a longer run is lighter,
    # as SciPy minimises, and no weight is 0, which SciPy takes for a missing edge.
    longest = int((end - t).max())
    pairs, pair, counts = np.unique(
        layer * (longest + 1) + longest - (end - t), return_inverse=True, return_counts=True
    )
    forest = minimum_spanning_tree(csr_array((pair + 1.0, nodes.astype(np.int32)), shape=(size, size)))
    counts -= np.bincount(forest.data.astype(np.int64) - 1, minlength=len(pairs))
    layers, shortfalls = np.divmod(pairs[counts > 0], longest + 1)
    bars = zip(times[layers].tolist(), (times[layers] + longest - shortfalls).tolist(), strict=True)
    return dict(zip(bars, counts[counts > 0].tolist(), strict=True))


def _compact(labels: Indices) -> tuple[Indices, int]:
    """Renumber, where needed, so that the labels' range is no larger than their count."""
    if labels.max() >= labels.size:
        labels = np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
    return labels, int(labels.max()) + 1
