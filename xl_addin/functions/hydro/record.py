"""A reservoir over a dated record of many years."""

from typing import Annotated, Any, Unpack

import numpy as np
import pandas as pd

from windcore import hydro
from windcore.checks import Floats
from windcore.hydro.plant import UNITS
from windcore.records import Times
from xl_addin.cells import Choice
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.hydro.terms import (
    CATEGORY,
    Capacity,
    ChokePrice,
    InflowDates,
    Rate,
    RecordInflows,
    RecordOptions,
    Slope,
    TurbineLimit,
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


def _record_study(dates: Times, inflows: Floats, *arguments: Any, **options: Any) -> "hydro.RecordStudy":
    cutting = {name: options.pop(name) for name in YearOptions.__annotations__ if name in options}
    years = hydro.inflow_years(dates, inflows, rates=options.get("unit") == "m3/s", **cutting)
    return hydro.record_study(years, *arguments, **options)


@worksheet_function(CATEGORY, "=HYDRO_MEAN_YEAR(sample_river_dates, sample_river)")
def hydro_mean_year(
    dates: InflowDates,
    inflows: RecordInflows,
    *,
    unit: Annotated[str, Choice("energy is added up over a period, and m3/s is averaged.", UNITS)] = "energy",
    **options: Unpack[YearOptions],
) -> pd.DataFrame:
    """The mean inflow of each period over a record's years, in its own unit, ready for HOTELLING_PATH."""
    return hydro.mean_year(hydro.inflow_years(dates, inflows, rates=unit == "m3/s", **options))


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
    """Revenue, surplus and spill in each year of a record: with perfect foresight, and under the mean-year policy.

    The policy sees the storage and the present period's inflow, and expects the mean inflow in every later
    period. Prices and limits given per period start in first_month. A year is named after the one it ends in.
    Storage carries over a year that is left out for its gaps. Shortfall is the minimum release that the policy
    could not make.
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
    **options: Unpack[RecordOptions],
) -> pd.DataFrame:
    """The spread of HYDRO_RECORD's yearly revenue, with foresight and without, and the cost of not knowing.

    P90 is passed in nine years out of ten. Level surplus is the steady yearly amount with the same present value
    as the record's surplus, and its Difference is the cost of not knowing.
    """
    plant = choke_price, slope, rate, capacity, turbine_limit
    return _record_study(dates, inflows, *plant, **options).spread()
