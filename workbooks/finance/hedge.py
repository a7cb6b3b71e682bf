"""The finance template's Hedge sheet: what each hedge does for the loan."""

from __future__ import annotations

from windcore.finance.project import MAX_LIFE
from workbooks import style
from workbooks.charts import CHART_ROWS
from workbooks.finance.hedge_inputs import HEDGES, write_hedges, write_index
from workbooks.finance.inputs import TABLES
from workbooks.finance.workings import Workings
from workbooks.kit import (
    Book,
    Chart,
    Series,
    Sheet,
    Spill,
    reference,
)
from workbooks.style import FINE_PERCENT, MONEY, MULTIPLE, ONE_PLACE, PERCENT, TWO_PLACES, WORDS

CASES, LAW_ROWS = 1 + len(HEDGES), 23
_SIZED = {
    "standard error": MONEY,
    "limited by": style.GENERAL,
    "extra debt from the hedge": MONEY,
    "net gain in equity NPV": MONEY,
    "standard error of the gain": MONEY,
    "verdict": style.GENERAL,
}
_DEBTS = {"Sculpted": "Debt sculpted at the P-level", "Carried": "Debt carried at the confidence"}

COMPARISON_FORMATS = {
    "Commercial premium, points a year": TWO_PLACES,
    "Commercial premium, money a year": MONEY,
    "Expected cost, present value": MONEY,
    "Equity IRR, median": FINE_PERCENT,
    "Equity IRR, downside": FINE_PERCENT,
    "Equity NPV, mean": MONEY,
    "Equity NPV, downside": MONEY,
    "Minimum DSCR, median": MULTIPLE,
    "Minimum DSCR, downside": MULTIPLE,
    "Chance of a covenant breach": PERCENT,
    "Standard error of that chance": PERCENT,
    "Cover": style.GENERAL,
    "Chance of a breach after it ends": PERCENT,
    _DEBTS["Sculpted"]: MONEY,
    **{f"Sculpted: {label}": shown for label, shown in _SIZED.items()},
    _DEBTS["Carried"]: MONEY,
    **{f"Carried: {label}": shown for label, shown in _SIZED.items()},
}
"""The rows of HEDGE_COMPARISON, in order."""

CHEAPEST_FORMATS = {
    "Result": WORDS,
    "Covenant met": style.GENERAL,
    "Strike": ONE_PLACE,
    "Notional": "0%",
    "Commercial premium, points a year": TWO_PLACES,
    "Commercial premium, money a year": MONEY,
    "Expected cost, present value": MONEY,
    "Chance of a breach": PERCENT,
    "Chance of a breach, unhedged": PERCENT,
}
"""The rows of CHEAPEST_HEDGE, in order."""

_NOTES = (
    "Returns and cover ratios are with the loans as planned; a downside is reached in the stated share of lives. On "
    "the same debt, a hedge costs the owners on average. It gains only if the lender lends more for it.",
    "Sculpted is the term sheet's rule on the Financing sheet, applied to each year of the simulated lives. Carried is "
    "the most debt with no breach in the stated share of lives, whatever the term sheet allows. Rely on the verdict "
    "under the rule that the lender has agreed to.",
    "A net gain is the change in mean equity NPV, at an unchanged cost of equity, when both cases borrow that debt. "
    "Its standard error is the simulation's alone. A cover that ends before the loan leaves the later years exposed.",
)


def build(book: Book, model: Workings) -> None:
    subtitle = (
        '="Simulated lives of the farm, unhedged and under each hedge. Money is in whole "&in_currency&"."'
    )
    sheet = book.sheet("Hedge", "The hedge and the bank", subtitle, (38, *[27] * CASES))
    write_hedges(book)
    write_index(book)
    _report(book, model, sheet)


def _report(book: Book, model: Workings, sheet: Sheet) -> None:
    cases = f"data_hedge_index,in_hedges,{TABLES},in_hedge_options"
    sheet.worksheet.set_portrait()
    sheet.line(None, "Debt as planned", model.shown("Debt"), "=in_currency", MONEY)
    sheet.line(None, "Covenant", model.shown("Covenant DSCR"), "lowest DSCR in any year", MULTIPLE)
    sheet.line(None, "Stated confidence", "=in_hedge_confidence", "of lives with no breach", PERCENT)
    charts_at = sheet.row
    sheet.row += CHART_ROWS
    sheet.section("Comparison")
    formats = [WORDS] + [style.GENERAL] * CASES
    comparison = sheet.spill(
        "out_hedge_comparison",
        f"=HEDGE_COMPARISON({cases})",
        formats,
        len(COMPARISON_FORMATS),
        row_formats=list(COMPARISON_FORMATS.values()),
        header_lines=1,
    )
    row_of = {label: row for row, label in enumerate(COMPARISON_FORMATS, start=1)}
    for label in (
        "Chance of a covenant breach",
        *_DEBTS.values(),
        *(f"{sizing}: verdict" for sizing in _DEBTS),
    ):
        for column in range(1 + CASES):
            look = style.ANSWER.showing(COMPARISON_FORMATS[label] if column else WORDS)
            sheet.put(comparison.row + row_of[label], 1 + column, None, look)
    sheet.row += 1
    for note in _NOTES:
        sheet.note(note)

    sheet.section("The cheapest hedge that meets the covenant")
    search = f"=CHEAPEST_HEDGE(data_hedge_index,in_hedge_contract,{TABLES},in_hedge_search)"
    cheapest = sheet.spill(
        "cheapest",
        search,
        [WORDS, style.GENERAL],
        len(CHEAPEST_FORMATS),
        row_formats=list(CHEAPEST_FORMATS.values()),
        header_lines=1,
    )
    sheet.worksheet.set_h_pagebreaks([sheet.row])
    sheet.section("The law of the minimum DSCR")
    sheet.spill(
        "dscr_laws",
        f'=HEDGE_LAWS("minimum_dscr",{cases})',
        [PERCENT] + [MULTIPLE] * CASES,
        LAW_ROWS,
        header_lines=1,
    )
    sheet.section("The chance of having breached the covenant, by year")
    breaches = sheet.spill(
        "breaches",
        f"=HEDGE_BREACHES({cases})",
        [style.YEAR] + [PERCENT] * CASES,
        MAX_LIFE + 1,
        header_lines=1,
    )

    series = [Series(f"={breaches.cell(0, case)}", breaches.series(case)) for case in range(1, 1 + CASES)]
    sheet.chart(
        Chart(
            "line",
            "Chance of having breached the covenant",
            "Year",
            "Chance",
            breaches.series(0),
            series,
            y_format="0%",
        ),
        (charts_at, 1),
        (640, 320),
    )
    debts = [Series(label, _across(comparison, row_of[label])) for label in _DEBTS.values()]
    sheet.chart(
        Chart(
            "column",
            "The debt that each rule allows",
            "Case",
            "Millions",
            _across(comparison, 0),
            debts,
            y_format="#,##0.0,,",
        ),
        (charts_at, 4),
        (570, 320),
    )

    unhedged = comparison.cell(row_of["Chance of a covenant breach"], 1)
    book.check(
        "The hedge's yearly breach chances end at its total",
        f"ABS(MAX({breaches.column(1)})-N({unhedged}))<0.000001",
    )
    book.check(
        "The search and the comparison see the same lives",
        f"ABS({cheapest.lookup('Chance of a breach, unhedged')}-N({unhedged}))<0.000001",
    )


def _across(table: Spill, row: int) -> str:
    """One row of a table, past its label."""
    return reference(
        table.sheet, table.row + row, table.first_column + 1, table.row + row, table.first_column + CASES
    )
