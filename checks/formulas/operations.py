"""The built-in operations, applied to arguments that either notation has read.

Much is mere notation for the kernel's few operations: tan, the hyperbolic functions, and every kind of limit.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum, auto

from checks.formulas.notation import Notation
from checks.kernel.terms import INTEGER, PI, REAL, App, Expr, Lambda, Num, Var, abstract, app, opened
from checks.latex.tokens import FormulaError

ORDERS = ("O", "Omega", "Theta", "Otilde", "Omegatilde", "Thetatilde")
# Besides these, the operators are + - * / ^ and neg. None stands for one argument or more.
# logb(base, x); diff(body, variable); at(body, variable, value). Expansion removes what the kernel lacks.
ARITY: dict[str, int | None] = {
    **dict.fromkeys(("sqrt", "floor", "ceil", "abs", "exp", "log", "factorial", *ORDERS), 1),
    **{"min": None, "max": None, "binomial": 2, "logb": 2, "diff": 2, "at": 3},
    **{"sin": 1, "cos": 1, "arcsin": 1, "arctan": 1, "oddroot": 2},
}
# A limit at infinity is that of a sequence if its variable is one of these, or is declared an integer.
COUNTERS = frozenset("ijkmnN")


def _sinh(x: Expr) -> Expr:
    return (app("exp", x) - app("exp", -x)) / 2


def _cosh(x: Expr) -> Expr:
    return (app("exp", x) + app("exp", -x)) / 2


DEFINED: dict[str, Callable[[Expr], Expr]] = {
    "log2": lambda x: app("logb", 2, x),
    "cbrt": lambda x: root(x, Num(3)),
    "tan": lambda x: app("sin", x) / app("cos", x),
    "cot": lambda x: app("cos", x) / app("sin", x),
    "sec": lambda x: 1 / app("cos", x),
    "csc": lambda x: 1 / app("sin", x),
    "arccos": lambda x: PI / 2 - app("arcsin", x),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": lambda x: _sinh(x) / _cosh(x),
    "coth": lambda x: _cosh(x) / _sinh(x),
    "sech": lambda x: 1 / _cosh(x),
    "csch": lambda x: 1 / _sinh(x),
    **dict.fromkeys(("arsinh", "arcsinh"), lambda x: app("log", x + app("sqrt", x**2 + 1))),
    **dict.fromkeys(("arcosh", "arccosh"), lambda x: app("log", x + app("sqrt", x**2 - 1))),
    **dict.fromkeys(("artanh", "arctanh"), lambda x: app("log", (1 + x) / (1 - x)) / 2),
}


class Infinity(Enum):
    BELOW = auto()
    ABOVE = auto()


End = Expr | Infinity


def applied(name: str, arguments: Sequence[Expr], place: int) -> Expr:
    if (arity := ARITY.get(name, 1)) not in (None, len(arguments)):
        raise FormulaError(f"{name} takes {arity} argument(s), not {len(arguments)}", place)
    if name in ("diff", "at") and not isinstance(arguments[1], Var):
        raise FormulaError(f"the second argument of {name} must be a variable", place)
    if name == "oddroot" and not _is_odd(arguments[1]):
        raise FormulaError("the second argument of oddroot must be an odd numeral", place)
    return DEFINED[name](arguments[0]) if name in DEFINED else App(name, tuple(arguments))


def _is_odd(degree: Expr) -> bool:
    return isinstance(degree, Num) and degree.value % 2 == 1


def root(radicand: Expr, degree: Expr) -> Expr:
    """Unlike a fractional power, an odd root takes negative numbers too."""
    return app("oddroot", radicand, degree) if _is_odd(degree) else radicand ** (1 / degree)


def _at_infinity(binder: Lambda, body: Callable[[Var], Expr], *beside: Expr) -> App:
    top = opened(binder, *beside)[0]
    return app("limit", replace(abstract(top, body(top)), shown=binder.shown))


def ranged(op: str, binder: Lambda, first: End, last: End, place: int) -> Expr:
    """A sum, product or integral. Two infinite ends must converge apart from each other."""
    if first is Infinity.ABOVE or last is Infinity.BELOW:
        raise FormulaError("an infinite range must run upward", place)
    if isinstance(first, Infinity):
        if not isinstance(last, Infinity):
            return _at_infinity(binder, lambda top: app(op, binder, -top, last), last)
        below = ranged(op, binder, first, Num(0), place)
        above = ranged(op, binder, Num(int(op != "integral")), last, place)
        return below * above if op == "prod" else below + above
    if isinstance(last, Infinity):
        return _at_infinity(binder, lambda top: app(op, binder, first, top), first)
    return app(op, binder, first, last)


def approaching(variable: Var, end: End, notation: Notation) -> Var:
    """The variable of a limit, with its sort."""
    declared = notation.symbols.get(variable.name)
    counts = variable.name in COUNTERS or (declared is not None and declared.integer)
    return replace(variable, sort=INTEGER if counts and isinstance(end, Infinity) else REAL)


def limit(function: Lambda, end: End, side: str, place: int) -> Expr:
    """A limit at a is that of f(a + 1/t) as t grows. With no `side`, f(a - 1/t) must have the same."""
    if isinstance(end, Infinity):
        if side:
            raise FormulaError("a limit at infinity has only one side", place)
        return _at_infinity(function, lambda top: function(top if end is Infinity.ABOVE else -top))
    if function.sort is INTEGER:
        raise FormulaError("an integer can tend only to infinity", place)
    above = _at_infinity(function, lambda top: function(1 / top if end == Num(0) else end + 1 / top), end)
    below = _at_infinity(function, lambda top: function(end - 1 / top), end)
    return {"+": above, "-": below}.get(side) or app("where", above, app("=", below, above))
