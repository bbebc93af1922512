"""A run together with the second opinions that were asked for, and whether it passes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from checks.api import check
from checks.ledger.results import Audit
from checks.provers.budget import UNTIMED
from checks.provers.store import Cache
from checks.review.baseline import Comparison, compare
from checks.review.constants import Slack, slack_of
from checks.review.records import read_baseline
from checks.review.second_solver import SecondOpinion, second_opinion
from checks.review.unused import Needs, needs_of

# Called with what is being done, how many are finished, and how many there are.
Stages = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Request:
    """The options of a run."""

    ledgers: Sequence[Path] = ()
    paper: Path | None = None
    only: Sequence[str] = ()
    strict: bool = False
    jobs: int | None = None
    timeout: float | None = None
    baseline: Path | None = None
    second_solver: bool = False
    cache: Cache | None = None


@dataclass(frozen=True)
class Review:
    request: Request
    audit: Audit
    comparison: Comparison | None = None
    second: SecondOpinion | None = None

    @property
    def fails(self) -> bool:
        regressed = self.comparison is not None and bool(self.comparison.regressions)
        disputed = self.second is not None and bool(self.second.disputed)
        return regressed or disputed or self.audit.fails(strict=self.request.strict)

    @property
    def status(self) -> str:
        return "failed" if self.fails else "undecided" if self.audit.undecided else "passed"


@dataclass(frozen=True)
class Room:
    """How much more could be claimed. It is searched for against the clock, and never changes a verdict."""

    constants: Sequence[Slack]
    hypotheses: Needs


def review(request: Request, stages: Stages) -> Review:
    # A bad baseline is refused before any time is spent.
    records = None if request.baseline is None else read_baseline(request.baseline)
    only, jobs, seconds = request.only, request.jobs, request.timeout or UNTIMED
    deciding = partial(stages, "deciding claims")
    audit = check(
        request.ledgers,
        paper=request.paper,
        only=only,
        jobs=jobs,
        timeout=request.timeout,
        progress=deciding,
        cache=request.cache,
    )
    comparison = None if records is None else compare(records, audit, only=only, seconds=seconds, jobs=jobs)
    second = None
    if request.second_solver:
        asking = partial(stages, "asking cvc5")
        second = second_opinion(audit.by_id.values(), seconds=seconds, jobs=jobs, progress=asking)
    return Review(request, audit, comparison, second)


def room_in(audit: Audit, stages: Stages, jobs: int | None = None) -> Room:
    return Room(
        slack_of(audit, jobs=jobs, progress=partial(stages, "tightening constants")),
        needs_of(audit, jobs=jobs, progress=partial(stages, "dropping hypotheses")),
    )
