"""Decide which columns hold the two ends and the time. Where the evidence is divided, ask."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

from constructions.edgelist import evidence, names
from constructions.edgelist.cells import TIME_KINDS, Column, Kind, shown
from constructions.edgelist.evidence import Pair
from constructions.edgelist.table import Table
from constructions.edgelist.times import epoch_unit, holds_dates
from constructions.errors import InputError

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
    for end in (u, v):
        if end.position in table.date_parts:
            raise InputError(f"--columns: column {end} is part of a date; {_listing(table)}")
    t = table.columns[table.date_parts.get(t.position, t.position) - 1]
    if len({u, v, t}) < 3:
        raise InputError(f"--columns names one column twice in {shown(choice)}")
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
    return found[0]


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
    if table.misaligned:
        raise InputError(f"{table.misaligned}; mend it, or give --columns U,V,T if those three are in place")
    columns = [column for column in table.columns if not _is_aside(table, column)]
    times, reason = _time_candidates(columns)
    # Mirrors rearrange KONECT's files and keep the first line, so calendar times outrank the layout.
    if konect_format(table) and not any(column.name for column in columns):
        if len(table.columns) >= 4 and (not reason or table.columns[3] in times):
            return Roles(table.columns[0], table.columns[1], table.columns[3], "the KONECT layout")
        if not reason:
            raise _undecided(table, "a KONECT file has weights in column 3 and times in a column 4")
    if len(columns) < 3 or not times:
        empty = "".join(f"column {c} is empty; " for c in table.columns[:12] if c.kind == Kind.MISSING)
        raise _undecided(
            table, f"{empty}found no two columns of vertices beside one of numbers or dates for the time"
        )
    if not reason or len(times) == 1:
        u, v, how = _infer_ends(table, columns, times)
        times = [column for column in times if column not in (u, v)]
        if not reason:
            times, reason = _plain_times(times, (u, v))
        if len(times) == 1:
            return Roles(u, v, times[0], f"the ends {how}, and the time {reason}")
    raise _undecided(table, f"the time could be column {' or '.join(map(str, times))}")


def _undecided(table: Table, cause: str) -> InputError:
    return InputError(f"{cause}; give --columns U,V,T, as positions from 1 or names; {_listing(table)}")


def _infer_ends(table: Table, columns: list[Column], times: list[Column]) -> tuple[Column, Column, str]:
    free = [column for column in columns if column.kind not in (Kind.DATE, Kind.CLOCK) and [column] != times]
    if len(free) > 2 + (len(times) > 1) and not free[0].name and evidence.is_counter(free[0]):
        free = free[1:]
    possible = [pair for pair in combinations(free, 2) if any(time not in pair for time in times)]
    named = [pair for pair in possible if names.are_ends(pair[0].name, pair[1].name)]
    plainly_named = [pair for pair in named if set(names.words(pair[0].name)[1:]) <= {"id"}]
    if len(plainly_named) == 1:
        return *plainly_named[0], "are named so"
    if len(free) > _MAX_GUESSED_COLUMNS:
        raise _undecided(table, "there are too many columns to tell the two ends of an edge")
    shared = [pair for pair in possible if evidence.overlap(pair)]
    possible = [
        p for p in possible if p not in shared or not any(evidence.describes(p, ends) for ends in shared)
    ]
    pairs = _best_pairs(_prefer(possible, named.__contains__), times)
    if len(pairs) == 1:
        if pairs[0] in named:
            return *pairs[0], "are named so"
        if any(names.time_rank(end.name) for end in pairs[0]):
            raise _undecided(table, "more than one column is named like a time")
        if len(free) == 2:
            return *pairs[0], "are the only columns left"
        if _are_credible_ends(pairs[0], free, times):
            return *pairs[0], "share their labels"
    raise _undecided(table, "the file does not settle which columns are the two ends of an edge and its time")


def _prefer(items: list[Item], test: Callable[[Item], object]) -> list[Item]:
    """Those that pass, or all if none does."""
    return [item for item in items if test(item)] or items


def _is_aside(table: Table, column: Column) -> bool:
    """Empty, part of a date, a weight by its name, or the row numbers that pandas and R leave unnamed."""
    if column.kind == Kind.MISSING or column.position in table.date_parts or names.is_measure(column.name):
        return True
    return not column.name and any(other.name for other in table.columns) and evidence.counts_rows(column)


def _time_candidates(columns: list[Column]) -> tuple[list[Column], str]:
    """The columns that show themselves to be times, and how; or else every column that could be one."""
    ends = {
        end for pair in combinations(columns, 2) if names.are_ends(pair[0].name, pair[1].name) for end in pair
    }
    possible = [c for c in columns if c.kind in TIME_KINDS and (c not in ends or names.time_rank(c.name))]
    named = [column for column in possible if names.time_rank(column.name) == 2]
    dated = [column for column in possible if column.kind == Kind.DATE]
    if named and set(named).isdisjoint(dated):
        named += dated  # Beside a date, a number called `time` may be how long something took.
    # A time that cannot be read must be reported, not replaced by some other column.
    unreadable = [column for column in columns if column.name.lower() in ("t", "time", "timestamp", "date")]
    for found, reason in (
        (named or unreadable, "is named so"),
        (dated, "holds dates"),
        (
            [column for column in possible if holds_dates(column) or epoch_unit(column)],
            "holds calendar times",
        ),
        ([column for column in possible if names.time_rank(column.name)], "is named so"),
        ([column for column in possible if column.kind == Kind.CLOCK], "holds times of day"),
    ):
        if found:
            return found, reason
    return possible, ""


def _best_pairs(pairs: list[Pair], times: list[Column]) -> list[Pair]:
    """The pairs most like the ends of edges: they share their labels, but seldom within one row."""
    overlap = {pair: evidence.overlap(pair) for pair in pairs}
    loops = {pair: evidence.loops(pair)[0] for pair in pairs if 2 * overlap[pair] >= max(overlap.values())}
    pairs = [pair for pair in loops if loops[pair] < 3 + 4 * min(loops.values())]
    # Columns 1 and 2 are the usual ends. They win a tie if no row has them equal and the rest agrees.
    for usual in pairs[:1]:
        later = [time for time in times if time not in usual]
        if (usual[0].position, usual[1].position) == (1, 2) and not loops[usual] and len(later) == 1:
            sorted_by_time = evidence.ascends(later[0]) and not evidence.ascends(usual[0])
            if sorted_by_time or all(loops[pair] for pair in pairs[1:]):
                return [usual]
    return pairs


def _are_credible_ends(pair: Pair, free: list[Column], times: list[Column]) -> bool:
    """The best pair need not be a good one: in a two-mode network the true ends share no label."""
    overlap, (loops, by_chance) = evidence.overlap(pair), evidence.loops(pair)
    # So far below chance that a time or a weight would hardly do it.
    avoid_each_other = loops < min(by_chance / 2, by_chance - 2 * by_chance**0.5)
    others = [time for time in times if time not in pair]
    sorted_by_time = any(map(evidence.ascends, others))
    if before := free[: free.index(pair[0])]:
        # Numbers in front of the pair could be the true ends, unless they are the time.
        numbers = [column for column in before if column.kind == Kind.NUMBER]
        neighbours = free.index(pair[1]) == len(before) + 1
        if not neighbours or overlap < 0.2 or any(len(column.values) == 1 for column in numbers):
            return False
        after_time = (
            not loops and before == numbers[:1] and before[0] in times and evidence.ascends(before[0])
        )
        return after_time or (avoid_each_other and len(numbers) < 2) or pair[0].kind == Kind.TEXT
    if pair[1] != free[1] or overlap < 0.05:
        return False
    if pair[0] not in times or avoid_each_other:
        return True
    # One of the two may yet be the time.
    if any(map(evidence.ascends, pair)):
        return not loops or (
            overlap >= 0.5 and loops > 2 * by_chance + 2 and evidence.stand_apart(pair, others)
        )
    return sorted_by_time or not loops or (overlap >= 0.5 and evidence.stand_apart(pair, others))


def _plain_times(times: list[Column], ends: Pair) -> tuple[list[Column], str]:
    """Tell the time from weights, where nothing but the numbers themselves can."""
    if len(times) == 1:
        return times, "is the only other column of numbers"
    classes = {
        c
        for pair in combinations(times, 2)
        if evidence.describes(pair, ends) and evidence.overlap(pair)
        for c in pair
    }
    times = _prefer(times, lambda column: len(column.values) > 1 and column not in classes)
    if len(times) == 1:
        return times, "is the only other column of numbers that varies freely"
    rising = [column for column in times if evidence.ascends(column)]
    # Row numbers ascend too, and so does a short column by chance.
    if (
        len(rising) == 1
        and len(rising[0].codes) >= 8
        and len(rising[0].values) >= 3
        and not evidence.counts_rows(rising[0])
    ):
        return rising, "is the only other column that ascends"
    return times, ""
