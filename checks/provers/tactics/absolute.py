"""An upper bound on an absolute value is two bounds without it."""

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, app
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, ordered, prove_each
from checks.provers.lemmas import instance
from checks.provers.samples import plausible
from checks.provers.tactics.signs import restated


def is_absolute_bound(goal: Goal) -> bool:
    sides = ordered(goal.claim)
    return sides is not None and isinstance(sides[0], App) and sides[0].op == "abs"


def by_both_signs(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """For a goal that `is_absolute_bound`. A term that seems to keep one sign is shown to keep it."""
    sides = ordered(goal.claim)
    assert sides is not None and isinstance(sides[0], App)
    inner, sign, bound = sides[0].args[0], sides[1], sides[2]
    names = ["abs-of-nonnegative"] * plausible(goal.asking(app(">=", inner, 0))) + ["abs-between"]
    for name in names:
        rule = instance(name + sign, inner, bound)
        if parts := prove_each(goal, condition_of(rule.conclusion), budget, prove):
            return restated(rules.detach(rule.proof(), parts), goal.claim)
    return None
