"""The author's macros: how each kind of definition is read, and what a use of one becomes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from checks.latex.scanner import Lexeme, Stream, is_command, made, spelling

Body = tuple[str | int, ...]  # Lexemes, and the indices of arguments.


@dataclass(frozen=True)
class Macro:
    body: Body
    delimiters: tuple[tuple[str, ...], ...] = ()  # For each argument, what ends it; () if braces do.
    default: Body | None = None  # Of the first argument, which is then optional.
    prefix: tuple[str, ...] = ()  # What a \def wants before its first argument.
    takes_size: bool = False  # A paired delimiter may be followed by * or [\big].

    def read_arguments(self, use: Lexeme, stream: Stream) -> list[list[Lexeme]]:
        if self.takes_size:
            stream.arguments(use, "so")
        if any(stream.take(use).text != text for text in self.prefix):
            raise stream.sources.error(use.place, f"this use of {use.text} does not match its definition")
        arguments: list[list[Lexeme]] = []
        for delimiter in self.delimiters:
            if self.default is not None and not arguments:
                given = stream.optional(use)
                arguments.append(made(use.place, *map(str, self.default)) if given is None else given)
            else:
                arguments.append(stream.until(use, *delimiter) if delimiter else stream.argument(use))
        return arguments

    def size(self, arguments: Sequence[Sequence[Lexeme]]) -> int:
        """The characters that a use would make, known before they are made."""
        sizes = [sum(len(lexeme.text) for lexeme in argument) for argument in arguments]
        return sum(len(part) if isinstance(part, str) else sizes[part] for part in self.body)

    def replacement(self, use: Lexeme, arguments: Sequence[Sequence[Lexeme]]) -> list[Lexeme]:
        """The body stands on the line of the use; the arguments keep their own lines."""
        lexemes: list[Lexeme] = []
        for part in self.body:
            lexemes += [Lexeme(part, use.place)] if isinstance(part, str) else arguments[part]
        return lexemes


# A name and its macro. None is a definition past this reader: the name then stays as it is written.
Definitions = Iterator[tuple[str, Macro | None]]


def _macro(
    body: Sequence[Lexeme],
    delimiters: tuple[tuple[str, ...], ...] = (),
    default: Sequence[Lexeme] | None = None,
    prefix: tuple[str, ...] = (),
) -> Macro | None:
    parts: list[str | int] = []
    texts = (lexeme.text for lexeme in body)
    for text in texts:
        if text != "#" or (number := next(texts, "")) == "#":
            parts.append(text)
        elif re.fullmatch("[1-9]", number) and int(number) <= len(delimiters):
            parts.append(int(number) - 1)
        else:
            return None
    return Macro(tuple(parts), delimiters, None if default is None else _texts(default), prefix)


def _texts(lexemes: Sequence[Lexeme]) -> tuple[str, ...]:
    return tuple(lexeme.text for lexeme in lexemes)


def _latex_macro(owner: Lexeme, stream: Stream) -> Macro | None:
    count = spelling(stream.optional(owner) or []) or "0"
    if not re.fullmatch("[0-9]", count):
        raise stream.sources.error(owner.place, f"{owner.text} takes 0 to 9 arguments, not {count[:20]}")
    default = stream.optional(owner)
    return _macro(stream.argument(owner), ((),) * int(count), default)


def _name(owner: Lexeme, stream: Stream) -> str:
    return spelling(stream.arguments(owner, "sm")[0])


def _command(owner: Lexeme, stream: Stream) -> Definitions:
    yield _name(owner, stream), _latex_macro(owner, stream)


def _environment(owner: Lexeme, stream: Stream) -> Definitions:
    name = _name(owner, stream)
    yield rf"\begin{{{name}}}", _latex_macro(owner, stream)
    yield rf"\end{{{name}}}", _macro(stream.argument(owner))


def _def(owner: Lexeme, stream: Stream) -> Definitions:
    stream.skip_spaces()
    name = stream.take(owner).text
    runs: list[list[str]] = [[]]
    pattern = iter(_texts(stream.until(owner, "{")))
    for text in pattern:
        if text == "#":
            next(pattern, "")
            runs.append([])
        else:
            runs[-1].append(text)
    yield name, _macro(stream.until(owner, "}"), tuple(map(tuple, runs[1:])), prefix=tuple(runs[0]))


def _document_command(owner: Lexeme, stream: Stream) -> Definitions:
    name, signature, body = stream.arguments(owner, "mmm")
    match = re.fullmatch(r"(O\{[^{}]*\})?(m{0,9})", spelling(signature).replace(" ", ""))
    if match is None:
        yield spelling(name), None
        return
    default = Stream(stream.sources, signature).arguments(owner, "mm")[1] if match[1] else None
    yield spelling(name), _macro(body, ((),) * (bool(match[1]) + len(match[2])), default)


def _operator(owner: Lexeme, stream: Stream) -> Definitions:
    yield _name(owner, stream), Macro((r"\operatorname", "{", *_texts(stream.argument(owner)), "}"))


def _paired_delimiter(owner: Lexeme, stream: Stream) -> Definitions:
    name, left, right = stream.arguments(owner, "mmm")
    body: Body = (r"\left", *_texts(left), 0, r"\right", *_texts(right))
    yield spelling(name), Macro(body, ((),), takes_size=True)


def _switch(owner: Lexeme, stream: Stream) -> Definitions:
    name = _name(owner, stream)
    if is_command(name or " "):
        stream.push(made(owner.place, r"\let", name, r"\iffalse"))
        for value in ("true", "false"):
            yield f"\\{name[3:]}{value}", Macro((r"\let", name, rf"\if{value}"))


DEFINERS: dict[str, Callable[[Lexeme, Stream], Definitions]] = {
    "\\" + name: reader
    for reader, names in {
        _command: "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd",
        _environment: "newenvironment renewenvironment",
        _def: "def gdef edef xdef",
        _document_command: "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand",
        _operator: "DeclareMathOperator",
        _paired_delimiter: "DeclarePairedDelimiter",
        _switch: "newif",
    }.items()
    for name in names.split()
}


def names_defined(lexemes: Sequence[Lexeme]) -> Iterator[str]:
    """The commands that the lexemes would define, found without reading any definition."""
    for position, lexeme in enumerate(lexemes):
        if lexeme.text in DEFINERS or lexeme.text == r"\let":
            following = (item.text for item in lexemes[position + 1 : position + 4])
            yield next(filter(is_command, following), "")
