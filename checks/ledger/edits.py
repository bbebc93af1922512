"""Which claims an edit of the manuscript leaves alone, so that a watching run need not put them again."""

from collections.abc import Iterator
from dataclasses import replace

from checks.kernel.terms import variables
from checks.ledger.model import Entry, Ledger, closure, grouped

# An entry's id, or a scope's id in a tuple.
_Node = str | tuple[str]


def untouched(old: Ledger, new: Ledger) -> set[str]:
    """The entries that are the same in both but for their lines, as is all that they draw on."""
    common = [name for name in new.by_id if name in old.by_id]
    if old.files != new.files or common != [name for name in old.by_id if name in new.by_id]:
        return set()
    pairs = ((old.by_id[name], new.by_id[name]) for name in common)
    edited: list[_Node] = [ours.id for was, ours in pairs if ours != replace(was, place=ours.place)]
    edited += old.by_id.keys() ^ new.by_id.keys()
    edited += [(name,) for name, scope in new.scopes.items() if scope != old.scopes.get(name)]
    readers = grouped(pair for ledger in (old, new) if edited for pair in _readings(ledger))
    return new.by_id.keys() - closure(edited, lambda node: readers.get(node, ()))


def _readings(ledger: Ledger) -> Iterator[tuple[_Node, _Node]]:
    """Each node with one that draws on it."""
    for name, scope in ledger.scopes.items():
        yield from ((each.id, (name,)) for each in ledger.visible(name))
        yield from ((x.name.partition(":")[2], (name,)) for x in variables(*scope.objects.values()))
    for entry in ledger.entries:
        yield (entry.scope,), entry.id
        yield from ((each, entry.id) for each in _named_by(entry, ledger))


def _named_by(entry: Entry, ledger: Ledger) -> Iterator[str]:
    yield from (each.id for name in entry.uses for each in ledger.named(name))
    yield from (each.id for use in entry.by for each in ledger.sources(use.name))
    # A side that is borrowed with \lhs or \rhs, in a formula or in the text of a term.
    trees = filter(None, (entry.relation, entry.recorded, entry.polylog))
    yield from (each.name.partition(":")[2] for each in variables(*trees) if ":" in each.name)
    for text in (text for use in entry.by for text in use.terms.values() if "hs" in text):
        yield from (name for name in ledger.by_id if name in text)
