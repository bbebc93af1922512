"""Assemble the commands, and turn bad input into exit code 2."""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from constructions.errors import InputError
from starchord import __version__
from starchord.options import EXIT_BAD_INPUT, EXIT_INTERRUPTED, harmless, say

# Each is the function of that name in the module of that name under `starchord.commands`.
COMMANDS: tuple[str, ...] = (
    "lint",
    "check",
    "explain",
    "prove",
    "init",
    "tighten",
    "report",
    "verify",
    "estimate",
    "sanity",
    "bounds",
    "kl",
    "instance",
)
# A formula may start with a minus sign, which must not be read as an option.
TAKES_FORMULA = {"prove", "tighten"}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"starchord {__version__}")
        raise typer.Exit


def _starchord(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Prove or refute a paper's inequalities as they are printed.

    Exit codes: 0 everything holds, 1 something fails, 2 bad input, 3 something is undecided.
    """


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_starchord)
    for name in commands:
        command = getattr(import_module(f"starchord.commands.{name}"), name)
        app.command(name, context_settings={"ignore_unknown_options": name in TAKES_FORMULA})(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        arguments = sys.argv[1:]
        # Looking for garbage while modules load, and again at exit, takes a fifth of a short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A manuscript may hold what the terminal lacks.
    try:
        # Only the command that is asked for is loaded.
        named = [name for name in arguments[:1] if name in COMMANDS]
        build_app(named or COMMANDS)(arguments, prog_name="starchord")
    except InputError as error:
        say(f"starchord: {harmless(str(error))}", sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    finally:
        say("", end="")  # Flush here, where a closed pipe is no error.
