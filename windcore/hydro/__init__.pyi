from .inflows import inflow_years, mean_year
from .marginal import CapacityValues, MarginalValue, capacity_values
from .path import REGIMES, HotellingPath, hotelling_path
from .plant import Plant, hydro_plant
from .record import Operation, RecordStudy, record_study
from .seasons import Transition, transition
from .sizing import Sizing, best_sizes, cost_sensitivity, sizing_grid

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
