r"""Tests written as `\test{...}{yes}{no}`. Each gives None where only TeX could decide."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from checks.latex.macros import FALSE, NO_VALUE, TRUE, Macro
from checks.latex.scanner import Lexeme, Stream, is_command, made, spelling

if TYPE_CHECKING:
    from checks.latex.expansion import Expander

Arguments = Sequence[Sequence[Lexeme]]
Test = Callable[["Expander", Lexeme, Arguments], bool | None]

_JOINERS = (r"\and", r"\AND", r"\or", r"\OR")


def _text(tex: Expander, owner: Lexeme, lexemes: Sequence[Lexeme]) -> str:
    return spelling(tex.expanded(owner, lexemes))


def _switch(tex: Expander, owner: Lexeme, tested: Arguments) -> bool | None:
    name = r"\if" + _text(tex, owner, tested[0])
    meaning = tex.meanings.get(name) or name
    return meaning == r"\iftrue" if meaning in (r"\iftrue", r"\iffalse") else None


def _equal(tex: Expander, owner: Lexeme, tested: Arguments) -> bool | None:
    first, second = (_text(tex, owner, side) for side in tested)
    # \jobname or \thepage could expand to anything, but a symbol such as \alpha is not empty.
    return None if first != second and first and second and "\\" in first + second else first == second


def _is_empty(tex: Expander, _: Lexeme, tested: Arguments) -> bool | None:
    meaning = tex.meanings.get(spelling(tested[0]))
    return not meaning.body if isinstance(meaning, Macro) else None


def _expression(tex: Expander, owner: Lexeme, tested: Arguments) -> bool | None:
    r"""ifthen reads `\and` and `\or` from left to right."""
    stream = Stream(tex.sources, tested[0])
    value = _operand(tex, owner, stream)
    while value is not None and (joiner := next(filter(stream.accept, _JOINERS), "")):
        other = _operand(tex, owner, stream)
        value = None if other is None else (value or other) if joiner.lower() == r"\or" else (value and other)
    return None if spelling(stream.pending) else value


def _operand(tex: Expander, owner: Lexeme, stream: Stream) -> bool | None:
    negated = False
    while stream.accept(r"\not") or stream.accept(r"\NOT"):
        negated = not negated
    stream.skip_spaces()
    if stream.peek() in _IFTHEN:
        count, test = _IFTHEN[stream.take(owner).text]
        value = test(tex, owner, stream.arguments(owner, "m" * count))
    elif (inside := stream.enclosed(owner, r"\(", r"\)")) is not None:
        value = _expression(tex, owner, [inside]) if len(inside) < 200 else None
    else:
        written = []
        while stream.pending and stream.peek() not in _JOINERS:
            written.append(stream.pending.pop())
        match = re.fullmatch(r"(-?\d{1,10}) ?([<=>]) ?(-?\d{1,10})", _text(tex, owner, written))
        left, right = (int(match[1]), int(match[3])) if match else (0, 0)
        value = match[2] == ("<" if left < right else ">" if left > right else "=") if match else None
    return None if value is None else value != negated


def _boolean_expression(tex: Expander, owner: Lexeme, tested: Arguments) -> bool | None:
    """etoolbox's words, respelled as ifthen's."""
    stream, respelled = Stream(tex.sources, tested[0]), []
    while stream.pending:
        word = stream.pending.pop().text
        if word in ("bool", "togl"):
            prefix = ["toggle@"] * (word == "togl")
            respelled += [*made(owner.place, r"\boolean", "{", *prefix), *stream.argument(owner)]
            respelled += made(owner.place, "}")
        elif word in ("and", "or", "not", "(", ")"):
            respelled += made(owner.place, "\\" + word)
        elif word != " ":
            return None
    return _expression(tex, owner, [respelled])


def _has_option(tex: Expander, owner: Lexeme, tested: Arguments) -> bool:
    return any(option.strip() in tex.options for option in _text(tex, owner, tested[0]).split(","))


def _is_defined(tex: Expander, owner: Lexeme, tested: Arguments) -> bool:
    name = spelling(tested[0])
    return tex.is_defined(name if is_command(name or " ") else "\\" + _text(tex, owner, tested[0]))


def _is_blank(_tex: Expander, _: Lexeme, tested: Arguments) -> bool:
    return not spelling(tested[0])


_IFTHEN: dict[str, tuple[int, Test]] = {
    r"\boolean": (1, _switch),
    r"\equal": (2, _equal),
    r"\isempty": (1, _is_blank),
    r"\isundefined": (1, lambda tex, owner, tested: not _is_defined(tex, owner, tested)),
}
# With the number of arguments before the two branches.
BRACED_TESTS: dict[str, tuple[int, Test]] = {
    r"\ifthenelse": (1, _expression),
    r"\ifboolexpr": (1, _boolean_expression),
    r"\@ifoption": (1, _has_option),
    r"\ifbool": (1, _switch),
    r"\ifdef": (1, _is_defined),
    r"\ifcsdef": (1, lambda tex, owner, tested: tex.is_defined("\\" + _text(tex, owner, tested[0]))),
    r"\ifdefempty": (1, _is_empty),
    r"\ifblank": (1, _is_blank),
    r"\ifstrempty": (1, lambda _tex, _, tested: not tested[0]),
    r"\ifstrequal": (2, lambda _tex, _, tested: spelling(tested[0]) == spelling(tested[1])),
    r"\ifdefstring": (2, _equal),
    r"\IfBooleanTF": (1, lambda _tex, _, tested: {TRUE: True, FALSE: False}.get(spelling(tested[0]))),
    r"\IfNoValueTF": (1, lambda _tex, _, tested: spelling(tested[0]) == NO_VALUE),
    # A class or another package may load one unseen.
    r"\@ifpackageloaded": (1, lambda tex, _, tested: spelling(tested[0]) in tex.packages or None),
    r"\@ifclassloaded": (1, lambda *_: None),
    r"\@ifpackagewith": (2, lambda *_: None),
}
