"""From a ledger's claim to the question that the provers get, with what it assumes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter

from checks.formulas.sequences import generalised, linked
from checks.formulas.subscripts import subscripts_in
from checks.kernel.enclosure import MAX_BITS, TooLargeError
from checks.kernel.evaluate import THOROUGH_BITS, value
from checks.kernel.terms import (
    App,
    Expr,
    Lambda,
    Var,
    app,
    conjuncts,
    subterms,
    variables,
)
from checks.kernel.text import as_text
from checks.ledger.expansion import Expander, defined_head, defined_name
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.orders import TIGHT, UNKNOWNS, Room, check_hints, explicit, has_order, rooms
from checks.ledger.tables import PlacedError, blamed
from checks.provers.outcome import Problem
from constructions.errors import InputError


@dataclass(frozen=True)
class Question:
    """A claim with its definitions expanded. `hypotheses` and `premises` go by the ids of their entries.

    Premises are other claims. `implicit` are hypotheses with no entry, such as the A of a claim `B if A`.
    `looser` is an asymptotic claim with ever more generous constants. `readings` say how it was understood.
    """

    claim: Expr
    hypotheses: Mapping[str, Expr]
    premises: Mapping[str, Expr]
    definitions: tuple[Entry, ...]
    looser: Mapping[Room, Expr] = field(default_factory=dict)
    implicit: tuple[Expr, ...] = ()
    readings: tuple[str, ...] = ()
    lemmas: tuple[Expr, ...] = ()
    named: tuple[Expr, ...] = ()

    @property
    def given(self) -> list[Expr]:
        """All that is assumed and is no other claim."""
        return [*self.hypotheses.values(), *self.implicit]

    def problem(self, without: Collection[str] = ()) -> Problem:
        assumed = {**self.hypotheses, **self.premises}
        kept = (each for name, each in assumed.items() if name not in without)
        return Problem(self.claim, (*kept, *self.implicit), self.lemmas, self.named)


def stated(claim: Entry, room: Room = TIGHT) -> Expr:
    """The claim in the paper's names, with an explicit constant for an order of growth."""
    assert claim.relation is not None
    return explicit(claim.relation, claim.constants, claim.polylog, cited=bool(claim.cited), room=room)


def premises_of(claim: Entry, ledger: Ledger) -> list[Entry]:
    """The earlier facts of the claim's scope, and those claims it uses that speak of the same objects."""
    if claim.is_measured or (claim.cited and claim.recorded is None):
        return []
    chain = ledger.scopes[claim.scope].chain
    own = ledger.position.get(claim.id, len(ledger.entries))
    facts = [
        entry
        for entry in ledger.visible(claim.scope)
        if entry.is_fact
        and not entry.defines
        and (entry.scope != claim.scope or ledger.position[entry.id] < own)
    ]
    lemmas = [
        entry
        for name in claim.uses
        for entry in ledger.named(name)
        if entry.label != name and entry.scope in chain and not (entry.is_measured or entry.cited or claim.by)
        if entry.relation is not None and not has_order(entry.relation)
    ]
    return [*facts, *lemmas]


def assumed_in(entry: Entry, scope: str, ledger: Ledger, used: dict[str, Entry]) -> Expr:
    """An outer scope's relation keeps that scope's definitions, even where the inner one replaces them."""
    if (entry.id, scope) not in ledger.assumed:
        # What is cited is the ledger's wording. The manuscript cannot change it, only draw conclusions.
        relation = (entry.recorded if entry.cited else None) or entry.relation
        assert relation is not None
        outer, inner = Expander(ledger, entry.scope), Expander(ledger, scope)
        tree = inner(outer(stated(replace(entry, relation=relation))))
        _check(tree, inner)
        ledger.assumed[entry.id, scope] = (tree, outer.used | inner.used)
    tree, definitions = ledger.assumed[entry.id, scope]
    used |= definitions
    return tree


def _check(tree: Expr, expanded: Expander) -> None:
    notation = expanded.notation
    strangers = [
        each.name for each in variables(tree) if each.name not in notation.symbols and each not in UNKNOWNS
    ]
    # An index needs no declaration.
    if strangers := strangers and [name for name in strangers if name not in subscripts_in(tree, notation)]:
        raise InputError(f"unknown name {strangers[0]}")
    check_size(tree)


def question(claim: Entry, ledger: Ledger) -> Question:
    assert claim.relation is not None
    expanded = Expander(ledger, claim.scope)
    assumed = [entry for entry in ledger.visible(claim.scope) if entry.role is Role.HYPOTHESIS]
    trusted = [*premises_of(claim, ledger), *([claim] if claim.cited else [])]
    goals = {TIGHT: expanded(stated(claim))}
    known = {
        entry.id: assumed_in(entry, claim.scope, ledger, expanded.used) for entry in (*assumed, *trusted)
    }
    if has_order(claim.relation):
        goals |= {room: expanded(stated(claim, room)) for room in rooms(known.values())}
    _check(goals[TIGHT], expanded)
    together = linked(
        [*goals.values(), *known.values()], expanded.notation, expanded, expanded.single_entries()
    )
    goals = dict(zip(goals, together.statements, strict=False))
    known = dict(zip(known, together.statements[len(goals) :], strict=True))
    # A lemma was proved for one index, so only what is assumed or cited is said of all.
    known |= generalised(
        {
            each.id: known[each.id]
            for each in (*assumed, *trusted)
            if each.role is Role.HYPOTHESIS or each.cited
        },
        goals[TIGHT],
    )
    goal, conditions = goals.pop(TIGHT), list[Expr]()
    if not goals:
        goal, conditions = _without_conditions(goal, list(known.values()))
    at_least_one = [app(">=", each, 1) for each in UNKNOWNS if each in variables(*known.values())]
    return Question(
        goal,
        {entry.id: known[entry.id] for entry in assumed},
        {entry.id: known[entry.id] for entry in trusted},
        tuple(expanded.used.values()),
        goals,
        (*together.facts.values(), *conditions, *at_least_one),
        (*claim.readings, *together.readings),
    )


def _without_conditions(claim: Expr, assumed: Sequence[Expr]) -> tuple[Expr, list[Expr]]:
    """To prove `for all x: A implies B`, take a new x and assume A."""
    conditions: list[Expr] = []
    while True:
        match claim:
            case App("implies", (condition, consequence)):
                claim, conditions = consequence, [*conditions, *conjuncts(condition)]
            case App("all", (Lambda() as binder,)):
                taken = {each.name for each in variables(claim, *assumed, *conditions)}
                name = binder.shown.name
                while name in taken:
                    name += "_prime"
                claim = binder(Var(name, binder.sort))
            case _:
                return claim, conditions


def check_size(*trees: Expr) -> None:
    """Refuse a number such as 9^9^9^9 at once, before anything tries to write it out."""
    for part in subterms(*trees):
        if isinstance(part, App) and part.op in ("^", "factorial", "binomial", "exp") and not variables(part):
            try:
                value(part, {}, THOROUGH_BITS if part.op != "exp" else 64)
            except TooLargeError:
                raise InputError(f"{as_text(part)} is past the limit of {MAX_BITS} bits") from None
            except ArithmeticError:
                pass  # The provers say what is undefined.


def dependencies(claim: Entry, ledger: Ledger) -> list[Entry]:
    used = [entry for name in claim.uses for entry in ledger.named(name)]
    used += [each for use in claim.by for each in ledger.sources(use.name) if each.role is Role.CLAIM]
    return list({entry.id: entry for entry in [*premises_of(claim, ledger), *used]}.values())


def in_order_of_use(ledger: Ledger) -> list[Entry]:
    """Every claim comes after those it depends on."""
    graph = {claim.id: [each.id for each in dependencies(claim, ledger)] for claim in ledger.claims}
    try:
        return [ledger.by_id[name] for name in TopologicalSorter(graph).static_order()]
    except CycleError as error:
        cycle = error.args[1][::-1]
        origin = ledger.by_id[cycle[0]].origin
        raise PlacedError(f"{origin}: claims use each other in a cycle: {' -> '.join(cycle)}") from None


def _check_use(name: str, ledger: Ledger) -> None:
    if not (sources := ledger.sources(name)):
        raise InputError(f"by {name}: no claim, hypothesis or outside theorem has that name")
    if any(each.is_definition or each.cited or (each.is_measured and not each.model) for each in sources):
        raise InputError(f"by {name}: a definition, a cited claim or a measured one cannot be applied")


def validate(ledger: Ledger) -> None:
    """Everything that can be wrong with a ledger, short of a false claim or a formula that cannot expand."""
    for entry in ledger.entries:
        with blamed(entry.origin):
            if ledger.by_id[entry.id] is not entry:
                raise InputError(f"the id {entry.id} is taken twice")
            if entry.is_definition:
                defined_head(entry)
            if (entry.role is not Role.CLAIM or entry.model) and entry.relation and has_order(entry.relation):
                raise InputError("an order of growth can be claimed or cited, but not assumed or defined")
            if entry.at and entry.at not in ledger.by_id:
                raise InputError(f"at {entry.at}: no single relation has that id")
            if missing := [name for name in entry.uses if not ledger.named(name)]:
                raise InputError(f"uses {missing[0]}, but no claim or result has that name")
            for use in entry.by:
                _check_use(use.name, ledger)
    for scope in ledger.scopes.values():
        own = [each for each in ledger.visible(scope.id) if each.is_definition and each.scope == scope.id]
        names = [defined_name(entry) for entry in own]
        for entry, name in zip(own, names, strict=True):
            if names.count(name) > 1:
                raise PlacedError(f"{entry.origin}: {name} is defined twice in one scope")
    for claim in in_order_of_use(ledger):
        with blamed(claim.origin):
            factor = None if claim.polylog is None else Expander(ledger, claim.scope)(claim.polylog)
            check_hints(claim.constants, factor, ledger.scopes[claim.scope].logarithmic)
