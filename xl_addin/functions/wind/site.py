"""What a mast says of a site: shear, Weibull fits, and the statistical index."""

from collections.abc import Mapping
from dataclasses import asdict
from itertools import compress
from typing import Annotated, Any, TypedDict, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, wind
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.model_table import ModelTable
from windcore.records import Times
from windcore.samples import site as samples
from windcore.wind.curves import DEFAULT_CURVE
from windcore.wind.flags import period_bounds
from windcore.wind.statistical import ORDERS
from xl_addin.cells import Choice, Dates, Number, Numbers, Pairs, Text
from xl_addin.cells.curve import chosen_curve, other_options
from xl_addin.cells.wind import Mast, MastTable, Periods
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Seed, SpeedUnit
from xl_addin.functions.wind.index import INDEX_BLANKS, RecordDates, RecordSpeeds, TurbineCurve, YearOptions

CATEGORY = "Site calibration"


def _mast() -> pd.DataFrame:
    return samples.demo_mast().truncate(after="2016-08-31 23:00")


SAMPLE_MAST = Sample("sample_mast", "A mast's hourly m/s at 80, 60 and 40 m, January to August 2016", _mast)
SAMPLE_MAST_DATES = Sample("sample_mast_dates", "Those hours", lambda: _mast().index.to_series())
SAMPLE_MAST_SPEEDS = Sample("sample_mast_speeds", "Its speeds at 80 m", lambda: _mast()["speed_80m"])

MastSpeeds = Annotated[
    MastTable, Mast("A column of speeds for each height, after a column of dates if there is one.")
]
OneSensor = Annotated[MastTable, Mast("A column of speeds, after a column of dates if there is one.")]
Heights = Annotated[Floats, Numbers("The height of each column, in m.", ("Height",))]
FlaggedPeriods = Annotated[
    list[dict[str, Any]] | None,
    Periods("Periods to leave out: Start and Stop, and perhaps Sensor and Reason."),
]
Sensor = Annotated[
    str, Text("The sensor's name. A flagged row applies if its Sensor is All, blank or the start of it.")
]
Calm = Annotated[float, Number("Speeds at or under this, in m/s, are calms; 0 if left out.")]


class MastOptions(TypedDict, total=False):
    speed_unit: SpeedUnit
    sensor: Sensor


class ShearOptions(MastOptions, total=False):
    min_speed: Annotated[float, Number("Rows count when every height is above this, in m/s; 3 if left out.")]


class WeibullOptions(MastOptions, total=False):
    calm: Calm


class StatisticalOptions(YearOptions, total=False):
    site_ratio: Annotated[
        float, Number("The site's mean speed over the record's; 1 if left out. See SITE_RATIOS.")
    ]
    shape_ratio: Annotated[float, Number("The site's Weibull shape over the record's. See SITE_RATIOS.")]
    site_height: Annotated[
        float, Number("The site's height in those ratios, in m; measured_height if left out.")
    ]
    order: Annotated[
        str,
        Choice(
            "site_first (the default) scales to the site, then moves to hub height; height_first is the reverse.",
            ORDERS,
        ),
    ]
    calm: Calm
    speed_unit: SpeedUnit


def flagged_periods(
    rows: list[dict[str, Any]] | None, options: Mapping[str, Any]
) -> tuple[list[tuple[Any, Any]], dict[str, Any]]:
    """(start, stop) of the rows that apply to the sensor, and the options less `sensor`."""
    others = dict(options)
    sensor = others.pop("sensor", None)
    periods = zip(*period_bounds((row["Start"], row["Stop"]) for row in rows or ()), strict=True)
    applying = [wind.flag_applies(row.get("Sensor"), sensor) for row in rows or ()]
    return list(compress(periods, applying)), others


def _trusted(
    mast: MastTable, flagged: list[dict[str, Any]] | None, options: Mapping[str, Any]
) -> tuple[Floats, dict[str, Any]]:
    periods, others = flagged_periods(flagged, options)
    if mast.times is None:
        if periods:
            raise InputError("flagged periods need dates: give speeds with its column of dates first")
        return mast.speeds, others
    unflagged = wind.blank_flagged(mast.times, mast.speeds, periods)
    return wind.blank_stuck(mast.times, unflagged, others.get("speed_unit", "m/s")), others


def _only_column(table: Floats) -> Floats:
    if table.shape[1] != 1:
        raise InputError(f"speeds: expected one column of speeds, found {table.shape[1]}")
    return table[:, 0]


@worksheet_function(CATEGORY, "=WIND_SHEAR(sample_mast, {80,60,40})")
def wind_shear(
    speeds: MastSpeeds, heights: Heights, flagged: FlaggedPeriods = None, **options: Unpack[ShearOptions]
) -> dict[str, Any]:
    """The power-law shear and the log law's roughness length, from the mean speeds at two or more heights.

    The roughness is empty where the speed does not rise with height.
    """
    table, others = _trusted(speeds, flagged, options)
    fit = wind.fit_shear(table, heights, **others)
    means = {f"mean_{number}": mean for number, mean in enumerate(fit.mean_speeds, start=1)}
    return {"shear": fit.shear, "roughness": fit.roughness, "rows": fit.rows, **means}


@worksheet_function(CATEGORY, "=WEIBULL_FIT(sample_mast_speeds)")
def weibull_fit(
    speeds: OneSensor,
    flagged: FlaggedPeriods = None,
    *,
    seed: Seed = DEFAULT_SEED,
    **options: Unpack[WeibullOptions],
) -> dict[str, Any]:
    """The maximum-likelihood Weibull distribution of wind speeds, its share of calms, and a Kolmogorov-Smirnov test.

    `p_value` allows for the fit being made on the same speeds, and `plain_p_value` does not. Both take the speeds
    as independent, so a long, fine record nearly always fails: judge it by `energy_error`, the fit's mean cubed
    speed over the record's, less 1.
    """
    table, others = _trusted(speeds, flagged, options)
    test = wind.weibull_test(_only_column(table), seed=seed, **others)
    figures = asdict(test)
    return {**figures.pop("law"), "mean": test.law.mean, **figures}


@worksheet_function(CATEGORY, "=WEIBULL_HISTOGRAM(sample_mast_speeds, 2)")
def weibull_histogram(
    speeds: OneSensor,
    width: Annotated[float, Number("The width of a bin, in m/s.")] = 1.0,
    flagged: FlaggedPeriods = None,
    **options: Unpack[WeibullOptions],
) -> pd.DataFrame:
    """The share of the time in each bin of speed, beside the Weibull fit's: From, To, Observed and Weibull."""
    table, others = _trusted(speeds, flagged, options)
    return wind.weibull_histogram(_only_column(table), width, **others)


@worksheet_function(CATEGORY, "=WIND_SPREAD(sample_mast_dates, sample_mast_speeds)")
def wind_spread(
    dates: Annotated[Times, Dates("The time of each speed, at a step of 6 hours or less.")],
    speeds: RecordSpeeds,
    flagged: FlaggedPeriods = None,
    **options: Unpack[MastOptions],
) -> dict[str, float]:
    """How the wind spreads within a day, fitted on a fine record, as options for WIND_INDEX on daily means."""
    trusted, others = _trusted(MastTable(dates, speeds), flagged, options)
    model = wind.fit_spread(dates, trusted, **others)
    return {"spread_base": model.base, "spread_slope": model.slope}


@worksheet_function(CATEGORY, "=HEIGHT_LAW(sample_mast, {80,60,40})")
def height_law(
    speeds: MastSpeeds, heights: Heights, flagged: FlaggedPeriods = None, **options: Unpack[WeibullOptions]
) -> ModelTable:
    """The constants a and b that move a Weibull distribution with height, fitted on a mast, for STATISTICAL_INDEX."""
    table, others = _trusted(speeds, flagged, options)
    return wind.fit_height_law(table, heights, **others).to_table()


@worksheet_function(
    CATEGORY,
    '=STATISTICAL_INDEX(sample_dates, sample_speeds, "V80", 80, 100, {"a",0.05;"b",0.06})',
    blank=(*INDEX_BLANKS, "Shape", "Scale"),
)
def statistical_index(
    dates: RecordDates,
    speeds: RecordSpeeds,
    curve: TurbineCurve = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    height_law: Annotated[
        ModelTable | None, Pairs("The table from HEIGHT_LAW; a = 1/7, b = 0 if left out.")
    ] = None,
    **options: Unpack[StatisticalOptions],
) -> pd.DataFrame:
    """The index from each year's Weibull fit, moved to the hub, scaled to the site and integrated over the curve.

    The table is that of WIND_INDEX, with the Shape and Scale of each year's distribution at the hub.
    """
    law = None if height_law is None else wind.HeightLaw.from_table(height_law)
    turbine = chosen_curve(curve, options)
    return wind.statistical_index(
        dates, speeds, turbine, hub_height, measured_height, law, **other_options(options)
    ).table
