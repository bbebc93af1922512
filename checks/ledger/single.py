"""One claim that a user typed, with hypotheses of its own or those of a result in the ledger."""

import difflib
from collections.abc import Sequence
from dataclasses import replace

from checks.formulas.notation import Notation, applications, every_part
from checks.formulas.parse import parse_statement, plain_name
from checks.formulas.subscripts import as_entry, family_of, subscripts_in
from checks.formulas.survey import Reading, read_together
from checks.kernel.terms import (
    INTEGER,
    REAL,
    App,
    Expr,
    Function,
    Lambda,
    Sort,
    Var,
    all_of,
    conjuncts,
    is_quantified,
    variables,
)
from checks.kernel.text import as_text
from checks.ledger.model import Entry, Ledger, Role, Scope
from checks.ledger.orders import has_order
from checks.ledger.problems import question
from checks.ledger.tables import blamed
from constructions.errors import InputError

TYPED = "typed claim"


def typed_claim(
    claim: str,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    within: str = "",
    ledger: Ledger | None = None,
    reals: Sequence[str] = (),
    functions: Sequence[str] = (),
) -> tuple[Entry, Ledger]:
    """The claim as an entry, and a ledger that holds it and its scope.

    Within a result, a name must be the result's own, or be declared: by `integers`, `reals` or `given`.
    """
    declared = _declared(reals, REAL, "--real") | _declared(integers, INTEGER, "--int")
    called = dict.fromkeys(_declared(functions, REAL, "--function"))
    if not within:
        ledger, outer = Ledger({}, ()), Scope("", "", "", (), Notation())
    else:
        ledger = ledger or _built_in()
        outer = _scope_for(claim, given, set(declared), within, ledger)
    whole = [name for name, each in declared.items() if each.integer]
    for name in whole:
        if not outer.notation.symbols.get(name, declared[name]).integer:
            raise InputError(f"--int {name}: {within} already has that name, and not as an integer")
    symbols, signatures = {**declared, **outer.notation.symbols}, {**called, **outer.notation.functions}
    read = read_together(
        claim, given, replace(outer.notation, symbols=symbols, functions=signatures, open=True)
    )
    if any(map(has_order, read.hypotheses)):
        raise InputError("an order of growth cannot be a hypothesis; give its constant")
    _check_used(whole, read)
    scope = replace(outer, id=TYPED, chain=(*outer.chain, TYPED), notation=replace(read.notation, open=False))
    links = [link for link in conjuncts(all_of(read.hypotheses)) if isinstance(link, App)]
    added = [
        Entry(f"given {number}", Role.HYPOTHESIS, TYPED, scope.label, link, "", "--given")
        for number, link in enumerate(links, 1)
    ]
    assert isinstance(read.claim, App)
    entry = Entry(
        TYPED, Role.CLAIM, TYPED, scope.label, read.claim, claim, "the claim", readings=read.choices
    )
    ledger = Ledger({**ledger.scopes, TYPED: scope}, (*ledger.entries, *added, entry), (), ledger.files)
    with blamed(entry.origin):
        asked = question(entry, ledger)
    _check_particular(asked.claim, [asked.hypotheses[each.id] for each in added])
    return entry, ledger


def _declared(texts: Sequence[str], sort: Sort, option: str) -> dict[str, Var]:
    names = {text: plain_name(text) or "" for text in texts}
    if bad := [text for text, name in names.items() if not name]:
        raise InputError(f"{option}: {bad[0]!r} is not a variable's name")
    return {name: Var(name, sort) for name in names.values()}


def _check_used(integers: Sequence[str], read: Reading) -> None:
    """A misspelt --int would leave its variable real."""
    trees = [read.claim, *read.hypotheses]
    parts = (each.shown if isinstance(each, Lambda) else each for each in every_part(*trees))
    names = {each.name for each in parts if isinstance(each, Var | Function)}
    names |= {name for each in trees for name in subscripts_in(each, read.notation)}
    for name in integers:
        member = as_entry(Var(name), read.notation)
        if name not in names and not (member and family_of(member).name in names):
            raise InputError(f"--int {name}: no formula has that variable")


def _check_particular(claim: Expr, hypotheses: Sequence[Expr]) -> None:
    """`f(x) > 0` speaks of one x. Where the claim needs other values of f, every x was likely meant."""
    known = applications(*hypotheses)
    wanted = {family_of(each) for each in applications(claim) if each not in known}
    ranged = variables(*(each for each in hypotheses if not applications(each)))
    general = {family_of(x) for each in hypotheses if is_quantified(each) for x in applications(each)}
    for hypothesis in hypotheses:
        match hypothesis:
            case App("=", (App("apply", (Function(name), *arguments)), body)) if name.endswith("#)"):
                particular = [each for each in variables(body) if each in arguments]
            case _:
                particular = []
        entries = [each for each in applications(hypothesis) if family_of(each) in wanted]
        for variable in variables(*entries):
            is_one = variable in variables(claim) or (
                variable in ranged and general & set(map(family_of, entries))
            )
            if variable in particular or not is_one:
                raise InputError(
                    f"{as_text(hypothesis)} may be meant for one {variable.name} or for all; "
                    f"add `for all {variable.name}`, or put one value in its place"
                )


def _built_in() -> Ledger:
    from checks.ledger.load import load_ledger

    return load_ledger()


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
