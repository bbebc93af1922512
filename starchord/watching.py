"""Run again whenever a file that the last run read is saved."""

import gc
import sys
import time
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from constructions.errors import InputError
from starchord.options import harmless, say

POLL_SECONDS = 0.05


def watching(run: Callable[[], Iterable[Path]], known: Iterable[Path]) -> NoReturn:
    """`run` prints its results and gives the files that it read. Only Ctrl-C ends this."""
    files = set(known)
    while True:
        # Taken before the run, so that a save during it is not missed.
        before = {path: _state(path) for path in files}
        try:
            files.update(run())
        except InputError as error:  # A file is often unreadable halfway through an edit.
            say(f"starchord: {harmless(str(error))}", sys.stderr)
            files.update(
                each for path in list(files) for each in path.parent.rglob("*.tex") if path.suffix == ".tex"
            )
        before = {path: before[path] if path in before else _state(path) for path in files}
        say("Watching for changes. Ctrl-C stops.", sys.stderr)
        _get_ready()
        while all(_state(path) == state for path, state in before.items()):
            time.sleep(POLL_SECONDS)
        time.sleep(POLL_SECONDS)  # An editor may save in two steps.


def _get_ready() -> None:
    """Do while the author types what the next run would wait for. Its workers inherit what is loaded."""
    for module in ("hypothesis.strategies", "checks.provers.symbolic"):
        import_module(module)
    gc.collect()


def _state(path: Path) -> object:
    """A folder of ledgers changes when any of its files does."""
    try:
        if path.is_dir():
            return [(each.name, _state(each)) for each in sorted(path.glob("*.toml"))]
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
