"""Positivity read off the form of a term, and the side conditions of lemmas."""

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Num
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, fact_of, prove_each
from checks.provers.lemmas import Instance, instance
from checks.provers.samples import plausible
from checks.provers.smt import is_opaque

_POSITIVE = {
    "*": "product-positive",
    "/": "quotient-positive",
    "+": "sum-positive",
    "sqrt": "root-positive",
    "^": "power-positive",
    "exp": "exp-positive",
    "factorial": "factorial-positive",
    "binomial": "binomial-positive",
}


def positivity(term: Expr) -> Instance | None:
    if not isinstance(term, App) or term.op not in _POSITIVE:
        return None
    if term.op == "binomial" and not is_opaque(term):
        return None
    found = instance(_POSITIVE[term.op], *term.args)
    return found if found.is_well_sorted else None


def by_signs(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    match goal.claim:
        case App(">=", (App("+", (left, right)), Num(0))):
            rule: Instance | None = instance("sum-nonnegative", left, right)
        case App(">", (term, Num(0))):
            rule = positivity(term)
        case App("!=" | ">=" as sign, (term, Num(0))) if positivity(term):
            rule = instance("positive-nonzero" if sign == "!=" else "positive-nonnegative", term)
        case _:
            return None
    return applied(rule, goal, budget, prove) if rule else None


def applied(rule: Instance, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """The lemma's fact without its condition, if that follows from the goal's assumptions."""
    needs = condition_of(rule.conclusion)
    if not rule.is_well_sorted or not all(plausible(goal.asking(each)) for each in needs):
        return None
    if (parts := prove_each(goal, needs, budget, prove)) is None:
        return None
    return rules.detach(rule.proof(), parts) if needs else rule.proof()


def restated(theorem: Theorem, statement: Expr) -> Theorem:
    """The same inequality, read from the other side if need be."""
    if theorem.conclusion == statement:
        return theorem
    old = fact_of(theorem.conclusion)
    return rules.detach(instance(f"mirrored{old.op}", *old.args).proof(), [theorem])
