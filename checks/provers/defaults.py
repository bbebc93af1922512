"""Guess what function symbols are at the arguments that no table lists, so that each `for all` holds."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice

from checks.kernel import rules
from checks.kernel.evaluate import constant, truth
from checks.kernel.tables import parameters
from checks.kernel.terms import (
    INTEGER,
    NUMERIC,
    REAL,
    RELATIONS,
    Expr,
    Function,
    Lambda,
    Var,
    abstract,
    app,
    functions,
    has_sort,
    interpreted,
    num,
    operands,
    substitute,
    variables,
)
from checks.provers.algebra import ONE, ZERO, affine_parts, normal
from checks.provers.applications import is_free_in, parts, symbol_of
from checks.provers.instances import Occurring, instances

# A term in a symbol's `parameters`. Its other variables, the problem's or new ones, are left to the solver.
Defaults = Mapping[Function, Expr]
FAR = (num(37), num(-41), num(Fraction(87, 2)))
MAX_GUESSES = 400


def as_lambdas(defaults: Defaults) -> dict[Function, Function | Lambda]:
    meanings: dict[Function, Function | Lambda] = {}
    for function, body in defaults.items():
        for name in reversed(parameters(function)):
            body = abstract(name, body)
        if isinstance(body, Lambda) and function.sort in NUMERIC:
            meanings[function] = body
    return meanings


def guesses(general: Sequence[Expr]) -> Iterator[Defaults]:
    """Defaults for the symbols of the quantified statements, simplest first, that fail at no far place."""
    symbols = [function for function in functions(*general) if function.sort in NUMERIC]
    options = [_options(function, general) for function in symbols]
    probes = [new.conclusion for each in general for new in instances(rules.assume(each), Occurring((), FAR))]
    choices = [*islice(diagonal([*map(len, options)]), MAX_GUESSES)]
    # With many symbols, the guess that all are 1 would come too late.
    for choice in dict.fromkeys([choices[0], *[(1,) * len(symbols)] * (len(symbols) > 3), *choices]):
        defaults = {function: own[k] for function, own, k in zip(symbols, options, choice, strict=True)}
        for _ in symbols:  # One default may be given by another.
            defaults = (
                {function: interpreted(body, as_lambdas(defaults)) for function, body in defaults.items()}
                if functions(*defaults.values())
                else defaults
            )
        if not functions(*defaults.values()) and not any(_fails(each, defaults) for each in probes):
            yield defaults


def diagonal(lengths: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Every choice of one place in each of some lists, by rising sum."""

    def adding_to(amount: int, rest: Sequence[int]) -> Iterator[tuple[int, ...]]:
        if not rest:
            yield from [()] * (amount == 0)
        elif amount <= sum(rest) - len(rest):
            for first in range(min(amount + 1, rest[0])):
                yield from ((first, *more) for more in adding_to(amount - first, rest[1:]))

    for amount in islice(count(), sum(lengths) + 1):
        yield from adding_to(amount, lengths)


def _fails(statement: Expr, defaults: Defaults) -> bool:
    closed = interpreted(statement, as_lambdas(defaults))
    with suppress(ArithmeticError):
        return not variables(closed) and truth(closed, {}) is False
    return False


def _options(function: Function, general: Sequence[Expr]) -> list[Expr]:
    names = [name for name in parameters(function) if name.sort in NUMERIC]
    level, *slopes = (Var(f"coefficient{k} of {function.name}", function.sort) for k in range(len(names) + 1))
    bounds = [*_bounds(function, general)]
    found: list[Expr] = [ZERO, ONE, *bounds, level, *names[:1], *(bound + level for bound in bounds)]
    if names:
        found.append(sum((slope * name for slope, name in zip(slopes, names, strict=True)), level))
        ratios = [part.args[0] for tree in general for part in parts(tree, "*") if constant(part.args[0])]
        found += [slopes[0] * ratio ** names[0] + level for ratio in (*ratios, num(2), num(Fraction(1, 2)))]
        found += [names[0] ** 2, app("abs", names[0] - names[-1] * (len(names) > 1))]
    return [
        each for each in dict.fromkeys(found) if has_sort(each, INTEGER if function.sort is INTEGER else REAL)
    ]


def _bounds(function: Function, general: Sequence[Expr]) -> Iterator[Expr]:
    """The terms with which the statements compare the symbol at its bound variables."""
    for tree in general:
        for relation in (part for op in RELATIONS for part in parts(tree, op)):
            for own in (each for each in parts(relation, "apply") if symbol_of(each) == function):
                pairs = zip(operands(own), parameters(function), strict=True)
                renamed: dict[Var, Expr] = {
                    old: new
                    for old, new in pairs
                    if isinstance(old, Var) and old.sort is new.sort and not is_free_in(old, tree)
                }
                if own in relation.args:
                    bound = relation.args[relation.args[0] == own]
                elif (line := affine_parts(relation.args[0] - relation.args[1], own)) and constant(line[0]):
                    bound = normal(-line[1] / line[0])
                else:
                    continue
                is_closed = all(name in renamed or is_free_in(name, tree) for name in variables(bound))
                if is_closed and function not in functions(bound):
                    yield substitute(bound, renamed)
