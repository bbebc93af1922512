"""The paper's hard instances by name, at the parameters of its proofs."""

from collections.abc import Sequence
from fractions import Fraction

from bounds.families import (
    Relation,
    dense_probabilities,
    dense_relation,
    sparse_probabilities,
    sparse_relation,
)
from bounds.recovery import twin_histograms
from bounds.weights import Weight
from checks.kernel.enclosure import ends
from constructions.chords import vertices_for
from constructions.errors import InputError
from constructions.numbers import exact_text
from constructions.star import (
    StarOracle,
    check_oracle_size,
    product_instance,
    realise_histogram,
    related_pair,
)
from constructions.temporal import TemporalGraph

# The second oracle has the larger statistic, or the larger expected one.
OraclePair = tuple[StarOracle, StarOracle]


def _check(n: int, m: int, eps: Fraction = Fraction(1), K: int = 0) -> None:
    check_oracle_size(n, m)
    if not 0 < eps <= 1 or K < 0:
        raise InputError(
            f"an instance needs 0 < eps <= 1 and K >= 0, not {exact_text(eps)} and {exact_text(K)}"
        )


def _related(n: int, m: int, relation: Relation, seed: int) -> OraclePair:
    return related_pair(n, m, relation.a, relation.b, seed)


def dense_pair(n: int, m: int, eps: Fraction, seed: int = 0) -> OraclePair:
    """A related pair (x, y) of the dense adversary relation."""
    _check(n, m, eps)
    return _related(n, m, dense_relation(n, m, eps), seed)


def sparse_pair(n: int, m: int, eps: Fraction, K: int, seed: int = 0) -> OraclePair:
    """A related pair (x, y) of the sparse adversary relation."""
    _check(n, m, eps, K)
    return _related(n, m, sparse_relation(n, m, eps, K), seed)


def dense_product_pair(n: int, m: int, seed: int = 0) -> OraclePair:
    """One draw from each dense product law."""
    _check(n, m)
    p_minus, p_plus = dense_probabilities(n)
    if p_minus < 0:
        raise InputError(f"1/2 - 48/n is a probability only for n >= 96, not n = {n}")
    return product_instance(n, m, p_minus, seed), product_instance(n, m, p_plus, seed)


def sparse_product_pair(n: int, m: int, eps: Fraction, K: int, seed: int = 0) -> OraclePair:
    """One draw from each sparse product law."""
    _check(n, m, eps, K)
    p_minus, p_plus = sparse_probabilities(n, eps, K)
    if ends(p_plus)[1] > 1:
        raise InputError("p_+ = (K/4 + 16 (eps n + sqrt K))/B exceeds 1: raise n, or lower K or eps")
    return product_instance(n, m, p_minus, seed), product_instance(n, m, ends(p_plus)[0], seed)


def twin_graphs(weights: Sequence[Weight], m: int) -> tuple[TemporalGraph, TemporalGraph]:
    """Two graphs on the same vertices, with different histograms that k < m weights cannot tell apart."""
    one, other = twin_histograms(weights, m)
    n = vertices_for(max(sum(one.values()), sum(other.values())))
    return realise_histogram(one, m, n), realise_histogram(other, m, n)
