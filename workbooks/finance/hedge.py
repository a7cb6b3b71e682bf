"""The finance template's hedge sheets: the hedges to try, and what each does for the loan."""

from __future__ import annotations

from windcore import hedging
from windcore.finance.project import MAX_LIFE
from windcore.hedging.commercial import CONVENTIONS
from windcore.samples.portfolio import portfolio_indexes
from workbooks import style
from workbooks.charts import CHART_ROWS
from workbooks.finance.inputs import TABLES
from workbooks.kit import (
    FRACTION,
    NOT_NEGATIVE,
    Between,
    Book,
    Chart,
    Column,
    Series,
    Sheet,
    Spill,
    reference,
)
from workbooks.kit.validation import Valid
from workbooks.style import FINE_PERCENT, MONEY, MULTIPLE, ONE_PLACE, PERCENT, TWO_PLACES, WORDS

HEDGES = [
    (None, "put", 92, None, None, 1, None, "no", None),
    (None, "collar", 90, 110, None, 1, None, "no", None),
    (None, "swap", 100, None, None, 1, None, "no", None),
    (None, "swap", 100, None, None, 1, 5, "no", None),
]
CASES, YEAR_ROOM, LAW_ROWS = 1 + len(HEDGES), 100, 23
TERM, YES_NO = Between(1, 50, whole=True), ("yes", "no")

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
    "Chance of one after the cover ends": PERCENT,
    "Debt sculpted at the P-level": MONEY,
    "Debt carried at the confidence": MONEY,
    "Limited by": style.GENERAL,
    "Extra debt from the hedge": MONEY,
    "Net gain in equity NPV at that debt": MONEY,
    "Standard error of the breach chance": PERCENT,
    "Standard error of the debt": MONEY,
    "Standard error of the gain": MONEY,
    "Cover": style.GENERAL,
    "Verdict": style.GENERAL,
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


def build(book: Book) -> None:
    subtitle = (
        '="Simulated lives of the farm, unhedged and under each hedge. Money is in whole "&in_currency&"."'
    )
    sheet = book.sheet("Hedge", "The hedge and the bank", subtitle, (38, *[27] * CASES))
    _inputs(book)
    _index(book)
    _report(book, sheet)


def _inputs(book: Book) -> None:
    sheet = book.sheet(
        "Hedge inputs", "Hedge inputs", "The Hedge sheet gives the results.", (24, 12, 12, *[12] * 6)
    )
    sheet.worksheet.set_portrait()
    sheet.section("Hedges to compare")
    columns = [
        Column("Name (optional)", WORDS),
        Column("Contract", WORDS, hedging.KINDS),
        Column("Strike", ONE_PLACE, NOT_NEGATIVE),
        Column("Call strike (collar)", ONE_PLACE, NOT_NEGATIVE),
        Column("Cap (points)", ONE_PLACE, NOT_NEGATIVE),
        Column("Notional", "0%", Between(0, 3)),
        Column("Years", style.YEAR, TERM),
        Column("Renew", WORDS, YES_NO),
        Column("Premium (quoted)", TWO_PLACES, Between(-100, 100)),
    ]
    sheet.input_table("in_hedges", columns, HEDGES, 0)
    sheet.note(
        "The notional is a share of each year's P50 sales. With Years blank, a hedge lasts as long as the loan; "
        "sellers "
        "mostly quote 3 to 5 years, and Renew assumes that they will quote the same price again. A quoted premium, in "
        "points a year with all charges, replaces the calculated one."
    )

    def entry(name: str, label: str, value: object, number_format: str, valid: Valid, remark: str) -> None:
        sheet.input(f"in_hedge_{name}", label, value, remark, number_format, valid=valid)

    sheet.section("Risk, lender and seller")
    first, points = sheet.row, Between(0, 50)
    entry(
        "method",
        "Method",
        "normal",
        style.GENERAL,
        hedging.METHODS,
        "The law of the index on the Hedge index sheet.",
    )
    entry(
        "basis_risk",
        "Basis risk",
        3,
        ONE_PLACE,
        points,
        "Points by which a year's output strays from the index.",
    )
    entry(
        "yield_error",
        "Yield error",
        3.5,
        ONE_PLACE,
        points,
        "Points by which the P50 itself may be wrong, for life.",
    )
    entry("ratio", "Hedge ratio", 1, TWO_PLACES, Between(0, 5), "Points of output for each point of index.")
    entry(
        "confidence",
        "Confidence",
        0.9,
        PERCENT,
        FRACTION,
        "The share of lives in which the covenant must always hold.",
    )
    entry(
        "seller",
        "Seller confidence",
        0.65,
        PERCENT,
        FRACTION,
        "The chance that the seller does not lose over the term.",
    )
    entry("commission", "Commission", 0.1, PERCENT, FRACTION, "Of the premium before tax.")
    entry("expenses", "Expenses", 0.15, PERCENT, FRACTION, "Of the premium before tax.")
    entry("tax", "Tax", 0.09, PERCENT, FRACTION, "On the premium.")
    entry(
        "convention",
        "Convention",
        "shares",
        style.GENERAL,
        CONVENTIONS,
        "How commission and expenses combine.",
    )
    entry(
        "paths",
        "Paths",
        2000,
        style.WHOLE,
        Between(100, 50_000, whole=True),
        "More lives are slower, and surer.",
    )
    entry("seed", "Seed", 1, style.YEAR, Between(0, whole=True), "Of the random draws.")
    book.define("in_hedge_options", reference(sheet.name, first, 1, sheet.row - 1, 2))

    sheet.section("Search for the cheapest hedge")
    entry("years", "Years", None, style.YEAR, TERM, "Blank: as long as the loan.")
    entry("notional", "Largest notional", 1, "0%", Between(0.01, 3), "Of the P50 sales.")
    book.define("in_hedge_search", reference(sheet.name, first, 1, sheet.row - 1, 2))
    entry(
        "contract",
        "Contract",
        "put",
        style.GENERAL,
        hedging.KINDS,
        "A collar is tried with its strikes 1 point apart.",
    )

    sheet.section("Against the project's own uncertainty")
    total = "=SQRT(SUMSQ(in_hedge_ratio*STDEV(hedge_index_values),in_hedge_basis_risk,in_hedge_yield_error))%"
    sheet.line("hedge_deviation", "Simulated here", total, "The deviation of one year's output.", PERCENT)
    sheet.line(None, "Used to size the loan", "=N(in_uncertainty)", "The two should be close.", PERCENT)
    book.alert(
        "The hedge's simulation is within 3 points of the project's uncertainty",
        "ABS(hedge_deviation-N(in_uncertainty))<0.03",
    )


def _index(book: Book) -> None:
    sheet = book.sheet(
        "Hedge index", "The index to hedge on", "Paste your own over it, in points.", (12, 12, 3, 80)
    )
    top, record = sheet.row, portfolio_indexes()["Haute Borne ERA5"].dropna()
    sheet.put(
        top + 1,
        4,
        "Sample: La Haute Borne, France, from ERA5 (Copernicus Climate Change Service).",
        style.NOTE,
    )
    sheet.put(top + 2, 4, "The hedge template builds an index from a wind record.", style.NOTE)
    columns = [Column("Year", style.YEAR), Column("Index", ONE_PLACE, NOT_NEGATIVE)]
    sheet.input_table("data_hedge_index", columns, list(record.items()), YEAR_ROOM - record.size)
    sheet.freeze(top + 1)
    book.define("hedge_index_values", reference(sheet.name, top + 1, 2, top + YEAR_ROOM, 2))
    below = reference(sheet.name, top + YEAR_ROOM + 1, 1, 10 * YEAR_ROOM, 2)
    book.check(f"The hedge's index fits its {YEAR_ROOM} rows", f"COUNT({below})=0")


def _report(book: Book, sheet: Sheet) -> None:
    cases = f"data_hedge_index,in_hedges,{TABLES},in_hedge_options"
    sheet.worksheet.set_portrait()
    sheet.line(None, "Covenant", "=in_covenant_dscr", "lowest DSCR in any year", MULTIPLE)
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
    for label in ("Chance of a covenant breach", "Debt carried at the confidence", "Verdict"):
        for column in range(1 + CASES):
            look = style.ANSWER.showing(COMPARISON_FORMATS[label] if column else WORDS)
            sheet.put(comparison.row + row_of[label], 1 + column, None, look)
    sheet.row += 1
    sheet.note(
        "Returns and cover ratios are with the loans as planned; a downside is reached in the stated share of lives. "
        "On the same debt, a hedge only costs the owners on average. What it brings is more debt at the same risk of a "
        "breach: the net gain is the change in mean equity NPV when each case borrows what it carries. A cover that "
        "ends before the loan leaves the later years as exposed as before, and those years set the debt."
    )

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
    debts = [Series("Debt", _across(comparison, row_of["Debt carried at the confidence"]))]
    sheet.chart(
        Chart(
            "column",
            "Debt carried at the stated confidence",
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
