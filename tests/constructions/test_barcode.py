from collections import Counter
from itertools import combinations, combinations_with_replacement

import networkx as nx
import numpy as np
import pytest

from constructions.barcode import barcode, lifetime_histogram, window_rank
from constructions.errors import InputError
from constructions.temporal import temporal_graph


@pytest.fixture(params=["kruskal", "scipy", "scipy in many batches"])
def any_route(request, monkeypatch):
    monkeypatch.setattr("constructions.barcode._FEW_ROWS", 10**9 if request.param == "kruskal" else 1)
    if "batches" in request.param:
        monkeypatch.setattr("constructions.barcode._BATCH_ROWS", 20)


def random_graphs(count):
    rng = np.random.default_rng(5)
    for _ in range(count):
        n, m, density = int(rng.integers(2, 9)), int(rng.integers(1, 8)), rng.random()
        t, u, v = np.nonzero(np.triu(rng.random((m, n, n)) < density**0.5, 1))
        yield temporal_graph(n, m, t, u, v)


def snapshots(graph):
    return [set(zip(graph.u[graph.t == t], graph.v[graph.t == t], strict=True)) for t in range(graph.m)]


def dionysus_bars(graph):
    """Snapshot i stands at time 2i and its intersection with the next at 2i + 1."""
    dionysus = pytest.importorskip("dionysus")
    edges = snapshots(graph)
    simplices, times = [[x] for x in range(graph.n)], [[0]] * graph.n
    for edge in sorted(set().union(*edges)):
        here = [False, *(edge in snapshot for snapshot in edges), False]
        simplices.append([int(x) for x in edge])
        times.append([2 * i - here[i] for i in range(graph.m + 1) if here[i] != here[i + 1]])
    diagrams = dionysus.zigzag_homology_persistence(dionysus.Filtration(simplices), times)[1]
    points = diagrams[1] if len(diagrams) > 1 else []
    return sorted((int(point.birth) // 2, int(point.death) // 2) for point in points)


def test_bars_agree_with_dionysus(any_route):
    for graph in random_graphs(80):
        expected = dionysus_bars(graph)
        assert barcode(graph) == expected
        assert lifetime_histogram(graph) == Counter(last - first + 1 for first, last in expected)


def test_window_rank_is_the_circuit_rank_and_counts_the_bars_that_cover_the_window(any_route):
    for graph in random_graphs(25):
        edges, bars = snapshots(graph), barcode(graph)
        for a, b in combinations_with_replacement(range(graph.m), 2):
            expected = len(nx.cycle_basis(nx.Graph(list(set.intersection(*edges[a : b + 1])))))
            assert window_rank(graph, a, b) == expected
            assert sum(first <= a and b <= last for first, last in bars) == expected


def test_cost_follows_the_edges_not_n_or_m(any_route):
    huge = 10**18
    rows = [(t, u, v) for t in (0, 7, 8, huge - 1) for u, v in combinations((0, 5, huge - 1), 2)]
    graph = temporal_graph(huge, huge, *zip(*rows, strict=True))
    assert barcode(graph) == [(0, 0), (7, 8), (huge - 1, huge - 1)]


def test_a_graph_without_edges_has_no_bars(any_route):
    graph = temporal_graph(3, 2, [], [], [])
    assert (barcode(graph), lifetime_histogram(graph), window_rank(graph, 0, 1)) == ([], {}, 0)


@pytest.mark.parametrize("window", [(-1, 0), (1, 0), (0, 2)])
def test_a_window_outside_the_snapshots_is_refused(window):
    with pytest.raises(InputError, match="window"):
        window_rank(temporal_graph(3, 2, [], [], []), *window)
