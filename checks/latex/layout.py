"""Spaces, boxes, numbering and other spellings inside a formula."""

from __future__ import annotations

import re

from checks.latex import labels
from checks.latex.columns import WIDE_SPACE
from checks.latex.environments import (
    MATH_ENVIRONMENTS,
    environment_body,
    environment_of,
)
from checks.latex.reader import (
    ASIDES,
    UNDECIDED_MATH,
    WORDS,
    Reader,
    braced,
    handlers,
    tokens_at,
)
from checks.latex.scanner import Lexeme, Stream, is_command, made, spelling
from checks.latex.tokens import FormulaError, Token, commands

_POINTS = {"pt": 1, "mu": 0.55, "em": 10, "ex": 4.3, "mm": 2.8, "cm": 28, "in": 72, "bp": 1, "pc": 12}
_LENGTH = re.compile(rf" ?(-?)(\d*\.?\d*) ?({'|'.join(_POINTS)}|\\[a-z]+) ?")
_ROW_SPACE = re.compile(rf"\*?(\[ ?[+-]?[\d.,]* ?({'|'.join(_POINTS)}|\\jot|\\[a-z]+(skip|amount)) ?\])?")
_NUMBER = re.compile(r"([+-]?)(\d*[.,]?\d*)(?:[eEdD]([+-]?\d+))?")


def _label(reader: Reader, lexeme: Lexeme) -> None:
    reader.formula.labels.append(spelling(reader.arguments(lexeme, "om")[1]))


def _aside(reader: Reader, lexeme: Lexeme) -> None:
    reader.formula.asides += [*reader.argument(lexeme), Lexeme(" ", lexeme.place)]


def _with_setting(reader: Reader, lexeme: Lexeme) -> None:
    reader.tokens.append(Token(lexeme.text, lexeme.place))
    reader.skip(_ROW_SPACE if lexeme.text == "\\\\" else re.compile(r" ?\*"))


def _equation_number(reader: Reader, _: Lexeme) -> None:
    reader.formula.labels += re.findall(r"\\label\{([^{}]*)\}", spelling(reversed(reader.pending)))
    if labels.has_sign([Token(lexeme.text) for lexeme in reader.pending]):
        raise FormulaError("a relation stands in the equation's number", reader.pending[-1].place)
    reader.pending.clear()


def _reference(reader: Reader, lexeme: Lexeme) -> None:
    reader.arguments(lexeme, "soom")
    reader.tokens += tokens_at(lexeme.place, r"\text{(ref)}")


def _space(reader: Reader, lexeme: Lexeme) -> None:
    if lexeme.text.endswith("space"):
        length = spelling(reader.arguments(lexeme, "sm")[0])
    else:
        length = reader.skip(_LENGTH) if lexeme.text.endswith(("kern", "skip")) else ""
    match = _LENGTH.fullmatch(length)
    if not match or not (match[1] or float(f"0{match[2].rstrip('.') or 1}") * _POINTS.get(match[3], 100) < 8):
        reader.tokens.append(Token(WIDE_SPACE, lexeme.place))


def _setting(reader: Reader, register: Lexeme) -> None:
    reader.accept("=")
    if not reader.skip(_LENGTH):
        reader.tokens.append(Token(register.text, register.place))


def _font(reader: Reader, switch: Lexeme) -> None:
    r"""`{\rm max}` is `\mathrm{max}`."""
    rest, depth = [], 0
    while reader.pending and (depth or reader.peek() not in ("}", "&", "\\\\")):
        depth += (reader.peek() == "{") - (reader.peek() == "}")
        rest.append(reader.pending.pop())
    reader.push([*made(switch.place, r"\math" + switch.text[1:], "{"), *rest, *made(switch.place, "}")])


def _general_fraction(reader: Reader, command: Lexeme) -> None:
    left, right, rule, _ = map(spelling, reader.arguments(command, "mmmm"))
    has_rule = not rule or bool(re.search("[1-9]", rule))
    name = {("", "", True): r"\frac", ("(", ")", False): r"\binom"}.get((left, right, has_rule))
    reader.tokens.append(Token(name or command.text, command.place))


def _picture(reader: Reader, command: Lexeme) -> None:
    code = reader.arguments(command, "om")[1]
    if labels.has_sign([Token(lexeme.text) for lexeme in code if lexeme.text != "="]):
        raise FormulaError("a picture inside this formula holds a relation", command.place)
    reader.tokens += tokens_at(command.place, r"\picture")


def _undecided(reader: Reader, marker: Lexeme) -> None:
    raise FormulaError("a macro's definition depends on a test that only TeX can decide", marker.place)


def _words(reader: Reader, command: Lexeme) -> None:
    inside = reader.argument(command)
    words, tokens, maths = Stream(reader.sources, inside), [], []
    while words.pending:
        text, place, _ = lexeme = words.pending.pop()
        if environment_of(text) in MATH_ENVIRONMENTS:
            maths.append(environment_body(words, lexeme)[0])
        else:
            tokens += [Token(part, place) for part in ([text] if is_command(text) else text)]
    written = "".join(token.text for token in tokens if token.text not in ("{", "}"))
    if written[:1] == written[-1:] == "$" and written.count("$") == 2:  # As typed.
        maths, written = [[lexeme for lexeme in inside if lexeme.text != "$"]], ""
    if len(maths) == 1 and not written.strip():
        # A box that holds only math is part of this formula, unless it is a relation or is set apart.
        inner = [Token(lexeme.text) for lexeme in maths[0]]
        before = reader.neighbours()[0]
        is_apart = labels.has_sign(inner) or (written != "" and before not in labels.SIGNS | labels.OPERATORS)
        if labels.lone_sign(inner) or not is_apart or not labels.printing(reader.tokens):
            reader.grouped(command, reader.part(command, maths[0]))
            return
    if not maths and re.fullmatch(r"\d+(\.\d+)?|", written) and reader.neighbours()[0] != "_":
        reader.tokens += braced(tokens, command.place)
        return
    reader.tokens += [Token(command.text, command.place), *braced(tokens, command.place)]
    if maths:
        reader.formula.asides += [*inside, Lexeme(" ", command.place)]


def _number(reader: Reader, command: Lexeme) -> None:
    written = spelling(reader.arguments(command, "om")[1]).replace(" ", "").replace(r"\,", "")
    match = _NUMBER.fullmatch(written)
    if not match or not written or re.search(r",\d{3}$", match[2]):
        raise FormulaError(f"{command.text}{{{written[:20]}}} is not one plain number", command.place)
    factors = [re.sub(r"^\.", "0.", match[2].replace(",", ".")), match[3] and f"10^{{{match[3]}}}"]
    reader.grouped(command, tokens_at(command.place, match[1] + r"\times".join(filter(None, factors))))


HANDLERS = handlers(
    {
        _label: commands("label"),
        _aside: ASIDES,
        _with_setting: commands("operatorname \\"),
        _equation_number: commands("eqno leqno"),
        _reference: labels.REFERENCES | commands("cite"),
        _space: commands("hspace mspace kern mkern hskip mskip hfill therefore because"),
        _setting: commands(
            "arraycolsep jot thinmuskip medmuskip thickmuskip fboxsep abovedisplayskip belowdisplayskip"
        ),
        _font: commands("rm it bf sf tt cal"),
        _general_fraction: commands("genfrac"),
        _picture: commands("tikz"),
        _undecided: frozenset([UNDECIDED_MATH]),
        _words: WORDS,
        _number: commands("num"),
    }
)
