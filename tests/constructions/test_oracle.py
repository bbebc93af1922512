from itertools import product

import numpy as np
import pytest

from constructions import oracle
from constructions.errors import InputError
from constructions.oracle import CountingOracle, StoredOracle, input_bits, read_graph
from constructions.star import counted_instance
from constructions.temporal import temporal_graph


@pytest.mark.parametrize(("n", "m", "rows"), [(1, 1, 0), (2, 3, 0), (2, 1, 9), (7, 5, 60), (70, 40, 5000)])
def test_a_scan_through_the_counter_finds_the_stored_graph(n, m, rows):
    rng = np.random.default_rng(n)
    graph = temporal_graph(n, m, rng.integers(m, size=rows), *rng.integers(n, size=(2, rows)))
    counter = CountingOracle(StoredOracle(graph))
    scanned = read_graph(counter)
    assert np.array_equal((scanned.t, scanned.u, scanned.v), (graph.t, graph.u, graph.v))
    assert counter.queries == input_bits(n, m) == m * n * (n - 1) // 2


@pytest.mark.parametrize("n", [3, 10**6])
def test_ends_come_in_any_order_and_a_loop_is_no_edge(n):
    edges = {(0, 0, 1), (1, 1, 2), (2, 0, 2)}
    stored = StoredOracle(temporal_graph(n, 3, *zip(*edges, strict=True)))
    asked = list(product(range(3), repeat=3))
    expected = [(t, u, v) in edges or (t, v, u) in edges for t, u, v in asked]
    assert stored.bits(*np.array(asked).T).tolist() == expected


def test_inputs_too_large_to_read_or_index_are_refused(monkeypatch):
    with pytest.raises(InputError, match="137,436,856,320 bits"):
        read_graph(counted_instance(2**16, 64, 0))
    with pytest.raises(InputError, match="too large to query"):
        StoredOracle(temporal_graph(2**31, 2, [0], [0], [1])).bits(*np.zeros((3, 1), dtype=int))
    monkeypatch.setattr(oracle, "MAX_SCANNED_EDGES", 10)
    with pytest.raises(InputError, match="edges pass the limit"):
        read_graph(counted_instance(5, 3, 0))
