"""The options template's sheets on the daily model: its table, and how well it fits."""

from __future__ import annotations

from workbooks import style
from workbooks.charts import Chart, Series
from workbooks.kit import Book, Spill

RECORD = "data_dates,data_speeds"
INDEX = '"capacity factor"'

_MOST_NAMES = 480
_FINE = "[>=1000]0;[<0]-0.0000;0.0000"


def write_model(book: Book) -> tuple[Spill, Spill]:
    """Returns the model as fitted, and as priced."""
    subtitle = "Names that start with se_ are standard errors. The two models differ in mean_0 alone."
    sheet = book.sheet("Model", "The daily model", subtitle, (26, 16, 3, 26, 16, 3, 80))

    def table(name: str, heading: str, formula: str, at: int) -> Spill:
        sheet.row = 3
        sheet.section(heading, 2, at=at)
        formats = [style.WORDS, _FINE]
        return sheet.spill(
            name, formula, formats, _MOST_NAMES, at=at, header_lines=1, row_formats=[style.GENERAL] * 4
        )

    fitted = table("model", "Fitted to the speeds", f"=DAILY_MODEL({RECORD},in_fit_options)", 1)
    formula = f"=DAILY_MATCH({fitted.table},{RECORD},{INDEX},in_curve,match_options)"
    priced = table("priced_model", "Matched to the capacity factor, and priced", formula, 4)
    glossary = (
        "box_cox, shift: the power, and the m/s added for calm days, that make speeds close to normal.",
        "mean_: the seasonal mean of the transformed speed, as waves of a year, half a year and so on.",
        "ar_, ma_: how much of the last days' anomalies and shocks carries over to today.",
        "slow_sd, slow_half_life: the size, and the memory in days, of the spells that set years apart.",
        "var_: the seasonal variance of each day's shock.",
        "log_mean, log_sd: the one log-normal law of all the days, for the independent variant.",
        "monthly_ and yearly_spread_ratio: modelled over real spread of means. Under 1 underprices.",
    )
    for row, line in enumerate(glossary, start=fitted.row + 1):
        sheet.put(row, 7, line, style.NOTE)
    sheet.freeze(fitted.row + 1)
    return fitted, priced


def write_diagnostics(book: Book, model: Spill) -> Spill:
    """Returns the table of tests."""
    subtitle = "Calibrate, on the ribbon, adds the periodogram, the orders, Q-Q plots and a back-test."
    sheet = book.sheet("Diagnostics", "Diagnostics", subtitle, (20, 14, 15, 15, 14, 14, 2, 80))
    sheet.worksheet.fit_to_pages(1, 1)
    three = style.THREE_PLACES

    def report(name: str, formats: list[str], rows: int) -> Spill:
        return sheet.spill(
            name, f'=DAILY_DIAGNOSTICS({model.table},{RECORD},"{name}",record_options)', formats, rows
        )

    sheet.section("Trend in m/s, stationarity of the anomalies, and residuals", 6)
    tests = report("tests", [style.WORDS, three, three, style.WORDS], 7)
    for column in (5, 6):
        sheet.put(tests.row, column, None, style.HEADER)

    sheet.section("A day's wind in each month, m/s", 6)
    seasons = report("seasons", [style.WORDS, *[style.TWO_PLACES] * 4], 12)
    names = ("Real mean", "Modelled mean", "Real deviation", "Modelled deviation")
    lines = [Series(name, seasons.column(column)) for column, name in enumerate(names, start=1)]
    sheet.chart(
        Chart("line", "Wind by month", "Month", "m/s", seasons.column(0), lines, y_format="0"), at=(3, 8)
    )

    sheet.section("Autocorrelations, by lag in days", 6)
    lags = report("correlations", [style.WHOLE, *[three] * 5], 30)
    bars = [Series("Anomalies", lags.column(1)), Series("Residuals", lags.column(3))]
    bars.append(Series("95% band", lags.column(5), "line"))
    chart = Chart(
        "column",
        "Autocorrelation before and after the fit",
        "Lag, days",
        "Correlation",
        lags.column(0),
        bars,
        y_format="0.0",
    )
    sheet.chart(chart, at=(lags.row - 1, 8))
    return tests
