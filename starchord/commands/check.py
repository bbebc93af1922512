import sys
from pathlib import Path
from typing import TYPE_CHECKING

from starchord.audit_options import AuditOptions, with_audit_options
from starchord.options import Watch, exit_with, is_on_github, progress_line, say
from starchord.watching import watching

if TYPE_CHECKING:
    from checks.review.review import Review


@with_audit_options
def check(options: AuditOptions, watch: Watch = False) -> None:
    """Decide every claim of a ledger, or of the manuscript as it is printed."""
    from checks.review.review import review

    request = options.request()

    def run() -> "Review":
        with progress_line() as stages:
            found = review(request, stages)
        publish(found, options)
        return found

    if watch:
        named = [*request.ledgers, *filter(None, (request.paper, request.baseline))]
        watching(lambda: map(Path, coverage.files if (coverage := run().audit.coverage) else ()), named)
    found = run()
    exit_with(fails=found.fails, undecided=found.audit.undecided)


def publish(found: "Review", options: AuditOptions) -> None:
    """Write the JUnit file, and print the annotations and the summary."""
    from constructions.files import write_text
    from reports.check import check_json, check_text, json_by_lines
    from reports.ci import annotations, junit_xml, without_commands

    if options.junit is not None:
        write_text(options.junit, junit_xml(found))
    summary = (
        json_by_lines(check_json(found)) if options.as_json else check_text(found, verbose=options.verbose)
    )
    if is_on_github():
        for line in annotations(found):
            say(line, sys.stderr if options.as_json else sys.stdout)
        summary = summary if options.as_json else without_commands(summary)
    say(summary)
