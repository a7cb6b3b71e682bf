"""The shipped market models, and temperatures to go with the La Haute Borne winds.

Only the models' parameters and yearly results are shipped. To refit them, from a folder that holds the series named in
`fit_power_market`: `python -m windcore.samples.market FOLDER`.
"""

from __future__ import annotations

import sys
from functools import cache
from pathlib import Path

import pandas as pd

from windcore import checks, market
from windcore.market.regression import without_growth
from windcore.model_table import ModelTable
from windcore.samples import la_haute_borne_hourly
from windcore.shipped import read_sample

GERMAN_CREDIT = (
    "Fitted to day-ahead prices, load and onshore wind output from Bundesnetzagentur | SMARD.de, Berlin "
    "temperatures from Open-Meteo, and Wernigerode winds from Deutscher Wetterdienst, all CC BY 4.0."
)
CREDITS = {
    "DE": GERMAN_CREDIT,
    "FR": "Fitted to day-ahead prices, load and wind output from ENTSO-E, national temperatures from RTE, and "
    "ERA5 winds at La Haute Borne from the Copernicus Climate Change Service.",
    "DK1": "Fitted to day-ahead prices, load and wind output from ENTSO-E. No Danish wind record overlaps those "
    "years, so a site's wind is mapped to the national output by rank.",
}
MARKETS = {"DE": "Germany", "FR": "France", "DK1": "West Denmark"}
_FILES = {
    "DE": "german_market_model.csv",
    "FR": "french_market_model.csv",
    "DK1": "west_danish_market_model.csv",
}
REPLAY_CREDIT = (
    "Derived from prices and wind output from Bundesnetzagentur | SMARD.de (CC BY 4.0) and ENTSO-E."
)
REPLAY_LEVEL = 65
_REPLAY_FILE = "ppa_replay.csv"
_TEXTS = (".zone", ".country", ".curve", "model")
_BOUNDS = (".maximum", ".highest_", ".output_")


def market_code(country: str) -> str:
    """A shipped market's code, from `country`: that code or its name."""
    codes = {name: code for code, name in MARKETS.items()}
    found = checks.choice("country", country, [*MARKETS, *codes])
    return codes.get(found, found)


@cache
def power_market(country: str) -> market.MarketModel:
    """A shipped market, in euros and MW: Germany's prices of 2022-25, France's of 2022-24 or West Denmark's of 2023-24.

    Args:
        country: "DE", "FR" or "DK1".
    """
    rows = read_sample(_FILES[market_code(country)], dtype=str).itertuples(index=False)
    return market.MarketModel.from_table(
        {name: text if name.endswith(_TEXTS) else float(text) for name, text in rows}
    )


def german_market() -> market.MarketModel:
    """Prices of 2022-25, demand of 2022-24 and onshore wind of 2019-22, in euros and MW."""
    return power_market("DE")


def la_haute_borne_temperatures() -> pd.Series:
    """ERA5 temperature at 2 m over La Haute Borne, France: °C by UTC day, 1999 to 2019."""
    values = read_sample("la_haute_borne_era5_temperature_daily.csv.gz")["temperature_c"].to_numpy()
    return pd.Series(values, pd.date_range("1999-01-01", periods=values.size), name="temperature_c")


def real_years() -> pd.DataFrame:
    """What each structure earned in the three markets' real years, per MWh of expected output: `replay_markets`."""
    return read_sample(_REPLAY_FILE)


def replay_markets(folder: Path) -> pd.DataFrame:
    """Contracts struck at fair terms for La Haute Borne in each market's model, and settled on its national wind.

    Args:
        folder: Where the markets' hourly files are.
    """
    speeds, tables = la_haute_borne_hourly(), []
    weather = market.site_weather(speeds.index, speeds)
    for code, name in MARKETS.items():
        path, hours = (
            market.simulate_farm(power_market(code), weather, REPLAY_LEVEL),
            real_hours(folder, code),
        )
        terms, mean = market.struck_terms(market.compare_structures(path)), path.output_mwh.mean()
        table = market.replay_structures(hours.index, hours["Wind"], hours["Price"], terms, mean_output=mean)
        table.iloc[:, 2:] /= mean * 8766
        table = table.assign(MWh=100 * table["MWh"]).rename(columns={"MWh": "Wind index"})
        table.insert(0, "Market", name)
        tables.append(table.round(1))
    return pd.concat(tables, ignore_index=True)


def real_hours(folder: Path, country: str) -> pd.DataFrame:
    """Price | Load | Wind by UTC hour, from the `folder` of a shipped market's data. Germany's wind is onshore."""
    wind = "wind_onshore_mw" if country == "DE" else "wind_mw"
    hours = _read(folder / f"{country.lower()}_power_hourly.csv.gz")[["price_eur_mwh", "load_mw", wind]]
    return hours.set_axis(["Price", "Load", "Wind"], axis=1).tz_localize(None)


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, parse_dates=True)


def _fit_germany(folder: Path, hours: pd.DataFrame) -> market.MarketModel:
    daily = _read(folder / "de_power_daily.csv")
    heat = _read(folder / "de_berlin_openmeteo_daily.csv")["temp_mean_c"]["2022":"2024"]
    site = _read(folder / "de_dwd_wind_temperature_daily.csv")["wernigerode_wind_ms"]
    wind = market.fit_national_wind(
        site.index, site, daily.index, daily["wind_onshore_mw"], hub_height=100, measured_height=10
    )
    demand = market.fit_demand(heat.index, heat, daily["load_mw"], "DE", demand_dates=daily.index)
    price = market.fit_prices(
        hours.index, hours["Price"], hours["Load"], hours["Wind"], "Europe/Berlin", "DE"
    )
    return market.MarketModel(wind, demand, price)


def _fit_france(folder: Path, hours: pd.DataFrame) -> market.MarketModel:
    """The wind of 2015-19, which La Haute Borne's record overlaps, is scaled to the fleet of the prices' years."""
    recent, site = hours["2022":"2024"], la_haute_borne_hourly()
    price = market.fit_prices(
        recent.index, recent["Price"], recent["Load"], recent["Wind"], "Europe/Paris", "FR", seasonal=True
    )
    output = without_growth(hours["Wind"]["2015":"2019"])
    wind = market.fit_national_wind(site.index, site, output.index, output * price.mean_wind / output.mean())
    heat = _read(folder / "fr_temperature_daily.csv")["temp_mean_of_12_regions_c"]
    demand = market.fit_demand(heat.index, heat, recent["Load"], "FR", demand_dates=recent.index)
    return market.MarketModel(wind, demand, price)


def _fit_west_denmark(folder: Path, hours: pd.DataFrame) -> market.MarketModel:
    recent = hours["2023":"2024"]
    return market.fit_market(
        recent.index, recent["Price"], recent["Load"], recent["Wind"], "Europe/Copenhagen", "DK"
    )


def fit_power_market(folder: Path, country: str) -> ModelTable:
    """A shipped table, to six digits. Extreme days are kept to three, as bounds and not as data.

    Args:
        folder: Where the market's hourly file and its weather are.
        country: "DE", "FR" or "DK1".
    """
    fit = {"DE": _fit_germany, "FR": _fit_france, "DK1": _fit_west_denmark}[country]
    return {
        name: value
        if isinstance(value, str)
        else float(f"{value:.{3 if any(b in name for b in _BOUNDS) else 6}g}")
        for name, value in fit(folder, real_hours(folder, country)).table().items()
    }


if __name__ == "__main__":
    for code, file_name in _FILES.items():
        table = pd.Series(fit_power_market(Path(sys.argv[1]), code), name="value").rename_axis("name")
        table.to_csv(Path(__file__).parent / "data" / file_name, lineterminator="\n")
    replay = replay_markets(Path(sys.argv[1]))
    replay.to_csv(Path(__file__).parent / "data" / _REPLAY_FILE, index=False, lineterminator="\n")
