"""Which printed relation is which ledger entry. Structure decides, and the order of the two breaks ties."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto

from checks.formulas.keys import Key, key_of, loose_key
from checks.formulas.latex import side_term
from checks.formulas.notation import check_distinct
from checks.kernel.terms import MIRRORED, NUMERIC, App, Expr, Function, Var
from checks.latex.items import Items
from checks.latex.links import SIGNS, Link
from checks.latex.relations import Printed
from checks.ledger.model import Entry, Role, Scope, grouped
from checks.ledger.orders import has_order
from constructions.errors import InputError


class Likeness(IntEnum):
    """How surely a printed relation is an entry, edited or not. A cue is the entry's `after` words."""

    NONE = 0
    BOUND = auto()
    NAMES = auto()
    SHAPE_IN_PROSE = auto()
    SHORT_CUE = auto()
    SIDE = auto()
    VALUE_ALONE = auto()
    SHAPE = auto()
    CUE = auto()
    SIDE_AND_SHAPE = auto()
    VALUE_IN_PROSE = auto()
    CUE_AND_SHAPE = auto()
    SIDES = auto()
    SAME = auto()


@dataclass(frozen=True)
class Match:
    """`relation` is what is printed, turned the way round that the entry has it."""

    likeness: Likeness
    relation: App


Candidate = tuple[int, int, Match]  # The number of an entry, and the index of a printed relation.
Pairs = dict[int, tuple[Entry, Match]]


@dataclass
class Reader:
    """Reads sides in the notation of a scope, and remembers them."""

    scopes: Mapping[str, Scope]
    known: dict[tuple[Items, str, bool], Expr | InputError] = field(default_factory=dict)
    spellings: dict[str, dict[str, Var | Function]] = field(default_factory=dict)

    def attempt(self, items: Items, scope: str, *, open_names: bool = False) -> Expr | InputError:
        if (key := (items, scope, open_names)) not in self.known:
            try:
                notation = self.scopes[scope].notation
                term = side_term(items, notation.any_name() if open_names else notation)
                if isinstance(term, Var | App) and term.sort not in NUMERIC:
                    raise InputError(f"a {term.sort} is no side of a relation")
                check_distinct([term], self.spellings.setdefault(scope, {}))
                self.known[key] = term
            except InputError as fault:
                self.known[key] = fault
        return self.known[key]

    def relation(self, printed: Printed, scope: str, *, open_names: bool = False) -> App | InputError:
        if printed.sign not in SIGNS or not (printed.left or printed.subject):
            return InputError("it is not a relation between two terms")
        sides = []
        for side in (printed.left or printed.subject, printed.right):
            if isinstance(term := self.attempt(side, scope, open_names=open_names), InputError):
                return term
            sides.append(term)
        return App(SIGNS[printed.sign], tuple(sides))


def is_same(first: App, second: App) -> bool:
    return _likeness(first, second) is Likeness.SAME


def _likeness(printed: App, recorded: App) -> Likeness:
    pairs = [(key_of(ours), key_of(theirs)) for ours, theirs in zip(printed.args, recorded.args, strict=True)]
    equal = [ours for ours, theirs in pairs if ours.exact == theirs.exact]
    if len(equal) == 2:
        return Likeness.SAME if printed.op == recorded.op else Likeness.SIDES
    shares_a_side = any(side.names for side in equal)
    if all(ours.shape == theirs.shape for ours, theirs in pairs):
        return Likeness.SIDE_AND_SHAPE if shares_a_side else Likeness.SHAPE
    if shares_a_side:
        return Likeness.SIDE
    names = [pairs[0][which].names | pairs[1][which].names for which in (0, 1)]
    if names[0] == names[1]:
        return Likeness.NAMES
    return Likeness.BOUND if equal and printed.op == recorded.op else Likeness.NONE


def as_relation(printed: Printed, entry: Entry, reader: Reader) -> Match | None:
    assert entry.relation is not None
    found = reader.relation(printed, entry.scope, open_names=bool(entry.measure))
    if isinstance(found, InputError):
        return None
    turned = App(MIRRORED[found.op], found.args[::-1])
    options = [found, turned] if _may_turn(found) else [found]
    if entry.is_definition:
        head = key_of(entry.relation.args[0]).exact
        options = [each for each in options if each.op == "=" and key_of(each.args[0]).exact == head]
    matches = [Match(_likeness(each, entry.relation), each) for each in options]
    recorded = entry.relation
    return max(matches, key=lambda each: (each.likeness, each.relation.op == recorded.op), default=None)


def as_right_side(printed: Printed, entry: Entry, reader: Reader) -> Match | None:
    """Prose prints only a bound, and perhaps its direction. The entry says what is bounded."""
    assert entry.relation is not None
    if printed.left or not printed.right or (printed.sign not in ("", "=") and entry.is_definition):
        return None
    term = reader.attempt(printed.right, entry.scope, open_names=bool(entry.measure))
    if isinstance(term, InputError):
        return None
    relation = App(SIGNS.get(printed.sign, entry.relation.op), (entry.relation.args[0], term))
    ours, theirs = key_of(term), key_of(entry.relation.args[1])
    equal, alike = ours.exact == theirs.exact, ours.shape == theirs.shape
    if entry.after and f" {printed.lead}".endswith(
        entry.after if entry.after[0] in ",;" else f" {entry.after}"
    ):
        is_sure = " " in entry.after or printed.required or ours.names == theirs.names
        fallback = Likeness.CUE if is_sure else Likeness.SHORT_CUE
        return Match(Likeness.SAME if equal else Likeness.CUE_AND_SHAPE if alike else fallback, relation)
    if printed.required and alike:
        return Match(Likeness.VALUE_IN_PROSE if equal else Likeness.SHAPE_IN_PROSE, relation)
    return Match(Likeness.VALUE_ALONE, relation) if equal and isinstance(term, App) else None


def _match(printed: Printed, entry: Entry, reader: Reader) -> Match | None:
    if entry.after and (found := as_right_side(printed, entry, reader)):
        return found
    found = as_relation(printed, entry, reader) if printed.required else None
    # A shared number is too little to make a hypothesis of something.
    if found and found.likeness is Likeness.BOUND and entry.role is not Role.CLAIM:
        return None
    # An entry for prose takes a whole relation only if the prose has gone.
    return replace(found, likeness=min(found.likeness, Likeness.NAMES)) if found and entry.after else found


def identity(relation: App) -> tuple[str, str, str]:
    """Equal for two spellings of one relation, its mirror image included."""
    left, right = (key_of(side).exact for side in relation.args)
    forward = (left, relation.op, right)
    return min(forward, (right, MIRRORED[relation.op], left)) if _may_turn(relation) else forward


def _may_turn(relation: App) -> bool:
    """`O(f) = O(g)` does not say `O(g) = O(f)`."""
    return relation.op != "=" or not has_order(relation)


def pair_up(printed: Sequence[Printed], entries: Sequence[Entry], reader: Reader) -> Pairs:
    """One entry for one printed relation, the surest pairs first. The keys index `printed`."""
    pairs: Pairs = {}
    position: dict[int, int] = {}
    # Most are unchanged, and are looked up. Only the rest are compared each with each.
    _assign(_unchanged(printed, entries, reader), entries, pairs, position)
    candidates = [
        (number, index, match)
        for number, entry in enumerate(entries)
        if number not in position
        for index, each in enumerate(printed)
        if index not in pairs and (match := _match(each, entry, reader)) and match.likeness
    ]
    for _, level in sorted(grouped((each[2].likeness, each) for each in candidates).items(), reverse=True):
        _assign(level, entries, pairs, position)
    return pairs


def _unchanged(printed: Sequence[Printed], entries: Sequence[Entry], reader: Reader) -> Iterator[Candidate]:
    indexes: dict[tuple[str, bool], dict[tuple[str, str, str], list[int]]] = {}
    for number, entry in enumerate(entries):
        assert entry.relation is not None
        if entry.after:
            continue
        if (notation := (entry.scope, bool(entry.measure))) not in indexes:
            read = (reader.relation(each, entry.scope, open_names=notation[1]) for each in printed)
            indexes[notation] = grouped(
                (identity(each), i) for i, each in enumerate(read) if isinstance(each, App)
            )
        for index in indexes[notation].get(identity(entry.relation), []):
            if match := _match(printed[index], entry, reader):
                yield number, index, match


def _assign(
    level: Iterable[Candidate], entries: Sequence[Entry], pairs: Pairs, position: dict[int, int]
) -> None:
    """Of equally sure choices, an entry takes the first that follows the entry before it."""
    for number, options in grouped((each[0], each) for each in level).items():
        anchor = next((position[each] for each in range(number, -1, -1) if each in position), 0)
        if number not in position and (free := [each for each in options if each[1] not in pairs]):
            _, index, match = min(free, key=lambda each: (each[1] < anchor, abs(each[1] - anchor)))
            pairs[index], position[number] = (entries[number], match), index


def loose_sides(link: Link | Printed) -> tuple[Key, str, Key]:
    """For what need not be arithmetic. A relation and its mirror image give the same."""
    sign = link.sign if isinstance(link.sign, str) else link.sign.text
    left, right, sign = loose_key(link.left), loose_key(link.right), SIGNS.get(sign, sign or "=")
    if (
        link.left
        and sign in MIRRORED
        and (sign in (">", ">=") or (MIRRORED[sign] == sign and left.shape > right.shape))
    ):
        return right, MIRRORED[sign], left
    return left, sign, right
