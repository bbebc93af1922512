"""Turn the labels of the two end columns into vertices. A label is text: 007 is not 7."""

import re

import numpy as np
from numpy.typing import NDArray

from constructions.edgelist.cells import MISSING, Column, Kind, encode, shown
from constructions.edgelist.table import Table
from constructions.errors import InputError

_WHOLE_FLOAT = re.compile(r"-?[0-9]+[.,]0")


def read_labels(
    table: Table, ends: tuple[Column, Column], *, two_mode: bool
) -> tuple[list[str], list[NDArray[np.int32]], list[str]]:
    """The vertices' labels, each row's vertex in either column (-1 for none), and notes."""
    known, vertices, notes = {"": 0}, [], []
    for side, column in zip(("left", "right"), ends, strict=True):
        labels = column.values
        if broken := [code for code, label in enumerate(labels) if "\n" in label]:
            raise InputError(
                f"{table.place(column, broken[0])} is a label with a line break; is a quote unclosed?"
            )
        if blanks := [label for label in labels if label and label.lower() in MISSING]:
            # Among names, NA may be somebody's initials.
            numeric = column.kind == Kind.NUMBER
            notes.append(
                f"{shown(blanks[0])} in column {column} is taken as {'empty' if numeric else 'a label'}"
            )
            labels = ["" if numeric and label in blanks else label for label in labels]
        if all(_WHOLE_FLOAT.fullmatch(label) for label in labels if label):
            labels = [label[:-2] for label in labels]  # pandas writes 7.0 for 7 in a column with a gap.
        if two_mode:
            labels = [label and f"{side} {label}" for label in labels]
        vertices.append(encode(labels, known)[column.codes] - 1)
    if two_mode:
        notes.append("the file is marked bipartite, so the two columns number different vertices")
    return list(known)[1:], vertices, notes + _lookalikes(list(known)[1:])


def _lookalikes(labels: list[str]) -> list[str]:
    seen: dict[str, str] = {}
    for label in labels:
        other = seen.setdefault(label.casefold().removesuffix(".0").lstrip("0"), label)
        if other != label:
            return [f"{shown(other)} and {shown(label)} are taken as different vertices"]
    return []
