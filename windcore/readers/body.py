"""The rows under a header: the wanted columns gathered, and every row without a date accounted for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from windcore.errors import InputError
from windcore.readers.date_spellings import is_date
from windcore.readers.layout import Layout, Row, is_filler, padded
from windcore.readers.numbers import is_gap, is_number
from windcore.readers.shapes import Cells, Integers, Mask, as_cells, quoted, tidy
from windcore.readers.sources import Source

MAX_TEXT_LINES = 100_000
"""Lines of titles and notes among the rows."""

_TITLE_ROWS = 60
_FOOTER_ROWS = 200


@dataclass(frozen=True)
class Body:
    cells: dict[int, Cells]
    """By the column's index. Repeated headers and their titles are blanked."""
    lines: Integers
    is_short: Mask
    """Rows with fewer cells than the header."""
    blocks: list[tuple[int, tuple[str, ...]]]
    """The first line of each table in the file, with the titles above it."""


def load_body(source: Source, wanted: Iterable[int], time_index: int) -> Body:
    layout, width = source.layout, len(source.layout.columns)
    parts: dict[int, list[Cells]] = {index: [] for index in wanted}
    time_name = layout.header[0][time_index] if layout.header and len(layout.header[0]) == width else ""
    short: list[int] = []
    blocks = [(layout.first_row + 1, layout.preamble)]
    not_data: list[int] = []
    line, before = layout.first_row + 1, []
    for rows in _after(source.batches, layout.first_row):
        batch = rows
        if set(map(len, rows)) != {width}:
            short += [line + at for at, row in enumerate(rows) if 0 < len(row) < width]
            _refuse_long_rows(rows, width, time_index, line)
            batch = [padded(row, width) for row in rows]
        for index, column in parts.items():
            column.append(as_cells(list(map(itemgetter(index), batch))))
        for at in np.flatnonzero(parts[time_index][-1] == as_cells([time_name])[0]) if time_name else ():
            _refuse_other_header(layout, rows[at], line + at)
            titles = _titles([*before, *rows[:at]], time_index)
            blocks.append((line + at, tuple(" ".join(row) for row in titles)))
            not_data += range(line + at - len(titles), line + at + 1)
        line, before = line + len(rows), [*before, *rows[-_TITLE_ROWS:]][-_TITLE_ROWS:]
    lines = np.arange(layout.first_row + 1, line)
    cells = {index: np.concatenate(parts.pop(index)) for index in list(parts)}
    for column_cells in cells.values():
        column_cells[np.array(not_data, np.int64) - lines[0]] = b""
    is_short = np.zeros(lines.size, bool)
    is_short[np.array(short, np.int64) - lines[0]] = True
    return Body(cells, lines, is_short, blocks)


def count_text_lines(body: Body, dated: Mask, time_index: int, value_index: int, layout: Layout) -> int:
    """Count the notes and totals among the rows, and refuse a value whose date is missing or unreadable."""
    times, values = body.cells[time_index], body.cells[value_index]
    rows = np.flatnonzero(~dated & ((times != b"") | (values != b"")))
    last = np.flatnonzero(dated)[-1] if dated.any() else dated.size
    in_header = {cell for row in layout.header for cell in row}
    for count, row in enumerate(rows):
        time, value = times[row].decode(), values[row].decode()
        is_comment = time.startswith(("#", "//")) and not re.fullmatch(r"#+|#[A-Z/0]+[!?]?", time)
        if count < MAX_TEXT_LINES and (is_comment or is_gap(value) or value in in_header):
            continue
        is_footer = row > last and dated.size - last < _FOOTER_ROWS and not re.search(r"^\W*\d", time)
        if not is_footer and (is_number(value) or re.match(r"\d", time) or count >= MAX_TEXT_LINES):
            problem = f"{quoted(times[row])} is not a date" if time else "the date is missing"
            raise InputError(f"line {body.lines[row]}: {problem}; correct or delete the line")
    return rows.size


def cut_rows(body: Body, has_value: Mask, is_aligned: bool) -> Mask:
    """The last row if the file stops within it. Another short row is refused, since its cells may have slid.

    Many short rows only mean that the empty cells at their ends were left off.
    """
    short = body.is_short & has_value
    if not is_aligned and short.sum() >= max(3, 0.05 * has_value.sum()):
        return np.zeros_like(short)
    if short.any() and has_value[short.argmax() + 1 :].any():
        raise InputError(
            f"line {body.lines[short.argmax()]} has fewer cells than the header, so its columns cannot be told apart"
        )
    return short


def _after(batches: Iterable[list[Row]], skipped: int) -> Iterator[list[Row]]:
    for batch in batches:
        if skipped < len(batch):
            yield batch[max(skipped, 0) :]
        skipped -= len(batch)


def _refuse_long_rows(rows: list[Row], width: int, time_index: int, line: int) -> None:
    for at, row in enumerate(rows):
        if len(row) > width and not is_filler(row[width:]) and _is_stamp(row[time_index]):
            raise InputError(
                f"line {line + at} has {len(row)} cells where the header has {width}: is the separator also "
                "used inside a number or a name?"
            )


def _is_stamp(cell: str) -> bool:
    return is_date(tidy(cell)) or is_number(tidy(cell))


def _refuse_other_header(layout: Layout, row: Row, line: int) -> None:
    width = len(layout.columns)
    if padded([tidy(cell) for cell in row], width) != padded(layout.header[0], width):
        raise InputError(
            f"line {line} starts a table with other columns: put each table in a file of its own"
        )


def _titles(rows: list[Row], time_index: int) -> list[Row]:
    """The rows since the last row of data."""
    count = 0
    for row in reversed(rows[-_TITLE_ROWS:]):
        if len(row) > time_index and re.match(r"\d", tidy(row[time_index])) and _is_stamp(row[time_index]):
            break
        if len(row) > time_index and is_date(tidy(row[time_index])):
            break
        count += 1
    return rows[len(rows) - count :]
