"""Compare two products factor by factor, bounding each awkward factor by a multiple of a monomial."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from checks.formulas.evaluate import constant
from checks.formulas.tree import App, Expr, Var, app, num, subterms
from checks.provers import kernel
from checks.provers.algebra import ONE, polynomial, summands
from checks.provers.budget import Budget
from checks.provers.floats import estimate
from checks.provers.goal import Goal, Prover, ordered
from checks.provers.kernel import Theorem
from checks.provers.lemmas import instance
from checks.provers.samples import float_points, plausible
from checks.provers.tactics.signs import restated

# A factor is replaced only by a monomial that stays within this ratio of it at the sample points.
MAX_SPREAD = 20
# Samples may miss a factor's worst case, so its bound gives way by as much of these as the claim allows.
SLACKS = (Fraction(3, 2), Fraction(9, 8), Fraction(65, 64), Fraction(1))


@dataclass(frozen=True)
class _Bound:
    """0 < low <= high, where one of them is a part of the claim and the other replaces it."""

    low: Expr
    high: Expr
    lemma: str = ""
    parts: tuple["_Bound", ...] = ()


def by_factors(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    if (sides := ordered(goal.claim)) is None:
        return None
    small, sign, large = sides
    for slack in SLACKS:
        above, below = _plan(goal, small, slack, upward=True), _plan(goal, large, slack, upward=False)
        middle = goal.asking(app(sign, above.high, below.low))
        if not (above.parts or below.parts) or (above.high, below.low) == (small, large):
            return None
        if plausible(middle):
            break
    else:
        return None
    links = []
    for step in (above, None, below):
        if (link := _proof(goal, step, budget, prove) if step else prove(middle, budget)) is None:
            return None
        links.append(link)
    chain = instance(f"between{sign}", small, above.high, below.low, large)
    return kernel.conjoin(goal.claim, [restated(kernel.detach(chain.proof(), links), goal.claim)], "factors")


def _plan(goal: Goal, term: Expr, slack: Fraction, *, upward: bool) -> _Bound:
    def part(inner: Expr, same_way: bool = True) -> _Bound:
        return _plan(goal, inner, slack, upward=upward == same_way)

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
    simple = _monomial_bound(goal, term, slack, upward)
    return _Bound(term, simple) if upward else _Bound(simple, term)


def _monomials(term: Expr) -> Iterator[Expr]:
    """Those that are left when the term is multiplied out without its roundings."""
    for part in reversed([*subterms(term)]):
        match part:
            case App("floor" | "ceil", (inner,)):
                term = kernel.replaced(term, part, inner)
            case App("binomial", (top, count)) if constant(count) in (2, 3):
                term = kernel.replaced(term, part, top**count)
    yield from (monomial for _, monomial in summands(polynomial(term)))
    yield ONE


def _monomial_bound(goal: Goal, term: Expr, slack: Fraction, upward: bool) -> Expr:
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
        return prove(goal.asking(app("<=", bound.low, bound.high)), budget)
    premises = []
    for part in bound.parts:
        positive = prove(goal.asking(app(">", part.low, 0)), budget.aside())
        if positive is None or (order := _proof(goal, part, budget, prove)) is None:
            return None
        premises += [positive, order]
    ends = [end for part in bound.parts for end in (part.low, part.high)]
    return kernel.detach(instance(bound.lemma, *ends).proof(), premises)
