"""Walk the expanded text once, and set it as blocks. What is not understood is kept as source."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from checks.latex.article import Block, Equation, Part, Reference, Row, Target, Words
from checks.latex.document import Passage
from checks.latex.environments import MATH_ENVIRONMENTS, PICTURES, TEXT_ENVIRONMENTS, environment_of
from checks.latex.equations import Line, Setter, inner_rows, lines_of
from checks.latex.labels import REFERENCES
from checks.latex.numbering import DECLARATIONS, LEVELS, Numbers
from checks.latex.scanner import Lexeme, Sources, is_command, spelling
from checks.latex.tokens import PARAGRAPH, commands
from checks.latex.typography import (
    LINE_BREAK,
    STYLED,
    SWITCHES,
    VERBATIM,
    Lenient,
    as_source,
    nesting,
    restyled,
    split_at,
    with_ligatures,
)

Styles = frozenset[str]
FRONT = commands("title author date")
_PLAIN, _SOURCE = Styles(), Styles({"source"})
_CITATIONS = commands("cite citep citet citealp citeauthor parencite textcite autocite")
_NUMBERED = ("equation", "align", "gather", "multline", "eqnarray", "flalign", "alignat")
_LISTS = ("itemize", "enumerate", "description", "compactitem", "compactenum", "thebibliography")
_TABLES = ("tabular", "tabularx", "longtable")
_BOXES = {"abstract": "abstract", "quote": "quote", "quotation": "quote", "figure": "float", "table": "float"}
_SETTINGS = {
    **dict.fromkeys(("multicols", "thebibliography"), "m"),
    **{"minipage": "ooom", "subfigure": "om", "wrapfigure": "omm"},
}
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


class Flow:
    """Each lexeme's place is its position. `known` holds the labels that an earlier walk found.

    `passages` are the statements and proofs by their positions. A word begins anew at each of `stops`.
    """

    def __init__(
        self,
        sources: Sources,
        passages: Mapping[int, Passage],
        known: Mapping[str, Target],
        unnumbered: frozenset[int],
        stops: frozenset[int],
    ) -> None:
        self.sources, self.passages, self.unnumbered, self.stops = sources, passages, unnumbered, stops
        self.setter = Setter(sources, lambda label: known[label].number if label in known else label)
        self.numbers = Numbers()
        self.targets: dict[str, Target] = {}
        self.front: dict[str, tuple[Part, ...]] = {}
        self.current = Target("", "", 0)  # What a \label would name here.
        self.around: list[str] = []
        self.group: tuple[str, int] | None = None  # Of subequations: their number, and how many so far.
        self.guessed_numbers = False

    def blocks(self, lexemes: Sequence[Lexeme], styles: Styles = _PLAIN) -> tuple[Part, ...]:
        """Running text is gathered into paragraphs, each followed by its footnotes."""
        blocks: list[Part] = []
        notes: list[Part] = []
        run: list[Part] = []
        for part in [*self.read(lexemes, styles), _break(0)]:
            if isinstance(part, Block) and part.kind == "note":
                notes.append(part)
            elif isinstance(part, Block) or (isinstance(part, Equation) and part.display):
                if text := self._merged(run):
                    last = run[-1].end if isinstance(run[-1], Equation) else run[-1].position
                    blocks.append(Block("paragraph", text, text[0].position, last))
                is_break = isinstance(part, Block) and part.kind == "break"
                blocks += [*notes * is_break, part]
                run, notes = [], [] if is_break else notes
            else:
                run.append(part)
        return tuple(blocks[:-1])

    def inline(self, lexemes: Sequence[Lexeme]) -> tuple[Part, ...]:
        return self._merged(self.read(lexemes, _PLAIN))

    def _merged(self, parts: Sequence[Part]) -> tuple[Part, ...]:
        runs: list[list[Part]] = []
        for part in parts:
            first = runs[-1][0] if runs else None
            joins = isinstance(part, Words) and isinstance(first, Words) and part.styles == first.styles
            if joins and part.position not in self.stops:
                runs[-1].append(part)
            elif runs or not (isinstance(part, Words) and part.text.isspace()):
                runs.append([part])
        return tuple(map(_joined, runs))

    def read(self, lexemes: Sequence[Lexeme], styles: Styles) -> list[Part]:
        stream, parts = Lenient(self.sources, lexemes), list[Part]()
        while stream.pending:
            lexeme = stream.pending.pop()
            if lexeme.text == "{":
                parts += self.read(stream.inside(lexeme), styles)
            elif lexeme.text in SWITCHES:
                styles = restyled(styles, SWITCHES[lexeme.text])
            elif lexeme.text.startswith(VERBATIM):
                text = lexeme.text.removeprefix(VERBATIM)
                words = Words(text, lexeme.place, _SOURCE)
                parts.append(Block("source", (words,), lexeme.place, lexeme.place) if "\n" in text else words)
            elif nesting(lexeme.text) > 0:
                parts += self._environment(lexeme, stream, styles)
            elif (printed := stream.symbol(lexeme)) is not None:
                parts += [Words(printed, lexeme.place, styles)] if printed else []
            else:
                parts += self._command(lexeme, stream, styles)
        return parts

    def _command(self, command: Lexeme, stream: Lenient, styles: Styles) -> Iterator[Part]:
        text, at = command.text, command.place
        if text in STYLED:
            style = "-italic" if text == r"\emph" and "italic" in styles else STYLED[text]
            yield from self.read(stream.argument(command), restyled(styles, style))
        elif text == PARAGRAPH:
            yield _break(at)
        elif text == r"\item":  # Of a list that is not known.
            yield from (_break(at), *self.read(stream.optional(command) or [], styles), Words("• ", at))
        elif text == "\\\\":
            stream.skip_row_space(command)
            yield Words(LINE_BREAK, at)
        elif text == r"\label":
            self.targets.setdefault(spelling(stream.arguments(command, "om")[1]), self.current)
        elif text in REFERENCES or text in _CITATIONS:
            yield from self._references(command, stream, styles)
        elif text == r"\hyperref":
            stream.optional(command)
        elif text[1:] in LEVELS:
            yield self._heading(command, stream)
        elif text in (r"\footnote", r"\footnotetext"):
            number, note = self._next("footnote"), stream.arguments(command, "om")[1]
            yield Words(number, at, Styles({"raised"}))
            yield Block("note", self.blocks(note), at, _last(note, at), number)
        elif text == r"\caption":
            kind = next((name for name in self.around if name in ("table", "algorithm")), "figure")
            self.current = Target(kind.title(), self._next(kind), at)
            name, caption = f"{kind.title()} {self.current.number}", stream.arguments(command, "som")[1]
            yield Block("caption", self.inline(caption), at, _last(caption, at), name)
        elif text in FRONT:
            written = stream.arguments(command, "om")[1]
            self.front[text[1:]] = self.front.get(text[1:], ()) + self.blocks(written)
        elif text in DECLARATIONS:
            starred = stream.accept("*")
            arguments = stream.arguments(command, "m" * len(DECLARATIONS[text]))
            self.numbers.declare(text, [spelling(each) for each in arguments], starred=starred)
        elif text == r"\appendix":
            self.numbers.start_appendix()
        elif not stream.skip_idle_loop(command):
            yield from self._unknown(command, stream, styles)

    def _unknown(self, command: Lexeme, stream: Lenient, styles: Styles) -> Iterator[Part]:
        """Its arguments are shown as source too, unless they hold formulas or a sentence."""
        yield Words(command.text, command.place, _SOURCE)
        if stream.peek()[0].isalpha() and stream.pending:
            yield Words(" ", command.place, styles)
        while (opener := stream.peek()) in ("{", "["):
            if (inside := stream.argument(command) if opener == "{" else stream.optional(command)) is None:
                break
            is_prose = any(each.text == " " or environment_of(each.text) for each in inside)
            yield Words(opener, command.place, _SOURCE)
            yield from (
                self.read(inside, styles) if is_prose else [Words(as_source(inside), command.place, _SOURCE)]
            )
            yield Words("}" if opener == "{" else "]", command.place, _SOURCE)

    def _references(self, command: Lexeme, stream: Lenient, styles: Styles) -> Iterator[Part]:
        text, at = command.text, command.place
        *remarks, labels = stream.arguments(command, "soom" if text in _CITATIONS else "sm")
        form = {r"\ref": "number", r"\labelcref": "number", r"\eqref": "equation"}.get(text, "name")
        form = "citation" if text in _CITATIONS else form
        yield from [Words("[", at, styles)] * (form == "citation")
        for number, label in enumerate(spelling(labels).split(",")):
            yield from [Words(", ", at, styles)] * bool(number)
            yield Reference(label.strip(), form, at)
        for remark in filter(None, remarks):
            yield from [Words(", ", at, styles), *self.read(remark, styles)]
        yield from [Words("]", at, styles)] * (form == "citation")

    def _next(self, counter: str) -> str:
        self.numbers.step(counter)
        return self.numbers.shown(counter)

    def _heading(self, command: Lexeme, stream: Lenient) -> Block:
        name, number = command.text[1:], ""
        level = LEVELS.index(name)
        if name == "chapter":
            for counter in ("equation", "figure", "table"):
                self.numbers.within.setdefault(counter, name)
        if not stream.accept("*") and name not in ("paragraph", "subparagraph"):
            number = self._next(name)
            noun = "Appendix" if self.numbers.lettered else "Section" if level else "Chapter"
            self.current = Target(noun, number, command.place)
        title = stream.arguments(command, "om")[1]
        return Block(
            "heading", self.inline(title), command.place, _last(title, command.place), number, level=level
        )

    def _environment(self, opener: Lexeme, stream: Lenient, styles: Styles) -> list[Part]:
        name, at = environment_of(opener.text), opener.place
        inside = stream.inside(opener)
        last = _last(inside, at) + 1
        if name in MATH_ENVIRONMENTS:
            return list(self._equations(opener, inside, last))
        if name in PICTURES:
            code = as_source([opener, *inside, Lexeme(rf"\end{{{name}}}", last)])
            return [Block("source", (Words(code, at, _SOURCE),), at, last)]
        if name in ("appendix", "appendices"):
            self.numbers.start_appendix()
        body, outer, name = Lenient(self.sources, inside), self.current, name.rstrip("*")
        self.around.append(name)
        parts = self._body(opener, body, styles, last)
        self.around.pop()
        self.current = outer
        return parts

    def _body(self, opener: Lexeme, body: Lenient, styles: Styles, last: int) -> list[Part]:
        name, at = self.around[-1], opener.place
        if at in self.passages:
            return [self._passage(opener, body, last)]
        if name in _LISTS:
            return [self._list(opener, body, styles, last)]
        if name in _TABLES:
            return [self._table(opener, body, last)]
        body.arguments(opener, _SETTINGS.get(name, "o" * (_BOXES.get(name) == "float")))
        if name == "subequations":
            self.current = Target("Equation", self._next("equation"), at)
            self.group = (self.current.number, 0)
        is_defined = bool(body.pending) and body.pending[-1].offset < 0  # Its own code comes first.
        if name == "document":
            return self.read(body.pending[::-1], styles)
        blocks = self.blocks(body.pending[::-1], styles)
        self.group = None if name == "subequations" else self.group
        is_known = name in TEXT_ENVIRONMENTS or is_defined
        return [Block(_BOXES.get(name, "box"), blocks, at, last, "" if is_known else opener.text)] * bool(
            blocks
        )

    def _passage(self, opener: Lexeme, body: Lenient, last: int) -> Block:
        passage, at = self.passages[opener.place], opener.place
        title = body.arguments(opener, "omm" if self.around[-1] == "restatable" else "o")[0]
        name = passage.name if passage.kind == "statement" else ""
        if name and passage.environment not in self.numbers.theorems and "*" not in passage.environment:
            name, self.guessed_numbers = f"{name} {self._next('statement')}", True
        if name:
            found = re.fullmatch(r"(.*) ([A-Z]|[A-Z\d.]*\d)", name)
            self.current = Target(found[1], found[2], at) if found else Target(name, "", at)
        heading = self.inline(title)
        return Block(passage.kind, self.blocks(body.pending[::-1]), at, last, name, heading, passage.label)

    def _list(self, opener: Lexeme, body: Lenient, styles: Styles, last: int) -> Block:
        name = self.around[-1]
        settings = spelling(body.arguments(opener, _SETTINGS.get(name, "o"))[0])
        marker = r"\bibitem" if name == "thebibliography" else r"\item"
        before, *items = split_at(body.pending[::-1], marker)
        parts, count = list(self.blocks(before, styles)), 0
        depth = sum("enum" in each for each in self.around)
        for lexemes in items:
            at = lexemes[0].place - 1 if lexemes else opener.place
            item, mark = Lenient(self.sources, lexemes), "•"
            own = item.optional(opener)
            if own is None and ("enum" in name or marker != r"\item"):
                count += 1
                number, mark = (
                    _item_number(count, settings, depth) if "enum" in name else (str(count), f"[{count}]")
                )
                self.current = Target("Item", number, at)
            if marker != r"\item":
                self.targets[spelling(item.argument(opener))] = Target(
                    "", spelling(own or []) or str(count), at
                )
            blocks = self.blocks(item.pending[::-1], styles)
            parts.append(
                Block("item", blocks, at, _last(lexemes, at), mark * (own is None), self.inline(own or []))
            )
        return Block("list", tuple(parts), opener.place, last)

    def _table(self, opener: Lexeme, body: Lenient, last: int) -> Block:
        rows: list[Part] = []
        for lexemes in split_at(body.pending[::-1], "\\\\"):
            row, at = Lenient(self.sources, lexemes), opener.place
            row.skip_row_space(opener)
            cells = tuple(
                Block("cell", self.inline(each), at, at) for each in split_at(row.pending[::-1], "&")
            )
            rows += [Block("row", cells, at, at)] * any(cell.parts for cell in cells)
        return Block("table", tuple(rows), opener.place, last)

    def _equations(self, opener: Lexeme, inside: Sequence[Lexeme], last: int) -> Iterator[Part]:
        name, rows, start = environment_of(opener.text), list[Row](), opener.place
        lines = lines_of(self.sources, opener, inside, last)
        for line in lines:
            if line.aside:
                yield from [Equation(tuple(rows), True, start, line.position)] * bool(rows)
                yield from self.read(line.aside, _PLAIN)
                rows, start = [], line.position
            number = self._number(line, name in _NUMBERED and (name != "multline" or line is lines[-1]))
            inner = inner_rows(self.sources, line.lexemes) if name != "math" else [line.lexemes]
            rows += [
                Row(self.setter.cells(each), number * (each is inner[-1]), line.position) for each in inner
            ]
        yield Equation(tuple(rows), name != "math", start, last)
        for line in lines:
            yield from self.read(line.notes, _PLAIN)

    def _number(self, line: Line, is_numbered: bool) -> str:
        number = "".join(
            each.text for each in line.tag or [] if not is_command(each.text) and each.text not in "{}"
        )
        number = number or as_source(line.tag or []).strip("$")
        if not number and is_numbered and self.unnumbered.isdisjoint(range(line.position + 1, line.end + 1)):
            if self.group:
                self.group = (self.group[0], self.group[1] + 1)
            number = self.group[0] + _letter(self.group[1]) if self.group else self._next("equation")
        for label in line.labels:
            self.targets.setdefault(
                label, Target("Equation", number, line.position) if number else self.current
            )
        return number


def _break(position: int) -> Block:
    return Block("break", (), position, position)


def _last(lexemes: Sequence[Lexeme], default: int) -> int:
    return lexemes[-1].place if lexemes else default


def _joined(run: Sequence[Part]) -> Part:
    if not isinstance(first := run[0], Words):
        return first
    text = "".join(part.text for part in run if isinstance(part, Words))
    return replace(first, text=text if first.styles & {"source", "code"} else with_ligatures(text))


def _letter(count: int) -> str:
    return chr(96 + count) if count <= 26 else str(count)


def _item_number(count: int, settings: str, depth: int) -> tuple[str, str]:
    """The number and its mark, by `[(i)]`, by `[label=(\\roman*)]`, or else by the list's depth."""
    pattern = re.sub(r"[{}]", "", settings)
    if found := re.search(r"label=([^,]*)", pattern):
        named = {"arabic": "1", "alph": "a", "Alph": "A", "roman": "i", "Roman": "I"}
        pattern = re.sub(r"\\([A-Za-z]+)\*?", lambda command: named.get(command[1], ""), found[1])
    if not (shape := re.fullmatch(r"(\W*)([1aAiI])(\W*)", pattern)):
        return _item_number(count, ("1.", "(a)", "i.")[(depth - 1) % 3], depth)
    roman = "x" * (count // 10) + _ROMAN[count % 10]
    number = {"1": str(count), "a": _letter(count), "i": roman}[shape[2].lower()]
    number = number.upper() if shape[2].isupper() else number
    return number, shape[1] + number + shape[3]
