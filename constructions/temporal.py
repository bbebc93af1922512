"""A temporal graph: m simple graphs on the same n vertices."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from constructions.errors import InputError

Indices = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class TemporalGraph:
    """Row i says that the edge u[i] < v[i] is in snapshot t[i]. Vertices and snapshots count from 0.

    Rows are distinct and sorted by (u, v, t), so the runs of an edge lie side by side.
    Build one with `temporal_graph`.
    """

    n: int
    m: int
    t: Indices
    u: Indices
    v: Indices


def temporal_graph(n: int, m: int, t: ArrayLike, u: ArrayLike, v: ArrayLike) -> TemporalGraph:
    """Orient, sort and merge the given edges. Self-loops are dropped."""
    if n < 1 or m < 1:
        raise InputError(f"a temporal graph needs a vertex and a snapshot, not n = {n}, m = {m}")
    times, first, second = (np.asarray(column, dtype=np.int64) for column in (t, u, v))
    for name, column, size in (("snapshot", times, m), ("vertex", first, n), ("vertex", second, n)):
        if column.size and not 0 <= column.min() <= column.max() < size:
            raise InputError(f"a {name} index lies outside 0..{size - 1}")
    proper = first != second
    times, low, high = times[proper], np.minimum(first, second)[proper], np.maximum(first, second)[proper]
    order = np.lexsort((times, high, low))
    times, low, high = times[order], low[order], high[order]
    new = np.ones(len(times), dtype=bool)
    new[1:] = (np.diff(times) != 0) | (np.diff(low) != 0) | (np.diff(high) != 0)
    return TemporalGraph(n, m, times[new], low[new], high[new])
