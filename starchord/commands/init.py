import sys
from pathlib import Path
from typing import Annotated

import typer

from constructions.errors import InputError
from starchord import options


def init(
    paper: Annotated[Path, typer.Argument(metavar="FILE.tex", help="The manuscript.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the ledger here, not to standard output.")
    ] = None,
    root: options.Root = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Draft a ledger for another paper, for a person to correct."""
    from checks.lint.draft import draft_scopes
    from checks.lint.sources import read_with_root
    from constructions.files import write_text
    from reports.draft import draft_counts, draft_toml, loadable

    if out is not None and out.is_file() and (not force or out.suffix == ".tex"):
        raise InputError(f"{out}: exists already; name another file, or replace a ledger with --force")
    scopes = loadable(draft_scopes(*read_with_root(paper, root)))
    counts, ledger = draft_counts(scopes), draft_toml(scopes)
    if not any(counts.values()):
        raise InputError(f"{paper}: no relation was found in a theorem, a proof or the appendix")
    if not counts["claims"]:
        raise InputError(f"{paper}: no relation was found that a ledger could claim; try `starchord lint`")
    if out is not None:
        write_text(out, ledger)
    if as_json:
        options.print_json({"ledger": ledger, **counts})
        return
    if out is None:
        options.say(ledger, end="")
    found = ", ".join(f"{name.replace('_', ' ')}: {count}" for name, count in counts.items())
    options.say(f"Drafted {found}. Correct it, then run: starchord check LEDGER --paper FILE.tex", sys.stderr)
