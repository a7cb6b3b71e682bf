"""The sensitivity table and its tornado chart."""

from __future__ import annotations

from workbooks import style
from workbooks.finance.report import PROJECT, Line, Report, words
from workbooks.finance.workings import Workings
from workbooks.kit import Book, Chart, Series

_DRIVERS = 6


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
