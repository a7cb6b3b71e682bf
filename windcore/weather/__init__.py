"""The daily weather model, weather indexes, and options on them.

model = daily_model(dates, speeds).model
daily_put(model, "2027-01-01", "2027-12-31", tick=1.13, rate=0.0243)
simulated_price(model, "2027-01-01", "2027-03-31", WeatherContract("put", weather_index("mean speed")))
"""

from windcore.weather.calibration import Calibration, calibrate, daily_model
from windcore.weather.contracts import Valuation, WeatherContract
from windcore.weather.days import Period, period, standard_periods
from windcore.weather.distributions import speed_laws, speed_quantiles
from windcore.weather.exposure import contracts_needed, delivery_loss, expected_delivery_loss
from windcore.weather.fit_options import FitOptions
from windcore.weather.grids import compare_methods, exact_grid, simulated_grid
from windcore.weather.history import index_history, index_value
from windcore.weather.indexes import INDEXES, WeatherIndex, weather_index
from windcore.weather.model import DailyModel
from windcore.weather.pricing import SimulatedPrice, daily_put, exact_price, last_days, simulated_price
from windcore.weather.reports import REPORTS, diagnose, model_series, path_table
from windcore.weather.sensitivities import sensitivities
from windcore.weather.series import DailySeries, daily_series
from windcore.weather.simulation import Sampling, simulate_days
from windcore.weather.table import as_model, to_table
from windcore.weather.validation import back_test, spread_table
from windcore.weather.variants import matched_model

__all__ = [
    "INDEXES",
    "REPORTS",
    "Calibration",
    "DailyModel",
    "DailySeries",
    "FitOptions",
    "Period",
    "Sampling",
    "SimulatedPrice",
    "Valuation",
    "WeatherContract",
    "WeatherIndex",
    "as_model",
    "back_test",
    "calibrate",
    "compare_methods",
    "contracts_needed",
    "daily_model",
    "daily_put",
    "daily_series",
    "delivery_loss",
    "diagnose",
    "exact_grid",
    "exact_price",
    "expected_delivery_loss",
    "index_history",
    "index_value",
    "last_days",
    "matched_model",
    "model_series",
    "path_table",
    "period",
    "sensitivities",
    "simulate_days",
    "simulated_grid",
    "simulated_price",
    "speed_laws",
    "speed_quantiles",
    "spread_table",
    "standard_periods",
    "to_table",
    "weather_index",
]
