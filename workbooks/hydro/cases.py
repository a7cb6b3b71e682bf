"""The sheet of the paper's cases, which the drop-down chooses from."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import NOT_NEGATIVE, Between, Book, Column, reference
from workbooks.kit.sheet import LABEL

OWN_PLANT = "Your plant"
_HALF_YEAR = 6
"""The periods in each of a case's two seasons."""

_ANY = NOT_NEGATIVE.usually(0, 1e9, any_size=True)  # The paper's cases have no scale.
_HALVES = ("first half", "second half")
COLUMNS = (
    Column("Case", style.WORDS),
    *(Column(f"Inflow, {half}", style.ONE_PLACE, _ANY, "energy a month") for half in _HALVES),
    *(Column(f"Choke price, {half}", style.ONE_PLACE, _ANY, "per unit") for half in _HALVES),
    *(Column(f"Slope, {half}", style.TWO_PLACES, _ANY, "per unit") for half in _HALVES),
    Column("Rate", style.PERCENT, Between(0, 0.99).usually(0.01, 0.99, or_zero=True)),
    Column("Capacity", style.ONE_PLACE, _ANY, "energy", "no limit"),
    Column("Turbine limit", style.ONE_PLACE, _ANY, "energy a month", "no limit"),
    *(Column(f"{name} cost", style.WHOLE, _ANY, "any currency") for name in ("Storage", "Turbine", "Fixed")),
)
_COSTS = (100, 200, 100_000)
CASES = {
    "4 Wet and dry seasons": (100, 0, 120, 120, 1, 1, 0.10, None, None),
    "4.1 Storing starts late": (30, 0, 120, 120, 1, 1, 0.50, None, None),
    "4.2 The reservoir fills": (100, 0, 120, 120, 1, 1, 0.10, 200, None),
    "4.2 It fills after a late start": (50, 0, 120, 120, 1, 1, 0.30, 12, None),
    "4.3.1 Turbines bind while wet": (100, 0, 120, 120, 1, 1, 0.10, None, 52),
    "4.3.1 Turbines bind for longer": (100, 0, 120, 120, 1, 1, 0.10, None, 50.5),
    "4.3.2 Both limits bind": (100, 0, 120, 120, 1, 1, 0.30, 264, 57),
    "4.3.2 Both limits and spill": (100, 0, 120, 120, 1, 1, 0.30, 264, 45),
    "4.4 Demand is sated": (200, 0, 120, 120, 1, 1, 0.10, 180, None),
    "5.1 Seasonal demand: type I": (50, 50, 100, 130, 1, 1, 0.10, None, None),
    "5.1 Seasonal demand: type II": (50, 50, 55, 110, 0.1, 1, 0.15, None, None),
    "5.1 Seasonal demand: type III": (50, 50, 60, 59, 0.2, 0.05, 0.15, None, None),
    "5.1 Seasonal demand: type IV": (50, 50, 100, 104, 1, 1, 0.30, None, None),
    "5.2 All three limits": (50, 50, 100, 140, 1, 1, 0.50, 18, 56),
}


def write_cases(book: Book) -> None:
    """The table `in_cases`, and under it the year that the chosen case stands for."""
    subtitle = "The regimes of Crampes and Moreaux (2018), by section. They give no numbers: these are ours."
    sheet = book.sheet("Cases", "The paper's cases", subtitle, (32, *[11] * (len(COLUMNS) - 1)))
    sheet.section("Amounts are energy per month; a blank limit is no limit")
    top = sheet.row
    rows = [(name, *case, *_COSTS) for name, case in CASES.items()]
    sheet.input_table("in_cases", COLUMNS, rows, spare=0, pasted=False)
    sheet.worksheet.set_row(top, 42)
    book.define("case_names", reference(sheet.name, top, LABEL, top + len(rows) + 1, LABEL))

    sheet.section("The chosen case, month by month: empty while your plant is running")
    sheet.line(
        "case_row", "Row of the table", '=IF(own_plant,"",MATCH(in_case,case_names,0))', "", style.WHOLE
    )
    formats = [style.WHOLE, style.ONE_PLACE, style.ONE_PLACE, style.TWO_PLACES]
    sheet.header(["Period", "Inflow", "Choke price", "Slope"], formats)
    first = sheet.row
    for period in range(2 * _HALF_YEAR):
        sheet.put(sheet.row, LABEL, period + 1, style.PLAIN.showing(style.WHOLE))
        half = _HALVES[period // _HALF_YEAR]
        for column, quantity in enumerate(("Inflow", "Choke price", "Slope"), start=1):
            formula = f'=IF(own_plant,"",{chosen(f"{quantity}, {half}")})'
            sheet.put(sheet.row, LABEL + column, formula, style.PLAIN.showing(formats[column]))
        sheet.row += 1
    for column, name in enumerate(("case_inflows", "case_prices", "case_slopes"), start=LABEL + 1):
        book.define(name, reference(sheet.name, first, column, sheet.row - 1, column))
    sheet.worksheet.fit_to_pages(1, 1)
    book.define("case_headers", reference(sheet.name, top, LABEL, top, LABEL + len(COLUMNS) - 1))


def chosen(header: str) -> str:
    """A formula for the chosen case's cell under a header."""
    return f'INDEX(in_cases,case_row,MATCH("{header}",case_headers,0))'
