"""The options template: a daily model of the wind, and options on the capacity factor priced three ways."""

from __future__ import annotations

from dataclasses import replace

from windcore.wind.speeds import CAPACITY_FACTOR
from workbooks import style, turbine
from workbooks.kit import Book, Sheet, Spill, day, fixed, percent, words
from workbooks.options import checks, inputs, model, prices
from workbooks.options.prices import BURN, DAILY_MODEL, INDEX_LAW, Prices
from workbooks.records import WIND, Field

IMPORTS = (
    replace(WIND, sets={"in_variable": "wind"}),
    replace(
        WIND,
        label="factors",
        columns=(Field("Capacity factor", CAPACITY_FACTOR),),
        heights="",
        sets={"in_variable": CAPACITY_FACTOR},
    ),
)

_MONEY = ("=in_currency", style.MONEY)


def build(book: Book) -> None:
    subtitle = "A daily model of the wind, and contracts on the capacity factor."
    summary = book.summary('="Weather options"&IF(in_site="","",": "&in_site)', subtitle, (48, 16, 16, 2, 80))
    inputs.write_inputs(book)
    inputs.write_record(book)
    table, matched = model.write_model(book)
    priced = prices.write_prices(book, matched)
    changes = prices.write_sensitivities(book, matched)
    backtest = model.write_backtest(book)
    tests = model.write_diagnostics(book, table)
    prices.write_terms(book, table)
    _summarise(summary, priced)
    _summarise_model(summary, table, backtest)
    checks.check_inputs(book)
    checks.check_prices(book, tests, priced, changes)
    checks.check_model(book, table, tests, backtest)


def _summarise(sheet: Sheet, priced: Prices) -> None:
    quote = priced.quote
    sheet.section("One contract over the chosen days", 3)
    said = (
        "From {} to {}, paying {} {} a point of capacity factor an hour. The daily put is struck at {} on average. "
        "The period contract is a {} struck at {}{}, with {}."
    )
    strike = quote.lookup("Strike")
    terms = (
        *(day("in_first_day"), day("in_last_day"), "in_currency", fixed("in_tick", 2)),
        *(percent(priced.daily_quote.lookup("Strike"), 1), "in_contract", percent(strike, 1)),
        f'IF(TRIM(in_contract)="collar"," and "&{percent(f"{strike}*in_call_share/in_strike_share", 1)},"")',
        f'IF(in_cap="","no cap","a cap of "&in_currency&" "&{fixed("in_cap")})',
    )
    sheet.note(words(said, *terms), 3, style.PLAIN, length=230)
    sheet.answer(
        "out_expected", "Expected capacity factor", f"={quote.lookup('Expected index')}", "", style.PERCENT
    )
    sheet.answer("out_daily_put", "Daily put, exact", "=put_price", *_MONEY)
    sheet.answer("out_price", "Period contract, simulated", f"={quote.lookup('Price')}", *_MONEY)
    sheet.answer("out_error", "Its standard error", f"={quote.lookup('Standard error')}", *_MONEY)
    sheet.answer("out_tail", "Its payout one time in 100", f"={quote.lookup('Payout 99%')}", *_MONEY)

    sheet.section('="The period "&in_contract&" over all of "&YEAR(in_first_day)', 3)
    for name, label, column in (
        ("burn", "By burn, at the model's level", BURN),
        ("index_law", '="By fitted distribution: "&used_method', INDEX_LAW),
        ("daily_model", "By daily model", DAILY_MODEL),
    ):
        sheet.answer(f"out_{name}", label, f"={priced.grid.lookup('Year', column)}", *_MONEY)

    sheet.section(
        words("Covering {} MW at {} {} a MWh", "in_capacity", "in_currency", fixed("in_power_price", 2)), 3
    )
    needed = "=CONTRACTS_NEEDED(in_capacity,in_power_price,in_tick,in_losses)"
    sheet.answer("out_contracts", "Contracts that cover its revenue", needed, "contracts", style.TWO_PLACES)
    sheet.answer("out_daily_cover", "Cost in daily puts", "=out_contracts*out_daily_put", *_MONEY)
    sheet.answer("out_period_cover", "Cost in period contracts", "=out_contracts*out_price", *_MONEY)
    sheet.chart(prices.period_chart(priced.grid), at=(3, 5), size=(560, 330))
    sheet.chart(prices.daily_chart(priced.daily_grid), at=(19, 5), size=(560, 330))


def _summarise_model(sheet: Sheet, table: Spill, backtest: Spill) -> None:
    tested = words(": {} years from {}", backtest.lookup("Years", model.TESTED), backtest.lookup("Years"))
    sheet.section(f'="Out of sample"&IFERROR({tested[1:]},"")', 3)
    for name, label, row, column, number_format in (
        ("months_in_band", "Months inside the 80% band", "Months", model.BAND, "0%"),
        ("winters_in_band", "Winters inside it", "Winters", model.BAND, "0%"),
        ("years_in_band", "Years inside it", "Years", model.BAND, "0%"),
        ("paid_over_price", "Yearly put: paid over price", "Years", model.PAID, style.MULTIPLE),
    ):
        sheet.answer(
            f"out_{name}", label, f'=IFERROR({backtest.lookup(row, column)},"not tested")', "", number_format
        )
    sheet.row += 1
    said = "The record runs from {} to {}, and its level {}. Prices are expected payouts, with no risk margin. {}{}"
    index = words("The index is the power curve ({}) at each day's mean speed.", turbine.CURVE_NAME)
    figures = (
        *(table.lookup("first_day"), table.lookup("last_day")),
        f'IF(ISNUMBER({table.lookup("drift_sd")}),"drifts from then on","is taken as known")',
        f'IF({inputs.IS_WIND},{index[1:]},"The index is the record\'s own capacity factor.")',
        sheet.book.while_sample(" On the sample, that is about 7% under the energy of its hourly winds.")[1:],
    )
    sheet.note(words(said, *figures), 3, length=290)
