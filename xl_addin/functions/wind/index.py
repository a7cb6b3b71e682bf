"""The production index, its diagnostics, and power curves."""

from dataclasses import asdict
from typing import Annotated, Any, TypedDict, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, wind
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import Times
from windcore.wind.curves import DEFAULT_CURVE
from windcore.wind.speeds import CAPACITY_FACTOR, VARIABLES
from xl_addin.cells import Choice, Date, Dates, Flag, Number, Numbers, Text, Whole, Yearly
from xl_addin.cells.curve import Curve, CurveInput, CurveOptions, chosen_curve, other_options
from xl_addin.cells.wind import SPEED_HEADERS, Speeds, SpeedsAndSpread
from xl_addin.declaration import worksheet_function
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Seed, Shear, SpeedUnit
from xl_addin.functions.hedging.terms import Index, Method

CATEGORY = "Production index"
INDEX_BLANKS = ("Index", "Capacity factor", "MWh")
_SAMPLE_INDEX = "WIND_INDEX(sample_dates, sample_speeds)"

RecordDates = Annotated[
    Times, Dates("The time of each speed, at a regular step of a day or less, in any order.")
]
RecordSpeeds = Annotated[Floats, Speeds("Mean wind speeds. A blank is a gap.")]
SpreadSpeeds = Annotated[
    tuple[Floats, Floats | None],
    SpeedsAndSpread(
        "Mean wind speeds; a blank is a gap. A second column may hold their spread, for within_day."
    ),
]
TurbineCurve = Annotated[CurveInput, Curve()]
Roughness = Annotated[
    float | None, Number("The roughness length in m, to use the log law in place of shear.")
]
YearlyIndex = Annotated[pd.Series, Yearly("The index by year, or the table from WIND_INDEX.")]


class CoverageOptions(TypedDict, total=False):
    first_month: Annotated[
        int, Whole("The month, 1 to 12, that starts each year and dates it; 1 if left out.")
    ]
    min_coverage: Annotated[float, Number("The coverage under which a year is left out; 0.9 if left out.")]


class YearOptions(CurveOptions, CoverageOptions, total=False):
    turbines: Annotated[int, Whole("The number of turbines; 1 if left out.")]
    losses: Annotated[float, Number("The fraction of output lost; 0 if left out.")]


class IndexOptions(YearOptions, total=False):
    within_day: Annotated[
        bool, Flag("TRUE allows for the spread of the wind within each day. Off if left out.")
    ]
    spread_base: Annotated[
        float, Number("The within-day standard deviation at a mean of 0, m/s: see WIND_SPREAD.")
    ]
    spread_slope: Annotated[
        float, Number("That deviation's rise for each m/s of the day's mean: see WIND_SPREAD.")
    ]
    roughness: Roughness


class RecordIndexOptions(IndexOptions, total=False):
    speed_unit: SpeedUnit


class AnyRecordOptions(RecordIndexOptions, total=False):
    variable: Annotated[
        str,
        Choice("What the record holds: wind (default), or capacity factor, which needs no curve.", VARIABLES),
    ]
    unit: Annotated[str, Text("Of capacity factors: fraction (default) or %.")]


_FOR_FACTORS = ("unit", "rated_kw", "turbines", "losses", "first_month", "min_coverage")


def index_arguments(options: Any) -> dict[str, Any]:
    """`IndexOptions` as `production_index` takes them. A spread model turns within_day on, unless it is FALSE."""
    arguments = other_options(options)
    line = [arguments.pop(name) for name in ("spread_base", "spread_slope") if name in arguments]
    if len(line) == 1:
        raise InputError("give both spread_base and spread_slope, or neither")
    if line and arguments.get("within_day", True):
        arguments["within_day"] = wind.SpreadModel(*line)
    return arguments


@worksheet_function(CATEGORY, '=WIND_INDEX(sample_dates, sample_speeds, "V80", 80, 100)', blank=INDEX_BLANKS)
def wind_index(
    dates: RecordDates,
    speeds: SpreadSpeeds,
    curve: TurbineCurve = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    shear: Shear = None,
    **options: Unpack[AnyRecordOptions],
) -> pd.DataFrame:
    """The yearly production index of a wind record: Year, Index, Capacity factor, MWh and Coverage.

    The mean of the kept years is 100. A year under the minimum coverage, or with an empty month, is listed with
    an empty index. With `within_day`, the power is integrated over each mean's spread: that of the second column
    of `speeds` if there is one; else, for daily means, `spread_base` + `spread_slope` × the mean, or by default
    1 m/s + 10% of the hub speed.

    With `variable` set to capacity factor, `speeds` holds capacity factors from 0 to 1. Give no curve or heights;
    MWh is empty unless `rated_kw` is given.
    """
    if options.pop("variable", "wind") == CAPACITY_FACTOR:
        given: dict[str, Any] = {"hub_height": hub_height, "measured_height": measured_height, "shear": shear}
        given |= {"curve": None if curve == DEFAULT_CURVE else curve, **options}
        for name, value in given.items():
            if value is not None and name not in _FOR_FACTORS:
                raise InputError(f"{name} has no meaning for a record of capacity factors: leave it out")
        return wind.capacity_factor_index(dates, speeds[0], **{name: given[name] for name in options}).table
    if "unit" in options:
        raise InputError("unit goes with the variable capacity factor; for wind speeds, give speed_unit")
    return modelled_index(dates, speeds, curve, hub_height, measured_height, shear, options).table


def modelled_index(
    dates: Times,
    speeds: tuple[Floats, Floats | None],
    curve: CurveInput,
    hub_height: float | None,
    measured_height: float | None,
    shear: float | None,
    options: Any,
) -> "wind.ProductionIndex":
    arguments = index_arguments(options)
    means, spread = speeds
    if arguments.get("within_day"):
        arguments["spread"] = spread
    turbine = chosen_curve(curve, options)
    return wind.production_index(dates, means, turbine, hub_height, measured_height, shear, **arguments)


@worksheet_function(CATEGORY, "=STUCK_PERIODS(sample_dates, sample_speeds)")
def stuck_periods(dates: RecordDates, speeds: RecordSpeeds, *, speed_unit: SpeedUnit = "m/s") -> pd.DataFrame:
    """Where a sensor gave one reading for a week or more: Start, Stop and Speed in m/s. With none, only the header.

    The index and the site functions treat these periods as gaps.
    """
    return wind.stuck_periods(dates, speeds, speed_unit)


@worksheet_function(CATEGORY, "=HUB_SPEED({5;6.5}, 80, 10)", blank=True)
def hub_speed(
    speeds: Annotated[Floats, Numbers("Wind speeds. A blank stays empty.", SPEED_HEADERS, gaps=True)],
    hub_height: Annotated[float, Number("The height wanted, in m.")],
    measured_height: Annotated[float, Number("The height of the speeds, in m.")],
    shear: Shear = None,
    *,
    roughness: Roughness = None,
    speed_unit: SpeedUnit = "m/s",
) -> Floats:
    """Speeds moved to hub height by the power law or the log law, in m/s."""
    given = wind.checked_speeds(speeds, speed_unit, at_least=1)
    return wind.hub_speed(given, hub_height, measured_height, shear, roughness)


@worksheet_function(CATEGORY, "=POWER_CURVES()")
def power_curves() -> pd.DataFrame:
    """The built-in power curves: name, rating in kW, and cut-in and cut-out speeds in m/s."""
    return wind.curve_catalogue()


@worksheet_function(CATEGORY, '=POWER_CURVE("V80")')
def power_curve(curve: TurbineCurve = DEFAULT_CURVE, **options: Unpack[CurveOptions]) -> pd.DataFrame:
    """A power curve's points, Speed and kW, as the other functions use them."""
    return chosen_curve(curve, options).table()


@worksheet_function(CATEGORY, f"=INDEX_EXCEEDANCE({_SAMPLE_INDEX})")
def index_exceedance(
    index: Index,
    probabilities: Annotated[Any, Numbers("Fractions; 0.5, 0.75, 0.9 and 0.99 if left out.")] = (
        0.5,
        0.75,
        0.9,
        0.99,
    ),
    terms: Annotated[Any, Numbers("Terms in years; 1 and 10 if left out.")] = (1, 10),
    method: Method = "normal",
) -> pd.DataFrame:
    """P50, P75, P90 and P99 of the index over 1 and 10 years. By default the years are independent and normal
    about the record's mean; the drift method lets the level move.

    They hold the wind's variability alone, and none of the uncertainty of measurement or modelling.
    """
    return wind.exceedance(index, probabilities, terms, method)


@worksheet_function(CATEGORY, f"=INDEX_NORMALITY({_SAMPLE_INDEX})")
def index_normality(index: YearlyIndex) -> dict[str, float]:
    """The Shapiro-Wilk test: statistic (W), p_value and years. A small p_value speaks against normality."""
    return asdict(wind.normality(index))


@worksheet_function(CATEGORY, f"=INDEX_TREND({_SAMPLE_INDEX})")
def index_trend(index: YearlyIndex) -> dict[str, float]:
    """The linear trend of the index: slope in points a year, standard_error, p_value, mean, mean_year and years."""
    return asdict(wind.trend(index))


@worksheet_function(CATEGORY, f"=INDEX_DETREND({_SAMPLE_INDEX}, 2020)", blank=("Index", "Original"))
def index_detrend(
    index: YearlyIndex,
    to_year: Annotated[
        float | None, Number("The year whose trend level to take. Left out, the mean is kept.")
    ] = None,
) -> pd.DataFrame:
    """The index less its linear trend: Year, Index, Trend and Original. Not for pricing: by default it keeps the
    record's mean, so it makes a falling record cheaper to hedge. Price with the drift method.

    On 20 years falling from 115 to 85, by turns 4 above and below that line, a three-year put at 100 costs 5.09 as
    they are, 1.98 detrended, and 16.48 at the last year's level.
    """
    return wind.detrend(index, to_year=to_year)


@worksheet_function(
    CATEGORY, f"=INDEX_ADJUST({_SAMPLE_INDEX}, 2001, DATE(2010,7,1), -0.03)", blank=("Index", "Original")
)
def index_adjust(
    index: Index,
    first_year: Annotated[int | None, Whole("The first year to use. Left out, the record's first.")] = None,
    break_date: Annotated[
        pd.Timestamp | None, Date("The day on which the measurement changed, as when a mast was moved.")
    ] = None,
    break_size: Annotated[
        float | None,
        Number(
            "What the break did to the index: -0.08 for a fall of 8%. Left out, it is the change in the mean of up to "
            "ten years on each side, weather included."
        ),
    ] = None,
    *,
    first_month: Annotated[int, Whole("The month, 1 to 12, that starts each year of the index.")] = 1,
    start_year: Annotated[
        int | None,
        Whole(
            "The first year of the contract: the table then ends just before it, for other functions to price from."
        ),
    ] = None,
) -> pd.DataFrame:
    """The index from a first year on, with a known break corrected, and rebased to 100: Year, Index, Original and
    Factor. The years before the break are multiplied by Factor, to read as the later ones do."""
    return wind.adjust_index(index, first_year, break_date, break_size, first_month, start_year)


@worksheet_function(CATEGORY, f"=INDEX_BOOTSTRAP({_SAMPLE_INDEX})")
def index_bootstrap(
    index: YearlyIndex,
    level: Annotated[float, Number("The share of the resamples between Lower and Upper.")] = 0.95,
    *,
    resamples: Annotated[int, Whole("The number of resamples.")] = 10_000,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """Bootstrap intervals of the mean and standard deviation: Statistic, Estimate, Lower, Upper, Standard error."""
    return wind.bootstrap_intervals(index, level, resamples, seed)


@worksheet_function(CATEGORY, f"=INDEX_QUANTILES({_SAMPLE_INDEX})")
def index_quantiles(index: YearlyIndex) -> pd.DataFrame:
    """The sorted years beside the fitted normal distribution: Probability, Empirical and Fitted."""
    return wind.quantiles(index)
