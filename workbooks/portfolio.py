"""The portfolio template: one contract on several farms, priced together and shared out."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from windcore import hedging
from windcore.hedging.portfolio.settlement import BASES
from windcore.samples.portfolio import portfolio_indexes
from workbooks import style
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

FARM_ROOM, YEAR_ROOM = 30, 150
FARMS = [
    ("Haute Borne ERA5", 1_200_000, 1_200_000, 91),
    ("Haute Borne MERRA-2", 1_200_000, 1_200_000, 86.4),
    ("Mast NE", 2_000_000, 2_000_000, 94.4),
    ("Mast NW", 1_500_000, 1_500_000, 94.9),
    ("Mast SE", 1_000_000, 1_000_000, 94.5),
    ("Mast SW", 1_600_000, 0, 94.9),
]
"""Name, P50 revenue, revenue after the change, and the index of 2016. The revenues are examples."""

TERMS = "in_contract,in_method,in_years,in_confidence"
POINTS = "points a year"


def build(book: Book) -> None:
    summary = book.summary(
        "Portfolio of farms",
        "One contract on every farm, priced together and shared out.",
        (42, 16, 16, 2, 80),
    )
    _inputs(book)
    _indexes(book)
    prices, shares = _pricing(book)
    likeness = _likeness(book)
    risk = _risk(book)
    statement = _settlement(book, shares)
    _summary(summary, prices, shares, likeness, risk)

    premium = prices.lookup("Premium")
    book.check("The farms' shares add up to the premium", f"ABS(SUM({shares.column(5)})-{premium})<0.000001")
    book.check(
        "The weighted savings add up to the portfolio's",
        f"ABS(SUMPRODUCT({shares.column(1)},{shares.column(4)})-{prices.lookup('Saving')})<0.000001",
    )
    book.check(
        "The year's statement balances",
        f"AND(COUNT({statement.column(4)})>2,ABS(SUM({statement.column(4)}))<0.01)",
    )
    book.check(
        "The expected shortfall is at least the value at risk", f"{risk.cell(1, 4)}>={risk.cell(1, 3)}"
    )
    around = reference("Indexes", 4, 0, 10 * YEAR_ROOM, 4 * FARM_ROOM)
    book.check(
        f"The record fits its {YEAR_ROOM} years and {FARM_ROOM} farms", f"COUNT({around})=COUNT(data_indexes)"
    )
    book.alert("The farms share 15 years or more", f"{likeness.lookup('Years shared by all')}>=15")
    book.alert(
        "The simulation's standard error is under 0.01 points", f"{prices.lookup('Standard error')}<0.01"
    )


def _inputs(book: Book) -> None:
    sheet = book.sheet(
        "Inputs",
        "Inputs",
        "Change the blue cells. Each farm's yearly index goes on the Indexes sheet.",
        (30, 20, 16, 62),
    )
    sheet.section("Contract on each farm")
    sheet.input("in_contract", "Contract", "collar", valid=hedging.KINDS)
    with sheet.options("in_terms"):
        sheet.input(
            "in_strike", "Strike", 99.5, "points", style.ONE_PLACE, remark="For a collar, its put strike."
        )
        sheet.input("in_call_strike", "Call strike", 100.5, "points", style.ONE_PLACE, remark="Collars only.")
        sheet.input(
            "in_cap",
            "Cap",
            None,
            "points a year",
            style.ONE_PLACE,
            valid=NOT_NEGATIVE,
            remark="Blank: no limit.",
        )
        book.define("contract_terms", reference(sheet.name, sheet.row - 3, 1, sheet.row - 1, 2))
        sheet.section("Correlations and simulation")
        sheet.input(
            "in_shrinkage",
            "Shrinkage",
            None,
            "",
            style.PERCENT,
            valid=FRACTION,
            remark="Of the correlations, towards their mean. Blank: estimated.",
        )
        sheet.input(
            "in_seed", "Seed", 1, "", style.YEAR, valid=Between(0, whole=True), remark="Of the simulation."
        )
    sheet.section("Pricing")
    sheet.input(
        "in_method",
        "Method",
        "normal",
        valid=hedging.METHODS,
        remark="The law of each farm's index; burn replays the record.",
    )
    sheet.input("in_years", "Term", 3, "years", style.YEAR, valid=Between(1, 50, whole=True))
    sheet.input(
        "in_confidence",
        "Confidence",
        0.65,
        "",
        style.PERCENT,
        valid=FRACTION,
        remark="The chance that the seller does not lose over the term.",
    )
    sheet.input("in_level", "Level of the value at risk", 0.99, "", style.PERCENT, valid=FRACTION)
    sheet.section("The year to settle")
    sheet.input("in_default", "Farm in default", "Mast SE", remark="Its name, or blank for none.")
    sheet.input(
        "in_basis",
        "The seller pays on",
        "farms",
        valid=BASES,
        remark="farms: what each is owed. pooled: the weighted index.",
    )

    sheet = book.sheet(
        "Farms",
        "Farms",
        "One row for each column of the Indexes sheet, under the same name.",
        (30, 22, 22, 22),
    )
    sheet.note(
        "Revenue is the farm's weight, and 0 leaves it out. New revenue tries a farm in or out: the Seller sheet "
        "gives the effect. The sample revenues are examples, and the year to settle is 2016."
    )
    columns = [
        Column("Farm", style.WORDS),
        Column("Revenue (P50, a year)", style.WHOLE, NOT_NEGATIVE),
        Column("New revenue", style.WHOLE, NOT_NEGATIVE),
        Column("Index (year to settle)", style.ONE_PLACE, NOT_NEGATIVE),
    ]
    sheet.freeze(sheet.row + 1)
    book.define("farm_revenues", reference(sheet.name, sheet.row + 1, 2, sheet.row + FARM_ROOM, 2))
    sheet.worksheet.set_portrait()
    sheet.input_table("in_farms", columns, FARMS, FARM_ROOM - len(FARMS))


def _indexes(book: Book) -> None:
    subtitle = (
        f"Paste yours over these: up to {FARM_ROOM} farms and {YEAR_ROOM} years, blank where a farm has none."
    )
    sheet = book.sheet("Indexes", "Yearly indexes", subtitle, [8] + [13] * FARM_ROOM)
    sheet.put(
        2,
        1,
        "Sample: a V80 at 100 m on ERA5 (Copernicus Climate Change Service) and MERRA-2 (NASA) wind, at two places.",
        style.NOTE,
    )
    table, top = portfolio_indexes().reset_index(), sheet.row
    look = replace(style.INPUT, border=None, fill=None)
    _growing_header(sheet, top, list(table.columns))
    for column in range(FARM_ROOM + 1):
        values = table.iloc[:, column].tolist() if column < table.shape[1] else []
        for row in range(YEAR_ROOM):
            value = values[row] if row < len(values) and not pd.isna(values[row]) else None
            sheet.put(
                top + 1 + row, 1 + column, value, look.showing(style.ONE_PLACE if column else style.YEAR)
            )
    book.define("data_indexes", reference(sheet.name, top, 1, top + YEAR_ROOM, 1 + FARM_ROOM))
    sheet.freeze(top + 1, 2)


def _growing_header(sheet: Sheet, row: int, headers: list[str], first: int = 0) -> None:
    """A header with room for every farm, which is coloured only where it holds a name."""
    for column in range(first, FARM_ROOM + 1):
        header = headers[column] if column < len(headers) else None
        sheet.put(row, 1 + column, header, replace(style.HEADER, fill=None, colour=style.NAVY, align="right"))
    filled = sheet.book.workbook.add_format({"bg_color": style.NAVY, "font_color": "#FFFFFF"})
    sheet.worksheet.conditional_format(row, 1, row, 1 + FARM_ROOM, {"type": "no_blanks", "format": filled})
    sheet.worksheet.set_row(row, 28)


def _pricing(book: Book) -> tuple[Spill, Spill]:
    sheet = book.sheet(
        "Pricing", "Pricing", "In points a year: a point is 1% of P50 revenue.", (36, *[17] * 7)
    )
    sheet.section("The portfolio")
    prices = sheet.spill(
        "portfolio_prices",
        f"=PORTFOLIO_SUMMARY(data_indexes,in_farms,{TERMS},in_terms)",
        [style.WORDS, style.THREE_PLACES],
        10,
        row_formats=[*[style.THREE_PLACES] * 7, style.FOUR_PLACES, style.WHOLE, style.PERCENT],
        header_lines=1,
    )
    sheet.note(
        "Each farm is paid on its own index. A contract on the pooled index lets a windy farm cancel a calm one, so "
        "for a put or a collar it does not pay what the farms are owed. No paths means an exact price."
    )
    sheet.section("Each farm")
    sheet.note(
        "A farm pays its expected payout, and the part of the risk margin that it causes. Alone, In the pool and "
        "Saving are points of the farm's own revenue; the last three columns are points of the portfolio's."
    )
    formats = [style.WORDS, style.PERCENT, *[style.THREE_PLACES] * 6]
    return prices, sheet.spill(
        "farm_shares", f"=PORTFOLIO_ALLOCATION(data_indexes,in_farms,{TERMS},in_terms)", formats, FARM_ROOM
    )


def _likeness(book: Book) -> Spill:
    sheet = book.sheet(
        "Likeness",
        "How alike the farms are",
        "Farms that move together do not diversify.",
        [32] + [13] * FARM_ROOM,
    )
    two, whole = style.TWO_PLACES, style.WHOLE
    likeness = sheet.spill(
        "farm_likeness",
        "=PORTFOLIO_LIKENESS(data_indexes,in_farms,in_shrinkage)",
        [style.WORDS, two],
        8,
        row_formats=[
            whole,
            style.ONE_PLACE,
            two,
            style.WORDS,
            style.THREE_PLACES,
            whole,
            style.PERCENT,
            whole,
        ],
        header_lines=1,
    )
    sheet.section("Correlations, after shrinkage", 2)
    top = sheet.row
    sheet.spill(
        "farm_correlations",
        "=PORTFOLIO_CORRELATION(data_indexes,in_shrinkage)",
        [style.WORDS] + [two] * FARM_ROOM,
        FARM_ROOM,
    )
    _growing_header(sheet, top, [], first=1)
    scale = {
        "type": "2_color_scale",
        "min_type": "num",
        "min_value": 0,
        "min_color": "#FFFFFF",
        "max_type": "num",
        "max_value": 1,
        "max_color": "#F4B183",
    }
    sheet.worksheet.conditional_format(top + 1, 2, top + FARM_ROOM, 1 + FARM_ROOM, scale)
    return likeness


def _risk(book: Book) -> Spill:
    sheet = book.sheet(
        "Seller", "The seller's book", "Net of premiums, in points of one year's P50 revenue.", [19] * 5
    )
    sheet.section("Risk over one year, and over the term")
    two = style.TWO_PLACES
    risk = sheet.spill(
        "seller_risk",
        f"=PORTFOLIO_RISK(data_indexes,in_farms,{TERMS},in_level,in_terms)",
        [style.YEAR, two, style.PERCENT, two, two],
        2,
        header_lines=1,
    )
    sheet.note(
        "The value at risk is the loss at the chosen level, and the expected shortfall the mean loss beyond it."
    )
    sheet.section("Adding or removing farms")
    formats = [style.WORDS, style.WHOLE, style.MONEY, style.THREE_PLACES, style.MONEY]
    sheet.spill(
        "farm_change", f"=PORTFOLIO_CHANGE(data_indexes,in_farms,in_farms,{TERMS},in_terms)", formats, 3
    )
    sheet.note(
        "From Revenue to New revenue on the Farms sheet. The premium is in points, and the weighted premium in money "
        "a year."
    )
    return risk


def _settlement(book: Book, shares: Spill) -> Spill:
    sheet = book.sheet(
        "Settlement", "A year's settlement", "Money received; a payment is in brackets.", (34, *[15] * 6)
    )
    sheet.note(
        "A farm in default pays and receives nothing, the seller's commitment falls by its weight, and the other "
        "farms' amounts stand. Premiums are technical, before commission, expenses and tax."
    )
    formula = f"=PORTFOLIO_SETTLEMENT(in_farms,in_farms,in_contract,{shares.table},in_default,in_basis,contract_terms)"
    sheet.freeze(sheet.row + 1)
    return sheet.spill(
        "statement",
        formula,
        [style.WORDS, style.ONE_PLACE, *[style.MONEY] * 4, style.PERCENT],
        FARM_ROOM + 2,
        header_lines=1,
    )


def _summary(sheet: Sheet, prices: Spill, shares: Spill, likeness: Spill, risk: Spill) -> None:
    two = style.TWO_PLACES
    sheet.section("Premium", 3)
    sheet.answer("out_portfolio_premium", "Portfolio premium", f"={prices.lookup('Premium')}", POINTS, two)
    sheet.answer(
        "out_portfolio_alone",
        "Farms hedged one by one",
        f"={prices.lookup('Farms hedged alone')}",
        POINTS,
        two,
    )
    sheet.line("portfolio_revenue", "P50 revenue of all farms", "=SUM(farm_revenues)", "a year", style.WHOLE)
    sheet.line(None, "Technical premium", "=out_portfolio_premium%*portfolio_revenue", "a year", style.WHOLE)
    sheet.answer(
        "out_portfolio_saving",
        "Saving from pooling",
        f"={prices.lookup('Saving')}%*portfolio_revenue",
        "a year",
        style.WHOLE,
    )
    sheet.line(
        None,
        "The same contract on the pooled index",
        f"={prices.lookup('Premium on the pooled index')}",
        POINTS,
        two,
    )
    sheet.line(None, "Gap to the pooled index", f"={prices.lookup('Gap to the pooled index')}", POINTS, two)
    sheet.section("How alike the farms are", 3)
    sheet.line(None, "Farms", f"={likeness.lookup('Farms')}", "", style.WHOLE)
    independent = f"={likeness.lookup('Worth in independent farms')}"
    sheet.answer(
        "out_independent_farms",
        "They diversify as much as",
        independent,
        "independent farms",
        style.ONE_PLACE,
    )
    sheet.line(None, "Mean correlation", f"={likeness.lookup('Mean correlation')}", "", two)
    sheet.line(None, "Highest correlation", f"={likeness.lookup('Its correlation')}", "", style.THREE_PLACES)
    about_sample = (
        "The six sample series describe only two places: La Haute Borne in two reanalyses, and four neighbouring "
        "grid nodes around one mast. Farms in more places would save more."
    )
    sheet.note(f'=IF(COUNTIF({shares.column(0)},"{FARMS[0][0]}")>0,"{about_sample}","")', 3)
    sheet.section("The seller's risk in one year", 3)
    sheet.line(None, "Value at risk", f"={risk.cell(1, 3)}%*portfolio_revenue", "net of premium", style.WHOLE)
    sheet.line(
        None, "Expected shortfall", f"={risk.cell(1, 4)}%*portfolio_revenue", "net of premium", style.WHOLE
    )
    series = [Series("Alone", shares.series(2)), Series("In the pool", shares.series(3))]
    sheet.chart(
        Chart(
            "column", "Each farm's premium", "Farm", "Points a year", shares.series(0), series, y_format="0.0"
        ),
        at=(3, 5),
        size=(560, 400),
    )
