"""The charts of the yearly accounts."""

from __future__ import annotations

from workbooks.charts import CHART_ROWS, ChartKind
from workbooks.finance.report import PROJECT, Report
from workbooks.finance.statements import Statements
from workbooks.finance.units import MONEY_AXIS
from workbooks.kit import Book, Chart, Series
from workbooks.style import ANY_SIZE


def _chart(
    kind: ChartKind, title: str, report: Report, *headers: str, line: str = "", skip: int = 0
) -> Chart:
    series = [Series(header, report.series(header, skip=skip)) for header in headers]
    series += [Series(line, report.series(line, skip=skip), "line")] if line else []
    return Chart(kind, title, "Year", MONEY_AXIS, report.series("Year", skip=skip), series, y_format=ANY_SIZE)


def cash_chart(accounts: Statements) -> Chart:
    headers = (
        "Costs and provisions",
        "Tax",
        "Interest paid",
        "Principal paid",
        "Early repayment",
        "Junior loans",
        "Shareholder loans",
        "Distributions",
    )
    return _chart("stacked", "Where the cash goes", accounts.cash, *headers, line="Income")


def build(book: Book, accounts: Statements) -> None:
    sheet = book.sheet("Charts", "Charts", f"={PROJECT}", (81, 81))
    charts = [
        _chart(
            "stacked",
            "Revenue by line",
            accounts.revenue,
            "Fixed price",
            "Contract for difference",
            "Merchant",
            "Supplements",
        ),
        _chart(
            "stacked",
            "Profit and tax",
            accounts.income,
            "Operating result",
            "Cost of loans",
            "Tax",
            line="Profit",
        ),
        cash_chart(accounts),
        _chart(
            "line",
            "Balance sheet",
            accounts.balance,
            "Fixed assets",
            "Senior loans",
            "Equity",
            "Cash",
            skip=1,
        ),
    ]
    for number, chart in enumerate(charts):
        sheet.chart(chart, (3 + CHART_ROWS * (number // 2), 1 + number % 2))
