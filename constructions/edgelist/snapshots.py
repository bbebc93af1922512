"""Put times into snapshots: floor((t - t_min) / width)."""

import math
import re
from fractions import Fraction

import numpy as np

from constructions.edgelist.names import UNITS
from constructions.edgelist.times import Times
from constructions.errors import InputError
from constructions.numbers import exact_text, read_exact
from constructions.temporal import Indices

# Empty snapshots cost nothing, so this only keeps products of indices far inside 64 bits.
MAX_SNAPSHOTS = 10**12
_UNITS = UNITS | {"m": UNITS["min"]}
_ROUND_WIDTHS = ("1s", "10s", "1m", "5m", "30m", "1h", "6h", "1d", "7d", "30d", "365d")


def read_width(text: str, seconds: Fraction | None) -> Fraction:
    """A width in the file's unit of time, whose length in seconds is given if it has one."""
    suffix = re.search(r"(?<![A-Za-z])[A-Za-z]+$", text.strip())
    # A capital M is a month to some readers and a minute to others.
    if suffix and (suffix[0].lower() not in _UNITS or suffix[0] == "M"):
        raise InputError(f"--bin: {text!r} is not a width; write it like 3600, 0.5, 20s, 30m, 12h, 7d or 2w")
    width = read_exact(text.strip()[: suffix.start()] if suffix else text, what="--bin")
    if width <= 0:
        raise InputError(f"--bin must be positive, not {text!r}")
    if not suffix:
        return width
    if seconds is None:
        raise InputError(
            f"--bin {text}: the times are not in seconds, as far as the file shows; "
            "give a plain number in the file's own unit, which for a spreadsheet's dates is the day"
        )
    return width * Fraction(_UNITS[suffix[0].lower()], UNITS["s"]) / seconds


def assign_snapshots(times: Times, size: int, bin_width: str | None) -> tuple[Indices, Fraction, list[str]]:
    """The snapshot of each of `size` codes (-1 where the time is missing), the width, and notes."""
    start = min(times.ticks.values())
    span = max(times.ticks.values()) - start
    width = Fraction(1) if bin_width is None else read_width(bin_width, times.seconds)
    top, bottom = (width * times.per_unit).as_integer_ratio()
    m = span * bottom // top + 1
    if bin_width is None:
        _require_snapshot_numbers(times, start, span, m)
    if m > MAX_SNAPSHOTS:
        raise InputError(
            f"this --bin gives more than the limit of 10^12 snapshots; {_advice(times, start, span)}"
        )
    snapshots = np.full(size, -1, dtype=np.int64)
    snapshots[list(times.ticks)] = [(tick - start) * bottom // top for tick in times.ticks.values()]
    notes = ["no --bin: each unit of time is one snapshot"] if bin_width is None else []
    if bin_width is not None and bin_width.strip()[-1].isalpha():
        notes.append(f"--bin {bin_width} is {exact_text(width)} in the file's unit of time")
    gaps = np.diff(np.unique(snapshots[snapshots >= 0]))
    if m == 1:
        notes.append("every row falls in one snapshot")
    elif gaps.min() > 1:
        notes.append(
            f"no two neighbouring snapshots have rows, so every lifetime is 1; {_advice(times, start, span)}"
        )
    elif m > 100 and gaps.max() > 0.9 * m:
        notes.append("one gap takes over nine tenths of the snapshots; look for a stray time, such as 0")
    return snapshots, width, notes


def _require_snapshot_numbers(times: Times, start: int, span: int, m: int) -> None:
    """Without a width, the times must already count snapshots."""
    if any((tick - start) % times.per_unit for tick in times.ticks.values()):
        raise InputError(
            f"the times are not whole numbers, so snapshots need a width; {_advice(times, start, span)}"
        )
    if m > max(1000, 4 * len(times.ticks)):
        raise InputError(
            f"without --bin each unit of time is a snapshot, which gives {m} of them, "
            f"only {len(times.ticks)} with rows; {_advice(times, start, span)}"
        )


def _advice(times: Times, start: int, span: int) -> str:
    """Suggest the grid that the times lie on, or else a round width that gives up to 200 snapshots."""
    grid = Fraction(math.gcd(*(tick - start for tick in times.ticks.values())), times.per_unit)
    length = Fraction(span, times.per_unit)
    widths = {}
    if times.seconds is not None and length * times.seconds >= 1000:
        widths = {text: read_width(text, times.seconds) for text in _ROUND_WIDTHS}
    if length <= 200 * grid:
        width = grid
    else:
        tens = Fraction(10) ** math.ceil(math.log10(length / 200))
        width = next((width for width in widths.values() if 200 * width >= length), tens)
    text = next((text for text in widths if widths[text] == width), exact_text(width))
    return f"try --bin {text}, which gives {length // width + 1} snapshots"
