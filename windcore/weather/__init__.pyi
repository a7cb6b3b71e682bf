from .fitting.calibration import (
    Calibration as Calibration,
    calibrate as calibrate,
    daily_model as daily_model,
)
from .fitting.distributions import speed_laws as speed_laws, speed_quantiles as speed_quantiles
from .fitting.options import FitOptions as FitOptions
from .fitting.reports import (
    REPORTS as REPORTS,
    diagnose as diagnose,
    model_series as model_series,
    path_table as path_table,
)
from .fitting.validation import back_test as back_test, spread_table as spread_table
from .fitting.variants import matched_model as matched_model
from .fitting.walk_forward import walk_forward as walk_forward
from .measuring.days import Period as Period, period as period, standard_periods as standard_periods
from .measuring.history import index_history as index_history, index_value as index_value
from .measuring.indexes import (
    INDEXES as INDEXES,
    WeatherIndex as WeatherIndex,
    weather_index as weather_index,
)
from .measuring.series import DailySeries as DailySeries, daily_series as daily_series
from .model.parameters import DailyModel as DailyModel
from .model.simulation import Sampling as Sampling, simulate_days as simulate_days
from .model.table import as_model as as_model, to_table as to_table
from .pricing.contracts import Valuation as Valuation, WeatherContract as WeatherContract
from .pricing.exposure import (
    contracts_needed as contracts_needed,
    delivery_loss as delivery_loss,
    expected_delivery_loss as expected_delivery_loss,
)
from .pricing.grids import (
    compare_methods as compare_methods,
    exact_grid as exact_grid,
    simulated_grid as simulated_grid,
)
from .pricing.prices import (
    SimulatedPrice as SimulatedPrice,
    daily_put as daily_put,
    exact_price as exact_price,
    last_days as last_days,
    simulated_price as simulated_price,
)
from .pricing.sensitivity import sensitivities as sensitivities
