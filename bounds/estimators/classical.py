"""The randomized estimator. It sees the graph only through a counting oracle, many bits at a time."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bounds.estimators import budgets
from bounds.estimators.budgets import Goal, Task
from bounds.weights import Weight
from constructions.errors import InputError
from constructions.oracle import BitOracle, CountingOracle, Progress
from constructions.temporal import Indices

# Some tens of minutes of work.
MAX_SURVIVAL_TESTS = 2 * 10**10
# Arrays of this length stay in the processor's cache.
_BATCH = 2**15
# With fewer bits than this in a call, the call costs more time than its bits.
_SMALL_CALL = 2**10
_SEEN_CELLS = 2**24


def sample_windows(weight: Weight, m: int, count: int, rng: np.random.Generator) -> tuple[Indices, Indices]:
    """The least and the greatest of R uniform snapshots, drawn directly so that a large R costs no more."""
    degrees, shares = zip(*weight.terms, strict=True)
    draws = rng.choice(degrees, count, p=list(map(float, shares))) + rng.binomial(weight.coins, 0.5, count)
    # The greatest of R uniform reals has the law x^R, and the other R - 1 are uniform below it.
    high = rng.random(count) ** (1 / draws)
    low = np.where(draws == 1, high, high * (1 - rng.random(count) ** (1 / np.maximum(draws - 1, 1))))
    first, last = np.minimum(np.stack((low, high)) * m, m - 1).astype(np.int64)
    return first, last


def survives(oracle: BitOracle, first: Indices, last: Indices, u: Indices, v: Indices) -> NDArray[np.bool_]:
    """Whether each pair is an edge throughout its window. Reading stops soon after a missing snapshot."""
    alive = np.array(oracle.bits(first, u, v), dtype=bool)
    pending, read = np.flatnonzero(alive & (first < last)), 1
    while pending.size:
        # A few long windows are read in blocks, which at most doubles their queries.
        block = min(read, max(1, _SMALL_CALL // pending.size))
        rows, t = pending, first[pending] + read
        if block > 1:
            row, offset = np.nonzero(t[:, None] + np.arange(block) <= last[pending, None])
            rows, t = pending[row], t[row] + offset
        alive[rows[~oracle.bits(t, u[rows], v[rows])]] = False
        read += block
        pending = pending[alive[pending] & (first[pending] + read <= last[pending])]
    return alive


def explore(oracle: BitOracle, first: Indices, last: Indices, start: Indices, cap: int) -> Indices:
    """min(cap, size of the component of each start in its window), by breadth-first searches in step."""
    n, searches = oracle.n, np.arange(len(start))
    queue, size = np.zeros((len(start), cap), dtype=np.int64), np.ones(len(start), dtype=np.int64)
    seen = np.zeros((len(start), n), dtype=bool)
    queue[:, 0], seen[searches, start] = start, True
    for head in range(cap - 1):
        column = 0
        # A row is scanned in pieces that double, so a search stops soon after it reaches the cap.
        while column < n and (searches := searches[(head < size[searches]) & (size[searches] < cap)]).size:
            width = min(max(cap, column), max(1, _BATCH // searches.size))
            row, w = np.nonzero(~seen[searches, column : column + width])
            search, w = searches[row], w + column
            found = survives(oracle, first[search], last[search], queue[search, head], w)
            search, w = search[found], w[found]
            # `search` is sorted, so this ranks the discoveries of each search.
            place = size[search] + np.arange(len(search)) - np.searchsorted(search, search)
            search, w, place = search[place < cap], w[place < cap], place[place < cap]
            queue[search, place], seen[search, w] = w, True
            np.add.at(size, search, 1)
            column += width
    return size


def bootstrap_queries(task: Task) -> int:
    return task.h * budgets.bernstein_samples(budgets.bootstrap_goal(task))


def survival_tests(task: Task, edge_bound: Fraction) -> int:
    """The most pairs that are tested: one for an edge sample, and under `cap` rows for an exploration."""
    rows = sum(budgets.level_samples(task, scale) * (task.cap(scale) - 1) for scale in task.scales)
    return budgets.bernstein_samples(budgets.edge_goal(task, edge_bound)) + rows * (task.n - 1)


def sampling_queries(task: Task, edge_bound: Fraction) -> int:
    """The worst case over all inputs."""
    return task.h * survival_tests(task, edge_bound)


class ClassicalSampler:
    branch = "sampling"
    bootstrap_queries = staticmethod(bootstrap_queries)
    sampling_queries = staticmethod(sampling_queries)

    def __init__(
        self, oracle: BitOracle, weight: Weight, task: Task, rng: np.random.Generator, progress: Progress
    ) -> None:
        self._oracle = CountingOracle(oracle)
        self._weight, self._task, self._rng, self._progress = weight, task, rng, progress

    @property
    def queries(self) -> int:
        return self._oracle.queries

    def bootstrap(self) -> Fraction:
        """The marked share of the pairs and n dummies. A run that is too long at any density stops here."""
        least = budgets.bootstrap_edge_bound(self._task, Fraction(0))
        self._refuse_endless(least, budgets.bernstein_samples(budgets.bootstrap_goal(self._task)))
        return self._marked_share("bootstrap", budgets.bootstrap_goal(self._task), dummies=self._task.n)

    def sample(self, edge_bound: Fraction) -> tuple[Fraction, Fraction]:
        """The mean numbers of edges and of components."""
        task = self._task
        self._refuse_endless(edge_bound)
        edges = task.pairs * self._marked_share("edges", budgets.edge_goal(task, edge_bound), dummies=0)
        return edges, task.n * sum((self._level_mean(scale) / scale for scale in task.scales), Fraction(0))

    def _marked_share(self, stage: str, goal: Goal, dummies: int) -> Fraction:
        n, pairs = self._task.n, self._task.pairs
        samples, marked = budgets.bernstein_samples(goal), 0
        for count in self._batches(stage, samples, _BATCH):
            real = int(self._rng.binomial(count, pairs / (pairs + dummies)))
            u = self._rng.integers(n, size=real)
            v = (u + self._rng.integers(1, n, size=real)) % n
            marked += count - real + int(survives(self._oracle, *self._windows(real), u, v).sum())
        return Fraction(marked, samples)

    def _level_mean(self, scale: int) -> Fraction:
        """The mean of Z_j. A search that halts at the cap n < 2 a_j has found its component: s = n."""
        task = self._task
        samples, batch = budgets.level_samples(task, scale), min(_BATCH, max(1, _SEEN_CELLS // task.n))
        sizes: Counter[int] = Counter()
        for count in self._batches(f"components of {scale} to {2 * scale - 1} vertices", samples, batch):
            start = self._rng.integers(task.n, size=count)
            sizes.update(explore(self._oracle, *self._windows(count), start, task.cap(scale)).tolist())
        terms = (Fraction(scale * times, size) for size, times in sizes.items() if scale <= size < 2 * scale)
        return sum(terms, Fraction(0)) / samples

    def _windows(self, count: int) -> tuple[Indices, Indices]:
        return sample_windows(self._weight, self._task.m, count, self._rng)

    def _batches(self, stage: str, total: int, size: int) -> Iterator[int]:
        for done in range(0, total, size):
            self._progress(stage, done, total)
            yield min(size, total - done)
        self._progress(stage, total, total)

    def _refuse_endless(self, edge_bound: Fraction, earlier_tests: int = 0) -> None:
        tests = earlier_tests + survival_tests(self._task, edge_bound)
        if tests > MAX_SURVIVAL_TESTS:
            raise InputError(
                f"sampling would test some {Decimal(tests):.1e} vertex pairs, past the limit of "
                f"{MAX_SURVIVAL_TESTS:.0e}; raise eps, or allow the fallback that reads every bit"
            )
