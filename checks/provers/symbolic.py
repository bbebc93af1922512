"""The bridge to SymPy. Trees are translated node by node; no text is ever handed to SymPy."""

from fractions import Fraction
from functools import cache, reduce
from typing import Any

import sympy

from checks.kernel.domain import derivative
from checks.kernel.terms import (
    INTEGER,
    PI,
    REAL,
    App,
    Expr,
    Num,
    Var,
    app,
    num,
    substitute,
    subterms,
    variables,
)
from checks.provers.algebra import CIRCULAR

MAX_EXPONENT = 64
_FUNCTIONS = {
    "exp": sympy.exp,
    "log": sympy.log,
    **{"sin": sympy.sin, "cos": sympy.cos, "arcsin": sympy.asin, "arctan": sympy.atan},
    "abs": sympy.Abs,
    "floor": sympy.floor,
    "ceil": sympy.ceiling,
    "min": sympy.Min,
    "max": sympy.Max,
    "factorial": sympy.factorial,
    "binomial": sympy.binomial,
}
_TO_SYMPY: dict[str, Any] = {
    **_FUNCTIONS,
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "-": lambda left, right: left - right,
    "/": lambda left, right: left / right,
    "neg": lambda operand: -operand,
    "sqrt": sympy.sqrt,
    "pi": lambda: sympy.pi,
    "logb": lambda base, argument: sympy.log(argument) / sympy.log(base),
}


class UntranslatableError(ValueError):
    """One side has no word for an operation of the other."""


def to_sympy(term: Expr) -> Any:
    if isinstance(term, Num):
        return sympy.Integer(term.value)
    if isinstance(term, Var):
        return sympy.Symbol(term.name, integer=True) if term.integer else sympy.Symbol(term.name, real=True)
    if not isinstance(term, App) or term.op not in _TO_SYMPY:
        raise UntranslatableError(term)
    return _TO_SYMPY[term.op](*map(to_sympy, term.args))


def from_sympy(expression: Any) -> Expr:
    if expression.is_Rational:
        return num(Fraction(int(expression.p), int(expression.q)))
    if expression.is_Symbol:
        return Var(expression.name, INTEGER if expression.is_integer else REAL)
    if expression is sympy.E or expression is sympy.pi:
        return app("exp", 1) if expression is sympy.E else PI
    if expression.is_Pow and expression.exp.is_Rational and expression.exp < 0:
        return 1 / from_sympy(expression.base**-expression.exp)
    args = [from_sympy(arg) for arg in expression.args]
    if expression.is_Add or expression.is_Mul:
        return reduce(lambda left, right: left + right if expression.is_Add else left * right, args)
    if expression.is_Pow:
        return app("sqrt", args[0]) if expression.exp == sympy.S.Half else args[0] ** args[1]
    if expression.func is sympy.sign:
        return args[0] / app("abs", args[0])
    for name, function in _FUNCTIONS.items():
        if expression.func is function:
            return app(name, *args)
    raise UntranslatableError(str(expression.func))


def masked(term: Expr, hide: Any, masks: dict[Expr, Var]) -> Expr:
    """Put a fresh symbol for each outermost part that `hide` selects, so that SymPy cannot rewrite it."""
    if not isinstance(term, App):
        return term
    if hide(term):
        return masks.setdefault(term, Var(f"part#{len(masks)}"))
    return App(term.op, tuple(masked(arg, hide, masks) for arg in term.args))


def is_rational_operation(term: App) -> bool:
    small_power = term.op == "^" and isinstance(term.args[1], Num) and term.args[1].value <= MAX_EXPONENT
    return small_power or term.op in ("+", "-", "*", "/", "neg")


@cache
def tidy_derivative(term: Expr, variable: Var) -> Expr:
    """Equal to the derivative wherever the term is smooth and the result is defined."""
    if any(isinstance(part, App) and part.op in CIRCULAR for part in subterms(term)):
        return derivative(term, variable)  # SymPy would apply laws of its own to these.
    masks: dict[Expr, Var] = {}
    plain = masked(
        term, lambda part: variable not in variables(part) and not is_rational_operation(part), masks
    )
    slope = from_sympy(sympy.diff(to_sympy(plain), to_sympy(variable)))
    originals = {name: name for name in variables(term)} | {mask: part for part, mask in masks.items()}
    return substitute(slope, originals)


def is_exactly_zero(term: Expr) -> bool:
    """Whether a defined constant term vanishes by exact algebra. False means only that this is not shown."""
    # SymPy rounds and compares through floats, so those operations are kept from it.
    exact = {"+", "-", "*", "/", "^", "neg", "sqrt", "exp", "log", "logb", "factorial", "pi"}
    term = masked(term, lambda part: part.op in CIRCULAR, {})  # Their laws must come from the axioms.
    if any(isinstance(part, App) and part.op not in exact for part in subterms(term)):
        return False
    expanded = sympy.expand(sympy.expand_log(to_sympy(term), factor=True))
    return bool(expanded == 0 or sympy.expand(sympy.fraction(sympy.together(expanded))[0]) == 0)
