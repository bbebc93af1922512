import sys
from pathlib import Path
from typing import Annotated

import typer

from starchord.audit_options import AuditOptions, with_audit_options
from starchord.commands.check import publish
from starchord.options import exit_with, progress_line, say


@with_audit_options
def report(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for index.html and the evidence.")],
    options: AuditOptions,
) -> None:
    """Run `check`, and write a page for a reviewer with the proofs and their verifier."""
    from checks.review.review import review, room_in
    from reports.folder import check_folder, write_folder

    request = options.request()
    check_folder(out)
    with progress_line() as stages:
        found = review(request, stages)
        page = write_folder(out, found, room_in(found.audit, stages, request.jobs))
    publish(found, options)
    say(str(page), sys.stderr if options.as_json else sys.stdout)
    exit_with(fails=found.fails, undecided=found.audit.undecided)
