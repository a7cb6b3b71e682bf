from .inflows import (
    dated_periods as dated_periods,
    inflow_years as inflow_years,
    mean_year as mean_year,
    period_of as period_of,
    price_year as price_year,
)
from .marginal import (
    CapacityValues as CapacityValues,
    MarginalValue as MarginalValue,
    capacity_values as capacity_values,
)
from .path import REGIMES as REGIMES, HotellingPath as HotellingPath, hotelling_path as hotelling_path
from .plant import Plant as Plant, hydro_plant as hydro_plant
from .record import Operation as Operation, RecordStudy as RecordStudy, record_study as record_study
from .seasons import Transition as Transition, transition as transition
from .sizing import (
    Sizing as Sizing,
    best_sizes as best_sizes,
    cost_sensitivity as cost_sensitivity,
    sizing_grid as sizing_grid,
)
from .values import WaterValues as WaterValues, water_values as water_values
