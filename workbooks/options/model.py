"""The options template's sheets on the daily model: its table, and how well it fits."""

from __future__ import annotations

from windcore.weather.model.arma import MAX_AR
from windcore.weather.model.table import fourier_names, numbered
from workbooks import style, turbine
from workbooks.charts import Chart, Series
from workbooks.kit import Book, Spill, plain_labels
from workbooks.options.inputs import IS_WIND

RECORD = "data_dates,data_speeds"
INDEX = '"capacity factor"'
TESTED, BAND, PAID = 2, 5, 8
"""Columns of the back-test."""

_MOST_NAMES = 480
_FINE = "[>=1000]0;[<0]-0.0000;0.0000"
_NAMES: dict[str, str | tuple[str, str]] = {
    "format_version": "Format version",
    "box_cox": "Box-Cox power",
    "trend": "Past trend, a year",
    "trend_year": ("Trend runs to", "0.0"),
    "trend_continues": "Trend continues",
    "drift_slope": "Drift: slope, a year",
    "drift_sd": "Drift: deviation of a year",
    "drift_years": ("Drift: years fitted", style.WHOLE),
    "drift_level_doubt": "Drift: doubt of the level",
    "drift_joint_doubt": "Drift: joint doubt",
    "drift_slope_doubt": "Drift: doubt of the slope",
    "slow_sd": "Slow: deviation",
    "slow_half_life": "Slow: half-life, days",
    "log_mean": "Log-normal: mean",
    "log_sd": "Log-normal: deviation",
}


def _labels() -> dict[str, str | tuple[str, str]]:
    """Plain words for the names of a model of the usual size."""
    parameters = {
        name: f"{word}: {name.partition('_')[2].replace('_', ' ')}".replace(": 0", ": constant")
        for word, names in (
            ("Mean", fourier_names("mean", 7)),
            ("Variance", fourier_names("var", 9)),
            ("AR", numbered("ar", MAX_AR)),
            ("MA", numbered("ma", 3)),
        )
        for name in names
    } | {name: _NAMES[name] for name in ("box_cox", "trend", "slow_sd", "slow_half_life")}
    facts = plain_labels(["first_day", "last_day", "monthly_spread_ratio", "yearly_spread_ratio"])
    return {
        **_NAMES,
        **parameters,
        **facts,
        **{f"se_{name}": f"Error of {text}" for name, text in parameters.items()},
    }


def write_model(book: Book) -> tuple[Spill, Spill]:
    """Returns the model as fitted, and as priced."""
    subtitle = "The two models differ only in their level. Each table is a model that any formula can take."
    sheet = book.sheet("Model", "The daily model", subtitle, (30, 16, 3, 30, 16, 3, 80), prints=False)

    def table(name: str, heading: str, formula: str, at: int) -> Spill:
        sheet.row = 3
        sheet.section(heading, 2, at=at)
        formats = [style.WORDS, _FINE]
        return sheet.spill(
            name,
            formula,
            formats,
            _MOST_NAMES,
            at=at,
            header_lines=1,
            row_formats=[style.GENERAL] * 4,
            labels=_labels(),
        )

    fitted = table("model", "Fitted to the record", f"=DAILY_MODEL({RECORD},fit_options)", 1)
    formula = f"=DAILY_MATCH({fitted.table},{RECORD},{INDEX},{turbine.CURVE},match_options)"
    priced = table("priced_model", "Matched to the capacity factor, and priced", formula, 4)
    glossary = (
        "Box-Cox power and shift: the transform that makes the days' values close to normal.",
        "Mean: the seasonal mean of the transformed value, as waves of a year, half a year and so on.",
        "Trend and drift: the line through the past, the level's slope ahead, and how well both are known.",
        "AR and MA: how much of the last days' anomalies and shocks carries over to today.",
        "Slow: the size, and the memory, of the spells that set years apart.",
        "Variance: the seasonal variance of each day's shock.",
        "Log-normal: one distribution of all the days, for the independent variant.",
        "Spread ratios: modelled over real spread of means. The model is fitted to them, so they prove little.",
    )
    for row, line in enumerate(glossary, start=fitted.row + 1):
        sheet.put(row, 7, line, style.NOTE)
    sheet.freeze(fitted.row + 1)
    return fitted, priced


def write_backtest(book: Book) -> Spill:
    subtitle = "Each year is priced from the years before it, and settled on what followed."
    sheet = book.sheet("Back-test", "The model out of sample", subtitle, (14, *[12] * 8))
    sheet.section("80% bands of the capacity factor, and puts struck at its expectation", 9)
    call = f"DAILY_WALK_FORWARD({RECORD},,{INDEX},{turbine.CURVE},walk_options)"
    formats = [style.WORDS, style.YEAR, *[style.WHOLE] * 3, "0%", *[style.FINE_PERCENT] * 2, style.MULTIPLE]
    table = sheet.spill("backtest", f'=IFERROR({call},"Not tested")', formats, 3)
    sheet.row += 1
    sheet.note(
        "Below and Above count the periods outside the band. Paid and Price are means, as capacity factors. A winter "
        "runs from December to February. The test needs six full years, and takes up to the last twelve. So few years "
        "tell little: by chance alone, a sound band holds from 7 to 12 of 12, and their puts pay from 0.3 to 1.9 times "
        "their price. To test more years, give the formula a first year."
    )
    return table


def write_diagnostics(book: Book, model: Spill) -> Spill:
    """Returns the table of tests."""
    subtitle = "Calibrate, on the ribbon, adds the periodogram, the orders, Q-Q plots and more sensitivities."
    sheet = book.sheet("Diagnostics", "Diagnostics", subtitle, (20, 14, 15, 15, 14, 14, 2, 80))
    sheet.worksheet.fit_to_pages(1, 1)
    three = style.THREE_PLACES

    def report(name: str, formats: list[str], rows: int) -> Spill:
        return sheet.spill(
            name, f'=DAILY_DIAGNOSTICS({model.table},{RECORD},"{name}",record_options)', formats, rows
        )

    sheet.section("Trend, stationarity of the anomalies, and residuals", 6)
    tests = report("tests", [style.WORDS, three, three, style.WORDS], 7)
    for column in (5, 6):
        sheet.put(tests.row, column, None, style.HEADER)

    sheet.section(f'="A day in each month: "&IF({IS_WIND},"wind, m/s",{INDEX})', 6)
    seasons = report("seasons", [style.WORDS, *[style.TWO_PLACES] * 4], 12)
    names = ("Real mean", "Modelled mean", "Real deviation", "Modelled deviation")
    lines = [Series(name, seasons.column(column)) for column, name in enumerate(names, start=1)]
    sheet.chart(
        Chart(
            "line",
            "The seasons",
            "Month",
            "m/s, or capacity factor",
            seasons.column(0),
            lines,
            y_format="0.0",
        ),
        at=(3, 8),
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
