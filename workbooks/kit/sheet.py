"""One sheet of a template, written from top to bottom."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from workbooks import style
from workbooks.charts import CHART_ROWS, CHART_SIZE, Chart, draw
from workbooks.kit.registry import Registry
from workbooks.kit.spill import Spill, reference
from workbooks.kit.validation import Valid
from workbooks.style import Style

LABEL, VALUE, UNIT, REMARK = 1, 2, 3, 4
"""The columns of a labelled line; column A is a margin."""

FORM_WIDTHS = (40, 18, 14, 70)
_LONG_TABLE = 1000


@dataclass(frozen=True)
class Column:
    """A column of an input table."""

    header: str
    number_format: str = style.GENERAL
    valid: Valid = None


class Sheet:
    """`row` is the next free row, counted from 0; set it back to put two things side by side."""

    def __init__(self, book: Registry, name: str, widths: Sequence[float]) -> None:
        self.book = book
        self.name = name
        self.widths = tuple(widths)
        self.worksheet = book.workbook.add_worksheet(name)
        self.row = 0
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_landscape()
        self.worksheet.set_paper(9)
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.worksheet.set_footer("&L&8&A&R&8Page &P of &N")

    def heading(self, title: str, subtitle: str) -> None:
        self.worksheet.set_column(0, 0, 2)
        for column, width in enumerate(self.widths, start=LABEL):
            self.worksheet.set_column(column, column, width)
        self.worksheet.set_row(0, 26)
        self.put(0, LABEL, title, style.TITLE)
        self.put(1, LABEL, subtitle, style.NOTE)
        self.worksheet.freeze_panes(2, 0)
        self.row = 3

    def put(self, row: int, column: int, value: Any, look: Style = style.PLAIN) -> str:
        """Write one cell, and return its reference. Text that starts with `=` is a formula."""
        cell_format = self.book.format(look)
        if isinstance(value, str) and value.startswith("="):
            self.worksheet.write_formula(row, column, value, cell_format, "")
        elif isinstance(value, str) and value:
            self.worksheet.write_string(row, column, value, cell_format)
        else:
            self.worksheet.write(row, column, value, cell_format)
        return reference(self.name, row, column)

    def section(self, heading: str, columns: int | None = None, *, at: int = LABEL) -> None:
        """A ruled heading, after an empty row unless it is the first thing on the sheet."""
        self.row += self.row > 3
        for offset in range(columns or len(self.widths) + LABEL - at):
            self.put(self.row, at + offset, None if offset else heading, style.SECTION)
        self.row += 1

    def note(self, text: str, columns: int | None = None, look: Style = style.NOTE) -> None:
        """A paragraph, wrapped across the first `columns` columns. It may be a formula."""
        widths = self.widths[:columns]
        wrapped = replace(look, wrap=True, align="left")
        if len(widths) > 1:
            self.worksheet.merge_range(self.row, LABEL, self.row, len(widths), "", self.book.format(wrapped))
        self.put(self.row, LABEL, text, wrapped)
        self._fit([(text, sum(widths) * 1.1)])
        self.row += 1

    def input(
        self,
        name: str | None,
        label: str,
        value: Any,
        unit: str = "",
        number_format: str = style.GENERAL,
        *,
        valid: Valid = None,
        remark: str = "",
    ) -> str:
        """A labelled input cell. Names of inputs start with `in_`."""
        if isinstance(value, dt.date) and number_format == style.GENERAL:
            number_format = style.DATE
        self.book.validate(self.worksheet, (self.row, VALUE, self.row, VALUE), valid, value)
        return self.line(name, label, value, unit, number_format, remark=remark, look=style.INPUT)

    def line(
        self,
        name: str | None,
        label: str,
        value: Any,
        unit: str = "",
        number_format: str = style.GENERAL,
        *,
        remark: str = "",
        look: Style = style.PLAIN,
    ) -> str:
        """A labelled formula. Returns its name, or its reference if it has none."""
        self.put(self.row, LABEL, label)
        cell = self.put(self.row, VALUE, value, look.showing(number_format))
        self.put(self.row, UNIT, unit, replace(style.NOTE, indent=1))
        if remark:
            self.put(self.row, REMARK, remark, replace(style.NOTE, wrap=True))
            self._fit([(remark, self.widths[REMARK - LABEL] * 1.1)])
        self.row += 1
        if name:
            self.book.define(name, cell)
        return name or cell

    def answer(
        self, name: str, label: str, formula: str, unit: str = "", number_format: str = style.GENERAL
    ) -> str:
        """A headline result, which `windcore demo` prints with its label and unit. Names start with `out_`."""
        return self.line(name, label, formula, unit, number_format, look=style.ANSWER)

    @contextmanager
    def options(self, name: str) -> Iterator[None]:
        """Name the labels and values of the lines written inside: a function's `options`, or a model table."""
        first = self.row
        yield
        self.book.define(name, reference(self.name, first, LABEL, self.row - 1, VALUE))

    def header(self, headers: Sequence[str], formats: Sequence[str], *, at: int = LABEL) -> None:
        for offset, (header, number_format) in enumerate(zip(headers, formats, strict=True)):
            self.put(self.row, at + offset, header, _header_style(number_format))
        self._fit(list(zip(headers, self.widths[at - LABEL :], strict=False)))
        self.row += 1

    def input_table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Any]],
        spare: int,
        *,
        at: int = LABEL,
    ) -> str:
        """A table of inputs with `spare` empty rows to add to. Its name covers the header and all the rows."""
        top = self.row
        self.header(
            [column.header for column in columns], [column.number_format for column in columns], at=at
        )
        self.row += len(rows) + spare
        for offset, column in enumerate(columns):
            values = [row[offset] for row in rows]
            for row, value in enumerate(values + [None] * spare, start=top + 1):
                self.put(row, at + offset, value, style.INPUT.showing(column.number_format))
            sample = next((value for value in values if value is not None), None)
            self.book.validate(
                self.worksheet, (top + 1, at + offset, self.row - 1, at + offset), column.valid, sample
            )
        self.book.define(name, reference(self.name, top, at, self.row - 1, at + len(columns) - 1))
        return name

    def spill(
        self,
        name: str,
        formula: str,
        formats: Sequence[str],
        rows: int,
        *,
        at: int = LABEL,
        row_formats: Sequence[str] = (),
        header_lines: int = 2,
    ) -> Spill:
        """A formula that returns a table, with a format for each column and room for `rows` under the header.

        `row_formats` go to the first rows instead, past their label. A table with room for over 1,000 rows is
        formatted by whole columns, so it must be the last thing in them. `name` is given to its first cell.
        """
        top = self.row
        for offset, number_format in enumerate(formats):
            column = at + offset
            self.put(top, column, None, _header_style(number_format))
            if rows > _LONG_TABLE:
                look = self.book.format(style.PLAIN.showing(number_format))
                self.worksheet.set_column(column, column, self.widths[column - LABEL], look)
                continue
            for row in range(rows):
                shown = row_formats[row] if offset and row < len(row_formats) else number_format
                self.put(top + 1 + row, column, None, style.PLAIN.showing(shown))
        anchor_format = self.book.format(_header_style(formats[0]))
        self.worksheet.write_dynamic_array_formula(top, at, top, at, formula, anchor_format, "")
        self.worksheet.set_row(top, 2 + 13 * header_lines)
        self.book.define(name, reference(self.name, top, at))
        self.row = top + 1 + rows
        return Spill(name, self.name, top, at, rows, self.book.define)

    def chart(
        self, chart: Chart, at: tuple[int, int] | None = None, size: tuple[int, int] = CHART_SIZE
    ) -> None:
        """A chart with its corner at (row, column); with no `at`, on the next free rows."""
        if at is None:
            at = (self.row, LABEL)
            self.row += math.ceil(CHART_ROWS * size[1] / CHART_SIZE[1])
        placing = {"x_offset": 2, "y_offset": 6, "object_position": 2, "description": chart.title}
        self.worksheet.insert_chart(*at, draw(self.book.workbook, chart, size), placing)

    def freeze(self, rows: int, columns: int = 0) -> None:
        """Keep that many rows, and columns, in view and on each printed page."""
        self.worksheet.freeze_panes(rows, columns)
        self.worksheet.repeat_rows(0, rows - 1)

    def _fit(self, texts: Sequence[tuple[str, float]]) -> None:
        """Make the current row tall enough for each text wrapped to its width."""
        lines = max((math.ceil(len(text) / width) for text, width in texts), default=1)
        if lines > 1:
            self.worksheet.set_row(self.row, 2 + 13 * lines)


def _header_style(number_format: str) -> Style:
    return replace(style.HEADER.showing(number_format), number_format=style.GENERAL)
