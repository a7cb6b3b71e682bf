from .calibration import Calibration, calibrate, daily_model
from .contracts import Valuation, WeatherContract
from .days import Period, period, standard_periods
from .distributions import speed_laws, speed_quantiles
from .exposure import contracts_needed, delivery_loss, expected_delivery_loss
from .fit_options import FitOptions
from .grids import compare_methods, exact_grid, simulated_grid
from .history import index_history, index_value
from .indexes import INDEXES, WeatherIndex, weather_index
from .model import DailyModel
from .pricing import SimulatedPrice, daily_put, exact_price, last_days, simulated_price
from .reports import REPORTS, diagnose, model_series, path_table
from .sensitivity import sensitivities
from .series import DailySeries, daily_series
from .simulation import Sampling, simulate_days
from .table import as_model, to_table
from .validation import back_test, spread_table
from .variants import matched_model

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
