"""The hedge template: from a wind record to the price of a put, a swap or a collar."""

from __future__ import annotations

from workbooks import style, turbine
from workbooks.hedge import inputs, settlement, signing, terms
from workbooks.hedge.index import Index, write_diagnostics, write_index
from workbooks.hedge.prices import CURRENCY, POINTS, STEADY, Prices, write_backtest, write_grid, write_prices
from workbooks.kit import Book, Sheet, Spill, fixed, percent, words


def build(book: Book) -> None:
    title = '="Wind hedge"&IF(in_site="","",": "&in_site)'
    summary = book.summary(
        title, "A production index from the wind record, and hedges on it.", (44, 16, 16, 2, 80)
    )
    signing.write_inputs(inputs.write_inputs(book))
    inputs.write_tables(book)
    inputs.write_record(book)
    index = write_index(book, options="adjust_options")
    write_diagnostics(book, index)
    prices = write_prices(book, index)
    write_grid(book, index)
    backtest = write_backtest(book, index)
    signing.write_term_sheet(book)
    months = settlement.write_months(book)
    settlement.write_statement(book, months)
    settlement.write_delta(book, months)
    signing.write_terms(book, index)
    terms.write_terms(book)
    summarise_contract(summary, index, prices)
    _summarise_others(summary, prices, backtest)
    settlement.summarise(summary)
    summarise_index(summary, index)
    summary.note(inputs.accuracy_note(book), 3, length=190)
    summary.chart(index.chart(), at=(3, 5), size=(560, 330))
    summary.chart(prices.payoff_chart, at=(20, 5), size=(560, 330))
    book.define("out_index", index.record.cell(0, 0))


def summarise_contract(sheet: Sheet, index: Index, prices: Prices) -> None:
    sheet.section("The contract", 3)
    start = index.first_coming(0)
    strikes = f'{fixed("chosen_points", 1)}&IF(used_contract="collar"," and "&{fixed("call_points", 1)},"")'
    cap = 'IF(in_cap="","no cap","a cap of "&in_cap&" points")'
    span = f'{start}&IF(used_years>1," to "&MAX({index.outlook.column(0)}),"")'
    said = (
        "A {} struck at {} points, with {}, for {}. Priced by the {} method at {} confidence. "
        "A point is {} {} a year."
    )
    figures = ("used_method", percent("used_confidence"), "in_currency", fixed("p50_revenue%"))
    sheet.note(words(said, "used_contract", strikes, cap, span, *figures), 3, style.PLAIN, length=180)
    sheet.answer("out_premium", "Premium", "=premium", *POINTS)
    sheet.answer("out_billed", "Billed, with charges and tax", "=billed_premium", CURRENCY, style.MONEY)
    sheet.answer("out_expected_payout", "Expected payout", "=expected_payout", *POINTS)
    steady = f"={prices.premiums.lookup(STEADY)}"
    sheet.answer("out_normal_premium", "Premium by the normal method, with no drift", steady, *POINTS)
    sheet.answer("out_recent_burn", "Mean payout of the last ten years", "=recent_payout", *POINTS)


def _summarise_others(sheet: Sheet, prices: Prices, backtest: Spill) -> None:
    def tested(column: int, method: str = "used_method") -> str:
        return f"INDEX({backtest.column(column)},MATCH({method},{backtest.column(0)},0))"

    said = (
        "Back-test on this record: the seller was safe in {} of {} cases, against {} by the normal method. {}"
    )
    result = words(said, percent(tested(2)), tested(1), percent(tested(2, '"normal"')), tested(10))
    none = 'IF(ISERROR(premium),"","The record is too short for a back-test.")'
    sheet.note(f"=IFERROR({result[1:]},{none})", 3, length=220)
    sheet.section("Other contracts on these terms", 3)
    sheet.answer("out_pure_put", "Put, pure premium", f"={prices.premiums.lookup('Put', 2)}", *POINTS)
    for name in ("Put", "Swap", "Collar"):
        sheet.answer(f"out_{name.lower()}", f"{name}, loaded", f"={prices.premiums.lookup(name)}", *POINTS)


def summarise_index(sheet: Sheet, index: Index) -> None:
    sheet.section("Production index", 3)
    anchor, used = index.used.cell(0, 0), index.used
    said = "{} × {}. The years in use run from {} to {}{}, and their mean is 100 points."
    corrected = 'IF(in_break_date="","",", with a break corrected in "&YEAR(in_break_date))'
    span = words(said, "in_turbines", turbine.CURVE_NAME, "first_year", "last_year", corrected)
    sheet.note(f"=IF(ISERROR({anchor}),{index.reason()},{span[1:]})", 3, style.PLAIN, length=150)
    sheet.answer("out_years", "Years priced", "=years_priced", "years", style.WHOLE)
    sheet.answer("out_output", "P50 output", "=p50_output", "MWh a year", style.WHOLE)
    sheet.answer("out_capacity_factor", "Capacity factor", "=capacity_factor", "", style.PERCENT)
    points = ("points", style.ONE_PLACE)
    sheet.answer(
        "out_deviation", "Standard deviation", f"=STDEV({used.column(1)})", "points", style.TWO_PLACES
    )
    sheet.answer("out_expected_level", "Expected level over the term", "=expected_level", *points)
    sheet.answer("out_p90", "P90 of the first year", f"={index.first_coming(2)}", *points)
