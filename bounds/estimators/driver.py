"""`estimate`: check the parameters, bound the edge count, and take the cheaper of sampling and reading."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral

import numpy as np

from bounds.estimators import budgets
from bounds.estimators.budgets import Task
from bounds.estimators.classical import ClassicalSampler
from bounds.estimators.quantum import QuantumSimulator
from bounds.weights import Weight, read_weight, statistic
from constructions.barcode import lifetime_histogram
from constructions.errors import InputError
from constructions.numbers import exact_text, read_exact
from constructions.oracle import BitOracle, Progress, StoredOracle, input_bits, no_progress, read_graph
from constructions.sources import as_temporal_graph

METHODS = ("exact", "classical", "quantum")
DEFAULT_EPS, DEFAULT_DELTA = Fraction(1, 10), Fraction(1, 20)
READ_ALL = "read-all"

Number = Fraction | int | float | str

_SIMULATED = (
    "The quantum method is a classical simulation, which reads the whole input. It draws from the exact "
    "outcome law of amplitude estimation and charges the queries that the circuits would make. It idealises "
    "noiseless gates, a coherent oracle, exact window preparation and nested searches that never miss."
)
_NOT_SIMULATED = (
    "The quantum method is a classical simulation, which reads the whole input. Here it simulated no "
    "estimate of F, because the circuits would make more queries than the input has bits."
)
_FELL_BACK = "Sampling could cost more than reading every bit, so every bit was read and the value is exact."


@dataclass(frozen=True)
class Estimate:
    """`value` is within eps*n of F except with probability delta; on the branch "read-all" it is F.

    The other branches are "sampling" and "amplitude-estimation". The method "exact" has a `histogram`
    of {lifetime: count} and counts no `queries`. `notes` are sentences for the user.
    """

    n: int
    m: int
    method: str
    branch: str
    value: Fraction
    queries: int | None = None
    histogram: dict[int, int] | None = None
    notes: tuple[str, ...] = ()

    @property
    def input_bits(self) -> int:
        return input_bits(self.n, self.m)


def estimate(
    source: object,
    weight: Weight | str = "power:2",
    *,
    method: str = "exact",
    eps: Number = DEFAULT_EPS,
    delta: Number = DEFAULT_DELTA,
    K: Number | None = None,
    seed: int | None = 0,
    fallback: bool = True,
    progress: Progress | None = None,
) -> Estimate:
    """The statistic F, exactly or within eps*n.

    `source` is a bit oracle, a temporal graph, an adjacency array, or one edge list or graph per snapshot.
    K is a promise that F <= K; without it the estimator is adaptive. With `fallback` it reads every bit
    where sampling could cost more. `seed=None` draws a fresh seed. `progress(stage, done, total)` is
    called as the work goes on.
    """
    if method not in METHODS:
        raise InputError(f"method: {method!r} is none of {', '.join(METHODS)}")
    error, failure = _proper_fraction(eps, "eps"), _proper_fraction(delta, "delta")
    promise = None if K is None else _exact(K, "K")
    if promise is not None and promise < 0:
        raise InputError(f"K bounds the statistic from above, so it cannot be {exact_text(promise)}")
    if seed is not None and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise InputError(f"seed: {seed!r} is not an integer of at least 0")
    oracle = source if isinstance(source, BitOracle) else StoredOracle(as_temporal_graph(source))
    progress = progress or no_progress
    n, m = int(oracle.n), int(oracle.m)
    phi = weight if isinstance(weight, Weight) else read_weight(str(weight), m)
    if method == "exact":
        return _read_all(oracle, phi, progress)

    task = Task(n, m, 1 if m == 1 or phi.max_degree == 1 else m, error, failure)
    kind = ClassicalSampler if method == "classical" else QuantumSimulator
    sampler = kind(oracle, phi, task, np.random.default_rng(seed), progress)
    edge_bound = _edge_bound(sampler, task, promise, fallback)
    if edge_bound is None:
        value, branch = _read_all(oracle, phi, progress).value, READ_ALL
        queries, slack = sampler.queries + input_bits(n, m), Fraction(0)
        notes = [_NOT_SIMULATED, _FELL_BACK] if method == "quantum" else [_FELL_BACK]
    else:
        edges, components = sampler.sample(edge_bound)
        value, branch = _tidy(edges - n + components, task), sampler.branch
        queries, slack = sampler.queries, error * n
        notes = [_SIMULATED] if method == "quantum" else []
    if promise is not None and value - slack > promise:
        notes.append("The value lies above K. The error guarantee of sampling needs F <= K: raise or omit K.")
    return Estimate(n, m, method, branch, value, queries, notes=tuple(notes))


def _edge_bound(
    sampler: ClassicalSampler | QuantumSimulator, task: Task, K: Fraction | None, fallback: bool
) -> Fraction | None:
    """A bound on the mean edge count to sample with, or None to read every bit.

    Reading takes m bits for each pair however short the windows are, since they range over all snapshots.
    """
    if task.pairs == 0:
        return None
    limit = input_bits(task.n, task.m) if fallback else math.inf
    if K is not None:
        bound = budgets.supplied_edge_bound(task, K)
    else:
        least = budgets.bootstrap_edge_bound(task, Fraction(0))
        if sampler.bootstrap_queries(task) + sampler.sampling_queries(task, least) >= limit:
            return None
        bound = budgets.bootstrap_edge_bound(task, sampler.bootstrap())
    return bound if sampler.sampling_queries(task, bound) < limit else None


def _read_all(oracle: BitOracle, weight: Weight, progress: Progress) -> Estimate:
    graph = read_graph(oracle, progress)
    histogram = lifetime_histogram(graph)
    value = statistic(histogram, graph.m, weight)
    return Estimate(graph.n, graph.m, "exact", READ_ALL, value, histogram=histogram)


def _tidy(value: Fraction, task: Task) -> Fraction:
    """Round up to a short decimal, and clip to the range 0..B_n in which F lies."""
    step = budgets.output_step(task)
    return min(max(math.ceil(value / step), 0) * step, Fraction(math.comb(task.n - 1, 2)))


def _exact(number: Number, name: str) -> Fraction:
    """A float stands for the decimal that was typed: 0.1 is 1/10."""
    return Fraction(number) if isinstance(number, Fraction | int) else read_exact(str(number), what=name)


def _proper_fraction(number: Number, name: str) -> Fraction:
    value = _exact(number, name)
    if not 0 < value < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {exact_text(value)}")
    return value
