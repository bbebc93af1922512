"""Robbins's bounds on a factorial, from Stirling's limit: the error less either bound is monotone."""

import math

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import INTEGER, App, Expr, Var, app, substitute
from checks.provers.analysis.gaps import Analyst
from checks.provers.analysis.limits import Limit, compared, continued, limit_of
from checks.provers.analysis.steps import closed, side, structured
from checks.provers.budget import Budget
from checks.provers.goal import Goal
from checks.provers.tactics.direct import by_order
from checks.provers.tactics.induction import induct

_BUDGET = Budget(60_000, 0, math.inf)


def robbins(goal: Goal, n: Var) -> Theorem | None:
    """For a claim that puts Stirling's sequence above or below its limit plus a small term, for n >= 1."""
    assert isinstance(goal.claim, App)
    error, (limit, small) = goal.claim.args[0], goal.claim.args[1].args  # type: ignore[union-attr]
    sign, m, hole, other = goal.claim.op, Var("m'", INTEGER), Var("u'"), Var("w'")
    prove = structured(Analyst(may_induct=False))

    def at(place: Expr) -> Expr:
        return substitute(error - small, {n: place})

    tail = limit_of(substitute(small, {n: m}), m, goal, _BUDGET, prove)
    step = Analyst(may_induct=False)(goal.asking(app(sign, at(n), at(n + 1))), _BUDGET)
    assert tail and step
    parts = {
        hole: (substitute(error, {n: m}), Limit(limit, rules.axiom("stirling"))),
        other: (substitute(small, {n: m}), tail),
    }
    whole = continued(hole - other, m, parts, goal, _BUDGET, prove)
    step = rules.discharge(step, goal.assumptions)
    fixed = rules.continuity(at(n + 1), m, {}, ())
    pair = (at(m), at(n + 1))[:: 1 if sign == ">" else -1]

    def ordering(case: Goal, budget: Budget) -> Theorem | None:
        if not any(at(place) in case.claim.args for place in (m + 1,)):  # type: ignore[union-attr]
            return (
                side(case, budget) if case.claim != app("<=", at(n + 1), at(n + 1)) else closed(case, budget)
            )
        known = [*map(rules.assume, case.assumptions), rules.instantiate(step, {n: m})]
        return by_order(case, budget, known, [at(m), at(m + 1), at(n + 1)])

    later = Goal((*goal.assumptions, app(">=", m, n + 1)), app("<=", *pair))
    onward = induct(later, m, n + 1, _BUDGET, ordering)
    assert whole and onward
    always = rules.generalise(rules.discharge(onward, [app(">=", m, n + 1)]), m)
    order = compared(pair[0], pair[1], m, [whole.proof, fixed, always], n + 1, goal, _BUDGET, prove)
    assert order
    return closed(goal, _BUDGET, [order, whole.proof, fixed, step])
