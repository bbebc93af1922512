"""The options that `check` and `report` share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from starchord.options import Jobs, JsonFlag, NoCache, Timeout, read_cache, read_jobs, read_timeout

if TYPE_CHECKING:
    from checks.review.review import Request


@dataclass(frozen=True)
class AuditOptions:
    ledgers: Annotated[
        list[Path] | None,
        typer.Argument(metavar="LEDGER", help="Ledger files or folders. By default the built-in ledger."),
    ] = None
    paper: Annotated[
        Path | None, typer.Option(metavar="FILE.tex", help="Decide what this manuscript prints.")
    ] = None
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATTERN", help="Only claims with this id or label, glob or part. May be repeated."
        ),
    ] = None
    strict: Annotated[bool, typer.Option("--strict", help="Fail on recorded errata too.")] = False
    jobs: Jobs = None
    timeout: Timeout = None
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write JUnit XML, one case for each claim.")
    ] = None
    baseline: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Fail on a regression from this output of `check --json`."),
    ] = None
    second_solver: Annotated[
        bool, typer.Option("--second-solver", help="Have cvc5 decide each obligation again.")
    ] = False
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="List every claim and how it fared.")] = (
        False
    )
    no_cache: NoCache = False
    as_json: JsonFlag = False

    def request(self) -> "Request":
        from checks.review.review import Request

        limits = read_jobs(self.jobs), read_timeout(self.timeout)
        return Request(
            self.ledgers or (),
            self.paper,
            self.only or (),
            self.strict,
            *limits,
            self.baseline,
            self.second_solver,
            read_cache(self.no_cache),
        )


def with_audit_options(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads a signature, so the parameter `options` is spread into the fields of AuditOptions."""

    @wraps(command)
    def spread(**values: Any) -> None:
        shared = AuditOptions(**{each.name: values.pop(each.name) for each in fields(AuditOptions)})
        command(**values, options=shared)

    own = [each for name, each in inspect.signature(command).parameters.items() if name != "options"]
    parameters = [*own, *inspect.signature(AuditOptions).parameters.values()]
    parameters.sort(key=lambda each: each in own and each.default is not each.empty)
    spread.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    spread.__annotations__ = {each.name: each.annotation for each in parameters}
    return spread
