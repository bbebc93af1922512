"""Terms and statements: one immutable tree for every evaluator, solver and printer.

A bound variable has no name. It counts the binders between itself and its own, so nothing that is put under
a binder can be captured, and terms that differ only in their bound names are equal.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from operator import is_
from typing import Any

from .errors import InputError

MAX_DEPTH = 250
MAX_NODES = 100_000
# Every reader of the tree recurses, a few frames to a level.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * MAX_DEPTH))

RELATIONS = ("<", "<=", "=", "!=", ">=", ">")
CONNECTIVES = ("and", "or", "not", "implies")
_STATEMENTS = {*RELATIONS, *CONNECTIVES, "all"}
MIRRORED = {"<": ">", "<=": ">=", "=": "=", "!=": "!=", ">=": "<=", ">": "<"}
NEGATED = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
# `files.py` lists the operations. where(term, condition) is the term, undefined where the condition fails.
# These take a Lambda, and so many limits. A `limit` is at infinity: a series is that of its partial sums.
# `converges` and `integrable` are 1 where the finite limit or the integral exists, and else 0.
BINDERS = {"all": 0, "limit": 0, "converges": 0, "sum": 2, "prod": 2, "integral": 2, "integrable": 2}
HEADED = ("apply", *BINDERS)


class Sort(StrEnum):
    """What a term denotes. Only numbers have arithmetic; the rest can only be a function's arguments."""

    REAL = "real"
    INTEGER = "integer"
    LAW = "law"
    EVENT = "event"
    MATRIX = "matrix"


REAL, INTEGER = NUMERIC = Sort.REAL, Sort.INTEGER


class TermError(InputError):
    """No such term can be made."""


class TooComplexError(TermError):
    """A tree is past MAX_DEPTH or MAX_NODES."""


def _operator(op: str, *, flipped: bool = False) -> Callable[[Any, Operand], App]:
    return lambda self, other: app(op, other, self) if flipped else app(op, self, other)


class _Arithmetic:
    """Python's operators build trees, so that provers can write `x * y - 1`."""

    __add__, __sub__, __mul__, __truediv__, __pow__ = map(_operator, "+-*/^")
    __radd__, __rsub__, __rmul__, __rtruediv__ = (_operator(op, flipped=True) for op in "+-*/")

    def __neg__(self: Any) -> App:
        return app("neg", self)


@dataclass(frozen=True, slots=True)
class Num(_Arithmetic):
    """A natural number. `num` writes any other rational with `neg` and `/`."""

    value: int


@dataclass(frozen=True, slots=True)
class Var(_Arithmetic):
    name: str
    sort: Sort = field(default=REAL, hash=False)
    tex: str = field(default="", compare=False, repr=False)

    @property
    def integer(self) -> bool:
        return self.sort is INTEGER


@dataclass(frozen=True, slots=True)
class Function(_Arithmetic):
    """A symbol for any total function. Its name has a # for each argument: `f(#,#)`, `a_{#}`, `w^{(#)}`."""

    name: str
    parameters: tuple[Sort, ...]
    sort: Sort = REAL
    tex: str = field(default="", compare=False, repr=False)

    def __call__(self, *arguments: Operand) -> App:
        return app("apply", self, *arguments)


@dataclass(frozen=True, slots=True)
class Bound(_Arithmetic):
    """The variable of the Lambda that lies `level` others further out. No walk of a tree ever meets one."""

    level: int
    sort: Sort


@dataclass(frozen=True, slots=True)
class Lambda(_Arithmetic):
    """A term with one bound variable. `abstract` makes one, and a call puts a term for that variable."""

    sort: Sort
    body: Expr
    shown: Var = field(compare=False, repr=False)  # How its writer spelled the variable.

    def __call__(self, argument: Operand) -> Expr:
        _demand_sort(value := term(argument), self.sort)
        _demand_closed(value)
        return _mapped(self.body, lambda leaf, level: value if leaf == Bound(level, self.sort) else leaf)


@dataclass(frozen=True, slots=True)
class App(_Arithmetic):
    op: str
    args: tuple[Expr, ...]
    depth: int = field(init=False, compare=False, repr=False)
    size: int = field(init=False, compare=False, repr=False)
    sort: Sort = field(init=False, compare=False, repr=False)
    _hash: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        depth, size = 0, len(self.args)
        for arg in self.args:
            while isinstance(arg, Lambda):
                arg = arg.body
            if isinstance(arg, App):
                depth, size = max(depth, arg.depth), size + arg.size
        object.__setattr__(self, "depth", depth + 1)
        object.__setattr__(self, "size", size)
        object.__setattr__(self, "sort", _checked_sort(self.op, self.args))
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


Expr = Num | Var | App | Function | Lambda | Bound
Operand = Expr | int | Fraction


def is_statement(tree: Expr) -> bool:
    return isinstance(tree, App) and tree.op in _STATEMENTS


def has_sort(tree: Expr, sort: Sort) -> bool:
    """What holds of every integer need not hold of a real, and what holds of laws says nothing of numbers."""
    if sort is INTEGER or not isinstance(tree, (App, Var, Bound)):
        return sort in NUMERIC and is_integer(tree)
    return tree.sort in NUMERIC and not is_statement(tree) if sort is REAL else tree.sort is sort


def _demand_sort(tree: Expr, sort: Sort) -> None:
    if not has_sort(tree, sort):
        raise TermError(f"{getattr(tree, 'name', 'a term')} stands where the sort {sort} is needed")


@lru_cache(maxsize=2**14)
def _loose(tree: Expr) -> frozenset[Bound]:
    """The bound variables whose Lambda is not in the tree."""
    if isinstance(tree, Lambda):
        return frozenset(Bound(x.level - 1, x.sort) for x in _loose(tree.body) - {Bound(0, tree.sort)})
    if isinstance(tree, App):
        return frozenset().union(*map(_loose, tree.args))
    return frozenset([tree] if isinstance(tree, Bound) else [])


def _demand_closed(*trees: Expr) -> None:
    """A piece that was cut out of a Lambda's body would be captured by the next binder that it met."""
    if any(map(_loose, trees)):
        raise TermError("a bound variable stands outside its binder")


def _checked_sort(op: str, args: tuple[Expr, ...]) -> Sort:
    if op == "apply":
        function, *arguments = args
        if not isinstance(function, Function) or len(arguments) != len(function.parameters):
            raise TermError("a function has the wrong number of arguments")
        for argument, sort in zip(arguments, function.parameters, strict=True):
            _demand_sort(argument, sort)
        return function.sort
    if op in HEADED:
        binder, *args = args  # type: ignore[assignment]
        if not isinstance(binder, Lambda):
            raise TermError(f"{op} needs a bound variable")
        is_fitting = is_statement(binder.body) if op == "all" else has_sort(binder.body, REAL)
        if not is_fitting or len(args) != BINDERS[op]:
            raise TermError("a sum needs a term and two limits, and `for all` needs a statement")
        if op != "all" and binder.sort not in ([REAL if "integra" in op else INTEGER] if args else NUMERIC):
            raise TermError("the index of a sum is an integer, and the variable of an integral is real")
    for place, arg in enumerate(args):
        if op not in CONNECTIVES and (op != "where" or place == 0):
            _demand_sort(arg, REAL)
        elif not is_statement(arg):
            raise TermError(f"{op} needs a statement")
    return REAL


TRUE = App("and", ())
FALSE = App("or", ())
PI = App("pi", ())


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


def with_arguments(tree: App, args: list[Expr]) -> App:
    return tree if all(map(is_, args, tree.args)) else App(tree.op, tuple(args))


def conjuncts(statement: Expr) -> list[Expr]:
    if isinstance(statement, App) and statement.op == "and":
        return [part for arg in statement.args for part in conjuncts(arg)]
    return [statement]


def links(*statements: Expr) -> set[Expr]:
    return {part for statement in statements for part in conjuncts(statement)}


def all_of(statements: Iterable[Expr]) -> Expr:
    parts = tuple(dict.fromkeys(part for statement in statements for part in conjuncts(statement)))
    return parts[0] if len(parts) == 1 else App("and", parts)


def implies(condition: Expr, consequence: Expr) -> Expr:
    return consequence if condition == TRUE else App("implies", (condition, consequence))


def negation(statement: Expr) -> Expr:
    if isinstance(statement, App) and statement.op in NEGATED:
        return App(NEGATED[statement.op], statement.args)
    return App("not", (statement,))


def operands(tree: App) -> tuple[Expr, ...]:
    """The arguments that have values: all but a function symbol or a Lambda."""
    return tree.args[1:] if tree.op in HEADED else tree.args


def subterms(*trees: Expr) -> Iterator[Expr]:
    """Each distinct subtree once, inner before outer, left to right. A Lambda is not entered."""
    return iter(_visited(trees, {}))


def _visited(trees: Iterable[Expr], seen: dict[Expr, None]) -> dict[Expr, None]:
    for tree in trees:
        if isinstance(tree, App) and tree not in seen:
            _visited(tree.args, seen)
        seen[tree] = None
    return seen


def is_quantified(*statements: Expr) -> bool:
    return any(isinstance(part, App) and part.op == "all" for part in subterms(*statements))


def _leaves(kind: type, trees: Iterable[Expr]) -> list[Any]:
    parts = (part for part in subterms(*trees) if isinstance(part, (kind, Lambda)))
    groups = (_leaves(kind, [part.body]) if isinstance(part, Lambda) else [part] for part in parts)
    return list(dict.fromkeys(leaf for group in groups for leaf in group))


def variables(*trees: Expr) -> list[Var]:
    """The free variables, in order of appearance."""
    return _leaves(Var, trees)


@lru_cache(maxsize=2**16)
def has_variables(tree: Expr) -> bool:
    return any(map(has_variables, tree.args)) if isinstance(tree, App) else bool(variables(tree))


def functions(*trees: Expr) -> list[Function]:
    """The function symbols, in order of appearance."""
    return _leaves(Function, trees)


def symbols(*trees: Expr) -> list[Var | Function]:
    return [*variables(*trees), *functions(*trees)]


def _mapped(tree: Expr, change: Callable[[Expr, int], Expr], level: int = 0) -> Expr:
    """Change each leaf, which is told how many binders it is under."""
    if isinstance(tree, App):
        return with_arguments(tree, [_mapped(arg, change, level) for arg in tree.args])
    if isinstance(tree, Lambda):
        return replace(tree, body=_mapped(tree.body, change, level + 1))
    return change(tree, level)


def substitute(tree: Expr, values: Mapping[Var, Expr]) -> Expr:
    """Replace free variables, all at once."""
    _demand_closed(*values.values())
    return _mapped(tree, lambda leaf, _: values.get(leaf, leaf) if isinstance(leaf, Var) else leaf)


def abstract(variable: Var, body: Expr) -> Lambda:
    _demand_closed(body)
    bound = _mapped(body, lambda leaf, level: Bound(level, variable.sort) if leaf == variable else leaf)
    return Lambda(variable.sort, bound, variable)


def opened(binder: Expr, *beside: Expr) -> tuple[Var, Expr]:
    """A Lambda's body in a new variable, which no user can type and none of the trees has."""
    assert isinstance(binder, Lambda)
    name, taken = "index#", {each.name for each in variables(binder, *beside)}
    while name in taken:
        name += "#"
    variable = Var(name, binder.sort)
    return variable, binder(variable)


def transformed(tree: Expr, rule: Callable[[Expr], Expr], *beside: Expr) -> Expr:
    """Apply the rule to every part, inner before outer, and under binders too.

    `beside` must hold every variable with a # in its name that the rule brings in.
    """
    if isinstance(tree, Lambda):
        variable, body = opened(tree, *beside)
        return replace(abstract(variable, transformed(body, rule, variable, *beside)), shown=tree.shown)
    if isinstance(tree, App):
        tree = with_arguments(tree, [transformed(arg, rule, *beside) for arg in tree.args])
    return rule(tree)


def interpreted(tree: Expr, meanings: Mapping[Function, Function | Lambda]) -> Expr:
    """Replace function symbols, all at once, each by a symbol or by one Lambda for each of its arguments."""

    def meant(part: Expr) -> Expr:
        match part:
            case App("apply", (Function() as function, *arguments)) if function in meanings:
                result: Expr = meanings[function]
                if isinstance(result, Function):
                    return result(*arguments)
                for argument in arguments:
                    if not isinstance(result, Lambda):
                        raise TermError("a function has the wrong number of arguments")
                    result = result(argument)
                return result
        return part

    # A meaning must suit all arguments, and not only those that the tree has.
    _demand_closed(*meanings.values())
    for function in meanings:
        _demand_sort(meant(function(*(Var("#", sort) for sort in function.parameters))), function.sort)
    return transformed(tree, meant, *meanings.values()) if meanings else tree


def total(summand: Expr, index: Var, first: Operand, last: Operand) -> App:
    return app("sum", abstract(index, summand), first, last)


def for_all(names: Iterable[Var], statement: Expr) -> Expr:
    for name in reversed(list(names)):
        statement = App("all", (abstract(name, statement),))
    return statement


def is_integer(tree: Expr) -> bool:
    """Whether the term's form alone shows that its value is always an integer."""
    match tree:
        case Num() | App("floor" | "ceil" | "factorial", _):
            return True
        case Var() | Bound() | App("apply", _):
            return tree.sort is INTEGER
        case App("+" | "-" | "*" | "neg" | "abs" | "min" | "max" | "binomial", args):
            return all(map(is_integer, args))
        case App("^", (base, Num())):
            return is_integer(base)
    return False
