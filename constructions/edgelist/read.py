"""Read an edge-list file into a temporal graph, with an account of all that was assumed or dropped."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from constructions.edgelist.columns import Roles, given_roles, infer_roles, konect_format
from constructions.edgelist.dates import ORDERS
from constructions.edgelist.labels import read_labels
from constructions.edgelist.snapshots import MAX_SNAPSHOTS, assign_snapshots, read_width
from constructions.edgelist.table import Table, read_table
from constructions.edgelist.times import DECIMAL_MARKS, read_times
from constructions.edgelist.write import DIRECTIVE, VERSION
from constructions.errors import InputError
from constructions.files import MEBIBYTE, read_text
from constructions.oracle import Progress, no_progress
from constructions.temporal import Indices, TemporalGraph, temporal_graph

MAX_BYTES = 512 * MEBIBYTE
# A spreadsheet that saves the file again puts its own separators and quotes between the words.
_DIRECTIVE = re.compile(rf'#[ \t,;"]*+{DIRECTIVE}\b(.*)')
_SIZES = re.compile(r"\W*+([0-9]{1,9})(?:\W++n=([0-9]{1,13})\W++m=([0-9]{1,13})\b)?")


@dataclass(frozen=True)
class EdgeList:
    """A file's graph, and how it was read."""

    graph: TemporalGraph
    labels: Sequence[str] | range  # Of each vertex.
    columns: tuple[int, int, int]  # The positions of u, v and t, from 1.
    width: Fraction  # Of a snapshot, in the file's unit of time.
    rows: int
    dropped: dict[str, int]  # Rows that gave no edge, by cause.
    assumed: tuple[str, ...]


def read_edge_list(
    path: str | os.PathLike[str],
    *,
    bin: str | int | float | Fraction | None = None,
    columns: str | Sequence[int | str] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    progress: Progress = no_progress,
) -> EdgeList:
    """Read rows of two labels and a time. The options are those of `starchord estimate`."""
    for option, value, allowed in (
        ("--date-order", date_order, ORDERS),
        ("--decimal", decimal, DECIMAL_MARKS),
    ):
        if value is not None and value not in allowed:
            raise InputError(f"{option} takes {' or '.join(allowed)}, not {value!r}")
    width = None if bin is None else str(bin)
    if width is not None:
        read_width(width, Fraction(1))  # Refuse a bad width before a long read.
    choice = columns if columns is None or isinstance(columns, str) else ",".join(map(str, columns))
    text = read_text(Path(path), max_bytes=MAX_BYTES)
    try:
        sizes, table = _declared_sizes(text), read_table(text, progress)
        del text
        if sizes:
            return _read_instance(table, *sizes, width, choice)
        return _read_published(table, width, choice, date_order, decimal)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_published(
    table: Table, bin_width: str | None, choice: str | None, date_order: str | None, decimal: str | None
) -> EdgeList:
    if not len(table.lines):
        raise InputError("no rows found; an edge list has a row of two labels and a time for each contact")
    roles = infer_roles(table) if choice is None else given_roles(table, choice)
    times = read_times(table, roles.t, date_order, decimal)
    snapshots, width, bin_notes = assign_snapshots(times, len(roles.t.values), bin_width)
    labels, (u, v), label_notes = read_labels(
        table, (roles.u, roles.v), two_mode=konect_format(table) == "bip"
    )
    t = snapshots[roles.t.codes]
    notes = [*table.notes, f"columns: u = {roles.u}, v = {roles.v}, t = {roles.t}: {roles.reason}"]
    notes += [table.misaligned] if table.misaligned else []
    notes += times.notes + label_notes + bin_notes
    if not np.any((t >= 0) & (u >= 0) & (v >= 0)):
        raise InputError(f"no row fills all of the columns {roles.u}, {roles.v} and {roles.t}; see --columns")
    rows = np.array((t, u, v), dtype=np.int64)
    return _assemble(rows, labels, int(t.max()) + 1, _positions(roles), width, notes)


def _positions(roles: Roles) -> tuple[int, int, int]:
    return roles.u.position, roles.v.position, roles.t.position


def _assemble(
    rows: Indices,
    labels: Sequence[str] | range,
    m: int,
    columns: tuple[int, int, int],
    width: Fraction,
    notes: list[str],
) -> EdgeList:
    t, u, v = rows
    complete = np.all(rows >= 0, axis=0)
    dropped = {
        "missing_time": int(np.sum(t < 0)),
        "missing_end": int(np.sum(~complete & (t >= 0))),
        "self_loop": int(np.sum(complete & (u == v))),
    }
    graph = temporal_graph(len(labels), m, *rows[:, complete])
    return EdgeList(graph, labels, columns, width, len(t), dropped, tuple(notes))


def _declared_sizes(text: str) -> tuple[int, int] | None:
    """The n and m of the directive that `edge_list_text` writes."""
    directive = _DIRECTIVE.search(text, 0, 2**16)
    if not directive:
        return None
    sizes = _SIZES.match(directive[1])
    if sizes and int(sizes[1]) > VERSION:
        raise InputError(
            f"written in version {sizes[1]} of the format, and this release reads up to {VERSION}"
        )
    if not (sizes and sizes[2] and all(1 <= int(size) <= MAX_SNAPSHOTS for size in sizes.groups())):
        raise InputError(
            f"the directive must read `# {DIRECTIVE} {VERSION} n=N m=M`, with N and M from 1 to 10^12"
        )
    return int(sizes[2]), int(sizes[3])


def _read_instance(table: Table, n: int, m: int, bin_width: str | None, choice: str | None) -> EdgeList:
    """Vertices and snapshots are numbered from 0, and nothing is inferred from their values."""
    rows, positions = np.empty((3, 0), dtype=np.int64), (1, 2, 3)
    if len(table.lines):
        roles = infer_roles(table) if choice is None else given_roles(table, choice)
        indices = []
        for column, size in ((roles.t, m), (roles.u, n), (roles.v, n)):
            for code, value in enumerate(column.values):
                if not (re.fullmatch("[0-9]{1,13}", value) and int(value) < size):
                    raise InputError(
                        f"{table.place(column, code)} is not in 0..{size - 1}, as the directive demands; "
                        "mend the row or delete the starchord-edge-list line"
                    )
            indices.append(np.array([int(value) for value in column.values])[column.codes])
        rows, positions = np.stack(indices), _positions(roles)
    width = Fraction(1) if bin_width is None else read_width(bin_width, None)
    if width.denominator != 1:
        raise InputError("--bin must be a whole number of snapshots for a file that declares them")
    rows[0] //= min(width.numerator, m)
    notes = [*table.notes[1:], f"the file declares n = {n} and m = {m}"]
    return _assemble(rows, range(n), (m - 1) // width.numerator + 1, positions, width, notes)
