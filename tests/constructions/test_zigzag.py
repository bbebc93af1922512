from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from constructions.barcode import window_rank
from constructions.dyadic import components, decompose, level_count
from constructions.errors import InputError
from constructions.temporal import temporal_graph
from constructions.zigzag import Arrow, Zigzag, direct_window_rank

PAIRS = [(u, v) for v in range(5) for u in range(v)]


@settings(max_examples=30)
@given(
    st.lists(st.sets(st.sampled_from(PAIRS), max_size=4), min_size=1, max_size=4), st.sampled_from([0, 2, 3])
)
def test_the_direct_rank_is_the_circuit_rank_of_the_intersection(missing, characteristic):
    rows = [(t, *pair) for t, gone in enumerate(missing) for pair in PAIRS if pair not in gone]
    graph = temporal_graph(5, len(missing), *zip(*rows, strict=True))
    for first in range(graph.m):
        last = graph.m - 1
        assert direct_window_rank(graph, first, last, characteristic) == window_rank(graph, first, last)


def test_the_field_matters_and_the_rank_may_fall_short_of_the_limit():
    doubling = [Arrow(0, 1, [[2]])]
    assert Zigzag([1, 1], doubling).limit_and_rank() == (1, 1)
    assert Zigzag([1, 1], doubling, characteristic=2).limit_and_rank() == (1, 0)


def test_a_large_window_is_refused():
    with pytest.raises(InputError, match="limited to 1000"):
        direct_window_rank(temporal_graph(2, 10**9, [], [], []), 0, 10**9 - 1)


def test_the_dyadic_decomposition_of_a_small_graph():
    sizes = sorted(map(len, components(9, [(0, 1), (2, 1), (3, 4), (4, 5), (6, 7), (7, 3)])))
    assert sizes == [1, 3, 5]
    found = decompose(sizes, 2)
    assert (found.means, found.tail) == ([Fraction(1, 9), Fraction(2, 9)], Fraction(1, 9))
    assert [level_count(Fraction(1, k)) for k in (1, 4, 5, 8, 9)] == [4, 6, 7, 7, 8]
