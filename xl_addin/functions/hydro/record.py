"""A reservoir over a dated record of many years."""

from typing import Annotated, Any, Unpack

import numpy as np
import pandas as pd

from windcore import hydro
from windcore.checks import Floats
from windcore.hydro.plant import UNITS
from windcore.records import Times
from windcore.remembering import remembers_last
from xl_addin.cells import Choice, Date, Dates, Number, Numbers, Whole
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.hydro.terms import (
    CATEGORY,
    Capacity,
    ChokePrice,
    FiniteCapacity,
    InflowDates,
    PeriodOptions,
    Rate,
    RecordInflows,
    RecordOptions,
    Slope,
    TurbineLimit,
    ValueOptions,
    YearOptions,
)

SAMPLE_RIVER_DATES = Sample(
    "sample_river_dates",
    "Each month of 2001-2005",
    lambda: pd.date_range("2001", periods=60, freq="MS").to_series(),
)
SAMPLE_RIVER = Sample(
    "sample_river",
    "Made-up inflows in those months: five wet seasons of different sizes",
    lambda: np.outer([90, 130, 60, 120, 100], [1] * 6 + [0] * 6).ravel(),
)


def _years(dates: Times, inflows: Floats, options: dict[str, Any]) -> pd.DataFrame:
    """Takes the options that cut the record out of `options`."""
    cutting = {name: options.pop(name) for name in YearOptions.__annotations__ if name in options}
    return hydro.inflow_years(dates, inflows, rates=options.get("unit") == "m3/s", **cutting)


@remembers_last
def _record_study(dates: Times, inflows: Floats, *arguments: Any, **options: Any) -> "hydro.RecordStudy":
    return hydro.record_study(_years(dates, inflows, options), *arguments, **options)


def _water_values(dates: Times, inflows: Floats, *arguments: Any, **options: Any) -> "hydro.WaterValues":
    return hydro.water_values(_years(dates, inflows, options), *arguments, **options)


@worksheet_function(CATEGORY, "=HYDRO_MEAN_YEAR(sample_river_dates, sample_river)")
def hydro_mean_year(
    dates: InflowDates,
    inflows: RecordInflows,
    *,
    unit: Annotated[str, Choice("energy is added up over a period, and m3/s is averaged.", UNITS)] = "energy",
    part: Annotated[
        str,
        Choice(
            "mean (the default), or record to list every year's periods. By month or week, that is a quicker stand-in "
            "for a daily record.",
            ("mean", "record"),
        ),
    ] = "mean",
    **options: Unpack[YearOptions],
) -> pd.DataFrame:
    """The mean inflow of each period over a record's years, in its own unit, ready for HOTELLING_PATH.

    For flows in m³/s, set the unit option: otherwise the values are taken as energy, and added up.
    """
    years = hydro.inflow_years(dates, inflows, rates=unit == "m3/s", **options)
    return (
        hydro.mean_year(years)
        if part == "mean"
        else hydro.dated_periods(years, options.get("first_month", 1))
    )


@worksheet_function(CATEGORY, "=HYDRO_RECORD(sample_river_dates, sample_river, 120, 1, 0.1, 300, 70)")
def hydro_record(
    dates: InflowDates,
    inflows: RecordInflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: Capacity = None,
    turbine_limit: TurbineLimit = None,
    **options: Unpack[RecordOptions],
) -> pd.DataFrame:
    """Revenue, surplus and spill in each year of a record: with perfect foresight, and under a policy.

    The policy sees the storage and the present period's inflow. It expects the mean inflow in every later
    period, or follows WATER_VALUES if the policy option says so. Prices and limits given per period start in
    first_month. A year is named after the one it ends in. Storage carries over a year that is left out for its
    gaps. Shortfall is the minimum release that the policy could not make.
    """
    plant = choke_price, slope, rate, capacity, turbine_limit
    return _record_study(dates, inflows, *plant, **options).table()


@worksheet_function(CATEGORY, "=HYDRO_RECORD_SPREAD(sample_river_dates, sample_river, 120, 1, 0.1, 300, 70)")
def hydro_record_spread(
    dates: InflowDates,
    inflows: RecordInflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: Capacity = None,
    turbine_limit: TurbineLimit = None,
    *,
    part: Annotated[
        str,
        Choice("revenue, or storage: the policy's closing storage in each period.", ("revenue", "storage")),
    ] = "revenue",
    **options: Unpack[RecordOptions],
) -> pd.DataFrame:
    """The spread of HYDRO_RECORD's yearly revenue, with foresight and without, and the cost of unknown inflows.

    P90 is exceeded in nine years out of ten. Level surplus is the steady yearly amount with the same present value
    as the record's surplus, and its Difference is the cost of not knowing.
    """
    plant = choke_price, slope, rate, capacity, turbine_limit
    study = _record_study(dates, inflows, *plant, **options)
    return study.spread() if part == "revenue" else study.storage_spread()


@worksheet_function(CATEGORY, "=HYDRO_PRICE_YEAR(sample_river_dates, sample_river)")
def hydro_price_year(
    dates: Annotated[Times, Dates("The start of each price's interval: a month at most.")],
    prices: Annotated[
        Floats, Numbers("Market prices over a year or more.", ("Price", "Prices"), gaps=True, along="dates")
    ],
    **options: Unpack[PeriodOptions],
) -> pd.DataFrame:
    """The mean market price in each period of the year, ready to be a choke_price with a slope of 0."""
    return hydro.price_year(dates, prices, **options)


@worksheet_function(CATEGORY, "=WATER_VALUES(sample_river_dates, sample_river, 120, 1, 0.1, 300, 70)")
def water_values(
    dates: InflowDates,
    inflows: RecordInflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: FiniteCapacity,
    turbine_limit: TurbineLimit = None,
    *,
    wetness: Annotated[
        int | None,
        Whole("The wetness class to show; 1 is the driest. Default: a block of rows for each."),
    ] = None,
    **options: Unpack[ValueOptions],
) -> pd.DataFrame:
    """What stored water is worth when the rain is not known: a row per period and a column per storage level.

    It is found by stochastic dynamic programming on the record. Storage is at the period's start, in the unit of
    capacity, and values are per unit of energy, as prices are. Generate when the price is above the value.
    Demand, limits and units are those of HOTELLING_PATH; those given per period start in first_month.
    """
    plant = choke_price, slope, rate, capacity, turbine_limit
    return _water_values(dates, inflows, *plant, **options).table(wetness).reset_index()


@worksheet_function(
    CATEGORY, "=HYDRO_RELEASE(DATE(2026,8,15), 200, sample_river_dates, sample_river, 120, 1, 0.1, 300, 70)"
)
def hydro_release(
    day: Annotated[np.datetime64, Date("Today's date, which picks the period.")],
    storage: Annotated[float, Number("Today's storage, in the unit of capacity.")],
    dates: InflowDates,
    inflows: RecordInflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: FiniteCapacity,
    turbine_limit: TurbineLimit = None,
    inflow: Annotated[
        float | None,
        Number("The period's inflow, as seen or forecast. If omitted, the record's median for it."),
    ] = None,
    **options: Unpack[ValueOptions],
) -> dict[str, float]:
    """Today's release and water value under WATER_VALUES' policy, for a date and a storage.

    The release is the mean over one period's length from today, at the price of the period that holds today.
    Flows and storage are in the plant's units, and Output is energy.
    """
    calendar: dict[str, Any] = {
        name: each for name, each in options.items() if name in PeriodOptions.__annotations__
    }
    values = _water_values(dates, inflows, choke_price, slope, rate, capacity, turbine_limit, **options)
    return values.decision(hydro.period_of(day, **calendar), storage, inflow)
