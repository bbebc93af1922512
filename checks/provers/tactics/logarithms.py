"""Take logarithms of both sides, which turns products and powers into sums."""

from checks.formulas.evaluate import constant
from checks.formulas.tree import App, Expr, app
from checks.provers import kernel
from checks.provers.algebra import atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, cut, flat, ordered
from checks.provers.kernel import Theorem
from checks.provers.lemmas import instance
from checks.provers.tactics.rewriting import rewritten

HIGH_DEGREE = 8


def _is_multiplicative(term: Expr) -> bool:
    """Whether the term's logarithm splits into parts with fewer powers."""
    match term:
        case App("*" | "/" | "sqrt", args):
            return any(map(_is_multiplicative, args))
        case App("^", (base, exponent)):
            fixed = constant(exponent)
            return (
                fixed is None or max(abs(fixed), fixed.denominator) >= HIGH_DEGREE or _is_multiplicative(base)
            )
        case App("exp" | "factorial" | "binomial", _):
            return term in atoms(term)
    return False


def _gains(statement: Expr) -> bool:
    sides = ordered(statement)
    return sides is not None and any(_is_multiplicative(s) and constant(s) is None for s in sides[::2])


def _positive_sides(goal: Goal, statement: Expr, budget: Budget, prove: Prover) -> list[Theorem] | None:
    sides = ordered(statement)
    assert sides is not None
    low = prove(goal.asking(app(">", sides[0], 0)), budget.aside())
    high = low and prove(goal.asking(app(">", sides[2], 0)), budget.aside())
    return [low, high] if low and high else None


def _restated(theorem: Theorem, statement: Expr, budget: Budget) -> Theorem | None:
    """The same inequality, read from the other side if need be."""
    if theorem.conclusion == statement:
        return theorem
    assert isinstance(theorem.conclusion, App)
    return kernel.detach(
        instance(f"mirrored{theorem.conclusion.op}", *theorem.conclusion.args).proof(), [theorem]
    )


def by_logarithms(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    if not any(map(_gains, (goal.claim, *goal.assumptions))):
        return None
    facts = []
    for assumption in goal.assumptions:
        fact = kernel.assume(assumption)
        if _gains(assumption) and (signs := _positive_sides(goal, assumption, budget, prove)):
            low, sign, high = ordered(assumption)  # type: ignore[misc]
            rule = instance("log-keeps-less" if sign == "<" else "log-keeps-order", low, high)
            fact = kernel.detach(rule.proof(), [*signs, _restated(fact, app(sign, low, high), budget)])  # type: ignore[list-item]
        facts.append(fact)
    assumptions = flat(fact.conclusion for fact in facts)
    if not _gains(goal.claim):
        if assumptions == goal.assumptions:
            return None
        proof = _after_rewriting(goal, Goal(assumptions, goal.claim), facts, budget, prove)
        return proof and kernel.conjoin(goal.claim, [proof], "logarithms")
    if (signs := _positive_sides(goal, goal.claim, budget, prove)) is None:
        return None
    low, sign, high = ordered(goal.claim)  # type: ignore[misc]
    logarithmic = Goal(assumptions, app(sign, app("log", low), app("log", high)))
    if (proof := _after_rewriting(goal, logarithmic, facts, budget, prove)) is None:
        return None
    rule = instance("log-reflects-less" if sign == "<" else "log-reflects-order", low, high)
    proof = _restated(kernel.detach(rule.proof(), [*signs, proof]), goal.claim, budget)
    return proof and kernel.conjoin(goal.claim, [proof], "logarithms")


def _after_rewriting(
    goal: Goal, logarithmic: Goal, facts: list[Theorem], budget: Budget, prove: Prover
) -> Theorem | None:
    simpler = rewritten(logarithmic, budget, prove, fully=True)
    proof = prove(simpler.goal, budget)
    return proof and cut(simpler.restore(proof), facts)
