"""The deal's input tables: the downside cases, and a power curve."""

from __future__ import annotations

from workbooks import style, turbine
from workbooks.kit import PROBABILITY, Between, Book, Column

_CHANGE = Between(-0.99, 2).usually(-0.6, 0.6)
_CASE_COLUMNS = (
    Column("Name", style.WORDS),
    Column("P level", "0%", PROBABILITY.usually(0.5, 0.99), blank="P50", label="Chance (90% is P90)"),
    Column(
        "P years", style.WHOLE, Between(1, 30, whole=True).usually(1, 20), "years", "one year", "Over years"
    ),
    *(
        Column(header, "0%", _CHANGE, blank="no change")
        for header in ("Output", "Price", "Merchant price", "Costs", "Budget")
    ),
    Column("Rate", style.PERCENT, Between(-0.2, 0.2).usually(-0.05, 0.05), blank="no change"),
    Column("Delay months", style.WHOLE, Between(0, 60, whole=True).usually(0, 24), "months", "none"),
)
_CASES: dict[str, dict[str, float]] = {
    "Ten-year P90, for life": {"P level": 0.9, "P years": 10},
    "One-year P99, for life": {"P level": 0.99},
    "Market price −30%": {"Merchant price": -0.3},
    "Operating costs +15%": {"Costs": 0.15},
    "Capital cost +10%": {"Budget": 0.1},
    "Interest +2 points": {"Rate": 0.02},
    "Six months late": {"Delay months": 6},
    "P90, market −20%, costs +10%": {"P level": 0.9, "P years": 10, "Merchant price": -0.2, "Costs": 0.1},
}
MOST_CASES = len(_CASES)


def write_tables(book: Book) -> None:
    subtitle = "Downside cases, each with the debt held, and a power curve of your own."
    sheet = book.sheet("Tables", "Input tables", subtitle, (30, *[9] * 9, 3, 12, 12))
    top = sheet.row
    sheet.section(
        "Downside cases: the changes of a row happen together, and last for life", len(_CASE_COLUMNS)
    )
    rows = [
        [name, *(case.get(column.header) for column in _CASE_COLUMNS[1:])] for name, case in _CASES.items()
    ]
    sheet.input_table("in_cases", _CASE_COLUMNS, rows, 0, pasted=False)
    sheet.row = top
    turbine.write_own_curve(sheet, at=12)
    sheet.worksheet.set_portrait()
