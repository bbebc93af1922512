"""One claim that a user typed, with hypotheses of its own or those of a result in the ledger."""

import difflib
from collections.abc import Sequence
from dataclasses import replace

from checks.formulas.notation import Notation
from checks.formulas.parse import check_new_names, located, parse_statement
from checks.kernel.terms import INTEGER, App, Var, all_of, conjuncts, variables
from checks.latex.items import read_items
from checks.latex.symbols import IDENTIFIER, whole_name
from checks.ledger.model import Entry, Ledger, Role, Scope
from checks.ledger.orders import has_order
from constructions.errors import InputError

TYPED = "typed claim"


def typed_claim(
    claim: str,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    within: str = "",
    ledger: Ledger | None = None,
    new_names: Sequence[str] = (),
) -> tuple[Entry, Ledger]:
    """The claim as an entry, and a ledger that holds it and its scope.

    Within a result, a name must be the result's own, or be declared: by `integers`, `given` or `new_names`.
    """
    whole = {name: Var(name, INTEGER) for name in map(_plain_name, integers)}
    if not within:
        ledger, outer = Ledger({}, ()), Scope("", "", "", (), Notation())
    else:
        ledger = ledger or _built_in()
        outer = _scope_for(claim, given, {*whole, *new_names}, within, ledger)
    for name in whole:
        if not outer.notation.symbols.get(name, whole[name]).integer:
            raise InputError(f"--int {name}: {within} already has that name, and not as an integer")
    notation = replace(outer.notation, symbols={**whole, **outer.notation.symbols}, open=True)
    check_new_names([claim, *given], notation)
    goal, *assumed = (parse_statement(text, notation) for text in (claim, *given))
    if any(map(has_order, assumed)):
        raise InputError("an order of growth cannot be a hypothesis; give its constant")
    names = {name.name: name for name in variables(*assumed, goal) if ":" not in name.name}
    if unused := [name for name in whole if name not in names]:
        raise InputError(f"--int {unused[0]}: no formula has that variable")
    notation = replace(notation, symbols={**names, **notation.symbols}, open=False)
    scope = replace(outer, id=TYPED, chain=(*outer.chain, TYPED), notation=notation)
    links = [link for link in conjuncts(all_of(assumed)) if isinstance(link, App)]
    added = [
        Entry(f"given {number}", Role.HYPOTHESIS, TYPED, scope.label, link, "", "--given")
        for number, link in enumerate(links, 1)
    ]
    assert isinstance(goal, App)
    entry = Entry(TYPED, Role.CLAIM, TYPED, scope.label, goal, claim, "the claim")
    return entry, Ledger({**ledger.scopes, TYPED: scope}, (*ledger.entries, *added, entry), (), ledger.files)


def _built_in() -> Ledger:
    from checks.ledger.load import load_ledger

    return load_ledger()


def _plain_name(text: str) -> str:
    with located(text):
        name = text if IDENTIFIER.fullmatch(text) else whole_name(read_items(text))
    if not name:
        raise InputError(f"--int: {text!r} is not a variable's name")
    return name


def _scope_for(claim: str, given: Sequence[str], declared: set[str], within: str, ledger: Ledger) -> Scope:
    """The scope of that result which knows most of the names, and of those the one that assumes least."""
    scopes = ledger.scopes_of(within) or [scope for scope in ledger.scopes.values() if scope.id == within]
    if not scopes:
        labels = list(dict.fromkeys(scope.label for scope in ledger.scopes.values()))
        close = difflib.get_close_matches(within, labels, 3) or labels
        raise InputError(f"--in {within}: no result has that label; try {', '.join(close)}")
    faults: list[InputError] = []
    fits: list[tuple[int, Scope]] = []
    for scope in scopes:
        try:
            goal, *assumed = (
                parse_statement(text, replace(scope.notation, open=True)) for text in (claim, *given)
            )
        except InputError as fault:
            faults.append(fault)
            continue
        if hidden := scope.private & {name.name for name in variables(goal, *assumed)}:
            faults.append(
                InputError(f"{min(hidden)} is private to the scope {scope.id}; choose another name")
            )
            continue
        new = {name.name for name in variables(goal, *assumed) if ":" not in name.name} - set(
            scope.notation.symbols
        )
        if strangers := new - declared - {name.name for name in variables(*assumed)}:
            hint = "bound a new variable with --given"
            faults.insert(0, InputError(f"{within} has no name {min(strangers)} beside the others; {hint}"))
        else:
            fits.append((len(new), scope))
    if not fits:
        raise faults[0]
    return min(fits, key=lambda fit: fit[0])[1]
