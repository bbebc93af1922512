"""TeX source as tokens. Files, typed formulas and the tables of packages are all cut here."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from constructions.errors import InputError

PARAGRAPH = r"\par"
QUOTED = r"\@quoted"  # Stands in a macro for \url{#1} or the like. Its argument is shown, and not read.

_PIECE = re.compile(
    r"""(?P<plain>[A-Za-z]+|[^\\%\s])
    |(?P<gap>(?:\s|%[^\n]*)++)
    |(?P<verbatim>
        \\begin[ ]*\{(?P<name>[BL]?[vV]erbatim\*?|lstlisting|minted|filecontents\*?|alltt|tcblisting
            |sage(?:silent|block|verbatim|example)|py(?:code|block|console)|luacode\*?)\}
            (?s:.*?)(?:(?P<closed>\\end[ ]*\{(?P=name)\})|\Z)
        |\\mintinline(?:\[[^]\n]*\])?\{\w+\}(?:\{[^{}\n]*\}|\|[^|\n]*\|)
        |\\(?:url|path|href|nolinkurl|lstinline)\{[^{}\n]*\}
        |\\(?:verb\*?+|lstinline)(?P<mark>[^A-Za-z@\s]).{0,500}?(?P=mark))
    |(?P<command>\\(?:[A-Za-z@]+|\S))
    |(?P<space>\\[^\S\n]?)""",
    re.VERBOSE,
)
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")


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


def cut(text: str) -> Iterator[tuple[str, int, str]]:
    """Each command, run of letters, space or other character, with its offset and its source.

    What TeX skips comes as "": a comment, verbatim text, and the spaces after a command made of letters.
    """
    word_end = -1
    for match in _PIECE.finditer(text):
        kind, source, start = match.lastgroup, match[0], match.start()
        if kind == "verbatim" and match["name"] and not match["closed"]:
            yield from ((piece, start, "") for piece in (r"\begin", "{", match["name"], "}"))
        if kind == "verbatim" and (quoted := re.fullmatch(r"\\(?!href)\w+\W#([1-9])\W", source)):
            yield from ((piece, start, "") for piece in (QUOTED, "{", "#", quoted[1], "}"))
        if kind in ("plain", "command"):
            piece = source
            word_end = match.end() if kind == "command" and source[-1].isalpha() else -1
        elif kind == "space":
            piece = "\\ "
        elif kind == "gap" and _BLANK_LINE.search(source):
            piece = PARAGRAPH
        else:
            piece = " " if kind == "gap" and source[0] != "%" and start != word_end else ""
        yield piece, start, source


def tex_tokens(text: str) -> list[Token]:
    """A typed formula, one token for each letter and none for spaces. No part of it may go unread."""
    tokens: list[Token] = []
    for piece, start, source in cut(text):
        if source.lstrip()[:1] == "%":
            cause = r"% would hide the rest of the line; write \% or a fraction"
            raise FormulaError(cause, start + source.index("%"))
        if source.isspace():
            continue
        if piece and source and text[start:] != "\\":
            parts = [piece] if piece[0] == "\\" else piece
            tokens += [Token(part, start + offset) for offset, part in enumerate(parts)]
        else:
            raise FormulaError(f"{source[:20] or 'verbatim text'} cannot stand in a formula", start)
    return tokens


def joined(tokens: Iterable[Token]) -> str:
    """TeX source again, with a space wherever a letter would run into a command."""
    parts: list[str] = []
    for token in tokens:
        if parts and parts[-1][:1] == "\\" and parts[-1][-1].isalpha() and token.text[:1].isalpha():
            parts.append(" ")
        parts.append(token.text)
    return "".join(parts)
