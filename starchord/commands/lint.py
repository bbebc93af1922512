import json
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from constructions.errors import InputError
from starchord import __version__, options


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
    as_json: options.JsonFlag = False,
) -> None:
    """Find the wrong steps of any LaTeX paper, with no ledger."""
    from checks.lint.run import lint_files
    from constructions.files import write_text
    from reports.lint import lint_annotations, lint_json, lint_lines, lint_sarif

    if sarif is not None and sarif.suffix == ".tex":
        raise InputError(f"--sarif: {sarif} is LaTeX, and would be overwritten; name another file")
    if out is not None:
        from reports.folder import check_folder, write_linted

        if papers[1:]:
            raise InputError("--out: the page shows one file; name the main file, or one chapter")
        check_folder(out)
    with options.progress_line() as progress:
        linted = lint_files(papers, root, progress)
    if sarif is not None:
        write_text(sarif, json.dumps(lint_sarif(linted, __version__), indent=2) + "\n")
    if out is not None:
        options.say(str(write_linted(out, linted, papers[0])), sys.stderr)
    if as_json:
        options.print_json(lint_json(linted))
    else:
        for note in linted.notes:
            options.say(ascii(note)[1:-1], sys.stderr)
        annotations = lint_annotations(linted) if os.environ.get("GITHUB_ACTIONS") == "true" else ()
        options.say("\n".join([*annotations, *lint_lines(linted, everything=everything)]))
    options.exit_with(fails=bool(linted.errors), undecided=False)
