"""The formula tree. Terms and statements are both numbers, variables, or an operator applied to trees."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from constructions.errors import InputError

MAX_DEPTH = 250
MAX_NODES = 100_000
# Every reader of the tree recurses, a few frames to a level.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * MAX_DEPTH))

RELATIONS = ("<", "<=", "=", "!=", ">=", ">")
CONNECTIVES = ("and", "or", "not", "implies")
MIRRORED = {"<": ">", "<=": ">=", "=": "=", "!=": "!=", ">=": "<=", ">": "<"}
NEGATED = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
ORDERS = ("O", "Omega", "Theta", "Otilde", "Omegatilde", "Thetatilde")
# Besides these, the operators are + - * / ^ and neg. None stands for one argument or more.
# logb(base, x); sum(body, index, first, last); diff(body, variable); at(body, variable, value).
# where(term, condition) is the term, undefined where the condition fails. Only expansion makes it.
ARITY: dict[str, int | None] = {
    **dict.fromkeys(("sqrt", "floor", "ceil", "abs", "exp", "log", "factorial", *ORDERS), 1),
    **{"min": None, "max": None, "binomial": 2, "logb": 2, "diff": 2, "at": 3, "sum": 4},
}
USER_FUNCTION = "call:"


class TooComplexError(InputError):
    """A tree is past MAX_DEPTH or MAX_NODES."""


class CaptureError(ValueError):
    """A term that is put into a sum has that sum's index as a free variable."""


class _Arithmetic:
    """Python's operators build trees, so that provers can write `x * y - 1`."""

    def _with(self, op: str, other: Operand, *, flipped: bool = False) -> App:
        assert isinstance(self, Expr)
        return app(op, other, self) if flipped else app(op, self, other)

    def __add__(self, other: Operand) -> App:
        return self._with("+", other)

    def __radd__(self, other: Operand) -> App:
        return self._with("+", other, flipped=True)

    def __sub__(self, other: Operand) -> App:
        return self._with("-", other)

    def __rsub__(self, other: Operand) -> App:
        return self._with("-", other, flipped=True)

    def __mul__(self, other: Operand) -> App:
        return self._with("*", other)

    def __rmul__(self, other: Operand) -> App:
        return self._with("*", other, flipped=True)

    def __truediv__(self, other: Operand) -> App:
        return self._with("/", other)

    def __rtruediv__(self, other: Operand) -> App:
        return self._with("/", other, flipped=True)

    def __pow__(self, other: Operand) -> App:
        return self._with("^", other)

    def __neg__(self) -> App:
        assert isinstance(self, Expr)
        return app("neg", self)


@dataclass(frozen=True, slots=True)
class Num(_Arithmetic):
    """A natural number. `num` writes any other rational with `neg` and `/`."""

    value: int

    def __hash__(self) -> int:
        return hash(self.value)


@dataclass(frozen=True, slots=True)
class Var(_Arithmetic):
    name: str
    integer: bool = False
    tex: str = field(default="", compare=False, repr=False)

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True, slots=True)
class App(_Arithmetic):
    op: str
    args: tuple[Expr, ...]
    depth: int = field(init=False, compare=False, repr=False)
    size: int = field(init=False, compare=False, repr=False)
    _hash: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        depth, size = 0, len(self.args)
        for arg in self.args:
            if isinstance(arg, App):
                depth, size = max(depth, arg.depth), size + arg.size
        object.__setattr__(self, "depth", depth + 1)
        object.__setattr__(self, "size", size)
        object.__setattr__(self, "_hash", hash((self.op, self.args)))
        if self.depth > MAX_DEPTH:
            raise TooComplexError(f"the formula is nested deeper than the limit of {MAX_DEPTH} operations")
        if self.size > MAX_NODES:
            raise TooComplexError(f"the formula is larger than the limit of {MAX_NODES} symbols")

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type[App], tuple[str, tuple[Expr, ...]]]:
        # Strings hash differently in another process, so the stored hash must not travel.
        return App, (self.op, self.args)


Expr = Num | Var | App
Operand = Expr | int | Fraction
TRUE = App("and", ())
FALSE = App("or", ())


def num(value: int | Fraction) -> Expr:
    if not isinstance(value, int | Fraction):
        raise TypeError(f"{value!r} is not exact")
    top = Num(abs(value.numerator))
    size = top if value.denominator == 1 else App("/", (top, Num(value.denominator)))
    return App("neg", (size,)) if value < 0 else size


def term(operand: Operand) -> Expr:
    return operand if isinstance(operand, Expr) else num(operand)


def app(op: str, *args: Operand) -> App:
    return App(op, tuple(map(term, args)))


def conjuncts(statement: Expr) -> list[Expr]:
    if isinstance(statement, App) and statement.op == "and":
        return [part for arg in statement.args for part in conjuncts(arg)]
    return [statement]


def all_of(statements: Iterable[Expr]) -> Expr:
    parts = tuple(dict.fromkeys(part for statement in statements for part in conjuncts(statement)))
    return parts[0] if len(parts) == 1 else App("and", parts)


def implies(condition: Expr, consequence: Expr) -> Expr:
    return consequence if condition == TRUE else App("implies", (condition, consequence))


def negation(statement: Expr) -> Expr:
    if isinstance(statement, App) and statement.op in NEGATED:
        return App(NEGATED[statement.op], statement.args)
    return App("not", (statement,))


def subterms(*trees: Expr) -> Iterator[Expr]:
    """Each distinct subtree once, inner before outer, left to right. It does not enter a sum's body."""
    seen: dict[Expr, None] = {}
    _visit(trees, seen)
    return iter(seen)


def _visit(trees: Iterable[Expr], seen: dict[Expr, None]) -> None:
    for tree in trees:
        if isinstance(tree, App) and tree not in seen:
            _visit(tree.args[2:] if tree.op == "sum" else tree.args, seen)
        seen[tree] = None


def variables(*trees: Expr) -> list[Var]:
    """The free variables, in order of appearance."""
    found: dict[Var, None] = {}
    for part in subterms(*trees):
        if isinstance(part, Var):
            found[part] = None
        elif isinstance(part, App) and part.op == "sum":
            found.update((inner, None) for inner in variables(part.args[0]) if inner != part.args[1])
    return list(found)


def substitute(tree: Expr, values: Mapping[Var, Expr]) -> Expr:
    """Replace free variables, all at once. Raises CaptureError if a sum's index would capture one."""
    if not isinstance(tree, App):
        return values.get(tree, tree) if isinstance(tree, Var) else tree
    if tree.op != "sum":
        return App(tree.op, tuple(substitute(arg, values) for arg in tree.args))
    body, index, first, last = tree.args
    inner = {name: values[name] for name in variables(body) if name in values and name != index}
    if index in variables(*inner.values()):
        raise CaptureError("a sum's index would capture a variable")
    return App("sum", (substitute(body, inner), index, substitute(first, values), substitute(last, values)))


def is_integer(tree: Expr) -> bool:
    """Whether the term's form alone shows that its value is always an integer."""
    match tree:
        case Num():
            return True
        case Var():
            return tree.integer
        case App("floor" | "ceil" | "factorial", _):
            return True
        case App("+" | "-" | "*" | "neg" | "abs" | "min" | "max" | "binomial", args):
            return all(map(is_integer, args))
        case App("^", (base, Num())):
            return is_integer(base)
    return False
