"""An O, Omega or Theta step is an inequality with an explicit constant."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from checks.formulas.notation import every_part
from checks.formulas.operations import ORDERS
from checks.kernel.evaluate import constant
from checks.kernel.terms import (
    MIRRORED,
    App,
    Expr,
    Num,
    Var,
    all_of,
    app,
    implies,
    num,
    variables,
)
from checks.kernel.text import as_text
from constructions.errors import InputError

# Without a hint, the constant is this or its reciprocal. A constant that fails is loosened by as much again.
SLACK = 1024
_SIGNS = {"O": ("=", "<=", "<"), "Omega": ("=", ">=", ">"), "Theta": ("=",)}
# One constant, at least 1, serves all the citations that state none: it is the largest of theirs. The same
# goes for the factors that their tildes hide. No user can type these names.
UNKNOWN_CONSTANT, UNKNOWN_POLYLOG = UNKNOWNS = (
    Var("C?", tex="C_{?}"),
    Var("polylog?", tex=r"\mathrm{polylog}_{?}"),
)


@dataclass(frozen=True)
class Room:
    """How much more generous than stated an order's constant is taken to be."""

    slack: int = 1
    unknowns: tuple[Var, ...] = ()
    power: int = 1

    def factors(self, order: "Order") -> list[Expr]:
        allowed = [each for each in self.unknowns if order.has_tilde or each == UNKNOWN_CONSTANT]
        powers = [each if self.power == 1 else each**self.power for each in allowed]
        return [*([num(self.slack)] if self.slack > 1 else []), *powers]


TIGHT = Room()


def order_of(term: Expr) -> str:
    return term.op if isinstance(term, App) and term.op in ORDERS else ""


def inside_order(term: Expr) -> Expr:
    return term.args[0] if isinstance(term, App) and order_of(term) else term


def has_order(tree: Expr) -> bool:
    return any(map(order_of, every_part(tree)))


@dataclass(frozen=True)
class Order:
    """`size = kind(scale)`, where `kind` is O, Omega or Theta."""

    size: Expr
    kind: str
    scale: Expr
    has_tilde: bool


def as_order(relation: App) -> Order:
    """`O(f) = O(g)` is `f = O(g)`. An equation is read from left to right, so `O(f) = g` is none."""
    if relation.op in MIRRORED:
        (left, right), sign = relation.args, relation.op
        if not order_of(right) and sign != "=":
            left, right, sign = right, left, MIRRORED[sign]
        kind = order_of(right).removesuffix("tilde")
        size, scale = inside_order(left), inside_order(right)
        # Theta(f) = O(g) and O(f) = O~(g) make sense; Omega(f) = O(g) and O~(f) = O(g) do not.
        fits = order_of(left) in ("", kind, "Theta", order_of(right))
        if kind and sign in _SIGNS[kind] and fits and not has_order(size) and not has_order(scale):
            return Order(size, kind, scale, kind != order_of(right))
    raise InputError(f"{as_text(relation)} is not of the form f = O(g), f = Omega(g) or f = Theta(g)")


def explicit(
    relation: App, constants: Sequence[Expr], polylog: Expr | None, *, cited: bool = False, room: Room = TIGHT
) -> Expr:
    """`f = O(g)` as |f| <= c g, and so on. A tilde allows a `polylog` factor.

    A claim includes the signs that make it an order. A citation holds only where they do, and what it does
    not state is unknown.
    """
    if not has_order(relation):
        return relation
    if relation.op == "and":
        links = [link for link in relation.args if isinstance(link, App)]
        return all_of(explicit(link, constants, polylog, cited=cited, room=room) for link in links)
    order = as_order(relation)
    default = UNKNOWN_CONSTANT if cited else num(SLACK)
    low, high = (constants[0], constants[-1]) if constants else (1 / default, default)
    for factor in room.factors(order):
        low, high = low / factor, high * factor
    below, above = (order.scale if factor == Num(1) else factor * order.scale for factor in (low, high))
    polylog = (polylog or (UNKNOWN_POLYLOG if cited else None)) if order.has_tilde else None
    size = raised = order.size
    if polylog is not None:
        above, below = above * polylog, below / polylog if order.kind == "Omega" else below
        # A claimed Theta~ keeps its lower bound free of the factor, which claims more.
        raised = size * polylog if cited else size
    bounds = {
        "O": app("<=", app("abs", size), above),
        "Omega": app(">=", size, below),
        "Theta": all_of([app("<=", below, raised), app("<=", size, above)]),
    }
    signs = _signs(order, polylog)
    if cited:
        return implies(all_of(signs), bounds[order.kind])
    # |f| <= c g says by itself that g is not negative.
    return all_of([bounds[order.kind], *(signs if order.kind != "O" or polylog is not None else [])])


def _signs(order: Order, polylog: Expr | None) -> list[Expr]:
    needs = [app(">=", order.scale, 0)]
    if polylog not in (None, UNKNOWN_POLYLOG):
        needs.append(app(">=" if order.kind == "O" else ">", polylog or 0, 0))
    return [each for each in needs if not (constant(each.args[0]) or 0) > 0]


def is_sign(link: Expr) -> bool:
    """Whether a conjunct of an explicit order is a sign, which no constant can mend."""
    return isinstance(link, App) and link.op in (">", ">=") and link.args[1] == Num(0)


def rooms(premises: Iterable[Expr]) -> list[Room]:
    """The ever more generous constants to try. One that follows from cited orders depends on theirs."""
    unknowns = tuple(each for each in UNKNOWNS if each in variables(*premises))
    return [Room(SLACK), *(Room(SLACK, unknowns, power) for power in (1, 4) if unknowns)]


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
