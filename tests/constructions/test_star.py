import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binomtest, chisquare

from bounds import instances
from bounds.weights import power_weight, statistic
from constructions.barcode import lifetime_histogram
from constructions.chords import chord_count, vertices_for
from constructions.errors import InputError
from constructions.star import counted_instance, product_instance, realise_histogram, related_pair, star_graph


def all_bits(oracle):
    return oracle.bits(*np.indices((oracle.m, oracle.n, oracle.n)).reshape(3, -1)).reshape(
        oracle.m, oracle.n, -1
    )


@pytest.mark.parametrize(("n", "m"), [(3, 3), (4, 4), (5, 3), (12, 7), (19, 10)])
@pytest.mark.parametrize("p", [Fraction(0), Fraction(1, 3), Fraction(1)])
def test_the_oracle_its_graph_and_its_histogram_agree(n, m, p):
    oracle = product_instance(n, m, p, seed=n)
    graph, stored = oracle.materialise(), np.zeros((m, n, n), dtype=bool)
    stored[graph.t, graph.u, graph.v] = stored[graph.t, graph.v, graph.u] = True
    assert (all_bits(oracle) == stored).all()
    assert oracle.lifetime_histogram() == lifetime_histogram(graph)
    rows = stored[:, *np.triu_indices(n, 1)]
    assert stored[:, 0, 1:].all() and (~rows).sum(axis=0).max() <= 1
    assert all(m <= 3 * (t + 1) <= 2 * m for t in np.nonzero(~rows)[0])


def test_a_related_pair_differs_by_erased_zeros_alone():
    x, y = related_pair(11, 9, 20, 27, seed=4)
    assert (x.full_rows, y.full_rows) == (20, 27)
    assert (all_bits(x) <= all_bits(y)).all() and (all_bits(x) != all_bits(y)).sum() == 2 * 7


def test_the_seed_fixes_the_instance():
    one, same, other = (all_bits(counted_instance(12, 6, 20, seed)) for seed in (1, 1, 2))
    assert (one == same).all() and (one != other).any()


@pytest.mark.parametrize("n", [2**14, 2**20, 2**30])
def test_neighbouring_rows_of_a_huge_instance_follow_the_product_law(n):
    oracle, count = product_instance(n, 9, Fraction(1, 3), seed=5), 6000
    rows = np.array(
        [oracle.bits(np.full(count, t), np.full(count, n - 1), np.arange(count) + 1) for t in range(9)]
    )
    assert (~rows).sum(axis=0).max() == 1
    assert chisquare([rows.all(axis=0).sum(), *(~rows[2:6]).sum(axis=1)], [2000, *[1000] * 4]).pvalue > 1e-4
    assert binomtest(int(rows.all(axis=0).reshape(-1, 2).all(axis=1).sum()), count // 2, 1 / 9).pvalue > 1e-4
    assert abs(oracle.full_rows - chord_count(n) / 3) < 5 * math.sqrt(chord_count(n))


def test_the_papers_pairs_are_far_apart_at_full_size():
    n, m, eps, K = 2**14, 16, Fraction(1, 8), 2**22
    for pair, r, promise in (
        (instances.dense_pair(n, m, eps), 2, chord_count(n)),
        (instances.dense_product_pair(n, m), 2, chord_count(n)),
        (instances.sparse_pair(n, m, eps, K), 40, K),
        (instances.sparse_product_pair(n, m, eps, K + 1), 40, K + 1),
    ):
        low, high = (statistic(oracle.lifetime_histogram(), m, power_weight(r)) for oracle in pair)
        assert low + 2 * eps * n < high <= promise


@pytest.mark.parametrize("histogram", [{}, {1: 1}, {5: 3}, {1: 4, 2: 0, 3: 7, 5: 2}])
def test_any_histogram_is_realised(histogram):
    found = lifetime_histogram(realise_histogram(histogram, 5))
    assert found == {lifetime: count for lifetime, count in histogram.items() if count}


def test_vertices_for_is_least():
    assert [vertices_for(rows) for rows in range(8)] == [2, 3, 4, 4, 5, 5, 5, 6]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: product_instance(2**14, 16, Fraction(1, 2)).materialise(), "limit"),
        (lambda: product_instance(9, 2, Fraction(1, 2)), "3 <= m"),
        (lambda: product_instance(9, 5, Fraction(3, 2)), "probability"),
        (lambda: product_instance(9, 5, Fraction(1, 2), -1), "seed"),
        (lambda: counted_instance(4, 5, 4), "0..3"),
        (lambda: realise_histogram({6: 1}, 5), "1..5"),
        (lambda: realise_histogram({1: 10**30}, 5), "limit"),
        (lambda: realise_histogram({1: 4}, 5, n=4), "n >= 5"),
        (lambda: star_graph(3, 2, [[1, 1], [1, 0]]), "room for 1 rows"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
