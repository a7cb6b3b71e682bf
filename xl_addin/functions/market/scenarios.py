"""From a weather record and a market model to a farm's years and scenarios."""

from typing import Annotated, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, market
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market.value import DEFAULT_RATE
from windcore.wind.curves import DEFAULT_CURVE
from windcore.wind.shear import shear_factor
from xl_addin.cells import Numbers
from xl_addin.cells.curve import Curve, CurveInput, CurveOptions, chosen_curve
from xl_addin.cells.wind import SPEED_HEADERS
from xl_addin.declaration import worksheet_function
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Seed, Shear
from xl_addin.functions.market.terms import (
    TEMPERATURE_HEADERS,
    Capacity,
    Capex,
    Columns,
    HourlyModel,
    Market,
    NormalTemperatures,
    Opex,
    Optional,
    PriceLevel,
    Rate,
    RecordDates,
    SchemeName,
    SiteModel,
    SiteSpeeds,
    TemperatureDates,
    Temperatures,
    TermOptions,
    Threshold,
    read_path,
    read_project,
    read_weather,
)

CATEGORY = "Farm value"
_MOST_SITE_YEARS = 15_000
"""Excel waits for a formula, so it is refused sooner than a script."""

_WEATHER = "GERMAN_MARKET(), sample_weather, sample_weather, sample_weather, sample_weather"


@worksheet_function(
    CATEGORY, '=MARKET_CAPTURE("FR", sample_weather, sample_weather, "V80", 80, 100)', blank=True
)
def market_capture(
    model: Market,
    dates: RecordDates,
    speeds: SiteSpeeds,
    curve: Annotated[CurveInput, Curve()] = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    shear: Shear = None,
    price_level: PriceLevel = None,
    *,
    seed: Seed = DEFAULT_SEED,
    **options: Unpack[CurveOptions],
) -> dict[str, float]:
    """Name | Value: the capture rate, mean price and capture price of a turbine at a site, in a market. It needs
    only the wind record, daily or finer.

    The price level does not move the capture rate. The capacity factor is before losses. The standard error
    is the capture rate's, from the record's length; it is empty for one year, and leaves out the model's error.
    """
    site = market.LocalOutputModel(
        chosen_curve(curve, options), shear_factor(hub_height, measured_height, shear)
    )
    found = market.market_capture(model, dates, speeds, site, price_level, seed=seed)
    return {name.replace("_", " ").capitalize(): value for name, value in vars(found).items()}


@worksheet_function(CATEGORY, f"=MARKET_YEARS({_WEATHER}, 65)")
def market_years(
    model: Market,
    dates: RecordDates,
    speeds: SiteSpeeds,
    temperature_dates: TemperatureDates = None,
    temperatures: Temperatures = None,
    price_level: PriceLevel = None,
    site_model: SiteModel = None,
    hourly_model: HourlyModel = None,
    *,
    capacity_mw: Capacity = 1.0,
    premium_threshold: Threshold = market.Scheme.premium_threshold,
    normal_temperatures: NormalTemperatures = False,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """A farm's yearly totals in today's market under a record's weather, for NPV_LAW and its relatives: hourly
    wind, national wind, demand and prices are simulated in turn."""
    record = dates, speeds, temperature_dates, temperatures, site_model, hourly_model, normal_temperatures
    return read_path(model, price_level, capacity_mw, seed, *record).years(premium_threshold).table()


@worksheet_function(CATEGORY, f"=MARKET_CORRELATION({_WEATHER})")
def market_correlation(
    model: Market,
    dates: RecordDates,
    speeds: SiteSpeeds,
    temperature_dates: TemperatureDates = None,
    temperatures: Temperatures = None,
    site_model: SiteModel = None,
    hourly_model: HourlyModel = None,
    *,
    normal_temperatures: NormalTemperatures = False,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """PRICE_CORRELATION for the output and prices that MARKET_YEARS simulates."""
    weather = read_weather(
        model,
        dates,
        speeds,
        temperature_dates,
        temperatures,
        site_model,
        hourly_model,
        normal_temperatures,
        seed,
    )
    return market.simulate_farm(model, weather, seed=seed).correlations()


@worksheet_function(
    CATEGORY, f'=FARM_SCENARIOS({_WEATHER}, 250000, 20000, 0.05, "none", 0, {{0;0.09}}, 65, , {{"life",3}})'
)
def farm_scenarios(
    model: Market,
    dates: RecordDates,
    speeds: Annotated[
        Floats, Columns("Wind speeds in m/s, a column for each climate series.", SPEED_HEADERS, "dates")
    ],
    temperature_dates: TemperatureDates,
    temperatures: Annotated[
        Floats | None,
        Optional(
            Columns(
                "In °C: one column, or one for each climate series. Left blank: typical ones are simulated.",
                TEMPERATURE_HEADERS,
                "temperature_dates",
            )
        ),
    ],
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    scheme: SchemeName = "none",
    demand_trends: Annotated[Floats | None, Numbers("Yearly growth rates of demand, one a scenario.")] = None,
    build_outs: Annotated[
        Floats | None, Numbers("Yearly growth rates of the nation's wind capacity.")
    ] = None,
    price_level: Annotated[
        Floats | None, Numbers("The mean price with no trend: one, or one for each year.")
    ] = None,
    site_model: SiteModel = None,
    *,
    capacity_mw: Capacity = 1.0,
    normal_temperatures: NormalTemperatures = False,
    seed: Seed = DEFAULT_SEED,
    **options: Unpack[TermOptions],
) -> pd.DataFrame:
    """A row for each demand trend and wind build-out: the mean and spread of NPV over the climate series, the
    prices, and the break-even bonus with its total cost.

    The project starts in each series' first complete year. The series are yours: none is shipped. Days beyond
    the fit is the share of days with more demand or wind than the price model has seen.
    """
    count = speeds.shape[1]
    if temperatures is not None and temperatures.shape[1] not in (1, count):
        raise InputError(
            f"temperatures needs one column, or {count} like speeds; found {temperatures.shape[1]}"
        )
    climates = {
        f"Series {number + 1}": read_weather(
            model,
            dates,
            speeds[:, number],
            temperature_dates,
            None if temperatures is None else temperatures[:, number % temperatures.shape[1]],
            site_model,
            None,
            normal_temperatures,
            seed,
        )
        for number in range(count)
    }
    trends, builds = (0.0 if rates is None else rates for rates in (demand_trends, build_outs))
    project = read_project(capex, opex, rate, scheme, options)
    return market.run_scenarios(
        model,
        climates,
        project,
        trends,
        builds,
        price_level,
        capacities_mw=capacity_mw,
        seed=seed,
        limit=_MOST_SITE_YEARS,
    ).summary
