"""The paper's access model: one query reads one snapshot-adjacency bit."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from constructions.errors import InputError
from constructions.temporal import Indices, TemporalGraph, temporal_graph

# Called with the name of a stage, the work done in it and its whole work.
Progress = Callable[[str, int, int], None]

MAX_SCANNED_BITS = 2**32
MAX_SCANNED_EDGES = 2**25
_SCAN_BATCH = 2**16
_TABLE_CELLS = 2**26


@runtime_checkable
class BitOracle(Protocol):
    """A temporal graph that is seen only through its bits, stored or computed on demand."""

    @property
    def n(self) -> int: ...

    @property
    def m(self) -> int: ...

    def bits(self, t: Indices, u: Indices, v: Indices) -> NDArray[np.bool_]:
        """Whether {u[i], v[i]} is an edge of snapshot t[i]. The ends come in any order; u = v is no edge."""
        ...


def no_progress(stage: str, done: int, total: int) -> None:
    """The Progress that shows nothing."""


def input_bits(n: int, m: int) -> int:
    """The queries that reading everything takes."""
    return m * (n * (n - 1) // 2)


class StoredOracle:
    """The bits of a graph in memory: from a table if that is small, else by binary search in its rows."""

    def __init__(self, graph: TemporalGraph) -> None:
        self.graph, self.n, self.m = graph, graph.n, graph.m

    def bits(self, t: Indices, u: Indices, v: Indices) -> NDArray[np.bool_]:
        wanted = self._key(t, np.minimum(u, v), np.maximum(u, v))
        if self.n * self.n * self.m <= _TABLE_CELLS:
            return self._table[wanted]
        return np.asarray(self._keys[np.searchsorted(self._keys, wanted)] == wanted)

    def _key(self, t: Indices, low: Indices, high: Indices) -> Indices:
        return (np.asarray(low, dtype=np.int64) * self.n + high) * self.m + t

    @cached_property
    def _keys(self) -> Indices:
        past_every_key = self.n * self.n * self.m
        if past_every_key >= 2**63:
            raise InputError(f"n = {self.n}, m = {self.m} is too large to query: the limit is n^2 m < 2^63")
        return np.append(self._key(self.graph.t, self.graph.u, self.graph.v), past_every_key)

    @cached_property
    def _table(self) -> NDArray[np.bool_]:
        table = np.zeros(self._keys[-1], dtype=bool)
        table[self._keys[:-1]] = True
        return table


class CountingOracle:
    """Counts every bit that is asked of another oracle. A bit that is asked twice counts twice."""

    def __init__(self, oracle: BitOracle) -> None:
        self._oracle, self.n, self.m = oracle, oracle.n, oracle.m
        self.queries = 0

    def bits(self, t: Indices, u: Indices, v: Indices) -> NDArray[np.bool_]:
        self.queries += np.broadcast(t, u, v).size
        return self._oracle.bits(t, u, v)


def read_graph(oracle: BitOracle, progress: Progress = no_progress) -> TemporalGraph:
    """The whole graph, for `input_bits` queries. A stored graph is handed back without the scan."""
    if isinstance(oracle, StoredOracle):
        return oracle.graph
    n, m = oracle.n, oracle.m
    total = input_bits(n, m)
    if total > MAX_SCANNED_BITS:
        raise InputError(
            f"this run reads the whole input, and its {total:,} bits pass the limit of {MAX_SCANNED_BITS:,}"
        )
    # The pairs u < v are numbered by v and then u, so those of v begin at v(v - 1)/2.
    first_pair = np.arange(n).cumsum() - np.arange(n)
    found, edges = [np.empty((3, 0), dtype=np.int64)], 0
    for start in range(0, total, _SCAN_BATCH):
        stop = min(start + _SCAN_BATCH, total)
        pair, t = np.divmod(np.arange(start, stop), m)
        v = np.searchsorted(first_pair, pair, side="right") - 1
        u = pair - first_pair[v]
        found.append(np.stack((t, u, v))[:, oracle.bits(t, u, v)])
        edges += found[-1].shape[1]
        if edges > MAX_SCANNED_EDGES:
            raise InputError(
                f"this run stores the whole input, and its edges pass the limit of {MAX_SCANNED_EDGES:,}"
            )
        progress("reading every bit", stop, total)
    return temporal_graph(n, m, *np.concatenate(found, axis=1))
