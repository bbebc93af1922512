"""What the reader finds in a manuscript: passages, their formulas, and where each stands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from checks.latex.scanner import Lexeme, Sources
from checks.latex.tokens import Token
from constructions.files import Place

# Marks in `Passage.words`. A reference is its labels between two REFERENCE marks.
REFERENCE, NEW_PARAGRAPH, ITEM, CELL = "\ue000", "\ue001", "\ue002", "\ue003"


@dataclass(frozen=True)
class Math:
    r"""One inline formula or one whole display.

    `tokens` have the author's macros expanded and labels, tags and alignment wrappers removed; `\\` and
    `&` stay. Each token's `place` indexes `Document.places`. Math nested in `\text` or `\intertext` is
    taken out and follows as a `Math` of its own.

    `before` and `after` are the prose up to the neighbouring formulas, in lower case, without references
    and citations, and with a full stop for a paragraph break or an item.
    """

    tokens: tuple[Token, ...]
    source: str  # As the author wrote it; expanded only where a macro opens or closes the math.
    display: bool
    labels: tuple[str, ...]
    before: str
    after: str
    fault: str = ""  # Why it cannot be read, if so. The tokens then only give its place.


@dataclass(frozen=True)
class Passage:
    """A statement, a proof, or the text between them and the headings.

    `label` is a statement's own, that of the result a proof proves, or that of a text's section.
    The second lemma that has no label is given `lemma-2`. `numerals` are the numbers set as text.
    `words` are the prose before each formula and after the last, with its marks.
    """

    kind: str  # "statement", "proof" or "text"
    environment: str
    label: str
    title: str
    name: str  # "Lemma B.1", or "Lemma" if no \newtheorem numbers it. A proof has its result's name.
    section: str  # The label of the innermost labelled section.
    in_appendix: bool
    place: Place
    maths: tuple[Math, ...]
    numerals: tuple[Math, ...] = ()
    words: tuple[str, ...] = ("",)


@dataclass(frozen=True)
class Expanded:
    r"""The whole text with its macros expanded, for showing it. The passages keep only what bears on meaning.

    `unnumbered` has the positions where a `\notag` stood, and `quoted` those where a macro set its argument
    verbatim. `front` has the preamble's `\title` and the like.
    """

    sources: Sources
    lexemes: Sequence[Lexeme]
    unnumbered: frozenset[int]
    quoted: Sequence[tuple[int, str]]
    front: Mapping[str, Sequence[Lexeme]]


@dataclass(frozen=True)
class Document:
    """Passages in the order in which they begin, and the SHA-256 of every file that was read."""

    passages: tuple[Passage, ...]
    places: tuple[Place, ...]
    files: Mapping[str, str]
    missing: tuple[str, ...] = ()  # Each absent file that was passed over, after the place that includes it.
    expanded: Expanded | None = field(default=None, compare=False, repr=False)
