"""Source files as lexemes that remember their line, and the reading of arguments from them."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from checks.latex.tokens import Token, cut, joined
from constructions.errors import InputError
from constructions.files import MEBIBYTE, Place, read_text

# Both count a file again each time that it is included.
MAX_SOURCE_BYTES = 4 * MEBIBYTE
MAX_FILES = 2000

END_OF_FILE = "end of file"  # No source scans to this, since it holds spaces.

_COMMENT = re.compile(r"(\\[A-Za-z]+(?=%))|(\\.)|%[^\n]*\s*", re.DOTALL)


class Lexeme(NamedTuple):
    """A command, a run of letters or one other character."""

    text: str
    place: int
    offset: int = -1  # In its file; -1 if a macro made it.


def is_command(text: str) -> bool:
    return text[0] == "\\"


def spelling(lexemes: Iterable[Lexeme]) -> str:
    """The lexemes as one name, such as a label or a file."""
    return "".join(lexeme.text for lexeme in lexemes).strip()


def made(place: int, *texts: str) -> list[Lexeme]:
    return [Lexeme(text, place) for text in texts]


class Sources:
    """The files of one manuscript."""

    def __init__(self) -> None:
        self.places: list[Place] = []
        self.digests: dict[str, str] = {}
        self.texts: dict[str, str] = {}
        self._files_read = self._size_read = 0

    def error(self, place: int, cause: str) -> InputError:
        return InputError(f"{self.places[place]}: {cause}")

    def scan(self, path: Path) -> list[Lexeme]:
        """The file's lexemes, ending with END_OF_FILE."""
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{path}: not a regular file")
        text = self.texts[str(path)] = read_text(path, max_bytes=MAX_SOURCE_BYTES)
        if text.startswith("%PDF-"):
            raise InputError(f"{path}: a PDF, not LaTeX source")
        self._files_read += 1
        self._size_read += len(text)
        if self._files_read > MAX_FILES or self._size_read > MAX_SOURCE_BYTES:
            limits = f"{MAX_FILES} files or {MAX_SOURCE_BYTES // MEBIBYTE} MiB"
            raise InputError(f"{path}: takes the manuscript past the limit of {limits}")
        with path.open("rb") as file:
            self.digests[str(path)] = hashlib.file_digest(file, "sha256").hexdigest()
        return self._lexemes(str(path), text)

    def _lexemes(self, file: str, text: str) -> list[Lexeme]:
        lexemes: list[Lexeme] = []
        line, place = 1, len(self.places)
        self.places.append(Place(file, line))
        for piece, start, source in cut(text):
            if piece:
                lexemes.append(Lexeme(piece, place, start))
            if "\n" in source:
                line, place = line + source.count("\n"), len(self.places)
                self.places.append(Place(file, line))
        return [*lexemes, Lexeme(END_OF_FILE, place)]

    def between(self, opener: Lexeme, inside: Sequence[Lexeme], closer: Lexeme) -> str:
        """The source of a formula. An opener's offset is where it ends, and a closer's where it begins."""
        file = self.places[opener.place].file
        if 0 <= opener.offset <= closer.offset and file == self.places[closer.place].file:
            written = self.texts[file][opener.offset : closer.offset]
            text = _COMMENT.sub(lambda match: f"{match[1]} " if match[1] else match[2] or "", written)
        else:
            text = joined(Token(lexeme.text) for lexeme in inside)
            text = re.sub(r"\\(?:begin|end)\{math\}", "$", text)
        return " ".join(re.sub(r"\\label\s*\{[^{}]*\}", "", text).split())


class Stream:
    """Lexemes still to be read. `owner` is always the command whose arguments are wanted."""

    def __init__(self, sources: Sources, lexemes: Sequence[Lexeme] = ()) -> None:
        self.sources = sources
        self.pending = list(reversed(lexemes))

    def push(self, lexemes: Sequence[Lexeme]) -> None:
        self.pending.extend(reversed(lexemes))

    def peek(self) -> str:
        return self.pending[-1].text if self.pending else END_OF_FILE

    def take(self, owner: Lexeme, missing: str = "an argument") -> Lexeme:
        if self.peek() == END_OF_FILE:
            raise self.sources.error(owner.place, f"{owner.text} lacks {missing}")
        return self.pending.pop()

    def character(self, owner: Lexeme) -> Lexeme:
        """The next token as TeX counts them: one letter of a word."""
        lexeme = self.take(owner)
        if len(lexeme.text) == 1 or not lexeme.text.isalpha():
            return lexeme
        self.push(made(lexeme.place, *lexeme.text))
        return self.pending.pop()

    def skip_spaces(self) -> None:
        while self.peek() == " ":
            self.pending.pop()

    def accept(self, text: str) -> bool:
        """Take `text` if it is next, spaces apart."""
        position = len(self.pending) - 1
        while position >= 0 and self.pending[position].text == " ":
            position -= 1
        if position < 0 or self.pending[position].text != text:
            return False
        del self.pending[position:]
        return True

    def until(self, owner: Lexeme, *closer: str) -> list[Lexeme]:
        """Everything before the first `closer` outside braces, which is taken too."""
        found: list[Lexeme] = []
        depth, missing = 0, "its closing " + "".join(closer)
        while True:
            lexeme = self.take(owner, missing)
            found.append(lexeme)
            if depth == (closer[0] == r"\end" and "{" in closer) and lexeme.text == closer[-1]:
                start = len(found) - len(closer)
                if start >= 0 and tuple(last.text for last in found[start:]) == closer:
                    return found[:start]
            depth += (lexeme.text == "{") - (lexeme.text == "}")
            if depth < 0:
                raise self.sources.error(owner.place, f"{owner.text} lacks {missing}")

    def argument(self, owner: Lexeme) -> list[Lexeme]:
        self.skip_spaces()
        first = self.character(owner)
        if first.text == "}":
            raise self.sources.error(owner.place, f"{owner.text} lacks an argument")
        return self.until(owner, "}") if first.text == "{" else [first]

    def optional(self, owner: Lexeme) -> list[Lexeme] | None:
        return self.until(owner, "]") if self.accept("[") else None

    def enclosed(self, owner: Lexeme, opener: str, closer: str) -> list[Lexeme] | None:
        """An argument between two marks that may nest, if one is next."""
        if not self.accept(opener):
            return None
        found = self.until(owner, closer)
        unclosed = _excess(found, opener, closer) if opener not in ("{", closer) else 0
        while unclosed > 0:
            more = self.until(owner, closer)
            found += [Lexeme(closer, owner.place), *more]
            unclosed += _excess(more, opener, closer) - 1
        return found

    def arguments(self, owner: Lexeme, signature: str) -> list[list[Lexeme]]:
        """Read a star (`s`, not returned), optional (`o`) and mandatory (`m`) arguments."""
        found = []
        for kind in signature:
            if kind == "s":
                self.accept("*")
            else:
                found.append(self.argument(owner) if kind == "m" else self.optional(owner) or [])
        return found


def _excess(lexemes: Sequence[Lexeme], opener: str, closer: str) -> int:
    """How many more openers than closers stand outside braces."""
    depth = excess = 0
    for text, _, _ in lexemes:
        depth += (text == "{") - (text == "}")
        excess += 0 if depth else (text == opener) - (text == closer)
    return excess
