"""The downside cases, the break-evens, and the sensitivities with their tornado chart."""

from __future__ import annotations

from windcore.finance.cases import MAX_CASES
from workbooks import style
from workbooks.finance.form import NAME, Form
from workbooks.finance.inputs import TABLES
from workbooks.finance.report import PROJECT, Line, Report, words
from workbooks.finance.workings import Workings
from workbooks.kit import PROBABILITY, Between, Book, Chart, Column, Series

_DRIVERS = 6
_CASE_ROWS = [
    style.WHOLE,
    style.MONEY,
    style.MONEY,
    *[style.MULTIPLE] * 3,
    style.WHOLE,
    style.WHOLE,
    style.MONEY,
    style.FINE_PERCENT,
    style.MONEY,
]
"""The formats of the rows of FINANCE_CASES."""


def write_cases(form: Form, model: Workings) -> None:
    subtitle = f'={PROJECT}&". The loans keep their size and repayments. In whole "&in_currency&" and MWh."'
    sheet = form.book.sheet("Cases", "Downside cases and break-evens", subtitle, (30, *[13] * MAX_CASES, 13))
    sheet.section("Cases: all the changes of a row happen together, and last for life", 11)
    change, step = (
        Between(-1, 2).usually(-0.9, 1, any_size=True),
        Between(-0.2, 0.2).usually(-0.1, 0.1, any_size=True),
    )
    columns = [
        NAME,
        Column(
            "P level", "0%", PROBABILITY.usually(0.5, 0.999), blank="P50", label="Exceedance (90% is P90)"
        ),
        Column(
            "P years",
            style.YEAR,
            Between(1, 30, whole=True).usually(1, 30),
            blank="one year",
            label="Over years (1 or 10)",
        ),
        *(
            Column(header, "+0%;-0%;0%", change, blank="no change")
            for header in ("Output", "Price", "Merchant price", "Costs", "Budget")
        ),
        *(
            Column(f"{header} (added)", "+0.0%;-0.0%;0.0%", step, blank="no change")
            for header in ("Rate", "Inflation")
        ),
        Column("Delay months", style.YEAR, Between(0, 36, whole=True).usually(0, 36), blank="none"),
    ]
    form.table(sheet, "cases", columns, 3)
    formats = [style.WORDS, *[style.GENERAL] * (MAX_CASES + 1)]
    sheet.spill(
        "out_cases", f"=FINANCE_CASES(in_cases,{TABLES})", formats, len(_CASE_ROWS), row_formats=_CASE_ROWS
    )
    sheet.section("The lasting change, from the P50 case, that just meets each limit", 11)
    limits = ("To a DSCR of 1", "To the covenant", "To an equity NPV of 0")
    lines = [
        words("Break-even", "{Break-even}"),
        *(words(limit, f"{{{limit}}}", "+0.0%;-0.0%") for limit in limits),
    ]
    Report(sheet, model, lines, 1, 3)
    sheet.print_to(sheet.row, len(columns))
    sheet.worksheet.fit_to_pages(1, 1)


def build(book: Book, model: Workings) -> None:
    subtitle = (
        f'={PROJECT}&". One driver moves at a time; the loans keep their size. NPV in "&owner_money_label&"."'
    )
    sheet = book.sheet("Sensitivity", "Sensitivities", subtitle, (20, 9, *[12.5] * 10))
    base = model.figure("Equity IRR")
    lines = [words("Driver", "{Driver}"), words("Moved by", "{Change}", style.PERCENT)]
    for measure, shown in (
        ("Equity IRR", style.FINE_PERCENT),
        ("Project IRR", style.FINE_PERCENT),
        ("Minimum DSCR", style.MULTIPLE),
    ):
        lines += [words(f"{measure}, {side}", f"{{{measure} {side}}}", shown) for side in ("down", "up")]
    lines += [
        Line(f"Equity NPV, {side}", f"{{Equity NPV {side}}}", "owner_money", total=False)
        for side in ("down", "up")
    ]
    for side in ("down", "up"):
        moved = f"{{Equity IRR {side}}}"
        change = f'IF(COUNT({moved},{base})=2,{moved}-{base},"n/a")'
        lines.append(words(f"Change of equity IRR, {side}", change, "+0.00%;-0.00%;0.00%"))
    table = Report(sheet, model, lines, 1, _DRIVERS)
    sheet.row += 1
    series = [
        Series(f"Driver {side}", table.column(f"Change of equity IRR, {side}")) for side in ("down", "up")
    ]
    tornado = Chart(
        "bar",
        "What moves the equity IRR",
        "Driver",
        "Change of the equity IRR, percentage points",
        table.column("Driver"),
        series,
        y_format="+0%;-0%;0%",
        overlap=True,
    )
    sheet.chart(tornado, size=(820, 340))
