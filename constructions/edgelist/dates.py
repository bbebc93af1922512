"""Dates as files spell them. The order of day and month is decided once, for the whole column."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
NANOSECONDS = 10**9

_MONTHS = "january february march april may june july august september october november december"
_MONTH = {word: i for i, name in enumerate(_MONTHS.split(), 1) for word in (name, name[:3])} | {"sept": 9}
# Hours east of Greenwich. Abbreviations that name several zones, such as IST, are left out.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "est": -5, "edt": -4, "cst": -6, "cdt": -5}
_ZONES |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    r"(?:^|(?<=\d)[t_:]|[ ,]+)(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,9}))?)?"
    rf"(?: ?(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>{'|'.join(_ZONES)}))?"
    r"(?:(?: ?(?=[+-]\d\d:?\d\d))?(?P<sign>[+-])(?P<hours>\d\d)(?::?(?P<minutes>\d\d))?)?(?= |$)",
    re.ASCII,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?z?)?", re.ASCII)
_NUMERIC = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)", re.ASCII)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? ")
_NAMED = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/ ](?P<m>[a-z]+)[-/ ](?P<d>\d\d?)",
        r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<m>[a-z]+)[.,]?[-/ ]?(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]+)\.?[-/ ](?P<d>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?P<y>\d{4}|\d\d)",
    )
)
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True, slots=True)
class Day:
    """A date's three numbers as written, and their order where the spelling itself shows it."""

    fields: tuple[int, int, int]
    order: str | None

    def number(self, order: str) -> int | None:
        """Days since 1970, or None if there is no such date in that order."""
        year, month, day = (self.fields[(self.order or order).index(field)] for field in "ymd")
        if year < 100:
            year += 1900 if year >= 69 else 2000  # The POSIX rule for two-digit years.
        if not (1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]):
            return None
        return date(year, month, day).toordinal() - _EPOCH


def split_date(text: str) -> tuple[Day | None, int] | None:
    """The day (None for a bare time of day) and the nanoseconds after its UTC midnight, or None."""
    if len(text) > 64:
        return None
    text = " ".join(text.lower().split())
    if compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}".format(*compact.groups("00"))
    clock = _CLOCK.search(text) if ":" in text else None
    nanoseconds = _read_clock(clock) if clock else 0
    rest = text[: clock.start()] + text[clock.end() :] if clock else text
    day = _read_day(rest)
    if nanoseconds is None or (day is None and (rest or not clock)):
        return None
    return day, nanoseconds


def _read_clock(clock: re.Match[str]) -> int | None:
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if hour > (12 if clock["half"] else 24) or minute > 59 or second > 60:
        return None
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    east = 60 * _ZONES.get(clock["zone"], 0)
    if clock["sign"]:
        east += int(clock["sign"] + "1") * (60 * int(clock["hours"]) + int(clock["minutes"] or 0))
    return ((60 * hour + minute - east) * 60 + second) * NANOSECONDS + int(
        (clock["part"] or "").ljust(9, "0")
    )


@lru_cache(maxsize=2**14)
def _read_day(text: str) -> Day | None:
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if match := _NUMERIC.fullmatch(text):
        return Day((int(match[1]), int(match[3]), int(match[4])), "ymd" if len(match[1]) == 4 else None)
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and match["m"] in _MONTH:
            return Day((int(match["y"]), _MONTH[match["m"]], int(match["d"])), "ymd")
    return None
