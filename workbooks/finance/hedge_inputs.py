"""The input sheets of the project's hedge, of others to try, and of the index that they are written on."""

from __future__ import annotations

from windcore import hedging
from windcore.hedging.commercial import CONVENTIONS
from windcore.samples.portfolio import portfolio_indexes
from workbooks import style
from workbooks.finance.form import YES_NO, Form, share, write_remark
from workbooks.kit import (
    NOT_NEGATIVE,
    PROBABILITY,
    SEED,
    TERM,
    YEAR,
    Between,
    Book,
    Column,
    Sheet,
    percent,
    reference,
    words,
)
from workbooks.kit.validation import Valid
from workbooks.style import GENERAL, ONE_PLACE, PERCENT, TWO_PLACES, WORDS

HEDGES = [
    (None, "put", 92, None, None, 1, None, "no", None),
    (None, "swap", 100, None, None, 1, None, "no", None),
]
YEAR_ROOM = 100
HEDGED = 'in_hedge<>"none"'
_STRIKE = Between(10, 300).usually(60, 140)
_CAP = Between(0.01).usually(1, 100)
_NOTIONAL = Between(0, 3).usually(0.05, 1.5)
_YEARS = TERM.usually(1, 30)
_PREMIUM = Between(-100, 100)
_PERCENT = "% of the expected index"


def write_hedges(form: Form) -> None:
    book = form.book
    sheet = book.sheet(
        "Hedge inputs", "Hedge inputs", "The Hedge sheet gives the results.", (26, 12, 21, *[12] * 6)
    )
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.section("The project's hedge: it is in the statements, the sizing and the cases")
    form.setting(sheet, "hedge", "Contract", valid=("none", "put", "swap", "collar"))
    form.setting(sheet, "hedge_strike", "Strike", _PERCENT, ONE_PLACE, _STRIKE, when=HEDGED)
    collar = 'in_hedge="collar"'
    form.setting(
        sheet, "hedge_call_strike", "Call strike", _PERCENT, ONE_PLACE, _STRIKE, "Of a collar.", when=collar
    )
    form.setting(sheet, "hedge_cap", "Cap", "points a year", ONE_PLACE, _CAP, blank="no cap", when=HEDGED)
    form.setting(sheet, "hedge_notional", "Notional", "of the P50 sales", "0%", _NOTIONAL, when=HEDGED)
    form.setting(
        sheet, "hedge_years", "Term", "years", style.YEAR, _YEARS, "From commissioning.", when=HEDGED
    )
    premium, remark = (
        _PREMIUM.usually(0.1, 20, or_zero=True),
        "A quote with all charges, or the model's price on Hedge.",
    )
    form.setting(sheet, "hedge_premium", "Premium", "points a year", TWO_PLACES, premium, remark, when=HEDGED)

    sheet.section("Hedges to compare, each in place of the project's")
    columns = [
        Column("Name (optional)", WORDS, blank="its terms"),
        Column("Contract", WORDS, hedging.KINDS),
        Column("Strike", ONE_PLACE, _STRIKE, _PERCENT, "100"),
        Column("Call strike (collar)", ONE_PLACE, _STRIKE, _PERCENT, "no collar"),
        Column("Cap (points)", ONE_PLACE, _CAP, "points", "no cap"),
        Column("Notional", "0%", _NOTIONAL, blank="100%"),
        Column("Years", style.YEAR, _YEARS, blank="as long as the loan"),
        Column("Renew", WORDS, YES_NO, blank="no"),
        Column("Premium (quoted)", TWO_PLACES, premium, "points a year", "the model's price"),
    ]
    sheet.input_table("in_hedges", columns, HEDGES, 3)
    sheet.note(
        "Strikes are percentages of the index expected over the term, and the notional a share of each year's P50 "
        "sales. With Years blank, a hedge lasts as long as the loan. Sellers mostly quote 3 to 5 years, so a longer "
        "one's price is a model figure, and Renew assumes that a short one is quoted again at the same price (under "
        "drift, plus the growth of its expected payout). A quoted premium replaces the calculated one: "
        "use it before relying on a gain."
    )
    _options(book, sheet)


def _options(book: Book, sheet: Sheet) -> None:
    def entry(
        name: str,
        label: str,
        value: object,
        unit: str,
        shown: str,
        valid: Valid,
        remark: str,
        blank: str = "",
    ) -> None:
        sheet.input(f"in_hedge_{name}", label, value, unit, shown, valid=valid, blank=blank)
        write_remark(sheet, remark, blank)

    sheet.section("Risk, lender and seller")
    first, points, budget = sheet.row, Between(0, 50).usually(0.5, 20, or_zero=True), "from the sheet Yield"
    entry(
        "method", "Method", "drift", "", GENERAL, hedging.METHODS, "Drift lets the level of the index wander."
    )
    entry(
        "basis_risk",
        "Basis risk",
        None,
        "points",
        ONE_PLACE,
        points,
        "What the index misses in a year.",
        budget,
    )
    entry(
        "yield_error",
        "Yield error",
        None,
        "points",
        ONE_PLACE,
        points,
        "The error of the P50, for life.",
        budget,
    )
    ratio = Between(0, 5).usually(0.3, 2)
    entry(
        "ratio",
        "Hedge ratio",
        1,
        "points a point",
        TWO_PLACES,
        ratio,
        "Of output, for each point of the index.",
    )
    chance = PROBABILITY.usually(0.5, 0.99)
    entry(
        "confidence",
        "Confidence",
        0.9,
        "",
        PERCENT,
        chance,
        "The share of scenarios with no breach, in the Bank study.",
    )
    entry(
        "seller",
        "Seller confidence",
        0.65,
        "",
        PERCENT,
        chance,
        "The chance that the seller does not lose over the term.",
    )
    entry("commission", "Commission", 0.1, "", PERCENT, share(0.01, 0.3), "Of the premium before tax.")
    entry("expenses", "Expenses", 0.15, "", PERCENT, share(0.01, 0.3), "Of the premium before tax.")
    entry("tax", "Tax", 0.09, "", PERCENT, share(0.01, 0.3), "On the premium.")
    entry(
        "convention", "Convention", "shares", "", GENERAL, CONVENTIONS, "How commission and expenses combine."
    )
    paths = Between(100, 20_000, whole=True).usually(200, 20_000)
    entry(
        "paths",
        "Paths",
        500,
        "scenarios",
        style.WHOLE,
        paths,
        "More are slower, and surer. The Bank study takes 10,000.",
    )
    entry("seed", "Seed", 1, "", style.YEAR, SEED, "Of the random draws.")
    book.define("in_hedge_options", reference(sheet.name, first, 1, sheet.row - 1, 2))

    sheet.section("The Bank study's search for the cheapest hedge")
    entry("search_years", "Years", None, "", style.YEAR, _YEARS, "Its term.", "as long as the loan")
    entry("search_notional", "Max notional", 1, "", "0%", _NOTIONAL, "Of the P50 sales.")
    book.define("in_hedge_search", reference(sheet.name, first, 1, sheet.row - 1, 2))


def write_index(book: Book) -> None:
    subtitle = "Clear it, and paste your own in points. The hedge template builds one from a wind record."
    sheet = book.sheet("Hedge index", "The index to hedge on", subtitle, (12, 12, 3, 80), prints=False)
    top, record = sheet.row, portfolio_indexes()["Haute Borne ERA5"].dropna()
    credit = "The sample is La Haute Borne, France, from ERA5 (Copernicus Climate Change Service)."
    sheet.put(top + 1, 4, book.while_sample(credit, "data_hedge_index"), style.NOTE)
    columns = [
        Column("Year", style.YEAR, YEAR),
        Column("Index", ONE_PLACE, NOT_NEGATIVE.usually(40, 180), "points", "a year left out"),
    ]
    sheet.input_table(
        "data_hedge_index", columns, list(record.items()), YEAR_ROOM - record.size, title="Hedge index"
    )
    sheet.freeze(top + 1)
    for name, column in (("hedge_index_years", 1), ("hedge_index_values", 2)):
        book.define(name, reference(sheet.name, top + 1, column, top + YEAR_ROOM + 1, column))
    deviation = "in_hedge_ratio*STDEV(hedge_index_values)%"
    book.alert(
        "The index varies as the uncertainty budget says, within 3 points",
        f"ABS({deviation}-in_wind_variability)<0.03",
        words(
            "The hedge index varies by {} a year, and Wind variability on Yield is {}. Paste the farm's own index, or "
            "correct the budget.",
            percent(deviation, 1),
            percent("in_wind_variability", 1),
        ),
    )
