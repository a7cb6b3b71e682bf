"""Where a table starts among titles, legends and header rows, judged from a file's first rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from windcore import checks
from windcore.files import SHEET_COLUMNS
from windcore.readers.columns.kinds import Column
from windcore.readers.layout.found import Layout, Row
from windcore.readers.layout.time_columns import is_time_name, match_week
from windcore.readers.spelling import units
from windcore.readers.spelling.date_spellings import is_date
from windcore.readers.spelling.numbers import is_number
from windcore.readers.spelling.shapes import tidy

HEAD_ROWS = 1_000
"""The table must start within this many rows."""

_SAMPLE_ROWS = 200
_ENOUGH_ROWS = 50
_HEADER_ROWS = 6
_HEIGHT_ROW = re.compile(
    r"(?:hub |measurement |sensor )?(?:heights?|h[oö]e?he|hauteur|altura)(?: ?[(\[]m[)\]])?", re.I
)
_LABELLED_ROW = re.compile(
    rf"{_HEIGHT_ROW.pattern}|(?:level|depth|altitude|elevation|lat|latitude|lon|longitude|channel|sensor|serial|station"
    r"|site|id|code|capacity|scale|offset|units?)\b\D*",
    re.I,
)
"""How a header row starts that holds numbers."""
_NUMBERED_LEGEND = re.compile(r"#\s+(\d+)\s+(\d{5})\s+(?:(\d{5})\s+)?(\D.*)")
"""The USGS names a column by joining the numbers that lead its line."""
_LEGENDS = (
    re.compile(r"(\w+) {2,}(.+)"),
    re.compile(r"[#\s]*(?:\d+-\s?\d+\s+)?(\w+)\s*[:=][\s-]*(.+)"),
    re.compile(r"long_name,(\w+),(.+)"),
)
"""Lines that explain a column: `WS50M   Wind speed`, `FG = Wind speed`, and the form of BADC-CSV."""


def find_layout(head: Sequence[Row], separator: str) -> Layout | None:
    """The layout of the dated table that these rows open, or None if they hold none."""
    checks.within_limit("columns", max(map(len, head), default=0), SHEET_COLUMNS)
    rows = [[tidy(cell) for cell in row] for row in head]
    if not (start := (yearless := _under_month_and_day(rows)) or _first_dated_row(rows)):
        return None
    first, anchor = start
    names_row = first - 1 if yearless else _names_row(rows, first, anchor)
    if names_row is None:
        while first and _may_be_data(rows[first - 1], anchor):
            first -= 1
        header = []
    else:
        first = next((at for at in range(names_row + 1, first) if _may_be_data(rows[at], anchor)), first)
        header = [row for row in rows[names_row:first] if not is_filler(row)]
    dated = (
        row
        for row in rows[first:]
        if len(row) > anchor
        and (_has_digits(row[anchor]) or is_date(row[anchor]) or (yearless and row[anchor].isdigit()))
    )
    data = list(islice(dated, _SAMPLE_ROWS))
    if not data:
        return None
    usual = Counter(len(row) for row in data).most_common(1)[0][0]
    shift = int(bool(header) and len(header[0]) == usual - 1 and _is_numbered(data))
    width = len(header[0]) + shift if header else usual
    if width <= max(anchor, 1):
        return None
    above = rows[: first if names_row is None else names_row]
    preamble = tuple(separator.join(row).strip(separator + " ") for row in above)
    return Layout(
        preamble,
        tuple(header),
        _columns([padded([""] * shift + row, width) for row in header], width, preamble, above),
        first,
        tuple(padded(row, width) for row in data),
        bool(header) and width == usual,
    )


def padded(row: Row, width: int) -> Row:
    return (row + [""] * width)[:width]


def is_filler(row: Row) -> bool:
    """An empty row, or a rule of dashes."""
    return not "".join(row).strip("-=_+|#*: \t\0\x1a")


def _first_dated_row(rows: Sequence[Row]) -> tuple[int, int] | None:
    """The first row that has a number, and a date in the column where most rows have one; and that column.

    Rows count first if they follow one of their kind, since a long header has stray dates and serial numbers.
    """
    seen: dict[tuple[bool, int], list[int]] = {}
    in_runs: Counter[tuple[bool, int]] = Counter()
    for at, row in enumerate(rows):
        if len(row) < 2 or row[0].startswith("#"):
            continue
        dated = next((index for index, cell in enumerate(row[:60]) if _is_date_or_week(cell)), None)
        numbered = (
            index for index, cell in enumerate(row[:60]) if re.match(r"\d{4,13}(?:[.,]\d+(e0)?)?$", cell)
        )
        anchor = next(numbered, None) if dated is None else dated
        if anchor is not None:
            kind = (dated is not None, anchor)
            earlier = seen.setdefault(kind, [])
            in_runs[kind] += bool(earlier) and all(map(is_filler, rows[earlier[-1] + 1 : at][:3]))
            earlier.append(at)
            if in_runs[kind] >= _ENOUGH_ROWS:
                break
    if not seen:
        return None
    (_, anchor), found = max(
        seen.items(), key=lambda item: (in_runs[item[0]] * len(rows[item[1][-1]]), item[1][-1])
    )
    for at in found:
        following = next((row for row in rows[at + 1 : at + 4] if not is_filler(row)), [])
        if len(following) != len(rows[at]) and any(map(is_time_name, following[:60])) and at != found[-1]:
            continue  # A line of metadata, such as the station's period, above the real header.
        if any(is_number(cell) for index, cell in enumerate(rows[at]) if index != anchor):
            return at, anchor
    return (found[0], anchor) if len(found) >= _ENOUGH_ROWS else None


def _under_month_and_day(rows: Sequence[Row]) -> tuple[int, int] | None:
    """The first row under a header that names a month and a day, but no year or date; and the month's column."""
    for at, row in enumerate(rows[:_ENOUGH_ROWS]):
        names = [cell.lower() for cell in row[:60]]
        if "month" in names and "day" in names and sum(map(is_time_name, names)) == 2:
            below = rows[at + 1 : at + 2]
            if not any(is_date(cell) for row in below for cell in row[:60]):
                return at + 1, names.index("month")
    return None


def _is_date_or_week(cell: str) -> bool:
    return is_date(cell) or (not cell.isdigit() and bool(match_week(cell)))


def _has_digits(cell: str) -> bool:
    return sum(map(str.isdigit, cell[:100])) >= 4 and not cell.startswith("#")


def _is_dated(row: Row, anchor: int) -> bool:
    cell = row[anchor] if len(row) > anchor else ""
    return is_date(cell) or (_has_digits(cell) and sum(map(str.isalpha, cell)) <= 3)


def _may_be_data(row: Row, anchor: int) -> bool:
    """Rows with a faulty date count, so that they are refused by line and not passed over."""
    if len(row) <= max(anchor, 1) or re.match(r"#[^A-Z]|#\w+$", row[0]) or row[anchor].endswith(":"):
        return False
    if _LABELLED_ROW.fullmatch(row[anchor]):
        return False
    others = [cell for index, cell in enumerate(row) if cell and index != anchor]
    is_numeric = 2 * sum(map(is_number, others)) >= len(others) > 0
    return _is_dated(row, anchor) or (is_numeric and not is_time_name(row[anchor]))


def _names_row(rows: Sequence[Row], first: int, anchor: int) -> int | None:
    """Of the rows just above the data, that with the most names; then one that names the date; then the last."""
    width = len(rows[first])
    scores: list[tuple[int, bool, int]] = []
    to_beat = 0
    for at in range(first - 1, -1, -1):
        row = rows[at]
        if is_filler(row) or len(row) < 2 or _is_dated(row, anchor):
            to_beat = (
                max(scores)[0] if scores else 0
            )  # Beyond a gap, a row is a title unless it has more names.
            continue
        if at and len(rows[at - 1]) == len(row) > 2 and not any(row[1:]) and all(rows[at - 1][1:]):
            continue  # Under a header of several rows, pandas names the index on a row of its own.
        beside = [other[:1] for other in (*rows[max(at - 1, 0) : at], rows[at + 1])]
        if len(row) != width and row[0].strip("#") and (row[:1] in beside or is_date(row[-1])):
            continue  # Keys and values, several under one heading.
        names_date = any(is_time_name(cell) for cell in row[:60])
        names = [cell for cell in row[:width] if cell and not units.is_unit(cell)]
        count = len([cell for cell in names if names_date or not is_number(cell)])
        index_unnamed = len(row) > anchor and not row[anchor] and count > 0
        if (count >= 2 or names_date or index_unnamed) and count > to_beat:
            scores.append((count + (index_unnamed and not any(row[:anchor])), names_date, at))
        if len(scores) == _HEADER_ROWS:
            break
    if not scores:
        return None
    nearest_with_date = next((score for score in scores if score[1]), None)
    best = max(scores)
    return (nearest_with_date if nearest_with_date and not best[1] else best)[2]


def _is_numbered(data: Sequence[Row]) -> bool:
    """R writes row numbers and gives them no header."""
    return all(row[0] == str(number) for number, row in enumerate(data, 1))


def _columns(
    header: list[Row], width: int, preamble: Sequence[str], above: Sequence[Row]
) -> tuple[Column, ...]:
    legend = {match[1]: match[2] for line in preamble for form in _LEGENDS if (match := form.match(line))}
    numbered = filter(None, map(_NUMBERED_LEGEND.match, preamble))
    legend |= {"_".join(filter(None, match.groups()[:3])): match[4] for match in numbered}
    heights = next((row for row in header[1:] if any(map(_HEIGHT_ROW.fullmatch, row[:2]))), None)
    groups = _group_names(above[-1] if above and header else [], width)
    uses = Counter(header[0] if header else [])
    columns = []
    for index in range(width):
        name, *details = [" ".join(row[index].split())[:300] for row in header] or [""]
        name = name.lstrip("# ")
        if groups[index] and (not name or units.is_unit(name) or uses[header[0][index]] > 1):
            name = f"{groups[index]} {name}".strip()
        if heights and is_number(heights[index]):
            name = f"{name} {heights[index].removesuffix('.0')}m"
        elif uses[name] > 1 and details and len({row[index] for row in header}) > 1 and _tells_apart(header):
            name = f"{name} {details[0]}"
        description = " ".join([*details, legend.get(name, "")]).strip()
        columns.append(Column(index, name or f"column {index + 1}", description))
    return tuple(columns)


def _tells_apart(header: list[Row]) -> bool:
    """Whether the second row makes every repeated name a different one."""
    return len(set(zip(*header[:2], strict=True))) == len(header[0]) and not any(
        map(units.is_unit, header[1])
    )


def _group_names(row: Row, width: int) -> Row:
    """A row of headings that each span the columns up to the next, as merged cells leave it."""
    groups = padded(row if any(row[1:]) else [], width)
    for index in range(1, width):
        groups[index] = groups[index] or groups[index - 1]
    return groups
