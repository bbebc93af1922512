"""All that the paper's theorems say of one choice of n, m, eps, K and weight."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from bounds.degrees import Degree, adversary_ratio, relation_degrees
from bounds.families import Relation, dense_relation, sparse_relation
from bounds.hypotheses import (
    Hypothesis,
    check_sizes,
    dense_hypotheses,
    precision_hypotheses,
    sparse_hypotheses,
    unmet,
)
from bounds.leakage import PromiseDegree, binomial_degree, leakage, leakage_enclosure, power_degree
from bounds.lower import (
    best_dense_queries,
    best_sparse_queries,
    dense_randomized_queries,
    quantum_queries,
    sparse_randomized_queries,
)
from bounds.weights import Weight
from checks.kernel.enclosure import Value, sqrt
from constructions.chords import central_count, chord_count
from constructions.errors import InputError
from constructions.numbers import exact_text

MAX_EXACT_LEAKAGE_BITS = 2**17
# The exact value costs one multiplication of that size for each term.
MAX_EXACT_LEAKAGE_WORK = 2**26


@dataclass(frozen=True)
class LowerBounds:
    """Every algorithm that is right with chance 2/3 makes at least this many queries on some input."""

    relation: Relation
    degrees: dict[str, Degree]
    ratio: Fraction
    quantum_queries: int
    randomized_queries: int
    best_randomized_queries: int = 0  # From the sharp information bound, where the other has the paper's.


@dataclass(frozen=True)
class Regime:
    """`lower` is None unless every hypothesis holds."""

    hypotheses: list[Hypothesis]
    lower: LowerBounds | None


@dataclass(frozen=True)
class Growth:
    """An order of growth. `size` is its expression's value with no constant or hidden factor: not a bound."""

    name: str
    expression: str
    size: Value


@dataclass(frozen=True)
class Summary:
    """The leakage is an enclosure where the exact fraction is too long, and None with no central time."""

    n: int
    m: int
    eps: Fraction
    K: Fraction | None
    weight: Weight
    B: int
    L: int
    leakage: Fraction | tuple[Decimal, Decimal] | None
    promise_degrees: dict[str, PromiseDegree]
    dense: Regime
    sparse: Regime
    growth_hypotheses: list[Hypothesis]
    growth: list[Growth]


def summarise(n: int, m: int, eps: Fraction, weight: Weight, K: Fraction | int | None = None) -> Summary:
    check_sizes(n=n, m=m, eps=eps, K=K)
    for name, value in (("n", n), ("m", m), ("eps", eps)):
        if value <= 0:
            raise InputError(f"{name} must be positive, not {exact_text(value)}")
    if K is not None and K < 0:
        raise InputError(f"K must not be negative, not {exact_text(K)}")
    eps, K = Fraction(eps), None if K is None else Fraction(K)
    degrees = {}
    if n >= 3 and m >= 2:
        degrees = {"power": power_degree(n, m, eps), "binomial": binomial_degree(n, m, eps)}
    return Summary(
        n=n,
        m=m,
        eps=eps,
        K=K,
        weight=weight,
        B=chord_count(n),
        L=central_count(m),
        leakage=_leakage(weight, m),
        promise_degrees=degrees,
        dense=_dense(n, m, eps, weight),
        sparse=_sparse(n, m, eps, weight, K),
        growth_hypotheses=precision_hypotheses(n, eps),
        growth=_growth(n, m, eps, Fraction(chord_count(n)) if K is None else K, weight.max_degree),
    )


def _leakage(weight: Weight, m: int) -> Fraction | tuple[Decimal, Decimal] | None:
    if m < 2:
        return None
    bits = weight.max_degree * m.bit_length()
    if bits > MAX_EXACT_LEAKAGE_BITS or bits * len(weight.terms) > MAX_EXACT_LEAKAGE_WORK:
        return leakage_enclosure(weight, m)
    return leakage(weight, m)


def _lower(relation: Relation, randomized: int, best: int) -> LowerBounds:
    ratio = adversary_ratio(relation)
    return LowerBounds(relation, relation_degrees(relation), ratio, quantum_queries(ratio), randomized, best)


def _dense(n: int, m: int, eps: Fraction, weight: Weight) -> Regime:
    hypotheses = dense_hypotheses(n, m, eps, weight)
    if unmet(hypotheses):
        return Regime(hypotheses, None)
    return Regime(
        hypotheses,
        _lower(dense_relation(n, m, eps), dense_randomized_queries(n, m), best_dense_queries(n, m)),
    )


def _sparse(n: int, m: int, eps: Fraction, weight: Weight, K: Fraction | None) -> Regime:
    hypotheses = sparse_hypotheses(n, m, eps, weight, K)
    if K is None or unmet(hypotheses):
        return Regime(hypotheses, None)
    relation = sparse_relation(n, m, eps, int(K))
    return Regime(
        hypotheses,
        _lower(
            relation, sparse_randomized_queries(n, m, eps, int(K)), best_sparse_queries(n, m, eps, int(K))
        ),
    )


def _growth(n: int, m: int, eps: Fraction, K: Fraction, degree: int) -> list[Growth]:
    """Logarithms are register widths, and one oracle call counts as one gate."""
    log_n, log_m = (n - 1).bit_length(), (m - 1).bit_length()
    queries, window = sqrt(m * (K + n)) / eps, degree * log_m
    gates = queries * (1 + log_m) + sqrt(K + n) * window / eps + sqrt(Fraction(n)) / eps**2
    return [
        Growth("quantum_queries", "O~(sqrt(m (K + n))/eps)", queries),
        Growth(
            "randomized_queries", "O~(m min(n^2, (K + n)/eps^2))", m * min(Fraction(n**2), (K + n) / eps**2)
        ),
        Growth(
            "gates",
            "O~(sqrt(m (K + n)) (C_O + log m)/eps + sqrt(K + n) r_max log(m)/eps + sqrt(n)/eps^2)",
            gates,
        ),
        Growth("qubits", "O(r_max log m + log(n)/eps + polylog)", window + log_n / eps),
    ]
