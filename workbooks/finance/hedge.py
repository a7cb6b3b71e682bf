"""The finance template's Hedge sheet: what each hedge does for the loan, at one debt."""

from __future__ import annotations

from collections.abc import Sequence

from windcore.bankability.choices import AS_PLANNED
from windcore.bankability.comparison import MAX_HEDGES
from workbooks import style
from workbooks.finance.form import Form
from workbooks.finance.hedge_inputs import HEDGED, write_hedges, write_index
from workbooks.finance.inputs import TABLES
from workbooks.kit import Book, Chart, Series, Sheet, Spill, fixed, reference, words
from workbooks.style import FINE_PERCENT, GENERAL, MONEY, MULTIPLE, PERCENT, TWO_PLACES, WORDS

BREACH = "Chance of a covenant breach"
_POINTS = "Commercial premium, points a year"
COMPARISON_FORMATS = {
    "Senior debt": MONEY,
    "Debt limited by": GENERAL,
    _POINTS: TWO_PLACES,
    "Commercial premium, money a year": MONEY,
    "Expected cost, present value": MONEY,
    "Equity IRR, median": FINE_PERCENT,
    "Equity IRR, downside": FINE_PERCENT,
    "Equity NPV, mean": MONEY,
    "Equity NPV, downside": MONEY,
    "Minimum DSCR, median": MULTIPLE,
    "Minimum DSCR, downside": MULTIPLE,
    BREACH: PERCENT,
    "Standard error of that chance": PERCENT,
    "Cover": GENERAL,
    "Chance of a breach after it ends": PERCENT,
    "Net gain in equity NPV": MONEY,
    "Standard error of the gain": MONEY,
    "Verdict": GENERAL,
}
"""The rows of HEDGE_COMPARISON under one sizing, in order."""
LABELS = {"Commercial premium, money a year": "Commercial premium, a year"}
_OPTIONS = {
    "method": "method", "basis_risk": "basis_risk", "yield_error": "yield_error", "hedge_ratio": "ratio",
    "confidence": "confidence", "seller_confidence": "seller", "commission": "commission", "expenses": "expenses",
    "tax": "tax", "convention": "convention", "paths": "paths", "seed": "seed",
}  # fmt: skip
_PRINTED = 6
_NOTES = (
    "Every column has the planned debt and the same scenarios, with the errors and outages of the sheet Yield. A "
    "downside is reached in the share of them set as Confidence. At one debt a hedge lowers the risk, and costs the "
    "owners on average.",
    "It gains only if the lender lends more for it. Calibrate > Bank study compares the hedges at one risk of a breach "
    "and on the term sheet, on 10,000 scenarios, and finds the cheapest that meets the covenant.",
)


def build(form: Form) -> Spill:
    """Returns the comparison of the project's own hedge with none."""
    book = form.book
    subtitle = (
        '="Scenarios of the farm, unhedged and under each hedge, at one debt. In whole "&in_currency&"."'
    )
    sheet = book.sheet("Hedge", "The hedge and the bank", subtitle, (34, *[26] * (MAX_HEDGES + 1)))
    write_hedges(form)
    write_index(book)
    sheet.section("The project's hedge", _PRINTED + 1)
    top = sheet.row
    own = _comparison(sheet, "own_hedge", "model_hedges", 2)
    sheet.section("The hedges to compare", _PRINTED + 1)
    others = _comparison(sheet, "out_hedge_comparison", "in_hedges", MAX_HEDGES)
    sheet.row += 1
    for note in _NOTES:
        sheet.note(note, _PRINTED + 1)
    series = [Series(BREACH, _across(book, others, 1 + list(COMPARISON_FORMATS).index(BREACH)))]
    chart = Chart("column", BREACH, "Case", "Chance", _across(book, others, 0), series, y_format="0%")
    sheet.chart(chart, (top, 5), (540, 340))
    sheet.print_to(sheet.row, _PRINTED + 1)
    sheet.worksheet.fit_to_pages(1, 1)

    modelled = own.lookup(_POINTS, 3)
    book.alert(
        "The hedge's premium is near the model's price",
        f"IF({HEDGED},ABS(in_hedge_premium-{modelled})<=0.3+0.3*ABS({modelled}),TRUE)",
        words(
            "The hedge's Premium is {} points, and the model prices its terms at {}. Unless it is a quote, enter that "
            "on Hedge inputs.",
            fixed("in_hedge_premium", 2),
            fixed(modelled, 2),
        ),
    )
    return own


def _comparison(sheet: Sheet, name: str, hedges: str, room: int) -> Spill:
    formats = list(COMPARISON_FORMATS.values())
    formula = f"=HEDGE_COMPARISON(data_hedge_index,{hedges},{TABLES},model_hedge_options)"
    columns = [WORDS] + [GENERAL] * (room + 1)
    return sheet.spill(
        name, formula, columns, len(formats), row_formats=formats, header_lines=1, labels=LABELS
    )


def _across(book: Book, table: Spill, row: int) -> str:
    """One row of a table past its label, as long as the table is wide."""
    first = table.first_column + 1
    cells, headers = (
        reference(table.sheet, at, first, at, first + MAX_HEDGES) for at in (table.row + row, table.row)
    )
    name = f"{table.sheet}!series_across_{row}"
    book.define(name, f"{table.cell(row, 1)}:INDEX({cells},MAX(1,COUNTA({headers})))")
    return name


def write_settings(sheet: Sheet) -> None:
    """The options of the two calls, and the project's hedge as a table: at its premium, and at the model's price."""
    sheet.row += 1
    with sheet.options("model_hedge_options"):
        for option, name in _OPTIONS.items():
            sheet.line(None, option, f'=IF(in_hedge_{name}="","",in_hedge_{name})')
        sheet.line(None, "strike_basis", "expected")
        sheet.line(None, "sizing", AS_PLANNED)

    def given(name: str, when: str = HEDGED) -> str:
        return f'=IF(AND({when},{name}<>""),{name},"")'

    columns: dict[str, Sequence[str | None]] = {
        "Name": [f'=IF({HEDGED},"{name}","")' for name in ("At its premium", "At the model's price")],
        "Contract": [given("in_hedge")] * 2,
        **{
            term.capitalize(): [given(f"in_hedge_{term}")] * 2
            for term in ("strike", "cap", "notional", "years")
        },
        "Call strike": [given("in_hedge_call_strike", 'in_hedge="collar"')] * 2,
        "Premium": [given("in_hedge_premium"), None],
    }
    top = sheet.row + 1
    for column, (header, cells) in enumerate(columns.items(), start=1):
        for row, cell in enumerate([header, *cells], start=top):
            sheet.put(row, column, cell, style.PLAIN)
    sheet.book.define("model_hedges", reference(sheet.name, top, 1, top + 2, len(columns)))
    sheet.row = top + 3
