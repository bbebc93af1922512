"""Guesses at closed forms, antiderivatives and tails. SymPy proposes, and nothing is trusted."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import Any

from checks.kernel import axioms
from checks.kernel.evaluate import constant
from checks.kernel.terms import Expr, Lambda, Var, app, num, substitute, total
from checks.provers.algebra import ZERO, atoms, combination, normal, size
from checks.provers.analysis.limits import exponential_sum
from checks.provers.analysis.rational import simplified
from checks.provers.goal import names_in
from checks.provers.tactics.sums import summation

MAX_SIZE = 80
MAX_DEGREE = 4
MAX_CALLS = 2_000_000
PEELED = (0, 3, 20)


class _LostPatience(BaseException):
    """No Exception, since SymPy catches those and carries on."""


@contextmanager
def _patience(calls: int) -> Iterator[None]:
    """SymPy has no limit of its own, and may not return. Its function calls are the work that is counted."""
    left, before = iter(range(calls)), sys.gettrace()

    def count(*_: object) -> None:
        if next(left, None) is None:
            raise _LostPatience

    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(before)


def _proposed(ask: Callable[..., Any], *terms: Expr) -> Expr | None:
    from sympy.polys.polyerrors import BasePolynomialError

    from checks.provers.symbolic import UntranslatableError, from_sympy, to_sympy

    try:
        with _patience(MAX_CALLS):
            return from_sympy(ask(*map(to_sympy, terms))) if sum(map(size, terms)) <= MAX_SIZE else None
    except (UntranslatableError, NotImplementedError, BasePolynomialError, _LostPatience):
        return None


@lru_cache(maxsize=256)
def antiderivative(term: Expr, variable: Var) -> Expr | None:
    """In the generic case, where no exponent is -1."""
    import sympy
    from sympy.integrals.manualintegrate import manualintegrate

    def integrated(function: Any, x: Any) -> Any:
        if function.is_rational_function(x):
            return sympy.integrate(function, x, conds="none")
        found = manualintegrate(sympy.powsimp(sympy.powdenest(function, force=True)), x)
        return found.replace(lambda part: part.is_Piecewise, _generic_piece)

    real = Var("along#")
    found = _proposed(integrated, substitute(term, {variable: real}), real)
    return found and substitute(found, {real: variable})


def _generic_piece(pieces: Any) -> Any:
    return next(piece for piece, condition in pieces.args if not condition.is_Equality)


@lru_cache(maxsize=256)
def ratio(term: Expr, index: Var) -> Expr | None:
    """The next term over this one."""
    import sympy

    return _proposed(
        lambda a, k: sympy.powsimp(sympy.combsimp(a.subs(k, k + 1) / a), force=True), term, index
    )


def closed_sums(summand: Lambda, first: Expr, last: Var) -> Iterator[Expr]:
    """Forms of the sum up to `last`. They may hold the partial sums of 1/k^2 or of x^k/k!."""
    k = Var("counted#", axioms.k.sort)
    term = summand(k)
    if k not in names_in(scale := simplified(term * k**2)) and (constant(first) or 0) >= 1:
        yield scale * (total(1 / k**2, k, 1, last) - _head(1 / k**2, k, 1, first))
    elif (step := ratio(term, k)) and k not in names_in(step) and constant(step) != 1:
        yield (summand(first) - summand(last + 1)) / (1 - step)
    elif form := _exponential(term, k, first, last):
        yield form
    elif form := summation(term, k, first, last):
        # The parts of a product such as 2^-n (2^n - 1) have no limits, but those of its expansion do.
        yield from dict.fromkeys([form, _proposed(lambda x: x.expand().powsimp(), form) or form])


def _head(term: Expr, k: Var, start: int, first: Expr) -> Expr:
    """The terms before the first, written out."""
    places = range(start, min(int(constant(first) or 0), MAX_SIZE))
    return combination((Fraction(1), substitute(term, {k: num(place)})) for place in places)


def _exponential(term: Expr, k: Var, first: Expr, last: Var) -> Expr | None:
    """For p(k) x^k/k!: all of p but a constant telescopes, as k q(k) - x q(k + 1) does."""
    import sympy

    from checks.provers.symbolic import from_sympy, to_sympy

    if constant(first) is None or (step := ratio(term, k)) is None:
        return None
    index = to_sympy(k)
    top, bottom = sympy.fraction(sympy.cancel(to_sympy(step) * index))
    if not (top.is_polynomial(index) and bottom.is_polynomial(index)) or sympy.degree(
        top, index
    ) != sympy.degree(bottom, index):
        return None
    base = sympy.LC(top, index) / sympy.LC(bottom, index)
    rest = sympy.powsimp(sympy.combsimp(to_sympy(term) * sympy.factorial(index) / base**index), force=True)
    if not rest.is_polynomial(index) or sympy.degree(rest, index) > MAX_DEGREE:
        return None
    carried = sympy.Integer(0)
    while (degree := sympy.degree(rest := sympy.expand(rest), index)) > 0:
        part = sympy.LC(rest, index) * index ** (degree - 1)
        rest, carried = rest - index * part + base * part.subs(index, index + 1), carried + part
    x = from_sympy(base)
    tail = k * from_sympy(carried) * x**k / app("factorial", k)
    whole = from_sympy(rest) * (exponential_sum(x, last) - _head(x**k / app("factorial", k), k, 0, first))
    return whole + substitute(tail, {k: first}) - substitute(tail, {k: last + 1}) if carried else whole


def tails(summand: Lambda, first: Expr, last: Var, sign: str) -> Iterator[tuple[Expr, Expr, Expr]]:
    """A start, a number and a tail. From the start on, the sum may be `sign` the number less the tail."""
    k = Var("counted#", axioms.k.sort)
    primitive, step = antiderivative(summand(k), k), ratio(summand(k), k)
    if primitive and any(atom.op in ("log", "arctan") for atom in atoms(primitive)) and not atoms(summand(k)):
        # Such a primitive need not vanish at infinity, but that of the leading power does.
        leading = _proposed(lambda a, x: a.subs(x, 1 / x).as_leading_term(x).subs(x, 1 / x), summand(k), k)
        primitive = leading and antiderivative(leading, k)

    def beyond(place: Expr) -> Expr:
        assert primitive
        return -substitute(primitive, {k: normal(place)})

    for count in PEELED if constant(first) is not None else PEELED[:1]:
        start = normal(first + count)
        head = app("sum", summand, first, start) if count else summand(first)
        if primitive and sign == ">=":
            yield (
                (start, head + beyond(start + 1), beyond(last + 1))
                if count
                else (start, beyond(first), beyond(last + 1))
            )
        if primitive and sign == "<=":
            yield start, head + beyond(start), beyond(last)
            yield start, head + beyond(start + Fraction(1, 2)), beyond(last + Fraction(1, 2))
        if step and sign == "<=":
            share = 1 / (1 - substitute(step, {k: normal(start + 1)}))
            yield start, head + share * summand(normal(start + 1)), share * summand(last + 1)
        if sign == ">=":
            yield start, head, ZERO
