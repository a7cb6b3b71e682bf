"""One sheet of a template, written from top to bottom."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from workbooks import printing, style
from workbooks.charts import CHART_ROWS, CHART_SIZE, Chart, draw
from workbooks.kit.entry import FAILED, Entry, Fault, Test
from workbooks.kit.registry import Registry
from workbooks.kit.sample_rows import SampleColumn
from workbooks.kit.spill import Spill, reference
from workbooks.kit.validation import Valid
from workbooks.kit.wording import length_shown, quoted
from workbooks.style import Style

LABEL, VALUE, UNIT, REMARK = 1, 2, 3, 4
"""The columns of a labelled line; column A is a margin."""

FORM_WIDTHS = (40, 18, 14, 70)
_LONG_TABLE, _LONGEST_FORMULA = 1000, 8192
TIME_FORMATS = (style.DATE, style.DATE_TIME, style.YEAR)


@dataclass(frozen=True)
class Column:
    """A column of an input table. `blank` says what a blank means in a row in use; with none, it is an error.

    `label` is shown over a header that a function reads by name, and stands for it in sentences.
    """

    header: str
    number_format: str = style.GENERAL
    valid: Valid = None
    unit: str = ""
    blank: str = ""
    label: str = ""


class Sheet:
    """`row` is the next free row, counted from 0; set it back to put two things side by side."""

    def __init__(self, book: Registry, name: str, widths: Sequence[float]) -> None:
        self.book = book
        self.name = name
        self.widths = tuple(widths)
        self.worksheet = book.workbook.add_worksheet(name)
        self.row = 0
        self.worksheet.hide_gridlines(2)
        self._charts: list[printing.Placed] = []
        self._filled = 0
        self._headings: set[int] = set()
        printing.set_up(self.worksheet)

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
        self._filled = max(self._filled, row + 1)
        if isinstance(value, str) and value.startswith("="):
            if len(value) > _LONGEST_FORMULA:
                raise ValueError(f"the formula at {reference(self.name, row, column)} is too long for Excel")
            self.worksheet.write_formula(row, column, value, cell_format, "")
        elif isinstance(value, str) and value:
            self.worksheet.write_string(row, column, value, cell_format)
        else:
            self.worksheet.write(row, column, value, cell_format)
        return reference(self.name, row, column)

    def section(self, heading: str, columns: int | None = None, *, at: int = LABEL) -> None:
        """A ruled heading, after an empty row unless it is the first thing on the sheet."""
        self.row += self.row > 3
        self._headings.add(self.row)
        for offset in range(columns or len(self.widths) + LABEL - at):
            self.put(self.row, at + offset, None if offset else heading, style.SECTION)
        self.row += 1

    def note(
        self, text: str, columns: int | None = None, look: Style = style.NOTE, *, length: int | None = None
    ) -> None:
        """A paragraph, wrapped across the first `columns` columns. A formula may say its result's `length`."""
        widths = self.widths[:columns]
        wrapped = replace(look, wrap=True, align="left")
        if len(widths) > 1:
            self.worksheet.merge_range(self.row, LABEL, self.row, len(widths), "", self.book.format(wrapped))
        self.put(self.row, LABEL, text, wrapped)
        self.fit([(" " * length if length else text, sum(widths) * 1.1)])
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
        blank: str = "",
        when: str = "",
        remark: str = "",
    ) -> str:
        """A labelled input cell, with its validation and its test. Names of inputs start with `in_`.

        `blank` says what a blank means; with none, a blank is an error. The input is tested only `when` that
        native condition holds.
        """
        if isinstance(value, dt.date) and number_format == style.GENERAL:
            number_format = style.DATE
        area = (self.row, VALUE, self.row, VALUE)
        self.book.declare(Entry(name, label, self.name, area, value, unit, number_format, valid, blank, when))
        if blank and "blank" not in remark.lower() and len(self.widths) > REMARK - LABEL:
            remark = f"{remark} Blank: {blank}.".strip()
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
            self.fit([(remark, self.widths[REMARK - LABEL] * 1.1)])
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
        self.fit(list(zip(headers, self.widths[at - LABEL :], strict=False)))
        self.row += 1

    def input_table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: Sequence[Sequence[Any]],
        spare: int,
        *,
        at: int = LABEL,
        title: str = "",
        when: str = "",
        pasted: bool = True,
    ) -> str:
        """A table of inputs with `spare` empty rows. `title` names it in sentences; it is tested only `when`.

        Its name covers the header, the rows and a grey closing row, so it takes in a row inserted under the last.
        A short paste over its sample is an error, unless `pasted` is False: rows that are edited one at a time.
        """
        top, right = self.row, at + len(columns) - 1
        title = title or name.partition("_")[2].replace("_", " ").capitalize()
        self.header(
            [column.header for column in columns], [column.number_format for column in columns], at=at
        )
        self.relabel((top, at, top, right), {each.header: each.label for each in columns if each.label})
        closing = self.row + len(rows) + spare
        ranges = [reference(self.name, top, column, closing, column) for column in range(at, right + 1)]
        samples = [SampleColumn(cells, [row[n] for row in rows]) for n, cells in enumerate(ranges)]
        for place, (column, sample) in enumerate(zip(columns, samples, strict=True), start=at):
            for row, value in enumerate([*sample.values, *[None] * spare], start=top + 1):
                self.put(row, place, value, style.INPUT.showing(column.number_format))
            self.put(closing, place, None, style.CLOSING.showing(column.number_format))
            first = next((value for value in sample.values if value is not None), None)
            declared = (column.unit, column.number_format, column.valid, column.blank, when)
            area, in_use = (top, place, closing, place), f'{"&".join(ranges)}<>""'
            self.book.declare(
                Entry(
                    name,
                    f"{title}: {column.label or column.header}",
                    self.name,
                    area,
                    first,
                    *declared,
                    in_use,
                )
            )
        self.book.define(name, reference(self.name, top, at, closing, right))
        title = f"the table {title} (sheet {self.name})"
        edge, beyond = (reference(self.name, closing, at, row, right) for row in (closing, closing + 1))
        sentence = f"Rows under the grey line of {title} are not read. Insert rows above the line, and move them there."
        fault = Fault(f"COUNTA({beyond})>COUNTA({edge})", FAILED, sentence)
        self.book.input_tests.append(Test(f"Nothing stands under {title}", (fault,), when))
        if pasted:
            is_list = columns[0].number_format == style.WORDS  # Its names tell a paste from new amounts.
            timed = len(columns) > 1 and columns[0].number_format in TIME_FORMATS
            self.book.guard_sample(name, title, samples[:1] if is_list else samples, timed=timed, when=when)
        self.row = closing + 2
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
        labels: Mapping[str, str | tuple[str, str]] | None = None,
    ) -> Spill:
        """A formula that returns a table, with a format for each column and room for `rows` under the header.

        `row_formats` go to the first rows instead, past their label. A table with room for over 1,000 rows is
        formatted by whole columns, so it must be the last thing in them. `name` is given to its first cell.

        `labels` shows plain words in place of the headers and row names that it lists; a pair also gives that
        row's number format. The cells keep the released names, for formulas to look up.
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
        self.relabel((top, at, top + rows, at + len(formats) - 1), labels or {})
        self.row = top + 1 + rows
        return Spill(name, self.name, top, at, rows, self.book.define)

    def relabel(self, area: tuple[int, int, int, int], labels: Mapping[str, str | tuple[str, str]]) -> None:
        """Show plain words for the names in an area, by conditional formats, which follow a name to any row."""
        top, left, bottom, right = area

        def show(first: int, cell: str, name: str, number_format: str) -> None:
            look = self.book.workbook.add_format({"num_format": number_format})
            rule = {"type": "formula", "criteria": f"={cell}={quoted(name)}", "format": look}
            self.worksheet.conditional_format(top, first, bottom, right, rule)

        for name, label in labels.items():
            text, number_format = (label, None) if isinstance(label, str) else label
            show(left, xl_rowcol_to_cell(top, left), name, style.reading(text))
            if number_format:
                show(left + 1, xl_rowcol_to_cell(top, left, col_abs=True), name, number_format)

    def chart(
        self, chart: Chart, at: tuple[int, int] | None = None, size: tuple[int, int] = CHART_SIZE
    ) -> None:
        """A chart with its corner at (row, column); with no `at`, on the next free rows."""
        if at is None:
            at = (self.row, LABEL)
            self.row += math.ceil(CHART_ROWS * size[1] / CHART_SIZE[1])
        self._charts.append(printing.Placed(*at, size))
        placing = {"x_offset": 2, "y_offset": 6, "object_position": 2, "description": chart.title}
        self.worksheet.insert_chart(*at, draw(self.book.workbook, chart, size), placing)

    def freeze(self, rows: int, columns: int = 0) -> None:
        """Keep that many rows, and columns, in view and on each printed page."""
        self.worksheet.freeze_panes(rows, columns)
        self.worksheet.repeat_rows(0, rows - 1)

    @property
    def foot(self) -> int:
        """The first row under all of the cells and charts."""
        return max(
            [self.row, self._filled, *(printing.last_row(self.worksheet, c) + 1 for c in self._charts)]
        )

    def print_to(self, row: int, column: int | None = None) -> None:
        """Print only as far as this row, and this column or else the last that has a width."""
        self.worksheet.print_area(0, 0, row, len(self.widths) if column is None else column)

    def leave_unprinted(self, empty_column: int = 0) -> None:
        """No sheet can be kept out of a whole workbook's print, so its print area is one empty cell."""
        self.worksheet.print_area(0, empty_column, 0, empty_column)
        self.worksheet.repeat_row_range = self.worksheet.repeat_col_range = ""

    def paginate(self) -> None:
        printing.keep_charts_whole(
            self.worksheet, self._charts, self._filled, len(self.widths) + LABEL, self._headings
        )

    def fit(self, texts: Sequence[tuple[str, float]]) -> None:
        """Make the current row tall enough for each text wrapped to its width."""
        lines = max((math.ceil(length_shown(text) / width) for text, width in texts), default=1)
        if lines > 1:
            self.worksheet.set_row(self.row, 2 + 13 * lines)


def _header_style(number_format: str) -> Style:
    return replace(style.HEADER.showing(number_format), number_format=style.GENERAL)
