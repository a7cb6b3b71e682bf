"""Reservoir policy, water values and sizing."""

from typing import Annotated, Any, Unpack

import numpy as np
import pandas as pd

from windcore import hydro
from windcore.checks import Floats
from windcore.hydro.plant import DEFAULT_LIFE
from windcore.remembering import remembers_last
from xl_addin.cells import Numbers
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.hydro.terms import (
    CATEGORY,
    INFLOW_HEADERS,
    Capacity,
    ChokePrice,
    DemandOptions,
    FixedCost,
    Inflows,
    Life,
    PathOptions,
    PlantOptions,
    Rate,
    SiteOptions,
    Slope,
    StorageCost,
    TurbineCost,
    TurbineLimit,
)

SAMPLE_INFLOWS = Sample("sample_inflows", "100 for six periods, then 0 for six", lambda: [100] * 6 + [0] * 6)


def _path(*arguments: Any, **options: Any) -> "hydro.HotellingPath":
    horizon = {name: options.pop(name, None) for name in ("start_storage", "end_storage", "years")}
    return hydro.hotelling_path(hydro.hydro_plant(*arguments, **options), **horizon)


def _site(*arguments: Any, **options: Any) -> "hydro.Plant":
    largest = [options.pop(name, None) for name in ("max_capacity", "max_turbine_limit")]
    return hydro.hydro_plant(*arguments, *largest, **options)


@worksheet_function(CATEGORY, "=HOTELLING_PATH(sample_inflows, 120, 1, 0.1, 200)")
def hotelling_path(
    inflows: Inflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: Capacity = None,
    turbine_limit: TurbineLimit = None,
    **options: Unpack[PathOptions],
) -> pd.DataFrame:
    """The reservoir policy that maximises discounted surplus, with the value of water in each period.

    Price = choke_price - slope x output. By default this is the cycle that repeats for ever, whichever period
    the table starts in. Storage is at the period's end, and values are in that period's prices. Price = water
    value + turbine rent wherever output is positive; the rent is negative only where a minimum release forces
    water out for less than it is worth.
    """
    return _path(inflows, choke_price, slope, rate, capacity, turbine_limit, **options).table()


@worksheet_function(CATEGORY, "=HOTELLING_SUMMARY(sample_inflows, 120, 1, 0.1, 200)")
def hotelling_summary(
    inflows: Inflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: Capacity = None,
    turbine_limit: TurbineLimit = None,
    **options: Unpack[PathOptions],
) -> dict[str, float | None]:
    """The totals of HOTELLING_PATH: output, spill, revenue and surplus, and the period in which its cycle starts.

    Discounted amounts are valued at the start of the first period. The cycle start is empty if the reservoir
    never empties or the horizon is finite, and the surplus is empty if it is infinite.
    """
    return _path(inflows, choke_price, slope, rate, capacity, turbine_limit, **options).summary()


@worksheet_function(CATEGORY, "=HOTELLING_TRANSITION(50, {100;104}, 1, 0.3)")
def hotelling_transition(
    inflows: Annotated[
        Floats, Numbers("The steady inflow per period: one number, or one per period.", INFLOW_HEADERS)
    ],
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    **options: Unpack[DemandOptions],
) -> dict[str, float | str]:
    """The transition delay and the price path's type, I to IV, for a steady inflow and two seasons of demand.

    The delay is the years that the low season's price takes to grow to the high season's at the rate of
    interest. Water is in store all year in type I; storing starts late in II, storage ends early in III, and
    both in IV. Dates are in years from the start of the low season. Two choke prices make two half years.
    """
    steady = np.repeat(inflows, max(choke_price.size, slope.size, 2)) if inflows.size == 1 else inflows
    return hydro.transition(hydro.hydro_plant(steady, choke_price, slope, rate, **options)).summary()


@worksheet_function(CATEGORY, "=HYDRO_CAPACITY_VALUE(sample_inflows, 120, 1, 0.1, 150, 60, 30)")
def hydro_capacity_value(
    inflows: Inflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    capacity: Capacity = None,
    turbine_limit: TurbineLimit = None,
    life: Life = DEFAULT_LIFE,
    **options: Unpack[PlantOptions],
) -> pd.DataFrame:
    """What one more unit of storage (the toll) and of turbine capacity is worth, per year and over a life.

    Undiscounted adds up the year's tolls or rents. Per year discounts them to the start of the first period, and
    Capitalised repeats that for the life. New plant is the same for a reservoir that opens empty in the first
    period, as HYDRO_BEST_SIZE takes it to.
    """
    plant = hydro.hydro_plant(inflows, choke_price, slope, rate, capacity, turbine_limit, **options)
    return hydro.capacity_values(plant, life).table()


@remembers_last
def _best_sizes(
    plant: "hydro.Plant", storage_cost: float, turbine_cost: float, fixed_cost: float, life: int
) -> "hydro.Sizing":
    return hydro.best_sizes(plant, storage_cost, turbine_cost, fixed_cost=fixed_cost, life=life)


@worksheet_function(CATEGORY, "=HYDRO_BEST_SIZE(sample_inflows, 120, 1, 0.1, 200, 500, 100000, 30)")
def hydro_best_size(
    inflows: Inflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    storage_cost: StorageCost,
    turbine_cost: TurbineCost,
    fixed_cost: FixedCost = 0.0,
    life: Life = DEFAULT_LIFE,
    **options: Unpack[SiteOptions],
) -> dict[str, float | bool]:
    """The capacity and turbine limit with the highest net value for given unit costs, and whether to build at all.

    Net value is the discounted surplus over the life, less the costs, for a plant that opens empty in the first
    period. With a slope above 0 the surplus includes what users gain; Revenue is the owner's part. If storage or
    turbines cost nothing, the result is the smallest size that loses no surplus.
    """
    plant = _site(inflows, choke_price, slope, rate, **options)
    return _best_sizes(plant, storage_cost, turbine_cost, fixed_cost, life).summary()


@worksheet_function(CATEGORY, "=HYDRO_COST_SENSITIVITY({100;0}, {10;50}, 0, 0, 30, 5, 500, 1)")
def hydro_cost_sensitivity(
    inflows: Inflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    storage_cost: StorageCost,
    turbine_cost: TurbineCost,
    fixed_cost: FixedCost = 0.0,
    life: Life = DEFAULT_LIFE,
    **options: Unpack[SiteOptions],
) -> pd.DataFrame:
    """HYDRO_BEST_SIZE with the storage cost, and then the turbine cost, at 50%, 75%, 100%, 150% and 200%."""
    plant = _site(inflows, choke_price, slope, rate, **options)
    return hydro.cost_sensitivity(plant, storage_cost, turbine_cost, fixed_cost=fixed_cost, life=life)


@worksheet_function(
    CATEGORY, "=HYDRO_SIZING_GRID(sample_inflows, 120, 1, 0.1, 200, 500, 100000, 30, {150;250}, {50,60})"
)
def hydro_sizing_grid(
    inflows: Inflows,
    choke_price: ChokePrice,
    slope: Slope,
    rate: Rate,
    storage_cost: StorageCost,
    turbine_cost: TurbineCost,
    fixed_cost: FixedCost = 0.0,
    life: Life = DEFAULT_LIFE,
    capacities: Annotated[
        Floats | None, Numbers("The rows. If omitted, seven around the best.", ("Capacity",))
    ] = None,
    turbine_limits: Annotated[
        Floats | None, Numbers("The columns. If omitted, seven around the best.", ("Turbine limit",))
    ] = None,
    **options: Unpack[SiteOptions],
) -> pd.DataFrame:
    """The net value of HYDRO_BEST_SIZE, with a row for each capacity and a column for each turbine limit.

    A cell is empty if the site does not allow its sizes, or its capacity cannot keep the minimum storage and release.
    """
    plant = _site(inflows, choke_price, slope, rate, **options)
    sizes: dict[str, Any] = {"capacities": capacities, "turbine_limits": turbine_limits}
    if capacities is None or turbine_limits is None:
        sizes["best"] = _best_sizes(plant, storage_cost, turbine_cost, fixed_cost, life)
    return hydro.sizing_grid(
        plant, storage_cost, turbine_cost, fixed_cost=fixed_cost, life=life, **sizes
    ).reset_index()


def grid_around(best: "hydro.Sizing", **read: Any) -> pd.DataFrame:
    """HYDRO_SIZING_GRID from its arguments by name, where the best sizes are known and need no second search."""
    costs = {
        name: read.pop(name)
        for name in ("storage_cost", "turbine_cost", "fixed_cost", "life")
        if name in read
    }
    year = [read.pop(name) for name in ("inflows", "choke_price", "slope", "rate")]
    return hydro.sizing_grid(_site(*year, **read), best=best, **costs).reset_index()
