"""Sort a manuscript's passages by the result, and the part of it, that the ledger files them under."""

from dataclasses import dataclass, field

from checks.latex.document import Document, Passage
from checks.latex.relations import Printed, printed_in
from checks.ledger.model import Ledger
from constructions.files import Place


@dataclass
class Region:
    """`part` is one of the ledger's parts, or "summary" or "mention" for the main text's repeats.

    A summary is a statement that repeats the results in `repeats`, and a mention is running text that does.
    """

    label: str
    part: str
    place: Place
    name: str
    title: str
    printed: list[Printed] = field(default_factory=list)
    repeats: tuple[str, ...] = ()


def regions_of(document: Document, ledger: Ledger) -> list[Region]:
    """Every statement and proof, the appendix's text, and such other text as the ledger names."""
    labels = {scope.label for scope in ledger.scopes.values()}
    titles = {scope.title.casefold(): scope.label for scope in ledger.scopes.values() if scope.title}
    statements = [passage for passage in document.passages if passage.kind == "statement"]
    # A statement without a label of its own is known by its title.
    aliases = {
        each.label: titles.get(each.title.casefold(), each.label)
        for each in statements
        if each.label not in labels
    }
    # Of a result that is stated twice, the appendix has the copy that its proof stands under.
    primary = {aliases.get(each.label, each.label): each for each in statements}
    repeated: dict[str, dict[str, None]] = {}
    for scope in ledger.scopes.values():
        for label in scope.repeated_in:
            repeated.setdefault(label, {})[scope.label] = None
    regions: dict[tuple[str, str], Region] = {}
    for passage in document.passages:
        label = _label(passage, labels) or aliases.get(passage.label, passage.label)
        part = _part(passage)
        repeats: tuple[str, ...] = (label,)
        if label in repeated and label not in labels:
            part, repeats = "mention" if part == "text" else "summary", tuple(repeated[label])
        elif part == "statement" and primary[label] is not passage:
            part = "sketch"
        elif part == "text" and not passage.in_appendix and label not in labels:
            continue
        region = regions.setdefault(
            (label, part), Region(label, part, passage.place, passage.name, passage.title)
        )
        region.repeats = repeats if part in ("sketch", "summary", "mention") else ()
        region.printed += printed_in(passage, document)
    return list(regions.values())


def _label(passage: Passage, labels: set[str]) -> str:
    """Running text may be filed under the label of one of its equations."""
    own = (label for math in passage.maths for label in math.labels if label in labels)
    return next(own, "") if passage.kind == "text" else ""


def _part(passage: Passage) -> str:
    return "sketch" if passage.kind == "proof" and "sketch" in passage.title.lower() else passage.kind
