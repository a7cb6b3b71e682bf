"""A market's models fitted from one hourly file, or refitted from separate records."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.errors import InputError
from windcore.market import clock
from windcore.market.demand import fit_demand, fit_seasonal_demand
from windcore.market.national_wind import DEFAULT_LINK, fit_national_wind, fit_ranked_wind
from windcore.market.price_fit import fit_prices
from windcore.market.simulation import MarketModel

if TYPE_CHECKING:
    from windcore.readers import ImportedRecord

SERIES = ("Price", "Demand", "Wind output", "Temperature", "Wind speed")
NEEDS = {
    "price": ("Price", "Demand", "Wind output"),
    "demand": ("Temperature", "Demand"),
    "wind": ("Wind speed", "Wind output"),
}
"""The series that each of a `MarketModel`'s parts is fitted to."""

NATIONAL_HUB_HEIGHT = 100.0


def fit_market(
    times: Any,
    prices: ArrayLike,
    demand: ArrayLike,
    wind: ArrayLike,
    zone: str | None = None,
    country: str = clock.NO_HOLIDAYS,
    link: float = DEFAULT_LINK,
) -> MarketModel:
    """A whole market from about a year or more of hours: demand by season, and national wind by rank.

    Args:
        times: The UTC start of each hour, or part of one.
        prices: Day-ahead prices per MWh.
        demand, wind: National load and wind output, each in any one unit.
        zone: The time zone of the market's days. Left out: the offset at which load is lowest at 3 a.m.
        country: The ISO code for its public holidays; weekends only if left out.
        link: The assumed correlation of a site's daily wind with the nation's, 0 to 1.
    """
    load, output = (
        clock.hourly_means(name, times, x, "UTC") for name, x in (("demand", demand), ("wind", wind))
    )
    if zone is None:
        lowest = int(load.groupby(load.index.hour).mean().idxmin())
        zone = f"Etc/GMT{(lowest - 3 + 12) % 24 - 12:+d}"  # These zones count westwards.
    price = fit_prices(times, prices, demand, wind, zone, country, seasonal=True)
    hours = clock.every_hour("times", load.index.to_numpy())
    days = clock.local_days(hours, zone)
    daily_load, daily_wind = (days.profiles(x.reindex(hours).to_numpy()).mean(axis=1) for x in (load, output))
    return MarketModel(
        fit_ranked_wind(days.dates, daily_wind, link),
        fit_seasonal_demand(days.dates, daily_load, daily_wind, country),
        price,
    )


def utc_series(name: str, record: ImportedRecord) -> pd.Series:
    """A record that is to be matched with others hour by hour, and so must say what its clock is."""
    if not record.origin.is_utc:
        raise InputError(
            f"{name}: {record.origin.files[0]} must be hourly or finer and have a time zone; if it states none, "
            "give its zone, such as UTC or Europe/Berlin"
        )
    return record.series()


def recalibrate(
    market: MarketModel,
    records: Mapping[str, ImportedRecord],
    zone: str,
    country: str,
    measured_height: float = NATIONAL_HUB_HEIGHT,
) -> tuple[MarketModel, list[str]]:
    """The model with each part refitted whose `NEEDS` are among the records, and the names of those parts.

    A record that no part could use is refused, so that none is silently ignored.

    Args:
        market: The model whose other parts are kept.
        records: Imported records, each under its name in `SERIES`.
        zone, country: The time zone of the market's days, and the ISO code for its public holidays.
        measured_height: Of the wind speeds, in m, if their file states none.
    """
    given = {checks.choice("series", name, SERIES): record for name, record in records.items()}
    parts = [part for part, needs in NEEDS.items() if given.keys() >= set(needs)]
    for name in given:
        if not any(name in NEEDS[part] for part in parts):
            uses = [
                f"the {part} model needs {', '.join(needs)}" for part, needs in NEEDS.items() if name in needs
            ]
            raise InputError(f"{name} is not enough to refit a model: {'; '.join(uses)}")
    wind, demand, price = market.wind, market.demand, market.price
    if "price" in parts:
        hours = pd.concat([utc_series(name, given[name]) for name in NEEDS["price"]], axis=1, sort=True)
        prices, load, output = hours.to_numpy().T
        price = fit_prices(hours.index, prices, load, output, zone, country)
    if "demand" in parts:
        heat, used = given["Temperature"], given["Demand"]
        days, load = _on_own_clock(used)
        demand = fit_demand(heat.times, heat.values, load, country, demand_dates=days)
    if "wind" in parts:
        site = given["Wind speed"]
        days, output = _on_own_clock(given["Wind output"])
        heights = NATIONAL_HUB_HEIGHT, site.origin.height_m or measured_height
        wind = fit_national_wind(
            site.times, site.values, days, output, hub_height=heights[0], measured_height=heights[1]
        )
    return MarketModel(wind, demand, price), parts


def _on_own_clock(record: ImportedRecord) -> tuple[pd.Index, pd.Series]:
    """On the file's own clock, with the hour that autumn repeats averaged."""
    values = pd.Series(record.values).groupby(record.local_times).mean()
    return values.index, values
