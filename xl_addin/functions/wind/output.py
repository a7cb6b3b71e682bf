"""An index against a farm's real output: the farm's own curve, and basis risk."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, TypedDict, Unpack

import pandas as pd

from windcore import wind
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import Times
from windcore.samples.site import la_haute_borne_farm
from windcore.wind.curves import DEFAULT_CURVE
from windcore.wind.farm import OUTPUT_UNITS, PERIODS
from windcore.wind.sectors import DEFAULT_SECTORS
from xl_addin.cells import Choice, Date, Dates, Number, Numbers, Whole
from xl_addin.cells.curve import CurveOptions, chosen_curve, other_options
from xl_addin.cells.wind import ByPeriod
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Shear, SpeedUnit
from xl_addin.functions.wind.index import (
    INDEX_BLANKS,
    CoverageOptions,
    RecordDates,
    RecordSpeeds,
    TurbineCurve,
)
from xl_addin.functions.wind.site import CATEGORY, FlaggedPeriods, flagged_periods

SAMPLE_OUTPUT = Sample(
    "sample_output",
    "Date and Output: La Haute Borne's mean kW by day, 2014-15",
    lambda: (
        la_haute_borne_farm()["output_kw"].resample("D").mean().rename_axis("Date").reset_index(name="Output")
    ),
)
SAMPLE_FARM = Sample(
    "sample_farm",
    "Time, Speed, Output and Direction at that farm by the hour, January to March 2014",
    lambda: (
        la_haute_borne_farm()
        .loc[:"2014-03"]
        .reset_index()
        .set_axis(["Time", "Speed", "Output", "Direction"], axis=1)
    ),
)
_FARM = "sample_dates, sample_speeds, sample_output, sample_output"

OutputDates = Annotated[
    Times, Dates("The time of each output. Its step may differ from the wind's, or be a month.")
]
Output = Annotated[
    Floats,
    Numbers(
        "The farm's output. A blank is a gap.", ("Output", "Power", "Energy"), gaps=True, along="output_dates"
    ),
]

Directions = Annotated[
    Floats | None,
    Numbers("The direction of each speed, in degrees.", ("Direction",), gaps=True, along="dates"),
]
Factors = Annotated[
    Floats | None,
    Numbers(
        "The table from FARM_SECTORS: a factor on the speed in each sector, clockwise from north.",
        ("Factor",),
    ),
]


class FarmOptions(TypedDict, total=False):
    first_day: Annotated[pd.Timestamp, Date("The first day to use.")]
    last_day: Annotated[pd.Timestamp, Date("The last day to use.")]
    output_unit: Annotated[
        str, Choice("Mean kW (the default) or MW, or kWh or MWh in each step.", OUTPUT_UNITS)
    ]
    speed_unit: SpeedUnit
    offset_hours: Annotated[float, Number("Hours to add to the output's stamps; 0 if left out.")]


class ComparisonOptions(FarmOptions, CurveOptions, total=False):
    pass


class FarmIndexOptions(CoverageOptions, total=False):
    speed_unit: SpeedUnit


def _farm(
    *records: Any,
    flagged: list[dict[str, Any]] | None,
    options: Mapping[str, Any],
    factors: Floats | None = None,
) -> "wind.FarmRecord":
    periods, others = flagged_periods(flagged, other_options(options))
    days = others.pop("first_day", None), others.pop("last_day", None)
    farm = wind.farm_record(*records, flagged=periods, **others).between(*days)
    return farm if factors is None else farm.by_sector(factors)


def _require_factors(directions: Floats | None, factors: Floats | None) -> None:
    if directions is not None and factors is None:
        raise InputError("directions act through factors: give the table from FARM_SECTORS too")


@worksheet_function(
    CATEGORY, "=FARM_SECTORS(sample_farm, sample_farm, sample_farm, sample_farm, sample_farm)"
)
def farm_sectors(
    dates: RecordDates,
    speeds: RecordSpeeds,
    output_dates: OutputDates,
    output: Output,
    directions: Directions = None,
    flagged: FlaggedPeriods = None,
    *,
    sectors: Annotated[int, Whole("The number of direction sectors.")] = DEFAULT_SECTORS,
    **options: Unpack[FarmOptions],
) -> pd.DataFrame:
    """The factor by which the farm's wind differs from the record's in each direction: Direction, Factor, Periods.

    Give the table, with the directions, to FARM_CURVE, FARM_OUTPUT and FARM_INDEX. With no directions it has one
    row, and changes nothing.
    """
    farm = _farm(dates, speeds, output_dates, output, directions, flagged=flagged, options=options)
    return wind.fit_sector_factors(farm, sectors)


@worksheet_function(CATEGORY, f"=FARM_CURVE({_FARM})")
def farm_curve(
    dates: RecordDates,
    speeds: RecordSpeeds,
    output_dates: OutputDates,
    output: Output,
    flagged: FlaggedPeriods = None,
    directions: Directions = None,
    factors: Factors = None,
    *,
    width: Annotated[float, Number("The width of a speed bin, in m/s.")] = 0.5,
    cut_out: Annotated[float, Number("The speed at which the curve ends, in m/s.")] = 25.0,
    **options: Unpack[FarmOptions],
) -> pd.DataFrame:
    """The whole farm's power curve, Speed and kW, fitted on its output against a wind record.

    Shear, wakes, losses and the spread within a step are already in it: use it in FARM_OUTPUT or FARM_INDEX,
    on the same record at the same step, and with the same factors if any.
    """
    _require_factors(directions, factors)
    farm = _farm(
        dates, speeds, output_dates, output, directions, flagged=flagged, options=options, factors=factors
    )
    return wind.fit_farm_curve(farm, width=width, cut_out=cut_out).table()


@worksheet_function(CATEGORY, f"=FARM_OUTPUT({_FARM})", blank=("Modelled", "Actual"))
def farm_output(
    dates: RecordDates,
    speeds: RecordSpeeds,
    output_dates: OutputDates,
    output: Output,
    curve: TurbineCurve = DEFAULT_CURVE,
    period: Annotated[str, Choice("day, week, month, quarter or year.", tuple(PERIODS))] = "month",
    flagged: FlaggedPeriods = None,
    directions: Directions = None,
    factors: Factors = None,
    *,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    shear: Shear = None,
    min_coverage: Annotated[float, Number("The coverage under which a period is left empty.")] = 0.8,
    **options: Unpack[ComparisonOptions],
) -> pd.DataFrame:
    """Modelled against actual mean kW over the same times: Period, Modelled, Actual and Coverage, for BASIS_RISK."""
    _require_factors(directions, factors)
    farm = _farm(
        dates, speeds, output_dates, output, directions, flagged=flagged, options=options, factors=factors
    )
    factor = wind.shear_factor(hub_height, measured_height, shear)
    return wind.compare_output(
        farm, chosen_curve(curve, options, of_farm=True), period, hub_factor=factor, min_coverage=min_coverage
    )


@worksheet_function(
    CATEGORY,
    '=FARM_INDEX(sample_reference, sample_reference, "V80", sample_reference, {1.1;0.9})',
    blank=INDEX_BLANKS,
)
def farm_index(
    dates: RecordDates,
    speeds: RecordSpeeds,
    curve: TurbineCurve,
    directions: Directions = None,
    factors: Factors = None,
    **options: Unpack[FarmIndexOptions],
) -> pd.DataFrame:
    """The table of WIND_INDEX for a curve from FARM_CURVE, with the factors from FARM_SECTORS if it had any."""
    _require_factors(directions, factors)
    arguments = dict[str, Any](options)
    scaled = wind.blank_stuck(dates, wind.checked_speeds(speeds, arguments.pop("speed_unit", "m/s")))
    if factors is not None:
        scaled = wind.sector_speeds(scaled, directions, factors)
    return wind.production_index(dates, scaled, chosen_curve(curve, of_farm=True), **arguments).table


@worksheet_function(CATEGORY, f"=BASIS_RISK(FARM_OUTPUT({_FARM}), FARM_OUTPUT({_FARM}))")
def basis_risk(
    index: Annotated[
        pd.Series, ByPeriod("The index or modelled output by period, or its table.", ("Modelled", "Index"))
    ],
    output: Annotated[
        pd.Series,
        ByPeriod("The real output in the same periods, or its table.", ("Actual", "Output"), along="index"),
    ],
    strike: Annotated[float, Number("In points: the farm is short, and a put pays, below it.")] = 100.0,
    *,
    index_base: Annotated[
        float | None, Number("The index that stands for 100 points; its mean if left out.")
    ] = None,
    output_base: Annotated[
        float | None, Number("The output that stands for 100 points; its mean if left out.")
    ] = None,
) -> dict[str, float]:
    """How well an index tracks real output: R², residual spread, hedge ratio, and shortfalls that a put misses.

    Two tables that start with a Year, Period, Month or Date column are matched on it; other ranges, row by row.
    Both series are put in points of their base. For an index that is in points already, set index_base to 100.
    `short_unpaid` counts the periods in which the farm is short and the put pays nothing, and `unpaid_share` is their
    share of all periods.
    """
    return asdict(wind.basis_risk(index, output, strike, index_base=index_base, output_base=output_base))
