"""An O, Omega or Theta step is an inequality with an explicit constant."""

from collections.abc import Collection, Sequence

from checks.kernel.evaluate import constant
from checks.kernel.terms import MIRRORED, ORDERS, App, Expr, Num, Var, all_of, app, num, subterms, variables
from checks.kernel.text import as_text
from constructions.errors import InputError

# Without a hint, the constant is this or its reciprocal. A constant that fails is loosened by as much again.
SLACK = 1024
_SIGNS = {"O": ("=", "<=", "<"), "Omega": ("=", ">=", ">"), "Theta": ("=",)}


def order_of(term: Expr) -> str:
    return term.op if isinstance(term, App) and term.op in ORDERS else ""


def inside_order(term: Expr) -> Expr:
    return term.args[0] if isinstance(term, App) and order_of(term) else term


def has_order(tree: Expr) -> bool:
    return any(map(order_of, subterms(tree)))


def explicit(relation: App, constants: Sequence[Expr], polylog: Expr | None, *, loose: bool = False) -> Expr:
    """`f = O(g)` as |f| <= c g, and so on; `O(f) = O(g)` is the same. A tilde allows a `polylog` factor."""
    if not has_order(relation):
        return relation
    if relation.op == "and":
        links = [link for link in relation.args if isinstance(link, App)]
        return all_of(explicit(link, constants, polylog, loose=loose) for link in links)
    (left, right), sign = relation.args, relation.op
    if not order_of(right):
        left, right, sign = right, left, MIRRORED[sign]
    kind = order_of(right).removesuffix("tilde")
    size, scale = inside_order(left), inside_order(right)
    # Theta(f) = O(g) and O(f) = O~(g) make sense; Omega(f) = O(g) and O~(f) = O(g) do not.
    fits = order_of(left) in ("", kind, "Theta", order_of(right))
    if not kind or sign not in _SIGNS[kind] or not fits or has_order(size) or has_order(scale):
        raise InputError(f"{as_text(relation)} is not of the form f = O(g), f = Omega(g) or f = Theta(g)")
    low, high = (constants[0], constants[-1]) if constants else (1 / num(SLACK), num(SLACK))
    if loose:
        low, high = low / SLACK, high * SLACK
    below, above = (scale if factor == Num(1) else factor * scale for factor in (low, high))
    if polylog is not None and kind != order_of(right):
        # Theta~ keeps its lower bound free of the factor, which claims more.
        below, above = below / polylog if kind == "Omega" else below, above * polylog
    if kind == "Theta":
        return all_of([app("<=", below, size), app("<=", size, above)])
    return app("<=", app("abs", size), above) if kind == "O" else app(">=", size, below)


def check_hints(constants: Sequence[Expr], polylog: Expr | None, logarithmic: Collection[str]) -> None:
    """A constant or a factor that hid a power of n would prove a false order."""
    if len(constants) > 2 or not all((constant(each) or 0) > 0 for each in constants):
        raise InputError("constant must be a positive rational, or two of them for Theta")
    if polylog is not None and not _is_polylog(polylog, logarithmic):
        raise InputError(f"{as_text(polylog)} is not a polynomial in logarithms")


def _is_polylog(term: Expr, logarithmic: Collection[str]) -> bool:
    match term:
        case Var(name):
            return name in logarithmic
        case App("log", (argument,)) | App("logb", (Num(), argument)):
            return _is_polynomial_size(argument)
        case App("^" | "/", (inner, Num())):
            return _is_polylog(inner, logarithmic)
        case App("+" | "*" | "ceil" | "floor" | "max", args):
            return all(_is_polylog(arg, logarithmic) for arg in args)
    return not variables(term)


def _is_polynomial_size(term: Expr) -> bool:
    match term:
        case App("^", (base, exponent)):
            return _is_polynomial_size(base) and not variables(exponent)
        case App(op, args):
            return op in ("+", "-", "*", "/", "ceil", "log", "logb") and all(map(_is_polynomial_size, args))
    return True
