"""What needs a reader's attention, in one form for the terminal, JUnit, CI and the page."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

from checks.kernel.text import as_text
from checks.ledger.model import Ledger
from checks.ledger.results import Audit, Result, Standing
from checks.provers.outcome import Verdict
from checks.review.baseline import Comparison, Regression
from checks.review.records import statement_text, written_out
from checks.review.review import Review
from constructions.files import Place
from reports.wording import evidence, printable, some


class Level(StrEnum):
    """An error fails the run. The values are GitHub's names."""

    NOTICE = "notice"
    WARNING = "warning"
    ERROR = "error"


@dataclass(frozen=True)
class Finding:
    """`origin` stands in for the place where there is no manuscript. `claims` are the ids it concerns."""

    level: Level
    kind: str
    text: str
    details: tuple[str, ...] = ()
    place: Place | None = None
    origin: str = ""
    claims: tuple[str, ...] = ()

    @property
    def lines(self) -> list[str]:
        """The first has the form that editors jump to."""
        head = f"{self.place or self.origin}: {self.kind}: {self.text}"
        return [printable(line) for line in (head, *self.details)]


def findings(review: Review) -> list[Finding]:
    """Errors come last, where a terminal leaves them in view."""
    audit = review.audit
    found = [
        each for result in audit.results for each in _of_claim(result, audit.ledger, review.request.strict)
    ]
    for mention in audit.coverage.unmatched if audit.coverage else ():
        found.append(Finding(Level.ERROR, "unmatched", mention.tex, (mention.reason,), mention.place))
    if review.comparison is not None:
        found += _regressions(review.comparison, str(review.request.baseline))
    for result, obligation in review.second.disputed if review.second else ():
        detail = f"cvc5 contradicts {obligation.status} for: {obligation.purpose}. Please report this."
        found.append(_about(result, audit.ledger, Level.ERROR, "SOLVERS DISAGREE", detail))
    return sorted(found, key=lambda finding: list(Level).index(finding.level))


def _printed(result: Result, ledger: Ledger) -> str:
    """As the manuscript or the ledger writes it, unless that only points to the sides of other claims."""
    relation, text = result.claim.relation, result.claim.text
    if relation is not None and re.search(r"\\[lr]hs\b", text):
        return as_text(written_out(relation, ledger))
    return text or statement_text(result, ledger)


def _about(result: Result, ledger: Ledger, level: Level, kind: str, *details: str) -> Finding:
    claim = result.claim
    return Finding(level, kind, _printed(result, ledger), details, claim.place, claim.origin, (claim.id,))


def _of_claim(result: Result, ledger: Ledger, strict: bool) -> Iterator[Finding]:
    claim, fails, about = result.claim, result.fails(strict=strict), partial(_about, result, ledger)
    if result.is_repaired:
        yield about(Level.NOTICE, "erratum no longer applies", f"it said: {claim.erratum}")
    if result.is_erratum:
        yield about(Level.ERROR if fails else Level.NOTICE, "erratum", claim.erratum, *evidence(result))
    elif fails or result.verdict is Verdict.UNKNOWN:
        level = Level.ERROR if fails else Level.WARNING
        yield about(
            level, result.verdict, *evidence(result), *_whereabouts(result, ledger), *_edits(result, ledger)
        )


def _whereabouts(result: Result, ledger: Ledger) -> list[str]:
    """A place in a manuscript does not say which claim it is, and prose may print only one side of it."""
    claim = result.claim
    reading = (
        ", a step that the paper leaves silent" if claim.silent else f": {statement_text(result, ledger)}"
    )
    return [f"claim {claim.id} of {claim.label}{reading}"] if claim.place else []


def _edits(result: Result, ledger: Ledger) -> list[str]:
    """A step often fails through an edit far above it, to a hypothesis or a definition."""
    if result.question is None:
        return []
    context = [*(ledger.by_id[name] for name in result.question.hypotheses), *result.question.definitions]
    return [
        f"under {entry.text} of line {entry.place.line}, where the ledger has {as_text(entry.recorded)}"
        for entry in context
        if entry.recorded and entry.place and entry is not result.claim
    ]


def _regressions(comparison: Comparison, baseline: str) -> Iterator[Finding]:
    """One changed hypothesis touches every claim of its result, and is told once."""
    groups: dict[tuple[str, str], list[Regression]] = {}
    for regression in comparison.regressions:
        groups.setdefault((regression.label, regression.reason), []).append(regression)
    for (label, reason), group in groups.items():
        names = tuple(regression.id for regression in group)
        claim = group[0].result.claim if group[0].result else None
        place, origin = (claim.place, claim.origin) if claim else (None, baseline)
        details = (f"also {some(names[1:], 8)} of {label}",) if names[1:] else ()
        yield Finding(Level.ERROR, "regressed", f"{names[0]} {reason}", details, place, origin, names)


def standing_words(standing: Standing, audit: Audit) -> str:
    """Never plain `proved` for a result that rests on anything else."""
    support = [audit.by_id[name] for name in standing.rests_on]
    if standing.verdict.fails:
        if all(result.is_erratum for result in support if result.verdict.fails):
            return "has an erratum" if _owns_failure(standing, support) else "rests on an erratum"
        return "has a failed step" if _owns_failure(standing, support) else "rests on a failed step"
    if standing.verdict is Verdict.UNKNOWN:
        return "undecided"
    if support and all(result.claim.model for result in support):
        return "rests on model facts"
    kinds = [kind for kind in (Verdict.CHECKED, Verdict.CITED) if any(x.verdict is kind for x in support)]
    return f"rests on {' and '.join(kinds)} steps" if kinds else _plainly_proved(standing, audit)


def _plainly_proved(standing: Standing, audit: Audit) -> str:
    is_derived = any(result.outside for result in audit.results if result.claim.label == standing.label)
    return "proved from outside theorems" if is_derived else "proved"


def _owns_failure(standing: Standing, support: list[Result]) -> bool:
    return any(result.verdict.fails and result.claim.label == standing.label for result in support)
