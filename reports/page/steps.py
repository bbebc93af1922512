"""What the paper's page says of one relation, and where on the page each such step is marked."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from checks.latex.article import Article
from constructions.files import Place

NOTHING = Markup()


@dataclass(frozen=True)
class Kind:
    """A standing differs in its sign as well as in its colour. `group` is what the keys jump between."""

    sign: str
    words: str
    group: str = "quiet"


# The worst comes first: a sign that stands for several steps takes the first of their kinds.
KINDS = {
    "refuted": Kind("✗", "refuted", "error"),
    "error": Kind("✗", "error", "error"),
    "vacuous": Kind("∅", "vacuous", "error"),
    "undefined": Kind("✗", "undefined", "error"),
    "unmatched": Kind("≠", "does not match the ledger", "error"),
    "erratum": Kind("!", "refuted, as recorded", "error"),
    "unknown": Kind("?", "undecided", "open"),
    "open": Kind("?", "open", "open"),
    "cited": Kind("†", "cited", "settled"),
    "checked": Kind("#", "checked on a finite range", "settled"),
    "uncertified": Kind("✓*", "proved, not certified", "settled"),
    "model": Kind("■", "model fact", "settled"),
    "outside": Kind("◆", "outside theorem", "settled"),
    "proved": Kind("✓", "proved", "settled"),
    "unread": Kind("~", "not read"),
    "unjudged": Kind("○", "not examined"),
    "skipped": Kind("–", "skipped"),
    "repeat": Kind("»", "repeated"),
    "given": Kind("·", "given"),
}


@dataclass(frozen=True)
class Step:
    """A step that is not printed has no `position`, and may have no `place`. `note` stands in the margin."""

    anchor: str
    kind: str
    place: Place | None
    position: int | None
    facts: Markup
    note: Markup = NOTHING


class Pool:
    """Markup that many steps show is written once. The page's script copies it where it is wanted."""

    def __init__(self) -> None:
        self.items: dict[Markup, int] = {}

    def reference(self, markup: Markup) -> Markup:
        number = self.items.setdefault(markup, len(self.items))
        return Markup('<span data-copy="{}"></span>').format(number)


def worst(steps: Iterable[Step]) -> Step:
    return min(steps, key=lambda step: list(KINDS).index(step.kind))


class Finder:
    """Gives each relation of a line to the first verdict that names it by the same text."""

    def __init__(self, article: Article) -> None:
        self.free = defaultdict(list)
        for relation in sorted(article.relations, key=lambda each: not each.is_required):
            self.free[relation.place, relation.tex].append(relation)

    def take(self, place: Place, tex: str) -> int | None:
        found = self.free.get((place, tex))
        return found.pop(0).position if found else None


class Marks:
    """The steps in the order of the page. One that is not printed stands at its line, or else at the end."""

    def __init__(self, article: Article, steps: Sequence[Step]) -> None:
        starts: dict[str, dict[int, int]] = defaultdict(dict)
        for position, place in enumerate(article.places):
            starts[place.file].setdefault(place.line, position)
        lines = {file: sorted(found) for file, found in starts.items()}

        def where(step: Step) -> int:
            if step.position is not None:
                return step.position
            if step.place is None or not (known := lines.get(step.place.file)):
                return len(article.places)
            return starts[step.place.file][known[min(bisect_left(known, step.place.line), len(known) - 1)]]

        self.steps = sorted(steps, key=where)
        self.positions = [where(step) for step in self.steps]
        self.in_text: set[str] = set()
        self.reached = 0

    def between(self, first: int, last: int) -> list[Step]:
        return self.steps[bisect_left(self.positions, first) : bisect_right(self.positions, last)]

    def for_text(self, first: int, last: int) -> list[Step]:
        """The printed steps there that have no mark yet."""
        found = [
            x for x in self.between(first, last) if x.position is not None and x.anchor not in self.in_text
        ]
        self.in_text.update(step.anchor for step in found)
        return found

    def for_margin(self, last: int) -> list[Step]:
        """Every step up to there that no margin has shown, so that none is lost between two blocks."""
        start, self.reached = self.reached, max(self.reached, bisect_right(self.positions, last))
        return self.steps[start : self.reached]
