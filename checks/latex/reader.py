"""The walk over one formula, which hands each known command to its handler."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from checks.latex import characters, labels
from checks.latex.columns import WIDE_SPACE
from checks.latex.environments import (
    MATH_ENVIRONMENTS,
    WRAPPERS,
    begin,
    environment_body,
    environment_of,
)
from checks.latex.scanner import Lexeme, Sources, Stream, is_command, made
from checks.latex.tokens import FormulaError, Token, commands, tex_tokens
from constructions.errors import InputError

MAX_DECORATIONS = 50  # One inside another.
UNDECIDED_MATH = r"\@undecided"  # Stands for a macro that holds a relation, and has two definitions.
UNDECIDED_TEST = r"\@bothbranches"  # Stands where both branches of a conditional follow.

WORDS = commands("text textrm textit textbf textsf texttt textsc textnormal textup emph mbox hbox fbox")
ASIDES = commands("intertext shortintertext footnote")
TEXT_COMMANDS = WORDS | ASIDES | {r"\tag"}

_UNPRINTED = {
    **dict.fromkeys(commands("tag vspace"), "sm"),
    **dict.fromkeys(commands("xspace qed par"), ""),
    r"\setcounter": "mm",
    r"\footnotemark": "o",
    r"\rule": "omm",
}
_TAKE_BRACES = frozenset("^_}]") | commands("frac dfrac tfrac binom dbinom tbinom sqrt overline")
_BEFORE_A_SIGN = commands("stackrel overset underset buildrel hspace hfill")


@dataclass
class Formula:
    display: bool
    source: str
    tokens: list[Token] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    asides: list[Lexeme] = field(default_factory=list)  # Prose inside it, to be read after it.
    remarks: list[Lexeme] = field(
        default_factory=list
    )  # What its labels claim, to be read after its sentence.
    fault: str = ""


class Typed(Sources):
    """Stands for the files when a formula is typed, so that a place is an offset."""

    def error(self, place: int, cause: str) -> InputError:
        return FormulaError(cause, place)


def tokens_at(place: int, tex: str) -> list[Token]:
    return [Token(token.text, place) for token in tex_tokens(tex)]


def braced(tokens: Sequence[Token], place: int) -> list[Token]:
    return [Token("{", place), *tokens, Token("}", tokens[-1].place if tokens else place)]


class Reader(Stream):
    """Reads a formula, or one argument in it. What has two likely readings raises FormulaError."""

    def __init__(
        self,
        sources: Sources,
        lexemes: Sequence[Lexeme],
        formula: Formula,
        known: Mapping[str, Handler],
        depth: int = 0,
    ) -> None:
        super().__init__(sources, lexemes)
        self.formula, self.known, self.depth = formula, known, depth
        self.tokens: list[Token] = []

    def read(self) -> list[Token]:
        while self.pending:
            lexeme = self.pending.pop()
            text, place = lexeme.text, lexeme.place
            if text in self.known:
                self.known[text](self, lexeme)
            elif text in _UNPRINTED:
                self.arguments(lexeme, _UNPRINTED[text])
            elif environment_of(text):
                self.environment(lexeme)
            elif re.search("[lg]eq", text) and is_command(text) and text not in labels.SIGNS:
                raise FormulaError(f"{text} looks like a sign, but is not known", place)
            elif is_command(text):
                self.tokens.append(Token(text, place))
            elif text.isascii():
                self.tokens += [Token(character, place) for character in text if character != " "]
            else:
                self.unicode(lexeme)
        return self.tokens

    def part(self, owner: Lexeme, lexemes: Sequence[Lexeme], formula: Formula | None = None) -> list[Token]:
        if self.depth >= MAX_DECORATIONS:
            raise FormulaError(f"nested deeper than the limit of {MAX_DECORATIONS} decorations", owner.place)
        return Reader(self.sources, lexemes, formula or self.formula, self.known, self.depth + 1).read()

    def skip(self, pattern: re.Pattern[str]) -> str:
        """Drop a setting, but not an interval that happens to stand there."""
        match = pattern.match("".join(lexeme.text for lexeme in self.pending[:-25:-1]))
        length = match.end() if match else 0
        while length > 0:
            length -= len(self.character(self.pending[-1]).text)
        return match[0] if match else ""

    def neighbours(self) -> tuple[str, str]:
        """What prints on either side of the term just read, seen through braces that hold nothing else."""
        before = labels.printing([token for token in self.tokens[-12:] if token.text != WIDE_SPACE])
        after = labels.printing([Token(lexeme.text) for lexeme in self.pending[:-12:-1]])
        while before[-1:] == ["{"] and after[:1] == ["}"] and _TAKE_BRACES.isdisjoint(before[-2:-1]):
            before, after = before[:-1], after[1:]
        is_silent = bool(after) and (after[0] in (*_UNPRINTED, *WORDS, r"\label") or environment_of(after[0]))
        is_sign = bool(after) and after[0] in _BEFORE_A_SIGN
        return before[-1] if before else "", "" if not after or is_silent or is_sign else after[0]

    def environment(self, lexeme: Lexeme) -> None:
        name = environment_of(lexeme.text)
        if name in MATH_ENVIRONMENTS and not isinstance(self.sources, Typed):
            inside, closer = environment_body(self, lexeme)
            self.formula.asides += [lexeme, *inside, closer]
        elif (signature := WRAPPERS.get(name, MATH_ENVIRONMENTS.get(name))) is None:
            self.tokens += tokens_at(lexeme.place, lexeme.text)
        elif lexeme.text == begin(name):
            self.skip(re.compile(r"( ?\[[tbc]\])?" * signature.count("p")))
            self.arguments(lexeme, signature.replace("p", ""))

    def unicode(self, lexeme: Lexeme) -> None:
        text, place, _ = lexeme
        mark, plain = characters.script_of(text)
        if mark:
            script = [Lexeme(plain, place)]
            while (following := characters.script_of(self.peek()))[0] == mark:
                script.append(Lexeme(following[1], self.pending.pop().place))
            self.tokens += [Token(mark, place), *braced(self.part(lexeme, script), place)]
        elif text in characters.ROOTS:
            self.tokens += tokens_at(place, characters.ROOTS[text]) + braced(self.radicand(lexeme), place)
        elif characters.is_fraction(text) and self.neighbours()[0].isdigit():
            raise FormulaError(f"{text} after a digit may be a sum or a product", place)
        elif (tex := characters.as_tex(text)) == text:
            self.tokens.append(Token(text, place))
        else:
            self.push(made(place, *(token.text for token in tex_tokens(tex))))

    def radicand(self, root: Lexeme) -> list[Token]:
        inside = self.enclosed(root, "(", ")") or self.enclosed(root, "{", "}")
        if inside is None:
            self.skip_spaces()
            inside = made(root.place, *self.skip(re.compile(r"\d+(\.\d+)?"))) or self.argument(root)
            if (self.peek()[0].isalnum() and self.pending) or self.peek() in ("^", "_", "("):
                raise FormulaError(f"it is not clear where {root.text} ends; use ( )", root.place)
        return self.part(root, inside)

    def grouped(self, command: Lexeme, term: Sequence[Token]) -> None:
        before, after = self.neighbours()
        if labels.may_group(before, term, after):
            raise FormulaError(
                f"{command.text} prints no brackets, but may be meant to; use ( )", command.place
            )
        self.tokens += term if labels.lone_sign(term) else braced(term, command.place)


Handler = Callable[[Reader, Lexeme], None]


def handlers(table: Mapping[Handler, frozenset[str]]) -> dict[str, Handler]:
    return {name: handler for handler, names in table.items() for name in names}
