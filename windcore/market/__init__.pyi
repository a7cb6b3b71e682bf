from .atlas import grid_prices, npv_atlas
from .atlas_map import draw_atlas
from .calibration import recalibrate
from .capture import capture_rate, price_correlation
from .demand import DemandModel, daily_temperatures, expected_demand, fit_demand
from .fleet import FleetBonus, fleet_bonus
from .grid import open_grid, scheduler_at
from .hourly_wind import HourlyWindModel, bridge_to_hours, fit_hourly_wind
from .local_output import LocalOutputModel, fit_local_output
from .national_wind import NationalWindModel, expected_national_wind, fit_national_wind
from .price_fit import fit_prices
from .prices import PriceModel, simulate_prices
from .projects import (
    NpvLaw,
    Sampling,
    compare_schemes,
    judgement_error,
    law_table,
    quantile_table,
    virtual_projects,
)
from .scenarios import Scenarios, run_scenarios
from .schemes import SCHEMES, Scheme
from .simulation import FarmPath, MarketModel, simulate_farm
from .value import HourlyValue, Project, break_even_bonus, farm_npv, farm_npv_hourly
from .weather import Weather, site_weather
from .years import FarmYears, farm_years, total_by_year

__all__ = [
    "SCHEMES",
    "DemandModel",
    "FarmPath",
    "FarmYears",
    "FleetBonus",
    "HourlyValue",
    "HourlyWindModel",
    "LocalOutputModel",
    "MarketModel",
    "NationalWindModel",
    "NpvLaw",
    "PriceModel",
    "Project",
    "Sampling",
    "Scenarios",
    "Scheme",
    "Weather",
    "break_even_bonus",
    "bridge_to_hours",
    "capture_rate",
    "compare_schemes",
    "daily_temperatures",
    "draw_atlas",
    "expected_demand",
    "expected_national_wind",
    "farm_npv",
    "farm_npv_hourly",
    "farm_years",
    "fit_demand",
    "fit_hourly_wind",
    "fit_local_output",
    "fit_national_wind",
    "fit_prices",
    "fleet_bonus",
    "grid_prices",
    "judgement_error",
    "law_table",
    "npv_atlas",
    "open_grid",
    "price_correlation",
    "quantile_table",
    "recalibrate",
    "run_scenarios",
    "scheduler_at",
    "simulate_farm",
    "simulate_prices",
    "site_weather",
    "total_by_year",
    "virtual_projects",
]
