"""Evaluate a leaf as it is written, with the meanings of its symbols, on all choices of finite objects."""

import operator
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from checks.finite.meanings import MEANINGS
from checks.finite.worlds import World
from checks.kernel.derivations import split
from checks.kernel.enclosure import ends
from checks.kernel.evaluate import value
from checks.kernel.terms import INTEGER, App, Bound, Expr, Function, Lambda, Num, Var, conjuncts, symbols

Choice = Mapping[str, Any]
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SIGNS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


def name_of(symbol: Var | Function) -> str:
    return symbol.name.partition("(")[0]


def _term(tree: Expr, choice: Choice, bound: tuple[Any, ...]) -> Any:
    match tree:
        case Num(number):
            return Fraction(number)
        case Var(name):
            return _exact(choice[name])
        case Bound(level):
            return _exact(bound[-1 - level])
        case App("apply", (Function() as function, *arguments)):
            given = zip((_term(each, choice, bound) for each in arguments), function.parameters, strict=True)
            meaning = choice.get(name_of(function)) or MEANINGS[name_of(function)]
            return _exact(meaning(*(int(each) if sort is INTEGER else each for each, sort in given)))
        case App("sum", (Lambda() as summand, *limits)):
            first, last = (int(_term(each, choice, bound)) for each in limits)
            return sum(
                (_term(summand.body, choice, (*bound, k)) for k in range(first, last + 1)), Fraction(0)
            )
    assert isinstance(tree, App)
    numbers = [_term(each, choice, bound) for each in tree.args]
    if tree.op in _ARITHMETIC:
        return _ARITHMETIC[tree.op](*numbers)
    point = {Var(f"x{k}"): each for k, each in enumerate(numbers)}
    return value(App(tree.op, tuple(point)), point)


def _exact(found: Any) -> Any:
    return Fraction(found) if isinstance(found, int) else found


def _all(truths: Iterator[bool | None]) -> bool | None:
    result: bool | None = True
    for each in truths:
        if each is False:
            return False
        result = result and each
    return result


def _not(truth: bool | None) -> bool | None:
    return None if truth is None else not truth


def holds(statement: Expr, choice: Choice, world: World, bound: tuple[Any, ...] = ()) -> bool | None:
    """None where enclosures overlap, as they do when two irrational sides are equal."""
    assert isinstance(statement, App)
    parts = (holds(each, choice, world, bound) for each in statement.args)
    match statement:
        case App("all", (Lambda() as binder,)):
            return _all(
                holds(binder.body, choice, world, (*bound, each)) for each in world[binder.shown.name]
            )
        case App("and"):
            return _all(parts)
        case App("or" | "not"):
            return _all(map(_not, parts)) if statement.op == "not" else _not(_all(map(_not, parts)))
        case App("implies"):
            return _not(_all(_not(each) if is_fact else each for is_fact, each in enumerate(parts)))
    low, high = ends(_term(statement.args[0], choice, bound) - _term(statement.args[1], choice, bound))
    possible = set(range((low > 0) - (low < 0), (high > 0) - (high < 0) + 1))
    return True if possible <= _SIGNS[statement.op] else None if possible & _SIGNS[statement.op] else False


def _choices(statement: Expr, choice: Choice, world: World) -> Iterator[Choice]:
    names = [name for name in map(name_of, symbols(statement)) if name not in choice and name not in MEANINGS]
    return ({**choice, **dict(zip(names, each, strict=True))} for each in product(*(world[x] for x in names)))


def trials(statement: Expr, world: World) -> tuple[Counter[bool | None], Choice | None]:
    """How the parts of the conclusion fare wherever the conditions hold, and the first choice that fails."""
    conditions, conclusion = split(statement)
    met: list[Choice] = [{}]
    for condition in conditions:
        met = [x for each in met for x in _choices(condition, each, world) if holds(condition, x, world)]
    counts = Counter[bool | None]()
    for part, partial in product(conjuncts(conclusion), met):
        for choice in _choices(part, partial, world):
            counts[found := holds(part, choice, world)] += 1
            if found is False:
                return counts, choice
    return counts, None
