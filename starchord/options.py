"""Options and output that the commands share."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from constructions.errors import InputError

if TYPE_CHECKING:
    from checks.provers.store import Cache
    from checks.review.review import Stages

EXIT_HOLDS, EXIT_FAILS, EXIT_BAD_INPUT, EXIT_UNDECIDED = 0, 1, 2, 3
EXIT_INTERRUPTED = 130

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object on standard output.")]
Root = Annotated[
    Path | None, typer.Option(metavar="MAIN.tex", help="The file that holds a chapter's preamble.")
]
Timeout = Annotated[
    str | None,
    typer.Option(
        metavar="S", help="Seconds allowed for one claim. By default, work is counted and not time."
    ),
]
Jobs = Annotated[
    str | None, typer.Option(metavar="N", help="Worker processes. By default one for each core.")
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache of proofs.")]
Watch = Annotated[bool, typer.Option("--watch", help="Run again whenever a file is saved, until Ctrl-C.")]

# Of `prove` and `tighten`. These take no one-letter option, which would swallow a formula such as -v < 1.
Claim = Annotated[str, typer.Argument(metavar="CLAIM", help="A formula, in plain text or LaTeX.")]
Given = Annotated[list[str] | None, typer.Option(metavar="H", help="A hypothesis. May be repeated.")]
Integers = Annotated[
    list[str] | None,
    typer.Option("--int", metavar="A,B", help="Variables that are integers. Others are real."),
]
Reals = Annotated[
    list[str] | None,
    typer.Option("--real", metavar="A,B", help="Variables that would be read otherwise, such as e or pi."),
]
Functions = Annotated[
    list[str] | None, typer.Option("--function", metavar="F,G", help="Symbols that stand for any function.")
]
Within = Annotated[
    str, typer.Option("--in", metavar="LABEL", help="Take the hypotheses and definitions of this result.")
]


def read_seconds(text: str) -> float:
    from constructions.numbers import read_exact

    if not 0 < (seconds := read_exact(text, what="--timeout")) < 10**7:
        raise InputError(f"--timeout: {text!r} is not a positive number of seconds below 10^7")
    return float(seconds)


def read_timeout(text: str | None) -> float | None:
    return None if text is None else read_seconds(text)


def read_jobs(text: str | None) -> int | None:
    from constructions.numbers import read_integer

    jobs = None if text is None else read_integer(text, what="--jobs")
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs: {text!r} is less than 1")
    return jobs


def read_cache(no_cache: bool) -> "Cache":
    from checks.provers.store import Cache, default_folder

    return Cache(None if no_cache else default_folder())


def read_names(lists: Sequence[str] | None) -> list[str]:
    return [name.strip() for names in lists or () for name in names.split(",") if name.strip()]


def exit_with(*, fails: bool, undecided: bool) -> None:
    raise typer.Exit(EXIT_FAILS if fails else EXIT_UNDECIDED if undecided else EXIT_HOLDS)


def say(text: str, stream: TextIO | None = None, end: str = "\n") -> None:
    """Print. A reader who has left, as `head` does, changes neither the files written nor the exit code."""
    stream = stream or sys.stdout
    try:
        print(text, end=end, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def is_on_github() -> bool:
    return os.environ.get("GITHUB_ACTIONS", "false") not in ("", "false")


def print_json(document: object) -> None:
    import json

    say(json.dumps(document, indent=2))


@contextmanager
def progress_line() -> Iterator["Stages"]:
    """One line on standard error that is rewritten and at last erased, and only on a terminal."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            say(f"\r{text}\x1b[K", sys.stderr, end="")

    try:
        yield lambda stage, done, total: show(f"{stage}: {done}/{total}")
    finally:
        show("")


def harmless(message: str) -> str:
    """A message quotes its input, whose control characters must not reach the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in message.replace("\n", " "))
