"""How often each estimator misses eps*n. Exits 1 if one does so more often than delta."""

import argparse
import sys
from fractions import Fraction
from itertools import product

import numpy as np

from bounds.estimators import estimate
from constructions.star import product_instance
from constructions.temporal import TemporalGraph, temporal_graph

EPS, DELTA = Fraction(1, 4), Fraction(1, 20)


def flickering_cliques(sizes: list[int], m: int) -> TemporalGraph:
    """Disjoint cliques whose edges are each absent from a tenth of the snapshots."""
    clique = np.repeat(np.arange(len(sizes)), sizes)
    u, v = np.nonzero(np.triu(clique[:, None] == clique, 1))
    t, edge = np.nonzero(np.random.default_rng(0).random((m, len(u))) < 0.9)
    return temporal_graph(len(clique), m, t, u[edge], v[edge])


def instances() -> list[tuple[str, TemporalGraph, str]]:
    """Each F exceeds eps*n, so that clipping the answer at 0 hides no miss."""
    return [
        ("star and chords", product_instance(32, 16, Fraction(1, 2)).materialise(), "power:2"),
        ("cliques of every scale", flickering_cliques([1, 1, 2, 3, 4, 7, 12, 34], 8), "binomial:4"),
        # Half of the vertices are isolated, which gives the first level its largest variance.
        ("half isolated", flickering_cliques([1] * 48 + [6] * 8, 8), "uniform"),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=400)
    seeds = parser.parse_args().seeds
    print(f"eps = {EPS}, delta = {DELTA}, {seeds} seeds, no fallback, K = F where it is supplied")
    print(f"{'instance':24}{'F/(eps n)':>10}  {'estimator':22}{'misses':>7}{'worst error/(eps n)':>21}")
    failed = False
    for (name, graph, weight), method, supplied in product(instances(), ("classical", "quantum"), (1, 0)):
        value, allowed = estimate(graph, weight).value, EPS * graph.n
        K = value if supplied else None
        runs = (
            estimate(graph, weight, method=method, eps=EPS, delta=DELTA, K=K, seed=seed, fallback=False)
            for seed in range(seeds)
        )
        errors = [abs(run.value - value) / allowed for run in runs]
        misses = sum(error > 1 for error in errors)
        failed |= misses > DELTA * seeds
        estimator = f"{method}, {'supplied K' if supplied else 'adaptive'}"
        print(f"{name:24}{float(value / allowed):10.1f}  {estimator:22}{misses:7}{float(max(errors)):21.2f}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
