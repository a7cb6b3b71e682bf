"""The portfolio template's results, one sheet for each function."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import Book, Spill
from workbooks.portfolio.inputs import FARM_ROOM, growing_header

TERMS = "in_contract,in_method,in_years,in_confidence"


def write_pricing(book: Book) -> tuple[Spill, Spill]:
    sheet = book.sheet(
        "Pricing", "Pricing", "In points a year: a point is 1% of P50 revenue.", (36, *[17] * 7)
    )
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.section("The portfolio")
    prices = sheet.spill(
        "portfolio_prices",
        f"=PORTFOLIO_SUMMARY(data_indexes,in_farms,{TERMS},in_terms)",
        [style.WORDS, style.THREE_PLACES],
        10,
        labels={"Name": "Measure", "Paths": "Simulations"},
        row_formats=[*[style.THREE_PLACES] * 7, style.FOUR_PLACES, style.WHOLE, style.PERCENT],
        header_lines=1,
    )
    sheet.note(
        "Each farm is paid on its own index. A contract on the pooled index lets a windy farm cancel a calm one, so "
        "for a put or a collar it does not pay what the farms are owed. Where Simulations is 0, the price is exact."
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


def write_likeness(book: Book) -> Spill:
    sheet = book.sheet(
        "Likeness",
        "How alike the farms are",
        "Farms that move together do not diversify.",
        [32] + [13] * FARM_ROOM,
    )
    two, whole = style.TWO_PLACES, style.WHOLE
    likeness = sheet.spill(
        "farm_likeness",
        "=PORTFOLIO_LIKENESS(data_indexes,in_farms,in_shrinkage,in_method)",
        [style.WORDS, two],
        9,
        labels={"Name": "Measure"},
        row_formats=[
            whole,
            style.ONE_PLACE,
            two,
            style.WORDS,
            style.THREE_PLACES,
            whole,
            two,
            style.PERCENT,
            whole,
        ],
        header_lines=1,
    )
    sheet.section("Correlations, after shrinkage", 2)
    top = sheet.row
    sheet.spill(
        "farm_correlations",
        "=PORTFOLIO_CORRELATION(data_indexes,in_shrinkage,in_method)",
        [style.WORDS] + [two] * FARM_ROOM,
        FARM_ROOM,
    )
    growing_header(sheet, top, [], first=1)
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


def write_risk(book: Book) -> Spill:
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
    change = f"PORTFOLIO_CHANGE(data_indexes,in_farms,in_farms,{TERMS},in_terms)"
    sheet.spill("farm_change", f'=IF(COUNTA(farm_new_revenues)>0,{change},"No change tried")', formats, 3)
    sheet.note(
        '="From Revenue to New revenue. The premium is in points, and the weighted one in "&in_currency&" a year."'
    )
    return risk


def write_settlement(book: Book, shares: Spill) -> Spill:
    sheet = book.sheet(
        "Settlement",
        "A year's settlement",
        '="Amounts received, in "&in_currency&". A payment is in brackets."',
        (34, *[15] * 6),
    )
    sheet.note(
        "A farm in default pays and receives nothing, the seller's commitment falls by its weight, and the other "
        "farms' amounts stand. Premiums are technical, before commission, expenses and tax."
    )
    statement = f"PORTFOLIO_SETTLEMENT(in_farms,in_farms,in_contract,{shares.table},in_default,in_basis,contract_terms)"
    sheet.freeze(sheet.row + 1)
    return sheet.spill(
        "statement",
        f'=IF(COUNTA(farm_outcomes)>0,{statement},"No year to settle")',
        [style.WORDS, style.ONE_PLACE, *[style.MONEY] * 4, style.PERCENT],
        FARM_ROOM + 2,
        header_lines=1,
    )
