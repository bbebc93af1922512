"""A relation that the ledger does not know: its role, and the scope in which to decide it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from checks.formulas.notation import Notation, whole_name
from checks.formulas.tex import as_tex
from checks.formulas.tree import App, Expr, Var, variables
from checks.ledger.model import Entry, Role, Scope
from checks.manuscript.matching import Reader
from checks.manuscript.relations import Printed
from constructions.errors import InputError

_ASSUMES = r"\b(assume|assuming|suppose|let|fix|if|provided)\b"
_CONCLUDES = (
    r"\b(then|so|hence|thus|therefore|whence|consequently|have|has|gives?|impl(y|ies)|note|since|because"
    r"|which|that is)\b"
)


def is_assumed(printed: Printed) -> bool:
    """Whether the sentence introduces the relation as an assumption, and has drawn no conclusion since."""
    clauses = re.split(_ASSUMES, printed.sentence)
    if len(clauses) == 1 or re.search(_CONCLUDES, clauses[-1]):
        return False
    # After "if $A$," comes the conclusion.
    return clauses[-2] not in ("if", "assuming", "provided") or not clauses[-1].rstrip().endswith(",")


def added(
    printed: Printed,
    name: str,
    part: str,
    candidates: Sequence[Scope],
    scopes: dict[str, Scope],
    reader: Reader,
) -> Entry:
    """The entry for a new relation, in the first scope that reads it. A scope made for it joins `scopes`."""
    fault = InputError("no scope of the ledger has this result's label")
    for number, scope in enumerate(_and_unions(candidates, scopes)):
        relation = _in_public_names(reader.relation(printed, scope.id), scope)
        if isinstance(relation, App):
            return _entry(printed, name, _role(printed, part), scope, relation, part)
        fault = relation if not number and isinstance(relation, InputError) else fault
    symbol = whole_name(printed.left) if printed.sign == "=" else None
    if symbol and not any(symbol in scope.notation.symbols for scope in candidates):
        for scope in candidates:
            body = _in_public_names(reader.attempt(printed.right, scope.id), scope)
            if not isinstance(body, InputError):
                defined = Var(symbol, tex=as_tex(printed.left))
                notation = replace(scope.notation, symbols={**scope.notation.symbols, symbol: defined})
                scopes[name] = replace(scope, id=name, chain=(*scope.chain, name), notation=notation)
                return _entry(printed, name, Role.DEFINITION, scopes[name], App("=", (defined, body)), part)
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
