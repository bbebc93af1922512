"""Everything that is assumed about the real functions: a row for each, and the axioms.

Each axiom holds for all real x, y and all integers n, k that meet its condition.
"""

from collections.abc import Callable
from typing import NamedTuple

from . import enclosure
from .terms import INTEGER, Expr, Num, Var, all_of, app, implies


class RealFunction(NamedTuple):
    """Defined where its argument meets the bounds of `domain`, and smooth where it meets them strictly."""

    enclose: Callable[[enclosure.Value, int], enclosure.Value]
    derivative: Callable[[Expr], Expr]
    domain: tuple[tuple[str, int], ...] = ()
    fault: str = ""


FUNCTIONS = {
    "exp": RealFunction(enclosure.exp, lambda x: app("exp", x)),
    "log": RealFunction(
        enclosure.log, lambda x: 1 / x, ((">", 0),), "the logarithm of a number that is not positive"
    ),
    "sqrt": RealFunction(
        enclosure.sqrt, lambda x: 1 / (2 * app("sqrt", x)), ((">=", 0),), "the root of a negative number"
    ),
}

x, y, n, k = Var("x"), Var("y"), Var("n", INTEGER), Var("k", INTEGER)

AXIOMS: dict[str, Expr] = {
    "exp-positive": app(">", app("exp", x), 0),
    "exp-of-sum": app("=", app("exp", x + y), app("exp", x) * app("exp", y)),
    "exp-increasing": implies(app("<", x, y), app("<", app("exp", x), app("exp", y))),
    "exp-above-tangent": app(">=", app("exp", x), 1 + x),
    "log-inverts-exp": implies(app(">", x, 0), app("=", app("exp", app("log", x)), x)),
    "power-by-exp": implies(app(">", x, 0), app("=", x**y, app("exp", y * app("log", x)))),
    "power-of-zero": implies(app(">", y, 0), app("=", Num(0) ** y, 0)),
    "power-step": implies(app(">=", n, 0), app("=", x ** (n + 1), x * x**n)),
    "factorial-step": implies(
        app(">=", n, 0), app("=", app("factorial", n + 1), (n + 1) * app("factorial", n))
    ),
    "binomial-by-factorials": implies(
        all_of([app("<=", 0, k), app("<=", k, n)]),
        app("=", app("binomial", n, k) * app("factorial", k) * app("factorial", n - k), app("factorial", n)),
    ),
    "binomial-pascal": app("=", app("binomial", x + 1, k), app("binomial", x, k) + app("binomial", x, k - 1)),
    "binomial-absorption": app("=", k * app("binomial", x, k), x * app("binomial", x - 1, k - 1)),
}
