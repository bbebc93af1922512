"""Decide which columns hold the two ends and the time. Where the evidence is divided, ask."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

import numpy as np

from constructions.edgelist import names
from constructions.edgelist.cells import MISSING, TIME_KINDS, Column, Kind, encode, shown
from constructions.edgelist.table import Table
from constructions.edgelist.times import epoch_unit, holds_dates, rough_number
from constructions.errors import InputError

Pair = tuple[Column, Column]
Item = TypeVar("Item")

# With more unexplained columns than this, some pair would look like two ends by chance.
_MAX_GUESSED_COLUMNS = 16
_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+\s*")


@dataclass(frozen=True)
class Roles:
    u: Column
    v: Column
    t: Column
    reason: str


def konect_format(table: Table) -> str | None:
    """`sym`, `asym` or `bip`, from the first line of a KONECT file."""
    match = _KONECT.fullmatch(table.comments[0]) if table.comments else None
    return match[1] if match else None


def given_roles(table: Table, choice: str) -> Roles:
    parts = [part.strip() for part in choice.split(",")]
    if len(parts) != 3:
        raise InputError(f"--columns takes three positions or names, such as 1,2,3, not {shown(choice)}")
    u, v, t = (_find(table, part) for part in parts)
    if len({u, v, t}) < 3:
        raise InputError(f"--columns names one column twice in {shown(choice)}")
    for end in (u, v):
        if end.position in table.date_parts:
            raise InputError(f"--columns: column {end} is part of a date; {_listing(table)}")
    return Roles(u, v, t, "given by --columns")


def _find(table: Table, part: str) -> Column:
    if re.fullmatch("[0-9]{1,9}", part):
        found = [column for column in table.columns if column.position == int(part)]
    else:
        found = _prefer(
            [column for column in table.columns if part and part.casefold() in _spellings(table, column)],
            lambda column: column.name == part,
        )
    if len(found) != 1:
        problem = "several columns are named" if found else "there is no column"
        raise InputError(f"--columns: {problem} {shown(part)}; {_listing(table)}")
    return table.columns[table.date_parts.get(found[0].position, found[0].position) - 1]


def _spellings(table: Table, column: Column) -> set[str]:
    """A date that was joined with its time of day still answers to its own name."""
    own = column.name
    for position in sorted(table.date_parts, reverse=True):
        if table.date_parts[position] == column.position:
            own = own.removesuffix(table.columns[position - 1].name).strip()
    return {column.name.casefold(), own.casefold()}


def _listing(table: Table) -> str:
    cells = (f"{column} = {shown(column.values[0])}" for column in table.columns[:12])
    return f"line {table.lines[0]} has the columns " + ", ".join(cells)


def infer_roles(table: Table) -> Roles:
    def undecided(cause: str) -> InputError:
        return InputError(f"{cause}; give --columns U,V,T, as positions from 1 or names; {_listing(table)}")

    if table.misaligned:
        raise InputError(f"{table.misaligned}; mend it, or give --columns U,V,T if those three are in place")
    if konect_format(table) and not any(column.name for column in table.columns):
        if len(table.columns) < 4:
            raise undecided("a KONECT file has its times in column 4, and this one has no such column")
        u, v, _, t, *_ = table.columns
        return Roles(u, v, t, "the KONECT layout")
    columns = [
        column
        for column in table.columns
        if column.kind != Kind.MISSING
        and column.position not in table.date_parts
        and not _is_aside(table, column)
    ]
    times, reason = _time_candidates(columns)
    if not times or len(columns) < 3:
        raise undecided("found no two columns of vertices and one of times (numbers or dates)")
    if reason and len(times) > 1 and not _share_labels_with_each_other(times):
        raise undecided(f"the time could be column {' or '.join(map(str, times))}")
    free = [column for column in columns if column.kind not in (Kind.DATE, Kind.CLOCK) and [column] != times]
    named = [pair for pair in combinations(free, 2) if names.are_ends(pair[0].name, pair[1].name)]
    if len(named or free) > _MAX_GUESSED_COLUMNS:
        raise undecided("there are too many columns to tell the two ends of an edge")
    pairs = _best_pairs(named or list(combinations(free, 2)), times)
    if len(pairs) != 1 or not (named or len(free) == 2 or _are_credible_ends(pairs[0], free, times)):
        raise undecided("the file does not settle which columns are the two ends of an edge and its time")
    u, v = pairs[0]
    times = [column for column in times if column not in (u, v)]
    if not reason:
        times, reason = _plain_times(times, columns, (u, v))
    if len(times) > 1:
        raise undecided(f"the time could be column {' or '.join(map(str, times))}")
    ends = (
        "are named so" if named else "are the only columns left" if len(free) == 2 else "share their labels"
    )
    return Roles(u, v, times[0], f"the ends {ends}, and the time {reason}")


def _prefer(items: list[Item], test: Callable[[Item], object]) -> list[Item]:
    """Those that pass, or all if none does."""
    return [item for item in items if test(item)] or items


def _is_aside(table: Table, column: Column) -> bool:
    """A weight by its name, or the row numbers that pandas and R write under no name."""
    nameless = not column.name and any(other.name for other in table.columns)
    return names.is_measure(column.name) or (nameless and len(column.values) == len(column.codes))


def _time_candidates(columns: list[Column]) -> tuple[list[Column], str]:
    """The columns that show themselves to be times, and how; or else every column of numbers."""
    possible = [column for column in columns if column.kind in TIME_KINDS]
    named = [column for column in possible if names.time_rank(column.name) == 2]
    dated = [column for column in possible if holds_dates(column)]
    # A column named as the time that cannot be read must be reported, not replaced by another.
    unreadable = [
        column for column in columns if names.words(column.name) in (["t"], ["time"], ["timestamp"], ["date"])
    ]
    for found, reason in (
        (
            named
            and [
                c
                for c in possible
                if c in named or (c in dated and dated[0] not in named and c.kind == Kind.DATE)
            ],
            "is named so",
        ),
        (unreadable, "is named so"),
        ([column for column in dated if column.kind == Kind.DATE], "holds dates"),
        ([column for column in possible if column in dated or epoch_unit(column)], "holds calendar times"),
        ([column for column in possible if names.time_rank(column.name)], "is named so"),
        ([column for column in possible if column.kind == Kind.CLOCK], "holds times of day"),
    ):
        ends = {
            c for pair in combinations(found, 2) if names.are_ends(pair[0].name, pair[1].name) for c in pair
        }
        if found := [column for column in found if column not in ends or names.time_rank(column.name)]:
            return found, reason
    return possible, ""


def _share_labels_with_each_other(times: list[Column]) -> bool:
    """Long identifiers can pass for Unix times, but then two of the three columns share them."""
    return len(times) == 3 and all(column.kind == Kind.NUMBER and not column.name for column in times)


def _best_pairs(pairs: list[Pair], times: list[Column]) -> list[Pair]:
    """The pairs most like the ends of edges: they share their labels, but seldom within one row."""
    pairs = [pair for pair in pairs if any(time not in pair for time in times)]
    overlap = {pair: _overlap(pair) for pair in pairs}
    shared = [pair for pair in pairs if overlap[pair] > 0]
    pairs = [pair for pair in pairs if not any(_describes(pair, other) for other in shared if overlap[pair])]
    best = max((overlap[pair] for pair in pairs), default=0)
    pairs = [pair for pair in pairs if 2 * overlap[pair] >= best]
    if len(pairs) < 2:
        return pairs
    loops = {pair: _loops(pair)[0] for pair in pairs}
    pairs = [pair for pair in pairs if loops[pair] < 3 + 4 * min(loops.values())]
    # Columns 1 and 2 are the usual ends. They win a tie if no row has them equal and a later time ascends.
    usual = pairs[0]
    if (usual[0].position, usual[1].position) == (1, 2) and not loops[usual] and not _ascends(usual[0]):
        later = [time for time in times if time not in usual]
        if len(later) == 1 and (_ascends(later[0]) or all(loops[pair] for pair in pairs[1:])):
            return [usual]
    return pairs


def _overlap(pair: Pair) -> float:
    """The Jaccard index of the two columns' labels."""
    one, other = pair[0].vocabulary, pair[1].vocabulary
    common = len(one & other)
    return common / (len(one) + len(other) - common)


def _describes(pair: Pair, ends: Pair) -> bool:
    """Whether the pair only repeats or classifies the ends, as their names or their school classes do."""
    if not set(pair).isdisjoint(ends):
        return False
    coarser = sum(len(c.values) for c in pair), -pair[0].position
    if coarser >= (sum(len(c.values) for c in ends), -ends[0].position):
        return False
    return all(
        len(end.values) < len(end.codes)
        and len(np.unique(end.codes.astype(np.int64) * len(column.values) + column.codes)) == len(end.values)
        for column, end in zip(pair, ends, strict=True)
    )


def _loops(pair: Pair) -> tuple[int, float]:
    """The rows in which the two cells are equal, and how many there would be by chance."""
    known = {"": 0}
    one, other = (
        encode(("" if value.lower() in MISSING else value for value in column.values), known)[column.codes]
        for column in pair
    )
    counts = [np.bincount(codes, minlength=len(known))[1:] for codes in (one, other)]
    return int(np.count_nonzero((one == other) & (one > 0))), float(counts[0] @ counts[1]) / len(one)


def _are_credible_ends(pair: Pair, free: list[Column], times: list[Column]) -> bool:
    """The best pair need not be a good one: in a two-mode network the true ends share no label."""
    loops, by_chance = _loops(pair)
    avoid_each_other = 2 * loops < by_chance
    if pair != (free[0], free[1]):
        before = free[: free.index(pair[0])]
        neighbours = free.index(pair[1]) == len(before) + 1
        fixed = any(len(column.values) == 1 and column.kind == Kind.NUMBER for column in before)
        return neighbours and not fixed and avoid_each_other and _overlap(pair) >= 0.2
    if pair[0] not in times:
        return _overlap(pair) >= 0.05
    # The first column may be the time.
    later = [time for time in times if time not in pair]
    apart = all(4 * _overlap((end, time)) <= _overlap(pair) for end in pair for time in later)
    return _overlap(pair) >= 0.05 and (
        avoid_each_other or any(map(_ascends, later)) or (apart and not _ascends(pair[0]))
    )


def _ascends(column: Column) -> bool:
    """Whether the numbers rise down the file, but for a few steps back."""
    numbers = np.array([number for number in map(rough_number, column.sample) if number is not None])
    steps = np.diff(numbers)
    return bool(np.count_nonzero(steps > 0) > 10 * np.count_nonzero(steps < 0))


def _plain_times(times: list[Column], columns: list[Column], ends: Pair) -> tuple[list[Column], str]:
    """Tell the time from weights, where nothing but the numbers themselves can."""
    if len(times) == 1:
        return times, "is the only other column of numbers"
    classes = {
        column
        for pair in combinations(times, 2)
        if _describes(pair, ends) and _overlap(pair)
        for column in pair
    }
    times = _prefer(times, lambda column: len(column.values) > 1 and column not in classes)
    if len(times) == 1:
        return times, "is the only other column of numbers that varies freely"
    rising = [column for column in times if _ascends(column)]
    rows = len(columns[0].codes)
    # Row numbers ascend too, and so does a short column by chance.
    if len(rising) == 1 and rows >= 8 and len(rising[0].values) >= 3 and not _counts_rows(rising[0]):
        return rising, "is the only other column that ascends"
    return times, ""


def _counts_rows(column: Column) -> bool:
    """Distinct numbers in the first column, or consecutive ones anywhere, may be identifiers of rows."""
    if len(column.values) < len(column.codes):
        return False
    first, last = rough_number(column.values[0]), rough_number(column.values[-1])
    return column.position == 1 or first is None or last is None or last - first == len(column.values) - 1
