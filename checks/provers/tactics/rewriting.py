"""Rewrite powers, logarithms, factorials and sums by their laws, until few different ones are left."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import HEADED, App, Expr, Var, app, is_integer, num, subterms, variables
from checks.provers.algebra import (
    ONE,
    ZERO,
    atoms,
    combination,
    factored,
    normal,
    offset,
    polynomial,
    product,
    summands,
)
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, cut, fact_of, flat, prove_each
from checks.provers.lemmas import Instance, instance
from checks.provers.smt import MAX_ROOT, is_opaque
from checks.provers.tactics.signs import applied
from checks.provers.tactics.sums import sum_equation

MAX_STEPS = 80
MAX_OFFSET = 16
_LOG_LAWS = {
    "*": "log-of-product",
    "/": "log-of-quotient",
    "^": "log-of-power",
    "sqrt": "log-of-root",
    "exp": "log-of-exp",
}
_BASE_LAWS = {
    "*": "power-of-product",
    "/": "power-of-quotient",
    "^": "power-of-power",
    "sqrt": "power-of-root",
    "exp": "power-of-exp",
}


@dataclass(frozen=True)
class Backwards:
    """A lemma's equation, read from right to left."""

    law: Instance


# A law, or a term that is equal for a plain reason.
Proposal = Instance | Backwards | Expr


@dataclass(frozen=True)
class Rewritten:
    """A new goal, the proofs of its assumptions, and each equation used with the claim as it was before."""

    goal: Goal
    facts: tuple[Theorem, ...]
    steps: tuple[tuple[Theorem, Expr], ...]

    def restore(self, proof: Theorem) -> Theorem:
        proof = cut(proof, self.facts)
        for equation, claim in reversed(self.steps):
            proof = rules.rewrite(proof, equation, claim)
        return proof


@lru_cache(maxsize=256)
def rewritten(goal: Goal, budget: Budget, prove: Prover, *, fully: bool) -> Rewritten:
    """`fully` also splits the bases of powers, and spells out binomials and logarithms to a base."""
    facts = [*map(rules.assume, goal.assumptions)]
    claim, steps = goal.claim, []
    stuck: set[tuple[Expr, Proposal]] = set()

    def next_equation() -> Theorem | None:
        trees = [claim, *(fact.conclusion for fact in facts)]
        others = atoms(*trees)
        # Neighbours such as x^n and x^(n - 1) are joined before either is split.
        for joining, target in itertools.product((True, False), _targets(trees, others)):
            # The term's own assumptions are left out, or proving its side conditions would rewrite it again.
            setting = Goal(tuple(each for each in goal.assumptions if target not in subterms(each)), claim)
            if isinstance(target, App) and target.op in ("abs", "min", "max"):
                setting = goal
            for proposal in _joins(target, others) if joining else _laws(target, fully):
                if (target, proposal) not in stuck:
                    if found := _equation(target, proposal, setting, budget.aside(), prove):
                        return found
                    stuck.add((target, proposal))
            if not joining and target.op in ("sum", "prod") and (target, ZERO) not in stuck:
                if found := sum_equation(target, others, setting, budget, prove):
                    return found
                stuck.add((target, ZERO))
        return None

    pins = [fact for fact in facts if _is_pin(fact.conclusion)]
    for _ in range(MAX_STEPS):
        if (equation := pins.pop(0) if pins else next_equation()) is None:
            break
        assert isinstance(equation.conclusion, App)
        old, new = equation.conclusion.args
        steps.append((equation, claim))
        claim = rules.replaced(claim, old, new)
        for place, fact in enumerate(facts):
            if (
                fact is not equation
                and (changed := rules.replaced(fact.conclusion, old, new)) != fact.conclusion
            ):
                facts[place] = rules.rewrite(fact, equation, changed)
    return Rewritten(Goal(flat(fact.conclusion for fact in facts), claim), tuple(facts), tuple(steps))


def _is_pin(statement: Expr) -> bool:
    match statement:
        case App("=", (Var() as name, other)):
            return name not in variables(other) and (is_integer(other) or not name.integer)
    return False


def _targets(trees: list[Expr], opaque: list[App]) -> list[App]:
    """A logarithm to a base comes last, since a power of that base may undo it."""
    parts = [part for part in subterms(*trees) if isinstance(part, App) and constant(part) is None]
    kinks = [part for part in parts if part.op in ("abs", "min", "max") and part in subterms(trees[0])]
    based = [part for part in parts if part.op == "logb"]
    return [*kinks, *(atom for atom in opaque if atom in parts and atom.args), *based]


def _joins(target: App, others: list[App]) -> Iterator[Proposal]:
    """Ways to express the term by one that the goal already has."""
    first, last = target.args[0], target.args[-1]
    kin = [other for other in others if other.op == target.op]
    if target.op in ("abs", "min", "max"):
        yield from (first, -first) if target.op == "abs" else target.args
    if target.op in ("^", "binomial") and not is_opaque(plain := app(target.op, first, normal(last))):
        yield plain
    if target in kin:
        yield from (other for other in kin[: kin.index(target)] if polynomial(other) == polynomial(target))
    lower = [other.args for other in kin if _is_above(last, other.args[-1])]
    if target.op == "^" and any(base == first for base, _ in lower):
        yield instance("power-step", first, normal(last - 1))
    if target.op == "factorial" and lower:
        yield instance("factorial-step", normal(first - 1))
    if target.op == "binomial" and any(offset(first, top) == offset(last, count) for top, count in lower):
        yield instance("binomial-lowered", first, last)


def _laws(target: App, fully: bool) -> Iterator[Proposal]:
    first, last = target.args[0], target.args[-1]
    match target.op:
        case "logb" if fully:
            yield instance("log-to-base", first, last)
        case "log":
            if parts := factored(first):
                yield instance(_LOG_LAWS[parts.op], *parts.args)
            elif (simpler := normal(first)) != first and len(polynomial(first)) == 1:
                yield app("log", simpler)
        case "exp":
            yield from _exponent_laws(None, last)
        case "^":
            if constant(first) == 1:
                yield instance("power-of-one", last)
            if (parts := factored(first)) and (fully or parts.op == "exp"):
                yield instance(_BASE_LAWS[parts.op], *parts.args, last)
            yield from _exponent_laws(first, last)
        case "binomial":
            if fully:
                yield instance("binomial-as-quotient", first, last)
            yield instance("binomial-zero", first, last)


def _is_above(high: Expr, low: Expr) -> bool:
    gap = offset(high, low)
    return gap is not None and gap.denominator == 1 and 0 < gap <= MAX_OFFSET


def _exponent_laws(base: Expr | None, exponent: Expr) -> Iterator[Proposal]:
    """For `base` to the exponent; None stands for e."""
    terms = summands(polynomial(exponent))
    if len(terms) > 1:
        head, tail = combination(terms[:1]), combination(terms[1:])
        yield instance("power-of-sum", base, head, tail) if base else instance("exp-of-sum", head, tail)
    if len(terms) != 1:
        return
    coefficient, monomial = terms[0]
    if coefficient != 1 and (monomial != ONE or not base) and _is_small(coefficient):
        split = (monomial, coefficient)
        yield Backwards(
            instance("power-of-power", base, *split) if base else instance("power-of-exp", *split)
        )
    factors = next(iter(polynomial(exponent)))
    for factor in factors:
        cofactor = product([num(coefficient), *(each for each in factors if each is not factor)])
        match factor:
            case App("logb", (own, inner)) if base and cofactor == ONE and own == normal(base):
                yield instance("power-inverts-log", base, inner)
            case App("log", (inner,)) if not base and cofactor == ONE:
                yield instance("log-inverts-exp", inner)
            case App("log", (inner,)) if not base:
                yield Backwards(instance("power-by-exp", inner, cofactor))


def _is_small(power: Fraction) -> bool:
    return abs(power.numerator) <= MAX_ROOT and power.denominator <= 4


def _equation(target: App, proposal: Proposal, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """A theorem `target = something`."""
    if isinstance(proposal, Expr):
        if target.op in ("abs", "min", "max"):
            return prove(goal.asking(app("=", target, proposal)), budget.at_depth(min(budget.depth, -2)))
        return _congruent(target, proposal, goal, budget, prove)
    law = proposal.law if isinstance(proposal, Backwards) else proposal
    if (equation := applied(law, goal, budget, prove)) is None:
        return None
    left, right = fact_of(law.conclusion).args
    if isinstance(proposal, Backwards):
        equation, left, right = (
            rules.detach(instance("flipped", left, right).proof(), [equation]),
            right,
            left,
        )
    if left == target:
        return equation
    same = _congruent(target, left, goal, budget, prove)
    return same and rules.detach(instance("chained", target, left, right).proof(), [same, equation])


def _congruent(left: App, right: Expr, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    assert isinstance(right, App)
    if left == right or (left.op in HEADED and left.args[0] != right.args[0]):
        return None
    rule = rules.congruence(left, right)
    parts = prove_each(goal, condition_of(rule.conclusion), budget, prove)
    return None if parts is None else rules.detach(rule, parts)
