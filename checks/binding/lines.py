"""A step that is not printed still gets a line: that of the formula beside it in the ledger."""

from collections.abc import Sequence
from dataclasses import replace

from checks.ledger.model import Entry, Role
from checks.lint.regions import Region
from constructions.files import Place


def with_lines(entries: Sequence[Entry], regions: Sequence[Region], top: Place) -> dict[str, Entry]:
    """The line is that of `at`, or else of the scope's last entry, or of the start of the passage."""
    by_id = {entry.id: entry for entry in entries}
    starts = {(region.label, part): region.place for region in regions for part in ("", region.part)}
    last: dict[str, Place] = {}
    lined = {}
    for entry in entries:
        start = starts.get((entry.label, entry.part))
        anchor = by_id[entry.at].place if entry.at else None
        same_part = last.get(f"{entry.scope} {entry.part}")
        if entry.relation is None and not entry.at:
            same_part = same_part or start
        place = entry.place or anchor or same_part or last.get(entry.scope) or start
        place = place or last.get(entry.label) or starts.get((entry.label, "")) or top
        if entry.place or entry.role is Role.CLAIM:
            last |= dict.fromkeys((f"{entry.scope} {entry.part}", entry.scope, entry.label), place)
        lined[entry.id] = replace(entry, place=place)
    return lined
