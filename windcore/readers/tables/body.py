"""The rows under a header: the wanted columns gathered, and every row without a date accounted for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from windcore import checks
from windcore.checks import Integers
from windcore.errors import InputError
from windcore.readers.layout.found import Layout, Row
from windcore.readers.layout.header import is_filler, padded
from windcore.readers.sources.plain_rows import PlainRows
from windcore.readers.sources.text import Source
from windcore.readers.spelling.date_spellings import is_date
from windcore.readers.spelling.numbers import is_gap, is_number
from windcore.readers.spelling.shapes import Cells, Mask, as_cells, quoted, tidy

MAX_TABLES = 10_000
MAX_TEXT_LINES = 100_000
"""Lines of titles and notes among the rows."""

_TITLE_ROWS = 60
_FOOTER_ROWS = 200
_SUBTOTAL = re.compile(r"\b(?:(?:sub)?total|sum|summe|average|avg|mean|mittel(?:wert)?|moyenne)\b", re.I)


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
    has_header = bool(layout.header) and len(layout.header[0]) == width
    time_name = as_cells([layout.header[0][time_index] if has_header else ""])[0]
    blocks = [(layout.first_row + 1, layout.preamble)]
    short: list[int] = []
    not_data: list[int] = []
    before: list[Row] | PlainRows = []
    line = layout.first_row + 1
    for batch in _after(source.batches, layout.first_row):
        for index, column in parts.items():
            column.append(_column(batch, index))
        if isinstance(batch, list) and source.separator and set(map(len, batch)) != {width}:
            short += [line + at for at, row in enumerate(batch) if 0 < len(row) < width]
            _refuse_long_rows(batch, width, time_index, line, bool(layout.header))
        if time_name and (headers := np.flatnonzero(parts[time_index][-1] == time_name).tolist()):
            checks.within_limit("tables in the file", len(blocks) + len(headers), MAX_TABLES)
            earlier = _as_rows(before)
            rows = earlier + _as_rows(batch)
            for at in headers:
                place = len(earlier) + at
                _refuse_other_header(layout, rows[place], line + at)
                titles = _titles(rows[max(place - _TITLE_ROWS, 0) : place], time_index)
                blocks.append((line + at, tuple(" ".join(row) for row in titles)))
                not_data += range(line + at - len(titles), line + at + 1)
        line, before = line + len(batch), batch
    lines = np.arange(layout.first_row + 1, line)
    cells = {index: np.concatenate(parts.pop(index)) for index in list(parts)}
    for column_cells in cells.values():
        column_cells[np.array(not_data, np.int64) - lines[0]] = b""
    is_short = np.zeros(lines.size, bool)
    is_short[np.array(short, np.int64) - lines[0]] = True
    if shape := source.reshaped:
        lines = (
            shape.header_line + 1 + ((lines - shape.header_line - 1) // shape.rows_a_line).astype(np.int64)
        )
    return Body(cells, lines, is_short, blocks)


def count_text_lines(body: Body, dated: Mask, time_index: int, value_index: int, layout: Layout) -> int:
    """Count the notes and totals among the rows, and refuse a value whose date is missing or unreadable."""
    times, values = body.cells[time_index], body.cells[value_index]
    rows = np.flatnonzero(~dated)
    rows = rows[(times[rows] != b"") | (values[rows] != b"")]
    last = dated.size - 1 - dated[::-1].argmax() if dated.any() else dated.size
    in_header = {cell for row in layout.header for cell in row}
    for count, row in enumerate(rows):
        time, value = times[row].decode(), values[row].decode()
        is_comment = time.startswith(("#", "//")) and not re.fullmatch(r"#+|#[A-Z/0]+[!?]?", time)
        is_text = is_comment or is_gap(value) or value in in_header or _SUBTOTAL.search(time)
        if count < MAX_TEXT_LINES and is_text:
            continue
        is_footer = row > last and dated.size - last < _FOOTER_ROWS and not re.search(r"^\W*\d", time)
        if not is_footer and (is_number(value) or re.match(r"\d", time) or count >= MAX_TEXT_LINES):
            problem = f"{quoted(times[row])} is not a date" if time else "the date is missing"
            raise InputError(f"line {body.lines[row]}: {problem}; correct or delete the line")
    return rows.size


def footer(body: Body, dated: Mask, time_index: int) -> list[str]:
    """The lines of text under the last row, as far as the column of times shows them."""
    under = body.cells[time_index][dated.size - dated[::-1].argmax() :][:_FOOTER_ROWS]
    return [cell.decode(errors="replace") for cell in under if cell]


def cut_rows(body: Body, wanted: Mask, value_index: int, is_aligned: bool) -> Mask:
    """The last row if the file stops within it. Another short row is refused, since its cells may have slid.

    Many short rows only mean that the empty cells at their ends were left off.
    """
    if not body.is_short.any():
        return body.is_short
    has_value = wanted & (body.cells[value_index] != b"")
    short = body.is_short & has_value
    if not is_aligned and short.sum() >= max(3, 0.05 * has_value.sum()):
        return np.zeros_like(short)
    if short.any() and has_value[short.argmax() + 1 :].any():
        raise InputError(
            f"line {body.lines[short.argmax()]} has fewer cells than the header, so its columns cannot be told apart"
        )
    return short


def _after(batches: Iterable[list[Row] | PlainRows], skipped: int) -> Iterator[list[Row] | PlainRows]:
    for batch in batches:
        if skipped < len(batch):
            yield _as_rows(batch)[skipped:] if skipped > 0 else batch
        skipped -= len(batch)


def _as_rows(batch: list[Row] | PlainRows) -> list[Row]:
    return batch.rows() if isinstance(batch, PlainRows) else batch


def _column(batch: list[Row] | PlainRows, index: int) -> Cells:
    if isinstance(batch, PlainRows):
        return batch.column(index)
    return as_cells([row[index] if index < len(row) else "" for row in batch])


def _refuse_long_rows(rows: list[Row], width: int, time_index: int, line: int, has_header: bool) -> None:
    """With no header, a word after the last cell is a flag that most rows leave off."""
    for at, row in enumerate(rows):
        if len(row) <= width or (not has_header and "".join(row[width:]).isalpha()):
            continue
        if not is_filler(row[width:]) and _is_stamp(row[time_index]):
            raise InputError(
                f"line {line + at} has {len(row)} cells where the header has {width}: is the separator also "
                "used inside a number or a name?"
            )


def _is_stamp(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and (is_date(tidy(cell)) or is_number(tidy(cell)))


def _refuse_other_header(layout: Layout, row: Row, line: int) -> None:
    width = len(layout.columns)
    if padded([tidy(cell) for cell in row], width) != padded(layout.header[0], width):
        raise InputError(
            f"line {line} starts a table with other columns: put each table in a file of its own"
        )


def _titles(rows: list[Row], time_index: int) -> list[Row]:
    """The rows since the last row of data."""
    titles = takewhile(lambda row: len(row) <= time_index or not _is_stamp(row[time_index]), reversed(rows))
    return list(titles)[::-1]
