from .atlas import grid_prices as grid_prices, npv_atlas as npv_atlas
from .atlas_map import draw_atlas as draw_atlas
from .calibration import fit_market as fit_market, recalibrate as recalibrate
from .capture import capture_rate as capture_rate, price_correlation as price_correlation
from .demand import (
    DemandModel as DemandModel,
    SeasonalDemandModel as SeasonalDemandModel,
    daily_temperatures as daily_temperatures,
    expected_demand as expected_demand,
    fit_demand as fit_demand,
    read_demand_model as read_demand_model,
)
from .fleet import FleetBonus as FleetBonus, fleet_bonus as fleet_bonus
from .grid import open_grid as open_grid, scheduler_at as scheduler_at
from .hourly_wind import (
    HourlyWindModel as HourlyWindModel,
    bridge_to_hours as bridge_to_hours,
    fit_hourly_wind as fit_hourly_wind,
)
from .local_output import LocalOutputModel as LocalOutputModel, fit_local_output as fit_local_output
from .national_wind import (
    NationalWindModel as NationalWindModel,
    RankedWindModel as RankedWindModel,
    expected_national_wind as expected_national_wind,
    fit_national_wind as fit_national_wind,
    read_wind_model as read_wind_model,
)
from .ppa import ppa_revenue as ppa_revenue
from .price_fit import fit_prices as fit_prices
from .price_risk import (
    Terms as Terms,
    compare_structures as compare_structures,
    replay_structures as replay_structures,
    struck_terms as struck_terms,
)
from .prices import PriceModel as PriceModel, simulate_prices as simulate_prices
from .projects import (
    NpvLaw as NpvLaw,
    Sampling as Sampling,
    compare_schemes as compare_schemes,
    judgement_error as judgement_error,
    law_table as law_table,
    quantile_table as quantile_table,
    virtual_projects as virtual_projects,
)
from .scenarios import Scenarios as Scenarios, run_scenarios as run_scenarios
from .schemes import SCHEMES as SCHEMES, Scheme as Scheme
from .simulation import (
    Capture as Capture,
    FarmPath as FarmPath,
    MarketModel as MarketModel,
    market_capture as market_capture,
    simulate_farm as simulate_farm,
)
from .value import (
    HourlyValue as HourlyValue,
    Project as Project,
    break_even_bonus as break_even_bonus,
    farm_npv as farm_npv,
    farm_npv_hourly as farm_npv_hourly,
)
from .weather import Weather as Weather, site_weather as site_weather
from .years import FarmYears as FarmYears, farm_years as farm_years, total_by_year as total_by_year
