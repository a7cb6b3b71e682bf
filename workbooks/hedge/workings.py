"""The hedge template's workings: the index, its diagnostics, the prices and the grid."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks import style
from workbooks.charts import CHART_ROWS
from workbooks.hedge.inputs import MOST_STRIKES, MOST_TERMS
from workbooks.kit import Book, Chart, Series, Spill
from workbooks.turbine import CURVE, INDEX_FORMATS

MOST_YEARS, MOST_STUCK = 200, 50
POINTS = ("points a year", style.TWO_PLACES)
_PAIR = [style.WORDS, style.THREE_PLACES]
_CHARGES = "used_commission,used_expenses,used_tax,used_convention"
_RULE = "in_cap,used_method,used_years,used_confidence"


@dataclass(frozen=True)
class Diagnostics:
    levels: Spill
    normality: Spill
    trend: Spill


@dataclass(frozen=True)
class Prices:
    quote: Spill
    bootstrap: Spill
    bill: Spill
    payoff: Spill


def index_chart(index: Spill) -> Chart:
    series = [Series("Index", index.series(1))]
    return Chart("column", "Production index by year", "Year", "Points", index.series(0), series, "0", "0")


def payoff_chart(payoff: Spill) -> Chart:
    series = [Series("Net of premium", payoff.series(2)), Series("Payout", payoff.series(1))]
    return Chart(
        "curve", "Payoff of the chosen contract", "Index", "Points", payoff.series(0), series, "0", "0"
    )


def write_index(book: Book) -> tuple[Spill, Spill]:
    """The index, and the periods in which the sensor was stuck."""
    subtitle = "The mean of the kept years is 100. A year with an empty index is left out of the prices."
    sheet = book.sheet("Index", "Production index", subtitle, (10, 12, 12, 12, 12, 3, 18, 18, 12, 32))
    heights = "in_hub_height,in_measured_height,in_shear"
    formula = f"=WIND_INDEX(data_dates,data_wind,{CURVE},{heights},in_index_options)"
    index = sheet.spill("index_table", formula, list(INDEX_FORMATS.values()), MOST_YEARS)
    sheet.chart(index_chart(index), at=(index.row + 1, 7))
    sheet.freeze(index.row + 1)
    sheet.row = index.row + 1 + CHART_ROWS
    sheet.section("One reading for a week or more: taken as a gap", 3, at=7)
    formula = "=STUCK_PERIODS(data_dates,data_speeds,speed_unit_option)"
    formats = [style.DATE_TIME, style.DATE_TIME, style.TWO_PLACES]
    return index, sheet.spill("stuck", formula, formats, MOST_STUCK, at=7, header_lines=1)


def write_diagnostics(book: Book, index: Spill) -> Diagnostics:
    subtitle = "Whether a normal law with no trend describes the years."
    sheet = book.sheet("Diagnostics", "Diagnostics", subtitle, (24, 12, 12, 12, 15, 3, 80))
    table, three = index.table, [style.WORDS, style.ONE_PLACE, style.ONE_PLACE]
    sheet.section("Index exceeded, from the wind's variability alone", 5)
    levels = sheet.spill("levels", f"=INDEX_EXCEEDANCE({table})", three, 4, header_lines=1)
    sheet.section("Shapiro-Wilk test of normality", 5)
    formats = [style.THREE_PLACES, style.THREE_PLACES, style.WHOLE]
    normality = sheet.spill(
        "normality", f"=INDEX_NORMALITY({table})", _PAIR, 3, row_formats=formats, header_lines=1
    )
    sheet.section("Linear trend, in points a year", 5)
    formats = [style.THREE_PLACES] * 3 + [style.ONE_PLACE, "0.0", style.WHOLE]
    trend = sheet.spill("trend_test", f"=INDEX_TREND({table})", _PAIR, 6, row_formats=formats, header_lines=1)
    sheet.section("Bootstrap intervals, 95%", 5)
    with_seed = f"=INDEX_BOOTSTRAP({table},,seed_option)"
    sheet.spill("intervals", with_seed, [style.WORDS] + [style.TWO_PLACES] * 4, 2, header_lines=1)
    sheet.section("The years against the fitted normal law", 5)
    formats = [style.PERCENT, style.ONE_PLACE, style.ONE_PLACE]
    fit = sheet.spill("quantiles", f"=INDEX_QUANTILES({table})", formats, MOST_YEARS, header_lines=1)
    series = [Series("Years", fit.series(1)), Series("Normal law", fit.series(2), "curve")]
    title = "Empirical against fitted quantiles"
    sheet.chart(Chart("points", title, "Fitted", "Points", fit.series(2), series, "0", "0"), at=(3, 7))
    return Diagnostics(levels, normality, trend)


def write_prices(book: Book, index: Spill) -> Prices:
    sheet = book.sheet("Prices", "Prices", "A point is 1% of P50 revenue.", (40, 16, 16, 16, 3, 80))
    table = index.table
    terms = "used_contract,chosen_strike"
    sheet.section("Each contract under the loading rule", 4)
    sheet.line(
        "pure_put",
        "Put, pure premium",
        f"=PUT_PREMIUM({table},used_strike,in_cap,used_method,used_years)",
        *POINTS,
    )
    sheet.line("loaded_put", "Put", f"=PUT_PREMIUM({table},used_strike,{_RULE})", *POINTS)
    sheet.line("loaded_swap", "Swap", f"=SWAP_LOADING({table},used_strike,{_RULE})", *POINTS)
    sheet.line(
        "loaded_collar",
        "Collar",
        f"=COLLAR_LOADING({table},used_put_strike,used_call_strike,{_RULE})",
        *POINTS,
    )
    formula = f"=COLLAR_PUT_STRIKE({table},used_call_strike,{_RULE})"
    sheet.line("free_put_strike", "Put strike of a collar with no fee", formula, "points", style.TWO_PLACES)

    sheet.section("The chosen contract", 4)
    two = [style.WORDS, style.TWO_PLACES]
    formula = f"=HEDGE_QUOTE({table},{terms},{_RULE},call_strike_option)"
    formats = [style.TWO_PLACES] * 4 + [style.PERCENT]
    quote = sheet.spill("quote", formula, two, 5, row_formats=formats, header_lines=1)
    premium = quote.lookup("Premium")
    formula = f"=INDEX(HEDGE_QUOTE(INDEX_DETREND({table}),{terms},{_RULE},call_strike_option),2,2)"
    sheet.line("detrended_premium", "Premium with the trend taken out", formula, *POINTS)

    sheet.section("How far the premium moves when the years are redrawn", 4)
    formula = f"=PREMIUM_BOOTSTRAP({table},{terms},{_RULE},bootstrap_options)"
    formats = [style.TWO_PLACES] * 4 + [style.PERCENT, style.WHOLE]
    bootstrap = sheet.spill("bootstrap", formula, two, 6, row_formats=formats, header_lines=1)

    sheet.section("In money, each year", 4)
    sheet.line("p50_output", "P50 output", f"=AVERAGE({index.column(3)})", "MWh", style.WHOLE)
    sheet.line("p50_revenue", "P50 revenue", "=p50_output*in_power_price", '=in_currency&""', style.MONEY)
    formula = f"=PREMIUM_BREAKDOWN({premium},p50_revenue,{_CHARGES})"
    bill = sheet.spill("bill", formula, [style.WORDS, style.MONEY], 5, header_lines=1)

    sheet.section("Payoff, in points", 4)
    formula = f"=PAYOFF_TABLE({terms},in_cap,{premium},,call_strike_option)"
    payoff = sheet.spill("payoff", formula, [style.ONE_PLACE] + [style.TWO_PLACES] * 3, 80, header_lines=1)
    sheet.chart(payoff_chart(payoff), at=(3, 6))
    return Prices(quote, bootstrap, bill, payoff)


def write_grid(book: Book, index: Spill) -> None:
    subtitle = (
        "The chosen contract's yearly premium by strike and term. A collar's row is its put strike. "
        "Burn leaves out a term too long for the record."
    )
    widths = (14,) + (11,) * MOST_TERMS
    sheet = book.sheet("Grid", "Contract grid", subtitle, (*widths, 3, *widths))
    for method in ("method", "other_method"):
        top = sheet.row
        sides = (
            (1, "points", '"in points"', "width_option", style.TWO_PLACES),
            (len(widths) + 2, "money", '"billed in "&in_currency', "money_options", style.MONEY),
        )
        for column, unit, words, options, number_format in sides:
            sheet.row = top
            sheet.section(f'="Method "&used_{method}&", "&{words}', len(widths), at=column)
            terms = f"used_contract,in_cap,used_{method},used_confidence"
            formats = [style.ONE_PLACE] + [number_format] * MOST_TERMS
            formula = f"=CONTRACT_GRID({index.table},in_strikes,in_terms,{terms},{options})"
            sheet.spill(f"grid_{method}_{unit}", formula, formats, MOST_STRIKES, at=column, header_lines=1)


def write_burn(book: Book, index: Spill, prices: Prices) -> Spill:
    subtitle = "What the chosen contract would have paid in each year of the record, in points."
    sheet = book.sheet("Burn", "Year by year", subtitle, (10, 12, 12, 12, 12, 12, 3, 80))
    premium = prices.quote.lookup("Premium")
    formula = f"=BURN_TABLE({index.table},used_contract,chosen_strike,in_cap,used_years,{premium},call_strike_option)"
    burn = sheet.spill("burn", formula, [style.YEAR] + [style.TWO_PLACES] * 5, MOST_YEARS)
    series = [Series("Net of premium", burn.series(3))]
    chart = Chart("column", "Payout less premium", "Year", "Points", burn.series(0), series, "0", "0")
    sheet.chart(chart, at=(burn.row + 1, 8))
    sheet.freeze(burn.row + 1)
    return burn
