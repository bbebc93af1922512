"""The exact means over the random window that the quantum circuits hold as amplitudes."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from bounds.weights import Weight, statistic
from constructions.barcode import run_ends
from constructions.oracle import Progress, no_progress
from constructions.temporal import TemporalGraph


@dataclass(frozen=True)
class WindowMeans:
    """The mean number of edges, and by scale a the mean number of components with a <= size < 2a."""

    edges: Fraction
    components: dict[int, Fraction]


def window_means(graph: TemporalGraph, weight: Weight, progress: Progress = no_progress) -> WindowMeans:
    """Add the edges of each snapshot to an empty graph, longest remaining run first, as Kruskal does.

    An edge that lasts l snapshots from there is in every window that starts there and has length at most l.
    So is the change that it makes to the component counts.
    """
    lasts = run_ends(graph) - graph.t + 1
    order = np.lexsort((-lasts, graph.t))
    changes: defaultdict[int, Counter[int]] = defaultdict(Counter)
    done = 0
    for rows in np.split(order, np.flatnonzero(np.diff(graph.t[order])) + 1):
        components = DisjointSet(np.union1d(graph.u[rows], graph.v[rows]).tolist())
        for u, v, length in np.column_stack((graph.u[rows], graph.v[rows], lasts[rows])).tolist():
            if components.n_subsets == 1:
                break
            if not components.connected(u, v):
                one, other = components.subset_size(u), components.subset_size(v)
                components.merge(u, v)
                for size, change in ((one, -1), (other, -1), (one + other, 1)):
                    changes[1 << size.bit_length() - 1][length] += change
        done += len(rows)
        progress("amplitudes", done, len(order))
    counts = {scale: _over_windows(by_length, graph.m, weight) for scale, by_length in changes.items()}
    counts[1] = graph.n + counts.get(1, Fraction(0))
    lengths, edges = np.unique(lasts, return_counts=True)
    return WindowMeans(_over_windows(dict(zip(lengths, edges, strict=True)), graph.m, weight), counts)


def _over_windows(by_length: dict[int, int], m: int, weight: Weight) -> Fraction:
    """The window has a given start and a length of at most l with probability phi(l/m) - phi((l - 1)/m)."""
    shorter = {length - 1: count for length, count in by_length.items()}
    return statistic(by_length, m, weight) - statistic(shorter, m, weight)
