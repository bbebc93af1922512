"""Sums and products: take off the last term, or guess a closed form and prove it by induction."""

from collections.abc import Iterator
from functools import lru_cache

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    BINDERS,
    INTEGER,
    REAL,
    App,
    Expr,
    Lambda,
    Var,
    abstract,
    app,
    conjuncts,
    is_integer,
    opened,
    substitute,
    subterms,
    variables,
)
from checks.provers.algebra import normal, offset
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, cut, fresh, prove_each
from checks.provers.samples import plausible
from checks.provers.tactics.induction import induct

MAX_UNROLLED = 24


def sum_equation(total: App, others: list[App], goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """A theorem `total = something` with a shorter sum on the right, or none."""
    summand, first, last = total.args
    assert isinstance(summand, Lambda)
    if not all(map(is_integer, (first, last))):
        return None
    length = offset(last + 1, first)
    shorter = [
        offset(last, other.args[2])
        for other in others
        if (other.op, *other.args[:2]) == (total.op, summand, first)
    ]
    if length is not None and length <= 0:
        return _unfolded(total, goal, budget, prove, empty=True)
    if any(gap and 0 < gap <= MAX_UNROLLED for gap in (length, *shorter)):
        return _unfolded(total, goal, budget, prove, empty=False)
    if any(gap for gap in shorter) or any(name.name.startswith("count'") for name in variables(last)):
        return None
    return _closed(total, goal, budget, prove)


def _unfolded(total: App, goal: Goal, budget: Budget, prove: Prover, *, empty: bool) -> Theorem | None:
    recurrence = rules.sum_recurrence(total)
    rule = rules.conjoin(conjuncts(recurrence.conclusion)[not empty], [recurrence])
    holds = prove_each(goal, condition_of(rule.conclusion), budget.aside(), prove)
    return rules.detach(rule, holds) if holds else None


def _closed(total: App, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """The induction sees the summand with a variable for each part that is free of the index."""
    binder, first, last = total.args
    index, body = opened(binder, total, *goal.variables)
    top = fresh("count", goal.asking(app("=", total, 0)), integer=True)
    start = normal(first - 1)
    if not plausible(goal.asking(app(">=", last, start))):
        return None
    names: dict[Var, Expr] = {}
    plain = _without_constants(body, index, names)
    signs = [app(">", name, 0) for name, part in names.items() if plausible(goal.asking(app(">", part, 0)))]
    for summand, values, given in ((plain, names, tuple(signs)), (body, {}, goal.assumptions)):
        for form in (_closed_forms if total.op == "sum" else _closed_products)(summand, index, first, top):
            general = Goal(
                (*given, app(">=", top, start)),
                app("=", app(total.op, abstract(index, summand), first, top), form),
            )
            if not plausible(general) or not (
                proof := _by_induction(general, top, start, budget.at_depth(0), prove)
            ):
                continue
            special = rules.instantiate(proof, {**values, top: last})
            if (needs := prove_each(goal, special.assumptions, budget.at_depth(-1), prove)) is not None:
                return cut(special, needs)
    return None


_by_induction = lru_cache(maxsize=256)(induct)


def _without_constants(term: Expr, index: Var, names: dict[Var, Expr]) -> Expr:
    if not variables(term) or term == index or (isinstance(term, App) and term.op in BINDERS):
        return term
    if isinstance(term, App) and index in variables(term):
        return App(term.op, tuple(_without_constants(arg, index, names) for arg in term.args))
    if term not in names.values():
        names[Var(f"factor{len(names)}'", INTEGER if is_integer(term) else REAL)] = term
    return next(name for name, part in names.items() if part == term)


def _closed_forms(body: Expr, index: Var, first: Expr, top: Var) -> Iterator[Expr]:
    """Guesses: a constant summand, a telescoping one, a geometric one, and then whatever SymPy finds."""

    def at(place: Expr, term: Expr = body) -> Expr:
        return substitute(term, {index: place})

    yield (top - first + 1) * at(first)
    if isinstance(body, App) and body.op == "-":
        left, right = body.args
        yield at(first, left) - at(top, right)
        yield at(top, left) - at(first, right)
    for part in subterms(body):
        if isinstance(part, App) and part.op == "^" and index in variables(part.args[1]):
            base = part.args[0]
            for ratio in (base, 1 / base, base**2, 1 / base**2) if index not in variables(base) else ():
                yield (at(first) - at(top + 1)) / (1 - ratio)
    if form := summation(body, index, first, top):
        yield form


def _closed_products(body: Expr, index: Var, first: Expr, top: Var) -> Iterator[Expr]:
    """Guesses: a constant factor, and the product of the index itself."""
    if index not in variables(body):
        yield body ** (top - first + 1)
    if body == index:
        yield app("factorial", top) / app("factorial", first - 1)


@lru_cache(maxsize=256)
def summation(body: Expr, index: Var, first: Expr, top: Var) -> Expr | None:
    from sympy.concrete.gosper import gosper_sum
    from sympy.polys.polyerrors import BasePolynomialError

    from checks.provers.symbolic import UntranslatableError, from_sympy, to_sympy

    try:
        form = gosper_sum(to_sympy(body), (to_sympy(index), to_sympy(first), to_sympy(top)))
        return None if form is None else from_sympy(form)
    except (UntranslatableError, NotImplementedError, BasePolynomialError):
        return None
