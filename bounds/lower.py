"""The lower bounds as numbers of queries, for success probability 2/3. docs/bounds.md derives them."""

import math
from collections.abc import Callable
from fractions import Fraction

from bounds.families import dense_probabilities, sparse_shift
from checks.kernel.enclosure import DEFAULT_BITS, Value, ends, sqrt
from constructions.chords import central_count, chord_count

# Chebyshev leaves F too near the threshold with chance at most 2/225; otherwise the estimate decides.
DENSE_VARIATION = 2 * Fraction(2, 3) * (1 - Fraction(2, 225)) - 1
SPARSE_VARIATION = Fraction(1, 4)


def _ceiling(enclose: Callable[[int], Value]) -> int:
    """Refine until the ceiling is certain. That ends, because each value here is exact or irrational."""
    bits = DEFAULT_BITS
    while True:
        low, high = map(math.ceil, ends(enclose(bits)))
        if low == high:
            return low
        bits *= 2


def quantum_queries(ratio: Fraction) -> int:
    """The ceiling of (1 - 2 sqrt(2)/3)/2 * sqrt(ratio)."""
    return _ceiling(lambda bits: (1 - 2 * sqrt(Fraction(2), bits) / 3) / 2 * sqrt(ratio, bits))


def pinsker(variation: Fraction) -> Fraction:
    """The divergence, in nats, that this total variation forces."""
    return 2 * variation**2


def dense_randomized_queries(n: int, m: int) -> int:
    """The ceiling of 2 (217/675)^2 n^2 L / (4096 * 96^2), under the hypotheses of the dense theorem."""
    p_minus, p_plus = dense_probabilities(n)
    per_query = 4096 * (p_plus - p_minus) ** 2 / central_count(m)
    return math.ceil(pinsker(DENSE_VARIATION) / per_query)


def sparse_randomized_queries(n: int, m: int, eps: Fraction, K: int) -> int:
    """The ceiling of K B L / (4096 D^2), under the hypotheses of the low-density theorem."""
    rows = chord_count(n)

    def forced(bits: int) -> Value:
        delta = sparse_shift(n, eps, K, bits) / rows
        return pinsker(SPARSE_VARIATION) / censored_bound(central_count(m), Fraction(K, 4 * rows), delta, 1)

    return _ceiling(forced)


def _sharp_queries(variation: Fraction, L: int, p_minus: Fraction, p_plus: Value) -> Value:
    """By KL <= Q Delta^2 / ((1 - p_+^2) p_- L), which holds for all 0 < p_- < p_+ < 1."""
    delta = p_plus - p_minus
    return pinsker(variation) * (1 - p_plus * p_plus) * p_minus * L / (delta * delta)


def best_dense_queries(n: int, m: int) -> int:
    return _ceiling(lambda _: _sharp_queries(DENSE_VARIATION, central_count(m), *dense_probabilities(n)))


def best_sparse_queries(n: int, m: int, eps: Fraction, K: int) -> int:
    rows, variation = chord_count(n), Fraction(1, 3) - Fraction(1, 16)

    def forced(bits: int) -> Value:
        p_minus = Fraction(K, 4 * rows)
        return _sharp_queries(
            variation, central_count(m), p_minus, p_minus + sparse_shift(n, eps, K, bits) / rows
        )

    return _ceiling(forced)


def censored_bound(L: int, p_minus: Fraction, delta: Value, queries: int) -> Value:
    """The paper's bound 128 Q Delta^2 / (p_- L) on the divergence of any transcript."""
    return 128 * queries * delta * delta / (p_minus * L)
