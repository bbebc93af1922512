"""The built-in operations, applied to arguments that either notation has read."""

from collections.abc import Sequence

from checks.formulas.notation import Notation
from checks.formulas.subscripts import bound
from checks.kernel.terms import ARITY, INTEGER, App, Expr, Var, app
from checks.latex.tokens import FormulaError


def applied(name: str, arguments: Sequence[Expr], place: int) -> App:
    if ARITY[name] not in (None, len(arguments)):
        raise FormulaError(f"{name} takes {ARITY[name]} argument(s), not {len(arguments)}", place)
    if name in ("diff", "at") and not isinstance(arguments[1], Var):
        raise FormulaError(f"the second argument of {name} must be a variable", place)
    return App(name, tuple(arguments))


def summed(summand: Expr, index: Var, first: Expr, last: Expr, notation: Notation) -> App:
    return app("sum", bound(index, summand, notation, INTEGER), first, last)
