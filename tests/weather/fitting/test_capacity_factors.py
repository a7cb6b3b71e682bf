"""A record of capacity factors as an underlying in its own right."""

import numpy as np
import pandas as pd
import pytest

from windcore import weather
from windcore.errors import InputError
from windcore.weather.model.transform import BoxCox
from windcore.wind import capacity_factor_index, power_curve

CF = "capacity factor"
INDEX, YEAR = weather.weather_index(CF, variable=CF), ("2027-01-01", "2027-12-31")


@pytest.fixture(scope="module")
def factors(record):
    """Of a windy farm, with days at 0 and at 1."""
    return pd.Series(power_curve().capacity_factor(1.4 * record["2008":]), record["2008":].index)


@pytest.mark.parametrize("power", [-0.5, 0, 0.3, 2])
def test_the_transform_goes_there_and_back_inside_its_bounds(power):
    transform, values = BoxCox(power, 0.01, bounded=True), np.linspace(0, 1, 21)
    assert transform.inverse(transform.forward(values)) == pytest.approx(values)
    assert transform.inverse([-1e9, 1e9]) == pytest.approx([0, 1])


def test_prices_follow_the_record(factors):
    fit = weather.daily_model(factors.index, 100 * factors, variable=CF, unit="%")
    assert fit.table()["format_version"] == 2
    model = weather.matched_model(fit.table(), fit.series, INDEX)
    paths = weather.simulate_days(model, *YEAR, 200)
    assert (paths.min(), paths.max()) == pytest.approx((0, 1))
    exact = weather.daily_put(model, *YEAR, 0.4)
    assert exact == pytest.approx(2400 * 365 * np.maximum(0.4 - factors, 0).mean(), rel=0.04)
    put = weather.WeatherContract("put", INDEX, 0.4, settlement="day")
    simulated = weather.simulated_price(model, *YEAR, put, None, weather.Sampling(2000))
    assert simulated.price == pytest.approx(exact, abs=4 * simulated.standard_error)
    with pytest.raises(InputError, match="give the index the variable 'capacity factor'"):
        weather.matched_model(model, fit.series, weather.weather_index(CF))


@pytest.mark.parametrize(
    ("scale", "options", "advice"),
    [
        (1, {}, "set the option variable to capacity factor"),
        (1, {"unit": "km/h"}, "set the option variable to capacity factor"),
        (100, {}, "set the option variable to capacity factor"),
        (100, {"variable": CF}, "set the option unit to %"),
        (1, {"variable": CF, "unit": "%"}, "leave the unit out"),
        (1, {"variable": CF, "shift": 0}, "shift"),
    ],
)
def test_a_record_of_the_wrong_kind_names_the_option(factors, scale, options, advice):
    with pytest.raises(InputError, match=advice):
        weather.daily_model(factors.index, scale * factors, **options)


def test_a_calm_week_is_still_wind():
    assert weather.index_value([0.5, 0.9] * 4, weather.weather_index("mean speed")) == pytest.approx(0.7)


@pytest.mark.parametrize("column", ["onshore_cf", "offshore_cf"])
def test_the_french_series(shared_data, column):
    hours = pd.read_csv(
        shared_data / "test-only" / "fr_wind_cf_hourly.csv.gz", index_col=0, parse_dates=True
    )[column]
    days, fit = hours.resample("D").mean(), weather.daily_model(hours.index, hours, variable=CF)
    model, levels = weather.matched_model(fit.model, fit.series, INDEX), [0.05, 0.5, 0.95]
    paths = weather.simulate_days(model, *YEAR, 300)
    assert 0 <= paths.min() < paths.max() <= 1
    assert np.quantile(paths, levels) == pytest.approx(days.quantile(levels), abs=0.03)
    assert paths.mean(axis=0).std() == pytest.approx(days.resample("YS").mean().std(), rel=0.25)
    years = hours.groupby(hours.index.year).mean()
    assert capacity_factor_index(hours.index, hours).index.tolist() == pytest.approx(
        100 * years / years.mean(), abs=0.3
    )
    burn = 2400 * 365 * np.maximum(days.mean() - days, 0).mean()
    assert weather.daily_put(model, *YEAR, days.mean()) == pytest.approx(burn, rel=0.04)
