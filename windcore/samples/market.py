"""The German market model, and temperatures to go with the La Haute Borne winds.

Only the model's parameters are shipped. To refit them, from a folder that holds the series named in
`fit_german_market`: `python -m windcore.samples.market FOLDER`.
"""

from __future__ import annotations

import sys
from functools import cache
from pathlib import Path

import pandas as pd

from windcore import market
from windcore.model_table import ModelTable
from windcore.shipped import read_sample

GERMAN_CREDIT = (
    "Fitted to day-ahead prices, load and onshore wind output from Bundesnetzagentur | SMARD.de, Berlin "
    "temperatures from Open-Meteo, and Wernigerode winds from Deutscher Wetterdienst, all CC BY 4.0."
)
_MODEL_FILE = "german_market_model.csv"
_TEXTS = (".zone", ".country", ".curve", "model")
_HIGHEST = (".maximum", ".highest_demand", ".highest_wind")


@cache
def german_market() -> market.MarketModel:
    """Prices of 2022-25, demand of 2022-24 and onshore wind of 2019-22, in euros and MW."""
    rows = read_sample(_MODEL_FILE, dtype=str).itertuples(index=False)
    return market.MarketModel.from_table(
        {name: text if name.endswith(_TEXTS) else float(text) for name, text in rows}
    )


def la_haute_borne_temperatures() -> pd.Series:
    """ERA5 temperature at 2 m over La Haute Borne, France: °C by UTC day, 1999 to 2019."""
    values = read_sample("la_haute_borne_era5_temperature_daily.csv.gz")["temperature_c"].to_numpy()
    return pd.Series(values, pd.date_range("1999-01-01", periods=values.size), name="temperature_c")


def fit_german_market(folder: Path) -> ModelTable:
    """The shipped table, to six digits. The highest days are kept to three, as bounds and not as data."""

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, index_col=0, parse_dates=True)

    hourly, daily = read("de_power_hourly.csv.gz"), read("de_power_daily.csv")
    heat = read("de_berlin_openmeteo_daily.csv")["temp_mean_c"]["2022":"2024"]
    site = read("de_dwd_wind_temperature_daily.csv")["wernigerode_wind_ms"]
    wind = market.fit_national_wind(
        site.index, site, daily.index, daily["wind_onshore_mw"], hub_height=100, measured_height=10
    )
    demand = market.fit_demand(heat.index, heat, daily["load_mw"], "DE", demand_dates=daily.index)
    prices, load, output = (hourly[name] for name in ("price_eur_mwh", "load_mw", "wind_onshore_mw"))
    price = market.fit_prices(hourly.index, prices, load, output, "Europe/Berlin", "DE")
    return {
        name: value if isinstance(value, str) else float(f"{value:.{3 if name.endswith(_HIGHEST) else 6}g}")
        for name, value in market.MarketModel(wind, demand, price).table().items()
    }


if __name__ == "__main__":
    table = pd.Series(fit_german_market(Path(sys.argv[1])), name="value").rename_axis("name")
    table.to_csv(Path(__file__).parent / "data" / _MODEL_FILE, lineterminator="\n")
