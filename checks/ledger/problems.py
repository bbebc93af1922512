"""From a ledger's claim to the question that the provers get, with what it assumes."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from checks.formulas.definitions import Definition, expand
from checks.formulas.keys import rescaled
from checks.kernel.enclosure import MAX_BITS, TooLargeError
from checks.kernel.evaluate import THOROUGH_BITS, value
from checks.kernel.outcome import Problem
from checks.kernel.terms import (
    USER_FUNCTION,
    App,
    Expr,
    Lambda,
    Var,
    is_integer,
    substitute,
    subterms,
    variables,
)
from checks.kernel.text import as_text
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.orders import check_hints, explicit, has_order, inside_order
from checks.ledger.tables import PlacedError, blamed
from constructions.errors import InputError


@dataclass(frozen=True)
class Question:
    """A claim with its definitions expanded. `hypotheses` and `premises` go by the ids of their entries.

    Premises are other claims. `loose` is an asymptotic claim with a more generous constant.
    """

    claim: Expr
    hypotheses: Mapping[str, Expr]
    premises: Mapping[str, Expr]
    definitions: tuple[Entry, ...]
    loose: Expr | None = None

    def problem(self, without: Collection[str] = ()) -> Problem:
        assumed = {**self.hypotheses, **self.premises}
        return Problem(self.claim, tuple(each for name, each in assumed.items() if name not in without))


def defined_name(entry: Entry) -> str:
    assert entry.relation is not None
    match entry.relation:
        case App("=", (Var(name), _)):
            return name
        case App("=", (App(op, args), _)) if op.startswith(USER_FUNCTION):
            if all(isinstance(arg, Var) for arg in args) and len(set(args)) == len(args):
                return op.removeprefix(USER_FUNCTION)
    raise InputError(f"a definition reads `name = term` or `f(x) = term`, and {entry.text} does not")


class Expander:
    """Expands the definitions of one scope, and notes those it used. Names in `given` are left alone."""

    def __init__(self, ledger: Ledger, scope: str, given: Collection[str] = ()) -> None:
        self.ledger, self.notation = ledger, ledger.scopes[scope].notation
        # An inner scope's definition comes later, and so replaces an outer one.
        found = {defined_name(each): each for each in ledger.visible(scope) if each.is_definition}
        self.entries = {name: entry for name, entry in found.items() if name not in given}
        self.definitions: dict[str, Definition] = {}
        self.used: dict[str, Entry] = {}

    def __call__(self, tree: Expr) -> Expr:
        tree = self._in_scope(tree)
        self._gather(tree)
        return expand(tree, self.definitions)

    def _in_scope(self, tree: Expr) -> Expr:
        """A side taken from another scope means, by each name, what this scope does."""
        return substitute(tree, {old: self.notation.symbols.get(old.name, old) for old in variables(tree)})

    def _gather(self, tree: Expr) -> None:
        if isinstance(tree, Var):
            self._define(tree.name)
        elif isinstance(tree, Lambda):
            self._gather(tree.body)
        elif isinstance(tree, App):
            if tree.op.startswith(USER_FUNCTION) and not self._define(tree.op.removeprefix(USER_FUNCTION)):
                raise InputError(f"the function {tree.op.removeprefix(USER_FUNCTION)} has no definition")
            for arg in tree.args:
                self._gather(arg)

    def _define(self, name: str) -> bool:
        if name not in self.definitions and (found := self._definition(name)):
            self.definitions[name] = found
            self._gather(found.body)
            # What was proved of every integer need not hold of another value.
            declared = self.notation.symbols.get(name, Var(name))
            if declared.integer and not is_integer(expand(found.body, self.definitions)):
                raise InputError(f"{name} is declared an integer, but its definition need not give one")
        return name in self.definitions

    def _definition(self, name: str) -> Definition | None:
        side, _, source = name.partition(":")
        if source:
            named = self.ledger.by_id.get(source)
            if named is None or (relation := named.relation) is None:
                raise InputError(f"\\{side}{{{source}}}: no single relation has that id")
            # A side keeps its meaning when the author clears a denominator.
            if named.recorded and not has_order(relation):
                relation = rescaled(relation, named.recorded)
            return Definition(name, (), self._in_scope(inside_order(relation.args[side == "rhs"])))
        if name not in self.entries:
            return None
        entry = self.entries[name]
        self.used[entry.id] = entry
        assert entry.relation is not None
        head, body = entry.relation.args
        return Definition(name, tuple(variables(head)) if isinstance(head, App) else (), body)


def stated(claim: Entry, *, loose: bool = False) -> Expr:
    """The claim in the paper's names, with an explicit constant for an order of growth."""
    assert claim.relation is not None
    return explicit(claim.relation, claim.constants, claim.polylog, loose=loose)


def premises_of(claim: Entry, ledger: Ledger) -> list[Entry]:
    """The earlier facts of the claim's scope, and those claims it uses that speak of the same objects."""
    if claim.measure or (claim.cited and claim.recorded is None):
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
        if entry.label != name and entry.scope in chain and not (entry.measure or entry.cited)
        if entry.relation is not None and not has_order(entry.relation)
    ]
    return [*facts, *lemmas]


def _assumed(entry: Entry, scope: str, ledger: Ledger, used: dict[str, Entry]) -> Expr:
    """An outer scope's relation keeps that scope's definitions, even where the inner one replaces them."""
    if (entry.id, scope) not in ledger.assumed:
        # What is cited is the ledger's wording. The manuscript cannot change it, only draw conclusions.
        relation = (entry.recorded if entry.cited else None) or entry.relation
        assert relation is not None
        outer, inner = Expander(ledger, entry.scope), Expander(ledger, scope)
        tree = inner(outer(explicit(relation, entry.constants, entry.polylog)))
        _check(tree, inner)
        ledger.assumed[entry.id, scope] = (tree, outer.used | inner.used)
    tree, definitions = ledger.assumed[entry.id, scope]
    used |= definitions
    return tree


def _check(tree: Expr, expanded: Expander) -> None:
    if strangers := [each.name for each in variables(tree) if each.name not in expanded.notation.symbols]:
        raise InputError(f"unknown name {strangers[0]}")
    check_size(tree)


def question(claim: Entry, ledger: Ledger) -> Question:
    assert claim.relation is not None
    expanded = Expander(ledger, claim.scope)
    goal = expanded(stated(claim))
    loose = expanded(stated(claim, loose=True)) if has_order(claim.relation) else None
    assumed = [entry for entry in ledger.visible(claim.scope) if entry.role is Role.HYPOTHESIS]
    trusted = [*premises_of(claim, ledger), *([claim] if claim.cited else [])]
    hypotheses, premises = (
        {entry.id: _assumed(entry, claim.scope, ledger, expanded.used) for entry in entries}
        for entries in (assumed, trusted)
    )
    _check(goal, expanded)
    return Question(goal, hypotheses, premises, tuple(expanded.used.values()), loose)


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


def validate(ledger: Ledger) -> None:
    """Everything that can be wrong with a ledger, short of a false claim or a formula that cannot expand."""
    for entry in ledger.entries:
        with blamed(entry.origin):
            if ledger.by_id[entry.id] is not entry:
                raise InputError(f"the id {entry.id} is taken twice")
            if entry.is_definition:
                defined_name(entry)
            if entry.role is not Role.CLAIM and entry.relation and has_order(entry.relation):
                raise InputError("an order of growth can be claimed or cited, but not assumed or defined")
            if entry.at and entry.at not in ledger.by_id:
                raise InputError(f"at {entry.at}: no single relation has that id")
            if missing := [name for name in entry.uses if not ledger.named(name)]:
                raise InputError(f"uses {missing[0]}, but no claim or result has that name")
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
