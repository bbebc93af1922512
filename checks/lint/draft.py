"""Guess the role of each relation in a manuscript that has no ledger yet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from checks.formulas.definitions import expand
from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement
from checks.formulas.survey import Use, latex_mentions
from checks.kernel.terms import INTEGER, REAL, App, Var, variables
from checks.latex.document import Document
from checks.latex.items import Group, as_tex, split_at
from checks.latex.relations import Printed
from checks.latex.symbols import leading_name, whole_name
from checks.ledger.model import Ledger, Role, grouped
from checks.ledger.orders import explicit, has_order
from checks.lint.regions import Region, regions_of
from checks.lint.sentences import is_assumed
from constructions.errors import InputError

_NUMBER_SETS = {r"\mathbb{N}": True, r"\mathbb{Z}": True, r"\mathbb{R}": False}
_RESTRICTS = r"\b(for|where|when|whenever|given|with|such that|satisfy(ing)?)\b"


@dataclass(frozen=True)
class Guess:
    """Without a role, the relation is either `skipped` for a reason or left to a person with a `problem`."""

    printed: Printed
    part: str
    role: Role | None = None
    skipped: str = ""
    problem: str = ""


@dataclass
class DraftScope:
    """A proof that makes an assumption of its own opens a scope that `extends` the one before."""

    id: str
    label: str
    title: str = ""
    extends: str = ""
    symbols: dict[str, Var] = field(default_factory=dict)
    functions: dict[str, int] = field(default_factory=dict)
    guesses: list[Guess] = field(default_factory=list)


def draft_scopes(document: Document) -> list[DraftScope]:
    regions = [region for region in regions_of(document, Ledger({}, ())) if not region.repeats]
    results = grouped((region.label, region) for region in regions)
    return [scope for label, parts in results.items() for scope in _result(label, parts)]


def _result(label: str, regions: Sequence[Region]) -> list[DraftScope]:
    scopes = [
        DraftScope(label, label, next((each.title for each in regions if each.part == "statement"), ""))
    ]
    everything = [printed for region in regions for printed in region.printed]
    integers, standing_alone = set(_integers(everything)), set(_standing_alone(everything))
    for region in sorted(regions, key=lambda region: region.part != "statement"):
        wanted = [printed for printed in region.printed if printed.required and not printed.is_index_range]
        for sentence in grouped((printed.sentence_number, printed) for printed in wanted).values():
            # "... for all x > 0" governs what stands before it.
            for printed in sorted(sentence, key=lambda each: not _restricts(each, sentence)):
                _place(printed, region.part, _restricts(printed, sentence), scopes, integers, standing_alone)
    is_result = any(region.part == "statement" for region in regions)
    return scopes if is_result or any(scope.guesses for scope in scopes) else []


def _integers(everything: Sequence[Printed]) -> Iterator[str]:
    for printed, following in zip(everything, [*everything[1:], None], strict=False):
        said = re.search(r"(integers?|natural numbers?)( and|,)*$", printed.sentence.rstrip())
        follows = following and re.match(r"(be|is|are) (an? )?(\w+ )?integers?\b", following.lead)
        in_set = printed.sign == r"\in" and _NUMBER_SETS.get(as_tex(printed.right))
        if (said or follows or in_set) and (name := whole_name(printed.left or printed.right)):
            yield name


def _standing_alone(everything: Sequence[Printed]) -> Iterator[str]:
    """A name that only ever stands before a bracket is likely a function, and no factor."""
    for side in (
        side for printed in everything if printed.required for side in (printed.left, printed.right)
    ):
        yield from (each.name for each in latex_mentions(side, Notation()) if each.use is not Use.BRACKET)


def _restricts(printed: Printed, sentence: Sequence[Printed]) -> bool:
    # In "For $A$, $B$." the last relation is the conclusion.
    is_last = printed.sentence == sentence[-1].sentence != sentence[0].sentence
    if (
        is_last
        and printed.lead.endswith(",")
        and not re.search(r"\b(let|assume|suppose|fix)\b", printed.sentence)
    ):
        return False
    return is_assumed(replace(printed, sentence=re.sub(_RESTRICTS, "let", printed.sentence)))


def _place(
    printed: Printed, part: str, assumed: bool, scopes: list[DraftScope], integers: set[str], alone: set[str]
) -> None:
    scope = scopes[-1]
    if printed.sign == r"\in" and as_tex(printed.right) in _NUMBER_SETS and whole_name(printed.left):
        scope.guesses.append(Guess(printed, part, skipped="says what kind of number a name is"))
        return
    known = {name for each in scopes for name in each.symbols}
    functions = {name: arity for each in scopes for name, arity in each.functions.items()}
    head = _function_head(printed, alone | functions.keys())
    if printed.subject:
        printed = replace(printed, tex=as_tex(printed.subject) + printed.sign + " " + as_tex(printed.right))
    try:
        relation = _read(
            printed, scope.label, Notation(functions=dict.fromkeys([*functions, *head])).any_name(), alone
        )
    except InputError as fault:
        scope.guesses.append(Guess(printed, part, problem=str(fault).rpartition(": ")[2]))
        return
    left, right = relation.args
    is_new_name = isinstance(left, Var) and left.name not in known and left not in variables(right)
    if has_order(relation):
        role = Role.CLAIM
    elif relation.op == "=" and (is_new_name or (isinstance(left, App) and left.op == "apply" and head)):
        role = Role.DEFINITION
    else:
        role = Role.HYPOTHESIS if assumed else Role.CLAIM
    if role is Role.HYPOTHESIS and part != "statement" and not _is_open_case(scope):
        scope = DraftScope(f"{scope.label}.case-{len(scopes)}", scope.label, extends=scope.id)
        scopes.append(scope)
    scope.functions |= head
    scope.guesses.append(Guess(printed, part, role))
    for name in variables(relation):
        if name.name not in known:
            is_defined = role is Role.DEFINITION and name == left
            scope.symbols[name.name] = replace(
                name, sort=INTEGER if name.name in integers and not is_defined else REAL
            )


def _is_open_case(scope: DraftScope) -> bool:
    return bool(scope.extends) and all(guess.role is not Role.CLAIM for guess in scope.guesses)


def _function_head(printed: Printed, taken: set[str]) -> dict[str, int]:
    """The name and the arity, if the relation reads f(x, y) = ..."""
    name, length = leading_name(printed.left) or ("", 0)
    match printed.sign, printed.left[length:]:
        case "=", (Group("(", inside, ")"),) if name and name not in taken:
            parameters = [whole_name(each) for each in split_at(inside, ",")]
            if all(parameters) and len(set(parameters)) == len(parameters):
                return {name: len(parameters)}
    return {}


def _read(printed: Printed, label: str, notation: Notation, alone: set[str]) -> App:
    if not label:
        raise InputError(printed.fault or "its passage belongs to no label; give the section or result one")
    if printed.fault or not (printed.left or printed.subject):
        raise InputError(printed.fault or "the prose says what is bounded; write a claim with `after`")
    relation = parse_statement(printed.tex, notation, latex=True)
    assert isinstance(relation, App)
    if not notation.functions:
        expand(relation)  # Refuses a sum or a derivative of what no definition gives.
    explicit(relation, (), None)
    if called := [name.tex for name in variables(relation) if name.name not in alone and not printed.subject]:
        raise InputError(f"{called[0]} looks like a function; declare it under `functions` or `names`")
    return relation
