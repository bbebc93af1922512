"""The two questions that the package answers: does this claim hold, and does this ledger?"""

from collections.abc import Sequence
from pathlib import Path

from checks.ledger.model import Ledger
from checks.ledger.results import Audit, Coverage, Result
from checks.ledger.run import Progress, run_ledger
from checks.ledger.single import TYPED, typed_claim
from checks.provers.budget import UNTIMED
from checks.provers.store import Cache
from constructions.errors import InputError


def prove(
    claim: str,
    *,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    within: str = "",
    timeout: float | None = None,
    reals: Sequence[str] = (),
    functions: Sequence[str] = (),
) -> Result:
    """Decide one formula. `within` names a result of the built-in ledger, whose hypotheses then apply."""
    return typed_audit(claim, given, integers, within, timeout, reals, functions).results[0]


def typed_audit(
    claim: str,
    given: Sequence[str],
    integers: Sequence[str],
    within: str,
    timeout: float | None,
    reals: Sequence[str],
    functions: Sequence[str],
) -> Audit:
    """The result of `prove`, with those of the claims that it assumes."""
    _check_limits(timeout, None)
    _, ledger = typed_claim(
        claim, _listed(given), _listed(integers), within, None, _listed(reals), _listed(functions)
    )
    return run_ledger(ledger, only=[TYPED], seconds=timeout or UNTIMED)


def check(
    ledgers: Sequence[Path | str] = (),
    *,
    paper: Path | str | None = None,
    only: Sequence[str] = (),
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Audit:
    """Decide the ledgers, by default the built-in one. With `paper`, decide what that manuscript prints."""
    _check_limits(timeout, jobs)
    ledger, coverage = read_ledger(ledgers, paper)
    return run_ledger(
        ledger,
        coverage,
        only=_listed(only),
        jobs=jobs,
        seconds=timeout or UNTIMED,
        progress=progress,
        cache=cache,
    )


def read_ledger(ledgers: Sequence[Path | str], paper: Path | str | None) -> tuple[Ledger, Coverage | None]:
    from checks.ledger.load import load_ledger

    ledger = load_ledger([Path(each) for each in ([ledgers] if isinstance(ledgers, str | Path) else ledgers)])
    coverage = None
    if paper is not None:
        from checks.binding.bind import bind
        from checks.latex.source import read_manuscript

        ledger, coverage = bind(ledger, read_manuscript(Path(paper)))
    return ledger, coverage


def _listed(texts: Sequence[str]) -> Sequence[str]:
    """A lone string is one item, and not a sequence of letters."""
    return [texts] if isinstance(texts, str) else texts


def _check_limits(timeout: float | None, jobs: int | None) -> None:
    if timeout is not None and not 0 < timeout < 10**7:
        raise InputError(f"the timeout must be a positive number of seconds below 10^7, not {timeout}")
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
