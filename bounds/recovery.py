"""What weighted statistics say of the lifetime histogram: fewer than m leave it open, m moments fix it."""

import math
from collections.abc import Sequence
from fractions import Fraction

from bounds.weights import Weight
from constructions.errors import InputError
from constructions.linear import matrix, to_fractions

MAX_UNKNOWNS = 48
MAX_WEIGHT_DEGREE = 256


def _check_unknowns(count: int) -> None:
    if count > MAX_UNKNOWNS:
        raise InputError(f"exact elimination is limited to {MAX_UNKNOWNS} lifetimes, not {count}")


def kernel_vector(weights: Sequence[Weight], m: int) -> list[int]:
    """Coprime integers z_l, not all zero, with sum z_l phi(l/m) = 0 for each of k < m weights.

    The list has the lifetimes 1..k+1, which already outnumber the equations; all later z_l are 0.
    """
    if len(weights) >= m:
        raise InputError(f"a kernel vector needs fewer than m = {m} weights, not {len(weights)}")
    width = len(weights) + 1
    _check_unknowns(width)
    if any(weight.max_degree > MAX_WEIGHT_DEGREE for weight in weights):
        raise InputError(f"exact elimination is limited to weights of degree {MAX_WEIGHT_DEGREE}")
    values = [[weight(Fraction(lifetime, m)) for lifetime in range(1, width + 1)] for weight in weights]
    vector = to_fractions(matrix(values, width).nullspace())[0]
    scale = math.lcm(*(entry.denominator for entry in vector))
    whole = [int(entry * scale) for entry in vector]
    divisor = math.gcd(*whole)
    return [entry // divisor for entry in whole]


def twin_histograms(weights: Sequence[Weight], m: int) -> tuple[dict[int, int], dict[int, int]]:
    """Two different {lifetime: count} histograms on which all these statistics agree."""
    entries = list(enumerate(kernel_vector(weights, m), 1))
    return {life: z for life, z in entries if z > 0}, {life: -z for life, z in entries if z < 0}


def moment_matrix(m: int) -> list[list[Fraction]]:
    """(l/m)^r in row r and column l, for 1 <= r, l <= m."""
    _check_unknowns(m)
    return [[Fraction(lifetime, m) ** r for lifetime in range(1, m + 1)] for r in range(1, m + 1)]


def recover_histogram(moments: Sequence[Fraction]) -> dict[int, int]:
    """The histogram whose power statistics are S_1, ..., S_m."""
    m = len(moments)
    if not m:
        raise InputError("recovery needs at least one moment")
    solution = matrix(moment_matrix(m), m).lu_solve(matrix([[moment] for moment in moments], 1))
    counts = [count for (count,) in to_fractions(solution)]
    if any(count < 0 or count.denominator != 1 for count in counts):
        raise InputError(f"these are not the moments S_1..S_{m} of any histogram")
    return {lifetime: int(count) for lifetime, count in enumerate(counts, 1) if count}
