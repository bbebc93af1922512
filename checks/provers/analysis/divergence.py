"""Show that a limit does not exist, because its body outgrows a logarithm and so every number."""

import math
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.axioms import tends
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Lambda, app, negation, num, opened
from checks.provers.analysis.limits import compared
from checks.provers.analysis.numeric import made_finite
from checks.provers.analysis.steps import closed, joined
from checks.provers.budget import Budget
from checks.provers.floats import FloatPoint, estimate
from checks.provers.goal import Goal, Prover, fresh
from checks.provers.lemmas import instance

PLACES = (8, 32, 128)


def drift(binder: Lambda, point: FloatPoint) -> Fraction:
    """By floats: a multiple of the logarithm that the body outgrows, with the sign of its way. Else 0."""
    a, b, c = (estimate(made_finite(binder(place)), point) for place in PLACES)
    if not (abs(b - a) > 1e-9 and (c - b) / (b - a) > 0.97):
        return Fraction(0)
    return int(math.copysign(1, b - a)) * Fraction(2) ** min(0, math.floor(math.log2(abs(b - a))) - 3)


def diverging(limit: App, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """For a limit without parameters. Were it to exist, it would be 1 beyond itself."""
    binder = limit.args[0]
    assert isinstance(binder, Lambda)
    if not (rate := drift(binder, {})):
        return None
    v, sign = fresh("late", goal, integer=opened(binder)[0].integer), 1 if rate > 0 else -1
    body, first = binder(v), PLACES[0]
    height = round(estimate(made_finite(binder(first)), {}) - rate * math.log(first)) - 2 * sign
    grows = app(">=" if sign > 0 else "<=", body, num(height) + rate * app("log", v))
    if (growth := prove(Goal((app(">=", v, first),), grows), budget)) is None:
        return None
    beyond: Expr = limit + sign
    start = first + app("exp", power := (beyond - height) / rate)
    low, high = (beyond, body)[::sign]
    known = [rules.discharge(growth, [app(">=", v, first)]), instance("log-beyond", v, power).proof()]
    if (past := closed(Goal((app(">=", v, start),), app("<=", low, high)), budget, known)) is None:
        return None
    exists, fixed = tends(body, v), rules.continuity(beyond, v, {}, ())
    always = rules.generalise(rules.discharge(past, [app(">=", v, start)]), v)
    order = compared(low, high, v, [rules.assume(exists), fixed, always], start, goal, budget, prove)
    return order and joined(goal.asking(negation(exists)), [rules.discharge(order, [exists]), fixed], budget)
