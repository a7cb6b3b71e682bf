"""The calls that compute the model, by year and by period, and references to what they spill."""

from __future__ import annotations

from functools import cache

from xlsxwriter.utility import xl_rowcol_to_cell

from windcore.finance import example_project, finance_report
from windcore.finance.project import MAX_LIFE, MAX_LOANS
from workbooks import style
from workbooks.finance import units
from workbooks.finance.form import LONGEST_LIFE
from workbooks.finance.inputs import TABLES
from workbooks.kit import Book, Sheet, Spill, reference
from workbooks.kit.sheet import LABEL

YEAR_ROWS = LONGEST_LIFE + 2
"""The start, and the calendar years of the longest life."""

PERIOD_ROWS = 4 * LONGEST_LIFE + 29
"""Financial close, and the quarters of the longest construction and life."""

_TOP = 3
_CALLS = {
    "model": (
        "Workings",
        "statements, figures, budget, loans, schedules, dscr, sensitivity, facility, sizing, yield, p-levels, "
        "break-even, alerts",
        YEAR_ROWS,
    ),
    "by_period": ("Periods", "periods", PERIOD_ROWS),
}
_OPTIONS = ("target_irr", "price_element", "swing", "rate_swing")
_WORDS = (
    "Figure",
    "Budget line",
    "Loan",
    "Borrower",
    "Schedule",
    "Driver",
    "Facility line",
    "Sizing test",
    "Yield line",
    "Alert",
)
_FORMATS = {
    **dict.fromkeys(_WORDS, style.WORDS),
    **dict.fromkeys(
        ("Year", "Months", "Repaid in", "Loan year", "Service year", "Period", "Project year"), style.YEAR
    ),
    **dict.fromkeys(("Date", "Period end", "Service date"), style.DATE),
    **dict.fromkeys(("Time", "Share", "Facility value"), style.FOUR_PLACES),
    "Value": style.FOUR_PLACES,
    "LLCR weight": style.FOUR_PLACES,
    "Change": style.PERCENT,
}


@cache
def _headers(report: str) -> list[str]:
    return list(finance_report(example_project(), report))


class Workings:
    """A spill's columns never move, so the reports can point at them before its sheet is written."""

    def __init__(self, book: Book, name: str = "model") -> None:
        self.book = book
        sheet, self.report, self.rows = _CALLS[name]
        self.spill = Spill(name, sheet, _TOP, LABEL, MAX_LOANS * (MAX_LIFE + 1), book.define)

    def _at(self, header: str) -> int:
        return _headers(self.report).index(header)

    def cell(self, header: str, row: int) -> str:
        """One cell under `header`. Row 1 is the first: among the years, the start."""
        return f"{self.spill.sheet}!{xl_rowcol_to_cell(_TOP + row, LABEL + self._at(header), col_abs=True)}"

    def line(self, header: str) -> str:
        """A line of the accounts, in all its years or periods."""
        column = LABEL + self._at(header)
        return reference(self.spill.sheet, _TOP + 1, column, _TOP + self.rows, column)

    def column(self, header: str) -> str:
        return self.spill.column(self._at(header))

    def term(self, label: str) -> str:
        """A line of the sources and uses, or another term of the facility."""
        return f'INDEX(facility_values,MATCH("{label}",facility_names,0))'

    def figure(self, label: str) -> str:
        """A key figure, which may read n/a."""
        return f'INDEX(figure_values,MATCH("{label}",figure_names,0))'

    def shown(self, label: str, unit: str | None = None) -> str:
        """A formula for a key figure in a display unit."""
        figure = self.figure(label)
        return f"=IF(ISTEXT({figure}),{figure},{figure}/{unit}_scale)" if unit else f"={figure}"

    def write(self, settings: Sheet) -> None:
        name, headers = self.spill.name, _headers(self.report)
        settings.row += 1
        with settings.options(f"{name}_options"):
            settings.line(None, "report", self.report)
            for option in _OPTIONS if name == "model" else ():
                settings.line(None, option, f'=IF(in_{option}="","",in_{option})')
        widths = [36 if header in _WORDS or header == "Value" else 13 for header in headers]
        subtitle = "One call computes this, in whole units of the currency and MWh. The reports only read it."
        sheet = self.book.sheet(self.spill.sheet, self.spill.sheet, subtitle, widths, prints=False)
        formula = f"=FINANCE_MODEL({TABLES},{name}_options)"
        sheet.spill(name, formula, [_format(header) for header in headers], self.spill.rows, header_lines=3)
        sheet.freeze(_TOP + 1, LABEL + 1)
        if name == "model":
            for table, labels, values in (
                ("figure", "Figure", "Value"),
                ("facility", "Facility line", "Facility value"),
            ):
                self.book.define(f"{table}_names", self.column(labels))
                self.book.define(f"{table}_values", self.column(values))
            units.write_scales(self.book, f"ISNUMBER({self.cell('Owner stake', 1)})")


def _format(header: str) -> str:
    if header.startswith(("To a", "To the")):
        return style.PERCENT
    if "DSCR" in header:
        return style.MULTIPLE
    return style.FINE_PERCENT if "IRR" in header else _FORMATS.get(header, style.MONEY)
