"""What the main text repeats must agree with the place where it is proved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from checks.binding.matching import Likeness, Match, Reader, as_relation, as_right_side, is_same
from checks.formulas.keys import key_of, rescaled
from checks.kernel.terms import App
from checks.latex.relations import Printed
from checks.ledger.expansion import Expander
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.orders import inside_order, order_of
from constructions.errors import InputError


@dataclass(frozen=True)
class Repeat:
    original: Entry
    relation: App
    by_names_only: bool = False

    @property
    def agrees(self) -> bool:
        assert self.original.relation is not None
        return is_same(rescaled(self.relation, self.original.relation), self.original.relation)


def repeat_of(printed: Printed, entries: Sequence[Entry], reader: Reader, ledger: Ledger) -> Repeat | None:
    """The entry that is repeated: as it now stands, as the ledger recorded it, or with other numbers."""
    found: list[tuple[int, Repeat]] = []
    for entry in entries:
        for version, match in _matches(printed, entry, reader):
            assert version.relation is not None
            repeat = Repeat(entry, match.relation)
            if entry.role is Role.HYPOTHESIS and _is_renamed(match.relation, version, ledger):
                found.append((2, repeat))
            elif is_same(rescaled(match.relation, version.relation), version.relation):
                found.append((3 if repeat.agrees else 2, repeat))
            elif match.likeness >= Likeness.SIDE_AND_SHAPE or _is_alike_bound(match, version.relation):
                found.append((1, repeat))
            elif match.likeness is Likeness.NAMES and not printed.left:
                found.append((0, replace(repeat, by_names_only=True)))
            elif entry.is_definition and match.likeness is Likeness.SIDE:
                found.append((0, repeat))
    return max(found, key=lambda each: each[0])[1] if found else None


def _matches(printed: Printed, entry: Entry, reader: Reader) -> Iterator[tuple[Entry, Match]]:
    for relation in filter(None, (entry.relation, entry.recorded)):
        is_as_is = relation is entry.relation and not entry.after
        version = entry if is_as_is else replace(entry, relation=relation, after="")
        if printed.left:
            match = as_relation(printed, version, reader)
        else:
            match = (
                as_right_side(printed, version, reader) if entry.after or order_of(relation.args[1]) else None
            )
            match = match or _as_same_order(printed, version, reader)
        if match:
            yield version, match


def _as_same_order(printed: Printed, entry: Entry, reader: Reader) -> Match | None:
    """An order of one kind in the same names is the entry's, whatever its powers have become."""
    assert entry.relation is not None
    subject, order = entry.relation.args
    if not (order_of(order) and printed.required):
        return None
    term = reader.attempt(printed.right, entry.scope)
    if isinstance(term, InputError) or order_of(term) != order_of(order):
        return None
    is_alike = key_of(term).names == key_of(order).names
    return Match(Likeness.NAMES, App(entry.relation.op, (subject, term))) if is_alike else None


def _is_renamed(relation: App, entry: Entry, ledger: Ledger) -> bool:
    """Whether it has the entry's shape, but only once the defined names are written out."""
    assert entry.relation is not None
    try:
        both = [relation, entry.relation, *map(Expander(ledger, entry.scope), (relation, entry.relation))]
    except InputError:
        return False
    shapes = [key_of(each).shape for each in both]
    return shapes[0] != shapes[1] and shapes[2] == shapes[3]


def _is_alike_bound(match: Match, original: App) -> bool:
    return match.likeness is Likeness.SHAPE_IN_PROSE and match.relation.op == original.op


def agreement(repeat: Repeat, printed: Printed, name: str) -> Entry | None:
    """The claim that the two sides which differ are equal after all. None if more than one side differs."""
    original, relation = repeat.original, repeat.original.relation
    assert relation is not None
    pairs = zip(repeat.relation.args, relation.args, strict=True)
    differing = [(ours, theirs) for ours, theirs in pairs if key_of(ours).exact != key_of(theirs).exact]
    if repeat.relation.op != relation.op or len(differing) != 1 or len(set(map(order_of, differing[0]))) != 1:
        return None
    return Entry(
        name,
        Role.CLAIM,
        original.scope,
        original.label,
        App("=", tuple(map(inside_order, differing[0]))),
        printed.tex,
        str(printed.place),
        "sketch",
        place=printed.place,
        repeats=True,
        says=f"This repeats {original.text} of {original.place}, and must agree with it.",
    )
