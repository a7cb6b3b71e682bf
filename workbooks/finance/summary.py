"""The first sheet: the main results."""

from __future__ import annotations

from workbooks import style
from workbooks.charts import CHART_ROWS
from workbooks.finance.debt import cover_chart
from workbooks.finance.graphs import cash_chart
from workbooks.finance.report import PROJECT, Report, figure_line
from workbooks.finance.statements import Statements
from workbooks.finance.workings import Workings
from workbooks.kit import Book, Sheet
from workbooks.style import FINE_PERCENT, MULTIPLE, ONE_PLACE, PERCENT, YEAR

_SECTIONS: dict[str, list[tuple[str | None, str, str, str, str]]] = {
    "Returns": [
        ("out_equity_irr", "Equity IRR, after tax", "Equity IRR", "", FINE_PERCENT),
        ("out_equity_npv", "Equity NPV, after tax", "Equity NPV", "owner_money", ""),
        ("out_project_irr", "Project IRR, before financing and tax", "Project IRR", "", FINE_PERCENT),
        ("out_project_npv", "Project NPV", "Project NPV", "money", ""),
        (None, "Payback", "Payback", "years", ONE_PLACE),
        ("out_cost_of_energy", "Cost of energy", "Cost of energy", "price", ""),
        ("out_target_price", "Price that gives the target IRR", "Price for the target IRR", "price", ""),
    ],
    "The loan": [
        ("out_debt", "Debt", "Debt", "money", ""),
        ("out_gearing", "Gearing", "Gearing", "of funds raised", PERCENT),
        (None, "Mean DSCR", "Mean DSCR", "at P50", MULTIPLE),
        ("out_minimum_dscr", "Minimum DSCR", "Minimum DSCR", "at P50", MULTIPLE),
        (None, "Year of the minimum", "Year of the minimum DSCR", "", YEAR),
        (None, "Minimum DSCR", "Minimum DSCR at the P-level", "at the P-level", MULTIPLE),
        ("out_llcr", "LLCR", "LLCR", "at P50", MULTIPLE),
    ],
    "The farm": [
        (None, "Capacity", "Capacity", "kW", style.WHOLE),
        (None, "Yearly production, P50", "Yearly production", "energy", ""),
        (None, "Budget", "Budget", "money", ""),
        (None, "Equity", "Equity", "money", ""),
        (None, "Final cash at constant prices", "Final cash at constant prices", "money", ""),
    ],
}


def start(book: Book) -> Sheet:
    book.check("The model computes", 'model="Year"')
    return book.summary("Project finance", f"={PROJECT}", (38, 16, 16, 2, 81))


def fill(sheet: Sheet, model: Workings, accounts: Statements, cover: Report) -> None:
    for heading, lines in _SECTIONS.items():
        sheet.section(heading, 3)
        for name, label, figure, unit, number_format in lines:
            figure_line(sheet, model, label, figure, unit, number_format, name=name)
    sheet.row += 1
    remark = f"=IF(ISERROR(model),WIND_ERROR(model),{model.figure('Remark on the price')})"
    sheet.note(remark, 3)
    sheet.worksheet.set_row(sheet.row - 1, 54)
    sheet.chart(cash_chart(accounts), (3, 5))
    sheet.chart(cover_chart(cover), (3 + CHART_ROWS, 5))
