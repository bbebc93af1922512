"""Compare two products factor by factor, bounding each awkward factor by a multiple of a monomial."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Var, app, num, subterms
from checks.provers.algebra import ONE, atoms, factored, polynomial, size, summands
from checks.provers.budget import Budget
from checks.provers.floats import estimate
from checks.provers.goal import Goal, Prover, fact_of, ordered
from checks.provers.lemmas import instance
from checks.provers.samples import float_points, plausible
from checks.provers.tactics.signs import restated

# A factor is replaced only by a monomial that stays within this ratio of it at the sample points.
MAX_SPREAD = 20
# A larger claim is better generalised first.
MAX_ROUNDED_SIZE = 90
# Samples may miss a factor's worst case, so its bound gives way by as much of these as the claim allows.
SLACKS = (Fraction(3, 2), Fraction(9, 8), Fraction(65, 64), Fraction(1))
# A rounded factor is cheap to bound, so it gets the first of these that can be proved.
LADDER = (Fraction(65, 64), Fraction(9, 8), Fraction(4, 3), Fraction(2), Fraction(1))
# From a factor, and whether it may only grow, to the term that takes its place.
Replacement = Callable[[Expr, bool], Expr]


@dataclass(frozen=True)
class _Bound:
    """0 < low <= high, where one of them is a part of the claim and the other replaces it."""

    low: Expr
    high: Expr
    lemma: str = ""
    parts: tuple["_Bound", ...] = ()


def by_factors(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """Every sum is replaced, by what the sample points suggest."""
    plans = (_planned(goal, partial(_monomial_bound, goal, slack)) for slack in SLACKS)
    plan = next(filter(None, plans), None)
    return plan and _chained(goal, *plan, budget, prove)


def by_rounded_factors(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """Only factors with a rounding or a binomial are replaced, each by a bound that is already proved."""

    def provable(term: Expr, upward: bool) -> Expr:
        for slack in LADDER if _is_rounded(term) else ():
            bound = _monomial_bound(goal, slack, term, upward)
            leaf = app("<=", term, bound) if upward else app("<=", bound, term)
            if bound == term or prove(goal.asking(leaf), budget.aside()):
                return bound
        return term

    plan = None if atoms(goal.claim) or size(goal.claim) > MAX_ROUNDED_SIZE else _planned(goal, provable)
    return plan and _chained(goal, *plan, budget, prove)


def _planned(goal: Goal, replace: Replacement) -> tuple[_Bound, _Bound] | None:
    if (sides := ordered(goal.claim)) is None or not any(map(factored, (sides[0], sides[2]))):
        return None
    small, sign, large = sides
    above, below = _plan(small, replace, upward=True), _plan(large, replace, upward=False)
    is_new = (above.parts or below.parts) and (above.high, below.low) != (small, large)
    return (above, below) if is_new and plausible(goal.asking(app(sign, above.high, below.low))) else None


def _chained(goal: Goal, above: _Bound, below: _Bound, budget: Budget, prove: Prover) -> Theorem | None:
    sign = "<" if fact_of(goal.claim).op in ("<", ">") else "<="
    links = []
    for step in (above, below, None):
        middle = goal.asking(app(sign, above.high, below.low))
        if (link := _proof(goal, step, budget, prove) if step else prove(middle, budget)) is None:
            return None
        links.append(link)
    rule = instance(f"between{sign}", above.low, above.high, below.low, below.high)
    return rules.conjoin(goal.claim, [restated(rules.detach(rule.proof(), links), goal.claim)], "factors")


def _is_rounded(term: Expr) -> bool:
    return any(isinstance(part, App) and part.op in ("floor", "ceil", "binomial") for part in subterms(term))


def _plan(term: Expr, replace: Replacement, *, upward: bool) -> _Bound:
    def part(inner: Expr, same_way: bool = True) -> _Bound:
        return _plan(inner, replace, upward=upward == same_way)

    match term:
        case _ if isinstance(term, Var) or constant(term) is not None:
            return _Bound(term, term)
        case App("*", (left, right)):
            a, b = part(left), part(right)
            return _Bound(a.low * b.low, a.high * b.high, "product-monotone", (a, b))
        case App("/", (top, bottom)):
            a, b = part(top), part(bottom, same_way=False)
            return _Bound(a.low / b.high, a.high / b.low, "quotient-monotone", (a, b))
        case App("sqrt", (inner,)):
            a = part(inner)
            return _Bound(app("sqrt", a.low), app("sqrt", a.high), "root-monotone", (a,))
        case App("^", (inner, exponent)) if constant(exponent) in (2, 3) and exponent in (num(2), num(3)):
            a = part(inner)
            return _Bound(a.low**exponent, a.high**exponent, f"power-{constant(exponent)}-monotone", (a,))
    simple = replace(term, upward)
    return _Bound(term, simple) if upward else _Bound(simple, term)


def _monomials(term: Expr) -> Iterator[Expr]:
    """Those that are left when the term is multiplied out without its roundings."""
    for part in reversed([*subterms(term)]):
        match part:
            case App("floor" | "ceil", (inner,)):
                term = rules.replaced(term, part, inner)
            case App("binomial", (top, count)) if constant(count) in (2, 3):
                term = rules.replaced(term, part, top**count)
    yield from (monomial for _, monomial in summands(polynomial(term)))
    yield ONE


def _monomial_bound(goal: Goal, slack: Fraction, term: Expr, upward: bool) -> Expr:
    fits = []
    for monomial in _monomials(term):
        ratios = [r for point in float_points(goal) if not math.isnan(r := estimate(term / monomial, point))]
        if ratios and min(ratios) > 0 and max(ratios) <= MAX_SPREAD * min(ratios) and monomial != term:
            fits.append((max(ratios) / min(ratios), max(ratios) if upward else min(ratios), monomial))
    if not fits:
        return term
    _, worst, monomial = min(fits, key=lambda fit: fit[0])
    target = worst * slack if upward else worst / slack
    unit = Fraction(2) ** (math.floor(math.log2(target)) - (3 if slack > 1.1 else 8))
    scale = unit * (math.ceil(target / unit - 1e-9) if upward else math.floor(target / unit + 1e-9))
    return scale * monomial


def _proof(goal: Goal, bound: _Bound, budget: Budget, prove: Prover) -> Theorem | None:
    """Of `low <= high`."""
    if bound.low == bound.high:
        return instance("reflexive", bound.low).proof()
    if not bound.parts:
        leaf = goal.asking(app("<=", bound.low, bound.high))
        return prove(leaf, budget.aside()) or prove(leaf, budget)
    premises = []
    for part in bound.parts:
        positive = prove(goal.asking(app(">", part.low, 0)), budget.aside())
        if positive is None or (order := _proof(goal, part, budget, prove)) is None:
            return None
        premises += [positive, order]
    ends = [end for part in bound.parts for end in (part.low, part.high)]
    return rules.detach(instance(bound.lemma, *ends).proof(), premises)
