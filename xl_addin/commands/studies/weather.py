"""The calibration of the daily weather model: its table, and each step of the fit with a chart."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from windcore import DEFAULT_SEED
from windcore.errors import InputError
from workbooks import style
from xl_addin.cells import Call, Grid, Whole
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.weather import models as weather
from xl_addin.spreadsheet.cell_values import is_blank
from xl_addin.spreadsheet.reporting import Progress

_LAWS = ["Weibull", "Rayleigh", "Gamma", "Log-normal"]
_SHARES = dict.fromkeys(
    ["Share rejected", "In the 80% band", "Share of variance", "Probability"], style.PERCENT
)
_COUNTS = dict.fromkeys(["Lag", "From", "Cases", "Rejected", "Tested", "Below", "Above"], style.YEAR)
_FORMATS = _SHARES | _COUNTS | dict.fromkeys(["p-value", "Median p-value", "Statistic"], style.THREE_PLACES)


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    record, options = (inputs["data_dates"], inputs["data_speeds"]), inputs["in_fit_options"]
    seed = DEFAULT_SEED if is_blank(inputs["in_seed"]) else Whole("").read("seed", inputs["in_seed"], Call())
    progress("fitting the model", 0.05)
    model = weather.daily_model(*record, options)
    fitted = {str(name): value for name, value in model}
    windy = fitted["variable"] == "wind"
    unit = "m/s" if windy else f"°{fitted['unit']}"
    units = [["unit", None], *(row for row in options if str(row[0]).strip().lower() == "unit")][-1]

    def report(name: str) -> Grid:
        return weather.daily_diagnostics(model, *record, name, [units, ["seed", seed]])

    progress("testing the fit", 0.3)
    correlations = report("correlations")
    sections = [
        Section(
            "Seasons",
            report("seasons"),
            figure=Figure("line", "Mean by month", "Month", ["Real mean", "Modelled mean"], unit),
        ),
        Section("The periodogram's highest peaks", report("periodogram"), _FORMATS),
        Section(
            "Trend, stationarity and residuals",
            report("tests"),
            _FORMATS,
            "KPSS p-values stop at 0.01 and 0.1.",
        ),
        Section(
            "Order",
            report("orders"),
            {"AIC": style.ONE_PLACE, "BIC": style.ONE_PLACE},
            "The lowest is the best.",
        ),
        Section(
            "Correlations of the anomalies",
            [row[:3] for row in correlations[:21]],
            _FORMATS,
            figure=Figure(
                "column", "Anomalies: ACF and PACF", "Lag", ["Anomalies", "Partial"], "Correlation"
            ),
        ),
        Section(
            "Correlations left in the residuals",
            [[row[0], *row[3:]] for row in correlations],
            _FORMATS,
            figure=Figure(
                "line", "Residuals: ACF", "Lag", ["Residuals", "Squared residuals", "95% band"], "Correlation"
            ),
        ),
    ]
    if windy:
        laws = Figure("curve", "Q-Q plot", "Observed", ["Observed", *_LAWS], "Fitted quantile, m/s")
        note = "Fitted to the record's values as they are."
        sections += [
            Section("Laws of the wind speed", weather.speed_laws(record[1], [units]), note=note),
            Section("Quantiles", weather.speed_quantiles(record[1], 25, [units]), _FORMATS, figure=laws),
        ]

    progress("comparing the model with the record", 0.6)
    sections += [
        _if_long_enough(
            "Simulated against real",
            lambda: report("simulated"),
            "A sound model is rejected in about 5% of the cases.",
        ),
        _if_long_enough(
            "Spread of monthly and yearly means",
            lambda: weather.daily_spread(*record, options),
            "A ratio under 1 underprices contracts of that length.",
        ),
        _if_long_enough(
            "Back-test",
            lambda: weather.daily_backtest(*record, None, [*options, ["seed", seed]]),
            "Fitted on the earlier years; 80% of the later ones should fall in the band.",
        ),
    ]
    whole = dict.fromkeys(["format_version", "days"], style.YEAR)
    note = "Any function takes these two columns as its model; DAILY_MATCH matches it to the record's index."
    sections.append(Section("The model", model, {"Value": style.FOUR_PLACES} | whole, note))
    summary = f"Fitted the daily model to {fitted['days']:,.0f} days."
    if "yearly_spread_ratio" in fitted:
        summary += f" Its years vary {fitted['yearly_spread_ratio']:.2f} times as much as the record's."
    return Report(summary, sections, seed)


def _if_long_enough(heading: str, table: Callable[[], Grid], note: str) -> Section:
    """A record that fits a model may still have too few years for a test of it; the section then says so."""
    try:
        return Section(heading, table(), _FORMATS, note)
    except InputError as error:
        return Section(heading, [["Result"], ["not run"]], note=f"Not run: {error}.")


STUDY = Study(
    "weather",
    "Daily model study",
    "Fit the daily weather model, test it against the record, and back-test it.",
    "options",
    ["data_dates", "data_speeds", "in_fit_options", "in_seed"],
    _compute,
)
