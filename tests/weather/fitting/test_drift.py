"""The drifting level, against the yearly drift method and against years that the model has not seen."""

import numpy as np
import pandas as pd
import pytest

from windcore import hedging, weather
from windcore.errors import InputError
from windcore.weather.model.dynamics import day_covariances, day_laws

FACTOR, SPEED = weather.weather_index("capacity factor"), weather.weather_index("mean speed")


@pytest.fixture(scope="module")
def falling(record):
    return record * np.linspace(1.1, 0.9, record.size)


@pytest.fixture(scope="module")
def fit(falling):
    return weather.daily_model(falling.index, falling, trend="drift")


@pytest.fixture(scope="module")
def real(record):
    return weather.daily_model(record.index, record, trend="drift")


@pytest.mark.parametrize(("first", "years"), [(2020, 1), (2027, 1), (2020, 5)])
def test_a_put_costs_what_the_yearly_drift_method_asks(real, record, first, years):
    yearly = hedging.fit_law(record.groupby(record.index.year).mean().to_numpy(), "drift").later(first - 2020)
    model, days = (
        weather.matched_model(real.model, real.series, SPEED),
        (f"{first}-01-01", f"{first + years - 1}-12-31"),
    )
    put = weather.simulated_price(
        model, *days, weather.WeatherContract("put", SPEED), None, weather.Sampling(4000)
    )
    draws = np.random.default_rng(1).normal(size=(20_000, years + 1))
    means = yearly.paths(draws[:, 1:], draws[:, 0]).mean(axis=1)
    assert put.expected_index == pytest.approx(yearly.means(years).mean(), rel=0.006)
    assert put.price == pytest.approx(np.maximum(means.mean() - means, 0).mean(), rel=0.12)


def test_exact_and_simulated_agree_from_observed_days(fit):
    recent, days = weather.last_days(fit.model, np.full(200, 4.0), "2025-01-01"), ("2025-01-01", "2025-03-31")
    put, valuation = (
        weather.WeatherContract("put", FACTOR, 0.2, settlement="day"),
        weather.Valuation(observed=recent),
    )
    exact = weather.exact_price(fit.model, *days, put, valuation)
    simulated = weather.simulated_price(
        fit.model, *days, put, valuation, weather.Sampling(8000, 1, "antithetic")
    )
    assert simulated.price == pytest.approx(exact, abs=4 * simulated.standard_error)
    assert exact > 1.05 * weather.exact_price(fit.model, *days, put)


def test_paths_have_the_models_covariances(fit):
    days = weather.period("2040-01-01", "2040-04-30").days
    paths = fit.model.transform.forward(weather.simulate_days(fit.model, days[0], days[-1], 6000))
    covariances = day_covariances(fit.model, days)
    assert paths.mean(axis=0).var() == pytest.approx(covariances.mean(), rel=0.06)
    assert day_laws(fit.model, days).sd ** 2 == pytest.approx(covariances.diagonal())


def test_history_is_replayed_at_the_matched_level(fit):
    model, year = weather.matched_model(fit.model, fit.series, FACTOR), weather.standard_periods(2022)[-1:]
    put, sampling = weather.WeatherContract("put", FACTOR), weather.Sampling(2000)
    row = weather.compare_methods(model, fit.series, year, put, None, sampling, "drift").iloc[0]
    assert row["Mean index"] == pytest.approx(row["Expected index"], rel=0.015)
    history = weather.index_history(fit.series.days, fit.series.values, FACTOR)["Index"].to_numpy()
    yearly = hedging.expected_payout(
        hedging.Contract("put", row["Strike"]), hedging.fit_law(history, "drift").later(2)
    )
    assert row["Index law"] == pytest.approx(2400 * 365 * yearly, rel=0.01)


def test_only_a_table_with_new_rows_is_version_2(fit, fitted):
    table = fit.table()
    assert (table["format_version"], fitted.table()["format_version"]) == (2, 1)
    assert weather.as_model(table) == fit.model
    for wrong, message in (({"format_version": 3}, "upgrade"), ({"drift_joint_doubt": 9}, "covariance")):
        with pytest.raises(InputError, match=message):
            weather.as_model(table | wrong)


def test_a_missing_year_keeps_its_place_and_a_short_record_says_so(falling):
    gapped, short = falling[falling.index.year != 2017], falling["2017":]
    model = weather.daily_model(gapped.index, gapped, trend="drift").model
    yearly = hedging.fit_law(gapped.resample("YS").mean().to_numpy(), "drift")
    assert (model.drift.count, model.drift.doubt) == (20, pytest.approx(yearly.doubt))
    assert "no drifting level" in weather.daily_model(short.index, short, trend="drift").note


def test_the_walk_forward_never_sees_the_years_that_it_prices(falling):
    def tested(speeds, trend):
        series = weather.daily_series(speeds.index, speeds)
        return weather.walk_forward(series, weather.FitOptions(trend=trend), FACTOR, 2019).set_index("Period")

    calm = falling.where(falling.index.year < 2019, falling / 2)
    before, after = tested(falling, "drift"), tested(calm, "drift")
    assert after["Price"].tolist() == before["Price"].tolist()
    assert after[["Tested", "Below"]].to_numpy().tolist() == [[12, 12], [1, 1]]
    assert tested(calm, "none")["Paid"]["Years"] > after["Paid"]["Years"]


def test_a_single_split_allows_for_the_drift(falling):
    series = weather.daily_series(falling.index, falling)
    steady, drifting = (
        weather.back_test(series, weather.FitOptions(trend=trend)) for trend in ("none", "drift")
    )
    assert drifting["In the 80% band"][1] >= 5 / 7 > steady["In the 80% band"][1]


@pytest.mark.exhaustive
def test_bands_hold_on_irish_stations(irish_wind):
    index = weather.weather_index("capacity factor", hub_height=80, measured_height=10)
    records = (weather.daily_series(speeds.index, speeds) for _, speeds in irish_wind.items())
    table = pd.concat(
        weather.walk_forward(each, weather.FitOptions(trend="drift"), index, 2005) for each in records
    )
    assert table.groupby("Period")["In the 80% band"].mean()[["Months", "Years"]].between(0.72, 0.88).all()
