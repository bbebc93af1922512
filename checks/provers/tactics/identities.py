"""Let SymPy bring a rational function over one denominator, where the solver is slow to divide."""

from checks.formulas.tree import App, Expr
from checks.provers import kernel
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, prove_each
from checks.provers.kernel import Theorem

MAX_SIZE = 2000


def by_identity(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    match goal.claim:
        case App("=", (left, right)) as claim if claim.size <= MAX_SIZE:
            return _equal(goal, left, right, budget, prove)
    return None


def _equal(goal: Goal, left: Expr, right: Expr, budget: Budget, prove: Prover) -> Theorem | None:
    if (rule := kernel.identity(left, right)) is None:
        return None
    needs = condition_of(rule.conclusion)
    parts = prove_each(goal, needs, budget.at_depth(0), prove)
    return None if parts is None else kernel.detach(rule, parts) if needs else rule
