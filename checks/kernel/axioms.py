"""Everything that is assumed about the real functions: a row for each, and the axioms.

Each axiom holds for all real x, y, z, integers n, k and functions f, g, h that meet its condition.
The integral is the gauge integral, which takes in Riemann's improper ones.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from . import enclosure, terms
from .terms import INTEGER, PI, REAL, Expr, Function, Num, Operand, Var, all_of, app, implies, total


class RealFunction(NamedTuple):
    """Defined where its argument meets the bounds of `domain`, and smooth where it meets them strictly."""

    enclose: Callable[[enclosure.Value, int], enclosure.Value]
    derivative: Callable[[Expr], Expr]
    domain: tuple[tuple[str, int], ...] = ()
    fault: str = ""


exp, log, sqrt, sin, cos = (partial(app, name) for name in ("exp", "log", "sqrt", "sin", "cos"))
arcsin, arctan = partial(app, "arcsin"), partial(app, "arctan")
FUNCTIONS = {
    "exp": RealFunction(enclosure.exp, exp),
    "log": RealFunction(
        enclosure.log, lambda x: 1 / x, ((">", 0),), "the logarithm of a number that is not positive"
    ),
    "sqrt": RealFunction(
        enclosure.sqrt, lambda x: 1 / (2 * sqrt(x)), ((">=", 0),), "the root of a negative number"
    ),
    "sin": RealFunction(partial(enclosure.wave, 1), cos),
    "cos": RealFunction(partial(enclosure.wave, 0), lambda x: -sin(x)),
    "arctan": RealFunction(enclosure.arctan, lambda x: 1 / (1 + x**2)),
    "arcsin": RealFunction(
        enclosure.arcsin, lambda x: 1 / sqrt(1 - x**2), ((">=", -1), ("<=", 1)), "an arcsine beyond -1 or 1"
    ),
}

x, y, z, t, n, k = *map(Var, "xyzt"), Var("n", INTEGER), Var("k", INTEGER)
f, g, h = (Function(f"{name}(#)", (REAL,)) for name in "fgh")


def tends(term: Expr, variable: Var, limit: Operand | None = None) -> Expr:
    """The term converges as the variable grows, to the limit if one is given."""
    exists = app("=", app("converges", binder := terms.abstract(variable, term)), 1)
    return exists if limit is None else all_of([exists, app("=", app("limit", binder), limit)])


def area(first: Operand, last: Operand, op: str = "integral") -> Expr:
    return app(op, terms.abstract(t, f(t)), first, last)


def _limit_axioms(v: Var) -> dict[str, Expr]:
    """For sequences and for real functions alike."""

    def rising(*chain: Expr) -> Expr:
        return terms.for_all([v], implies(app(">=", v, x), all_of(map(partial(app, "<="), chain, chain[1:]))))

    both, limits = all_of([tends(f(v), v), tends(g(v), v)]), (terms.abstract(v, each(v)) for each in (f, g))
    grows = terms.for_all([z], implies(app(">=", z, 0), rising(f(v), f(v + (1 if v.integer else z)), y)))
    squeezed = all_of([tends(g(v), v, y), tends(h(v), v, y), rising(g(v), f(v), h(v))])
    ordered = app("<=", *(app("limit", each) for each in limits))
    return {
        f"{v.sort}-power-vanishes": implies(app("<", y, 0), tends(v**y, v, 0)),
        f"{v.sort}-limits-ordered": implies(all_of([both, rising(f(v), g(v))]), ordered),
        f"{v.sort}-limit-squeezed": implies(squeezed, tends(f(v), v, y)),
        f"{v.sort}-monotone-converges": implies(grows, tends(f(v), v)),
    }


def _exists(first: Operand, last: Operand) -> Expr:
    return app("=", area(first, last, "integrable"), 1)


_BELL = all_of([app(">", x, 0), terms.for_all([t], app("=", f(t), y * exp(-x * t**2)))])
_WITHIN = all_of([app("<", x, y), terms.for_all([t], implies(app(">", t, 1), _exists(x + (y - x) / t, y)))])

AXIOMS: dict[str, Expr] = {
    "exp-positive": app(">", exp(x), 0),
    "exp-of-sum": app("=", exp(x + y), exp(x) * exp(y)),
    "exp-increasing": implies(app("<", x, y), app("<", exp(x), exp(y))),
    "exp-above-tangent": app(">=", exp(x), 1 + x),
    "log-inverts-exp": implies(app(">", x, 0), app("=", exp(log(x)), x)),
    "power-by-exp": implies(app(">", x, 0), app("=", x**y, exp(y * log(x)))),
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
    "sin-of-difference": app("=", sin(x - y), sin(x) * cos(y) - cos(x) * sin(y)),
    "cos-of-difference": app("=", cos(x - y), cos(x) * cos(y) + sin(x) * sin(y)),
    "cos-positive": implies(app("<", app("abs", x), PI / 2), app(">", cos(x), 0)),
    "sin-of-right-angle": app("=", sin(PI / 2), 1),
    "sin-inverts-arcsin": implies(app("<=", app("abs", x), 1), app("=", sin(arcsin(x)), x)),
    "arcsin-range": implies(app("<=", app("abs", x), 1), app("<=", app("abs", arcsin(x)), PI / 2)),
    "tan-inverts-arctan": app("=", sin(arctan(x)), x * cos(arctan(x))),
    "arctan-range": app("<", app("abs", arctan(x)), PI / 2),
    **_limit_axioms(k),
    **_limit_axioms(t),
    "exp-series": tends(total(x**k / app("factorial", k), k, 0, n), n, exp(x)),
    "basel": tends(total(1 / k**2, k, 1, n), n, PI**2 / 6),
    "stirling": tends(log(app("factorial", n)) - (2 * n + 1) / 2 * log(n) + n, n, log(2 * PI) / 2),
    "gauss": implies(_BELL, all_of(tends(e, z, y * sqrt(PI / x) / 2) for e in (area(0, z), area(-z, 0)))),
    "integrals-add": implies(
        all_of([_exists(x, y), _exists(y, z)]),
        all_of([_exists(x, z), app("=", area(x, z), area(x, y) + area(y, z))]),
    ),
    "integral-reversed": implies(_exists(x, y), all_of([_exists(y, x), app("=", area(y, x), -area(x, y))])),
    "integral-from-open-end": implies(
        all_of([_WITHIN, tends(area(x + (y - x) / t, y), t, z)]),
        all_of([_exists(x, y), app("=", area(x, y), z)]),
    ),
}
