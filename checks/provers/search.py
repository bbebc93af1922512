"""Look for a proof. Nothing here is trusted: each method only proposes steps to the kernel."""

from collections.abc import Sequence

from checks.formulas.tree import App, Expr, conjuncts, is_integer, subterms, variables
from checks.provers import kernel
from checks.provers.budget import Budget
from checks.provers.kernel import Theorem


def connected(assumptions: Sequence[Expr], goal: Expr) -> list[Expr]:
    """The assumptions that share a variable with the goal, directly or through one another."""
    reached = set(variables(goal))
    mentions = {assumption: set(variables(assumption)) for assumption in assumptions}
    while more := set().union(*(names for names in mentions.values() if names & reached)) - reached:
        reached |= more
    return [each for each, names in mentions.items() if names & reached or not names or not reached]


def selections(assumptions: Sequence[Expr], goal: Expr) -> list[list[Expr]]:
    """Fewer assumptions first, since each needless variable slows the solver."""
    wanted = set(variables(goal))
    near = [each for each in assumptions if wanted.issuperset(variables(each))]
    far = connected(assumptions, goal)
    return [near] if near == far else [near, far]


def by_solver(
    assumptions: Sequence[Expr], goal: Expr, budget: Budget, lemmas: Sequence[Theorem] = ()
) -> Theorem | None:
    for chosen in selections(assumptions, App("and", (goal, *(lemma.conclusion for lemma in lemmas)))):
        parts = subterms(goal, *chosen, *(lemma.conclusion for lemma in lemmas))
        has_integers = any(is_integer(part) and variables(part) for part in parts)
        for relaxed in (True, False) if has_integers else (True,):
            found = kernel.solve(chosen, goal, lemmas, budget.limit(), relaxed=relaxed)
            if isinstance(found, Theorem):
                return found
    return None


def by_parts(assumptions: Sequence[Expr], goal: Expr, budget: Budget) -> Theorem | None:
    parts = []
    for part in conjuncts(goal):
        if (proof := prove(assumptions, part, budget)) is None:
            return None
        parts.append(proof)
    return by_solver([], goal, budget, parts)


def prove(assumptions: Sequence[Expr], goal: Expr, budget: Budget) -> Theorem | None:
    """A theorem with this goal that assumes no more than is given."""
    if len(conjuncts(goal)) > 1:
        return by_parts(assumptions, goal, budget)
    return by_solver(assumptions, goal, budget) or (None if variables(goal) else kernel.enclose(goal, {}))
