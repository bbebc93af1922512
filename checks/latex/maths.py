"""One formula: from the lexemes between its delimiters to the tokens that the formula parser reads."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from checks.latex.scanner import PARAGRAPH, Lexeme, Sources, Stream, is_command, spelling
from checks.latex.tokens import Token, commands, tex_tokens

_DISPLAYS = "displaymath equation align gather multline eqnarray alignat flalign xalignat dmath IEEEeqnarray"
MATH_ENVIRONMENTS = frozenset(name + star for name in ["math", *_DISPLAYS.split()] for star in ("", "*"))
_WORDS = commands("text textrm textit textbf textsf texttt textsc textnormal textup emph mbox hbox fbox")
_ASIDES = commands("intertext shortintertext footnote")
TEXT_COMMANDS = _WORDS | _ASIDES | {r"\tag"}

_WRAPPERS = frozenset(("aligned", "alignedat", "split", "gathered", "multlined", "array", "subarray"))
_WITH_COLUMN_COUNT = ("alignat", "xalignat", "alignedat", "IEEEeqnarray")
_UNPRINTED = {
    **dict.fromkeys(commands("tag hspace vspace phantom hphantom vphantom"), "sm"),
    **dict.fromkeys(commands("nonumber notag qedhere xspace protect hfill hline footnotemark"), ""),
    **dict.fromkeys(commands("displaybreak"), "o"),
    PARAGRAPH: "",
}
_ROW_SPACE = re.compile(r"\*?(\[ ?-?[\d.]* ?(pt|em|ex|mm|cm|in|\\jot|\\baselineskip|\\[a-z]+amount) ?\])?")


def begin(name: str) -> str:
    return rf"\begin{{{name}}}"


def end(name: str) -> str:
    return rf"\end{{{name}}}"


def environment_of(text: str) -> str:
    r"""The name in a `\begin{name}` or `\end{name}` lexeme, and "" for any other."""
    return text[text.index("{") + 1 : -1] if text.startswith((r"\begin{", r"\end{")) else ""


def environment_body(stream: Stream, opener: Lexeme) -> tuple[list[Lexeme], Lexeme]:
    """What stands between `opener` and its closer, and that closer."""
    closer, depth = end(environment_of(opener.text)), 1
    inside: list[Lexeme] = []
    while depth:
        inside.append(stream.take(opener, "its end"))
        depth += (inside[-1].text == opener.text) - (inside[-1].text == closer)
    return inside[:-1], inside[-1]


@dataclass
class Formula:
    display: bool
    source: str
    tokens: list[Token] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    asides: list[Lexeme] = field(default_factory=list)  # Prose inside it, to be read after it.


def read_formula(stream: Stream, opener: Lexeme) -> Formula:
    name = environment_of(opener.text)
    inside, closer = environment_body(stream, opener)
    formula = Formula(name != "math", stream.sources.between(opener, inside, closer))
    body = Stream(stream.sources, inside)
    if name.startswith(_WITH_COLUMN_COUNT):
        body.argument(opener)
        formula.source = re.sub(r"^\{[^{}]*\} ?", "", formula.source)
    while body.pending:
        _read_next(body, formula)
    return formula


def _read_next(body: Stream, formula: Formula) -> None:
    lexeme = body.pending.pop()
    text, place = lexeme.text, lexeme.place
    if not is_command(text):
        formula.tokens += [Token(character, place) for character in text if character != " "]
    elif text == r"\label":
        formula.labels.append(spelling(body.arguments(lexeme, "om")[1]))
    elif text in _UNPRINTED:
        body.arguments(lexeme, _UNPRINTED[text])
    elif text in _ASIDES:
        formula.asides += [*body.argument(lexeme), Lexeme(" ", place)]
    elif text in _WORDS:
        _read_words(body.sources, lexeme, body.argument(lexeme), formula)
    elif (name := environment_of(text)) in MATH_ENVIRONMENTS:
        inside, closer = environment_body(body, lexeme)
        formula.asides += [lexeme, *inside, closer]
    elif name in _WRAPPERS:
        if text == begin(name):
            _skip(body, re.compile(r"(\[[tbc]\])?"))
            body.arguments(lexeme, "m" if name in _WITH_COLUMN_COUNT else "")
    elif name:
        formula.tokens += [Token(token.text, place) for token in tex_tokens(text)]
    else:
        formula.tokens.append(Token(text, place))
        if text == r"\operatorname":
            body.accept("*")
        elif text == "\\\\":
            _skip(body, _ROW_SPACE)


def _skip(body: Stream, pattern: re.Pattern[str]) -> None:
    """Drop a setting in brackets, but not an interval that happens to stand there."""
    match = pattern.match("".join(lexeme.text for lexeme in body.pending[:-13:-1]))
    length = match.end() if match else 0
    while length > 0:
        length -= len(body.pending.pop().text)


def _read_words(sources: Sources, command: Lexeme, inside: Sequence[Lexeme], formula: Formula) -> None:
    words = Stream(sources, inside)
    formula.tokens += [Token(command.text, command.place), Token("{", command.place)]
    has_math = False
    while words.pending:
        text, place, _ = lexeme = words.pending.pop()
        if environment_of(text) in MATH_ENVIRONMENTS:
            environment_body(words, lexeme)
            has_math = True
        else:
            formula.tokens += [Token(part, place) for part in ([text] if is_command(text) else text)]
    formula.tokens.append(Token("}", inside[-1].place if inside else command.place))
    if has_math:
        formula.asides += [*inside, Lexeme(" ", command.place)]
