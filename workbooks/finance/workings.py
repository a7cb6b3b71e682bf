"""The one call that computes the model, and references to what it spills."""

from __future__ import annotations

from functools import cache

from xlsxwriter.utility import xl_rowcol_to_cell

from windcore.finance import example_project, finance_report
from windcore.finance.project import MAX_LIFE, MAX_LOANS
from workbooks import style
from workbooks.finance import units
from workbooks.finance.form import LONGEST_LIFE
from workbooks.finance.inputs import TABLES
from workbooks.kit import Book, Spill, reference
from workbooks.kit.sheet import LABEL

YEAR_ROWS = LONGEST_LIFE + 2
"""The start, and the calendar years of the longest life."""

_SHEET, _TOP = "Workings", 3
_WORDS = ("Figure", "Budget line", "Loan", "Borrower", "Schedule", "Driver")
_FORMATS = {
    **dict.fromkeys(_WORDS, style.WORDS),
    **dict.fromkeys(("Year", "Months", "Repaid in", "Loan year", "Service year"), style.YEAR),
    "Date": style.DATE,
    "Value": style.FOUR_PLACES,
    "LLCR weight": style.FOUR_PLACES,
    "Change": style.PERCENT,
}


@cache
def _headers() -> list[str]:
    return list(finance_report(example_project()))


class Workings:
    """The spill's columns never move, so the reports can point at them before the sheet is written."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.spill = Spill("model", _SHEET, _TOP, LABEL, MAX_LOANS * (MAX_LIFE + 1), book.define)

    def cell(self, header: str, row: int) -> str:
        """One cell under `header`. Row 1 is the first: among the years, the start."""
        return f"{_SHEET}!{xl_rowcol_to_cell(_TOP + row, LABEL + _headers().index(header), col_abs=True)}"

    def years(self, header: str, first: int = 1) -> str:
        """A yearly line, from row `first`."""
        column = LABEL + _headers().index(header)
        return reference(_SHEET, _TOP + first, column, _TOP + YEAR_ROWS, column)

    def column(self, header: str) -> str:
        return self.spill.column(_headers().index(header))

    def figure(self, label: str) -> str:
        """A key figure, which may read n/a."""
        return f'INDEX(figure_values,MATCH("{label}",figure_names,0))'

    def shown(self, label: str, unit: str | None = None) -> str:
        """A formula for a key figure in a display unit."""
        figure = self.figure(label)
        return f"=IF(ISTEXT({figure}),{figure},{figure}/{unit}_scale)" if unit else f"={figure}"

    def write(self) -> None:
        headers = _headers()
        widths = [
            36 if header in ("Figure", "Value") else 24 if header in _WORDS else 13 for header in headers
        ]
        subtitle = "One call computes everything, in whole currency and MWh. The reports only read it."
        sheet = self.book.sheet(_SHEET, "Workings", subtitle, widths)
        formula = f"=FINANCE_MODEL({TABLES},in_options)"
        sheet.spill(
            "model", formula, [_format(header) for header in headers], self.spill.rows, header_lines=3
        )
        sheet.freeze(_TOP + 1, LABEL + 1)
        sheet.worksheet.fit_to_pages(0, 1)
        sheet.worksheet.repeat_columns(LABEL)
        self.book.define("figure_names", self.column("Figure"))
        self.book.define("figure_values", self.column("Value"))
        units.write_scales(self.book, f"ISNUMBER({self.cell('Owner stake', 1)})")


def _format(header: str) -> str:
    if "DSCR" in header:
        return style.MULTIPLE
    return style.FINE_PERCENT if "IRR" in header else _FORMATS.get(header, style.MONEY)
