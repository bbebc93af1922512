"""What `lint` finds."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from checks.kernel.terms import Expr
from checks.latex.document import Document
from constructions.files import Place


class Status(StrEnum):
    PROVED = "proved"
    ERROR = "error"
    OPEN = "open"
    GIVEN = "given"
    UNREAD = "unread"


@dataclass(frozen=True, order=True)
class Spot:
    """The token `document.passages[passage].maths[math].tokens[token]`."""

    passage: int
    math: int
    token: int


@dataclass(frozen=True)
class Step:
    r"""One relation of the document.

    `spot` is its sign, or the start of the bound in "is at most $x$". `relation` counts the steps of its
    formula from 0; the two of `x\in[0,1]` share a spot. `uses` are positions in `Linted.steps`.
    `tex` and `repair` are LaTeX with the author's macros expanded.
    """

    place: Place
    spot: Spot
    relation: int
    tex: str
    status: Status
    reading: str = ""
    assuming: tuple[str, ...] = ()
    uses: tuple[int, ...] = ()
    witness: Mapping[str, str] | None = None
    repair: str = ""
    reason: str = ""
    statement: Expr | None = field(default=None, compare=False)  # The `reading`, as a term.


@dataclass(frozen=True)
class Linted:
    """The steps in the order of the document. `notes` say what could not be read at all."""

    document: Document = field(repr=False)
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()
    files: tuple[str, ...] = ()  # All that were read.
    judged: frozenset[str] = frozenset()  # Of `document`, all its files or only a chapter's.

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(step.status for step in self.steps)
        return {status.value: found[status] for status in Status}

    @property
    def errors(self) -> list[Step]:
        return [step for step in self.steps if step.status is Status.ERROR]
