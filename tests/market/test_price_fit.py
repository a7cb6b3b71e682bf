import dataclasses

import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.market import PriceModel, fit_prices, simulate_prices
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market

BERLIN = "Europe/Berlin"
CAPTURE_RATES = {2022: 0.715, 2023: 0.825, 2024: 0.822, 2025: 0.866}


def fit(hours, **changes):
    series = {"prices": hours["price_eur_mwh"], "demand": hours["load_mw"], "wind": hours["wind_onshore_mw"]}
    return fit_prices(**({"times": hours.index, "zone": BERLIN, "country": "DE"} | series | changes))


@pytest.fixture(scope="module")
def german(german_hours):
    return fit(german_hours)


@pytest.fixture(scope="module")
def made():
    """Three years from a known model, at levels as far apart as 2020's and 2022's."""
    truth = german_market().price
    truth = dataclasses.replace(truth, law=np.array([[-50.0, 50], [-50, 50]]))
    speeds = la_haute_borne_hourly()["2012":"2014"]
    wind = truth.mean_wind * speeds**2 / (speeds**2).mean()
    days = np.random.default_rng(0).normal(0, 0.04, 1096).repeat(24)
    demand = truth.mean_demand * (np.where(speeds.index.day_of_week > 4, 0.87, 1.055) + days)
    price = simulate_prices(truth, speeds.index, demand, wind, [30, 240, 90])
    return truth, pd.DataFrame({"price_eur_mwh": price, "load_mw": demand, "wind_onshore_mw": wind})


def test_a_known_model_is_recovered_across_an_eightfold_change_of_level(made):
    truth, hours = made
    model = fit(hours)
    assert model.coefficients[:, 0, 6] == pytest.approx(truth.coefficients[:, 0, 6], abs=0.04)
    assert model.within_day_wind == pytest.approx(truth.within_day_wind, abs=0.02)
    assert model.noise[:, 0, 0] == pytest.approx(truth.noise[:, 0, 0], rel=0.15)
    assert np.abs(np.sum(model.components[:, 0] * truth.components[:, 0], axis=1)).min() > 0.95
    assert PriceModel.from_table(model.table()).table() == model.table()


@pytest.mark.parametrize(("year", "real"), CAPTURE_RATES.items())
def test_each_year_s_simulated_capture_rate_is_within_five_points(german, year, real):
    assert german.fit[f"capture_rate_{year}_real"] == pytest.approx(real, abs=6e-4)
    assert german.fit[f"capture_rate_{year}_simulated"] == pytest.approx(real, abs=0.05)


def test_an_unseen_year_s_capture_rate_is_within_five_points_from_one_level(german_hours):
    model, unseen = fit(german_hours[:"2024"]), german_hours["2025":]
    wind = unseen["wind_onshore_mw"]
    path = sum(simulate_prices(model, unseen.index, unseen["load_mw"], wind, seed=seed) for seed in range(5))
    assert np.average(path, weights=wind) / path.mean() == pytest.approx(CAPTURE_RATES[2025], abs=0.05)


def test_2022_s_capture_rate_is_within_five_points_from_its_monthly_mean_prices(german, german_hours):
    hours = german_hours[:"2022-12-31 22:00"]
    months = hours.index.tz_localize("UTC").tz_convert(BERLIN).month
    levels, wind = hours["price_eur_mwh"].groupby(months).mean(), hours["wind_onshore_mw"]
    path = sum(
        simulate_prices(german, hours.index, hours["load_mw"], wind, levels, seed=seed) for seed in range(5)
    )
    assert np.average(path, weights=wind) / path.mean() == pytest.approx(CAPTURE_RATES[2022], abs=0.05)


def test_it_beats_the_price_of_a_week_before(german, german_hours):
    naive = german_hours["price_eur_mwh"].diff(168)["2024-12-30 23:00":].abs().mean()
    assert german.fit["naive_mean_absolute_error"] == pytest.approx(naive, rel=0.01)
    assert german.fit["held_out_mean_absolute_error"] < 0.6 * naive
    assert german.fit["negative_share_simulated"] == pytest.approx(
        german.fit["negative_share_real"], abs=0.005
    )


def test_the_held_out_forecast_does_not_see_its_own_day(made):
    hours = made[1]
    shocks = np.random.default_rng(1).choice([-40, 40], 1097).repeat(24)[1 : len(hours) + 1]
    noisy = hours["price_eur_mwh"] + np.where(hours.index >= "2014-03", shocks, 0)
    assert fit(hours, prices=noisy).fit["held_out_mean_absolute_error"] > 38


def test_2022_alone_on_the_local_clock_gives_the_same_model(german_hours):
    hours = german_hours[:"2022"]
    local = hours.index.tz_localize("UTC").tz_convert(BERLIN).tz_localize(None)
    model = fit(hours)
    assert fit(hours, times=local, times_zone=BERLIN).table() == model.table()
    assert model.fit["days"] == 365
    assert model.fit["capture_rate_simulated"] == pytest.approx(CAPTURE_RATES[2022], abs=0.05)


def test_gaps_and_a_month_of_zero_prices_do_not_break_it(made):
    hours = made[1].drop(made[1]["2012-05-03":"2012-08-20"].index)
    hours.loc["2013-02", "price_eur_mwh"] = 0
    hours.iloc[::97, 0] = np.nan
    assert np.isfinite([v for v in fit(hours).table().values() if not isinstance(v, str)]).all()


@pytest.mark.parametrize(
    ("column", "factor", "message"),
    [("price_eur_mwh", 0, "do not vary"), ("price_eur_mwh", -1, "mostly above 0"), ("load_mw", 0, "demand")],
)
def test_unusable_series_are_refused(made, column, factor, message):
    with pytest.raises(InputError, match=message):
        fit(made[1].assign(**{column: factor * made[1][column]}))


def test_a_short_record_is_refused(made):
    with pytest.raises(InputError, match="330 whole days"):
        fit(made[1][:3000])
