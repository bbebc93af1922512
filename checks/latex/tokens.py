"""TeX source as tokens."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from constructions.errors import InputError


class FormulaError(InputError):
    """A formula cannot be read. `place` is that of the offending token."""

    def __init__(self, cause: str, place: int = 0) -> None:
        super().__init__(cause)
        self.place = place


@dataclass(frozen=True, slots=True)
class Token:
    """A character or a command. `place` is an offset in a string, or a line of a manuscript."""

    text: str
    place: int = field(default=0, compare=False)


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def tex_tokens(text: str) -> list[Token]:
    return [Token(match[0], match.start()) for match in re.finditer(r"\\[A-Za-z]+|\\.|\S", text, re.DOTALL)]


def joined(tokens: Iterable[Token]) -> str:
    """TeX source again, with a space wherever a letter would run into a command."""
    parts: list[str] = []
    for token in tokens:
        if parts and parts[-1][:1] == "\\" and parts[-1][-1].isalpha() and token.text[:1].isalpha():
            parts.append(" ")
        parts.append(token.text)
    return "".join(parts)
