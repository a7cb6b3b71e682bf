"""The hedge template: from a wind record to the price of a put, a swap or a collar."""

from __future__ import annotations

from workbooks import style
from workbooks.hedge import inputs, terms, workings
from workbooks.hedge.workings import POINTS, Diagnostics, Prices
from workbooks.kit import Book, Sheet, Spill


def build(book: Book) -> None:
    summary = book.summary(
        '="Wind hedge: "&in_site', "A production index from the wind record, and hedges on it."
    )
    inputs.write_inputs(book)
    inputs.write_tables(book)
    inputs.write_record(book)
    index, stuck = workings.write_index(book)
    diagnostics = workings.write_diagnostics(book, index)
    prices = workings.write_prices(book, index)
    workings.write_grid(book, index)
    burn = workings.write_burn(book, index, prices)
    terms.write_terms(book)
    _summarise(summary, index, diagnostics, prices)
    _check(book, index, diagnostics, prices, burn)
    book.alert("The sensor is never stuck: see the sheet Index", f"COUNT({stuck.column(0)})=0")
    book.define("out_index", index.cell(0, 0))


def _summarise(sheet: Sheet, index: Spill, diagnostics: Diagnostics, prices: Prices) -> None:
    sheet.section("Production index", 3)
    sheet.answer("out_years", "Years priced", f"=COUNT({index.column(1)})", "years", style.WHOLE)
    sheet.answer("out_output", "P50 output", "=p50_output", "MWh a year", style.WHOLE)
    sheet.answer("out_capacity_factor", "Capacity factor", f"=AVERAGE({index.column(2)})", "", style.PERCENT)
    sheet.answer(
        "out_deviation", "Standard deviation", f"=STDEV({index.column(1)})", "points", style.TWO_PLACES
    )
    sheet.answer(
        "out_p90", "P90 of one year", f"={diagnostics.levels.lookup('P90')}", "points", style.ONE_PLACE
    )
    anchor, years = index.cell(0, 0), index.column(0)
    span = f'"The record runs from "&MIN({years})&" to "&MAX({years})&"."'
    sheet.note(f"=IF(ISERROR({anchor}),WIND_ERROR({anchor}),{span})", 3)

    sheet.section("Premiums: a point is 1% of P50 revenue", 3)
    sheet.answer("out_pure_put", "Put, pure premium", "=pure_put", *POINTS)
    for contract in ("put", "swap", "collar"):
        sheet.answer(f"out_{contract}", f"{contract.title()}, loaded", f"=loaded_{contract}", *POINTS)

    sheet.section(
        '="The chosen contract: "&used_contract&", "&used_years&" years, "&used_method&" method"', 3
    )
    sheet.answer(
        "out_premium", "Premium of the chosen contract", f"={prices.quote.lookup('Premium')}", *POINTS
    )
    for end in ("Low", "High"):
        label = f"{end} end of its 90% bootstrap range"
        sheet.answer(f"out_{end.lower()}", label, f"={prices.bootstrap.lookup(end)}", *POINTS)
    billed = f"={prices.bill.lookup('Commercial premium')}"
    sheet.answer("out_billed", "Billed, with charges and tax", billed, '=in_currency&" a year"', style.MONEY)

    sheet.section("Accuracy", 3)
    sheet.note("The bootstrap range shows how little a record of this length fixes the price.", 3)
    sheet.note(inputs.accuracy_note(), 3)
    sheet.chart(workings.index_chart(index), at=(3, 5), size=(560, 290))
    sheet.chart(workings.payoff_chart(prices.payoff), at=(18, 5), size=(560, 290))


def _check(book: Book, index: Spill, diagnostics: Diagnostics, prices: Prices, burn: Spill) -> None:
    levels, close = index.column(1), "<1E-6"
    book.check("The kept years average 100", f"ABS(AVERAGE({levels})-100){close}")
    book.check(
        "Every year of the record fits on the sheet Index", f"ROWS({index.table})-1=COUNT({index.column(0)})"
    )
    book.check(
        "P90 is the one that Excel's NORMINV gives",
        f"ABS(NORMINV(0.1,AVERAGE({levels}),STDEV({levels}))-out_p90){close}",
    )
    book.check(
        "The premium covers the expected payout",
        f"{prices.quote.lookup('Expected payout')}-out_premium{close}",
    )
    book.check(
        "The technical premium is its points of P50 revenue",
        f"ABS({prices.bill.lookup('Technical premium')}-out_premium%*p50_revenue)<0.01",
    )
    z = "((used_strike-100)/out_deviation)"
    shortfall = f"out_deviation*({z}*NORMSDIST({z})+NORMDIST({z},0,1,FALSE))"
    book.check(
        "With the normal method and no cap, the pure put is the one that Excel's NORMDIST gives",
        f'IF(AND(used_method="normal",in_cap=""),ABS({shortfall}-pure_put){close},TRUE)',
    )
    book.check("The burn table has every priced year", f"COUNT({burn.column(2)})=out_years")
    book.alert("At least 15 years are priced", "out_years>=15")
    book.alert("No year is left out for its gaps", f"COUNT({index.column(0)})=out_years")
    book.alert("A normal law is not rejected at 5%", f"{diagnostics.normality.lookup('p_value')}>=0.05")
    book.alert("No trend is found at 5%", f"{diagnostics.trend.lookup('p_value')}>=0.05")
    book.alert(
        "The capacity factor is usual, from 12% to 60%",
        "AND(out_capacity_factor>=0.12,out_capacity_factor<=0.6)",
    )
