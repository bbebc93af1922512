"""The witnesses of the findings in docs/findings.md. Each measure's name starts with its finding's tag."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, product

from bounds.divergence import divergence, total_variation
from bounds.families import sparse_shift
from bounds.leakage import leakage, split_weight
from bounds.recovery import kernel_vector
from bounds.short_windows import short_window_pair
from bounds.weights import pgf_weight, power_weight, scaled_weight, statistic
from checks.finite import objects
from checks.finite.components import distinct_explorations
from checks.finite.gadget import split_lifetimes
from checks.finite.measure import Case
from checks.finite.objects import all_edges, graph_of, lifetimes, measured, realised, star_of
from checks.kernel.enclosure import ends, sqrt
from constructions.chords import central_times, chord_count
from constructions.dyadic import components
from constructions.zigzag import Edge


def _circuit_rank(n: int, edges: list[Edge]) -> int:
    return len(edges) - n + len(components(n, edges))


@measured("n = 12, 24, 48, 96, 192 and 384")
def f1_forced_queries() -> Iterator[Case]:
    """Keys: n, h, m, B, eps, k_minus, k_plus, F_minus, F_plus, Q.

    Of m snapshots, k_minus or k_plus are complete and the rest are stars. Windows have length at most h, and
    the statistics are F_minus and F_plus. Every algorithm that is right with chance 2/3 needs Q queries.
    """
    longest = max(b - a + 1 for (a, b), chance in objects.window_law(power_weight(1), 5).items() if chance)
    for n in (12, 24, 48, 96, 192, 384):
        pair = short_window_pair(n)
        complete, star = _circuit_rank(n, all_edges(n)), _circuit_rank(n, [(0, v) for v in range(1, n)])
        low, high = (Fraction(k * complete + (pair.m - k) * star, pair.m) for k in (pair.fewer, pair.more))
        yield {
            "n": n,
            "h": longest,
            "m": pair.m,
            "B": complete,
            "eps": Fraction(1, n),
            "k_minus": pair.fewer,
            "k_plus": pair.more,
            "F_minus": low,
            "F_plus": high,
            "Q": pair.forced_queries(),
        }


@measured("n = 5, 6, 8 and 12, with 1, 2, 7 and 20 queries")
def f1_divergence() -> Iterator[Case]:
    """Keys: n, m, k_minus, k_plus, Q, KL, TV.

    KL and TV are those of reading Q distinct snapshots of the pair in `f1_forced_queries`, which is the most
    that Q queries can learn.
    """
    for n, queries in product((5, 6, 8, 12), (1, 2, 7, 20)):
        pair = short_window_pair(n)
        draws = math.comb(pair.m, queries)
        plus, minus = (
            {
                s: Fraction(math.comb(k, s) * math.comb(pair.m - k, queries - s), draws)
                for s in range(queries + 1)
            }
            for k in (pair.more, pair.fewer)
        )
        sizes = {"n": n, "m": pair.m, "k_minus": pair.fewer, "k_plus": pair.more, "Q": queries}
        yield {**sizes, "KL": divergence(plus, minus), "TV": total_variation(plus, minus)}


@measured("complete snapshots, with n = 3 and 4, m <= 6 and phi(x) = x")
def f1_relevant_bits() -> Iterator[Case]:
    """Keys: n, m, h, relevant.

    relevant counts the input bits whose flip changes the statistic, although every window has length h = 1.
    """
    for n, m in product((3, 4), range(1, 7)):
        pairs = set(all_edges(n))
        intact, *flipped = (
            statistic(
                lifetimes(graph_of(n, [pairs - {gone} if t == at else pairs for t in range(m)])),
                m,
                power_weight(1),
            )
            for at, gone in [(-1, (0, 1)), *product(range(m), pairs)]
        )
        yield {"n": n, "m": m, "h": 1, "relevant": sum(value != intact for value in flipped)}


def _two_snapshot_histograms(n: int) -> list[dict[int, int]]:
    """Every histogram on n vertices is among these, as h_1 + 2 h_2 adds the ranks of the two snapshots."""
    most = 2 * chord_count(n)
    return [{1: short, 2: long} for long in range(most // 2 + 1) for short in range(most - 2 * long + 1)]


@measured("m = 2, and every histogram that fits on 3 <= n <= 7 vertices")
def f2_irrational_weight() -> Iterator[Case]:
    """Keys: n, m, k, histograms, values.

    The one weight a x + (1 - a) x^2, with a = 1/sqrt(2), takes at least this many distinct values on the
    histograms: their enclosures are disjoint.
    """
    a = sqrt(Fraction(1, 2))
    for n in range(3, 8):
        histograms = _two_snapshot_histograms(n)
        moments = ([statistic(histogram, 2, power_weight(r)) for r in (1, 2)] for histogram in histograms)
        values = sorted(ends(second + a * (first - second)) for first, second in moments)
        apart = 1 + sum(below[1] < above[0] for below, above in pairwise(values))
        yield {"n": n, "m": 2, "k": 1, "histograms": len(histograms), "values": apart}


@measured("m = 2, and every histogram that fits on 3 <= n <= 7 vertices")
def f3_fixed_vertices() -> Iterator[Case]:
    """Keys: n, m, k, a, histograms, values.

    The one rational weight a x + (1 - a) x^2, chosen after n, takes this many values on the histograms.
    """
    for n in range(3, 8):
        a, histograms = Fraction(1, 2 * chord_count(n) + 1), _two_snapshot_histograms(n)
        weight = pgf_weight([a, 1 - a])
        values = {statistic(histogram, 2, weight) for histogram in histograms}
        yield {"n": n, "m": 2, "k": 1, "a": a, "histograms": len(histograms), "values": len(values)}


@measured("psi = x^2/n and eps = 1/4, for 4 <= n <= 16 and m = 3")
def f4_small_scale() -> Iterator[Case]:
    """Keys: n, C, eps, largest.

    The statistic of psi lies between 0 and `largest`, its value on complete snapshots. Where that is at most
    2 eps n, the midpoint is a correct answer that needs no query.
    """
    for n in range(4, 17):
        scale, weight = scaled_weight([0, Fraction(1, n)])
        largest = scale * statistic(lifetimes(graph_of(n, [all_edges(n)] * 3)), 3, weight)
        yield {"n": n, "C": scale, "eps": Fraction(1, 4), "largest": largest}


@measured("psi = 1 + x and 2x - x^2, on one chord with the row 101")
def f4_other_polynomials() -> Iterator[Case]:
    """Keys: n, c_0, c_1, c_2, C, psi_sum, rho_max.

    psi_sum adds psi(l/m) over the barcode. It exceeds C rho_max, so psi/C is the mean rank of no window law.
    """
    graph = star_of(3, 3, [[1, 0, 1]])
    top = max(
        _circuit_rank(3, list(objects.surviving_edges(graph, *window))) for window in objects.windows(3)
    )
    for c_0, c_1, c_2 in ((1, 1, 0), (0, 2, -1)):
        shares = (Fraction(lifetime, 3) for lifetime in lifetimes(graph).elements())
        total = sum(c_0 + c_1 * x + c_2 * x**2 for x in shares)
        yield {
            "n": 3,
            "c_0": c_0,
            "c_1": c_1,
            "c_2": c_2,
            "C": c_0 + c_1 + c_2,
            "psi_sum": total,
            "rho_max": top,
        }


@measured("n = 16, m = 16, eps = 1/8 and x^40; K <= 4, with up to 4 full and 2 split rows")
def f5_small_promise() -> Iterator[Case]:
    """Keys: n, B, eps, K, leakage, error.

    error is the farthest that the answer K/2, which needs no query, lies from F on an input with F <= K.
    """
    n, m, weight = 16, 16, power_weight(40)
    histograms = ({m: full, 5: split, 10: split} for full, split in product(range(5), range(3)))
    values = [statistic(lifetimes(realised(histogram, m, n)), m, weight) for histogram in histograms]
    for K in range(1, 5):
        error = max(abs(value - Fraction(K, 2)) for value in values if value <= K)
        yield {
            "n": n,
            "B": chord_count(n),
            "eps": Fraction(1, 8),
            "K": K,
            "leakage": leakage(weight, m),
            "error": error,
        }


@measured("the runs of `exploration` that neither exhaust their queue below the cap nor find 2 a_j vertices")
def g1_unlisted_halt() -> Iterator[Case]:
    """Keys: n, a_j, L_j, s, found, exhausted, bits, searches.

    As `exploration`.
    """
    yield from (
        run for run in distinct_explorations() if not run["exhausted"] and run["found"] < 2 * run["a_j"]
    )


@measured("the central splits with 3 <= m <= 24 that do not give two bars")
def g2_one_bar() -> Iterator[Case]:
    """Keys: m, t, bars, w.

    w is S_2 of the barcode of the row with its zero at time t.
    """
    for m in range(3, 25):
        for t in central_times(m):
            if (found := split_lifetimes(m, t)).total() != 2:
                yield {"m": m, "t": t, "bars": found.total(), "w": statistic(found, m, power_weight(2))}


@measured("no weights, for 2 <= m <= 5")
def g3_no_weights() -> Iterator[Case]:
    """Keys: m, k, positive, negative.

    A kernel vector of the empty matrix has this many entries of each sign.
    """
    for m in range(2, 6):
        z = kernel_vector([], m)
        yield {
            "m": m,
            "k": 0,
            "positive": sum(entry > 0 for entry in z),
            "negative": sum(entry < 0 for entry in z),
        }


@measured("n = 4099, 8192 and 16383, with eps = 1/8 and K = 256 n")
def g4_small_n() -> Iterator[Case]:
    """Keys: n, B, eps, K, D.

    These meet the informal theorem's hypotheses. D is the shift of the sparse product laws built for them.
    """
    for n in (4099, 8192, 16383):
        eps, K = Fraction(1, 8), 256 * n
        yield {"n": n, "B": chord_count(n), "eps": eps, "K": K, "D": sparse_shift(n, eps, K)}


@measured("x^2, for the 4 <= m <= 14 that 3 does not divide")
def g5_real_times() -> Iterator[Case]:
    """Keys: m, leakage, w_real.

    leakage is the largest split weight at an integer time, and w_real the formula's value at t = m/3.
    """
    weight = power_weight(2)
    for m in (m for m in range(4, 15) if m % 3):
        yield {"m": m, "leakage": leakage(weight, m), "w_real": split_weight(weight, m, Fraction(m, 3))}
