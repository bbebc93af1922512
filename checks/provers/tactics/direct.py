"""Hand a goal to the solver, with few assumptions first: each needless variable slows it."""

from collections.abc import Sequence
from functools import lru_cache

from checks.formulas.tree import Expr, is_integer, subterms, variables
from checks.provers import kernel
from checks.provers.budget import Budget
from checks.provers.goal import Goal
from checks.provers.kernel import Theorem
from checks.provers.solver import CELLS, CORE, Answer


def connected(assumptions: Sequence[Expr], *trees: Expr) -> tuple[Expr, ...]:
    """The assumptions that share a variable with the trees, directly or through one another."""
    reached = set(variables(*trees))
    mentions = {assumption: set(variables(assumption)) for assumption in assumptions}
    while more := set().union(*(names for names in mentions.values() if names & reached)) - reached:
        reached |= more
    return tuple(each for each, names in mentions.items() if names & reached or not names or not reached)


def within(assumptions: Sequence[Expr], *trees: Expr) -> tuple[Expr, ...]:
    """The assumptions that have no variable besides those of the trees."""
    wanted = set(variables(*trees))
    return tuple(each for each in assumptions if wanted.issuperset(variables(each)))


def selections(assumptions: Sequence[Expr], *trees: Expr) -> list[tuple[Expr, ...]]:
    wanted = set(variables(*trees))
    touching = [each for each in assumptions if wanted.intersection(variables(each))]
    wider = within(assumptions, *trees, *touching)
    return list(dict.fromkeys([within(assumptions, *trees), wider, connected(assumptions, *trees)]))


@lru_cache(maxsize=2**12)
def _solve(
    goal: Goal, lemmas: tuple[Theorem, ...], budget: Budget, engine: str, relaxed: bool
) -> Theorem | Answer:
    found = kernel.solve(goal.assumptions, goal.claim, lemmas, budget.limit(engine), relaxed=relaxed)
    if not isinstance(found, Theorem):
        budget.seconds_left()  # A failure that the deadline caused must not be remembered.
    return found


def over_reals(goal: Goal, lemmas: Sequence[Theorem], budget: Budget) -> Theorem | Answer:
    """Each engine in turn, until one decides."""
    for engine in (CELLS, CORE):
        found = _solve(goal, tuple(lemmas), budget.at_depth(0), engine, True)
        if isinstance(found, Theorem) or found.status == "sat":
            break
    return found


def over_integers(goal: Goal, lemmas: Sequence[Theorem], budget: Budget) -> Theorem | None:
    parts = subterms(goal.claim, *goal.assumptions, *(lemma.conclusion for lemma in lemmas))
    if not any(is_integer(part) and variables(part) for part in parts):
        return None
    found = _solve(goal, tuple(lemmas), budget.at_depth(0), CORE, False)
    return found if isinstance(found, Theorem) else None


def by_solver(goal: Goal, budget: Budget, lemmas: Sequence[Theorem] = ()) -> Theorem | None:
    for chosen in selections(goal.assumptions, goal.claim, *(lemma.conclusion for lemma in lemmas)):
        smaller = Goal(chosen, goal.claim)
        found = over_reals(smaller, lemmas, budget)
        if proof := found if isinstance(found, Theorem) else over_integers(smaller, lemmas, budget):
            return proof
    return None
