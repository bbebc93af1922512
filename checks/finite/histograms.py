"""Measures for realising a lifetime histogram, and for recovering it from statistics or failing to."""

import random
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations

from bounds.recovery import kernel_vector, moment_matrix, recover_histogram, twin_histograms
from bounds.weights import power_weight, statistic
from checks.finite import objects
from checks.finite.measure import Case
from checks.finite.objects import bars, lifetimes, measured, realised, star_of, windows
from constructions.chords import vertices_for
from constructions.linear import matrix


def _distance(one: Mapping[int, int], other: Mapping[int, int]) -> int:
    return sum(abs(one.get(lifetime, 0) - other.get(lifetime, 0)) for lifetime in {*one, *other})


def _histograms() -> Iterator[tuple[int, Counter[int]]]:
    chance = random.Random(13)
    for m in range(1, 8):
        yield from ((m, Counter(chance.randint(1, m) for _ in range(size))) for size in (0, 1, 3, 4, 11))


@measured("every block of snapshots, for m <= 7")
def block_row() -> Iterator[Case]:
    """Keys: m, l, bars, lifetime, offset.

    A chord present on one block of l snapshots gives this many bars. The first has this lifetime, and starts
    `offset` snapshots after the block does.
    """
    for m in range(1, 8):
        for first, last in windows(m):
            found = bars(star_of(3, m, [[first <= t <= last for t in range(m)]]))
            start, end = found[0]
            yield {
                "m": m,
                "l": last - first + 1,
                "bars": len(found),
                "lifetime": end - start + 1,
                "offset": start - first,
            }


@measured("35 seeded histograms of up to 11 bars, for m <= 7")
def realisation() -> Iterator[Case]:
    """Keys: n, m, requested, bars, distance.

    The graph built for `requested` bars has n vertices and this many bars. distance is the l1 distance
    between the histogram asked for and the one of its barcode.
    """
    for m, histogram in _histograms():
        graph = realised(histogram, m)
        distance = _distance(histogram, lifetimes(graph))
        yield {
            "n": graph.n,
            "m": m,
            "requested": histogram.total(),
            "bars": len(bars(graph)),
            "distance": distance,
        }


@measured("2 <= m <= 5, with k < m weights: up to two of x, x^2, x^3 and x(1 + x)^2/4, or the first three")
def non_recovery() -> Iterator[Case]:
    """Keys: m, k, n, positive, negative, residual, z_plus, z_minus, distance, F_gap.

    The kernel vector has this many positive and negative entries, which add up to z_plus and -z_minus, and
    residual is the largest |(Az)_j|. The two graphs on n vertices have histograms at this l1 distance, and
    their k statistics differ by at most F_gap.
    """
    for m in range(2, 6):
        pool = objects.weights(m)[:4]
        for chosen in [*(c for k in range(min(m, 3)) for c in combinations(pool, k)), pool[:3]]:
            if len(chosen) >= m:
                continue
            z, twins = kernel_vector(chosen, m), twin_histograms(chosen, m)
            sizes = [sum(histogram.values()) for histogram in twins]
            n = vertices_for(max(sizes))
            one, other = (lifetimes(realised(histogram, m, n)) for histogram in twins)
            yield {
                "m": m,
                "k": len(chosen),
                "n": n,
                "positive": sum(entry > 0 for entry in z),
                "negative": sum(entry < 0 for entry in z),
                "residual": max((abs(statistic(dict(enumerate(z, 1)), m, w)) for w in chosen), default=0),
                "z_plus": sizes[0],
                "z_minus": sizes[1],
                "distance": _distance(one, other),
                "F_gap": max((abs(statistic(one, m, w) - statistic(other, m, w)) for w in chosen), default=0),
            }


@measured("35 seeded histograms of up to 11 bars, for m <= 7")
def vandermonde() -> Iterator[Case]:
    """Keys: m, determinant, rank, distance.

    The matrix (l/m)^r has this determinant and rank. distance is the l1 distance between a graph's histogram
    and the one recovered from its moments S_1..S_m.
    """
    for m, histogram in _histograms():
        found, moments = lifetimes(realised(histogram, m)), matrix(moment_matrix(m), m)
        recovered = recover_histogram([statistic(found, m, power_weight(r)) for r in range(1, m + 1)])
        determinant = Fraction(str(moments.det()))
        yield {
            "m": m,
            "determinant": determinant,
            "rank": moments.rank(),
            "distance": _distance(found, recovered),
        }
