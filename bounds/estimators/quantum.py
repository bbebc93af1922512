"""The quantum estimator: the queries that its circuits make, and a simulation of what they measure.

The circuits are padded to a fixed length, so their queries depend on the budgets and never on the graph.

    median of runs > amplitude estimation > (exploration > neighbour search >) survival search > query
"""

from fractions import Fraction
from functools import cached_property

import numpy as np

from bounds.estimators import budgets
from bounds.estimators.amplitude import median_estimate
from bounds.estimators.budgets import Goal, Task
from bounds.estimators.means import WindowMeans, window_means
from bounds.weights import Weight
from constructions.oracle import BitOracle, Progress, read_graph


def search_calls(items: int, rounds: int) -> int:
    """Calls of the predicate in one search for a marked item, when their number is unknown."""
    return rounds * budgets.search_width(items)


def clean_search_calls(items: int, rounds: int) -> int:
    """Search, copy the answer, and undo the search."""
    return 2 * search_calls(items, rounds)


def predicate_calls(steps: int) -> int:
    """Amplitude estimation makes P - 1 Grover iterations, and each marks the good states once."""
    return steps - 1


def sampler_calls(steps: int) -> int:
    """It prepares the state once, and each Grover iteration undoes and redoes that."""
    return 2 * steps - 1


def marked_share_tests(goal: Goal) -> int:
    """Survival tests for the marked share of pairs. Preparing a window and a pair takes none."""
    return budgets.median_runs(goal) * predicate_calls(budgets.phase_steps(goal))


def level_tests(task: Task, scale: int) -> int:
    """Survival tests for one dyadic level, whose sampler is a whole exploration."""
    goal = budgets.level_goal(task, scale)
    explorations = budgets.median_runs(goal) * sampler_calls(budgets.phase_steps(goal))
    searches = explorations * budgets.exploration_searches(task, scale)
    return searches * search_calls(task.n, budgets.neighbour_rounds(task, scale))


def snapshot_queries(task: Task, tests: int, failure: Fraction) -> int:
    """Each survival test searches for a missing snapshot, so surely that all of them add only `failure`."""
    if task.h == 1:
        return tests
    return tests * clean_search_calls(task.m, budgets.survival_rounds(tests, failure))


def survival_tests(task: Task, edge_bound: Fraction) -> int:
    levels = sum(level_tests(task, scale) for scale in task.scales)
    return marked_share_tests(budgets.edge_goal(task, edge_bound)) + levels


def bootstrap_queries(task: Task) -> int:
    goal = budgets.bootstrap_goal(task)
    return snapshot_queries(task, marked_share_tests(goal), goal.failure)


def sampling_queries(task: Task, edge_bound: Fraction) -> int:
    return snapshot_queries(task, survival_tests(task, edge_bound), budgets.CIRCUIT_FAILURE * task.delta)


class QuantumSimulator:
    branch = "amplitude-estimation"
    bootstrap_queries = staticmethod(bootstrap_queries)
    sampling_queries = staticmethod(sampling_queries)

    def __init__(
        self, oracle: BitOracle, weight: Weight, task: Task, rng: np.random.Generator, progress: Progress
    ) -> None:
        self._oracle, self._weight, self._task, self._rng = oracle, weight, task, rng
        self._progress = progress
        self.queries = 0

    @cached_property
    def _means(self) -> WindowMeans:
        return window_means(read_graph(self._oracle, self._progress), self._weight, self._progress)

    def bootstrap(self) -> Fraction:
        """The marked share of the pairs and n dummies."""
        task = self._task
        self.queries += bootstrap_queries(task)
        return self._measure(
            (self._means.edges + task.n) / (task.pairs + task.n), budgets.bootstrap_goal(task)
        )

    def sample(self, edge_bound: Fraction) -> tuple[Fraction, Fraction]:
        """The mean numbers of edges and of components."""
        task = self._task
        self.queries += sampling_queries(task, edge_bound)
        edges = task.pairs * self._measure(
            self._means.edges / task.pairs, budgets.edge_goal(task, edge_bound)
        )
        return edges, task.n * sum((self._level_mean(scale) / scale for scale in task.scales), Fraction(0))

    def _level_mean(self, scale: int) -> Fraction:
        """Each of the s vertices of a component adds a/s, so E Z_j is a times the components over n."""
        mean = scale * self._means.components.get(scale, Fraction(0)) / self._task.n
        return self._measure(mean, budgets.level_goal(self._task, scale))

    def _measure(self, amplitude: Fraction, goal: Goal) -> Fraction:
        return median_estimate(amplitude, budgets.phase_steps(goal), budgets.median_runs(goal), self._rng)
