"""A wind farm's value in the power market, under support schemes and scenarios (Tankov, 2021)."""

from windcore.market.atlas import grid_prices, npv_atlas
from windcore.market.atlas_map import draw_atlas
from windcore.market.calibration import recalibrate
from windcore.market.capture import capture_rate, price_correlation
from windcore.market.demand import DemandModel, daily_temperatures, expected_demand, fit_demand
from windcore.market.fleet import FleetBonus, fleet_bonus
from windcore.market.grid import open_grid, scheduler_at
from windcore.market.hourly_wind import HourlyWindModel, bridge_to_hours, fit_hourly_wind
from windcore.market.local_output import LocalOutputModel, fit_local_output
from windcore.market.national_wind import NationalWindModel, expected_national_wind, fit_national_wind
from windcore.market.price_fit import fit_prices
from windcore.market.prices import PriceModel, simulate_prices
from windcore.market.projects import (
    NpvLaw,
    Sampling,
    compare_schemes,
    judgement_error,
    law_table,
    quantile_table,
    virtual_projects,
)
from windcore.market.scenarios import Scenarios, run_scenarios
from windcore.market.schemes import SCHEMES, Scheme
from windcore.market.simulation import FarmPath, MarketModel, simulate_farm
from windcore.market.value import HourlyValue, Project, break_even_bonus, farm_npv, farm_npv_hourly
from windcore.market.weather import Weather, site_weather
from windcore.market.years import FarmYears, farm_years, total_by_year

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
