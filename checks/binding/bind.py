"""Replace the ledger's formulas by the manuscript's, and account for every relation that it prints."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from checks.binding.additions import added
from checks.binding.applications import as_applied
from checks.binding.lines import with_lines
from checks.binding.matching import Pairs, Reader, identity, is_same, loose_sides, pair_up
from checks.binding.repeats import agreement, repeat_of
from checks.binding.sentences import conditions_among, is_assumed
from checks.formulas.keys import Key
from checks.kernel.terms import App, variables
from checks.latex.document import Document
from checks.latex.relations import ALTERNATIVE, Printed
from checks.ledger.applications import with_applications
from checks.ledger.expansion import defined_name
from checks.ledger.model import Entry, Ledger, Role, Scope, Skip, grouped
from checks.ledger.orders import order_of
from checks.ledger.problems import stated
from checks.ledger.results import Coverage, Mention
from checks.ledger.run import task_for
from checks.lint.regions import Region, regions_of
from constructions.errors import InputError
from constructions.files import Place


@dataclass
class _Account:
    """The ledger as the manuscript has it, while that is being worked out."""

    ledger: Ledger
    scopes: dict[str, Scope]
    reader: Reader
    entries: dict[str, Entry]
    skips: dict[str, list[Skip]]
    roles: Counter[str] = field(default_factory=Counter)
    numbers: Counter[tuple[str, str]] = field(default_factory=Counter)
    skipped: list[Mention] = field(default_factory=list)
    unmatched: list[Mention] = field(default_factory=list)
    gone: list[Entry] = field(default_factory=list)
    repeats: list[Mention] = field(default_factory=list)

    def repeat(self, printed: Printed, original: Entry) -> None:
        self.roles["repeat"] += 1
        self.repeats.append(Mention(printed.place, printed.tex, original.id))

    def skip(self, printed: Printed, reason: str) -> None:
        self.skipped.append(Mention(printed.place, printed.tex, reason))

    def fail(self, printed: Printed, reason: str) -> None:
        self.unmatched.append(Mention(printed.place, printed.tex, reason))

    def add(self, entry: Entry) -> None:
        self.entries[entry.id] = entry
        self.roles[entry.role.value] += 1

    def new_id(self, label: str, kind: str) -> str:
        """Numbered, and not by line, so that a baseline survives an edit further up."""
        while (name := f"{label}.{kind}.{self.numbers[label, kind] + 1}") in self.entries:
            self.numbers[label, kind] += 1
        return name


def bind(ledger: Ledger, document: Document) -> tuple[Ledger, Coverage]:
    scopes = dict(ledger.scopes)
    account = _Account(
        ledger, scopes, Reader(scopes), dict(ledger.by_id), grouped((s.label, s) for s in ledger.skips)
    )
    printable = [entry for entry in ledger.entries if not entry.silent]
    entries = grouped(((entry.label, entry.part), entry) for entry in printable)
    skips = grouped(((skip.label, skip.part), skip) for skip in ledger.skips)
    by_label = grouped(
        (entry.label, entry.id) for entry in ledger.entries if entry.part != "sketch" and entry.relation
    )
    regions = regions_of(document, ledger)
    top = Place(next(iter(document.files)), 1)
    # One result may have been renamed, but all of several hardly.
    is_another = not regions or len({entry.label for entry in printable}) > 1
    if printable and is_another and not any(ledger.scopes_of(region.label) for region in regions):
        raise InputError(
            f"{top.file}: has none of the ledger's results, such as {printable[0].label}; "
            "for another paper, name its ledger, or draft one with `starchord init`"
        )
    # Repeats come last, to be held against what the other regions print.
    for region in sorted(regions, key=lambda region: bool(region.repeats)):
        key = (region.label, region.part)
        originals = [account.entries[name] for label in region.repeats for name in by_label.get(label, [])]
        originals = [entry for entry in originals if _may_repeat(region, entry, ledger)]
        _bind_region(region, entries.pop(key, []), skips.pop(key, []), originals, account)
    account.gone += [entry for missing in entries.values() for entry in missing]
    for entry in account.gone:
        account.entries[entry.id] = replace(entry, silent=True, withdrawn=entry.role is Role.HYPOTHESIS)
    account.entries |= {entry.id: entry for entry in as_applied(account.entries, ledger)}
    lined = with_lines(list(account.entries.values()), regions, top)
    account.unmatched += [
        _gone(entry.text, entry.origin, lined[entry.id].place or top) for entry in account.gone
    ]
    account.unmatched += [
        _gone(skip.link.tex, skip.origin, top) for missing in skips.values() for skip in missing
    ]
    bound = _expandable(
        with_applications(replace(ledger, scopes=scopes, entries=tuple(lined.values()))), account
    )
    if account.unmatched:
        from checks.binding.strangers import with_errors  # Most runs have no need to load lint.

        bound, left = with_errors(bound, account.unmatched, document)
        account.roles[Role.CLAIM.value] += len(account.unmatched) - len(left)
        account.unmatched = left
    names = {region.label: region.name for region in regions if region.name}
    skipped, unmatched = (_in_order(each, document) for each in (account.skipped, account.unmatched))
    return bound, Coverage(
        dict(account.roles), skipped, unmatched, document.files, names, tuple(account.repeats)
    )


def _may_repeat(region: Region, entry: Entry, ledger: Ledger) -> bool:
    """An informal statement answers to the formal one, and running text to the scopes that name it."""
    if region.part == "mention":
        is_named = region.label in ledger.scopes[entry.scope].repeated_in
        return is_named and (entry.is_definition or not entry.silent)
    return not entry.silent and (region.part != "summary" or entry.part == "statement")


def _gone(tex: str, origin: str, place: Place) -> Mention:
    return Mention(place, tex, f"the manuscript no longer prints this ({origin})")


def _in_order(mentions: Sequence[Mention], document: Document) -> tuple[Mention, ...]:
    files = {name: number for number, name in enumerate(document.files)}
    return tuple(sorted(mentions, key=lambda each: (files.get(each.place.file, 0), each.place.line)))


def _bind_region(
    region: Region,
    entries: Sequence[Entry],
    skips: Sequence[Skip],
    originals: Sequence[Entry],
    account: _Account,
) -> None:
    printed, stale = _without_skipped(region, skips, account)
    pairs = pair_up(printed, entries, account.reader)
    for index, (entry, match) in pairs.items():
        _take(printed[index], entry, match.relation, account)
    assumed = grouped(
        ((printed[index].sentence_number, entry.scope), printed[index])
        for index, (entry, _) in pairs.items()
        if entry.role is Role.HYPOTHESIS and printed[index].doubt == ALTERNATIVE
    )
    for both in (each for each in assumed.values() if len({(x.lead, x.cue) for x in each}) > 1):
        if any(re.search(r"or$", each.cue or each.lead) for each in both[1:]):
            account.fail(both[-1], "the ledger assumes it together with its alternative")
    taken = {entry.id for entry, _ in pairs.values()}
    account.gone += [entry for entry in entries if entry.id not in taken]
    neighbour: tuple[int, str] | None = None  # The sentence and the scope of the last known relation.
    made: list[Scope] = []
    known = {(entry.scope, identity(match.relation)): entry for entry, match in pairs.values()}
    in_use = {entry.scope for entry, _ in pairs.values()}
    conditions = _conditions(region, printed, pairs)
    for index, each in enumerate(printed):
        given = conditions.get(each.sentence_number, [])
        if index in pairs:
            neighbour = (each.sentence_number, pairs[index][0].scope)
        elif each in given:
            account.roles[Role.HYPOTHESIS.value] += 1
        elif each.required and not _is_edited_skip(each, stale, account):
            is_local = neighbour and (
                neighbour[0] == each.sentence_number or _is_meaningless_outside(each, neighbour[1], account)
            )
            local = [neighbour[1]] if neighbour and is_local else []
            readings = ((scope, account.reader.relation(each, scope)) for scope in in_use)
            keys = {(scope, identity(found)) for scope, found in readings if isinstance(found, App)}
            if same := [entry for key, entry in known.items() if key in keys]:
                account.repeat(each, same[0])
            elif given or not _is_repeat(each, region, originals, account):
                _bind_new(each, given, region, local, made, account)
    account.unmatched += [_gone(skip.link.tex, skip.origin, region.place) for skip in stale]


def _conditions(region: Region, printed: Sequence[Printed], pairs: Pairs) -> dict[int, list[Printed]]:
    """By sentence, the new relations that govern only the other new ones beside them."""
    if region.repeats:
        return {}
    new = grouped(
        (each.sentence_number, each) for i, each in enumerate(printed) if each.required and i not in pairs
    )
    found = {number: conditions_among(sentence) for number, sentence in new.items() if number >= 0}
    if region.part != "statement":
        return found
    # In a sentence that a statement already had, or that only assumes, they govern the whole result.
    known = {printed[index].sentence_number for index in pairs}
    return {
        number: given
        for number, given in found.items()
        if number not in known and not any(is_assumed(each) for each in new[number] if each not in given)
    }


def _is_meaningless_outside(printed: Printed, scope: str, account: _Account) -> bool:
    """Whether the relation has a name that `scope` restricts, and its result otherwise leaves wholly free."""
    relation, ledger = account.reader.relation(printed, scope), account.ledger
    if isinstance(relation, InputError):
        return False
    inside: set[str] = set()
    outside: set[str] = set()
    for entry in ledger.visible(scope):
        if entry.is_definition:
            outside.add(defined_name(entry))
        elif entry.relation:
            (inside if entry.scope == scope else outside).update(x.name for x in variables(entry.relation))
    outer = ledger.scopes_of(ledger.scopes[scope].label)[0].notation.symbols
    return any(x.name in inside - outside and x.name in outer for x in variables(relation))


def _without_skipped(
    region: Region, skips: Sequence[Skip], account: _Account
) -> tuple[list[Printed], list[Skip]]:
    """What is left to match, and the skips that apply to nothing."""
    own = {loose_sides(skip.link): skip for skip in skips}
    borrowed = [skip for label in region.repeats for skip in account.skips.get(label, [])]
    by_sides = {loose_sides(skip.link): skip for skip in borrowed if region.part != "mention"} | own
    left, used = [], set[tuple[Key, str, Key]]()
    for each in region.printed:
        # What cannot be read has no sides, so a skip knows it by its text.
        copies = [
            skip for skip in skips if each.fault and "".join(skip.text.split()) in "".join(each.tex.split())
        ]
        if copies:
            account.skip(each, copies[0].reason)
            used.update(loose_sides(skip.link) for skip in copies)
        elif each.fault and region.part != "mention":
            account.fail(each, f"cannot be read: {each.fault}")
        elif each.is_index_range and region.part != "mention":
            account.skip(each, "an index range")
        elif each.required and by_sides and (sides := loose_sides(each)) in by_sides:
            account.skip(each, by_sides[sides].reason)
            used.add(sides)
        else:
            left.append(each)
    return left, [skip for sides, skip in own.items() if sides not in used]


def _take(printed: Printed, entry: Entry, relation: App, account: _Account) -> None:
    assert entry.relation is not None
    try:
        _check_orders(replace(entry, relation=relation))
        _check_kind(relation, entry)
    except InputError as fault:
        account.fail(printed, str(fault))
        account.entries[entry.id] = replace(entry, place=printed.place)
        return
    recorded = None if is_same(relation, entry.relation) else entry.relation
    account.add(replace(entry, relation=relation, text=printed.tex, place=printed.place, recorded=recorded))


def _check_orders(entry: Entry) -> None:
    if stated(entry) != entry.relation and entry.role is not Role.CLAIM:
        raise InputError(f"an order of growth cannot be a {entry.role}")


def _check_kind(printed: App, entry: Entry) -> None:
    """The ledger's own count bounds a quantity from one side, and under a tilde only up to logarithms."""
    assert entry.relation is not None
    old, new = order_of(entry.relation.args[1]), order_of(printed.args[1])
    if old.endswith("tilde") and not new.endswith("tilde") and entry.polylog is None:
        raise InputError("the ledger's count leaves out logarithms, so it supports no bound without a tilde")
    if entry.after and {old.removesuffix("tilde"), new.removesuffix("tilde")} == {"O", "Omega"}:
        raise InputError("the ledger's count bounds this from the other side")


def _is_edited_skip(printed: Printed, stale: list[Skip], account: _Account) -> bool:
    """A reason for skipping was given for one formula, and does not pass to an edit of it."""
    left, _, right = loose_sides(printed)
    for skip in stale:
        old_left, _, old_right = loose_sides(skip.link)
        if {left.shape, right.shape} == {old_left.shape, old_right.shape}:
            account.fail(printed, f"the ledger skips {skip.link.tex}, but not this ({skip.origin})")
            stale.remove(skip)
            return True
    return False


def _is_repeat(printed: Printed, region: Region, originals: Sequence[Entry], account: _Account) -> bool:
    repeat = repeat_of(printed, originals, account.reader, account.ledger)
    if repeat and repeat.agrees:
        account.repeat(printed, repeat.original)
    elif repeat is None or (repeat.by_names_only and region.part == "mention"):
        # Running text has many orders in the same few names.
        return False
    elif claim := agreement(repeat, printed, account.new_id(repeat.original.label, "repeat")):
        account.add(claim)
    else:
        account.fail(printed, f"disagrees with {repeat.original.text} of {repeat.original.place}")
    return True


def _bind_new(
    printed: Printed,
    conditions: Sequence[Printed],
    region: Region,
    local: Sequence[str],
    made: list[Scope],
    account: _Account,
) -> None:
    """What the sentence has just assumed applies first. Otherwise the scope that assumes least does."""
    if region.part == "summary" and _is_quantitative(printed, region, account):
        account.fail(printed, "an informal statement prints this, but the formal one does not")
    elif region.part == "summary":
        account.skip(printed, "an informal statement's wording, with no counterpart in the result")
    if region.part in ("summary", "mention"):
        return
    own = account.ledger.scopes_of(region.label)
    near = [
        scope
        for scope in own
        if scope.id in local and own[0].id in scope.chain and region.part != "statement"
    ]
    name = account.new_id(region.label, "new")
    candidates = [*near, *own, *made]
    try:
        entry, *assumed = added(
            printed, conditions, name, region.part, candidates, account.scopes, account.reader
        )
        _check_orders(entry)
    except InputError as fault:
        if region.part == "sketch":
            account.skip(printed, "a sketch's wording, with no counterpart in the full proof")
        else:
            account.fail(printed, f"cannot be placed in {region.label or 'any result'}: {fault}")
        return
    account.add(entry)
    account.entries |= {each.id: each for each in assumed}
    if entry.is_definition:
        made.insert(0, account.scopes[name])


def _is_quantitative(printed: Printed, region: Region, account: _Account) -> bool:
    """A bound or an order in the names of a repeated result's statement."""
    scopes = [account.ledger.scopes_of(label)[0].id for label in region.repeats]
    return any(
        not any(
            isinstance(account.reader.attempt(side, scope), InputError)
            for side in (printed.left, printed.right)
            if side
        )
        for scope in scopes
    )


def _expandable(ledger: Ledger, account: _Account) -> Ledger:
    """A new or edited claim that cannot be put as a question is listed, and does not end the run."""
    kept = []
    for entry in ledger.entries:
        original = account.ledger.by_id.get(entry.id)
        try:
            if entry.role is Role.CLAIM and (original is None or entry.recorded) and not entry.by:
                task_for(entry, ledger)
            kept.append(entry)
        except InputError as fault:
            assert entry.place is not None
            account.unmatched.append(Mention(entry.place, entry.text, f"cannot be decided: {fault}"))
            account.roles[Role.CLAIM.value] -= 1
            kept += [replace(original, place=entry.place)] if original else []
    return replace(ledger, entries=tuple(kept))
