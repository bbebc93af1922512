"""Which files a manuscript includes, and where TeX would find them."""

from __future__ import annotations

import os
from pathlib import Path

from checks.latex.expansion import Expander
from checks.latex.macros import Macro
from checks.latex.scanner import END_OF_FILE, Lexeme, made, spelling
from checks.latex.tokens import PARAGRAPH, commands
from constructions.errors import InputError

_IMPORTS = commands("import subimport inputfrom subinputfrom includefrom subincludefrom")
_INCLUDES = commands("input include subfile subfileinclude") | _IMPORTS
# Files of the TeX distribution that preambles load with \input.
_DISTRIBUTED = frozenset(("glyphtounicode", "epsf", "xy", "xypic", "pdfcolor", "amssym", "Qcircuit"))
# Settings, drawings and bibliographies hold no proof, so they may be absent.
_NO_PROOFS = (
    ".sty",
    ".def",
    ".ldf",
    ".cfg",
    ".pdf_tex",
    ".eps_tex",
    ".pdf_t",
    ".pstex_t",
    ".pgf",
    ".tikz",
    ".bbl",
)


class Files:
    def __init__(self, stream: Expander, main: Path, *, allow_missing: bool) -> None:
        self.stream, self.sources = stream, stream.sources
        self.main, self.allow_missing = main, allow_missing
        # Each file that is being read, with the folder that it was imported from.
        self.open = [(os.path.realpath(main) if "\0" not in str(main) else "", main.parent)]
        self.only: list[str] | None = None
        self.missing: list[str] = []

    def obey(self, owner: Lexeme) -> bool:
        """Carry out `owner` if it concerns files."""
        stream, text = self.stream, owner.text
        if text == END_OF_FILE:
            self.open.pop()
        elif text == r"\endinput":
            rest = []
            while stream.peek() != END_OF_FILE:
                rest.append(stream.pending.pop())
            stream.push([item for item in rest if item.place == owner.place and item.text != text])
        elif text == r"\includeonly":
            self.only = [name.strip().removesuffix(".tex") for name in stream.name(owner).split(",")]
        elif text in (r"\IfFileExists", r"\InputIfFileExists"):
            name, (yes, no) = stream.name(owner), stream.arguments(owner, "mm")
            stream.charge(owner, len(yes) + len(no))
            if text == r"\InputIfFileExists":
                yes += made(owner.place, r"\input", "{", name + " ", "}")
            stream.push(yes if os.path.isfile(self._path(name, self._folder())) else no)
        elif text in _INCLUDES:
            self._include(owner)
        else:
            return False
        return True

    def scan(self, owner: Lexeme, path: Path, folder: Path) -> list[Lexeme]:
        if any(os.path.realpath(path) == other for other, _ in self.open):
            raise self.sources.error(owner.place, f"{owner.text} loop: {path} is already being read")
        try:
            lexemes = self.sources.scan(path)
        except InputError as error:
            raise self.sources.error(owner.place, str(error)) from None
        self.open.append((os.path.realpath(path), folder))
        return lexemes

    def _folder(self) -> Path:
        return self.open[-1][1] if self.open else self.main.parent

    def _include(self, owner: Lexeme) -> None:
        stream, folder = self.stream, self._folder()
        if owner.text in _IMPORTS:
            stream.accept("*")
            folder = (folder if owner.text.startswith(r"\sub") else self.main.parent) / stream.name(owner)
        name = self._file_name(owner)
        path, stem = self._path(name, folder), name.removesuffix(".tex")
        if owner.text == r"\include" and self.only is not None and stem not in self.only:
            return
        if not os.path.exists(path) and (stem in _DISTRIBUTED or name.endswith(_NO_PROOFS)):
            return
        if not os.path.exists(path) and self.allow_missing:
            self.missing.append(f"{self.sources.places[owner.place]}: {name}")
            return
        lexemes = self.scan(owner, path, path.parent if owner.text.startswith(r"\subfile") else folder)
        stream.push(_body(lexemes) if len(stream.scopes) > 1 else lexemes)

    def _file_name(self, owner: Lexeme) -> str:
        stream = self.stream
        stream.skip_spaces()
        if stream.peek() == "{":
            name = stream.name(owner)
        else:
            written: list[Lexeme] = []
            while stream.peek() not in (" ", "}", END_OF_FILE, PARAGRAPH) and (
                stream.peek()[0] != "\\" or isinstance(stream.meanings.get(stream.peek()), Macro)
            ):
                written.append(stream.pending.pop())
            name = spelling(stream.expanded(owner, written))
        if not name:
            raise self.sources.error(owner.place, f"{owner.text} names no file")
        return name.replace('"', "")

    def _path(self, name: str, folder: Path) -> Path:
        """An imported file looks in its own folder first, and then in that of the main file."""
        names = [name] if name.endswith(".tex") else [f"{name}.tex", name]
        paths = [base / each for base in (folder, self.main.parent) for each in names]
        return next(filter(os.path.exists, paths), paths[0])


def _body(lexemes: list[Lexeme]) -> list[Lexeme]:
    """A subfile may be a document itself, and then only its body is included."""
    marks = {
        lexeme.text: position
        for position, lexeme in reversed(list(enumerate(lexemes)))
        if lexeme.text in (r"\begin", r"\end")
        and spelling(lexemes[position + 1 : position + 4]) == "{document}"
    }
    if len(marks) < 2 or all(lexeme.text != r"\documentclass" for lexeme in lexemes[: marks[r"\begin"]]):
        return lexemes
    return lexemes[marks[r"\begin"] + 4 : marks[r"\end"]] + lexemes[-1:]
