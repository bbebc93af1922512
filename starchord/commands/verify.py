from pathlib import Path
from typing import Annotated

import typer

from checks.kernel import verify as kernel
from starchord.options import JsonFlag, read_seconds


def verify(
    file: Annotated[Path, typer.Argument(help="A report's proofs.json, or a file from prove --certificate.")],
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 unless every claim is certified.")] = False,
    timeout: Annotated[
        str, typer.Option("--timeout", metavar="S", help="Seconds of processor time for the whole file.")
    ] = str(kernel.MAX_SECONDS),
    as_json: JsonFlag = False,
) -> None:
    """Check a certificate file with the kernel alone.

    It exits 0 if every step holds, 1 if one does not, and 2 on a file that it cannot read.
    """
    flags = ["--json"] * as_json + ["--strict"] * strict
    raise typer.Exit(kernel.main([*flags, f"--timeout={read_seconds(timeout)}", "--", str(file)]))
