import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from starchord import options

if TYPE_CHECKING:
    from checks.review.review import Review


def check(
    ledgers: options.Ledgers = None,
    paper: options.Paper = None,
    only: options.Only = None,
    strict: options.Strict = False,
    jobs: options.Jobs = None,
    timeout: options.Timeout = options.DEFAULT_TIMEOUT,
    junit: options.Junit = None,
    baseline: options.Baseline = None,
    second_solver: options.SecondSolver = False,
    verbose: options.Verbose = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Decide every claim of a ledger, or of the manuscript as it is printed."""
    from checks.review.review import Request, review

    limits = options.read_jobs(jobs), options.read_seconds(timeout)
    request = Request(ledgers or (), paper, only or (), strict, *limits, baseline, second_solver)
    with options.progress_line() as stages:
        found = review(request, stages)
    publish(found, junit, verbose=verbose, as_json=as_json)
    options.exit_with(fails=found.fails, undecided=found.audit.undecided)


def publish(found: "Review", junit: Path | None, *, verbose: bool = False, as_json: bool = False) -> None:
    """Write the JUnit file, and print the annotations and the summary."""
    from constructions.files import write_text
    from reports.check import check_json, check_text, json_by_lines
    from reports.ci import annotations, junit_xml, without_commands

    if junit is not None:
        write_text(junit, junit_xml(found))
    summary = json_by_lines(check_json(found)) if as_json else check_text(found, verbose=verbose)
    if os.environ.get("GITHUB_ACTIONS", "false") not in ("", "false"):
        for line in annotations(found):
            options.say(line, sys.stderr if as_json else sys.stdout)
        summary = summary if as_json else without_commands(summary)
    options.say(summary)
