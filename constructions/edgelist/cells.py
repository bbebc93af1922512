"""What a single cell holds, and a column of cells."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from constructions.edgelist.dates import split_date

SPREADSHEET_ERRORS = ("#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!")
# What R, pandas, SQL and spreadsheets write for a missing value.
MISSING = frozenset({"", "na", "n/a", "<na>", "nan", "nat", "null", "none", "\\n", "-", "?"})
MISSING |= {error.lower() for error in SPREADSHEET_ERRORS}
# Invisible marks go. Typographic quotes, the minus sign and full-width forms become their plain selves.
_PLAIN = str.maketrans("‘’“”−", "''\"\"-", "\ufeff\u200b\u200e\u200f\u2060")
_PLAIN |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def number_pattern(point: str) -> re.Pattern[str]:
    """Numbers with that decimal mark, whose thousands may be set off by the other mark or a space."""
    group = "[,'\\s]" if point == "." else "[.'\\s]"
    whole = f"(?:[0-9]{{1,40}}|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}}){{1,12}})"
    return re.compile(
        f"[+-]?(?:{whole}|(?=[{point}][0-9]))(?:[{point}][0-9]{{0,40}})?(?:[eE][+-]?0?[0-9]{{1,2}})?"
    )


NUMBER = {point: number_pattern(point) for point in ".,"}


class Kind(Enum):
    MISSING = "missing"
    NUMBER = "number"
    DATE = "date"
    CLOCK = "time of day"
    TEXT = "text"


TIME_KINDS = (Kind.NUMBER, Kind.DATE, Kind.CLOCK)


def clean(cell: str) -> str:
    """The cell without padding, invisible marks, or the wrapping that keeps a spreadsheet's text as text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_PLAIN)
    cell = cell.strip()
    if len(cell) > 1 and cell[0] + cell[-1] in ("''", '""'):
        return cell[1:-1].strip()
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell


def kind_of(cell: str) -> Kind:
    if cell.lower() in MISSING:
        return Kind.MISSING
    if NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell):
        return Kind.NUMBER
    if parts := split_date(cell):
        return Kind.DATE if parts[0] else Kind.CLOCK
    return Kind.TEXT


def usual_kind(cells: Iterable[str]) -> Kind:
    """The kind of most cells that hold something."""
    kinds: Counter[Kind] = Counter(kind for kind in map(kind_of, cells) if kind != Kind.MISSING)
    return max(Kind, key=kinds.__getitem__)


def shown(text: str) -> str:
    """The user's text for a message: short, on one line, and with no control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds values[codes[i]]. The values are distinct, in order of first appearance."""

    position: int
    name: str
    values: list[str]
    codes: NDArray[np.int32]

    def __str__(self) -> str:
        return f"{self.position} ({shown(self.name)})" if self.name else str(self.position)

    @cached_property
    def sample(self) -> list[str]:
        """The cells of some hundreds of rows, spread evenly over the file."""
        return [self.values[code] for code in self.codes[:: len(self.codes) // 300 + 1]]

    @cached_property
    def kind(self) -> Kind:
        kind = usual_kind(self.sample)
        return usual_kind(self.values[:300]) if kind == Kind.MISSING else kind

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        return frozenset(value.removesuffix(".0") for value in self.values if value.lower() not in MISSING)


def encode(cells: Iterable[str], known: dict[str, int]) -> NDArray[np.int32]:
    """Number the cells in order of first appearance, extending `known`."""
    return np.array([known.setdefault(cell, len(known)) for cell in cells], dtype=np.int32)
