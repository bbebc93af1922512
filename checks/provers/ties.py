"""Sides that are equal and irrational. No enclosure shows that, so SymPy is asked, and its word is marked."""

from fractions import Fraction

from checks.kernel.enclosure import size_in_bits
from checks.kernel.evaluate import Point, constant, placed, truth, value
from checks.kernel.terms import CONNECTIVES, FALSE, HEADED, RELATIONS, TRUE, App, Expr, Num, num, subterms

MAX_FACTORED_BITS = 80
MAX_EXPANDED_POWER = 64


def exact_truth(statement: Expr, point: Point) -> bool | None:
    """The kernel's thorough `truth`, with exact algebra where that cannot tell."""
    if (found := truth(statement, point, thorough=True)) is not None:
        return found
    return truth_by_ties(statement, point)


def truth_by_ties(statement: Expr, point: Point) -> bool | None:
    untied = _untied(statement, point)
    return None if untied == statement else truth(untied, point, thorough=True)


def _untied(statement: Expr, point: Point) -> Expr:
    assert isinstance(statement, App)
    if statement.op in CONNECTIVES:
        return App(statement.op, tuple(_untied(part, point) for part in statement.args))
    if statement.op in RELATIONS and _is_tie(statement, point):
        return TRUE if statement.op in ("=", "<=", ">=") else FALSE
    return statement


def _is_tie(relation: App, point: Point) -> bool:
    difference = relation.args[0] - relation.args[1]
    try:
        if truth(relation, point) is not None:
            return False
        value(difference, point)
        settled = _settled(placed(difference, point))
    except ArithmeticError:
        return False
    from checks.provers.symbolic import is_exactly_zero

    return not any(map(_is_unwieldy, subterms(settled))) and is_exactly_zero(settled)


def _is_unwieldy(part: Expr) -> bool:
    """SymPy factors the numbers under logarithms and roots, and multiplies powers out."""
    power = constant(part.args[1]) if isinstance(part, App) and part.op == "^" else None
    size = size_in_bits(constant(part) or Fraction(0))
    return abs(power or Fraction(0)) > MAX_EXPANDED_POWER or size > MAX_FACTORED_BITS


def _settled(term: Expr) -> Expr:
    """A constant term, with its rational parts worked out and its clear absolute values resolved."""
    if (number := constant(term)) is not None:
        return num(number)
    assert isinstance(term, App)
    if term.op == "abs" and (positive := truth(App(">=", (term.args[0], Num(0))), {})) is not None:
        return _settled(term.args[0] if positive else -term.args[0])
    return term if term.op in (*HEADED, "where") else App(term.op, tuple(map(_settled, term.args)))
