"""Draft a ledger from the roles and the scopes that `lint` reads."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from checks.formulas.definitions import expand
from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement
from checks.kernel.terms import INTEGER, REAL, App, Var, variables
from checks.latex.document import Document
from checks.latex.items import Group, as_tex, read_items
from checks.latex.relations import Printed
from checks.latex.symbols import leading_name
from checks.ledger.model import Ledger, Role, grouped
from checks.ledger.orders import explicit, has_order
from checks.lint import roles
from checks.lint.introductions import parameters_of
from checks.lint.reading import Found, by_print, read_document
from checks.lint.regions import Region, regions_of
from constructions.errors import InputError


@dataclass(frozen=True)
class Guess:
    """Without a role, the relation is either `skipped` for a reason or left to a person with a `problem`."""

    printed: Printed
    part: str
    role: Role | None = None
    skipped: str = ""
    problem: str = ""
    symbols: tuple[Var, ...] = ()
    functions: tuple[tuple[str, int], ...] = ()


@dataclass
class DraftScope:
    """A proof that makes an assumption of its own opens a scope that `extends` the one before."""

    id: str
    label: str
    title: str = ""
    extends: str = ""
    guesses: list[Guess] = field(default_factory=list)
    steps: set[int] = field(default_factory=set)  # The assumptions that it stands for.


def draft_scopes(document: Document, files: set[str] | None = None) -> list[DraftScope]:
    """Of all the document's results, or of those in the `files`."""
    found = read_document(document)
    regions = [
        region
        for region in regions_of(document, Ledger({}, ()))
        if not region.repeats and (files is None or region.place.file in files)
    ]
    steps = by_print(found)
    results = grouped((region.label, region) for region in regions)
    return [scope for label, parts in results.items() for scope in _result(label, parts, found, steps)]


def _result(
    label: str, regions: Sequence[Region], found: Sequence[Found], steps: dict[object, list[int]]
) -> list[DraftScope]:
    rows = []
    for region in sorted(regions, key=lambda region: region.part != "statement"):
        last, own = -1, []
        for printed in (each for each in region.printed if each.required and not each.is_index_range):
            waiting = steps.get((printed.place, printed.tex))
            step = waiting.pop(0) if waiting else None
            last = last if step is None else step
            own.append((last, step, printed, region.part))
        rows += sorted(own, key=lambda row: row[0])  # The conditions of a claim come before it.
    title = next((each.title for each in regions if each.part == "statement"), "")
    scopes = [DraftScope(label, label, title)]
    stack = scopes[:]
    read = [(found[step], part) for _, step, _, part in rows if step is not None]
    conclusions = [each for each, part in read if part == "statement" and each.role in roles.CLAIMED]
    integers = {name for each, _ in read for name in each.integers}
    for _, step, printed, part in rows:
        here = None if step is None else found[step]
        while here and len(stack) > 1 and not all(each.steps <= here.holding for each in stack[1:]):
            stack.pop()
        functions = dict(pair for scope in stack for each in scope.guesses for pair in each.functions)
        guess = _guess(printed, part, here, label, functions, integers)
        is_general = (
            part == "statement" and len(stack) == 1 and all(step in each.holding for each in conclusions)
        )
        if guess.role is Role.HYPOTHESIS and step is not None and not is_general:
            stack.append(DraftScope(f"{label}.case-{len(scopes)}", label, extends=stack[-1].id, steps={step}))
            scopes.append(stack[-1])
        stack[-1].guesses.append(guess)
    is_result = any(region.part == "statement" for region in regions)
    return scopes if is_result or any(scope.guesses for scope in scopes) else []


def _guess(
    printed: Printed,
    part: str,
    found: Found | None,
    label: str,
    functions: dict[str, int],
    integers: set[str],
) -> Guess:
    if (
        found
        and found.relation.kinds
        and printed.sign == r"\in"
        and not isinstance(found.relation.link.right[0], Group)
    ):
        return Guess(printed, part, skipped="says what kind of number a name is")
    if found and found.role is roles.Role.MENTION and label:
        return Guess(printed, part, skipped="an event, a range or an equation that is only mentioned")
    parameters = parameters_of(printed.left) if found and found.defines else ()
    head = {(leading_name(printed.left) or ("",))[0]: len(parameters)} if parameters else {}
    if printed.subject:
        printed = replace(printed, tex=as_tex(printed.subject) + printed.sign + " " + as_tex(printed.right))
    try:
        relation = _read(printed, label, Notation(functions=dict.fromkeys([*functions, *head])).any_name())
        for name in sorted(found.relation.opaque) if found and not head else ():
            if name.endswith((")", "]")) and (leading_name(read_items(name)) or ("",))[0] not in (
                "",
                *functions,
            ):
                raise InputError(f"{name} looks like a function; declare it under `functions` or `names`")
    except InputError as fault:
        return Guess(printed, part, problem=str(fault).rpartition(": ")[2])
    if found is None or found.role in roles.CLAIMED or has_order(relation):
        role = Role.CLAIM
    else:
        role = Role.DEFINITION if found.defines else Role.HYPOTHESIS
    defined = relation.args[0] if role is Role.DEFINITION else None
    symbols = tuple(
        replace(name, sort=INTEGER if name.name in integers and name != defined else REAL)
        for name in variables(relation)
    )
    return Guess(printed, part, role, symbols=symbols, functions=tuple(head.items()))


def _read(printed: Printed, label: str, notation: Notation) -> App:
    if not label:
        raise InputError(printed.fault or "its passage belongs to no label; give the section or result one")
    if printed.fault or not (printed.left or printed.subject):
        raise InputError(printed.fault or "the prose says what is bounded; write a claim with `after`")
    relation = parse_statement(printed.tex, notation, latex=True)
    assert isinstance(relation, App)
    if not notation.functions:
        expand(relation)  # Refuses a sum or a derivative of what no definition gives.
    explicit(relation, (), None)
    return relation
