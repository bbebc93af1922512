"""Labels, braces, strokes and bold type on a sign or a term."""

from __future__ import annotations

import re
from collections.abc import Sequence

from checks.latex import labels
from checks.latex.columns import WIDE_SPACE
from checks.latex.environments import (
    begin,
    end,
)
from checks.latex.reader import (
    WORDS,
    Formula,
    Reader,
    Typed,
    braced,
    handlers,
)
from checks.latex.scanner import Lexeme, is_command, made
from checks.latex.tokens import FormulaError, Token, commands, joined

_TYPEFACES = commands("mathbf mathrm mathit boldsymbol bm pmb underline")
_BRACES = commands("underbrace overbrace underbracket overbracket")


def _atom(reader: Reader, command: Lexeme) -> None:
    r"""`\mathrel` and its kin set spaces, and bold type means nothing on a sign."""
    inside = reader.part(command, reader.argument(command))
    is_word = bool(inside) and all(token.text.isalpha() for token in inside)
    if labels.lone_sign(inside) and command.text == r"\underline":
        raise FormulaError("a line under a sign makes another sign", command.place)
    if labels.lone_sign(inside):
        _sign(reader, command, inside)
    elif command.text == r"\mathop" and is_word and len(inside) > 1:
        reader.tokens += [Token(r"\operatorname", command.place), *braced(inside, command.place)]
    elif command.text in _TYPEFACES:
        is_plain = labels.has_sign(inside) or (
            re.fullmatch(r"[2-9]|[\d.]{2,}", joined(inside)) and command.text != r"\underline"
        )
        reader.tokens += [Token(command.text, command.place)] * (not is_plain) + braced(inside, command.place)
    elif command.text in (r"\mathrel", r"\mathbin") and labels.wording(inside).isalpha():
        reader.tokens += [Token(command.text, command.place), *braced(inside, command.place)]
    else:
        is_bare = len(inside) == 1 or command.text in (r"\mathrel", r"\mathopen", r"\mathclose")
        reader.tokens += inside if is_bare else braced(inside, command.place)


def _read_label(
    reader: Reader, owner: Lexeme, lexemes: Sequence[Lexeme], term: Sequence[Token] = ()
) -> list[Token]:
    """A label's tokens. A relation that it states is kept as a remark."""
    inner = Formula(False, "")
    label = [token for token in reader.part(owner, lexemes, inner) if token.text != r"\substack"]
    label = list(labels.unwrapped(label))
    reader.formula.remarks += inner.asides + inner.remarks
    if claim := labels.claim_of(label, term):
        inside = [Lexeme(token.text, token.place) for token in claim if token.text != WIDE_SPACE]
        place = owner.place
        reader.formula.remarks += [
            *made(place, begin("math")),
            *inside,
            *made(place, end("math"), ".", " "),
        ]
    return label


def _check_label(reader: Reader, owner: Lexeme, sign: str, lexemes: Sequence[Lexeme]) -> None:
    label = _read_label(reader, owner, lexemes)
    if sign in labels.COMPARISONS and labels.changes_the_sign(label):
        raise FormulaError(
            f"{labels.wording(label) or '.'} on {sign} changes what the sign says", owner.place
        )


def _sign(reader: Reader, owner: Lexeme, tokens: Sequence[Token] = ()) -> None:
    r"""A script on a sign is a label after `\limits` or in brackets. In `\le_p` it makes another sign."""
    text = labels.lone_sign(tokens) or owner.text
    reader.tokens += [token for token in tokens if token.text == text] or [Token(text, owner.place)]
    has_limits = reader.accept(r"\limits") or owner.text == r"\mathop"
    while reader.peek() in ("^", "_"):
        ahead = "".join(lexeme.text for lexeme in reader.pending[-2:-7:-1])
        if not has_limits and not re.match(r"\{(\\(text|mathrm)\w*\{)?(\(|\\eqref)", ahead):
            break
        _check_label(reader, owner, text, reader.argument(reader.pending.pop()))


def _buildrel(reader: Reader, command: Lexeme) -> None:
    label = reader.until(command, r"\over")
    reader.push([*made(command.place, r"\stackrel", "{"), *label, *made(command.place, "}")])


def _stacked(reader: Reader, command: Lexeme) -> None:
    *written, base = reader.arguments(command, "mmm" if command.text == r"\overunderset" else "omm")
    tokens = reader.part(command, base)
    if sign := labels.lone_sign(tokens):
        for each in written:
            _check_label(reader, command, sign, each)
        _sign(reader, command, tokens)
        return
    if labels.has_sign(tokens) and labels.SIGNS.union((":", r"\not")).issuperset(labels.printing(tokens)):
        for each in written:  # One sign in several pieces, such as :=
            _check_label(reader, command, "=", each)
        reader.tokens += tokens
        return
    label = reader.part(command, written[1], Formula(False, ""))
    if labels.has_sign(tokens) and labels.changes_the_sign(label):
        raise FormulaError(f"{labels.wording(label)} changes what this relation says", command.place)
    first, marks = (labels.printing(label) or [""])[0], {lexeme.text for lexeme in base[:3]}
    if labels.BIG_OPERATORS.intersection(labels.printing(tokens)[:2]) and len(labels.outermost(tokens)) < 3:
        mark = Token("_" if command.text == r"\underset" else "^", command.place)
        reader.tokens += [*tokens, mark, *braced(label, command.place)]
    elif (
        marks & _BRACES or first in labels.COMPARISONS or (first in WORDS and len(labels.wording(label)) > 2)
    ):
        _read_label(reader, command, written[1], tokens)
        reader.grouped(command, tokens)
    else:  # An accent, which makes another symbol.
        reader.tokens += [Token(command.text, command.place), *braced(label, command.place)]
        reader.tokens += braced(tokens, command.place)


def _brace(reader: Reader, command: Lexeme) -> None:
    term = reader.part(command, reader.arguments(command, "oom")[2])
    own, other = ("_", "^") if command.text.startswith(r"\under") else ("^", "_")
    reader.accept(r"\limits")
    if reader.accept(own):
        reader.skip_spaces()
        label = reader.argument(command)
        if len(label) == 1 and is_command(label[0].text) and reader.peek() == "{":  # As in _\text{...}
            label += [*made(command.place, "{"), *reader.argument(command), *made(command.place, "}")]
        _read_label(reader, command, label, term)
    if reader.accept(other):
        raise FormulaError(f"{other} after {command.text} may be a label or a script", command.place)
    reader.grouped(command, term)


def _boxed(reader: Reader, command: Lexeme) -> None:
    reader.grouped(command, reader.part(command, reader.argument(command)))


def _cancelled(reader: Reader, command: Lexeme) -> None:
    """A term that cancels another still counts. A stroke may also negate a sign, or correct a number."""
    term = reader.part(command, reader.arguments(command, "mm" if command.text == r"\cancelto" else "om")[1])
    before, after = reader.neighbours()
    is_corrected = joined(term).isdigit() and (before.isdigit() or after.isdigit() or after in ("^", "_"))
    is_struck_out = (
        labels.has_sign(term[1:-1]) and not labels.lone_sign(term) and before in ("", *labels.BREAKS)
    )
    if is_struck_out and after in ("", ".", *labels.BREAKS) and not isinstance(reader.sources, Typed):
        return
    if labels.has_sign(term) or is_corrected:
        raise FormulaError(f"{command.text} may delete or negate this, and not cancel it", command.place)
    reader.grouped(command, term)


HANDLERS = handlers(
    {
        _atom: commands("mathrel mathbin mathop mathord mathopen mathclose mathpunct mathinner") | _TYPEFACES,
        _sign: labels.COMPARISONS,
        _buildrel: commands("buildrel"),
        _stacked: commands("stackrel overset underset overunderset"),
        _brace: _BRACES,
        _boxed: commands("boxed"),
        _cancelled: commands("cancel bcancel xcancel cancelto"),
    }
)
