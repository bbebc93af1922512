import sys
from pathlib import Path
from typing import Annotated

import typer

from starchord import options
from starchord.commands.check import publish


def report(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for index.html, audit.json and smt/.")],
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
    """Run `check`, and write a page for a reviewer with the solver's evidence."""
    from checks.review.review import Request, review, room_in
    from reports.folder import check_folder, write_folder

    limits = options.read_jobs(jobs), options.read_seconds(timeout)
    request = Request(ledgers or (), paper, only or (), strict, *limits, baseline, second_solver)
    check_folder(out)
    with options.progress_line() as stages:
        found = review(request, stages)
        page = write_folder(out, found, room_in(found.audit, stages, request.jobs))
    publish(found, junit, verbose=verbose, as_json=as_json)
    options.say(str(page), sys.stderr if as_json else sys.stdout)
    options.exit_with(fails=found.fails, undecided=found.audit.undecided)
