from pathlib import Path
from typing import Annotated

import typer

from starchord.options import EXIT_FAILS, EXIT_HOLDS, EXIT_UNDECIDED, JsonFlag, print_json

_EXIT_CODES = {"checked": EXIT_HOLDS, "refuted": EXIT_FAILS, "unknown": EXIT_UNDECIDED}


def sanity(
    extended: Annotated[bool, typer.Option("--extended", help="Go at least ten times further.")] = False,
    latex: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the results as a LaTeX section.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Rerun the five finite sanity checks of the paper's last appendix."""
    from checks.finite.margins import worst
    from checks.finite.sanity import EXTENDED, PRINTED, run_sanity
    from constructions.files import write_text
    from reports.sanity import sanity_json, sanity_latex, sanity_text

    ranges = EXTENDED if extended else PRINTED
    items = run_sanity(ranges)
    if as_json:
        print_json(sanity_json(items, ranges))
    else:
        print(sanity_text(items, ranges))
    if latex is not None:
        write_text(latex, sanity_latex(items, ranges))
    raise typer.Exit(_EXIT_CODES[worst(item.verdict for item in items)])
