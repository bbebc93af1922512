"""A formula as it is shown: its rows, its columns, and plain TeX for each piece between two signs."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from checks.latex.article import Piece
from checks.latex.environments import MATH_ENVIRONMENTS, WRAPPERS, begin, end, environment_of
from checks.latex.labels import ARROWS, REFERENCES, SIGNS
from checks.latex.reader import WORDS
from checks.latex.scanner import Lexeme, Sources, is_command, made, spelling
from checks.latex.tokens import commands
from checks.latex.typography import (
    STYLED,
    SWITCHES,
    VERBATIM,
    Lenient,
    as_source,
    nesting,
    split_at,
    with_ligatures,
)

_LONG_PIECE = 24  # Lexemes, after which a line may also break at a plus, a minus or a comma.
_PAIRS = {(r"\not", "="): r"\ne", (r"\not", r"\in"): r"\notin", (":", "="): r"\coloneqq"}
_STACKED = commands("stackrel overset underset")
_SCRIPTS = ("^", "_", "'", r"\limits")
_WIDE = commands("quad qquad")
_BETWEEN = commands("over choose atop")
_TAKE_A_SIGN = commands("not left right middle big Big bigg Bigg bigl bigr Bigl Bigr mathrel") | {"^", "_"}
_UNKNOWN = r"\unknown "  # No converter sets this, so the source is shown.
_RESPELLED = {
    **dict.fromkeys(commands("xspace qed par relax allowbreak mathinner nolimits"), ""),
    **dict.fromkeys(commands("mathrel mathbin mathord mathopen mathclose mathpunct num"), ""),
    **dict.fromkeys(commands("dotsc dotso"), r"\ldots"),
    **dict.fromkeys(commands("dotsb dotsm dotsi"), r"\cdots"),
    **dict.fromkeys(commands("bm pmb"), r"\boldsymbol"),
    **dict.fromkeys(commands("mathbbm mathds"), r"\mathbb"),
    **{
        r"\mathop": r"\class{operator}",
        r"\mleft": r"\left",
        r"\mright": r"\right",
        r"\colon": r"\class{colon}{:}",
        r"\hfill": r"\quad",
    },
    r"\class": _UNKNOWN,  # An author's own must not pass for the mark of a sign.
    **{r"\lvert": "|", r"\rvert": "|", r"\vert": "|", r"\lVert": r"\|", r"\rVert": r"\|", r"\Vert": r"\|"},
}
_DROPPED = {r"\vspace": "sm", r"\label": "om", r"\tag": "sm"}


@dataclass
class Line:
    """One row of a display. `aside` is the prose that stands before it, and `notes` are its footnotes."""

    position: int
    lexemes: list[Lexeme] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    tag: list[Lexeme] | None = None
    aside: list[Lexeme] = field(default_factory=list)
    notes: list[Lexeme] = field(default_factory=list)
    end: int = 0


def _skip_settings(stream: Lenient, opener: Lexeme, signature: str) -> None:
    if "p" in signature and re.match(r" ?\[[tbc]\]", "".join(each.text for each in stream.pending[:-5:-1])):
        stream.optional(opener)
    stream.arguments(opener, signature.replace("p", ""))


def lines_of(sources: Sources, opener: Lexeme, inside: Sequence[Lexeme], last: int) -> list[Line]:
    """The rows of a formula that ends at position `last`, without what only numbers or labels them."""
    stream, lines, depth = Lenient(sources, inside), [Line(opener.place)], 0
    stream.arguments(opener, MATH_ENVIRONMENTS[environment_of(opener.text)])
    while stream.pending:
        lexeme, line = stream.pending.pop(), lines[-1]
        depth += nesting(lexeme.text)
        if lexeme.text == r"\label":
            line.labels.append(spelling(stream.arguments(lexeme, "om")[1]))
        elif lexeme.text == r"\tag":
            line.tag = stream.arguments(lexeme, "sm")[0]
        elif lexeme.text in (r"\intertext", r"\shortintertext"):
            line.aside += stream.argument(lexeme)
        elif lexeme.text == r"\footnote":
            line.notes += [
                lexeme,
                *made(lexeme.place, "{"),
                *stream.argument(lexeme),
                *made(lexeme.place, "}"),
            ]
        elif lexeme.text == "\\\\" and not depth:
            stream.skip_row_space(lexeme)
            line.end = lexeme.place
            lines.append(Line(lexeme.place))
        elif not stream.skip_penalty(lexeme):
            line.lexemes.append(lexeme)
    lines[-1].end = last
    return lines if spelling(lines[-1].lexemes) or lines[-1].aside or not lines[1:] else lines[:-1]


def inner_rows(sources: Sources, lexemes: Sequence[Lexeme]) -> list[list[Lexeme]]:
    """A row that is one `aligned` or `split` is that environment's rows, with any stop after the last."""
    stream = Lenient(sources, lexemes)
    stream.skip_spaces()
    name = environment_of(stream.peek())
    if name in WRAPPERS and "array" not in name:
        opener = stream.pending.pop()
        _skip_settings(stream, opener, WRAPPERS[name])
        inside, rest = stream.inside(opener), stream.pending[::-1]
        if spelling(rest) in ("", ".", ","):
            lines = lines_of(sources, opener._replace(text=begin("math")), inside + rest, 0)
            return [line.lexemes for line in lines]
    return [list(lexemes)]


@dataclass(frozen=True)
class Setter:
    """`number_of` gives what a reference to a label prints."""

    sources: Sources
    number_of: Callable[[str], str]

    def cells(self, lexemes: Sequence[Lexeme]) -> tuple[tuple[Piece, ...], ...]:
        return tuple(tuple(self._pieces(cell)) for cell in split_at(self._tidied(lexemes), "&"))

    def _tidied(self, lexemes: Sequence[Lexeme]) -> list[Lexeme]:
        """A sign made of two becomes one, and a sign under a label gets braces, so that no cut parts them."""
        stream, kept = Lenient(self.sources, lexemes), []
        while stream.pending:
            lexeme = stream.pending.pop()
            if sign := _PAIRS.get((lexeme.text, stream.peek())):
                kept.append(stream.pending.pop()._replace(text=sign))
                continue
            kept.append(lexeme)
            if lexeme.text in _STACKED:
                stream.push([x for each in stream.arguments(lexeme, "mm") for x in _braced(lexeme, each)])
        return kept

    def _pieces(self, lexemes: Sequence[Lexeme]) -> Iterator[Piece]:
        run: list[Lexeme] = []
        depth, before = 0, ""
        is_whole = any(len(split_at(lexemes, mark)) > 1 for mark in _BETWEEN)
        for lexeme, after in pairwise([*lexemes, Lexeme("", 0)]):
            text = lexeme.text
            depth += nesting(text) + (text in (r"\left", r"\mleft")) - (text in (r"\right", r"\mright"))
            is_free = not (depth or is_whole or before in _TAKE_A_SIGN or after.text in _SCRIPTS)
            if is_free and text in SIGNS | ARROWS:
                yield from self._piece(run)
                yield Piece(text, text, lexeme.place)
                run = []
            else:
                run.append(lexeme)
                if is_free and (text in _WIDE or (text in ("+", "-", ",") and len(run) > _LONG_PIECE)):
                    yield from self._piece(run)
                    run = []
            before = before if text == " " else text
        yield from self._piece(run)

    def _piece(self, lexemes: Sequence[Lexeme]) -> Iterator[Piece]:
        if source := as_source(lexemes):
            yield Piece(self._tex(lexemes), source)

    def _tex(self, lexemes: Sequence[Lexeme]) -> str:
        stream, parts = Lenient(self.sources, lexemes), [""]
        while stream.pending:
            lexeme = stream.pending.pop()
            text, name = lexeme.text, environment_of(lexeme.text)
            if text in WORDS:
                parts.append("{" + self._words(stream.argument(lexeme), STYLED.get(text, "")) + "}")
            elif text in REFERENCES or text == r"\cite":
                parts.append(self._words([lexeme, *_braced(lexeme, stream.arguments(lexeme, "som")[1])], ""))
            elif text.startswith(VERBATIM):
                parts.append(self._words([lexeme._replace(text=" " + text.removeprefix(VERBATIM))], ""))
            elif text in _DROPPED:
                stream.arguments(lexeme, _DROPPED[text])
            elif text == r"\substack":
                rows = self._tex(stream.argument(lexeme))
                parts.append(rf"{{\begin{{matrix}}{rows}\end{{matrix}}}}")
            elif text == r"\operatorname":
                letters = self._tex(stream.arguments(lexeme, "sm")[0])
                parts.append(r"{\class{operator}{\mathrm{" + letters + "}}}")
            elif name:
                parts.append(self._environment(stream, lexeme, name))
            elif text in SIGNS and parts[-1].strip() not in _TAKE_A_SIGN:
                parts.append(rf"{{\class{{{lexeme.place}}}{{{text}}}}}")
            elif text == "\\\\":
                stream.skip_row_space(lexeme)
                parts.append(text)
            elif text in (r"\hspace", r"\mspace"):
                parts.append(r"\," if spelling(stream.arguments(lexeme, "sm")[0])[:1] == "-" else r"\quad ")
            elif is_command(text):
                parts.append(_RESPELLED.get(text, text) + " ")
            elif text != " ":
                # Spaced out, the letters of 2ex or 3cm cannot be taken for a unit.
                parts.append(" ".join(text) if text.isalpha() else text)
        return "".join(parts)

    def _environment(self, stream: Lenient, opener: Lexeme, name: str) -> str:
        _skip_settings(stream, opener, WRAPPERS.get(name, ""))
        inside = self._tex(stream.inside(opener))
        if name in MATH_ENVIRONMENTS:
            return f"{{{inside}}}"
        plain = "align*" if name.startswith(("align", "split")) else "matrix" if name in WRAPPERS else name
        plain = "cases" if name.rstrip("*") in ("cases", "dcases") else plain
        is_known = re.fullmatch(r"align\*|cases|([pbBvV]|small)?matrix", plain)
        return f"{{{begin(plain)}{inside}{end(plain)}}}" if is_known else _UNKNOWN

    def _words(self, lexemes: Sequence[Lexeme], style: str) -> str:
        """Words go as character references, which no converter takes for TeX."""
        stream, parts, words = Lenient(self.sources, lexemes), [], ""
        command = {"italic": r"\textit", "bold": r"\textbf"}.get(style, r"\text")

        def said() -> str:
            spelled = "".join(f"&#{ord(each)};" for each in with_ligatures(words).replace(" ", "\xa0"))
            return f"{command}{{{spelled}}}" if words else ""

        while stream.pending:
            lexeme = stream.pending.pop()
            if environment_of(lexeme.text) in MATH_ENVIRONMENTS:
                parts += [said(), f"{{{self._tex(stream.inside(lexeme))}}}"]
                words = ""
            elif lexeme.text in REFERENCES or lexeme.text == r"\cite":
                form = {r"\eqref": "({})", r"\cite": "[{}]"}.get(lexeme.text, "{}")
                words += form.format(self.number_of(spelling(stream.arguments(lexeme, "som")[1])))
            elif lexeme.text == r"\hyperref":
                stream.optional(lexeme)
            elif lexeme.text not in STYLED and lexeme.text not in SWITCHES:
                printed = stream.symbol(lexeme)
                words += f"{lexeme.text} " if printed is None else printed
        return "".join([*parts, said()])


def _braced(owner: Lexeme, lexemes: Sequence[Lexeme]) -> list[Lexeme]:
    return [*made(owner.place, "{"), *lexemes, *made(owner.place, "}")]
