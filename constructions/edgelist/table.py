"""Find the table in a text: its header and rows, without titles, totals and repeated headers."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise, zip_longest

import numpy as np

from constructions.edgelist import names
from constructions.edgelist.cells import TIME_KINDS, Column, Kind, clean, encode, kind_of, shown, usual_kind
from constructions.edgelist.records import SAMPLE_ROWS, SEPARATORS, Record, find_separator, records, split
from constructions.errors import InputError
from constructions.oracle import Progress
from constructions.temporal import Indices

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt):?|\(\d+ rows?\b.*")
_LONGEST_DATE = 6  # Cells in `Wed Oct 10 20:19:24 +0000 2018`.


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    lines: Indices  # The line on which each row starts.
    separator: str
    comments: list[str]  # Those above the first row.
    date_parts: dict[int, int]  # From the position of each later part of a date to that of its first part.
    misaligned: str | None  # The first sign that some row's cells may have slipped sideways.
    notes: list[str]

    def place(self, column: Column, code: int) -> str:
        """Where a value first stands, for a message."""
        return f"line {self.lines[np.argmax(column.codes == code)]}: {shown(column.values[code])}"


def read_table(text: str, progress: Progress) -> Table:
    separator = find_separator(text)
    comments: list[tuple[int, str]] = []
    rest = records(text, separator, comments, progress)
    head = [(line, [clean(cell) for cell in cells]) for line, cells in islice(rest, SAMPLE_ROWS)]
    if comments and comments[0][1].startswith("%%MatrixMarket"):
        head = head[1:]  # The matrix's size.
    skipped, header, head = _split_head(head, separator)
    above = [comment for line, comment in comments if not head or line < head[0][0]]
    rows = [cells for _, cells in head]
    width = _usual_width(rows)
    header = header or _commented_header(above, separator, width)
    date_parts = _date_parts(rows, header if len(header) == width else [])
    titles = _align(header, rows, width, date_parts)
    body = _without_footer(
        (row for row in chain(head, rest) if not _repeats(row[1], header)), separator, skipped
    )
    columns, lines, misaligned = _encode(
        body, titles, width if separator == " " else max(width, len(titles)), separator == " "
    )
    if rows and 0 < len(titles) < _usual_width([_trimmed(row) for row in rows]):
        misaligned = f"line {head[0][0]} has more cells than the header has names"
    notes = [f"cells are separated by {SEPARATORS[separator]}"]
    notes += [
        f"skipped line {line}, which is no row: {shown(' '.join(cells).strip())}"
        for line, cells in skipped[:5]
    ]
    if len(skipped) > 5:
        notes.append(f"skipped {len(skipped) - 5} more such lines")
    if len(comments) > len(above):
        line, comment = comments[len(above)]
        notes.append(
            f"comment lines among the rows: {len(comments) - len(above)}, first line {line}: {shown(comment)}"
        )
    return Table(_join_dates(columns, date_parts), lines, separator, above, date_parts, misaligned, notes)


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell.strip()), default=0)]


def _split_head(head: list[Record], separator: str) -> tuple[list[Record], list[str], list[Record]]:
    """The titles, the header, and the rows. Rows start where cells first look like those below them."""
    timed = [cells for _, cells in head if len(cells) >= 3 and any(kind_of(c) in TIME_KINDS for c in cells)]
    body = timed[len(timed) // 2 :]
    kinds, width = [usual_kind(column) for column in zip_longest(*body, fillvalue="")], _usual_width(body)

    def misfits(cells: list[str]) -> int:
        pairs = zip(kinds, map(kind_of, cells), strict=False)
        return sum(usual in TIME_KINDS and kind not in (usual, Kind.MISSING) for usual, kind in pairs)

    def is_header(cells: list[str]) -> bool:
        if cells[-3:] == [str(i) for i in range(sum(map(bool, cells)))][-3:] and len(cells) >= 3:
            # The names that pandas gives by default, unless they could be a row.
            below = zip(*(row for row in timed if row is not cells), strict=False)
            return misfits(cells) > 0 or any(min(map(len, column)) > 6 for column in below)
        labels = {cell for row in timed if row is not cells for cell in row if cell}
        wordy = sum(map(bool, cells)) >= 2 and not any(kind_of(cell) in TIME_KINDS for cell in cells)
        return wordy and (names.names_roles(cells) or len(labels.intersection(cells)) < 2)

    def is_row(cells: list[str]) -> bool:
        whole = len(cells) == width if separator == " " else sum(map(bool, cells)) >= 3
        return whole and cells in timed and not misfits(cells) and not is_header(cells)

    def is_title(cells: list[str]) -> bool:
        odd = separator == " " and len(cells) != width
        return (
            sum(map(bool, cells)) < 2
            or is_header(cells)
            or misfits(cells) + odd >= 2
            or (odd and len(cells) < 3)
        )

    first = next((i for i, (_, cells) in enumerate(head) if is_row(cells)), min(len(head), 2))
    # Among spaces a title is a row of words too, so a header must have the right length or known names.
    headers = [
        i
        for i, (_, cells) in enumerate(head[: first + 1])
        if (i < first or names.names_roles(cells))
        and is_header(cells)
        and (
            separator != " "
            or len(cells) == width
            or (len(cells) < width and names.names_roles(cells))
            or not timed
        )
    ]
    at = max(
        headers, key=lambda i: (names.names_roles(head[i][1]), sum(map(bool, head[i][1])), i), default=-1
    )
    start = next((i for i in range(at + 1, first) if not is_title(head[i][1])), max(first, at + 1))
    return [head[i] for i in range(start) if i != at], head[at][1] if at >= 0 else [], head[start:]


def _commented_header(comments: list[str], separator: str, width: int) -> list[str]:
    """A comment such as `# source target time` or `% Columns: t, i, j`."""
    for comment in reversed(comments[-50:]):
        text = comment[:4096].lstrip("#%/ \t").rpartition(":")[2]
        for mark in (separator, ",", " "):
            cells = [clean(cell) for cell in split(text, mark)]
            paired = any(names.are_ends(*pair) for pair in pairwise(cells))
            if len(cells) == width and paired:
                return cells
    return []


def _date_parts(rows: list[list[str]], header: list[str]) -> dict[int, int]:
    """Runs of neighbouring cells that spell one date together, such as a day and a time of day."""
    parts: dict[int, int] = {}
    rows, width = rows[:20], _usual_width(rows)
    for start in range(width):
        if start + 1 in parts or not any(row[start] for row in rows if start < len(row)):
            continue
        for stop in range(min(width, start + _LONGEST_DATE), start + 1, -1):
            joined = [row[start:stop] for row in rows if len(row) >= stop and all(row[start:stop])]
            dates = sum(kind_of(" ".join(cells)) in (Kind.DATE, Kind.CLOCK) for cells in joined)
            if 2 * dates > len(rows) and not any(map(names.is_measure, header[start:stop])):
                parts |= dict.fromkeys(range(start + 2, stop + 1), start + 1)
                break
    return parts


def _align(header: list[str], rows: list[list[str]], width: int, date_parts: dict[int, int]) -> list[str]:
    """The name of each column, where the header has none for row numbers or for the parts of a date."""
    if header and len(header) == width - len(date_parts):
        remaining = iter(header)
        return ["" if position in date_parts else next(remaining) for position in range(1, width + 1)]
    numbered = all(row[0] == str(i) for i, row in enumerate(rows, 1))
    if (
        header
        and len(header) == width - 1
        and numbered
        and all(row[-1] for row in rows)
        and not names.time_rank(header[0])
    ):
        return ["", *header]  # R names its rows.
    return header


def _repeats(cells: list[str], header: list[str]) -> bool:
    """Files that were joined end to end repeat their header."""
    return len(cells) == len(header) and header[-1] in cells[-1] and list(map(clean, cells)) == header


def _without_footer(rows: Iterator[Record], separator: str, skipped: list[Record]) -> Iterator[Record]:
    tail = deque(islice(rows, 5))
    for row in rows:
        tail.append(row)
        yield tail.popleft()
    while len(tail) > 1:
        cells = [cell for cell in map(clean, tail[-1][1]) if cell]
        labels = {clean(cell) for row in list(tail)[:-1] for cell in row[1]}
        total = bool(cells and _TOTAL.fullmatch(cells[0])) and Kind.TEXT not in map(kind_of, cells[1:])
        prose = separator == " " and len(cells) != len(tail[0][1]) and labels.isdisjoint(cells[:2])
        if not (len(cells) < 2 or total or (prose and kind_of(cells[0]) == Kind.TEXT)):
            break
        skipped.append(tail.pop())
    yield from tail


def _encode(
    rows: Iterator[Record], titles: list[str], width: int, spaced: bool
) -> tuple[list[Column], Indices, str | None]:
    known: list[dict[str, int]] = [{} for _ in range(width)]
    codes = [[np.empty(0, dtype=np.int32)] for _ in range(width)]
    lines, misaligned = [np.empty(0, dtype=np.int64)], None
    while block := list(islice(rows, 512)):
        for line, cells in block:
            if len(cells) != width:
                # Between marks a short row only lacks its last cells. Among spaces, any cell may be the one.
                if not misaligned and (spaced or len(_trimmed(cells)) > width):
                    misaligned = f"line {line} has {len(cells)} cells where other rows have {width}"
                cells[:] = (cells + [""] * width)[:width]
        for i, column in enumerate(zip(*(cells for _, cells in block), strict=True)):
            codes[i].append(encode(column, known[i]))
        lines.append(np.array([line for line, _ in block]))
    columns = []
    for i in range(width):
        values: dict[str, int] = {}
        cleaned = encode(map(clean, known[i]), values)[np.concatenate(codes[i])]
        columns.append(Column(i + 1, titles[i] if i < len(titles) else "", list(values), cleaned))
        known[i], codes[i] = {}, []
    if not columns and len(lines) > 1:
        raise InputError("no table found: an edge list has a row `u v t` for each contact")
    return columns, np.concatenate(lines), misaligned


def _join_dates(columns: list[Column], date_parts: dict[int, int]) -> list[Column]:
    """Give each date's first column the whole date. Every column keeps its position."""
    for position, start in date_parts.items():
        first, part = columns[start - 1], columns[position - 1]
        pairs = zip(first.codes.tolist(), part.codes.tolist(), strict=True)
        values: dict[str, int] = {}
        codes = encode((f"{first.values[a]} {part.values[b]}".strip() for a, b in pairs), values)
        columns[start - 1] = Column(start, f"{first.name} {part.name}".strip(), list(values), codes)
    return columns
