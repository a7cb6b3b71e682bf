"""The options template: a daily model of the wind, and options on the capacity factor priced three ways."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import Book, Sheet, Spill
from workbooks.options import inputs, model, prices
from workbooks.options.prices import BURN, DAILY_MODEL, INDEX_LAW, Prices

_MONEY = ("=in_currency", style.MONEY)


def build(book: Book) -> None:
    subtitle = "A daily model of the wind, and contracts on the capacity factor."
    summary = book.summary('="Weather options: "&in_site', subtitle, (46, 16, 14, 2, 80))
    inputs.write_inputs(book)
    inputs.write_record(book)
    table, matched = model.write_model(book)
    tests = model.write_diagnostics(book, table)
    priced = prices.write_prices(book, matched)
    changes = prices.write_sensitivities(book, matched)
    prices.write_terms(book)
    _summarise(summary, table, priced)
    _check(book, table, tests, priced, changes)


def _summarise(sheet: Sheet, table: Spill, priced: Prices) -> None:
    quote = priced.quote
    sheet.section("One contract over the chosen days", 3)
    sheet.answer(
        "out_expected", "Expected capacity factor", f"={quote.lookup('Expected index')}", "", style.PERCENT
    )
    sheet.answer("out_daily_put", "Daily put, exact", "=put_price", *_MONEY)
    sheet.answer("out_price", "Period contract, simulated", f"={quote.lookup('Price')}", *_MONEY)
    sheet.answer("out_error", "Its standard error", f"={quote.lookup('Standard error')}", *_MONEY)
    sheet.answer("out_tail", "Its payout one time in 100", f"={quote.lookup('Payout 99%')}", *_MONEY)

    sheet.section('="The period "&in_contract&" over all of "&YEAR(in_first_day)', 3)
    for name, label, column in (
        ("burn", "By burn", BURN),
        ("index_law", "By index law", INDEX_LAW),
        ("daily_model", "By daily model", DAILY_MODEL),
    ):
        sheet.answer(f"out_{name}", label, f"={priced.grid.lookup('Year', column)}", *_MONEY)

    sheet.section("Covering the farm", 3)
    needed = "=CONTRACTS_NEEDED(in_capacity,in_power_price,in_tick,in_losses)"
    sheet.answer("out_contracts", "Contracts that cover its revenue", needed, "contracts", style.TWO_PLACES)
    sheet.answer("out_daily_cover", "Cost in daily puts", "=out_contracts*out_daily_put", *_MONEY)
    sheet.answer("out_period_cover", "Cost in period contracts", "=out_contracts*out_price", *_MONEY)

    sheet.section("Modelled over real spread: under 1 underprices", 3)
    for name in ("monthly", "yearly"):
        ratio = f'=IFERROR({table.lookup(f"{name}_spread_ratio")},"under 5 years")'
        sheet.answer(f"out_{name}_ratio", f"Spread of {name} means", ratio, "", style.MULTIPLE)
    sheet.row += 1
    sheet.note(
        "Prices are expected payouts, with no risk margin. The index is the power curve at each day's mean speed, "
        "which on the sample is about 7% under the energy of its hourly winds.",
        3,
    )
    sheet.chart(prices.period_chart(priced.grid), at=(3, 5), size=(560, 290))
    sheet.chart(prices.daily_chart(priced.daily_grid), at=(18, 5), size=(560, 290))


def _check(book: Book, table: Spill, tests: Spill, priced: Prices, changes: list[Spill]) -> None:
    simulated, grid = priced.daily_quote, priced.grid
    corners = ",".join(f"ISTEXT({each.cell(0, 0)})" for each in (tests, priced.quote, grid, *changes))
    book.check("The period contract, the tests and the sensitivities are calculated", f"AND({corners})")
    book.check(
        "The daily put's exact and simulated prices agree within 5 standard errors, or 0.01%",
        f"ABS({simulated.lookup('Price')}-put_price)<=5*{simulated.lookup('Standard error')}+0.0001*put_price+0.01",
    )
    book.check(
        "The grid's daily put for the year is the quoted one, if the chosen days are that year",
        "OR(in_first_day<>DATE(YEAR(in_first_day),1,1),in_last_day<>DATE(YEAR(in_first_day),12,31),"
        f"ABS({priced.daily_grid.lookup('Year', DAILY_MODEL)}-put_price)<=1E-9*put_price)",
    )
    book.check(
        "The terms that set a price are all filled in",
        "COUNT(in_hub_height,in_measured_height,in_shear,in_tick,in_rate,in_match)"
        f'+IF(in_strike_rule="{inputs.FIXED}",COUNT(in_fixed_strike),1)=7',
    )
    book.check("The whole model table fits on its sheet", f"ROWS({table.table})-1=COUNTA({table.column(0)})")
    book.alert("The model's years vary as the record's, within 15%", "ABS(out_yearly_ratio-1)<=0.15")
    book.alert(
        "The model expects the record's capacity factor for the year, within 1% of it",
        f"ABS({grid.lookup('Year', 2)}-{grid.lookup('Year', 5)})<=0.01*{grid.lookup('Year', 5)}",
    )
    daily = priced.daily_grid
    book.alert(
        "The daily put's burn price for the year is within 3 of its standard errors of the model's",
        f"ABS({daily.lookup('Year', BURN)}-{daily.lookup('Year', DAILY_MODEL)})<=3*{daily.lookup('Year', BURN + 1)}",
    )
    book.alert("The anomalies are stationary by ADF, at 5%", f"{tests.lookup('ADF', 2)}<0.05")
    book.alert("No correlation is left in the residuals, at 1%", f"{tests.lookup('Ljung-Box', 2)}>=0.01")
    book.alert(
        "No trend is found at 1%, or the model has one",
        f'OR(in_trend<>"none",{tests.lookup("Trend a year", 2)}>=0.01)',
    )
    book.alert("At least 15 years are in the burn prices", f"{grid.lookup('Year', 4)}>=15")
