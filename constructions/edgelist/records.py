"""Cut text into records of cells: the separator, quotes and comment lines."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

from constructions.edgelist.cells import SPREADSHEET_ERRORS, TIME_KINDS, Kind, clean, kind_of
from constructions.errors import InputError
from constructions.oracle import Progress, no_progress

Record = tuple[int, list[str]]  # The line number and the cells.

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
SAMPLE_ROWS = 200
# Later columns are ignored; some exports append hundreds of features to each row.
MAX_COLUMNS = 100
_HASH = "(?!" + "|".join(map(re.escape, SPREADSHEET_ERRORS)) + ")#"
_COMMENT = re.compile(rf'\s*(?:{_HASH}|%|//|"[#%] )')
_TRAILING_COMMENT = re.compile(r"\s# ")
_HASHTAG = re.compile(r"#\w")
_WORD = re.compile(r""""((?:[^"]|"")*+)"(?!\S)|'([^']*+)'(?!\S)|(\S+)""")


def numbered_lines(text: str, progress: Progress = no_progress) -> Iterator[tuple[int, str]]:
    """The lines, a block at a time, so that a large file is not held twice."""
    start, number = 0, 1
    while start < len(text):
        progress("reading the file", start, len(text))
        stop = text.find("\n", start + 2**16)
        block = text[start : stop if stop >= 0 else len(text)].split("\n")
        yield from enumerate(block, number)
        start, number = stop + 1 if stop >= 0 else len(text), number + len(block)


def is_comment(line: str, hashtags: bool = False) -> bool:
    return bool(_COMMENT.match(line)) and not (hashtags and _HASHTAG.match(line))


def has_hashtags(text: str) -> bool:
    """Whether `#` begins labels here, as it does where `#word` stands second in a row of data."""
    return "#" in text and bool(
        re.search(rf"^(?!# |%)[^\s,;|]++[\t,;| ]{_HASH}\w[^\n\d]*+\d", text[: 2**20], re.MULTILINE)
    )


def records(
    text: str, separator: str, comments: list[tuple[int, str]], progress: Progress
) -> Iterator[Record]:
    """Each row that holds something. Comment lines go to `comments`."""
    lines, hashtags, blank = numbered_lines(text, progress), has_hashtags(text), f' \t\xa0"{separator}'
    for number, line in lines:
        if not line.strip(blank):
            continue
        if not line[0].isalnum() and is_comment(line, hashtags):
            comments.append((number, line))
            continue
        try:
            cells = split(line, separator, (later for _, later in lines) if '"' in line else None)
        except csv.Error:
            raise InputError(f"line {number}: a quoted cell starts here and is not closed properly") from None
        if cells:
            yield number, cells[:MAX_COLUMNS]


def split(line: str, separator: str, following: Iterator[str] | None = None) -> list[str]:
    """The line's cells. A quoted cell may run on into the following lines, if they are given."""
    if separator == " ":
        if '"' not in line and "'" not in line:
            return (_TRAILING_COMMENT.split(line, 1)[0] if "#" in line else line).split()
        return [double.replace('""', '"') or single or bare for double, single, bare in _WORD.findall(line)]
    if '"' not in line:
        return line.split(separator)
    unpadded = re.sub(f'" ++(?=[{separator}]|$)', '"', line)
    lines = (part + "\n" for part in chain([unpadded], following or ()))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader)
    except csv.Error:
        if reader.line_num > 1:
            raise
        return line.split(separator)  # The quote is part of the text, as in `"Bud" Smith`.


def find_separator(text: str) -> str:
    """The separator that gives the most rows with three cells, one of which could be a time."""
    hashtags = has_hashtags(text)
    content = (
        line[:4096] for _, line in numbered_lines(text) if line.strip() and not is_comment(line, hashtags)
    )
    lines = list(islice(content, SAMPLE_ROWS))
    usable, numeric, wide = {}, {}, {}
    for separator in SEPARATORS:
        rows = [split(line, separator)[:MAX_COLUMNS] for line in lines]
        kinds = [{kind_of(clean(cell)) for cell in row} for row in rows if len(row) >= 3]
        usable[separator] = sum(not row.isdisjoint(TIME_KINDS) for row in kinds)
        numeric[separator] = sum(Kind.TEXT not in row for row in kinds)
        wide[separator] = sum(len(row) >= 2 for row in rows)
    marks = [separator for separator in SEPARATORS if separator != " "]
    mark = max(marks, key=lambda separator: (usable[separator], usable[separator] or wide[separator]))
    # Spaces also stand inside names, dates and titles, so they need more evidence than a mark does.
    if usable[" "] > 2 * usable[mark] or numeric[" "] > numeric[mark] or not wide[mark]:
        return " "
    return mark
