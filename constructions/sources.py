"""Temporal graphs from what Python users hold: arrays, lists of edges and NetworkX graphs."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from constructions.errors import InputError
from constructions.temporal import TemporalGraph, temporal_graph

_FORMS = "an (m, n, n) adjacency array, or a sequence of edge lists, adjacency matrices or NetworkX graphs"


def as_temporal_graph(source: object, *, n: int | None = None) -> TemporalGraph:
    """One snapshot for each item of `source`, read as an undirected simple graph.

    Labels are any hashable values, and vertices are numbered as they first appear. A larger `n` adds
    isolated vertices, which edge lists cannot show.
    """
    if isinstance(source, TemporalGraph):
        return source if n is None else _padded(source, n)
    if isinstance(source, str | bytes | os.PathLike):
        raise InputError(f"expected {_FORMS}; read a file with read_edge_list(path).graph")
    if not isinstance(source, Iterable) or isinstance(source, Mapping | set) or _is_graph(source):
        raise InputError(f"expected {_FORMS}, in order of time, not a {type(source).__name__}")
    if isinstance(source, np.ndarray) and source.dtype != object and source.ndim != 3:
        raise InputError(f"expected {_FORMS}, not an array of shape {source.shape}")
    vertices: dict[Hashable, int] = {}
    edges, matrix_sizes = [], set()
    for time, snapshot in enumerate(source):
        try:
            if (matrix := _as_matrix(snapshot)) is not None:
                matrix_sizes.add(size := matrix.shape[0])
                numbers = np.array([vertices.setdefault(label, len(vertices)) for label in range(size)], int)
                edges.append(numbers[np.stack(matrix.nonzero(), axis=1)])
            else:
                edges.append(np.array(_numbered_edges(snapshot, vertices), int).reshape(-1, 2))
        except (TypeError, ValueError) as error:
            raise InputError(f"snapshot {time}: {error}; expected {_FORMS}") from None
    if len(matrix_sizes) > 1:
        raise InputError(f"the adjacency matrices have different sizes: {sorted(matrix_sizes)}")
    if not edges:
        raise InputError("a temporal graph needs at least one snapshot")
    times = np.repeat(np.arange(len(edges)), [len(snapshot) for snapshot in edges])
    graph = temporal_graph(max(1, len(vertices)), len(edges), times, *np.concatenate(edges).T)
    return graph if n is None else _padded(graph, n)


def _padded(graph: TemporalGraph, n: int) -> TemporalGraph:
    if n < graph.n:
        raise InputError(f"n = {n} is less than the {graph.n} vertices that were given")
    return TemporalGraph(n, graph.m, graph.t, graph.u, graph.v)


def _is_graph(item: object) -> bool:
    return hasattr(item, "nodes") and hasattr(item, "edges")


def _as_matrix(snapshot: Any) -> Any:
    """The snapshot as a square matrix, or None if it is not one.

    Two edges or three weighted ones also make a square, so a small or plain square must hold only 0 and 1.
    """
    if hasattr(snapshot, "tocsr"):
        matrix = snapshot.tocsr()
        if matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"a matrix of shape {matrix.shape} is not square")
        return matrix
    if isinstance(snapshot, list | tuple):
        square = all(isinstance(row, list | tuple) and len(row) == len(snapshot) for row in snapshot)
        return np.array(snapshot) if len(snapshot) > 2 and square and _only_bits(snapshot) else None
    if not isinstance(snapshot, np.ndarray) or snapshot.ndim != 2 or snapshot.dtype.kind not in "biuf":
        return None
    if snapshot.dtype.kind == "f" and np.isnan(snapshot).any():
        raise ValueError("the array holds NaN")
    rows, columns = snapshot.shape
    return np.asarray(snapshot) if rows == columns and (rows != 2 or _only_bits(snapshot.tolist())) else None


def _only_bits(rows: Iterable[Iterable[object]]) -> bool:
    return all(entry in (0, 1) for row in rows for entry in row)


def _numbered_edges(snapshot: Any, vertices: dict[Hashable, int]) -> list[list[int]]:
    if _is_graph(snapshot):
        for label in snapshot.nodes:
            vertices.setdefault(label, len(vertices))
        snapshot = snapshot.edges()
    edges = []
    for edge in snapshot.tolist() if isinstance(snapshot, np.ndarray) else snapshot:
        ends = [] if isinstance(edge, str | bytes) or not isinstance(edge, Iterable) else list(edge)
        # NetworkX lists an edge's attributes as a third item.
        if not (len(ends) == 2 or (len(ends) == 3 and isinstance(ends[2], Mapping))):
            raise ValueError(f"{edge!r:.60} is not a pair of vertices")
        if any(label is None or label != label for label in ends[:2]):
            raise ValueError(f"{edge!r:.60} has a missing end")
        edges.append([vertices.setdefault(label, len(vertices)) for label in ends[:2]])
    return edges
