"""A report table of native formulas that read the workings, row for row."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from workbooks import style
from workbooks.finance import units
from workbooks.finance.workings import YEAR_ROWS, Workings
from workbooks.kit import Book, Sheet, reference
from workbooks.kit.sheet import LABEL, VALUE

PROJECT = 'in_project_name&IF(in_description="","",", "&in_description)'
ENGINE_FAULT = "A report does not add up to the model's own figure. Restore any formula that was typed over."
_SUBTOTAL = replace(style.PLAIN, bold=True)


@dataclass(frozen=True)
class Line:
    """A column. In `formula`, {Header} is a cell of the workings and [Header] one of this table.

    What is read from the workings is divided by the scale of `unit`. A `total` is summed above the rows.
    """

    header: str
    formula: str
    unit: str | None = "money"
    number_format: str | None = None
    total: bool = True

    @property
    def shown_as(self) -> str:
        return self.number_format or units.FORMATS[self.unit or "money"]


def subtotal(header: str, *parts: str, unit: str = "money", total: bool = True, nets: bool = False) -> Line:
    """The sum of other columns. One that often `nets` to nothing is cleared of rounding error, which reads (0)."""
    formula = "+".join(f"[{part}]" for part in parts)
    return Line(header, without_noise(formula) if nets else formula, unit, total=total)


def without_noise(formula: str) -> str:
    return f"ROUND(({formula})*money_scale,decimals)/money_scale"


def words(header: str, formula: str, number_format: str = style.WORDS) -> Line:
    """A column that is neither scaled nor summed."""
    return Line(header, formula, None, number_format, total=False)


YEAR = words("Year", "{Year}", style.YEAR)


class Report:
    """The table's rows follow those of the workings from `first`, and are empty wherever its first column is."""

    def __init__(
        self, sheet: Sheet, model: Workings, lines: Sequence[Line], first: int = 2, last: int = YEAR_ROWS
    ) -> None:
        self.sheet, self.headers = sheet, [line.header for line in lines]
        sheet.header(self.headers, [line.shown_as for line in lines])
        sheet.worksheet.set_row(sheet.row - 1, 41 if len(lines) > 8 else 28)
        totals = any(line.total for line in lines)
        self.top = sheet.row + totals
        self.bottom = self.top + last - first
        for column, line in enumerate(lines, start=LABEL):
            if totals:
                total = (
                    f"=SUM({self.column(line.header)})"
                    if line.total
                    else "Total"
                    if column == LABEL
                    else None
                )
                sheet.put(sheet.row, column, total, style.ANSWER.showing(line.shown_as))
            look = (_SUBTOTAL if "[" in line.formula else style.PLAIN).showing(line.shown_as)
            for row in range(self.top, self.bottom + 1):
                sheet.put(row, column, self._formula(model, line, row, first + row - self.top), look)
            if line.unit:
                units.show_decimals(sheet, line.unit, (sheet.row, column, self.bottom, column))
        sheet.row = self.bottom + 1

    def _formula(self, model: Workings, line: Line, row: int, source: int) -> str:
        formula = re.sub(r"\{(.+?)\}", lambda found: model.cell(found[1], source), line.formula)
        formula = re.sub(r"\[(.+?)\]", lambda found: xl_rowcol_to_cell(row, self._at(found[1])), formula)
        if line.unit and "{" in line.formula:
            formula = (
                f"({formula})/{line.unit}_scale"
                if line.formula.count("{") > 1
                else f"{formula}/{line.unit}_scale"
            )
        key = formula if line.header == self.headers[0] else xl_rowcol_to_cell(row, LABEL, col_abs=True)
        return f'=IF({key}="","",{formula})'

    def _at(self, header: str) -> int:
        return LABEL + self.headers.index(header)

    def column(self, header: str) -> str:
        return reference(self.sheet.name, self.top, self._at(header), self.bottom, self._at(header))

    def total(self, header: str) -> str:
        return reference(self.sheet.name, self.top - 1, self._at(header))

    def series(self, header: str, counted: str | None = None, skip: int = 0) -> str:
        """A column for a chart, as long as the numbers of the column `counted`, by default the first."""
        column, name = self._at(header), self.sheet.name
        length = f"MAX(1,COUNT({self.column(counted or self.headers[0])}))"
        area = reference(name, self.top + skip, column, self.bottom, column)
        defined = f"{quote_sheetname(name)}!series_{self.top}_{column}_{self._at(counted or self.headers[0])}"
        self.sheet.book.define(defined, f"{reference(name, self.top + skip, column)}:INDEX({area},{length})")
        return defined


def yearly_report(
    book: Book,
    model: Workings,
    name: str,
    title: str,
    remark: str,
    lines: Sequence[Line],
    first: int = 2,
    prints: bool = True,
) -> Report:
    """A sheet with a row for each year; with `first` = 1, for the start too. `remark` is a formula's text."""
    sheet = book.sheet(
        name, title, f'={PROJECT}&". "&{remark}', (8, *[12.5] * (len(lines) - 1)), prints=prints
    )
    report = Report(sheet, model, lines, first)
    sheet.freeze(report.top, VALUE)
    sheet.worksheet.fit_to_pages(1, 1)
    return report


def figure_line(
    sheet: Sheet,
    model: Workings,
    label: str,
    figure: str,
    unit: str = "",
    number_format: str = style.GENERAL,
    *,
    name: str | None = None,
    remark: str = "",
    term: bool = False,
) -> None:
    """A key figure, or a `term` of the facility. `unit` is a display unit or a label; a `name` marks an answer."""
    scaled = unit if unit in units.FORMATS else None
    if scaled:
        units.show_decimals(sheet, scaled, (sheet.row, VALUE, sheet.row, VALUE))
        unit, number_format = f"={unit}_label", units.FORMATS[scaled].replace("_)", "")
    formula = (
        f"={model.term(figure)}" + f"/{scaled}_scale" * bool(scaled) if term else model.shown(figure, scaled)
    )
    look = style.ANSWER if name else style.PLAIN
    sheet.line(name, label, formula, unit, number_format, remark=remark, look=look)
