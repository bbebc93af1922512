"""Time the exact method against Dionysus, and at ten times the size: `python benchmarks/barcode.py`."""

import platform
import sys
import time
import timeit
import tracemalloc
from collections import Counter
from functools import partial
from importlib import import_module

import numpy as np

from constructions.barcode import lifetime_histogram
from constructions.temporal import TemporalGraph, temporal_graph

MEAN_DEGREE, REPLACED_SHARE = 8, 0.1
REQUIRED_RATIO = 15


def churning_rows(n: int, m: int) -> list[np.ndarray]:
    """The columns t, u, v of a random graph of which a tenth is replaced at each step."""
    rng, size = np.random.default_rng(0), n * MEAN_DEGREE // 2
    edges, snapshots = rng.integers(n, size=(size, 2)), []
    for _ in range(m):
        snapshots.append(edges.copy())
        replaced = rng.choice(size, int(size * REPLACED_SHARE), replace=False)
        edges[replaced] = rng.integers(n, size=(len(replaced), 2))
    return [np.repeat(np.arange(m), size), *np.concatenate(snapshots).T]


def time_dionysus(graph: TemporalGraph) -> tuple[dict[int, int], float]:
    """Only the zigzag is timed. Snapshot i stands at time 2i, and the next intersection at 2i + 1."""
    dionysus = import_module("dionysus")
    changes: dict[tuple[int, int], list[int]] = {}
    for t, u, v in zip(graph.t.tolist(), graph.u.tolist(), graph.v.tolist(), strict=True):
        times = changes.setdefault((u, v), [])
        if times and times[-1] == 2 * t - 1:
            times[-1] += 2
        else:
            times += [2 * t, 2 * t + 1]
    filtration = dionysus.Filtration([[x] for x in range(graph.n)] + [list(edge) for edge in changes])
    start = time.process_time()
    diagrams = dionysus.zigzag_homology_persistence(filtration, [[0]] * graph.n + list(changes.values()))[1]
    seconds = time.process_time() - start
    return Counter(int(point.death - point.birth + 1) // 2 for point in diagrams[1]), seconds


def measure(n: int, m: int) -> tuple[TemporalGraph, float]:
    """Print the best CPU time of three runs, and the peak of memory allocated in a fourth."""
    graph = temporal_graph(n, m, *churning_rows(n, m))
    seconds = min(
        timeit.repeat(partial(lifetime_histogram, graph), timer=time.process_time, repeat=3, number=1)
    )
    tracemalloc.start()
    lifetime_histogram(graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"n = {n:>5}, m = {m:>4}: {len(graph.t):>7} rows, {seconds:.2f} s, {peak / 2**20:.0f} MiB", flush=True
    )
    return graph, seconds


def main() -> int:
    print(f"Process CPU time on {platform.machine()}")
    graph, ours = measure(1000, 200)
    histogram, theirs = time_dionysus(graph)
    agree = histogram == lifetime_histogram(graph)
    verdict = "agree" if agree else "DIFFER"
    print(f"Dionysus: {theirs:.2f} s, {theirs / ours:.0f} times as long; histograms {verdict}")
    measure(10_000, 200)
    measure(1000, 2000)
    return 0 if agree and theirs >= REQUIRED_RATIO * ours else 1


if __name__ == "__main__":
    sys.exit(main())
