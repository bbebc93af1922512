"""A claim with `applies` says that a result's hypotheses hold in the claim's scope, whatever they now are."""

from dataclasses import replace

from checks.formulas.parse import parse_term
from checks.kernel.terms import App, Expr, Var, all_of, substitute, variables
from checks.kernel.text import as_text
from checks.ledger.expansion import Expander
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.tables import blamed
from constructions.errors import InputError


def with_applications(ledger: Ledger) -> Ledger:
    if not any(entry.applies for entry in ledger.entries):
        return ledger
    return replace(ledger, entries=tuple(_applied(each, ledger) for each in ledger.entries))


def _applied(claim: Entry, ledger: Ledger) -> Entry:
    if not (use := claim.applies):
        return claim
    notation = ledger.scopes[claim.scope].notation
    with blamed(claim.origin):
        if not (scopes := ledger.scopes_of(use.name)):
            raise InputError(f"applies {use.name}: no result has that label")
        if strangers := use.terms.keys() - scopes[0].notation.symbols.keys():
            raise InputError(f"applies {use.name}: it has no {min(strangers)}")
        terms: dict[str, Expr] = {**notation.symbols}
        terms |= {name: parse_term(text, notation) for name, text in use.terms.items()}
        needs = []
        for each in ledger.visible(scopes[0].id):
            if each.role is not Role.HYPOTHESIS or each.relation is None:
                continue
            need = Expander(ledger, scopes[0].id)(each.relation)
            # What the result's proof assumes of names of its own does not bind those who apply it.
            if (each.part == "statement" and not each.silent) or all(
                x.name in terms for x in variables(need)
            ):
                values = {x: terms.get(x.name, Var(x.name, x.sort)) for x in variables(need)}
                needs.append(substitute(need, values))
    relation = all_of(needs)
    assert isinstance(relation, App)
    says = claim.says or f"The hypotheses of {use.name} hold here."
    return replace(claim, relation=relation, text=as_text(relation), says=says)
