"""The five models of the power market: each fitted into a table, and each run from its table."""

from typing import Annotated, Any, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, market
from windcore.checks import Floats
from windcore.model_table import ModelTable
from windcore.records import Times
from windcore.samples import market as samples
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve
from windcore.wind.speeds import checked_speeds
from xl_addin.cells import Choice, Dates, Flag, Number, Numbers, Pairs, Text
from xl_addin.cells.curve import Curve, CurveInput, CurveOptions, chosen_curve
from xl_addin.cells.wind import SPEED_HEADERS, Speeds
from xl_addin.declaration import worksheet_function
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Seed, Shear
from xl_addin.functions.market.terms import (
    DEMAND_HEADERS,
    PRICE_HEADERS,
    TEMPERATURE_HEADERS,
    WIND_HEADERS,
    ClockTimes,
    HourlyModel,
    SiteSpeeds,
    WindDates,
)

CATEGORY = "Power market"

DatedSpeeds = Annotated[Floats, Speeds("Wind speeds, m/s.")]
PlainSpeeds = Annotated[
    Floats, Numbers("Wind speeds, m/s, at instants or as means.", SPEED_HEADERS, gaps=True)
]
DailyDates = Annotated[Times, Dates("The date or time of each row: daily or finer.")]
Temperatures = Annotated[Floats, Numbers("Temperatures, °C.", TEMPERATURE_HEADERS, gaps=True, along="dates")]
Country = Annotated[str, Text('Whose public holidays count: an ISO code such as "DE" or "DE-BY", or "none".')]
Demand = Annotated[Floats, Numbers("National demand.", DEMAND_HEADERS, gaps=True, along="times")]
Wind = Annotated[Floats, Numbers("National wind output.", WIND_HEADERS, gaps=True, along="times")]
Part = Annotated[
    str,
    Choice(
        '"market", or one of its models: "wind", "demand" or "price".', ("market", "wind", "demand", "price")
    ),
]
TimesZone = Annotated[str, Text("The time zone of the times.")]


def _curve(curve: CurveInput, options: CurveOptions) -> str | PowerCurve:
    """A built-in curve stays a name, which keeps the model's table short."""
    return curve if isinstance(curve, str) and not options else chosen_curve(curve, options)


def _dated(label: str, header: str, series: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({label: series.index, header: series.to_numpy()})


@worksheet_function(CATEGORY, "=HOURLY_WIND_MODEL(sample_weather, sample_weather)")
def hourly_wind_model(
    dates: WindDates,
    speeds: DatedSpeeds,
    *,
    offset: Annotated[
        float | None, Number("Added to speeds before the logarithm, m/s. Left out: twice their mean.")
    ] = None,
) -> ModelTable:
    """An Ornstein-Uhlenbeck model of log wind speed, for filling in hours. Its fit_ rows say how well energy,
    variance and autocorrelation are restored; an hourly record is thinned to 6-hourly for that test."""
    return market.fit_hourly_wind(dates, speeds, offset=offset).table()


@worksheet_function(
    CATEGORY,
    "=HOURLY_WIND({45292;45292.25;45292.5}, {6;9;7}, HOURLY_WIND_MODEL(sample_weather, sample_weather))",
)
def hourly_wind(
    dates: WindDates, speeds: DatedSpeeds, model: HourlyModel = None, *, seed: Seed = DEFAULT_SEED
) -> pd.DataFrame:
    """Time | Speed for every hour: a random path through the given speeds, which are kept. Gaps are not bridged.

    A result holds about seven years of hours at most. MARKET_YEARS bridges a longer record by itself.
    """
    fitted = None if model is None else market.HourlyWindModel.from_table(model)
    return _dated("Time", "Speed", market.bridge_to_hours(dates, speeds, fitted, seed=seed))


@worksheet_function(CATEGORY, '=LOCAL_OUTPUT_MODEL(sample_weather, 0.25, "V80", 80, 100)')
def local_output_model(
    speeds: PlainSpeeds,
    target_capacity_factor: Annotated[float | None, Number("After losses. Left out: no scaling.")] = None,
    curve: Annotated[CurveInput, Curve()] = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    shear: Shear = None,
    *,
    losses: Annotated[float, Number("The share of output lost.")] = 0.0,
    daily_means: Annotated[
        bool, Flag("TRUE: the speeds are daily means, so the spread within a day counts.")
    ] = False,
    **options: Unpack[CurveOptions],
) -> ModelTable:
    """A site's model of capacity factor: the power law, the power curve, and a scale on the speeds that is
    solved to meet a target capacity factor."""
    heights = hub_height, measured_height, shear
    return market.fit_local_output(
        speeds,
        target_capacity_factor,
        _curve(curve, options),
        *heights,
        losses=losses,
        daily_means=daily_means,
    ).table()


@worksheet_function(CATEGORY, "=LOCAL_OUTPUT(LOCAL_OUTPUT_MODEL(sample_weather, 0.25), {4;8;12})", blank=True)
def local_output(
    model: Annotated[ModelTable, Pairs("The table from LOCAL_OUTPUT_MODEL.")], speeds: PlainSpeeds
) -> Floats:
    """The capacity factor at each measured speed; empty beside a blank."""
    return market.LocalOutputModel.from_table(model).capacity_factor(checked_speeds(speeds, at_least=1))


@worksheet_function(
    CATEGORY, "=NATIONAL_WIND_MODEL(sample_weather, sample_weather, sample_nation, sample_nation)"
)
def national_wind_model(
    dates: DailyDates,
    speeds: SiteSpeeds,
    output_dates: Annotated[Times, Dates("The date or time of each output: daily or finer.")],
    output: Annotated[
        Floats, Numbers("The nation's wind output.", WIND_HEADERS, gaps=True, along="output_dates")
    ],
    curve: Annotated[CurveInput, Curve()] = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    shear: Shear = None,
    **options: Unpack[CurveOptions],
) -> ModelTable:
    """A model of a nation's daily wind output: the mean capacity factor of sites or grid nodes, corrected by
    regression on the observed output."""
    return market.fit_national_wind(
        dates,
        speeds,
        output_dates,
        output,
        curve=_curve(curve, options),
        hub_height=hub_height,
        measured_height=measured_height,
        shear=shear,
    ).table()


@worksheet_function(CATEGORY, '=NATIONAL_WIND(GERMAN_MARKET("wind"), {45292;45293}, {3;7})')
def national_wind(
    model: Annotated[ModelTable, Pairs("The table from NATIONAL_WIND_MODEL.")],
    dates: DailyDates,
    speeds: SiteSpeeds,
) -> pd.DataFrame:
    """Date | Wind output: the nation's expected daily output, from the winds at the sites of the fit."""
    fitted = market.read_wind_model(model)
    return _dated("Date", "Wind output", market.expected_national_wind(fitted, dates, speeds))


@worksheet_function(CATEGORY, '=DEMAND_MODEL(sample_nation, sample_nation, sample_nation, "DE")')
def demand_model(
    dates: DailyDates,
    temperatures: Temperatures,
    demand: Annotated[Floats, Numbers("National demand.", DEMAND_HEADERS, gaps=True, along="dates")],
    country: Country,
) -> ModelTable:
    """A model of daily demand from temperature, with fitted cold and hot thresholds, for working days and for
    days off. It needs about a year of days."""
    return market.fit_demand(dates, temperatures, demand, country).table()


@worksheet_function(CATEGORY, '=NATIONAL_DEMAND(GERMAN_MARKET("demand"), {45292;45293}, {2;-5})')
def national_demand(
    model: Annotated[ModelTable, Pairs("The table from DEMAND_MODEL.")],
    dates: DailyDates,
    temperatures: Temperatures,
) -> pd.DataFrame:
    """Date | Demand: the expected demand of each day. A model by season, such as West Denmark's, ignores the
    temperatures."""
    return _dated(
        "Date", "Demand", market.expected_demand(market.read_demand_model(model), dates, temperatures)
    )


@worksheet_function(
    CATEGORY,
    '=PRICE_MODEL(sample_hours, sample_prices_hourly, sample_load, sample_wind_output, "UTC", "Europe/Berlin", "DE")',
)
def price_model(
    times: Annotated[Any, ClockTimes("The start of each hour, or part of one, on the clock of times_zone.")],
    prices: Annotated[Floats, Numbers("Day-ahead prices per MWh.", PRICE_HEADERS, gaps=True, along="times")],
    demand: Demand,
    wind: Wind,
    times_zone: TimesZone,
    zone: Annotated[str, Text('The time zone of the market\'s days, such as "Europe/Berlin".')],
    country: Country,
    *,
    seasonal: Annotated[
        bool, Flag("TRUE, which is advised, also simulates the yearly wave of the price level.")
    ] = False,
) -> ModelTable:
    """A model of hourly prices from demand and wind. It needs about a year of hours. Its fit_ rows give the
    held-out error beside that of last week's price, and real against simulated capture rates."""
    return market.fit_prices(
        times, prices, demand, wind, zone, country, times_zone=times_zone, seasonal=seasonal
    ).table()


@worksheet_function(
    CATEGORY, '=PRICE_PATH(GERMAN_MARKET("price"), {45293;45294}, {58000;61000}, {30000;4000}, 70)'
)
def price_path(
    model: Annotated[ModelTable, Pairs("The table from PRICE_MODEL.")],
    times: Annotated[Any, ClockTimes("Hours on the clock of times_zone, or the market's days.")],
    demand: Demand,
    wind: Wind,
    price_level: Annotated[
        Floats | None,
        Numbers("The mean price at the fit's mean demand and wind: one, or one a year or a month."),
    ] = None,
    *,
    times_zone: TimesZone = "UTC",
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """Time UTC | Price: one simulated path of hourly prices, for demand and wind in the units of the fit."""
    fitted = market.PriceModel.from_table(model)
    path = market.simulate_prices(fitted, times, demand, wind, price_level, times_zone=times_zone, seed=seed)
    return _dated("Time UTC", "Price", path)


@worksheet_function(
    CATEGORY, '=MARKET_MODEL(GERMAN_MARKET("wind"), GERMAN_MARKET("demand"), GERMAN_MARKET("price"))'
)
def market_model(
    wind_model: Annotated[ModelTable, Pairs("The table from NATIONAL_WIND_MODEL.")],
    demand_model: Annotated[ModelTable, Pairs("The table from DEMAND_MODEL.")],
    price_model: Annotated[ModelTable, Pairs("The table from PRICE_MODEL.")],
) -> ModelTable:
    """A country's three models as the one table that MARKET_YEARS and FARM_SCENARIOS take."""
    return market.MarketModel(
        market.read_wind_model(wind_model),
        market.read_demand_model(demand_model),
        market.PriceModel.from_table(price_model),
    ).table()


@worksheet_function(CATEGORY, '=POWER_MARKET("DK1", "wind")')
def power_market(
    country: Annotated[str, Text('"DE" for Germany, "FR" for France, or "DK1" for West Denmark.')],
    part: Part = "market",
) -> ModelTable:
    """The shipped model of a power market, in euros and MW. No Danish wind record overlaps the Danish market's
    years, so there a site's wind is mapped to the national output by rank.

    Germany is fitted to data from Bundesnetzagentur | SMARD.de, Open-Meteo and Deutscher Wetterdienst (CC BY
    4.0), France to data from ENTSO-E, RTE and Copernicus, and West Denmark to data from ENTSO-E.
    """
    model = samples.power_market(country)
    return (model if part == "market" else getattr(model, part)).table()


@worksheet_function(CATEGORY, '=GERMAN_MARKET("demand")')
def german_market(part: Part = "market") -> ModelTable:
    """POWER_MARKET("DE"): fitted to data from Bundesnetzagentur | SMARD.de, Open-Meteo and Deutscher
    Wetterdienst (CC BY 4.0)."""
    return dict(power_market.body("DE", part))
