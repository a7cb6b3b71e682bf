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
from windcore.readers.layout.time_columns import is_time_name
from windcore.readers.spelling import units
from windcore.readers.spelling.date_spellings import is_date
from windcore.readers.spelling.numbers import is_number
from windcore.readers.spelling.shapes import tidy

HEAD_ROWS = 1_000
"""The table must start within this many rows."""

_SAMPLE_ROWS = 200
_ENOUGH_ROWS = 50
_HEADER_ROWS = 6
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
    if not (start := _first_dated_row(rows)):
        return None
    first, anchor = start
    names_row = _names_row(rows, first, anchor)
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
        if len(row) > anchor and (_has_digits(row[anchor]) or is_date(row[anchor]))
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
    """The first row that has a number, and a date in the column where most rows have one; and that column."""
    seen: dict[tuple[bool, int], list[int]] = {}
    for at, row in enumerate(rows):
        if len(row) < 2 or row[0].startswith("#"):
            continue
        dated = next((index for index, cell in enumerate(row[:60]) if is_date(cell)), None)
        numbered = (
            index for index, cell in enumerate(row[:60]) if re.match(r"\d{4,13}(?:[.,]\d+(e0)?)?$", cell)
        )
        anchor = next(numbered, None) if dated is None else dated
        if anchor is not None:
            seen.setdefault((dated is not None, anchor), []).append(at)
            if len(seen[dated is not None, anchor]) >= _ENOUGH_ROWS:
                break
    if not seen:
        return None
    (_, anchor), found = max(seen.items(), key=lambda item: (len(item[1]), item[1][-1]))
    for at in found:
        following = next((row for row in rows[at + 1 : at + 4] if not is_filler(row)), [])
        if len(following) != len(rows[at]) and any(map(is_time_name, following[:60])) and at != found[-1]:
            continue  # A line of metadata, such as the station's period, above the real header.
        if any(is_number(cell) for index, cell in enumerate(rows[at]) if index != anchor):
            return at, anchor
    return (found[0], anchor) if len(found) >= _ENOUGH_ROWS else None


def _has_digits(cell: str) -> bool:
    return sum(map(str.isdigit, cell[:100])) >= 4 and not cell.startswith("#")


def _is_dated(row: Row, anchor: int) -> bool:
    cell = row[anchor] if len(row) > anchor else ""
    return is_date(cell) or (_has_digits(cell) and sum(map(str.isalpha, cell)) <= 3)


def _may_be_data(row: Row, anchor: int) -> bool:
    """Rows with a faulty date count, so that they are refused by line and not passed over."""
    if len(row) <= max(anchor, 1) or re.match(r"#[^A-Z]|#\w+$", row[0]) or row[anchor].endswith(":"):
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
    groups = _group_names(above[-1] if above and header else [], width)
    uses = Counter(header[0] if header else [])
    columns = []
    for index in range(width):
        name, *details = [" ".join(row[index].split())[:300] for row in header] or [""]
        name = name.lstrip("# ")
        if groups[index] and (not name or units.is_unit(name) or uses[header[0][index]] > 1):
            name = f"{groups[index]} {name}".strip()
        description = " ".join([*details, legend.get(name, "")]).strip()
        columns.append(Column(index, name or f"column {index + 1}", description))
    return tuple(columns)


def _group_names(row: Row, width: int) -> Row:
    """A row of headings that each span the columns up to the next, as merged cells leave it."""
    groups = padded(row if any(row[1:]) else [], width)
    for index in range(1, width):
        groups[index] = groups[index] or groups[index - 1]
    return groups
