"""The calibration of the daily weather model: its table, and each step of the fit with a chart."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from windcore import DEFAULT_SEED, weather as engine
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import Times
from workbooks import style
from workbooks.options.model import BAND, TESTED
from xl_addin.cells import Call, Cell, Grid, Whole, to_cells
from xl_addin.commands.study import Figure, Report, Section, Study, curve_in_use
from xl_addin.functions.weather import models as weather
from xl_addin.functions.weather.options import daily_match, weather_sensitivity
from xl_addin.spreadsheet.cell_values import Line, is_blank, to_serials, transposed
from xl_addin.spreadsheet.reporting import Progress

_DISTRIBUTIONS = ["Weibull", "Rayleigh", "Gamma", "Log-normal"]
_TERMS = (
    *("in_first_day", "in_last_day", "in_contract", "strike", "in_tick", "in_rate"),
    *("period_options", "match_options"),
)
_SHARES = dict.fromkeys(
    ["Share rejected", "In the 80% band", "Share of variance", "Probability", "Change"], style.PERCENT
)
_COUNTS = dict.fromkeys(["Lag", "From", "Cases", "Rejected", "Tested", "Below", "Above"], style.YEAR)
_FORMATS = _SHARES | _COUNTS | dict.fromkeys(["p-value", "Median p-value", "Statistic"], style.THREE_PLACES)


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    options = inputs.get("fit_options", inputs["in_fit_options"])
    dates, speeds = (
        Line(transposed(grid)[0]) if len(grid[0]) == 1 else grid
        for grid in (inputs["data_dates"], inputs["data_speeds"])
    )
    given_unit = [["unit", None], *filter(_is_unit, options)][-1]
    seed = DEFAULT_SEED if is_blank(inputs["in_seed"]) else Whole("").read("seed", inputs["in_seed"], Call())
    progress("fitting the model", 0.05)
    model, record = weather.daily_model.apply(_model_and_days, dates, speeds, options)
    fitted = {str(name): value for name, value in model}
    windy = fitted["variable"] == "wind"
    unit = f"°{fitted['unit']}" if fitted["variable"] == "temperature" else str(fitted["unit"])
    units = ["unit", fitted["unit"]]
    options = [*_less_unit(options), units]
    spread = _if_it_runs(  # Next to the fit, which it uses again.
        "Spread of monthly and yearly means",
        lambda: weather.daily_spread(*record, options),
        "A ratio under 1 underprices contracts of that length. The slow component is fitted to these spreads.",
    )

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
        laws, quantiles = weather.speed_laws.apply(_distributions, speeds, [given_unit])
        plot = Figure("curve", "Q-Q plot", "Observed", ["Observed", *_DISTRIBUTIONS], "Fitted quantile, m/s")
        note = "Fitted to the record's values as they are."
        sections += [
            Section(
                "Distributions of the wind speed",
                laws,
                note=note,
                labels={"Law": "Distribution"},
            ),
            Section("Quantiles", quantiles, _FORMATS, figure=plot),
        ]

    progress("comparing the model with the record", 0.6)
    backtest = _if_it_runs(
        "Back-test",
        lambda: _walk_forward(fitted, record, [*options, ["seed", seed]], inputs),
        "Each year is priced from those before it. 80% should fall in the band, and puts should pay their price.",
    )
    sections += [
        _if_it_runs(
            "Simulated against real",
            lambda: report("simulated"),
            "A sound model is rejected in about 5% of the cases.",
        ),
        spread,
        backtest,
    ]
    if all(name in inputs for name in _TERMS) and fitted["variable"] != "temperature":
        progress("pricing the period contract's sensitivities", 0.8)
        note = (
            "One change at a time, on the same random numbers. The rate's is added; the others are relative."
        )
        sections.append(
            _if_it_runs(
                "Sensitivities of the period contract", lambda: _sensitivities(model, record, inputs), note
            )
        )
    whole = dict.fromkeys(["format_version", "days", "drift_years"], style.YEAR) | {"trend_year": "0.0"}
    note = "Any function takes these two columns as its model; DAILY_MATCH matches it to the record's index."
    sections.append(Section("The model", model, {"Value": style.FOUR_PLACES} | whole, note))
    summary = f"Fitted the daily model to {fitted['days']:,.0f} days."
    for row in backtest.table:
        if row[0] == "Years":
            summary += f" Out of sample, its 80% band held {row[BAND]:.0%} of {row[TESTED]:.0f} years."
    return Report(summary, sections, seed)


def _is_unit(option: list[Cell]) -> bool:
    return str(option[0]).strip().lower() == "unit"


def _less_unit(options: Grid) -> Grid:
    return [row for row in options if not _is_unit(row)]


def _model_and_days(dates: Times, values: Floats, **options: Any) -> tuple[Grid, tuple[Grid, Grid]]:
    """The record is read once. The other steps take its days, in the model's unit."""
    choices = engine.FitOptions(**options)
    series = choices.series(dates, values)
    model = engine.calibrate(series, choices).table()
    days = series.days[series.valid]
    # Excel has only text for the days before its calendar starts.
    is_early = days[0] < np.datetime64("1905-01-01")
    stamps = days.astype(str) if is_early else to_serials(days)
    return to_cells(model), (Line(stamps.tolist()), Line(series.values[series.valid].tolist()))


def _distributions(speeds: Floats, unit: str = "m/s") -> tuple[Grid, Grid]:
    return to_cells(engine.speed_laws(speeds, unit)), to_cells(engine.speed_quantiles(speeds, 25, unit))


def _curve(inputs: Mapping[str, Grid]) -> Grid:
    return curve_in_use({"in_curve": [[None]], **inputs})


def _walk_forward(
    fitted: Mapping[str, Any], record: tuple[Grid, Grid], options: Grid, inputs: Mapping[str, Grid]
) -> Grid:
    """On the index that the workbook prices; on temperatures, on their sum."""
    if fitted["variable"] == "temperature":
        index = "frost days" if fitted.get("statistic") == "min" else "cat"
        return weather.daily_walk_forward(*record, None, index, None, options)
    matching = _less_unit(inputs.get("match_options", []))
    return weather.daily_walk_forward(*record, None, None, _curve(inputs), [*options, *matching])


def _sensitivities(model: Grid, record: tuple[Grid, Grid], inputs: Mapping[str, Grid]) -> Grid:
    first, last, contract, strike, tick, rate, options, matching = (inputs[name] for name in _TERMS)
    matched = daily_match(model, *record, None, _curve(inputs), _less_unit(matching))
    return weather_sensitivity(
        matched, first, last, contract, None, strike, _curve(inputs), tick, rate, None, None, options
    )


def _if_it_runs(heading: str, table: Callable[[], Grid], note: str) -> Section:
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
    optional=["fit_options", "in_curve", "in_own_curve", "generic_turbine", *_TERMS],
)
