import numpy as np
import pandas as pd
import pytest

from windcore import weather, wind
from windcore.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

FACTOR = weather.weather_index("capacity factor")


def test_a_matched_model_simulates_the_records_capacity_factor(plain_paths, record, fitted):
    def simulated(weight):
        table = weather.to_table(weather.matched_model(fitted.model, fitted.series, FACTOR, weight))
        return (
            wind.power_curve().capacity_factor(plain_paths(table, "2001-01-01", "2001-12-31", 4000)[1]).mean()
        )

    real, fitted_only, half, matched = (
        wind.power_curve().capacity_factor(record).mean(),
        *map(simulated, (0, 0.5, 1)),
    )
    assert fitted_only < 0.99 * real
    assert matched == pytest.approx(real, rel=0.004)
    assert half == pytest.approx((fitted_only + matched) / 2, rel=1e-4)


def test_matching_is_not_misled_by_a_trend_or_by_missing_summers(mild):
    days = pd.date_range("2002-01-01", "2003-12-31").append(pd.date_range("2005-01-01", "2005-03-31"))
    trend = {"trend": 0.5, "trend_year": 2006}
    years = days.year + days.day_of_year / 365 - 2006
    degrees = 11.4 - 8 * np.cos(2 * np.pi * days.day_of_year / 365) + 0.5 * years
    series = weather.model_series(mild, days, degrees)
    assert weather.matched_model(mild | trend, series, weather.weather_index("cat")).mean[0] == pytest.approx(
        11.4
    )


def test_another_sites_record_is_refused(fitted):
    knots = weather.DailySeries(fitted.series.days, fitted.series.values * 1.94)
    with pytest.raises(InputError, match="too far apart"):
        weather.matched_model(fitted.model, knots, FACTOR)


def test_frost_days_need_a_model_of_the_days_minimum(plain_paths, mild):
    days, means = plain_paths(mild, "2000-01-01", "2009-12-31")
    times = (days.to_numpy()[:, None] + np.array([0, 12]) * np.timedelta64(1, "h")).ravel()
    degrees = (means + np.array([-4, 4])).ravel()
    frost = weather.WeatherContract("future", weather.weather_index("frost days"), 0, settlement="day")
    table = weather.daily_model(times, degrees, variable="temperature", statistic="min").table()
    real = (means < 4).sum() / 10
    assert weather.exact_price(table, "2027-01-01", "2027-12-31", frost) == pytest.approx(real, rel=0.05)
    np.testing.assert_allclose(weather.model_series(table, times, degrees).values, means[:, 0] - 4)
    with pytest.raises(InputError, match="statistic set to min"):
        weather.exact_price(mild, "2027-01-01", "2027-12-31", frost)
