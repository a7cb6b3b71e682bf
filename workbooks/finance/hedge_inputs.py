"""The input sheets of the hedges to try, and of the index that they are written on."""

from __future__ import annotations

from windcore import hedging
from windcore.hedging.commercial import CONVENTIONS
from windcore.samples.portfolio import portfolio_indexes
from workbooks import style
from workbooks.finance.form import YES_NO
from workbooks.kit import (
    FRACTION,
    NOT_NEGATIVE,
    TERM,
    Between,
    Book,
    Column,
    reference,
)
from workbooks.kit.validation import Valid
from workbooks.style import ONE_PLACE, PERCENT, TWO_PLACES, WORDS

HEDGES = [
    (None, "put", 92, None, None, 1, None, "no", None),
    (None, "collar", 90, 110, None, 1, None, "no", None),
    (None, "swap", 100, None, None, 1, None, "no", None),
    (None, "swap", 100, None, None, 1, 5, "no", None),
]
YEAR_ROOM = 100


def write_hedges(book: Book) -> None:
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
        "The notional is a share of each year's P50 sales. With Years blank, a hedge lasts as long as the loan. "
        "Sellers mostly quote 3 to 5 years, so a longer one's price is a model figure, and Renew assumes that a short "
        "one is quoted again at the same price. A quoted premium, in points a year with all charges, replaces the "
        "calculated one: use it before relying on a gain. Clear a row to compare fewer hedges."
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
    entry("notional", "Max notional", 1, "0%", Between(0.01, 3), "Of the P50 sales.")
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
    sheet.line(
        None,
        "Used to size the loan",
        "=N(in_uncertainty)",
        "The two should be close: an alert says if they are not.",
        PERCENT,
    )
    book.alert(
        "The hedge's simulation is within 3 points of the project's uncertainty",
        "ABS(hedge_deviation-N(in_uncertainty))<0.03",
    )


def write_index(book: Book) -> None:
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
