"""A folder of JSON entries that may be damaged, read-only or shared. Whatever goes wrong is a miss."""

import hashlib
import json
import os
import re
import zlib
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from constructions.files import MEBIBYTE

MAX_BYTES = 256 * MEBIBYTE
MAX_ENTRY_BYTES = 32 * MEBIBYTE
MAX_RECENT = 20_000
_ENTRY = re.compile(r"[0-9a-f]{64}(\.\d+)?")


@dataclass(frozen=True)
class Cache:
    """`recent` has what this very process has had checked, for a run that watches files."""

    folder: Path | None
    recent: dict[Hashable, Any] = field(default_factory=dict)

    def opened(self) -> Path | None:
        """The folder, ready for workers."""
        if self.folder is not None:
            code_digest()
            trim(self.folder)
        return self.folder

    def note(self, key: Hashable, found: object) -> None:
        if len(self.recent) >= MAX_RECENT:
            del self.recent[next(iter(self.recent))]
        self.recent[key] = found


def default_folder() -> Path:
    from platformdirs import user_cache_path

    return (
        Path(os.environ.get("STARCHORD_CACHE") or user_cache_path("starchord", appauthor=False)) / "entries"
    )


@cache
def code_digest() -> str:
    """Of all the code that takes part in a verdict, so that no entry outlives a change to it."""
    from importlib import metadata

    root = Path(__file__).parents[2]
    digest = hashlib.sha256()
    for path in sorted(
        each for name in ("checks", "bounds", "constructions") for each in (root / name).rglob("*.py")
    ):
        digest.update(path.read_bytes())
    for package in ("z3-solver", "sympy", "numpy"):
        with suppress(metadata.PackageNotFoundError):
            digest.update(metadata.version(package).encode())
    return digest.hexdigest()


def key_for(content: object) -> str:
    return hashlib.sha256(json.dumps([code_digest(), content]).encode()).hexdigest()


def fetch(folder: Path, key: str) -> Any:
    """The entry, or None. Its checksum and its own copy of the key catch damage and mix-ups."""
    path = folder / key
    with suppress(OSError, ValueError, TypeError, RecursionError, zlib.error):
        if path.is_file() and path.stat().st_size <= MAX_ENTRY_BYTES:
            unpacker = zlib.decompressobj()
            own_key, entry = json.loads(unpacker.decompress(path.read_bytes(), MAX_ENTRY_BYTES))
            with suppress(OSError):
                path.touch()  # The entries that were used longest ago go first.
            return entry if unpacker.eof and own_key == key else None
    return None


def keep(folder: Path, key: str, entry: object) -> None:
    """Atomically, so that two runs at once each see a whole entry or none."""
    draft = folder / f"{key}.{os.getpid()}"
    with suppress(OSError):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                file.write(zlib.compress(json.dumps([key, entry]).encode(), 1))
            draft.replace(folder / key)
        finally:
            draft.unlink(missing_ok=True)


def trim(folder: Path) -> None:
    """Bring the entries within MAX_BYTES. No other file is touched."""
    found = []
    with suppress(OSError), os.scandir(folder) as listing:
        for each in (each for each in listing if _ENTRY.fullmatch(each.name)):
            with suppress(OSError):
                found.append((each.stat().st_mtime, max(each.stat().st_size, 4096), each.path))
    size = 0
    for _, own_size, path in sorted(found, reverse=True):
        if (size := size + own_size) > MAX_BYTES:
            with suppress(OSError):
                os.unlink(path)
