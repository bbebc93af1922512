import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from constructions import InputError, as_temporal_graph, lifetime_histogram

# A triangle that lives for two snapshots, then a path. Vertex 3 is isolated.
EDGES = [[(0, 1), (1, 2), (2, 0)], [(1, 0), (2, 1), (0, 2), (1, 1)], [(0, 1), (1, 2)]]
GRAPHS = [nx.compose(nx.empty_graph(4), nx.Graph(edges)) for edges in EDGES]
ARRAY = np.array([nx.to_numpy_array(graph) for graph in GRAPHS])


@pytest.mark.parametrize(
    "source",
    [
        ARRAY,
        ARRAY > 0,
        np.triu(ARRAY),
        2.5 * ARRAY,
        ARRAY.tolist(),
        list(map(csr_array, ARRAY)),
        GRAPHS,
        list(map(nx.MultiDiGraph, GRAPHS)),
        iter(GRAPHS),
    ],
)
def test_matrices_and_graphs_keep_isolated_vertices(source):
    graph = as_temporal_graph(source)
    assert (graph.n, graph.m, lifetime_histogram(graph)) == (4, 3, {2: 1})


@pytest.mark.parametrize(
    "source",
    [
        EDGES,
        list(map(np.array, EDGES)),
        [{("abc"[u], "abc"[v]) for u, v in edges} for edges in EDGES],
        [graph.edges(data=True) for graph in GRAPHS],
    ],
)
def test_edge_lists_take_any_labels(source):
    graph = as_temporal_graph(source)
    assert (graph.n, graph.m, lifetime_histogram(graph)) == (3, 3, {2: 1})
    assert as_temporal_graph(source, n=7).n == 7


def test_empty_snapshots_count():
    assert as_temporal_graph([[], [(0, 1)], []]).m == 3


@pytest.mark.parametrize(
    "source",
    [
        [],
        5,
        "edges.csv",
        GRAPHS[0],
        {0: EDGES[0]},
        EDGES[0],
        ARRAY[0],
        ARRAY.T,
        ARRAY * np.nan,
        [np.eye(3), np.eye(4)],
        [[(0, 1, 5), (1, 2, 5), (0, 2, 5)]],
        [["ab"]],
        [[(0, None)]],
        [[([0], 1)]],
    ],
)
def test_other_shapes_are_refused(source):
    with pytest.raises(InputError):
        as_temporal_graph(source)


def test_n_cannot_be_too_small():
    with pytest.raises(InputError, match="3 vertices"):
        as_temporal_graph(EDGES, n=2)
