"""Remove square roots: give each summand a share of the larger side, and square a product."""

import math
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Num, app, subterms
from checks.provers.budget import Budget
from checks.provers.floats import estimate
from checks.provers.goal import Goal, Prover, fact_of, names_in, ordered, prove_each
from checks.provers.lemmas import instance
from checks.provers.samples import float_points
from checks.provers.tactics.signs import applied, restated

SHARES = 16


def _has_root(term: Expr) -> bool:
    """Whether a root is one of the term's factors."""
    match term:
        case App("*" | "/", args):
            return any(map(_has_root, args))
    return isinstance(term, App) and term.op == "sqrt" and bool(names_in(term))


def by_squaring(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    if (sides := ordered(goal.claim)) is None:
        return None
    small, sign, large = sides
    if isinstance(small, App) and small.op == "+" and _has_root(large):
        return _by_shares(goal, small, sign, large, budget, prove)
    if not (_has_root(small) or _has_root(large)):
        return None
    if small == Num(0):
        return None  # `by_signs` has that goal, and each of the two would hand it to the other.
    left, right = (_square(side, goal, budget.aside(), prove) for side in (small, large))
    if left is None or right is None:
        return None
    low, high = (fact_of(square.conclusion).args[1] for square in (left, right))
    if any(isinstance(part, App) and part.op == "sqrt" for part in subterms(low, high)):
        return None
    if (parts := prove_each(goal, [app(sign, low, high), app(">=", large, 0)], budget, prove)) is None:
        return None
    rule = instance(f"squares-reflect{sign}", small, large, low, high)
    return restated(rules.detach(rule.proof(), [left, right, *parts]), goal.claim)


def _square(term: Expr, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """A theorem `term^2 = something` in which the term's roots are gone."""
    if not isinstance(term, App) or not _has_root(term):
        return instance("same", term**2).proof()
    if term.op == "sqrt":
        return applied(instance("square-of-root", *term.args), goal, budget, prove)
    left, right = (_square(arg, goal, budget, prove) for arg in term.args)
    if left is None or right is None:
        return None
    squares = (fact_of(square.conclusion).args[1] for square in (left, right))
    rule = instance("square-of-product" if term.op == "*" else "square-of-quotient", *term.args, *squares)
    others = prove_each(goal, [app("!=", term.args[1], 0)] * (term.op == "/"), budget, prove)
    return None if others is None else rules.detach(rule.proof(), [left, right, *others])


def _by_shares(
    goal: Goal, total: App, sign: str, large: Expr, budget: Budget, prove: Prover
) -> Theorem | None:
    """What the two summands leave free at the sample points is divided evenly."""
    worst = []
    for part in total.args:
        ratios = (estimate(part / large, point) for point in float_points(goal))
        worst.append(max((ratio for ratio in ratios if not math.isnan(ratio)), default=1.0))
    if sum(worst) > 1 or min(worst) < 0:
        return None
    share = Fraction(round(SHARES * (1 + worst[0] - worst[1]) / 2), SHARES)
    rule = instance(f"shares{sign}", *total.args, large, share)
    whole = applied(rule, goal, budget, prove)
    return whole and restated(whole, goal.claim)
