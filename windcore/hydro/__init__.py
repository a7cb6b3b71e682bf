"""Reservoir policy and water values, after Crampes and Moreaux (2018).

>>> plant = hydro_plant([100] * 6 + [0] * 6, choke_price=120, slope=1, rate=0.10, capacity=200)
>>> hotelling_path(plant).water_value[5:7].round(2).tolist()
[54.45, 84.87]
"""

from windcore.hydro.inflows import inflow_years, mean_year
from windcore.hydro.marginal import CapacityValues, MarginalValue, capacity_values
from windcore.hydro.path import REGIMES, HotellingPath, hotelling_path
from windcore.hydro.plant import Plant, hydro_plant
from windcore.hydro.record import Operation, RecordStudy, record_study
from windcore.hydro.seasons import Transition, transition
from windcore.hydro.sizing import Sizing, best_sizes, cost_sensitivity, sizing_grid

__all__ = [
    "REGIMES",
    "CapacityValues",
    "HotellingPath",
    "MarginalValue",
    "Operation",
    "Plant",
    "RecordStudy",
    "Sizing",
    "Transition",
    "best_sizes",
    "capacity_values",
    "cost_sensitivity",
    "hotelling_path",
    "hydro_plant",
    "inflow_years",
    "mean_year",
    "record_study",
    "sizing_grid",
    "transition",
]
