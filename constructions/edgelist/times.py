"""Read a column of times exactly, as whole numbers of one small tick."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from constructions.edgelist import names
from constructions.edgelist.cells import MISSING, NUMBER, Column, Kind
from constructions.edgelist.dates import NANOSECONDS, ORDERS, Day, split_date
from constructions.edgelist.table import Table
from constructions.errors import InputError

DECIMAL_MARKS = {"point": ".", "comma": ","}
# Unix times from 1979 to 2039, in each unit that is used for them.
_EPOCH_RANGE = (3e8, 2.2e9)
# The same years as a spreadsheet saves an unformatted date: in days since 1900.
_SERIAL_RANGE = (28_856, 51_136)
_EPOCH_UNITS = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}


@dataclass(frozen=True)
class Times:
    ticks: dict[int, int]  # By the column's code. A missing time has no entry.
    per_unit: int  # Ticks in the file's unit of time, which for dates is the second.
    seconds: Fraction | None  # The length of that unit, or None if it has no fixed length.
    notes: list[str]


def rough_number(cell: str) -> float | None:
    """Near enough to weigh as evidence. Snapshots come from exact times alone."""
    point = next((point for point in ".," if NUMBER[point].fullmatch(cell)), None)
    return float(_plain(cell, point)) if point else None


def epoch_unit(column: Column) -> str | None:
    """The unit in which nine in ten of the column's numbers are Unix times of recent decades."""
    numbers = [number for number in map(rough_number, column.sample) if number is not None]
    for unit, scale in _EPOCH_UNITS.items():
        if 10 * sum(_EPOCH_RANGE[0] <= number / scale <= _EPOCH_RANGE[1] for number in numbers) > 9 * len(
            numbers
        ):
            return unit
    return None


def holds_dates(column: Column) -> bool:
    """Numbers are dates only if every one of them is, as in 20240131."""
    if column.kind != Kind.NUMBER:
        return column.kind == Kind.DATE
    dates = (split_date(value) for value in column.values if value.lower() not in MISSING)
    return all(parts and parts[0] and parts[0].number("ymd") is not None for parts in dates)


def read_times(table: Table, column: Column, date_order: str | None, decimal: str | None) -> Times:
    cells = {code: value for code, value in enumerate(column.values) if value.lower() not in MISSING}
    if not cells:
        raise InputError(f"column {column} holds no times; choose the columns with --columns U,V,T")
    if column.kind == Kind.CLOCK or holds_dates(column):
        return _read_dates(table, column, cells, date_order)
    if all(cell.isascii() and cell.isdigit() and len(cell) <= 40 for cell in cells.values()):
        ticks, per_unit, notes = {code: int(cell) for code, cell in cells.items()}, 1, list[str]()
    else:
        ticks, per_unit, notes = _read_decimals(table, column, cells, decimal)
    if unit := epoch_unit(column):
        return Times(ticks, per_unit, Fraction(1, _EPOCH_UNITS[unit]), [*notes, f"times are Unix {unit}"])
    low, high = (per_unit * day for day in _SERIAL_RANGE)
    unnamed = names.UNITS.keys().isdisjoint(names.words(column.name))
    if unnamed and all(low <= tick < high for tick in ticks.values()):
        note = "the times may be a spreadsheet's dates, which count days; if so, --bin 1 is one day"
        return Times(ticks, per_unit, None, [*notes, note])
    return Times(ticks, per_unit, _named_unit(column.name), notes)


def _named_unit(name: str) -> Fraction | None:
    found = names.words(name)
    if unit := next((word for word in found if word in names.UNITS), None):
        return Fraction(names.UNITS[unit], NANOSECONDS)
    # A small number under `date` is a spreadsheet's count of days more often than one of seconds.
    return Fraction(1) if (names.UNEVEN_UNITS | {"date", "datetime"}).isdisjoint(found) else None


def _plain(cell: str, point: str) -> str:
    return re.sub(f"[^-+0-9eE{point}]", "", cell).replace(",", ".")


def _read_decimals(
    table: Table, column: Column, cells: dict[int, str], decimal: str | None
) -> tuple[dict[int, int], int, list[str]]:
    points = [DECIMAL_MARKS[decimal]] if decimal else [".", ","]
    failures = {
        p: next((code for code in cells if not NUMBER[p].fullmatch(cells[code])), None) for p in points
    }
    fitting = [point for point in points if failures[point] is None]
    if not fitting:
        code = max(code for code in failures.values() if code is not None)
        raise InputError(
            f"{table.place(column, code)} in column {column} is not a time like the others "
            "(a number, or a date such as 2024-01-31 09:30); mend it, or choose another column with --columns"
        )
    # Files with semicolons come from the lands where 1.234 is a thousand and more.
    doubtful = ".," if table.separator == ";" else ","
    marked = next((code for code in cells if any(mark in cells[code] for mark in doubtful)), None)
    if len(fitting) > 1 and marked is not None:
        raise InputError(
            f"{table.place(column, marked)} may have a decimal mark or a thousands mark; "
            "give --decimal point or --decimal comma"
        )
    numbers = {code: Decimal(_plain(cell, fitting[0])) for code, cell in cells.items()}
    exponents = [int(number.as_tuple().exponent) for number in numbers.values()]
    per_unit = 10 ** max(0, -min(exponents))
    ratios = ((code, number.as_integer_ratio()) for code, number in numbers.items())
    notes = ["times have a decimal comma"] if fitting[0] == "," else []
    if max(exponents) > 0:
        rounded = list(cells)[exponents.index(max(exponents))]
        notes.append(
            f"{table.place(column, rounded)} is taken as exact, though a spreadsheet may have rounded it"
        )
    return {code: top * per_unit // bottom for code, (top, bottom) in ratios}, per_unit, notes


def _read_dates(table: Table, column: Column, cells: dict[int, str], order: str | None) -> Times:
    parts, days = {}, dict[Day, int]()
    for code, cell in cells.items():
        found = split_date(cell)
        if found is None or (found[0] is None) != (column.kind == Kind.CLOCK):
            raise InputError(f"{table.place(column, code)} in column {column} is not a date like the others")
        parts[code] = found
        if found[0]:
            days.setdefault(found[0], code)
    order = _date_order(table, column, days, order)
    midnight = {day: (day.number(order) or 0) * 86400 * NANOSECONDS for day in days}
    ticks = {code: clock + (midnight[day] if day else 0) for code, (day, clock) in parts.items()}
    spelled = ORDERS[order] + ", " if any(day.order is None for day in days) else ""
    note = (
        f"dates are read {spelled}as UTC unless they name a zone"
        if days
        else "times are hours:minutes of one day"
    )
    return Times(ticks, NANOSECONDS, Fraction(1), [note])


def _date_order(table: Table, column: Column, days: dict[Day, int], given: str | None) -> str:
    """The one order in which every date exists."""
    unsettled = [day for day in days if day.order is None]
    orders = [given] if given else ["dmy", "mdy"]
    # A two-digit year may also lead, which is believable only if it changes less than the last field.
    firsts, lasts = ({day.fields[i] for day in unsettled} for i in (0, 2))
    if not given and len(firsts) < len(lasts) and max(lasts) <= 31:
        orders.append("ymd")
    failures = {
        order: next((days[day] for day in days if day.number(order) is None), None) for order in orders
    }
    fitting = [order for order in orders if failures[order] is None]
    if not fitting:
        if len(set(failures.values())) == 1 and not given:
            raise InputError(f"{table.place(column, failures['dmy'] or 0)} is not a date of the calendar")
        causes = (
            f"{table.place(column, failures[order] or 0)} is no date {ORDERS[order]}" for order in orders
        )
        raise InputError("; ".join(causes) + ". All dates must have one order, which --date-order names")
    for day in unsettled:
        if len({day.number(order) for order in fitting}) > 1:
            readings = " or ".join(ORDERS[order] for order in fitting)
            raise InputError(
                f"{table.place(column, days[day])} can be read {readings}, "
                f"and no row settles it; give --date-order {' or '.join(fitting)}"
            )
    return fitting[0]
