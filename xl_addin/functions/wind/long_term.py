"""A short record at the site against a long reference: correction, and checks on the reference."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any, TypedDict, Unpack

import pandas as pd

from windcore import wind
from windcore.checks import Floats
from windcore.model_table import ModelTable
from windcore.records import Times
from windcore.samples.site import demo_reference
from windcore.wind.alignment import STAMPS
from windcore.wind.correction import METHODS
from windcore.wind.curves import DEFAULT_CURVE
from xl_addin.cells import Choice, Dates, Number, Numbers, Pairs, TextOr, Whole
from xl_addin.cells.curve import CurveInput, CurveOptions, chosen_curve
from xl_addin.cells.wind import Speeds
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import HubHeight, Seed, Shear, SpeedUnit, among
from xl_addin.functions.wind.index import (
    INDEX_BLANKS,
    IndexOptions,
    RecordDates,
    RecordSpeeds,
    TurbineCurve,
    index_arguments,
)
from xl_addin.functions.wind.site import CATEGORY, Calm, FlaggedPeriods, Sensor, flagged_periods

SAMPLE_REFERENCE = Sample(
    "sample_reference",
    "Date, Speed and Direction at 50 m near that mast, by day, 2000 to June 2017",
    lambda: demo_reference().reset_index().set_axis(["Date", "Speed", "Direction"], axis=1),
)
_PAIR = "sample_mast_dates, sample_mast_speeds, sample_reference, sample_reference"
_MODEL = '{"method","regression";"period_hours",24;"slope",1.04;"intercept",-0.43}'

SiteDates = Annotated[Times, Dates("The time of each of the site's speeds.")]
SiteSpeeds = Annotated[Floats, Speeds("The site's speeds. A blank is a gap.", "site_dates")]
ReferenceDates = Annotated[Times, Dates("The time of each of the reference's speeds. Its step may differ.")]
ReferenceSpeeds = Annotated[Floats, Speeds("The long record's speeds. A blank is a gap.", "reference_dates")]
ReferenceDirections = Annotated[
    Floats | None,
    Numbers(
        "The reference's directions in degrees, for the sector methods.",
        ("Direction",),
        gaps=True,
        along="reference_dates",
    ),
]
Model = Annotated[ModelTable, Pairs("The table from LONG_TERM_FIT.")]
MastHeight = Annotated[float | None, Number("The height of the site's speeds, in m.")]
Stamp = Annotated[
    str, Choice("Where a stamp lies in its period: start, middle, end, or auto (the default).", STAMPS)
]
NeighbourDates = Annotated[
    Times | None, Dates("The dates of a sound record nearby, to test the ratio to it.")
]
NeighbourSpeeds = Annotated[Floats | None, Speeds("That record's speeds.", "neighbour_dates")]


class ReferenceOptions(TypedDict, total=False):
    reference_unit: SpeedUnit
    reference_stamp: Stamp


class AlignOptions(ReferenceOptions, total=False):
    min_days: Annotated[float, Number("The overlap demanded, in days; 180 if left out.")]
    min_correlation: Annotated[float, Number("The correlation demanded; 0.7 if left out.")]
    min_coverage: Annotated[
        float, Number("The coverage that a period needs in both records; 0.9 if left out.")
    ]
    period_hours: Annotated[float, Number("The averaging period, up to 24; the coarser step if left out.")]
    offset_hours: Annotated[
        float | str, TextOr(Number("Hours to add to the site's stamps, or auto; 0 if left out."))
    ]
    site_unit: SpeedUnit
    site_stamp: Stamp
    sensor: Sensor


class RatioOptions(AlignOptions, total=False):
    calm: Calm


class FitOptions(AlignOptions, CurveOptions, total=False):
    sectors: Annotated[int, Whole("The number of direction sectors; 12 if left out.")]
    folds: Annotated[int, Whole("The number of blocks of time in the cross-validation; 6 if left out.")]
    hub_height: HubHeight
    measured_height: MastHeight
    shear: Shear


class LongTermIndexOptions(IndexOptions, ReferenceOptions, total=False):
    pass


class CheckOptions(TypedDict, total=False):
    significance: Annotated[float, Number("The p-value under which a test warns; 0.01 if left out.")]
    min_coverage: Annotated[float, Number("The coverage under which a year is left out; 0.9 if left out.")]
    speed_unit: SpeedUnit
    seed: Seed


def _aligned(
    *records: Any, flagged: list[dict[str, Any]] | None, options: Mapping[str, Any]
) -> "wind.Concurrent":
    periods, others = flagged_periods(flagged, among(options, *AlignOptions.__annotations__))
    return wind.align(*records, flagged=periods, **others)


def _fit_arguments(curve: CurveInput, options: Mapping[str, Any]) -> dict[str, Any]:
    factor = wind.shear_factor(**among(options, "hub_height", "measured_height", "shear"))
    return {
        "curve": chosen_curve(curve, options),
        "hub_factor": factor,
        **among(options, "sectors", "folds"),
    }


@worksheet_function(CATEGORY, f"=LONG_TERM_FIT({_PAIR})")
def long_term_fit(
    site_dates: SiteDates,
    site_speeds: SiteSpeeds,
    reference_dates: ReferenceDates,
    reference_speeds: ReferenceSpeeds,
    directions: ReferenceDirections = None,
    flagged: FlaggedPeriods = None,
    method: Annotated[
        str,
        Choice(
            "best, ratio, regression or variance_ratio; put sector_ before the last three to fit by direction.",
            ("best", *METHODS),
        ),
    ] = "best",
    curve: TurbineCurve = DEFAULT_CURVE,
    **options: Unpack[FitOptions],
) -> ModelTable:
    """The long-term correction of a short site record against a reference, as a table of names and values.

    "best" takes the first in rank of LONG_TERM_METHODS; the curve and the heights serve that choice alone. The table
    gives the overlap, the correlation and the site's long_term_mean, and its reference_check warns of a break or drift.
    """
    pair = _aligned(
        site_dates,
        site_speeds,
        reference_dates,
        reference_speeds,
        directions,
        flagged=flagged,
        options=options,
    )
    return wind.fit_long_term(pair, method, **_fit_arguments(curve, options)).to_table()


@worksheet_function(CATEGORY, f"=LONG_TERM_METHODS({_PAIR}, sample_reference)")
def long_term_methods(
    site_dates: SiteDates,
    site_speeds: SiteSpeeds,
    reference_dates: ReferenceDates,
    reference_speeds: ReferenceSpeeds,
    directions: ReferenceDirections = None,
    flagged: FlaggedPeriods = None,
    curve: TurbineCurve = DEFAULT_CURVE,
    **options: Unpack[FitOptions],
) -> pd.DataFrame:
    """The correction methods, cross-validated: Method, Energy error, Energy bias, Speed error, Rank."""
    pair = _aligned(
        site_dates,
        site_speeds,
        reference_dates,
        reference_speeds,
        directions,
        flagged=flagged,
        options=options,
    )
    return wind.compare_methods(pair, **_fit_arguments(curve, options))


@worksheet_function(CATEGORY, f"=LONG_TERM_SPEEDS({_MODEL}, sample_reference, sample_reference)")
def long_term_speeds(
    model: Model,
    reference_dates: ReferenceDates,
    reference_speeds: ReferenceSpeeds,
    directions: ReferenceDirections = None,
    **options: Unpack[ReferenceOptions],
) -> pd.DataFrame:
    """The site's predicted record over the whole reference, at the fit's period: Date, and Speed in m/s.

    For a record too long to spill, use LONG_TERM_INDEX.
    """
    correction = wind.Correction.from_table(model)
    speeds = wind.long_term_speeds(correction, reference_dates, reference_speeds, directions, **options)
    return pd.DataFrame({"Date": speeds.index, "Speed": speeds.to_numpy()})


@worksheet_function(
    CATEGORY, f"=LONG_TERM_INDEX({_MODEL}, sample_reference, sample_reference)", blank=INDEX_BLANKS
)
def long_term_index(
    model: Model,
    reference_dates: ReferenceDates,
    reference_speeds: ReferenceSpeeds,
    directions: ReferenceDirections = None,
    curve: TurbineCurve = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MastHeight = None,
    shear: Shear = None,
    **options: Unpack[LongTermIndexOptions],
) -> pd.DataFrame:
    """The table of WIND_INDEX for the site's predicted record over the whole reference."""
    arguments = index_arguments(options)
    reading = {name: arguments.pop(name) for name in among(options, *ReferenceOptions.__annotations__)}
    correction = wind.Correction.from_table(model)
    speeds = wind.long_term_speeds(correction, reference_dates, reference_speeds, directions, **reading)
    turbine = chosen_curve(curve, options)
    return wind.production_index(
        speeds.index, speeds, turbine, hub_height, measured_height, shear, **arguments
    ).table


@worksheet_function(CATEGORY, f"=SITE_RATIOS({_PAIR})")
def site_ratios(
    site_dates: SiteDates,
    site_speeds: SiteSpeeds,
    reference_dates: ReferenceDates,
    reference_speeds: ReferenceSpeeds,
    flagged: FlaggedPeriods = None,
    **options: Unpack[RatioOptions],
) -> dict[str, float]:
    """The site's mean speed and Weibull shape over the reference's, in their overlap: options for STATISTICAL_INDEX."""
    pair = _aligned(
        site_dates, site_speeds, reference_dates, reference_speeds, flagged=flagged, options=options
    )
    return asdict(wind.site_ratios(pair, **among(options, "calm")))


@worksheet_function(CATEGORY, "=REFERENCE_CHECK(sample_dates, sample_speeds)")
def reference_check(
    dates: RecordDates,
    speeds: RecordSpeeds,
    neighbour_dates: NeighbourDates = None,
    neighbour_speeds: NeighbourSpeeds = None,
    **options: Unpack[CheckOptions],
) -> dict[str, Any]:
    """Tests a long record's yearly mean speeds for a break or a drift. The verdict is none, break or drift.

    It needs 8 full years. The size and date of the likeliest break are given whatever the verdict.
    """
    check = wind.check_homogeneity(dates, speeds, neighbour_dates, neighbour_speeds, **options)
    return {
        "message": check.message,
        **{name: value for name, value in vars(check).items() if name != "yearly"},
    }


@worksheet_function(CATEGORY, "=REFERENCE_YEARS(sample_dates, sample_speeds)")
def reference_years(
    dates: RecordDates,
    speeds: RecordSpeeds,
    neighbour_dates: NeighbourDates = None,
    neighbour_speeds: NeighbourSpeeds = None,
    **options: Unpack[CheckOptions],
) -> pd.DataFrame:
    """What REFERENCE_CHECK tests: Year, Mean speed (or Ratio to the neighbour), and the fitted Step and Trend."""
    return wind.check_homogeneity(dates, speeds, neighbour_dates, neighbour_speeds, **options).yearly
