"""Real circuits for a graph with 4 vertices and 4 snapshots, held against the simulator."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.stats import chisquare

from bounds.estimators import budgets, quantum
from bounds.estimators.amplitude import draw_outcomes
from bounds.estimators.means import window_means
from bounds.weights import read_weight, window_probability
from constructions.temporal import temporal_graph

pytest.importorskip("qiskit")
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import HGate, UnitaryGate
from qiskit.quantum_info import Statevector

N = M = 4
PAIRS = list(combinations(range(N), 2))
ROWS = ["1111", "1101", "0110", "1000", "0111", "0000"]
EDGES = [(t, *pair) for pair, row in zip(PAIRS, ROWS, strict=True) for t in range(M) if row[t] == "1"]
GRAPH = temporal_graph(N, M, *np.transpose(EDGES))
# A window lives on qubits 0..3 once it is sorted: its first snapshot, then its last.
WINDOW = [0, 1, 2, 3]


def bit(t, pair):
    return pair < len(PAIRS) and ROWS[pair][t] == "1"


def survives(first, last, pair):
    return all(bit(t, pair) for t in range(first, last + 1))


def registers(index, widths):
    """The numbers in consecutive registers of a basis state, lowest qubits first."""
    return [index >> sum(widths[:i]) & (1 << width) - 1 for i, width in enumerate(widths)]


def unitary(matrix, label=None):
    return UnitaryGate(matrix, label=label, check_input=False)


def flip_if(predicate, *widths, label=None):
    """|x, z> to |x, z + predicate(x)>. It is its own inverse."""
    size = 2 ** sum(widths)
    image = [i ^ size * bool(predicate(*registers(i % size, widths))) for i in range(2 * size)]
    return unitary(np.eye(2 * size)[image], label)


def fourier(size):
    """The Fourier transform modulo `size`, on as many qubits as that takes."""
    matrix = np.exp(2j * np.pi * np.outer(range(size), range(size)) / size) / math.sqrt(size)
    return unitary(block_diag(matrix, np.eye(2 ** (size - 1).bit_length() - size)))


def block(circuit, name):
    gate = circuit.to_instruction()
    gate.name = name
    return gate


def count(circuit, name):
    return sum(name in (instruction.name, instruction.label) for instruction in circuit.data)


def window_circuit(text):
    """Draw R times and sort them. A time whose coin shows tails copies the first, so it moves no extreme."""
    weight = read_weight(text, M)
    r = weight.max_degree
    times = [[2 * i, 2 * i + 1] for i in range(r)]
    comparisons = [(0, i) for i in range(1, r)] + [(i, 1) for i in range(2, r)]
    circuit = QuantumCircuit(2 * r + weight.coins + len(comparisons))
    spare = iter(range(2 * r, circuit.num_qubits))
    circuit.h(range(2 * (r - weight.coins)))
    for time in times[r - weight.coins :]:
        circuit.h(coin := next(spare))
        for source, target in zip(times[0], time, strict=True):
            circuit.append(HGate().control(), [coin, target])
            circuit.ccx(coin, source, target, ctrl_state="10")
    for (low, high), swapped in zip(comparisons, spare, strict=True):
        circuit.append(flip_if(lambda a, b: a > b, 2, 2), [*times[low], *times[high], swapped])
        for one, other in zip(times[low], times[high], strict=True):
            circuit.cswap(swapped, one, other)
    return circuit


def survival_search(rounds, label_width=3):
    """On window, pair, answer and work qubits: search for a missing snapshot, copy the answer, undo."""
    assert budgets.search_width(M) == 2, "one qubit chooses between 0 and 1 Grover iterations"
    pair, answer = list(range(4, 4 + label_width)), 4 + label_width
    kick, work = answer + 1, answer + 2
    query = flip_if(bit, 2, label_width, label="query")
    active = flip_if(lambda first, last, t, iterate: iterate and first <= t <= last, 2, 2, 2, 1)
    missing = flip_if(lambda first, last, t, present: first <= t <= last and not present, 2, 2, 2, 1)
    diffuse = unitary(block_diag(np.eye(M), 2 / M - np.eye(M)))
    search = QuantumCircuit(work + 5 * rounds)
    for base in range(work, search.num_qubits, 5):
        t, iterate, present, found = [base, base + 1], base + 2, base + 3, base + 4
        search.h([*t, iterate])
        # The query meets |-> where the iteration is active and |+> elsewhere, so it needs no control.
        search.append(active, [*WINDOW, *t, iterate, kick])
        search.z(kick)
        search.h(kick)
        search.append(query, [*t, *pair, kick])
        search.h(kick)
        search.append(active, [*WINDOW, *t, iterate, kick])
        search.append(diffuse, [*t, iterate])
        search.append(query, [*t, *pair, present])
        search.append(missing, [*WINDOW, *t, present, found])
    steps = list(search.data)
    search.mcx(list(range(work + 4, search.num_qubits, 5)), answer, ctrl_state=0)
    # Every gate of the search is its own inverse.
    for step in reversed(steps):
        search.append(step, copy=False)
    return search


def amplitude_estimation(prepare, mark, steps, extra=0):
    """Phase estimation of the Grover iterate. `mark(circuit, control)` negates the good states."""
    state, control = list(range(prepare.num_qubits)), prepare.num_qubits
    width = (steps - 1).bit_length()
    phase = list(range(control + 1, control + 1 + width))
    forward, backward = block(prepare, "sampler"), block(prepare.inverse(), "sampler")
    circuit = QuantumCircuit(control + 1 + width + extra)
    circuit.append(forward, state)
    circuit.append(fourier(steps), phase)
    reflect = unitary(np.diag([1] * 2**control + [1] + [-1] * (2**control - 1)))
    for iteration in range(1, steps):
        due = flip_if(lambda power, iteration=iteration: power >= iteration, width)
        circuit.append(due, [*phase, control])
        mark(circuit, control)
        circuit.append(backward, state)
        circuit.append(reflect, [*state, control])
        circuit.append(forward, state)
        circuit.append(due, [*phase, control])
    circuit.append(fourier(steps).inverse(), phase)
    return circuit, phase


def with_uniform_label(text, labels):
    window, uniform = window_circuit(text), fourier(labels)
    circuit = QuantumCircuit(window.num_qubits + uniform.num_qubits).compose(window)
    label = list(range(window.num_qubits, circuit.num_qubits))
    circuit.append(uniform, label)
    return circuit, label


def assert_same_law(circuit, phase, amplitude, steps):
    law = np.zeros(steps // 2 + 1)
    for y, probability in enumerate(Statevector(circuit).probabilities(phase)[:steps]):
        law[min(y, steps - y)] += probability
    draws = np.bincount(draw_outcomes(amplitude, steps, 50_000, np.random.default_rng(0)), minlength=len(law))
    assert law.sum() == pytest.approx(1)
    assert chisquare(draws, law * draws.sum()).pvalue > 1e-3


@pytest.mark.parametrize("text", ["power:2", "power:3", "binomial:1", "binomial:2"])
def test_window_preparation_has_the_window_law(text):
    for index, probability in enumerate(Statevector(window_circuit(text)).probabilities(WINDOW)):
        first, last = registers(index, (2, 2))
        law = window_probability(read_weight(text, M), M, last - first + 1) if first <= last else 0
        assert probability == pytest.approx(float(law), abs=1e-12)


@pytest.mark.parametrize("rounds", [1, 2])
def test_survival_search_is_as_sure_and_as_clean_as_budgeted(rounds):
    search = survival_search(rounds)
    assert count(search, "query") == quantum.clean_search_calls(M, rounds)
    circuit = QuantumCircuit(search.num_qubits)
    circuit.h(range(7))
    # Indexed by work, answer and input, with each input's state normalised.
    state = Statevector(circuit.compose(search)).data.reshape(-1, 2, 2**7) * math.sqrt(2**7)
    eta = float(budgets.ROUND_MISS) ** rounds
    for index in range(2**7):
        first, last, pair = registers(index, (2, 2, 3))
        absent = sum(not bit(t, pair) for t in range(first, last + 1))
        theta = math.asin(math.sqrt(absent / M))
        miss = ((math.cos(theta) ** 2 + math.cos(3 * theta) ** 2) / 2) ** rounds
        assert np.sum(abs(state[:, 1, index]) ** 2) == pytest.approx(miss)
        assert not absent or miss <= eta
        ideal = np.zeros(state.shape[:2])
        ideal[0, int(not absent)] = 1
        assert np.linalg.norm(state[:, :, index] - ideal) == pytest.approx(
            math.sqrt(2 * miss) * bool(absent), abs=1e-9
        )


@pytest.mark.parametrize(
    ("text", "dummies", "steps"), [("power:2", 0, 8), ("binomial:1", 0, 7), ("power:2", N, 5)]
)
def test_edge_estimation_has_the_simulated_law_and_count(text, dummies, steps):
    prepare, label = with_uniform_label(text, len(PAIRS) + dummies)
    inputs = [registers(i, (2, 2, len(label), 1)) for i in range(2 ** (5 + len(label)))]
    signs = [-1 if on and (pair >= len(PAIRS) or survives(a, b, pair)) else 1 for a, b, pair, on in inputs]
    test = unitary(np.diag(signs), "survival test")
    circuit, phase = amplitude_estimation(
        prepare, lambda circuit, control: circuit.append(test, [*WINDOW, *label, control]), steps
    )
    edges = window_means(GRAPH, read_weight(text, M)).edges
    assert_same_law(circuit, phase, (edges + dummies) / (len(PAIRS) + dummies), steps)
    assert count(circuit, "survival test") == quantum.predicate_calls(steps)


@pytest.mark.parametrize("scale", [1, 2, 4])
def test_level_estimation_has_the_simulated_law_and_count(scale):
    prepare, vertex = with_uniform_label("power:2", N)
    coins = []
    for first, last, v in (registers(i, (2, 2, 2)) for i in range(2**6)):
        graph = nx.empty_graph(N)
        graph.add_edges_from(edge for pair, edge in enumerate(PAIRS) if survives(first, last, pair))
        size = len(nx.node_connected_component(graph, v))
        heads = scale / size if scale <= size < 2 * scale else 0
        coins.append(np.sqrt([[1 - heads, heads], [heads, 1 - heads]]) * [[1, -1], [1, 1]])
    coin = prepare.num_qubits
    sampler = QuantumCircuit(coin + 1).compose(prepare)
    sampler.append(unitary(block_diag(*coins)), [coin, *WINDOW, *vertex])
    circuit, phase = amplitude_estimation(sampler, lambda circuit, control: circuit.cz(control, coin), 6)
    components = window_means(GRAPH, read_weight("power:2", M)).components[scale]
    assert_same_law(circuit, phase, scale * components / N, 6)
    assert count(circuit, "sampler") == quantum.sampler_calls(6)


def test_the_nested_circuit_makes_the_charged_queries():
    """The whole bootstrap at its real budget. It has hundreds of qubits, so it is counted and not run."""
    task = budgets.Task(N, M, M, Fraction(1, 4), Fraction(1, 4))
    goal = budgets.bootstrap_goal(task)
    steps, runs = budgets.phase_steps(goal), budgets.median_runs(goal)
    prepare, label = with_uniform_label("power:2", len(PAIRS) + N)
    rounds = budgets.survival_rounds(runs * (steps - 1), goal.failure)
    search = survival_search(rounds, len(label))
    call = Gate("survival search", search.num_qubits, [])
    extra = search.num_qubits - len(WINDOW) - len(label)
    dummy = flip_if(lambda pair: pair >= len(PAIRS), len(label))

    def mark(circuit, control):
        answer, *work = range(circuit.num_qubits - extra, circuit.num_qubits)
        circuit.cx(control, answer)
        circuit.h(answer)
        circuit.append(call, [*WINDOW, *label, answer, *work])
        circuit.append(dummy, [*label, answer])
        circuit.h(answer)
        circuit.cx(control, answer)

    circuit, _ = amplitude_estimation(prepare, mark, steps, extra)
    assert runs * count(circuit, call.name) * count(search, "query") == quantum.bootstrap_queries(task)
