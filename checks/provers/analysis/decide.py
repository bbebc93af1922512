"""The way into the methods of analysis."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from checks.kernel import rules
from checks.kernel.errors import UnsoundStepError
from checks.kernel.rules import Theorem
from checks.kernel.terms import TermError
from checks.provers.analysis import sequences
from checks.provers.analysis.gaps import Analyst, SpentError
from checks.provers.analysis.infinite import Calculus
from checks.provers.applications import is_plain
from checks.provers.budget import Budget, Meter, OutOfTimeError
from checks.provers.goal import Goal

# In solver steps: for one call, for a first look at a goal, and for all that is tried on it.
STEPS, BRIEF_WORK, WORK = 60_000, 1_500_000, 8_000_000


def _finite(goal: Goal, budget: Budget) -> Theorem | None:
    method = Analyst() if all(map(is_plain, (goal.claim, *goal.assumptions))) else sequences.prove
    with suppress(SpentError):
        return method(goal, budget)
    return None


@dataclass(eq=False)
class _Search:
    calculus: Calculus = field(default_factory=lambda: Calculus(_finite))
    meter: Meter = field(default_factory=lambda: Meter(WORK))
    found: dict[Goal, Theorem | None] = field(default_factory=dict)


@lru_cache(maxsize=1)
def _search_until(deadline: float) -> _Search:
    """One for each claim, so that its rounds, its domain conditions and its proof share their work."""
    return _Search()


def prove(goal: Goal, budget: Budget, *, briefly: bool = False) -> Theorem | None:
    search = _search_until(budget.deadline)
    if goal in search.found:
        return search.found[goal]
    proof, search.meter.left = None, BRIEF_WORK if briefly or budget.is_brief else WORK
    try:
        proof = search.calculus(goal, replace(budget, steps=STEPS, depth=0, meter=search.meter))
    except OutOfTimeError:
        budget.seconds_left()
        if briefly:
            return None
    except (SpentError, TermError, UnsoundStepError, ArithmeticError):
        pass  # A method that the kernel turns down must not cost the others their turn.
    search.found[goal] = proof and rules.conjoin(goal.claim, [proof], "analysis")
    return search.found[goal]
