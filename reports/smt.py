"""Each solver obligation as a standard SMT-LIB file that any solver can replay."""

import hashlib
import re
from dataclasses import dataclass

from checks.ledger.results import Audit, Result
from checks.provers.outcome import Obligation
from checks.provers.smt import comment
from checks.review.records import statement_text
from reports.wording import some

FIRST_LINE = "; An obligation exported by starchord."
_MEANINGS = {
    "unsat": "The last assertion denies the goal, so unsat shows that the others imply it.",
    "sat": "Terms that the logic lacks are free symbols here; starchord evaluated those itself.",
}


@dataclass(frozen=True)
class SmtFile:
    name: str
    text: str


def smt_files(audit: Audit) -> dict[str, SmtFile]:
    """By the obligation's body. One that several claims share is written once."""
    owners: dict[str, tuple[Obligation, dict[str, Result]]] = {}
    for result in audit.by_id.values():
        for obligation in result.outcome.obligations:
            owners.setdefault(obligation.body, (obligation, {}))[1][result.claim.id] = result
    return {
        body: _file(obligation, list(users.values()), audit) for body, (obligation, users) in owners.items()
    }


def _file(obligation: Obligation, users: list[Result], audit: Audit) -> SmtFile:
    first = users[0]
    statement = statement_text(first, audit.ledger)
    notes = [
        f"Claim {first.claim.id} of {first.claim.label}, {first.verdict}: {statement}",
        *([f"Also for {some([each.claim.id for each in users[1:]], 8)}"] if users[1:] else []),
        f"Goal: {obligation.purpose}",
        f"Expected: {obligation.status}. {_MEANINGS[obligation.status]}",
    ]
    lines = [
        FIRST_LINE,
        *map(comment, notes),
        "(set-info :smt-lib-version 2.6)",
        f"(set-logic {obligation.logic})",
        f"(set-info :status {obligation.status})",
        obligation.body,
        "(check-sat)",
    ]
    # The digest keeps apart ids that differ only in case or punctuation.
    digest = hashlib.sha256(obligation.body.encode()).hexdigest()[:10]
    stem = "-".join(re.findall("[A-Za-z0-9]+", first.claim.id))[:60]
    return SmtFile(f"{stem}-{digest}.smt2", "\n".join(lines) + "\n")
