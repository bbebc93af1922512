"""Means, norms and probabilities: unknowns, with the facts that everyone knows of them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING

from checks.kernel.terms import Expr, Var, app
from checks.latex.items import Group, Item, Items, spelled, split_at
from checks.latex.symbols import whole_name, whole_symbol
from checks.latex.tokens import Token
from checks.lint.usage import is_letter, letters_in

if TYPE_CHECKING:
    from checks.lint.terms import Reading

_SCALARS = frozenset(("a", "b", "c", "alpha", "beta", "gamma", "lambda"))
_NORMS = [(Group("{", (Token(text),), "}"),) for text in ("1", "2", r"\infty", "F")]
_NO_SUM = frozenset("|,;<>=")


def norm(reading: "Reading", inside: Items, script: Items) -> Expr:
    def of(items: Items) -> Var:
        return reading.unknown((Group(r"\|", items, r"\|"), *script), 0)

    summands = list(_summands(inside))
    factor = tuple(takewhile(lambda item: item.text.isdigit(), inside))
    if len(summands) == 1 and factor and whole_symbol(inside[len(factor) :]):
        return reading.term(factor) * of(inside[len(factor) :])
    if len(summands) == 2 and _is_arithmetic(inside) and script[1:] in ((), *_NORMS):
        _note_subadditive(reading, of, inside, *(items for _, items in summands))
    return of(inside)


def probability(reading: "Reading", operator: Items, bracket: Item) -> Expr:
    assert isinstance(bracket, Group)

    def of(items: Items) -> Var:
        return reading.unknown((*operator, replace(bracket, items=items)), 0, 1)

    events = split_at(bracket.items, r"\cup")
    if len(events) == 2 and all(map(whole_symbol, events)):
        _note_subadditive(reading, of, bracket.items, *events)
    return of(bracket.items)


def _note_subadditive(reading: "Reading", of: Callable[[Items], Var], whole: Items, *parts: Items) -> None:
    reading.known[app("<=", of(whole), of(parts[0]) + of(parts[1]))] = None


def mean(reading: "Reading", operator: Items, inside: Items) -> Expr:
    """Linear in numerals. A letter such as c comes out by a convention, on which no error may rest."""
    if not _is_arithmetic(inside):
        return reading.unknown((*operator, Group("[", inside, "]")))
    total: Expr | None = None
    for is_negative, items in _summands(inside):
        part = _mean_of_product(reading, operator, items)
        if total is None:
            total = -part if is_negative else part
        else:
            total = total - part if is_negative else total + part
    assert total is not None
    return total


def _mean_of_product(reading: "Reading", operator: Items, items: Items) -> Expr:
    if not letters_in(items):
        return reading.term(items)
    match items:
        case (Token(r"\frac"), Group(items=top), Group(items=bottom)) if not letters_in(bottom):
            return mean(reading, operator, top) / reading.term(bottom)
        case (Token(r"\frac"), top, bottom, *rest) if not letters_in((top, bottom)) and _starts_factor(rest):
            return reading.term(items[:3]) * mean(reading, operator, tuple(rest))
        case (Group("(", inside, ")"),):
            return mean(reading, operator, inside)
    factor = tuple(takewhile(lambda item: item.text in "0123456789.", items))
    if factor and _starts_factor(list(items[len(factor) :])):
        return reading.term(factor) * mean(reading, operator, items[len(factor) :])
    name, after = whole_name(items[:1]), items[1:]
    is_scalar = name in _SCALARS and name not in reading.vocabulary.anywhere.random
    if is_scalar and (not after or (whole_symbol(after) and re.match("[A-Z]", spelled(after)))):
        reading.conventions.add(f"{items[0].text} is not random")
        reading.is_doubtful = True
        return reading.term(items[:1]) * mean(reading, operator, after) if after else reading.term(items)
    is_square = bool(whole_symbol(items[:-2])) and spelled(items[-2:]) == "^2"
    is_size = len(items) == 1 and items[0].text in ("|", r"\|")
    return reading.unknown((*operator, Group("[", items, "]")), 0 if is_square or is_size else None)


def _starts_factor(items: list[Item]) -> bool:
    return bool(items) and items[0].text not in ("^", "/", "!", "_")


def _is_arithmetic(items: Items) -> bool:
    """Whether a plus or a minus in it parts summands, unlike in a condition or after a sum's sign."""
    tokens = [item.text for item in items if isinstance(item, Token)]
    has_command = any(len(text) > 1 and not is_letter(text) and text != r"\frac" for text in tokens)
    return (
        bool(items) and not has_command and _NO_SUM.isdisjoint(tokens) and all(x for _, x in _summands(items))
    )


def _summands(items: Items) -> Iterator[tuple[bool, Items]]:
    """Each with whether a minus stands before it."""
    starts = [at for at, item in enumerate(items) if not at or item.text in ("+", "-")]
    for start, end in zip(starts, [*starts[1:], len(items)], strict=False):
        sign = items[start].text
        yield sign == "-", items[start + (sign in ("+", "-")) : end]
