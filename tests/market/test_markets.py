"""The three shipped markets, a market from one file, and records that are daily or have no temperatures."""

import dataclasses
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from windcore import market
from windcore.errors import InputError
from windcore.market.daily_wind import fill_days
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import MARKETS, fit_power_market, power_market, real_hours
from windcore.wind.speeds import speed_record

REAL = {
    "FR": {2017: 0.985, 2018: 0.959, 2019: 0.946, 2023: 0.888, 2024: 0.902},
    "DK1": {2017: 0.878, 2018: 0.899, 2019: 0.903, 2023: 0.793, 2024: 0.783},
    "DE": {2024: 0.822, 2025: 0.866},
}


def capture(model, year):
    """From the year's wind and load, and none of its prices."""
    year = year.dropna(subset=["Load", "Wind"])
    prices = sum(
        market.simulate_prices(model, year.index, year["Load"], year["Wind"], seed=s) for s in range(5)
    )
    return market.capture_rate(year["Wind"], prices)


@pytest.mark.parametrize("country", MARKETS)
def test_a_fit_on_the_two_years_before_gives_a_year_s_capture_rate(shared_data, country):
    hours, shipped = real_hours(shared_data / "test-only", country), power_market(country).price
    for year, real in REAL[country].items():
        past = hours[str(year - 2) : str(year - 1)]
        model = market.fit_prices(
            past.index, *past.to_numpy().T, shipped.zone, shipped.country, seasonal=True
        )
        assert capture(model, hours.loc[str(year)]) == pytest.approx(real, abs=0.03), year


@pytest.mark.parametrize("country", ["FR", "DK1"])
def test_the_shipped_model_is_its_fit_and_holds_on_the_years_before_it(shared_data, country):
    folder, shipped = shared_data / "test-only", power_market(country)
    table = shipped.table()
    for name, found in fit_power_market(folder, country).items():
        assert table[name] == (found if isinstance(found, str) else pytest.approx(found, rel=1e-4, abs=1e-6))
    hours = real_hours(folder, country)
    found = {year: capture(shipped.price, hours.loc[str(year)]) for year in REAL[country]}
    # Today's Danish market is 0.032 and 0.034 too low for 2018 and 2019, as the methods page says.
    assert found == pytest.approx(REAL[country], abs=0.03 if country == "FR" else 0.035)


def test_by_rank_the_nation_has_its_own_distribution_and_the_stated_link():
    model, random = power_market("West Denmark").wind, np.random.default_rng(1)
    site = random.exponential(size=20_000)
    output = model.follow(site, site, random)[0]
    assert np.quantile(output, norm.cdf([-1, 0, 1])) == pytest.approx(model.outputs[[4, 6, 8]], rel=0.03)
    spearman = pd.Series(site).corr(pd.Series(output), method="spearman")
    assert spearman == pytest.approx(6 / np.pi * np.arcsin(0.9 / 2), abs=0.01)


def test_a_market_from_one_file_gives_a_site_its_real_capture_rate(shared_data):
    hours, speeds = (
        real_hours(shared_data / "test-only", "FR")["2015":"2019"],
        la_haute_borne_hourly()["2015":],
    )
    model = market.MarketModel.from_table(market.fit_market(hours.index, *hours.to_numpy().T).table())
    output = market.LocalOutputModel().capacity_factor(speeds)
    real = market.farm_years(speeds.index, output, "UTC", hours.index, hours["Price"], "UTC").capture_rate
    found = np.mean(
        [market.market_capture(model, speeds.index, speeds, seed=s).capture_rate for s in range(5)]
    )
    assert model.price.zone in ("Etc/GMT+0", "Etc/GMT-1")
    assert found == pytest.approx(real, abs=0.03)


@pytest.mark.parametrize("country", MARKETS)
def test_daily_means_give_the_hourly_record_s_energy_and_capture_rate(country):
    hourly = la_haute_borne_hourly()
    records = hourly, hourly.resample("D").mean()
    real, filled = (market.market_capture(power_market(country), x.index, x, price_level=65) for x in records)
    assert filled.capacity_factor == pytest.approx(real.capacity_factor, rel=0.02)
    assert filled.capture_rate == pytest.approx(real.capture_rate, abs=0.02)
    assert (filled.years, filled.capture_price) == (21, 65 * filled.capture_rate)


def test_filled_days_keep_their_means_and_gaps_and_dip_at_local_noon():
    days = la_haute_borne_hourly().resample("D").mean()
    days.iloc[[5, 400, 401]] = np.nan
    record = speed_record(days.index + pd.Timedelta(hours=9), days / 1.4)
    first, speeds = fill_days(record, 1.4, "America/Chicago", np.random.default_rng(1))
    hours = 1.4 * speeds.reshape(-1, 24)
    assert first == days.index[0]
    assert hours.mean(axis=1) == pytest.approx(days.to_numpy(), nan_ok=True)
    assert np.nanmean(hours.var(axis=1)) == pytest.approx(np.nanmean((1 + 0.1 * days) ** 2), rel=0.05)
    assert np.nanmean(hours, axis=0).argmin() in (16, 17, 18, 19)


def test_a_record_that_is_partly_finer_or_is_coarser_than_days_is_refused():
    hourly = la_haute_borne_hourly()
    mixed = pd.concat([hourly[:"2017"].resample("D").mean(), hourly["2018-01-01":"2018-01-02"]])
    for record, message in (
        (mixed, "2018-01-01 has several"),
        (hourly.resample("MS").mean(), "daily means or finer"),
    ):
        with pytest.raises(InputError, match=message):
            market.site_weather(record.index, record)


def test_typical_temperatures_stand_in_for_real_ones_only_in_their_climate(weather_of):
    france, weather = power_market("FR"), weather_of(1999, 2019)
    bare = dataclasses.replace(weather, temperatures=None)
    real, typical = (market.simulate_farm(france, each).years().capture_rate for each in (weather, bare))
    assert typical == pytest.approx(real, abs=0.01)
    spain = dataclasses.replace(france, demand=dataclasses.replace(france.demand, country="ES"))
    with pytest.raises(InputError, match="temperatures are needed"):
        market.simulate_farm(spain, bare)


_FITS = """
import json
from windcore import market
from xl_addin.functions.market.terms import sample_year
y = sample_year(); t, days = y["Time"], y["Speed"].resample("D").mean()
own = market.fit_market(t, y["Price"], y["Demand"], y["Wind output"], "Europe/Berlin", "DE")
tables = [
    own.table(),
    market.fit_demand(t, y["Temperature"], y["Demand"] + y["Price"], "DE").table(),
    market.fit_local_output(y["Speed"], 0.3).table(),
    {"capture": market.market_capture(own, days.index, days).capture_rate},
]
print(json.dumps([x for table in tables for x in table.values() if isinstance(x, float)]))
"""


@pytest.mark.slow
def test_the_fits_are_the_same_on_other_kernels():
    def fitted(**kernel):
        run = subprocess.run(
            [sys.executable, "-c", _FITS], env=os.environ | kernel, capture_output=True, check=True
        )
        return json.loads(run.stdout)

    assert fitted(OPENBLAS_CORETYPE="Nehalem") == pytest.approx(fitted(), rel=1e-9, abs=1e-9)
