"""Turn the labels of the two end columns into vertices. A label is text: 007 is not 7."""

import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from constructions.edgelist.cells import MISSING, Column, Kind, encode, kind_of, shown
from constructions.edgelist.table import Table
from constructions.errors import InputError

_FLOAT = re.compile(r"-?[0-9]{1,40}(?:[.,]0{1,40}|(?:[.,][0-9]{1,40})?[eE]\+[0-9][0-9])")
# Spreadsheets round a longer number when they save it.
_LONGEST_SAFE_NUMBER = 11


def read_labels(
    table: Table, ends: tuple[Column, Column], *, two_mode: bool
) -> tuple[list[str], list[NDArray[np.int32]], list[str]]:
    """The vertices' labels, each row's vertex in either column (-1 for none), and notes."""
    known, vertices, notes = {"": 0}, [], list[str]()
    for side, column in zip(("left", "right"), ends, strict=True):
        labels = column.values
        if broken := [code for code, label in enumerate(labels) if "\n" in label]:
            raise InputError(f"{table.place(column, broken[0])} holds a line break; is a quote unclosed?")
        if column.kind == Kind.NUMBER:
            labels = [_numeric_label(table, column, code) for code in range(len(labels))]
        notes += _oddities(table, column)
        if two_mode:
            labels = [label and f"{side} {label}" for label in labels]
        vertices.append(encode(labels, known)[column.codes] - 1)
    if two_mode:
        notes.append("the file is marked bipartite, so the two columns number different vertices")
    return list(known)[1:], vertices, notes + _lookalikes(list(known)[1:])


def _numeric_label(table: Table, column: Column, code: int) -> str:
    """Among numbers NA is a gap, and 7.0 or 7e+00 is how pandas or NumPy saved 7."""
    label = column.values[code]
    if not _FLOAT.fullmatch(label):
        return "" if label.lower() in MISSING else label
    number = Decimal(label.replace(",", "."))
    if int(number.as_tuple().exponent) > 0 and number.adjusted() >= _LONGEST_SAFE_NUMBER:
        raise InputError(f"{table.place(column, code)} is a label that lost digits; export labels as text")
    return str(int(number)) if number == int(number) else label


def _oddities(table: Table, column: Column) -> list[str]:
    """The first label that may stand for a gap, and the first word among numbers."""
    numeric, notes = column.kind == Kind.NUMBER, dict[str, str]()
    for code, label in enumerate(column.values):
        if label and label.lower() in MISSING:
            # Among names, NA may be somebody's initials.
            reading = "empty" if numeric else "a label"
        elif numeric and not label.isdigit() and kind_of(label) == Kind.TEXT:
            reading = "a label, though the others are numbers"
        else:
            continue
        if reading not in notes:
            notes[reading] = f"{table.place(column, code)} in column {column} is taken as {reading}"
    return list(notes.values())


def _lookalikes(labels: list[str]) -> list[str]:
    seen: dict[str, str] = {}
    for label in labels:
        other = seen.setdefault(label.casefold().replace(" ", "").rstrip(".").lstrip("0"), label)
        if other != label:
            return [f"{shown(other)} and {shown(label)} are taken as different vertices"]
    return []
