"""The estimators and their parts, against NetworkX on every window."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from bounds import estimate
from bounds.estimators import budgets, classical, quantum
from bounds.estimators.amplitude import draw_outcomes
from bounds.estimators.means import window_means
from bounds.weights import read_weight, statistic, window_probability
from constructions.edgelist.read import read_edge_list
from constructions.errors import InputError
from constructions.oracle import CountingOracle, StoredOracle
from constructions.temporal import temporal_graph

SAMPLERS = ["classical", "quantum"]
QUARTER = Fraction(1, 4)


def drifting(n, m, density, seed=0):
    """Each pair keeps its bit from one snapshot to the next with probability at least 4/5."""
    rng = np.random.default_rng(seed)
    u, v = np.triu_indices(n, 1)
    bits = rng.random((m, len(u))) < density
    for t in range(1, m):
        bits[t] = np.where(rng.random(len(u)) < 0.8, bits[t - 1], bits[t])
    t, pair = np.nonzero(bits)
    return temporal_graph(n, m, t, u[pair], v[pair])


def window_graphs(graph):
    rows = set(zip(graph.t.tolist(), graph.u.tolist(), graph.v.tolist(), strict=True))
    for first, last in combinations_with_replacement(range(graph.m), 2):
        window = nx.empty_graph(graph.n)
        pairs = combinations(range(graph.n), 2)
        window.add_edges_from(p for p in pairs if all((t, *p) in rows for t in range(first, last + 1)))
        yield first, last, window


def mean_over_windows(graph, text, measure):
    weight = read_weight(text, graph.m)
    windows = window_graphs(graph)
    return sum(window_probability(weight, graph.m, b - a + 1) * measure(window) for a, b, window in windows)


def truth(graph, text):
    return mean_over_windows(graph, text, lambda window: len(nx.cycle_basis(window)))


@pytest.mark.parametrize("text", ["power:1", "power:2", "power:5", "binomial:3", "uniform", "pgf:1/3,0,2/3"])
def test_sampled_windows_have_the_law_of_the_extrema(text):
    m, weight = 4, read_weight(text, 4)
    law = Counter()
    for r, share in weight.coefficients.items():
        for times in product(range(m), repeat=r):
            law[min(times), max(times)] += float(share) / m**r
    drawn = Counter(zip(*classical.sample_windows(weight, m, 50_000, np.random.default_rng(0)), strict=True))
    assert drawn.keys() <= law.keys()
    assert chisquare([drawn[w] for w in law], [50_000 * law[w] for w in law]).pvalue > 1e-3


@pytest.mark.parametrize("count", [1, 30, 3000])
def test_survival_is_right_and_stops_early(count):
    m, rng = 40, np.random.default_rng(count)
    bits = rng.random((m, count)) < 0.95
    t, leaf = np.nonzero(bits)
    oracle = CountingOracle(StoredOracle(temporal_graph(count + 1, m, t, leaf, np.full_like(t, count))))
    first, last = np.sort(rng.integers(m, size=(2, count)), axis=0)
    windows = [bits[a : b + 1, i].tolist() for i, (a, b) in enumerate(zip(first, last, strict=True))]
    alive = classical.survives(oracle, first, last, np.arange(count), np.full(count, count))
    assert alive.tolist() == list(map(all, windows))
    needed = [len(window) if all(window) else window.index(False) + 1 for window in windows]
    assert sum(needed) <= oracle.queries <= sum(map(min, map(len, windows), 2 * np.array(needed)))


@pytest.mark.parametrize(("density", "cap"), list(product([0.05, 0.15, 0.6], [2, 4, 8, 13])))
def test_exploration_finds_capped_component_sizes(density, cap):
    graph = drifting(13, 5, density)
    cases = [
        (first, last, v, min(cap, len(nx.node_connected_component(window, v))))
        for first, last, window in window_graphs(graph)
        for v in window
    ]
    first, last, start, sizes = np.array(cases).T
    oracle = CountingOracle(StoredOracle(graph))
    assert classical.explore(oracle, first, last, start, cap).tolist() == sizes.tolist()
    assert oracle.queries <= (last - first + 1).sum() * (cap - 1) * 12


@pytest.mark.parametrize(
    ("density", "text"), list(product([0, 0.1, 0.3, 1], ["power:1", "binomial:2", "uniform"]))
)
def test_amplitudes_are_the_means_over_all_windows(density, text):
    graph = drifting(11, 6, density)
    means = window_means(graph, read_weight(text, 6))
    assert means.edges == mean_over_windows(graph, text, nx.number_of_edges)
    for a in (1, 2, 4, 8):
        assert means.components.get(a, 0) == mean_over_windows(
            graph, text, lambda window, a=a: sum(a <= len(c) < 2 * a for c in nx.connected_components(window))
        )


def test_outcomes_follow_the_closed_form_far_into_the_tails():
    steps, amplitude = 60, Fraction(3, 10)
    x = np.arange(steps) - steps * np.arcsin(np.sqrt(0.3)) / np.pi
    law = (np.sin(np.pi * x) / (steps * np.sin(np.pi * x / steps))) ** 2
    mirrored = np.bincount(np.minimum(np.arange(steps), steps - np.arange(steps)), law)
    drawn = np.bincount(draw_outcomes(amplitude, steps, 200_000, np.random.default_rng(0)))
    assert chisquare(drawn, 200_000 * mirrored).pvalue > 1e-3


def test_exact_gives_the_mean_window_rank_and_a_histogram():
    graph = drifting(9, 6, 0.5)
    result = estimate(graph, "power:3")
    assert (
        result.value == truth(graph, "power:3") == statistic(result.histogram, 6, read_weight("power:3", 6))
    )
    assert (result.n, result.m, result.queries) == (9, 6, None)


@pytest.mark.parametrize(
    ("method", "density", "supplied"), list(product(SAMPLERS, [0.12, 0.5], [True, False]))
)
def test_estimates_lie_within_eps_n(method, density, supplied):
    graph = drifting(20, 5, density)
    value = truth(graph, "power:2")
    options = {"method": method, "eps": QUARTER, "K": value if supplied else None, "fallback": False}
    results = [estimate(graph, seed=seed, **options) for seed in range(8)]
    assert all(abs(result.value - value) <= 5 for result in results)
    assert {result.branch for result in results} == {
        "sampling" if method == "classical" else "amplitude-estimation"
    }
    # A median of many amplitude estimations is nearly always the same point of their grid.
    assert method == "quantum" or len({result.value for result in results}) > 1
    assert estimate(graph, seed=0, **options) == results[0]


@pytest.mark.parametrize(("method", "n"), list(product(SAMPLERS, [3, 5, 6, 8])))
def test_a_component_that_fills_the_graph_is_counted(method, n):
    """Without the reading s = n at the cap, the answer would be too low by 1."""
    u, v = np.transpose([*((i, i + 1) for i in range(n - 1)), (0, n - 1)])
    cycle = temporal_graph(n, 1, np.zeros(n), u, v)
    assert abs(estimate(cycle, method=method, eps=Fraction(1, 3 * n), K=1, fallback=False).value - 1) <= 1 / 3


@pytest.mark.parametrize(("method", "n", "m", "density"), list(product(SAMPLERS, [1, 2, 3], [1, 2], [0, 1])))
def test_the_smallest_graphs_take_the_defaults(method, n, m, density):
    graph = drifting(n, m, density)
    result = estimate(graph, method=method, fallback=False)
    assert abs(result.value - truth(graph, "power:2")) <= Fraction(n, 10)


@pytest.mark.parametrize(("method", "text"), list(product(SAMPLERS, ["power:1", "power:2"])))
def test_the_fallback_reads_all_m_snapshots_and_is_exact(method, text):
    graph = drifting(8, 5, 0.5)
    counter = CountingOracle(StoredOracle(graph))
    result = estimate(counter, text, method=method, eps="1e-30")
    assert (result.branch, result.value) == ("read-all", truth(graph, text))
    assert result.queries == counter.queries == result.input_bits == 5 * 28


@pytest.mark.parametrize("supplied", [True, False])
def test_sampling_wins_on_a_large_implicit_instance_and_counts_every_bit(supplied):
    n = 6000

    class Ring:
        """Each vertex is always joined to the three before it and the three after it."""

        n, m = 6000, 16

        def bits(self, t, u, v):
            return (u != v) & ((u - v + 3) % n <= 6)

    counter, value = CountingOracle(Ring()), 2 * n + 1
    result = estimate(counter, "power:1", method="classical", eps=QUARTER, K=value if supplied else None)
    assert result.branch == "sampling"
    assert abs(result.value - value) <= n / 4
    assert result.queries == counter.queries < result.input_bits / 4


def test_the_adaptive_estimator_falls_back_when_the_bootstrap_finds_a_dense_graph(monkeypatch):
    graph = drifting(12, 3, 1)
    monkeypatch.setattr(classical.ClassicalSampler, "bootstrap_queries", staticmethod(lambda task: 0))
    monkeypatch.setattr(classical.ClassicalSampler, "sampling_queries", staticmethod(lambda task, U: 10 * U))
    counter = CountingOracle(StoredOracle(graph))
    result = estimate(counter, method="classical")
    assert (result.branch, result.value) == ("read-all", 55)
    assert result.queries == counter.queries > result.input_bits


def test_supplied_budgets_are_worst_cases():
    graph, task = drifting(12, 4, 0.3), budgets.Task(12, 4, 4, QUARTER, QUARTER)
    options = {"eps": QUARTER, "delta": QUARTER, "K": 20, "fallback": False}
    assert estimate(graph, method="classical", **options).queries <= classical.sampling_queries(task, 31)
    assert estimate(graph, method="quantum", **options).queries == quantum.sampling_queries(
        task, Fraction(31)
    )


def test_the_quantum_simulation_keeps_its_accuracy_past_doubles():
    graph = drifting(9, 4, 0.4)
    result = estimate(graph, "power:3", method="quantum", eps="1e-40", fallback=False)
    assert abs(result.value - truth(graph, "power:3")) <= Fraction(9, 10**40)


@pytest.mark.parametrize("fallback", [True, False])
def test_notes_disclose_the_simulation_and_a_broken_promise(fallback):
    notes = " ".join(estimate(drifting(9, 2, 1), method="quantum", K=1, fallback=fallback).notes)
    assert "simulation, which reads the whole input" in notes
    assert "above K" in notes
    assert not estimate(drifting(9, 2, 1), method="classical", eps=QUARTER, K=28, fallback=False).notes


def test_progress_reaches_the_end_of_every_stage():
    last = {}
    options = {"method": "classical", "eps": QUARTER, "fallback": False}
    estimate(drifting(6, 3, 0.5), progress=lambda stage, *work: last.update({stage: work}), **options)
    assert list(last)[:2] == ["bootstrap", "edges"]
    assert len(last) == 5
    assert all(done == total for done, total in last.values())


@pytest.mark.parametrize(("eps", "K"), list(product(["1e-6", "1e-400"], [None, 3])))
def test_an_endless_run_is_refused_before_its_first_query(eps, K):
    counter = CountingOracle(StoredOracle(drifting(6, 3, 0.5)))
    with pytest.raises(InputError, match=r"some \d\.\de\+\d+ vertex pairs"):
        estimate(counter, method="classical", eps=eps, K=K, fallback=False)
    assert counter.queries == 0


@pytest.mark.parametrize("method", ["exact", *SAMPLERS])
def test_arrays_edge_lists_and_graphs_are_sources(method):
    graphs = [nx.complete_graph(4), nx.cycle_graph(4)]
    for source in (graphs, [list(g.edges) for g in graphs], np.array(list(map(nx.to_numpy_array, graphs)))):
        # One bar lives for both snapshots, and two for the first alone.
        assert estimate(source, method=method).value == 1 + 2 * QUARTER


@pytest.mark.parametrize(
    ("name", "bad"),
    [
        *product(["eps", "delta"], [0, 1, -0.1, 2, float("nan"), float("inf"), "much", None]),
        ("K", -1),
        ("seed", -1),
        ("seed", 0.5),
        ("method", "magic"),
        ("weight", "cubic"),
    ],
)
def test_bad_parameters_are_named(name, bad):
    with pytest.raises(InputError, match=name):
        estimate(drifting(4, 2, 0.5), **{"method": "classical", name: bad})


@pytest.mark.parametrize("line", range(7))
def test_published_networks_are_estimated_within_eps_n(shared, line):
    row = json.loads(shared("temporal/expected.jsonl").read_text().splitlines()[line])
    graph = read_edge_list(shared(f"temporal/{row['file']}"), bin=row["bin"], columns=row["columns"]).graph
    value = Fraction(row["value"]["uniform"])
    means = window_means(graph, read_weight("uniform", graph.m))
    assert means.edges - graph.n + sum(means.components.values()) == value
    for method in SAMPLERS:
        result = estimate(graph, "uniform", method=method, eps=QUARTER, fallback=False)
        assert abs(result.value - value) <= QUARTER * graph.n
