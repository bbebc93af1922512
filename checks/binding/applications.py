r"""Where a result is applied, its hypotheses must hold as the manuscript now prints them.

A silent claim `\lhs{id}\le\rhs{id}` restates the entry `id`. A claim that uses both such a restatement and
the result whose hypothesis it restates is an application of that result.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from checks.kernel.terms import App, Var
from checks.ledger.model import Entry, Ledger, Role


def as_applied(entries: Mapping[str, Entry], ledger: Ledger) -> Iterator[Entry]:
    """Restatements whose sign was edited, and a claim for each new hypothesis at each application."""
    new = [each for each in entries.values() if each.role is Role.HYPOTHESIS and each.id not in ledger.by_id]
    applied: dict[tuple[str, str], Entry] = {}
    for claim in ledger.claims:
        if not (source := _restated(claim, entries)):
            continue
        assert claim.relation is not None and source.relation is not None
        if source.recorded and claim.relation.op == source.recorded.op != source.relation.op:
            yield replace(entries[claim.id], relation=App(source.relation.op, claim.relation.args))
        if new and any({claim.id, source.label} <= set(each.uses) for each in ledger.claims):
            applied[source.scope, claim.scope] = claim
    for (scope, _), claim in applied.items():
        for each in new:
            if each.scope in ledger.scopes[scope].chain:
                yield replace(
                    claim,
                    id=f"{claim.id}.{each.id}",
                    relation=each.relation,
                    text=each.text,
                    says=f"The result that is applied here assumes this at {each.place}.",
                )


def _restated(claim: Entry, entries: Mapping[str, Entry]) -> Entry | None:
    match claim.relation:
        case App(_, (Var(left), Var(right))) if claim.silent and left.startswith("lhs:"):
            name = left.removeprefix("lhs:")
            source = entries.get(name) if right == f"rhs:{name}" else None
            return source if source and source.relation else None
    return None
