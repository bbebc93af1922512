"""A manuscript as a reader meets it: blocks of prose and formulas, with their numbers.

A `position` counts the lexemes of the expanded text, so it tells apart the relations of one line.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from constructions.files import Place


@dataclass(frozen=True)
class Words:
    """`styles` are among italic, bold, code, caps, raised and source. Source is TeX that was not set."""

    text: str
    position: int
    styles: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Reference:
    r"""`form` is what the command prints: a number, a name such as "Lemma 2", an equation, or a citation."""

    label: str
    form: str
    position: int


@dataclass(frozen=True)
class Piece:
    r"""A formula's line may break between its pieces. One that is a lone sign has that sign's position.

    `tex` needs no package. A sign deeper inside is written `\class{position}{sign}`. `source` is shown
    where `tex` cannot be set.
    """

    tex: str
    source: str
    sign: int | None = None


@dataclass(frozen=True)
class Row:
    cells: tuple[tuple[Piece, ...], ...]
    number: str
    position: int


@dataclass(frozen=True)
class Equation:
    """Inline, it has one row of one cell."""

    rows: tuple[Row, ...]
    display: bool
    position: int
    end: int


@dataclass(frozen=True)
class Block:
    """A paragraph, heading, caption or cell holds running text. Other kinds hold blocks.

    `name` is what LaTeX prints before it: "Theorem 2", "3.1" or "(a)". `label` is that of a statement, or
    of the statement that a proof proves. `level` is a heading's depth, from 0 for a chapter.
    """

    kind: str
    parts: tuple[Part, ...]
    position: int
    end: int
    name: str = ""
    title: tuple[Part, ...] = ()
    label: str = ""
    level: int = 0


Part = Words | Reference | Equation | Block


@dataclass(frozen=True)
class Target:
    """What a label stands for, and the position of that block or row."""

    noun: str
    number: str
    position: int


@dataclass(frozen=True)
class Relation:
    """`position` is that of the sign, or of the term where words stand for the sign."""

    place: Place
    tex: str
    position: int
    is_required: bool
    has_sign: bool


@dataclass(frozen=True)
class Article:
    """`places` has the line of each position, and `tokens[passage][math][token]` the position of each token.

    With `guessed_numbers`, no file says how statements count, and they were numbered in order.
    """

    front: Mapping[str, tuple[Part, ...]]
    blocks: tuple[Part, ...]
    targets: Mapping[str, Target]
    relations: Sequence[Relation]
    places: Sequence[Place]
    tokens: Sequence[Sequence[Sequence[int]]]
    guessed_numbers: bool


def every_block(parts: Sequence[Part]) -> Iterator[Block]:
    for part in parts:
        if isinstance(part, Block):
            yield part
            yield from every_block(part.parts)
