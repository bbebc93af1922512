from pathlib import Path
from typing import Annotated

import typer

from constructions.errors import InputError
from starchord.options import JsonFlag, NoCache, Timeout, exit_with, print_json, read_cache, read_timeout, say


def explain(
    name: Annotated[str, typer.Argument(metavar="ID", help="A claim's id, or an outside theorem's name.")],
    ledgers: Annotated[
        list[Path] | None,
        typer.Argument(metavar="LEDGER", help="Ledger files or folders. By default the built-in ledger."),
    ] = None,
    paper: Annotated[
        Path | None, typer.Option(metavar="FILE.tex", help="Decide what this manuscript prints.")
    ] = None,
    timeout: Timeout = None,
    no_cache: NoCache = False,
    as_json: JsonFlag = False,
) -> None:
    """Print a claim's derivation, down to its leaves.

    Example: starchord explain sparse.quantum-lower
    """
    from checks.api import read_ledger
    from checks.ledger.results import Audit
    from checks.ledger.run import run_ledger
    from checks.provers.budget import UNTIMED
    from reports.theorems import explain_json, explain_text, leaf_text, theorem_json

    seconds, (ledger, coverage) = read_timeout(timeout) or UNTIMED, read_ledger(ledgers or (), paper)
    if (entry := ledger.by_id.get(name)) and entry.source:
        if as_json:
            print_json({"explained": [name], "claims": [], "outside": [theorem_json(entry, ledger)]})
        else:
            say(leaf_text(entry, Audit(ledger, ())))
        return
    if not ledger.named(name):
        raise InputError(f"{name}: no claim has that id; `check --verbose` lists them")
    audit = run_ledger(ledger, coverage, only=[name], seconds=seconds, cache=read_cache(no_cache))
    if as_json:
        print_json(explain_json(audit))
    else:
        say(explain_text(audit))
    exit_with(fails=any(each.fails() for each in audit.by_id.values()), undecided=audit.undecided)
