"""The commands that GitHub Actions reads from a log."""

import re
from collections.abc import Mapping
from typing import Any

from constructions.files import Place
from reports.wording import printable

MAX_ANNOTATIONS = 10


def dropped_annotations(counts: Mapping[Any, int]) -> list[str]:
    """A line for the log, if there are more annotations of one level than GitHub shows for a step."""
    dropped = sum(max(0, count - MAX_ANNOTATIONS) for count in counts.values())
    limit = f"GitHub shows only {MAX_ANNOTATIONS} annotations of each level"
    return [f"{limit}, so it drops {dropped}. This log has them all."] if dropped else []


def without_commands(text: str) -> str:
    """The runner obeys a log line that starts with `::` or holds `##[`, whoever wrote it."""
    return re.sub(r"(?m)^(\s*):(?=:)", r"\1: ", text).replace("##[", "## [")


def command(level: str, title: str, place: Place | None, message: str) -> str:
    properties = ({"file": place.file, "line": str(place.line)} if place else {}) | {"title": title}
    settings = ",".join(f"{key}={_escaped(printable(text), ':,')}" for key, text in properties.items())
    return f"::{level} {settings}::{_escaped(message)}"


def _escaped(text: str, separators: str = "") -> str:
    return text.translate({ord(character): f"%{ord(character):02X}" for character in "%\r\n" + separators})
