"""Worksheet functions that fit the daily weather model and judge it."""

from typing import Annotated, TypedDict, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, weather
from windcore.checks import Floats
from windcore.model_table import ModelTable
from windcore.samples.new_york import new_york_model
from windcore.weather.fitting.options import CRITERIA, FAMILIES, TRENDS
from windcore.weather.measuring.indexes import CAPACITY_FACTOR
from windcore.weather.model.seasons import VARIANCE_FORMS
from windcore.weather.model.table import MODELLED, STATISTICS
from xl_addin.cells import Choice, Flag, Number, Numbers, Text, TextOr, Whole
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import Seed, among
from xl_addin.functions.weather.terms import (
    FirstDay,
    IndexName,
    IndexOptions,
    LastDay,
    Model,
    OptionalCurve,
    RecordUnit,
    RecordValues,
    ValueDates,
    model_index,
)

CATEGORY = "Daily weather model"

SAMPLE_DAILY_MODEL = Sample(
    "sample_daily_model", "The daily wind model published for New York", new_york_model
)

Speeds = Annotated[
    Floats, Numbers("Wind speeds. Blanks and calms are left out.", ("Speed", "Wind speed"), gaps=True)
]


class FitOptions(TypedDict, total=False):
    variable: Annotated[
        str, Choice("wind (default), temperature, or capacity factor, which stays from 0 to 1.", MODELLED)
    ]
    unit: Annotated[
        str, Text("Of the values: m/s (default), km/h, knots or mph; C (default) or F; fraction or %.")
    ]
    statistic: Annotated[
        str,
        Choice(
            "Which of a day's temperatures to model: mean (default), min (for frost days) or max.", STATISTICS
        ),
    ]
    box_cox: Annotated[
        str | float,
        TextOr(
            Number("zero skew (default), maximum likelihood, raw zero skew (seasons left in), or a power.")
        ),
    ]
    shift: Annotated[
        float,
        Number("Added before the transform: 0 m/s, or 10% of the mean if there are calms; 0.01 for factors."),
    ]
    harmonics: Annotated[int, Whole("Waves in the seasonal mean; 2 by default.")]
    trend: Annotated[
        str,
        Choice(
            "none (default: the level stays at the record's mean), drift (it wanders: best for pricing), level (a "
            "line's last level; the default for temperature) or extend.",
            TRENDS,
        ),
    ]
    family: Annotated[str, Choice("The orders to choose from: ar (default) or arma.", FAMILIES)]
    criterion: Annotated[str, Choice("What chooses the order: bic (default) or aic.", CRITERIA)]
    ar_order: Annotated[int, Whole("Fixes the AR order, 0 to 10.")]
    ma_order: Annotated[int, Whole("Fixes the MA order, 0 to 5.")]
    variance: Annotated[str, Choice("sine and cosine (default), cosine only, or day by day.", VARIANCE_FORMS)]
    variance_harmonics: Annotated[int, Whole("Waves in the seasonal variance; 4 by default.")]
    slow: Annotated[
        bool, Flag("TRUE (default) fits the slow component. FALSE gives the published, plain model.")
    ]


@worksheet_function(CATEGORY, "=DAILY_MODEL(sample_dates, sample_speeds)")
def daily_model(dates: ValueDates, values: RecordValues, **options: Unpack[FitOptions]) -> ModelTable:
    """Fits the daily model to wind speeds, capacity factors or temperatures, as a table of names and values.

    By default the wind's level is assumed to stay at the record's mean, which underprices a long contract on a record
    that drifts: set `trend` to drift, and test both with DAILY_WALK_FORWARD.

    After the parameters come the ratios of modelled to real spread of monthly and yearly means, and the
    standard errors, named `se_`. A table typed with only `box_cox`, `mean_`, `ar_` and `var_` rows is a model too.
    """
    return weather.daily_model(dates, values, **options).table()


@worksheet_function(
    CATEGORY,
    '=DAILY_DIAGNOSTICS(DAILY_MODEL(sample_dates, sample_speeds), sample_dates, sample_speeds, "tests")',
    blank=("Statistic", "p-value"),
)
def daily_diagnostics(
    model: Model,
    dates: ValueDates,
    values: RecordValues,
    report: Annotated[
        str,
        Choice("tests (default), seasons, periodogram, orders, correlations or simulated.", weather.REPORTS),
    ] = "tests",
    *,
    unit: RecordUnit = None,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """A table that judges a daily model against a record.

    `tests`: trend, ADF, KPSS, Ljung-Box, skew and kurtosis. `seasons`: each month's mean and deviation.
    `periodogram`: the ten highest peaks. `orders`: AIC and BIC. `correlations`: ACF and PACF of the anomalies,
    and ACF of the residuals and their squares. `simulated`: t, F and chi-square tests of simulated against real.
    """
    return weather.diagnose(model, weather.model_series(model, dates, values, unit), report, seed)


@worksheet_function(CATEGORY, "=DAILY_SPREAD(sample_dates, sample_speeds)")
def daily_spread(dates: ValueDates, values: RecordValues, **options: Unpack[FitOptions]) -> pd.DataFrame:
    """The modelled and real standard deviations of monthly and yearly means, with the slow component and without.

    A ratio under 1 means that the model underprices contracts of that length. Both models are always shown.
    """
    choices = weather.FitOptions(**options)
    return weather.spread_table(choices.series(dates, values), choices)


@worksheet_function(CATEGORY, "=DAILY_BACKTEST(sample_dates, sample_speeds, 2013)")
def daily_backtest(
    dates: ValueDates,
    values: RecordValues,
    first_test_year: Annotated[int | None, Whole("The first year tested; the last third by default.")] = None,
    *,
    seed: Seed = DEFAULT_SEED,
    **options: Unpack[FitOptions],
) -> pd.DataFrame:
    """Fits on the earlier years, and counts the later months and years in the 80% band, for both models."""
    choices = weather.FitOptions(**options)
    return weather.back_test(choices.series(dates, values), choices, first_test_year, seed)


class WalkOptions(FitOptions, IndexOptions, total=False):
    pass


@worksheet_function(
    CATEGORY,
    '=DAILY_WALK_FORWARD(sample_dates, sample_speeds, 2016, , , {"trend","drift"})',
    blank=("Paid over price",),
)
def daily_walk_forward(
    dates: ValueDates,
    values: RecordValues,
    first_test_year: Annotated[
        int | None, Whole("The first year tested; by default up to the last 12 are.")
    ] = None,
    index: IndexName = CAPACITY_FACTOR,
    curve: OptionalCurve = None,
    *,
    weight: Annotated[float, Number("As for DAILY_MATCH; 1 by default.")] = 1.0,
    seed: Seed = DEFAULT_SEED,
    **options: Unpack[WalkOptions],
) -> pd.DataFrame:
    """Prices each year from the years before it, and says how often the 80% band held and what puts paid.

    There is a row for months, for winters (December to February) and for years. The puts are struck at the expected
    index; Paid over price above 1 means that they were too cheap. A dozen years tell little: by chance alone, a
    sound band holds from 7 to 12 of them, and Paid over price runs from about 0.3 to 1.9.
    """
    choices = weather.FitOptions(**among(options, *FitOptions.__annotations__))
    series, measured = choices.series(dates, values), model_index(choices, index, curve, options)
    return weather.walk_forward(series, choices, measured, first_test_year, weight, seed)


@worksheet_function(CATEGORY, "=DAILY_PATHS(sample_daily_model, DATE(2027,1,1), DATE(2027,1,7), 3)")
def daily_paths(
    model: Model,
    first_day: FirstDay,
    last_day: LastDay,
    paths: Annotated[int, Whole("How many paths, up to 100; 1 by default.")] = 1,
    *,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """Simulated daily weather: a row for each day and a column for each path."""
    return weather.path_table(model, first_day, last_day, paths, seed)


@worksheet_function(CATEGORY, "=SPEED_LAWS(sample_speeds)")
def speed_laws(speeds: Speeds, *, unit: RecordUnit = None) -> pd.DataFrame:
    """Weibull, Rayleigh, gamma and log-normal distributions fitted to wind speeds, the likeliest first.

    Scales are in m/s. The log-normal's shape is the deviation of the logarithms, and its scale the median.
    """
    return weather.speed_laws(speeds, unit or "m/s")


@worksheet_function(CATEGORY, "=SPEED_QUANTILES(sample_speeds, 10)")
def speed_quantiles(
    speeds: Speeds,
    points: Annotated[int, Whole("How many quantiles; 50 by default.")] = 50,
    *,
    unit: RecordUnit = None,
) -> pd.DataFrame:
    """Observed quantiles of wind speed beside those of the four fitted distributions, in m/s, for a Q-Q plot."""
    return weather.speed_quantiles(speeds, points, unit or "m/s")
