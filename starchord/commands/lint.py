import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from constructions.errors import InputError
from starchord import __version__, options
from starchord.watching import watching

if TYPE_CHECKING:
    from checks.lint.results import Linted


def lint(
    papers: Annotated[list[Path], typer.Argument(metavar="FILE.tex...", help="A paper, or chapters of one.")],
    root: options.Root = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Print every step, and not only the errors.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write paper.html here: the paper with its verdicts.")
    ] = None,
    sarif: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the errors here as SARIF.")
    ] = None,
    watch: options.Watch = False,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Find the wrong steps of any LaTeX paper, with no ledger."""
    from checks.lint.judging import Means
    from checks.lint.run import lint_files
    from constructions.files import write_text
    from reports.lint import lint_sarif

    workers, cache = options.read_jobs(jobs), options.read_cache(no_cache)
    if sarif is not None and sarif.suffix == ".tex":
        raise InputError(f"--sarif: {sarif} is LaTeX, and would be overwritten; name another file")
    if out is not None:
        from reports.folder import check_folder, write_linted

        if papers[1:]:
            raise InputError("--out: the page shows one file; name the main file, or one chapter")
        check_folder(out)

    def run() -> "Linted":
        with options.progress_line() as progress:
            linted = lint_files(papers, root, Means(progress, cache.opened(), workers))
        if sarif is not None:
            write_text(sarif, json.dumps(lint_sarif(linted, __version__), indent=2) + "\n")
        if out is not None:
            options.say(str(write_linted(out, linted)), sys.stderr)
        publish(linted, everything=everything, as_json=as_json)
        return linted

    if watch:
        watching(lambda: map(Path, run().files), [*papers, *filter(None, [root])])
    options.exit_with(fails=bool(run().errors), undecided=False)


def publish(linted: "Linted", *, everything: bool, as_json: bool) -> None:
    from reports.lint import lint_annotations, lint_json, lint_lines
    from reports.workflow import without_commands

    summary = "\n".join(lint_lines(linted, everything=everything))
    notes = "".join(f"{options.harmless(note)}\n" for note in linted.notes)
    if options.is_on_github():
        for line in lint_annotations(linted):
            options.say(line, sys.stderr if as_json else sys.stdout)
        summary, notes = without_commands(summary), without_commands(notes)
    if as_json:
        options.print_json(lint_json(linted))
    else:
        options.say(notes, sys.stderr, end="")
        options.say(summary)
