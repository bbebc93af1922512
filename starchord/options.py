"""Options and output that the commands share."""

from typing import Annotated

import typer

EXIT_HOLDS, EXIT_FAILS, EXIT_BAD_INPUT, EXIT_UNDECIDED = 0, 1, 2, 3

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object on standard output.")]


def print_json(document: object) -> None:
    import json

    print(json.dumps(document, indent=2))
