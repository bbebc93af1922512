"""Take logarithms of both sides, which turns products and powers into sums."""

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, app, variables
from checks.provers.algebra import atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Inequality, Prover, cut, flat, ordered, prove_each
from checks.provers.lemmas import instance
from checks.provers.tactics.rewriting import rewritten
from checks.provers.tactics.signs import restated

HIGH_DEGREE = 8


def is_high_power(term: Expr) -> bool:
    fixed = constant(term.args[1]) if isinstance(term, App) and term.op == "^" and variables(term) else None
    return fixed is not None and (abs(fixed) >= HIGH_DEGREE or fixed.denominator >= HIGH_DEGREE)


def _is_multiplicative(term: Expr) -> bool:
    """Whether the term's logarithm splits into parts with fewer powers."""
    match term:
        case App("*" | "/" | "sqrt", args):
            return any(map(_is_multiplicative, args))
        case App("^", (base, exponent)):
            return constant(exponent) is None or is_high_power(term) or _is_multiplicative(base)
        case App("exp" | "factorial" | "binomial", _):
            return term in atoms(term)
    return False


def _gains(sides: Inequality) -> bool:
    return any(_is_multiplicative(side) and constant(side) is None for side in (sides[0], sides[2]))


def _positive_sides(goal: Goal, sides: Inequality, budget: Budget, prove: Prover) -> list[Theorem] | None:
    return prove_each(goal, [app(">", sides[0], 0), app(">", sides[2], 0)], budget.aside(), prove)


def by_logarithms(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    facts = [_logarithm_of(each, goal, budget, prove) for each in goal.assumptions]
    logarithmic = Goal(flat(fact.conclusion for fact in facts), goal.claim)
    sides = ordered(goal.claim)
    signs = _positive_sides(goal, sides, budget, prove) if sides and _gains(sides) else None
    if sides and signs:
        logarithmic = logarithmic.asking(app(sides[1], app("log", sides[0]), app("log", sides[2])))
    elif logarithmic == goal or not any(atom.op == "log" for atom in atoms(goal.claim)):
        return None
    simpler = rewritten(logarithmic, budget, prove, fully=True)
    if (proof := prove(simpler.goal, budget)) is None:
        return None
    proof = cut(simpler.restore(proof), facts)
    if sides and signs:
        rule = instance(f"log-reflects{sides[1]}", sides[0], sides[2])
        proof = restated(rules.detach(rule.proof(), [*signs, proof]), goal.claim)
    return rules.conjoin(goal.claim, [proof], "logarithms")


def _logarithm_of(assumption: Expr, goal: Goal, budget: Budget, prove: Prover) -> Theorem:
    """The assumption, with logarithms taken if that helps."""
    fact, sides = rules.assume(assumption), ordered(assumption)
    if sides is None or not _gains(sides) or (signs := _positive_sides(goal, sides, budget, prove)) is None:
        return fact
    low, sign, high = sides
    rule = instance(f"log-keeps{sign}", low, high)
    return rules.detach(rule.proof(), [*signs, restated(fact, app(sign, low, high))])
