"""A relation that the ledger does not know: its role, and the scope in which to decide it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from checks.binding.matching import Reader
from checks.binding.sentences import is_assumed
from checks.formulas.notation import Notation
from checks.kernel.terms import App, Expr, Var, variables
from checks.latex.items import as_tex
from checks.latex.relations import Printed
from checks.latex.symbols import whole_name
from checks.ledger.model import Entry, Role, Scope
from constructions.errors import InputError


def added(
    printed: Printed,
    conditions: Sequence[Printed],
    name: str,
    part: str,
    candidates: Sequence[Scope],
    scopes: dict[str, Scope],
    reader: Reader,
) -> list[Entry]:
    """The entry for a new relation, in the first scope that reads it, and then those for its conditions.

    A scope made for them joins `scopes`.
    """
    if doubt := next(filter(None, (each.doubt for each in (printed, *conditions))), ""):
        raise InputError(doubt)
    symbol = whole_name(printed.left) if printed.sign == "=" else None
    if symbol and not conditions and not any(symbol in scope.notation.symbols for scope in candidates):
        for scope in candidates:
            body = _in_public_names(reader.attempt(printed.right, scope.id), scope)
            if not isinstance(body, InputError):
                defined = Var(symbol, tex=as_tex(printed.left))
                notation = replace(scope.notation, symbols={**scope.notation.symbols, symbol: defined})
                scopes[name] = replace(scope, id=name, chain=(*scope.chain, name), notation=notation)
                return [_entry(printed, name, Role.DEFINITION, scopes[name], App("=", (defined, body)), part)]
    fault = InputError("no scope of the ledger has this result's label")
    for number, scope in enumerate(_and_unions(candidates, scopes)):
        read = [_in_public_names(reader.relation(each, scope.id), scope) for each in (printed, *conditions)]
        if faults := [each for each in read if isinstance(each, InputError)]:
            fault = fault if number else faults[0]
            continue
        relation, *assumed = (each for each in read if isinstance(each, App))
        if not conditions:
            return [_entry(printed, name, _role(printed, part), scope, relation, part)]
        inner = scopes[name] = replace(scope, id=name, chain=(*scope.chain, name))
        return [_entry(printed, name, Role.CLAIM, inner, relation, part)] + [
            _entry(each, f"{name}.if.{count}", Role.HYPOTHESIS, inner, condition, part)
            for count, (each, condition) in enumerate(zip(conditions, assumed, strict=True), 1)
        ]
    raise fault


def _in_public_names(read: Expr | InputError, scope: Scope) -> Expr | InputError:
    if isinstance(read, InputError) or not (
        hidden := [x for x in variables(read) if x.name in scope.private]
    ):
        return read
    return InputError(f"only the ledger can say what {hidden[0].tex or hidden[0].name} means here")


def _role(printed: Printed, part: str) -> Role:
    if part == "statement" and is_assumed(printed):
        return Role.HYPOTHESIS
    if part != "sketch" and re.search(r"\b(assume|suppose|if)( also| further| that| now)*$", printed.lead):
        raise InputError("it is a new assumption, and only the ledger can say which steps it governs")
    return Role.CLAIM


def _entry(printed: Printed, name: str, role: Role, scope: Scope, relation: App, part: str) -> Entry:
    place = printed.place
    return Entry(name, role, scope.id, scope.label, relation, printed.tex, str(place), part, place=place)


def _and_unions(candidates: Sequence[Scope], scopes: dict[str, Scope]) -> Iterator[Scope]:
    """The scopes, and then each two of them together, if no name means one thing in each."""
    yield from candidates
    for first, second in combinations(candidates[:24], 2):
        common = [scopes[name] for name in first.chain if name in second.chain]
        ours, theirs = first.notation, second.notation
        inherited = {name for scope in common for name in scope.notation.symbols}
        if (
            first in common
            or second in common
            or not common
            or (ours.symbols.keys() & theirs.symbols) - inherited
        ):
            continue
        name = f"{first.id}+{second.id}"
        notation = Notation(
            {**ours.symbols, **theirs.symbols},
            {**ours.phrases, **theirs.phrases},
            {**ours.functions, **theirs.functions},
            {**ours.ranges, **theirs.ranges},
            open=False,
        )
        chain = (*dict.fromkeys((*first.chain, *second.chain)), name)
        yield scopes.setdefault(
            name,
            replace(first, id=name, chain=chain, notation=notation, private=first.private | second.private),
        )
