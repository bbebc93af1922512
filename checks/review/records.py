"""What a later run needs to know of each claim, and reading that back from `check --json`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from checks.formulas.printing import as_text
from checks.formulas.tree import Expr, variables
from checks.ledger.model import Ledger, Role
from checks.ledger.problems import Expander, stated
from checks.ledger.results import Result
from checks.provers.outcome import Verdict
from constructions.errors import InputError
from constructions.files import MEBIBYTE, read_text

FORMAT = 1
MAX_BYTES = 64 * MEBIBYTE
LISTS = ("hypotheses", "integers", "reals", "axioms", "rests_on")


@dataclass(frozen=True)
class Record:
    """`hypotheses` have their definitions expanded, so that a changed definition shows in them."""

    id: str
    label: str
    statement: str
    verdict: Verdict
    hypotheses: tuple[str, ...]
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    axioms: tuple[str, ...]
    rests_on: tuple[str, ...]
    only_in_paper: bool = False


def assumed(result: Result, ledger: Ledger) -> list[Expr]:
    """The expanded hypotheses of a claim's scope. A cited or measured claim is stated under them too."""
    if result.question is not None:
        return list(result.question.hypotheses.values())
    expanded = Expander(ledger, result.claim.scope)
    visible = ledger.visible(result.claim.scope)
    return [expanded(stated(entry)) for entry in visible if entry.role is Role.HYPOTHESIS]


def statement_text(result: Result) -> str:
    claim = result.claim
    return (claim.says or claim.cited) if result.statement is None else as_text(result.statement)


def record_of(result: Result, ledger: Ledger) -> Record:
    claim, hypotheses = result.claim, assumed(result, ledger)
    names = variables(*hypotheses, *([result.question.claim] if result.question else []))
    return Record(
        claim.id,
        claim.label,
        statement_text(result),
        result.verdict,
        tuple(map(as_text, hypotheses)),
        tuple(name.name for name in names if name.integer),
        tuple(name.name for name in names if not name.integer),
        result.outcome.axioms,
        result.rests_on,
        only_in_paper=claim.origin == str(claim.place),
    )


def read_baseline(path: Path) -> list[Record]:
    try:
        document = json.loads(read_text(path, max_bytes=MAX_BYTES))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}") from None
    except ValueError as error:
        raise error if isinstance(error, InputError) else InputError(f"{path}: {error}") from None
    fields = document if isinstance(document, dict) else {}
    if (version := fields.get("format", FORMAT)) != FORMAT:
        raise InputError(f"{path}: format {version!r} is not known to this release; it reads {FORMAT}")
    claims = fields.get("claims")
    if not isinstance(claims, list) or not claims:
        raise InputError(f"{path}: lists no claims; a baseline is the output of `starchord check --json`")
    return [_record(claim, f"{path}, claim {number}") for number, claim in enumerate(claims, 1)]


def _record(claim: Any, place: str) -> Record:
    if not isinstance(claim, dict) or not isinstance(claim.get("id"), str):
        raise InputError(f"{place}: the id is missing")
    if claim.get("verdict") not in list(Verdict):
        raise InputError(f"{place}: the verdict must be one of {', '.join(Verdict)}")
    lists = [claim.get(key, []) for key in LISTS]
    for key, texts in zip(LISTS, lists, strict=True):
        if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
            raise InputError(f"{place}: {key} must be a list of strings")
    hypotheses, integers, reals, axioms, rests_on = map(tuple, lists)
    return Record(
        claim["id"],
        str(claim.get("label", "")),
        str(claim.get("statement", "")),
        Verdict(claim["verdict"]),
        hypotheses,
        integers,
        reals,
        axioms,
        rests_on,
        claim.get("only_in_paper") is True,
    )
