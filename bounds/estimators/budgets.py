"""Every constant and count that the (eps, delta) guarantee rests on. No float takes part.

Counts are rounded up from outward-rounded logarithms and roots. docs/estimators.md lists the
inequalities that they satisfy.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from checks.kernel.enclosure import ends, log, sqrt

# Shares of the error eps*n. The dropped tail lowers the answer and rounding raises it, so they share one.
EDGE_ERROR, COMPONENT_ERROR, TAIL_ERROR = Fraction(1, 2), Fraction(3, 8), Fraction(1, 8)
ROUNDING_ERROR = Fraction(1, 1000)
# Shares of the failure probability delta. The bootstrap's is further divided by n^3.
EDGE_FAILURE, COMPONENT_FAILURE = Fraction(2, 5), Fraction(2, 5)
CIRCUIT_FAILURE, BOOTSTRAP_FAILURE = Fraction(1, 10), Fraction(1, 10)
# The relative error to which the bootstrap finds E' = mean edges + n.
BOOTSTRAP_ERROR = Fraction(1, 3)
# The share of a quantum level's error that is left to failed neighbour searches.
SEARCH_BIAS = Fraction(1, 16)

PI_ABOVE = Fraction(355, 113)
# One amplitude estimation succeeds with probability 8/pi^2, which exceeds 1/2 by more than this.
MEDIAN_MARGIN = Fraction(31, 100)
# One round of search misses with at most this probability (Boyer, Brassard, Hoyer and Tapp, Lemma 2).
ROUND_MISS = Fraction(3, 4)


@dataclass(frozen=True)
class Task:
    """Estimate F within eps*n, except with probability delta. No window is longer than h."""

    n: int
    m: int
    h: int
    eps: Fraction
    delta: Fraction

    @property
    def pairs(self) -> int:
        return self.n * (self.n - 1) // 2

    @property
    def scales(self) -> list[int]:
        """a_j = 2^j for j < J, where 2^-J is within the tail's share or no component has 2^J vertices."""
        enough = (math.ceil(1 / (TAIL_ERROR * self.eps)) - 1).bit_length()
        return [2**j for j in range(min(enough, self.n.bit_length()))]

    def cap(self, scale: int) -> int:
        """An exploration halts when it has discovered this many vertices."""
        return min(self.n, 2 * scale)


@dataclass(frozen=True)
class Goal:
    """Find a probability within `error`, except with chance `failure`, when its variance is as given."""

    variance: Fraction
    error: Fraction
    failure: Fraction


def supplied_edge_bound(task: Task, K: Fraction) -> Fraction:
    """Every window has a component, so the mean edge count is at most F + n - 1."""
    return min(K + task.n - 1, Fraction(task.pairs))


def bootstrap_edge_bound(task: Task, marked_share: Fraction) -> Fraction:
    """U - n, where E' <= U <= 2E' whenever the bootstrap's estimate of E'/(M + n) meets its goal."""
    mass = max(marked_share * (task.pairs + task.n), Fraction(task.n))
    return min(mass / (1 - BOOTSTRAP_ERROR) - task.n, Fraction(task.pairs))


def edge_goal(task: Task, edge_bound: Fraction) -> Goal:
    error = EDGE_ERROR * task.eps * task.n
    return Goal(edge_bound / task.pairs, error / task.pairs, EDGE_FAILURE * task.delta)


def bootstrap_goal(task: Task) -> Goal:
    """Set for the least marked share, that of the dummies alone. A larger one has a smaller relative error.

    The failure is half of the bootstrap's share; the other half is for its circuit's error.
    """
    least = Fraction(task.n, task.pairs + task.n)
    return Goal(least, BOOTSTRAP_ERROR * least, BOOTSTRAP_FAILURE * task.delta / (2 * task.n**3))


def output_step(task: Task) -> Fraction:
    """The answer is rounded up to a multiple of this power of ten."""
    return Fraction(1, 10 ** max(0, _ceil_log(1 / (ROUNDING_ERROR * task.eps * task.n), base=Fraction(10))))


def bernstein_samples(goal: Goal) -> int:
    return math.ceil((2 * goal.variance + 2 * goal.error / 3) * _log_above(2 / goal.failure) / goal.error**2)


def level_samples(task: Task, scale: int) -> int:
    """One Hoeffding bound covers the sum over all levels, which saves the paper's factor J^2."""
    error = COMPONENT_ERROR * task.eps
    return math.ceil(_log_above(2 / (COMPONENT_FAILURE * task.delta)) / (error**2 * scale))


def level_error(task: Task, scale: int) -> Fraction:
    """The paper's alpha_j."""
    return COMPONENT_ERROR * task.eps * scale / len(task.scales)


def level_goal(task: Task, scale: int) -> Goal:
    error = (1 - SEARCH_BIAS) * level_error(task, scale)
    return Goal(Fraction(1, 4), error, COMPONENT_FAILURE * task.delta / len(task.scales))


def phase_steps(goal: Goal) -> int:
    """The least P, up to rounding, with 2 pi sqrt(variance)/P + (pi/P)^2 <= error."""
    roots = ends(sqrt(goal.variance + goal.error) + sqrt(goal.variance))[1]
    return math.ceil(PI_ABOVE * roots / goal.error)


def median_runs(goal: Goal) -> int:
    """Odd, so that the median is one of the runs."""
    return math.ceil(_log_above(1 / goal.failure) / (2 * MEDIAN_MARGIN**2)) | 1


def search_width(items: int) -> int:
    """A round makes fewer Grover iterations than this, uniformly, and one more query to verify."""
    return 1 if items == 1 else math.ceil(items / (2 * ends(sqrt(Fraction(items - 1)))[0]))


def exploration_searches(task: Task, scale: int) -> int:
    """The most neighbour searches of one exploration: each finds a vertex or finishes with one."""
    return 2 * task.cap(scale) - 3


def neighbour_rounds(task: Task, scale: int) -> int:
    miss = SEARCH_BIAS * level_error(task, scale) / exploration_searches(task, scale)
    return _ceil_log(1 / miss, base=1 / ROUND_MISS)


def survival_rounds(calls: int, failure: Fraction) -> int:
    """A search that misses with probability eta is a clean gate within 2 sqrt(eta), and such errors add."""
    return _ceil_log((2 * calls / failure) ** 2, base=1 / ROUND_MISS)


def _log_above(value: Fraction) -> Fraction:
    return ends(log(value))[1]


def _ceil_log(value: Fraction, base: Fraction) -> int:
    return math.ceil(ends(log(value) / log(base))[1])
