"""Measures of columns that hint at their roles."""

import numpy as np

from constructions.edgelist.cells import MISSING, Column, encode
from constructions.edgelist.times import rough_number

Pair = tuple[Column, Column]


def overlap(pair: Pair) -> float:
    """The Jaccard index of the two columns' labels."""
    one, other = pair[0].vocabulary, pair[1].vocabulary
    common = len(one & other)
    return common and common / (len(one) + len(other) - common)


def loops(pair: Pair) -> tuple[int, float]:
    """The rows in which the two cells are equal, and how many there would be by chance."""
    known = {"": 0}
    one, other = (
        encode(("" if value.lower() in MISSING else value for value in column.values), known)[column.codes]
        for column in pair
    )
    counts = [np.bincount(codes, minlength=len(known))[1:] for codes in (one, other)]
    return int(np.count_nonzero((one == other) & (one > 0))), float(counts[0] @ counts[1]) / len(one)


def describes(pair: Pair, ends: Pair) -> bool:
    """Whether the pair only repeats or classifies the ends, as their names or their school classes do."""

    def detail(columns: Pair) -> tuple[int, int]:
        return sum(len(column.values) for column in columns), -columns[0].position

    def follows(column: Column, end: Column) -> bool:
        if not len(column.values) <= len(end.values) < len(end.codes):
            return False
        value_at = np.empty(len(end.values), dtype=np.int32)
        value_at[end.codes] = column.codes
        return np.array_equal(value_at[end.codes], column.codes)

    return set(pair).isdisjoint(ends) and detail(pair) < detail(ends) and all(map(follows, pair, ends))


def ascends(column: Column) -> bool:
    """Whether the numbers rise down the file, but for a few steps back."""
    steps = np.diff([number for number in map(rough_number, column.sample) if number is not None])
    return bool(np.count_nonzero(steps > 0) > 10 * np.count_nonzero(steps < 0))


def stand_apart(pair: Pair, others: list[Column]) -> bool:
    """Whether the two share far more labels with each other than with any of the other columns."""
    return all(4 * overlap((end, other)) <= overlap(pair) for end in pair for other in others)


def is_counter(column: Column) -> bool:
    """Whether the column goes up by 1 in each row."""
    first, last = rough_number(column.values[0]), rough_number(column.values[-1])
    rows = len(column.codes)
    return (
        len(column.values) == rows > 3 and first is not None and last == first + rows - 1 and ascends(column)
    )


def counts_rows(column: Column) -> bool:
    """Distinct values in the first column, or a counter anywhere, may only identify the rows."""
    return is_counter(column) or (column.position == 1 and len(column.values) == len(column.codes))
