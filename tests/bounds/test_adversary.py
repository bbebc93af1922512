import math
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest

from bounds.degrees import Degree, adversary_ratio, relation_degrees
from bounds.families import Relation
from bounds.lower import dense_randomized_queries, quantum_queries, sparse_randomized_queries
from bounds.relation import enumerate_relation, squared_norm
from checks.kernel.enclosure import ends
from constructions.errors import InputError

SMALL = [Relation(4, 2, 1, 2), Relation(5, 1, 1, 3), Relation(3, 4, 0, 2), Relation(4, 3, 2, 1)]


def top_singular_value(pairs):
    left, right = ({string: i for i, string in enumerate(set(side))} for side in zip(*pairs, strict=True))
    gamma = np.zeros((len(left), len(right)))
    for x, y in pairs:
        gamma[left[x], right[y]] = 1
    return np.linalg.norm(gamma, 2)


@pytest.mark.parametrize("relation", SMALL)
def test_closed_forms_agree_with_the_enumerated_relation(relation):
    built = enumerate_relation(relation)
    assert set(built.pairs) == {(x, y) for x, y in product(built.X, built.Y) if x & y == x}
    d_X, d_Y, s_X, s_Y = (degree.exact() for degree in relation_degrees(relation).values())
    assert built.degrees() == ({d_X}, {d_Y}) and built.position_maxima() == (s_X, s_Y)
    assert adversary_ratio(relation) == Fraction(d_X * d_Y, s_X * s_Y)
    for pairs in (built.pairs, *built.by_position().values()):
        assert squared_norm(pairs) == pytest.approx(top_singular_value(pairs) ** 2)


def test_the_norm_of_an_irregular_matrix_is_enclosed():
    pairs = [(0, 0), (0, 1), (1, 1)]
    low, high = ends(squared_norm(pairs))
    assert low < top_singular_value(pairs) ** 2 < high


@pytest.mark.parametrize("relation", [Relation(20, 3, 5, 5), Relation(10**12, 3, 10**6, 10**6)])
def test_a_large_enumeration_is_refused(relation):
    with pytest.raises(InputError, match="300000 related pairs"):
        enumerate_relation(relation)


@pytest.mark.parametrize("sizes", [(4, 0, 1, 1), (4, 2, -1, 1), (4, 2, 1, 0), (4, 2, 3, 2)])
def test_an_impossible_relation_is_refused(sizes):
    with pytest.raises(InputError, match="a \\+ d <= B"):
        Relation(*sizes)


@pytest.mark.parametrize(
    "sizes", [(5, 0, 3), (999, 1, 1), (2001, 1000, 7), (10**8, 8192, 21), (10**24, 7, 5)]
)
def test_the_size_of_a_degree_encloses_its_logarithm(sizes):
    top, chosen, base = sizes
    low, high = ends(Degree(*sizes).log10())
    with mpmath.workdps(120):
        true = Fraction(str(mpmath.log10(math.comb(top, chosen) * base**chosen)))
    assert low <= true <= high and high - low < 1e-7


def test_an_exact_degree_of_many_million_digits_is_refused():
    with pytest.raises(InputError, match="limit"):
        Degree(10**24, 10**12).exact()


@pytest.mark.parametrize("ratio", [Fraction(1), Fraction(23535362, 7), Fraction(10**200, 3)])
def test_the_quantum_bound_is_the_ceiling(ratio):
    with mpmath.workdps(300):
        root = mpmath.sqrt(mpmath.mpf(ratio.numerator) / ratio.denominator)
        assert quantum_queries(ratio) == int(mpmath.ceil((1 - 2 * mpmath.sqrt(2) / 3) / 2 * root))


@pytest.mark.parametrize("K", [2**40, 2**40 + 1])
def test_the_randomized_bounds_are_the_documented_closed_forms(K):
    n, m, L, eps = 2**24, 3001, 1000, Fraction(1, 100)
    assert dense_randomized_queries(n, m) == math.ceil(Fraction(47089 * n**2 * L, 8599633920000))
    with mpmath.workdps(80):
        shift = 16 * (mpmath.mpf(n) / 100 + mpmath.sqrt(K))
        expected = mpmath.ceil(K * math.comb(n - 1, 2) * L / (4096 * shift**2))
        assert sparse_randomized_queries(n, m, eps, K) == int(expected)
