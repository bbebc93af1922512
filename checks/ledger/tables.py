"""TOML tables with checked keys and types, so that a misspelt key is an error and never a lost hypothesis."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from constructions.errors import InputError

# Comments and strings, in the order in which TOML tells them apart.
_STRING = re.compile(
    r'#.*|\x27{3}(?s:.*?)\x27{3,5}|\x27.*?\x27|"{3}(?s:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*+"'
)
# A line feed may be meant, but not where it makes a command with the letters after it. TOML's other escapes
# leave control characters, which no text may hold.
_COMMANDS = "nu ne neq neg not notin notag nabla ni nleq ngeq nless ngtr nmid nicefrac nonumber nolimits norm"
_ESCAPE = re.compile(rf"\\\\|(\\(?:{_COMMANDS.replace(' ', '|')}))(?![A-Za-z])")


@contextmanager
def blamed(place: str) -> Iterator[None]:
    """Put the place in front of any complaint that has none yet."""
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(f"{place}: {error}") from None


class PlacedError(InputError):
    """The message already names its file."""


@dataclass(frozen=True)
class Table:
    values: Mapping[str, Any]
    place: str

    def fault(self, cause: str) -> InputError:
        return PlacedError(f"{self.place}: {cause}")

    def allow(self, keys: str) -> None:
        known = keys.split()
        for key in self.values:
            if key not in known:
                close = difflib.get_close_matches(key, known, 1)
                hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
                raise self.fault(f"unknown key {key!r}; {hint}")

    def text(self, key: str, default: str | None = "") -> str:
        found = self.values.get(key, default)
        if found is None or (default is None and found == ""):
            raise self.fault(f"{key} is missing")
        if not isinstance(found, str):
            raise self.fault(f"{key} must be a string")
        if any(character in found for character in "\b\f\r\t"):
            raise self.fault(f"{key} holds a control character; write LaTeX between 'single quotes'")
        return found

    def flag(self, key: str) -> bool:
        found = self.values.get(key, False)
        if not isinstance(found, bool):
            raise self.fault(f"{key} must be true or false")
        return found

    def listed(self, key: str) -> list[Any]:
        """A lone value reads like a list of one."""
        found = self.values.get(key, [])
        return found if isinstance(found, list) else [found]

    def texts(self, key: str) -> tuple[str, ...]:
        spelled = (str(each) if type(each) is int else each for each in self.listed(key))
        return tuple(Table({key: each}, self.place).text(key) for each in spelled)

    def table(self, key: str) -> "Table":
        found = self.values.get(key, {})
        if not isinstance(found, dict):
            raise self.fault(f"{key} must be a table")
        return Table(found, f"{self.place}, {key}")

    def tables(self, key: str, *, shorthand: str = "") -> list["Table"]:
        """With a shorthand, a plain string stands for a table that has only that key."""
        found = []
        for number, each in enumerate(self.listed(key), 1):
            values = {shorthand: each} if shorthand and isinstance(each, str) else each
            if not isinstance(values, dict):
                raise self.fault(f"{key} {number} must be a table")
            name = values.get("id", values.get("label", number))
            found.append(Table(values, f"{self.place}, {key} {name}"))
        return found


def parse_toml(text: str, file: str) -> Table:
    try:
        table = Table(tomllib.loads(text), file)
    except (ValueError, RecursionError) as error:
        hint = "; write LaTeX between 'single quotes'" if "\\" in str(error) else ""
        raise PlacedError(f"{file}: not valid TOML: {error}{hint}") from None
    for string in _STRING.finditer(text):
        if string[0].startswith('"') and (eaten := [each for each in _ESCAPE.findall(string[0]) if each]):
            line = text.count("\n", 0, string.start()) + 1
            cause = f"in double quotes, {eaten[0]} starts with a line feed"
            raise PlacedError(f"{file}:{line}: {cause}; write LaTeX between 'single quotes'")
    return table
