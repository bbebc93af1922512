"""Set a document for reading, and find where each of its relations stands."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace

from checks.latex.article import Article, Block, Part, Relation, Target
from checks.latex.document import Document, Expanded
from checks.latex.flow import Flow
from checks.latex.relations import printed_in
from checks.latex.scanner import Lexeme
from checks.latex.structure import passages
from checks.latex.tokens import QUOTED, cut
from checks.latex.typography import VERBATIM
from constructions.files import Place


@dataclass(frozen=True)
class _Spot(Place):
    position: int = 0


def article_of(document: Document, files: Collection[str] = ()) -> Article:
    """With `files`, only the blocks that begin in those are kept. The rest still counts for the numbers."""
    text = document.expanded
    assert text is not None
    places = [text.sources.places[lexeme.place] for lexeme in text.lexemes] or [text.sources.places[0]]
    # Read once more with a place for each lexeme, the relations come back knowing their positions.
    sources = copy(text.sources)
    sources.places = [_Spot(place.file, place.line, position) for position, place in enumerate(places)]
    lexemes = [lexeme._replace(place=position) for position, lexeme in enumerate(text.lexemes)]
    found = passages(sources, lexemes)
    spotted = replace(document, places=tuple(sources.places))
    relations = [
        Relation(
            places[at], each.tex, at, each.required and not each.is_index_range, bool(each.left or each.fault)
        )
        for passage in found
        for each in printed_in(passage, spotted)
        if (at := _position(each.place)) >= 0
    ]
    framed = {_position(each.place): each for each in found if each.environment}
    stops = frozenset(each.position for each in relations)
    lexemes = list(_with_verbatim(lexemes, text))
    targets: dict[str, Target] = {}
    for _ in range(2):  # As in LaTeX, the second run knows the labels.
        flow = Flow(sources, framed, targets, text.unnumbered, stops)
        blocks, targets = flow.blocks(lexemes), flow.targets
    front = {
        command[1:]: flow.blocks([each._replace(place=-1) for each in written])
        for command, written in text.front.items()
    }
    if files:
        blocks = tuple(_within(blocks, [place.file in files for place in places]))
    tokens = [[[token.place for token in math.tokens] for math in each.maths] for each in found]
    return Article(front | flow.front, blocks, targets, relations, places, tokens, flow.guessed_numbers)


def _position(place: Place) -> int:
    return place.position if isinstance(place, _Spot) else -1


def _within(parts: Sequence[Part], is_kept: Sequence[bool]) -> Iterator[Part]:
    for part in parts:
        if is_kept[part.position]:
            yield part
        elif isinstance(part, Block) and any(is_kept[part.position : part.end]):
            yield from _within(part.parts, is_kept) if part.kind != "paragraph" else [part]


def _with_verbatim(lexemes: Sequence[Lexeme], text: Expanded) -> Iterator[Lexeme]:
    """The scanner passes over verbatim text and addresses. Each goes back before what followed it."""
    waiting = {file: list(_verbatim(source)) for file, source in text.sources.texts.items()}
    quoted = defaultdict(list)
    for position, words in text.quoted:
        quoted[position].append(Lexeme(VERBATIM + words, position))
    for lexeme, written in zip(lexemes, text.lexemes, strict=True):
        yield from quoted.get(lexeme.place, ())
        place = text.sources.places[written.place]
        here = waiting[place.file]
        passed = here[: bisect_left(here, (written.offset,))]
        del here[: len(passed)]
        # One that ended on an earlier line stood in text that is not printed.
        yield from (Lexeme(VERBATIM + shown, lexeme.place) for _, line, shown in passed if line == place.line)
        yield lexeme


def _verbatim(source: str) -> Iterator[tuple[int, int, str]]:
    """The offset, the last line and the text of each."""
    line, quoting = 1, -1
    for piece, start, written in cut(source):
        line += written.count("\n")
        quoting = start if piece == QUOTED else quoting
        if not piece and written.startswith("\\") and start != quoting:
            shown = re.sub(r"^\\verb\*?(.)(.*)\1$|^\\(?:url|nolinkurl)\{(.*)\}$", r"\2\3", written)
            yield start, line, re.sub(r"^\\href\{(.*)\}$", r"<\1> ", shown)
