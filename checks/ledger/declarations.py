"""The names of a scope: those that it inherits, declares and defines."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from checks.formulas.notation import Notation, call_name, check_distinct
from checks.formulas.parse import copied_items, located, parse_parts, parse_symbol, parse_term, plain_name
from checks.formulas.subscripts import family_of
from checks.kernel.terms import INTEGER, REAL, App, Function, Sort, Var
from checks.ledger.model import Scope
from checks.ledger.tables import Table, blamed
from constructions.errors import InputError

Key = TypeVar("Key")
Meaning = TypeVar("Meaning")
_SORTS = {
    **{"integers": INTEGER, "reals": REAL, "logarithmic": REAL},
    **{"laws": Sort.LAW, "events": Sort.EVENT, "matrices": Sort.MATRIX},
}


def declared_notation(
    table: Table, latex: bool, parents: Sequence[Scope], scopes: Mapping[str, Scope]
) -> Notation:
    names, functions, ranges = (table.table(key) for key in ("names", "functions", "ranges"))
    symbols = _symbols(table, parents)
    spellings = _inherited(parents, scopes, lambda notation: notation.phrases)
    for name in names.values:
        symbol = parse_symbol(name)
        symbol = symbols.get(symbol.name, symbol)
        for text in names.texts(name):
            symbols[symbol.name] = symbol = replace(symbol, tex=symbol.tex or text)
            with located(text):
                if not (items := copied_items(text)):
                    raise InputError(f"the spelling of {name} is empty")
            spellings[items] = symbol
    signatures = _inherited(parents, scopes, lambda notation: notation.functions)
    signatures |= {parse_symbol(name).name: function_symbol(functions, name) for name in functions.values}
    signatures |= {each.name: each for each in _declared(table) if isinstance(each, Function)}
    limits = _inherited(parents, scopes, lambda notation: notation.ranges)
    # The tables still grow, and a notation remembers what it has read, so each use gets a new one.
    notation = partial(Notation, symbols, spellings, signatures, limits, open=False)
    for name in (objects := table.table("objects")).values:
        term = parse_term(objects.text(name), notation().any_name())
        if not isinstance(term, App | Var) or term.sort in (REAL, INTEGER):
            raise objects.fault(f"{name} must be a law, an event or a matrix; a number goes under define")
        symbols[name] = Var(name, term.sort)
    definitions = [
        entry for key in ("define", "define_in_words") for entry in table.tables(key, shorthand="formula")
    ]
    for entry in [*definitions, *(each for each in table.tables("claim") if each.flag("defines"))]:
        # A defined symbol needs no declaration of its own.
        with blamed(entry.place):
            text = entry.text("formula", None)
            for relation, _ in parse_parts(text, with_parameters(text, notation()).any_name(), latex=latex):
                if isinstance(defined := relation.args[0], Var):
                    symbols.setdefault(defined.name, defined)
                elif isinstance(defined, App) and defined.op == "apply" and "{" in family_of(defined).name:
                    signatures.setdefault(family_of(defined).name, family_of(defined))
    for name in ranges.values:
        ends = [parse_term(text, notation(), latex=latex) for text in ranges.texts(name)]
        if len(ends) != 2:
            raise ranges.fault(f"{name} needs a first and a last value")
        limits[parse_symbol(name).name] = (ends[0], ends[1])
    return notation()


def with_parameters(definition: str, notation: Notation) -> Notation:
    """In `f(k) = ...`, an undeclared k has the sort that f takes."""
    head = re.match(r"\s*(\w+)\(([\w, ]+)\)\s*=", definition)
    if not head or not (function := notation.functions.get(head[1])):
        return notation
    names = map(Var, re.findall(r"\w+", head[2]), function.parameters)
    return notation.including(*(x for x in names if x.name not in notation.symbols))


def _declared(table: Table) -> Iterator[Var | Function]:
    """An entry that no name can hold, such as w^{(t)}, declares its whole sequence."""
    for key, sort in _SORTS.items():
        for text in table.texts(key):
            term = parse_term(text, latex=True) if plain_name(text) is None and "^{(" in text else None
            if isinstance(term, App) and term.op == "apply":
                yield replace(family_of(term), sort=sort)
            else:
                yield replace(parse_symbol(text), sort=sort)


def _symbols(table: Table, parents: Sequence[Scope]) -> dict[str, Var]:
    declared = [each for each in _declared(table) if isinstance(each, Var)]
    every = [*(each for parent in parents for each in parent.notation.symbols.values()), *declared]
    check_distinct(every, {})
    symbols: dict[str, Var] = {}
    for symbol in every:
        if (first := symbols.setdefault(symbol.name, symbol)) != symbol:
            sorts = (
                f"{'an' if sort[0] in 'ie' else 'a'} {sort}" for sort in sorted((first.sort, symbol.sort))
            )
            raise InputError(f"{symbol.name} is declared both as {' and as '.join(sorts)}")
    return symbols


def function_symbol(functions: Table, name: str) -> Function:
    """From its number of real arguments, or from their sorts, as in "law, law" or "real -> integer"."""
    symbol, signature = parse_symbol(name), functions.values[name]
    if type(signature) is int and 0 < signature < 100:
        signature = ",".join([REAL] * signature)
    arguments, _, result = (signature if isinstance(signature, str) else "").partition("->")
    sorts = [each.strip() for each in (*arguments.split(","), result or REAL)]
    if not set(sorts) <= set(Sort):
        raise functions.fault(f"{name} needs its number of arguments, or their sorts among {', '.join(Sort)}")
    *parameters, sort = map(Sort, sorts)
    return Function(call_name(symbol.name, len(parameters)), tuple(parameters), sort, symbol.tex)


def _inherited(
    parents: Sequence[Scope], scopes: Mapping[str, Scope], part: Callable[[Notation], Mapping[Key, Meaning]]
) -> dict[Key, Meaning]:
    """An inner meaning replaces an outer one. Where two parents simply differ, neither is inherited."""

    def replaces(parent: Scope, key: Key, meaning: Meaning) -> bool:
        return any(part(scopes[name].notation).get(key) == meaning for name in reversed(parent.chain))

    return {
        key: meaning
        for parent in parents
        for key, meaning in part(parent.notation).items()
        if all(replaces(parent, key, part(other.notation).get(key, meaning)) for other in parents)
    }
