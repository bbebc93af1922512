"""What a later run needs to know of each claim, and reading that back from `check --json`."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from checks.formulas.notation import Notation
from checks.formulas.subscripts import bound
from checks.kernel.terms import REAL, App, Expr, Var, transformed, variables
from checks.kernel.text import as_text
from checks.ledger.derivations import Derived
from checks.ledger.expansion import Expander
from checks.ledger.model import Ledger, Role
from checks.ledger.orders import inside_order
from checks.ledger.problems import stated
from checks.ledger.results import Audit, Result
from checks.provers.outcome import Verdict
from constructions.errors import InputError
from constructions.files import MEBIBYTE, read_text

FORMAT = 1
# Which axioms and premises a proof uses is the provers' choice, so only runs of one edition are compared in
# that. Raise it whenever the axioms or the search change.
PROVERS = 2
MAX_BYTES = 64 * MEBIBYTE


@dataclass(frozen=True)
class Setting:
    """What the claims of one scope assume. Definitions are expanded, so that a changed one shows here."""

    hypotheses: tuple[str, ...]
    integers: tuple[str, ...]
    reals: tuple[str, ...]


@dataclass(frozen=True)
class Record:
    """`setting` is None where a baseline does not give it."""

    id: str
    label: str
    statement: str
    verdict: Verdict
    setting: Setting | None
    axioms: tuple[str, ...]
    rests_on: tuple[str, ...]
    only_in_paper: bool
    provers: int
    edition: int = 1


def assumed(scope: str, ledger: Ledger, *, printed_only: bool = False) -> list[Expr]:
    expanded = Expander(ledger, scope)
    hypotheses = (entry for entry in ledger.visible(scope) if entry.role is Role.HYPOTHESIS)
    return [expanded(stated(entry)) for entry in hypotheses if not (printed_only and entry.silent)]


def claimed_variables(result: Result) -> list[Var]:
    if isinstance(result.question, Derived):
        return variables(result.question.statement)
    return variables(result.question.claim) if result.question else []


def settings_of(audit: Audit) -> dict[str, Setting]:
    claimed: dict[str, list[Var]] = {}
    for result in audit.results:
        claimed.setdefault(result.claim.scope, []).extend(claimed_variables(result))
    return {scope: _setting(assumed(scope, audit.ledger), names) for scope, names in claimed.items()}


def _setting(hypotheses: list[Expr], claimed: list[Var]) -> Setting:
    names = variables(*hypotheses, *claimed)
    return Setting(
        tuple(map(as_text, hypotheses)),
        tuple(sorted(name.name for name in names if name.integer)),
        tuple(sorted(name.name for name in names if name.sort is REAL)),
    )


def written_out(tree: Expr, ledger: Ledger) -> Expr:
    """The tree with each side that it borrows from another relation in the place of the reference."""

    def side(part: Expr) -> Expr:
        if (
            isinstance(part, Var)
            and (named := ledger.by_id.get(part.name.partition(":")[2]))
            and named.relation
        ):
            return written_out(inside_order(named.relation.args[part.name.startswith("rhs")]), ledger)
        return part

    def under_a_sum(part: Expr) -> Expr:
        match part:
            case App("at", (Var(name), Var() as index, Var() as value)) if ":" in name and "#" in value.name:
                return bound(index, side(part.args[0]), Notation(), REAL)(value)
        return part

    return transformed(transformed(tree, under_a_sum), side)


def statement_text(result: Result, ledger: Ledger) -> str:
    if result.statement is None:
        return result.claim.says or result.claim.cited
    return as_text(written_out(result.statement, ledger))


def is_only_in_paper(result: Result) -> bool:
    """A relation that the manuscript prints and the ledger lacks. A run without `--paper` cannot see it."""
    return result.claim.origin == str(result.claim.place)


def read_baseline(path: Path) -> list[Record]:
    text = read_text(path, max_bytes=MAX_BYTES)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}") from None
    fields = document if isinstance(document, dict) else {}
    if (version := fields.get("format", FORMAT)) != FORMAT:
        raise InputError(f"{path}: format {version!r} is not known to this release; it reads {FORMAT}")
    claims, scopes = fields.get("claims"), fields.get("scopes", [])
    if not isinstance(claims, list) or not claims:
        raise InputError(f"{path}: lists no claims; a baseline is the output of `starchord check --json`")
    if not isinstance(scopes, list):
        raise InputError(f"{path}: scopes must be a list")
    settings = dict(_read_setting(each, f"{path}, scope {number}") for number, each in enumerate(scopes, 1))
    provers = fields.get("provers", 1)
    if type(edition := fields.get("edition", 1)) is not int:
        raise InputError(f"{path}: edition must be a whole number")
    return [
        replace(_read_record(each, settings, provers, f"{path}, claim {number}"), edition=edition)
        for number, each in enumerate(claims, 1)
    ]


def _read_setting(scope: Any, place: str) -> tuple[str, Setting]:
    name = _read_id(scope, place)
    return name, Setting(*(_read_texts(scope, key, place) for key in ("hypotheses", "integers", "reals")))


def _read_record(claim: Any, settings: dict[str, Setting], provers: int, place: str) -> Record:
    name = _read_id(claim, place)
    if claim.get("verdict") not in list(Verdict):
        raise InputError(f"{place}: the verdict {claim.get('verdict')!r} is none of {', '.join(Verdict)}")
    if "scope" in claim and str(claim["scope"]) not in settings:
        raise InputError(f"{place}: its scope {claim['scope']} is not listed under scopes")
    return Record(
        name,
        str(claim.get("label", "")),
        str(claim.get("statement", "")),
        Verdict(claim["verdict"]),
        settings[str(claim["scope"])] if "scope" in claim else None,
        _read_texts(claim, "axioms", place),
        _read_texts(claim, "rests_on", place),
        claim.get("only_in_paper") is True,
        provers,
    )


def _read_id(item: Any, place: str) -> str:
    if not isinstance(item, dict) or not isinstance(name := item.get("id"), str):
        raise InputError(f"{place}: the id is missing")
    return name


def _read_texts(item: dict[str, Any], key: str, place: str) -> tuple[str, ...]:
    texts = item.get(key, [])
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"{place}: {key} must be a list of strings")
    return tuple(texts)
