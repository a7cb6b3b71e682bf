"""The arguments and options that the market's worksheet functions share, and the samples of their examples."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from functools import cache
from typing import Annotated, Any, TypedDict

import numpy as np
import pandas as pd

from windcore import checks, market
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market.clock import carries_zone
from windcore.market.years import COLUMNS
from windcore.model_table import ModelTable
from windcore.records import Times
from windcore.remembering import remembers_last
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures, power_market
from xl_addin.cells import Call, Dates, Flag, Grid, Kind, Number, Numbers, Pairs, Table, Text, Whole
from xl_addin.cells.columns import DATE_HEADERS, header_key, is_header, pick_line, upright
from xl_addin.cells.wind import SPEED_HEADERS
from xl_addin.declaration import Sample
from xl_addin.functions.common_terms import Seed
from xl_addin.spreadsheet.cell_values import is_blank, transposed, trimmed

PRICE_HEADERS = ("Price", "Prices", "price_eur_mwh")
OUTPUT_HEADERS = ("MWh", "Output", "Energy")
TEMPERATURE_HEADERS = ("Temperature", "Temperatures", "temperature_c")
DEMAND_HEADERS = ("Demand", "Load")
WIND_HEADERS = ("Wind output", "Wind", "Output")


class ClockTimes(Dates):
    """Times on a zone's clock. Text that states its offset stays marked as UTC, so that it is not moved twice."""

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        times = super().read(name, grid, call)
        line = pick_line(name, grid, self.headers, labels=True)
        stated = carries_zone(name, [line[row] for row in call.placements[name].rows])
        return pd.DatetimeIndex(times, tz="UTC") if stated else times


class Columns(Numbers):
    """Rows by columns beside a column of dates: those under one of `headers`, or else all but the dates."""

    def __init__(self, help: str, headers: tuple[str, ...], along: str) -> None:
        super().__init__(help, headers, gaps=True, along=along)

    def read(self, name: str, grid: Grid, call: Call) -> Floats:
        table = upright(grid)
        cells = trimmed(table)
        if len(cells) == 1 or len(cells[0]) == 1:
            return super().read(name, grid, call)[:, None]
        if len(cells) < len(cells[0]) and not is_header(cells[0][0]):
            table = cells = transposed(cells)
        keys = [header_key(cell) for cell in cells[0]]
        named = [i for i, key in enumerate(keys) if key in map(checks.key, self.headers)]
        others = [i for i, key in enumerate(keys) if key not in map(checks.key, DATE_HEADERS)] or [0]
        return np.column_stack(
            [self.from_line(name, [row[i] for row in table], call) for i in named or others]
        )


class Optional(Kind):
    """Another kind, or None for a range that is blank but for its header."""

    takes_blank = True

    def __init__(self, kind: Kind) -> None:
        super().__init__(kind.help)
        self.kind, self.along = kind, kind.along

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        cells = trimmed(grid)
        if is_blank(grid) or (len(cells) == 1 and all(map(is_header, cells[0]))):
            return None
        if self.along and self.along not in call.placements:
            raise InputError(f"{name} is given, but {self.along} is blank or left out")
        return self.kind.read(name, grid, call)


class MarketTable(Pairs):
    """A `MarketModel`, from its table or from a shipped market's code."""

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        cells = trimmed(grid)
        if len(cells) == len(cells[0]) == 1 and isinstance(cells[0][0], str):
            return power_market(cells[0][0])
        return market.MarketModel.from_table(super().read(name, grid, call))


class YearsTable(Table):
    """A `FarmYears`, from the table that FARM_YEARS or MARKET_YEARS returns."""

    def __init__(self) -> None:
        help = "The table from MARKET_YEARS or FARM_YEARS, with its header."
        super().__init__(help, {name: Number("") for name in COLUMNS}, COLUMNS)

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        rows = super().read(name, grid, call)
        if not rows:
            raise InputError(f"{name}: the table has no rows")
        return market.FarmYears.from_table(pd.DataFrame(rows))


Years = Annotated[market.FarmYears, YearsTable()]
WindDates = Annotated[Times, Dates("The UTC time of each speed: 12 hours apart at most.")]
SiteSpeeds = Annotated[Floats, Columns("Wind speeds in m/s, a column for each site.", SPEED_HEADERS, "dates")]
RecordDates = Annotated[
    Times, Dates("The UTC time of each speed, 12 hours apart at most; or the dates of daily means.")
]
TemperatureDates = Annotated[
    Times | None, Optional(Dates("The date of each temperature: daily or finer. May be left blank."))
]
Temperatures = Annotated[
    Floats | None,
    Optional(
        Numbers(
            "In °C. Left blank: typical ones are simulated.",
            TEMPERATURE_HEADERS,
            gaps=True,
            along="temperature_dates",
        )
    ),
]
Market = Annotated[Any, MarketTable('"DE", "FR" or "DK1", or the table from POWER_MARKET or MARKET_MODEL.')]
PriceLevel = Annotated[
    float | None, Number("The mean price per MWh of the complete years. Left out: the model's.")
]
NormalTemperatures = Annotated[
    bool, Flag("TRUE: the temperatures may be of other years, and a day with none takes its month's mean.")
]
Capacity = Annotated[float, Number("The farm's capacity, MW.")]
SiteModel = Annotated[
    ModelTable | None,
    Pairs("The table from LOCAL_OUTPUT_MODEL. Left out: a V80, with the speeds at hub height."),
]
HourlyModel = Annotated[
    ModelTable | None, Pairs("The table from HOURLY_WIND_MODEL. Left out: it is fitted to these speeds.")
]
Capex = Annotated[float, Number("The investment, paid at time 0.")]
Opex = Annotated[Floats, Numbers("The yearly running cost: one value, or one for each year.", ("Opex",))]
Rate = Annotated[float, Number("The discount rate a year.")]
SchemeName = Annotated[
    str, Text('"none", "tariff", "premium", or "cfd" for a two-way contract for difference.')
]
Threshold = Annotated[float, Number("The price under which a premium is paid.")]

OutputTimes = Annotated[Any, ClockTimes("The start of each hour of output, on the clock of output_zone.")]
HourlyOutput = Annotated[
    Floats,
    Numbers("The output of each hour or part of one, MWh.", OUTPUT_HEADERS, gaps=True, along="output_times"),
]
OutputZone = Annotated[
    str, Text('The time zone of output_times: "UTC", "Europe/Paris", or "UTC+1" for a fixed clock.')
]
PriceTimes = Annotated[Any, ClockTimes("The start of each price's hour, on the clock of price_zone.")]
HourlyPrices = Annotated[
    Floats, Numbers("Prices per MWh, hourly or finer.", PRICE_HEADERS, gaps=True, along="price_times")
]
PriceZone = Annotated[str, Text("The time zone of price_times.")]


class TermOptions(TypedDict, total=False):
    life: Annotated[int, Whole("The farm's life in years. By default 30, or the number of yearly values.")]
    tariff: Annotated[float, Number("The feed-in tariff per MWh; 82 by default.")]
    tariff_flat_years: Annotated[int, Whole("The age after which the tariff falls; 10 by default.")]
    tariff_decline: Annotated[
        float, Number("What the tariff loses with each further year of age; 10.8 by default.")
    ]
    tariff_years: Annotated[int, Whole("How long the tariff lasts; 15 years by default.")]
    premium: Annotated[float, Number("The feed-in premium per MWh; 33 by default.")]
    premium_threshold: Annotated[float, Number("The price under which the premium is paid; 45 by default.")]
    premium_years: Annotated[int, Whole("How long the premium lasts; 15 years by default.")]
    strike: Annotated[float, Number("The strike of the contract for difference; 82 by default.")]
    cfd_years: Annotated[int, Whole("How long the contract for difference lasts; 15 years by default.")]
    bonus: Annotated[float, Number("A bonus per MWh on top of any scheme; 0 by default.")]
    bonus_years: Annotated[int, Whole("How long a bonus lasts; 15 years by default.")]
    negative_price_support: Annotated[
        bool, Flag("FALSE: a negative price earns no support. TRUE by default.")
    ]


class LawOptions(TermOptions, total=False):
    resample: Annotated[bool, Flag("TRUE: draw whole years even from a record longer than the life.")]
    paths: Annotated[int, Whole("How many projects to draw when resampling; 2,000 by default.")]
    seed: Seed
    mean_error: Annotated[
        bool,
        Flag("TRUE, which is advised: quantiles, spread and chance of a loss include the error of the mean."),
    ]


def _fields_among(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    return {field.name: options[field.name] for field in fields(kind) if field.name in options}


def read_scheme(kind: str, options: Mapping[str, Any]) -> market.Scheme:
    return market.Scheme(kind, **_fields_among(options, market.Scheme))


def read_project(
    capex: float, opex: Floats | float, rate: float, kind: str, options: Mapping[str, Any]
) -> market.Project:
    return market.Project(
        capex, opex, rate, read_scheme(kind, options), **_fields_among(options, market.Project)
    )


def read_sampling(options: Mapping[str, Any]) -> market.Sampling:
    return market.Sampling(**_fields_among(options, market.Sampling))


def read_weather(
    model: market.MarketModel,
    dates: Times,
    speeds: Floats,
    temperature_dates: Times | None,
    temperatures: Floats | None,
    site_model: ModelTable | None,
    hourly_model: ModelTable | None,
    normal_temperatures: bool,
    seed: int,
) -> market.Weather:
    site = None if site_model is None else market.LocalOutputModel.from_table(site_model)
    bridge = None if hourly_model is None else market.HourlyWindModel.from_table(hourly_model)
    return market.site_weather(
        dates,
        speeds,
        temperature_dates,
        temperatures,
        site,
        hourly_model=bridge,
        normal_temperatures=normal_temperatures,
        seed=seed,
        zone=model.price.zone,
    )


@remembers_last
def _unit_path(model: market.MarketModel, seed: int, *record: Any) -> market.FarmPath:
    return market.simulate_farm(model, read_weather(model, *record, seed), 1, seed=seed)  # type: ignore[call-arg]


def read_path(
    model: market.MarketModel, price_level: float | None, capacity_mw: float, seed: int, *record: Any
) -> market.FarmPath:
    """`simulate_farm` on `read_weather`'s `record`. A new price level or capacity only scales the last simulation."""
    capacity, level = checks.positive("capacity_mw", capacity_mw), model.level(price_level)
    unit = _unit_path(model, seed, *record)
    return market.FarmPath(unit.hours, capacity * unit.output_mwh, level * unit.prices)


def _sample_path(first: str, last: str) -> market.FarmPath:
    speeds, heat = la_haute_borne_hourly()[first:last], la_haute_borne_temperatures()
    return market.simulate_farm(
        german_market(), market.site_weather(speeds.index, speeds, heat.index, heat), 65
    )


@cache
def sample_year() -> pd.DataFrame:
    """La Haute Borne's weather in 2019 by UTC hour, with one MW's output and a made-up market."""
    path, model = _sample_path("2019", "2019"), german_market()
    speeds, heat = la_haute_borne_hourly()["2019"], la_haute_borne_temperatures()["2019"]
    daily = {
        "Temperature": heat,
        "Demand": market.expected_demand(model.demand, heat.index, heat),
        "Wind output": 1_000 + 50_000 * pd.Series(path.output_mwh, speeds.index).resample("D").mean(),
    }
    hourly = {name: values.reindex(speeds.index, method="ffill") for name, values in daily.items()}
    return pd.DataFrame(
        {"Time": speeds.index, "Speed": speeds, "MWh": path.output_mwh, "Price": path.prices, **hourly}
    )


SAMPLE_WEATHER = Sample(
    "sample_weather",
    "La Haute Borne in 2019, every 6 hours: Time | Speed | Temperature",
    lambda: sample_year()[["Time", "Speed", "Temperature"]][::6],
)
SAMPLE_NATION = Sample(
    "sample_nation",
    "A made-up country under that weather, by day: Time | Temperature | Demand | Wind output",
    lambda: sample_year()[["Time", "Temperature", "Demand", "Wind output"]][::24],
)
SAMPLE_HOURS = Sample("sample_hours", "Each UTC hour of 2019", lambda: sample_year()["Time"])
SAMPLE_MWH = Sample(
    "sample_mwh", "One MW's output at La Haute Borne in those hours", lambda: sample_year()["MWh"]
)
SAMPLE_PRICES = Sample(
    "sample_prices_hourly", "Simulated prices for those hours", lambda: sample_year()["Price"]
)
SAMPLE_DEMAND = Sample("sample_load", "Made-up demand in those hours, MW", lambda: sample_year()["Demand"])
SAMPLE_WIND = Sample(
    "sample_wind_output", "Made-up national wind in them, MW", lambda: sample_year()["Wind output"]
)
SAMPLE_YEARS = Sample(
    "sample_years",
    "MARKET_YEARS for one MW at La Haute Borne, 1999-2019, in the German model at a mean price of 65",
    lambda: _sample_path("1999", "2019").years().table(),
)
