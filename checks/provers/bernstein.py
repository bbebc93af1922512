"""The sign of a rational function on a nested region, read from its coefficients.

Between two bounds, x = (low + high*t)/(1 + t) for some t >= 0, or x = high. Beyond one bound, x = low + t or
x = high - t. A polynomial in x is then a positive multiple of one in t, and has any sign that all the
coefficients of that one share. Those are polynomials without x, and get the same treatment.
"""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from checks.kernel.evaluate import constant
from checks.kernel.terms import App, Expr, app

# One of SymPy's sparse polynomials, with integer coefficients.
Polynomial = Any
MAX_POWER = 12
MAX_MONOMIALS = 600
ANY_SIGN = frozenset("<=>")
_OPERATIONS: dict[str, Any] = {
    **{"+": operator.add, "-": operator.sub, "neg": operator.neg},
    **{"*": operator.mul, "/": operator.truediv},
}


@dataclass(frozen=True)
class Bound:
    term: Expr
    strict: bool = False


@dataclass(frozen=True)
class Range:
    """An unknown with at least one bound."""

    unknown: Expr
    low: Bound | None
    high: Bound | None

    @property
    def statements(self) -> list[App]:
        sides = ((">", self.low), ("<", self.high))
        return [app(sign if end.strict else sign + "=", self.unknown, end.term) for sign, end in sides if end]


def _operands(term: Expr) -> tuple[Expr, ...]:
    """Those of a rational operation. Any other term has none."""
    match term:
        case App(op, args) if op in _OPERATIONS:
            return args
        case App("where", (inner, _)):
            return (inner,)
        case App("^", (base, power)) if constant(power) in range(-MAX_POWER, MAX_POWER + 1):
            return (base,)
    return ()


@lru_cache(maxsize=2**12)
def unknowns(*terms: Expr) -> tuple[Expr, ...]:
    """The variables and the other parts, such as floor(x), of which the terms are rational functions."""
    found: list[Expr] = []
    for term in (term for term in terms if constant(term) is None):
        found += unknowns(*_operands(term)) if _operands(term) else [term]
    return tuple(dict.fromkeys(found))


@cache
def _field(count: int) -> Any:
    from sympy import ZZ, field

    return field([f"x{place}" for place in range(count)], ZZ)[0]


@lru_cache(maxsize=2**12)
def _fraction(term: Expr, names: tuple[Expr, ...]) -> Any:
    """The term in lowest terms. Its denominator vanishes only where the term is undefined."""
    functions = _field(len(names))
    if (number := constant(term)) is not None:
        return functions(number.numerator) / number.denominator
    if term in names:
        return functions.gens[names.index(term)]
    assert isinstance(term, App)
    parts = [_fraction(operand, names) for operand in _operands(term)]
    if term.op == "^":
        power = int(constant(term.args[1]) or 0)
        return (parts[0] if power > 0 else 1 / parts[0]) ** abs(power) if power else functions.one
    return parts[0] if term.op == "where" else _OPERATIONS[term.op](*parts)


def _expansion(
    polynomial: Polynomial, span: Range, names: tuple[Expr, ...]
) -> tuple[list[Polynomial], Polynomial]:
    """The coefficients in t, lowest first, and a scale. They bear on the sign if the scale is positive."""
    t = _fraction(span.unknown, names).numer
    ends = [_fraction(end.term, names) for end in (span.low, span.high) if end]
    if span.low and span.high:
        low, high = ends
        scale = low.denom * high.denom
        top, bottom = low.numer * high.denom + high.numer * low.denom * t, scale * (1 + t)
    else:
        scale = bottom = ends[0].denom
        top = ends[0].numer + scale * (t if span.low else -t)
    degree = polynomial.degree(t)
    total = polynomial.ring.zero
    for power in range(degree, -1, -1):
        total = total * top + polynomial.coeff_wrt(t, power) * bottom ** (degree - power)
    return [total.coeff_wrt(t, power) for power in range(degree + 1)], scale


def _signs(polynomial: Polynomial, spans: Sequence[Range], names: tuple[Expr, ...]) -> frozenset[str]:
    """The ways in which the polynomial may compare with 0."""
    if polynomial.is_ground:
        return frozenset("<" if polynomial.LC < 0 else ">" if polynomial.LC > 0 else "=")
    if not spans or len(polynomial) > MAX_MONOMIALS:
        return ANY_SIGN
    span, later = spans[0], spans[1:]
    if polynomial.degree(names.index(span.unknown)) == 0:
        return _signs(polynomial, later, names)
    coefficients, scale = _expansion(polynomial, span, names)
    if "<" in _signs(scale, later, names):
        return ANY_SIGN
    each: list[frozenset[str]] = []
    for coefficient in coefficients:
        each.append(_signs(coefficient, later, names))
        if (found := frozenset[str]().union(*each)) >= {"<", ">"}:
            return ANY_SIGN
    # At t = 0 only the first coefficient counts, and at the far bound only the last.
    ends = [end for end in (span.low, span.high) if end]
    alone = [signs for signs, end in zip((each[0], each[-1]), ends, strict=False) if not end.strict]
    may_vanish = all("=" in signs for signs in each) or any("=" in signs for signs in alone)
    return found if may_vanish else found - {"="}


def signs(term: Expr, spans: Sequence[Range]) -> frozenset[str]:
    """How the term may compare with 0, where it and the bounds are defined and all the ranges hold."""
    bounds = [(span, end.term) for span in spans for end in (span.low, span.high) if end]
    if any(span.unknown in unknowns(bound) for span, bound in bounds):
        return ANY_SIGN
    names = unknowns(term, *(span.unknown for span in spans), *(bound for _, bound in bounds))
    if not names or not all(span.unknown in names and span.statements for span in spans):
        return ANY_SIGN
    try:
        quotient, *_ = (_fraction(each, names) for each in (term, *(bound for _, bound in bounds)))
    except ZeroDivisionError:
        return ANY_SIGN
    below = _signs(quotient.denom, spans, names) - {"="}
    return (
        _signs(quotient.numer * (1 if below == {">"} else -1), spans, names) if len(below) == 1 else ANY_SIGN
    )
