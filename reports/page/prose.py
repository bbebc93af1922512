"""An article as HTML, with a mark on each relation and the verdicts of each paragraph in its margin."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from markupsafe import Markup, escape

from checks.latex.article import Article, Block, Equation, Part, Piece, Reference, Row, Words, every_block
from reports.page.mathml import character, mathml
from reports.page.steps import KINDS, NOTHING, Marks, Step, worst
from reports.wording import spelled_out

_TAGS = {"source": "code", "code": "kbd", "italic": "i", "bold": "b", "caps": "small", "raised": "sup"}
_CLINGS = re.compile(r"[.,;:!?)\]’”-]+|th\b")
_SHORT = 18  # Symbols.
_TIE = Markup('<span class="run"> </span>')
_join = Markup().join


def _text(text: str) -> Markup:
    """Latin Modern's no-break space is wider than its space, so a tie is a space that may not break."""
    lines = Markup("<br>").join(escape(spelled_out(line)) for line in text.split("\n"))
    return lines.replace("\N{NO-BREAK SPACE}", _TIE)


def _link(steps: Sequence[Step], style: str, inside: str = "") -> Markup:
    first = worst(steps)
    kind = KINDS[first.kind]
    return Markup('<a class="{} {}" href="#{}" data-steps="{}" data-sign="{}" title="{}"{}>{}</a>').format(
        style,
        first.kind,
        first.anchor,
        " ".join(step.anchor for step in steps),
        kind.sign,
        f"{kind.words}, line {first.place.line}" if first.place else kind.words,
        Markup(' tabindex="-1"') * (kind.group == "quiet" or style == "chip"),
        inside,
    )


class Prose:
    """`standing` gives what is written under a statement."""

    def __init__(self, article: Article, marks: Marks, standing: Callable[[Block], Markup]) -> None:
        self.article, self.marks, self.standing = article, marks, standing
        blocks = list(every_block(article.blocks))
        self.top = min((each.level for each in blocks if each.kind == "heading"), default=0)
        self.shown = range(blocks[0].position, max(each.end for each in blocks) + 1) if blocks else range(0)
        self.anchored: set[int] = set()
        self.open_tables = 0

    def whole(self) -> Markup:
        return self.blocks(self.article.blocks) + self._margin(len(self.article.places) - 1)

    def elsewhere(self) -> Markup:
        """The steps that belong to no part of the text."""
        return _join(_link([step], "chip silent") for step in self.marks.for_margin(len(self.article.places)))

    def blocks(self, parts: Sequence[Part], lead: Markup = NOTHING) -> Markup:
        """`lead`, such as a theorem's name, runs into the first paragraph."""
        out, is_new = [], True
        for part in parts:
            if isinstance(part, Block) and part.kind == "break":
                is_new = True
            elif isinstance(part, Block) and part.kind == "paragraph":
                style = Markup(' class="on"') * (not is_new)
                text = Markup("<p{}>{}{}</p>").format(style, lead, self.inline(part.parts))
                out.append(self._margin(part.end) + text)
                lead, is_new = Markup(), False
            else:
                out += [Markup("<p>{}</p>").format(lead)] * bool(lead)
                out.append(self._block(part) if isinstance(part, Block) else self._display(part))
                lead, is_new = Markup(), isinstance(part, Block)
        return _join([*out, *[Markup("<p>{}</p>").format(lead)] * bool(lead)])

    def inline(self, parts: Sequence[Part]) -> Markup:
        """A stop stays on the line of the formula before it, and an opening bracket on that of the next."""
        out, taken, opening = [], 0, ""
        for part, following in zip_longest(parts, parts[1:]):
            if isinstance(part, Words):
                text, taken = part.text[taken:], 0
                is_inline = isinstance(following, Equation) and not following.display
                opening = "(" * (is_inline and text.endswith("(") and "source" not in part.styles)
                out.append(self._words(replace(part, text=text.removesuffix(opening))))
            elif isinstance(part, Equation) and not part.display:
                stop = _CLINGS.match(following.text) if isinstance(following, Words) else None
                taken = stop.end() if stop else 0
                out.append(self._formula(part, opening, stop[0] if stop else ""))
                opening = ""
            else:
                out.append(self._reference(part) if isinstance(part, Reference) else self.blocks([part]))
        return _join(out)

    def _words(self, words: Words) -> Markup:
        markup = _text(words.text)
        for tag in (tag for style, tag in _TAGS.items() if style in words.styles):
            markup = Markup("<{0}>{1}</{0}>").format(tag, markup)
        return self._loose(words.position, words.position) + markup

    def _loose(self, first: int, last: int) -> Markup:
        """A relation with no sign of its own, as in "at most x", is marked before its term."""
        steps = self.marks.for_text(first, last)
        return _link(steps, "mark loose") if steps else Markup()

    def _reference(self, reference: Reference) -> Markup:
        target = self.article.targets.get(reference.label)
        if target is None:
            tag = "cite" if reference.form == "citation" else "code"
            return Markup("<{0}>{1}</{0}>").format(tag, _text(reference.label))
        text = target.number or reference.label
        if reference.form == "equation" or (reference.form == "name" and target.noun == "Equation"):
            text = f"({text})"
        elif reference.form == "name":
            text = f"{target.noun}\N{NO-BREAK SPACE}{text}"
        if target.position not in self.shown:
            return _text(text)
        return Markup('<a href="#at-{}">{}</a>').format(target.position, _text(text))

    def _sign(self, position: int, sign: str) -> Markup:
        steps = self.marks.for_text(position, position)
        return _link(steps, "mark", sign) if steps else Markup()

    def _pieces(self, pieces: Sequence[Piece]) -> Iterator[tuple[Markup, bool]]:
        for piece in pieces:
            if piece.sign is None:
                yield (
                    mathml(piece.tex, self._sign) or Markup("<code>{}</code>").format(_text(piece.source)),
                    False,
                )
            else:
                sign = character(piece.tex)
                yield (
                    self._sign(piece.sign, sign) or Markup('<span class="sign">{}</span>').format(sign),
                    True,
                )

    def _formula(self, formula: Equation, opening: str, closing: str) -> Markup:
        """As in TeX, a line of text may break after a sign. A short formula stays whole."""
        runs, pieces = [Markup()], [piece for row in formula.rows for cell in row.cells for piece in cell]
        may_break = sum(len(re.sub(r"\\[A-Za-z]+", "x", each.source)) for each in pieces) > _SHORT
        for piece, is_sign in self._pieces(pieces):
            if may_break and not is_sign and runs[-1]:
                runs.append(Markup())
            runs[-1] += piece
        runs[0] = escape(opening) + self._loose(formula.position, formula.end) + runs[0]
        runs[-1] += closing
        return Markup("<wbr>").join(Markup('<span class="run">{}</span>').format(run) for run in runs)

    def _cell(self, pieces: Sequence[Piece]) -> Markup:
        """A display that is too wide breaks before a sign."""
        runs, follows_sign = [Markup()], True
        for piece, is_sign in self._pieces(pieces):
            if not follows_sign:
                runs.append(Markup())
            runs[-1] += piece
            follows_sign = is_sign
        return Markup("<wbr>").join(Markup('<span class="run">{}</span>').format(run) for run in runs)

    def _row(self, row: Row, columns: int) -> Markup:
        cells = [self._cell(cell) for cell in row.cells] + [Markup()] * (columns - len(row.cells))
        number = _text(f"({row.number})" if row.number else "")
        return Markup('<tr{}><td class="fill"></td>{}<td class="fill">{}</td></tr>').format(
            self._anchor(row.position), _join(Markup("<td>{}</td>").format(cell) for cell in cells), number
        )

    def _display(self, formula: Part) -> Markup:
        assert isinstance(formula, Equation)
        columns = max(len(row.cells) for row in formula.rows)
        rows = _join(self._row(row, columns) for row in formula.rows)
        if loose := self._loose(formula.position, formula.end):
            rows = rows.replace(Markup("<td>"), Markup("<td>") + loose, 1)
        table = Markup('<div class="display{}"><table role="presentation">{}</table></div>')
        return self._margin(formula.end) + table.format(" aligned" * (columns > 1), rows)

    def _anchor(self, position: int) -> Markup:
        is_new = position not in self.anchored and position >= 0
        self.anchored.add(position)
        return Markup(' id="at-{}"').format(position) * is_new

    def _margin(self, last: int) -> Markup:
        """A step with no mark in the text is always shown. One that has a mark is, unless it says nothing."""
        chips, notes = [], []
        for step in [] if self.open_tables else self.marks.for_margin(last):
            is_marked = step.anchor in self.marks.in_text
            if step.note:
                notes.append(
                    Markup('<div class="note {}">{}{}</div>').format(
                        step.kind, _link([step], "chip"), step.note
                    )
                )
            elif not is_marked or KINDS[step.kind].group != "quiet":
                chips.append(_link([step], "chip" if is_marked else "chip silent"))
        return (
            Markup('<div class="margin">{}</div>').format(_join(chips + notes))
            if chips or notes
            else Markup()
        )

    def _table(self, table: Block) -> Markup:
        """It scrolls, which would hide a margin inside it. So those of its cells stand before it."""
        rows = [row.parts for row in table.parts if isinstance(row, Block)]
        self.open_tables += 1
        cells = [[self.inline(cell.parts) for cell in row if isinstance(cell, Block)] for row in rows]
        self.open_tables -= 1
        inside = _join(
            Markup("<tr>{}</tr>").format(_join(map(Markup("<td>{}</td>").format, x))) for x in cells
        )
        return self._margin(table.end) + Markup('<div class="table"><table>{}</table></div>').format(inside)

    def _block(self, block: Block) -> Markup:
        kind, name, anchor = block.kind, _text(block.name), self._anchor(block.position)
        title = self.inline(block.title)
        if kind == "heading":
            inside = Markup('<span class="number">{}</span> ').format(name) * bool(name) + self.inline(
                block.parts
            )
            level = min(block.level - self.top + 2, 5)
            return self._margin(block.end) + Markup("<h{0}{1}>{2}</h{0}>").format(level, anchor, inside)
        if kind == "statement":
            lead = Markup("<b>{}</b>{}<b>.</b> ").format(name, Markup(" ({})").format(title) * bool(title))
            inside = self.blocks(block.parts, lead) + self.standing(block)
            return Markup('<div class="statement"{}>{}</div>').format(anchor, inside)
        if kind == "proof":
            inside = self.blocks(block.parts, Markup("<i>{}.</i> ").format(title or "Proof"))
            return Markup('<div class="proof"{}>{}</div>').format(anchor, inside)
        if kind == "item":
            mark = Markup('<span class="bullet">{}</span>').format(name or title)
            return Markup("<li{}>{}</li>").format(anchor, self.blocks(block.parts, mark))
        if kind == "note":
            inside = self.blocks(block.parts, Markup("<sup>{}</sup> ").format(name))
            return Markup('<div class="footnote">{}</div>').format(inside)
        if kind == "caption":
            caption = Markup('<p class="caption"{}><b>{}.</b> {}</p>').format(
                anchor, name, self.inline(block.parts)
            )
            return self._margin(block.end) + caption
        if kind == "source":
            code = "".join(part.text for part in block.parts if isinstance(part, Words))
            return self._margin(block.end) + Markup("<pre>{}</pre>").format(_text(code))
        if kind == "table":
            return self._table(block)
        lead = Markup("<code>{}</code> ").format(name) * bool(name)
        lead = Markup("<b>Abstract.</b> ") if kind == "abstract" else lead
        tag = "ul" if kind == "list" else "div"
        return Markup('<{0} class="{1}"{2}>{3}</{0}>').format(
            tag, kind, anchor, self.blocks(block.parts, lead)
        )
