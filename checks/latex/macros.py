"""The author's macros: how each kind of definition is read, and what a use of one becomes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from checks.latex.scanner import Lexeme, Sources, Stream, is_command, made, spelling
from checks.latex.tokens import Token, commands, cut, joined

Body = tuple[str | int, ...]  # Lexemes, and the indices of arguments.

# What xparse passes for an absent argument, and for a star.
NO_VALUE, TRUE, FALSE = r"\NoValue", r"\BooleanTrue", r"\BooleanFalse"
_SIZES = commands("big Big bigg Bigg")


@dataclass(frozen=True)
class Parameter:
    """How one argument is found. The kinds are xparse's, and `u` is an argument that `marks` end."""

    kind: str = "m"
    marks: tuple[str, ...] = ()
    default: tuple[str, ...] = (NO_VALUE,)

    def read(self, use: Lexeme, stream: Stream) -> list[Lexeme]:
        if self.kind == "m":
            return stream.argument(use)
        if self.kind == "u":
            found = stream.until(use, *self.marks)
            # TeX strips the braces from an argument that is one group.
            rest = Stream(stream.sources, found)
            inside = rest.argument(use) if rest.peek() == "{" else found
            return found if rest.pending else inside
        if self.kind == "t":
            return made(use.place, TRUE if stream.accept(*self.marks) else FALSE)
        if self.kind == "e":
            given = stream.argument(use) if stream.accept(*self.marks) else None
        else:
            given = stream.optional(use) if self.kind == "o" else stream.enclosed(use, *self.marks)
        return made(use.place, *self.default) if given is None else given


@dataclass(frozen=True)
class Macro:
    body: Body
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()  # What a \def wants before its first argument.
    otherwise: Macro | None = None  # The form to use unless the first argument's opening mark is next.

    def form(self, stream: Stream) -> Macro:
        if self.otherwise is None:
            return self
        while stream.peek() in (" ", *_SIZES):
            stream.pending.pop()
        return self if stream.peek() == self.parameters[0].marks[0] else self.otherwise.form(stream)

    def read_arguments(self, use: Lexeme, stream: Stream) -> list[list[Lexeme]]:
        if any(stream.take(use).text != text for text in self.prefix):
            raise stream.sources.error(use.place, f"this use of {use.text} does not match its definition")
        return [parameter.read(use, stream) for parameter in self.parameters]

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


_BODY = Parameter("b")

# A name and its macro. None is a definition past this reader: the name then stays as it is written.
Definitions = Iterator[tuple[str, Macro | None]]


def _macro(
    body: Sequence[Lexeme], parameters: tuple[Parameter, ...] | None = (), prefix: tuple[str, ...] = ()
) -> Macro | None:
    if parameters is None:
        return None
    parts: list[str | int] = []
    texts = (lexeme.text for lexeme in body)
    for text in texts:
        if text != "#" or (number := next(texts, "")) == "#":
            parts.append(text)
        elif re.fullmatch("[1-9]", number) and int(number) <= len(parameters):
            parts.append(int(number) - 1)
        else:
            return None
    return Macro(tuple(parts), parameters, prefix)


def _texts(lexemes: Sequence[Lexeme]) -> tuple[str, ...]:
    return tuple(lexeme.text for lexeme in lexemes)


def _pieces(tex: str) -> tuple[str, ...]:
    return tuple(piece for piece, _, _ in cut(tex) if piece)


def _signature(owner: Lexeme, letters: Stream) -> tuple[Parameter, ...] | None:
    """The parameters that an xparse signature such as `s O{1} m` gives, or None if it is past this reader."""
    found: list[Parameter] = []
    while letters.pending:
        letter = letters.character(owner).text
        kind, marks = {"s": ("t", "*"), "g": ("d", "{}"), "r": ("d", "")}.get(
            letter.lower(), (letter.lower(), "")
        )
        if letter in (" ", "+", "!"):
            continue
        if letter not in tuple("msoOgGdDrRteb"):
            return None
        written = [
            letters.argument(owner) for _ in range({"t": 1, "e": 1, "d": 2}.get(kind, 0) * (not marks))
        ]
        texts = (*marks, *(lexeme.text for part in written for lexeme in part))
        default = _texts(letters.argument(owner)) if letter.isupper() else (NO_VALUE,)
        if "#" in default or (kind != "e" and len(texts) != len(marks) + len(written)):
            return None
        found += (
            [Parameter("e", (text,)) for text in texts] if kind == "e" else [Parameter(kind, texts, default)]
        )
    return tuple(found)


def tabled(signature: str, body: str, otherwise: Macro | None = None) -> Macro:
    """A macro of the tables of packages."""
    letters, lexemes = (made(0, *_pieces(text)) for text in (signature, body))
    macro = _macro(lexemes, _signature(Lexeme(signature, 0), Stream(Sources(), letters)))
    if macro is None:
        raise ValueError(f"{body} does not fit the signature {signature}")
    return replace(macro, otherwise=otherwise)


def _latex_parameters(owner: Lexeme, stream: Stream) -> tuple[Parameter, ...]:
    count = spelling(stream.optional(owner) or []) or "0"
    if not re.fullmatch("[0-9]", count):
        raise stream.sources.error(owner.place, f"{owner.text} takes 0 to 9 arguments, not {count[:20]}")
    default = stream.optional(owner)
    first = () if default is None else (Parameter("o", default=_texts(default)),)
    return (*first, *[Parameter()] * 9)[: int(count)]


def _latex_macro(owner: Lexeme, stream: Stream) -> Macro | None:
    parameters = _latex_parameters(owner, stream)
    return _macro(stream.argument(owner), parameters)


def _name(owner: Lexeme, stream: Stream) -> str:
    return spelling(stream.arguments(owner, "sm")[0])


def _command(owner: Lexeme, stream: Stream) -> Definitions:
    yield _name(owner, stream), _latex_macro(owner, stream)


def _command_with_keys(owner: Lexeme, stream: Stream) -> Definitions:
    """xargs lists the optional arguments with their defaults, as in `[1=a,3=]`."""
    name, (count, keys, body) = _name(owner, stream), stream.arguments(owner, "oom")
    defaults = dict(re.findall(r"(\d) ?(?:=([^,]*))?", joined(Token(lexeme.text) for lexeme in keys)))
    numbers = "123456789"[: int(spelling(count)) if re.fullmatch("[0-9]", spelling(count)) else 0]
    parameters = tuple(
        Parameter("o", default=_pieces(defaults[number])) if number in defaults else Parameter()
        for number in numbers
    )
    yield name, _macro(body, parameters)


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
    parameters = tuple(Parameter("u", tuple(run)) if run else Parameter() for run in runs[1:])
    yield name, _macro(stream.until(owner, "}"), parameters, tuple(runs[0]))


def _document_command(owner: Lexeme, stream: Stream) -> Definitions:
    name, signature, body = stream.arguments(owner, "mmm")
    parameters = _signature(owner, Stream(stream.sources, signature))
    yield spelling(name), None if _BODY in (parameters or ()) else _macro(body, parameters)


def _document_environment(owner: Lexeme, stream: Stream) -> Definitions:
    name, signature, opening, closing = stream.arguments(owner, "mmmm")
    parameters = _signature(owner, Stream(stream.sources, signature))
    if parameters and parameters[-1] == _BODY:
        yield from _with_body(spelling(name), parameters[:-1], [*opening, *closing])
    elif _BODY not in (parameters or ()) and (first := _macro(opening, parameters)):
        # The arguments are not kept for the closing code, so there they are absent.
        last = _macro(closing, parameters) or Macro(())
        yield rf"\begin{{{spelling(name)}}}", first
        yield (
            rf"\end{{{spelling(name)}}}",
            Macro(tuple(NO_VALUE if isinstance(part, int) else part for part in last.body)),
        )


def _environ(owner: Lexeme, stream: Stream) -> Definitions:
    name, parameters = _name(owner, stream), _latex_parameters(owner, stream)
    last = made(owner.place, "#", str(len(parameters) + 1))
    code = [part for each in stream.argument(owner) for part in (last if each.text == r"\BODY" else [each])]
    yield from _with_body(name, parameters, code)


def _with_body(name: str, parameters: tuple[Parameter, ...], code: list[Lexeme]) -> Definitions:
    """An environment that takes its body as a last argument."""
    closer = (r"\end", "{", *_pieces(name), "}")
    yield rf"\begin{{{name}}}", _macro([*code, *made(0, *closer)], (*parameters, Parameter("u", closer)))
    yield rf"\end{{{name}}}", Macro(())


def _operator(owner: Lexeme, stream: Stream) -> Definitions:
    yield _name(owner, stream), Macro((r"\operatorname", "{", *_texts(stream.argument(owner)), "}"))


def _paired_delimiter(owner: Lexeme, stream: Stream) -> Definitions:
    name, place = _name(owner, stream), owner.place
    parameters = (Parameter(),) if owner.text.endswith("Delimiter") else _latex_parameters(owner, stream)
    before, after, inside = made(place), made(place), made(place, "#", "1")
    if owner.text.endswith("XPP"):
        before, left, right, after, inside = stream.arguments(owner, "mmmmm")
    elif owner.text.endswith("X"):
        left, right, inside = stream.arguments(owner, "mmm")
    else:
        left, right = stream.arguments(owner, "mm")
    opening, closing = (
        made(place, side, *(_texts(mark) or ".")) for side, mark in ((r"\left", left), (r"\right", right))
    )
    inside = [lexeme for lexeme in inside if lexeme.text != r"\delimsize"]
    macro = _macro([*before, *opening, *inside, *closing, *after], parameters)
    if macro:  # A star or [\big] may come first.
        body = tuple(part if isinstance(part, str) else part + 2 for part in macro.body)
        macro = Macro(body, (Parameter("t", ("*",)), Parameter("o"), *parameters))
    yield name, macro


def _switch(owner: Lexeme, stream: Stream) -> Definitions:
    name = _name(owner, stream)
    if is_command(name or " "):
        stream.push(made(owner.place, r"\let", name, r"\iffalse"))
        for value in ("true", "false"):
            yield f"\\{name[3:]}{value}", Macro((r"\let", name, rf"\if{value}"))


DEFINERS: dict[str, Callable[[Lexeme, Stream], Definitions]] = {
    "\\" + name: reader
    for reader, names in {
        _command: "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd",
        _command_with_keys: "newcommandx renewcommandx providecommandx",
        _environment: "newenvironment renewenvironment",
        _environ: "NewEnviron RenewEnviron",
        _def: "def gdef edef xdef",
        _document_command: "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand "
        "ProvideDocumentCommand NewExpandableDocumentCommand",
        _document_environment: "NewDocumentEnvironment RenewDocumentEnvironment DeclareDocumentEnvironment",
        _operator: "DeclareMathOperator",
        _paired_delimiter: "DeclarePairedDelimiter DeclarePairedDelimiterX DeclarePairedDelimiterXPP",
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
