import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore import hedging, wind
from windcore.errors import InputError, RowError
from windcore.weather import index_history, index_value, weather_index

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("name", "options", "values", "expected"),
    [
        ("hdd", {}, [21, 15, 16, 14, 20, 19, 18, 17, 16, 15], 15),
        ("CDD", {}, [22, 17, 18, 20, 16, 24, 19, 17, 21, 23], 21),
        ("hdd", {"unit": "°F"}, [60, 70, 64], 6),
        ("hdd", {"threshold": 15.5}, [15, 16, -1], 17),
        ("cat", {}, [10, -3], 7),
        ("rain", {}, [0, 2.5, 4], 6.5),
        ("snow", {}, [3], 3),
        ("rain days", {}, [0, 0.9, 1, 4], 2),
        ("frost days", {}, [-1, 0, 1], 1),
        ("frost days", {"unit": "F"}, [31, 32, 20], 2),
        ("humid days", {"threshold": 80}, [79, 80, 81], 1),
        ("days below", {"threshold": 3}, [2, 3, 4], 1),
        ("mean speed", {"unit": "km/h"}, [18, 36], 7.5),
        ("capacity factor", {}, [2, 7.5, 20, 26], (0 + 578 + 2000 + 0) / 8000),
    ],
)
def test_values(name, options, values, expected):
    assert index_value(values, weather_index(name, **options)) == pytest.approx(expected)


def test_minima_and_maxima():
    assert index_value([-2, 10], weather_index("hdd"), [10, 30]) == 14
    assert index_value([-2, 10], weather_index("frost days"), [10, 30]) == 1
    with pytest.raises(RowError, match="row 2"):
        index_value([-2, 10], weather_index("hdd"), [10, 9])


@given(st.lists(st.floats(-40, 45), min_size=1, max_size=40))
def test_cooling_less_heating_is_cat_less_the_base(degrees):
    hdd, cdd, cat = (index_value(degrees, weather_index(name)) for name in ("hdd", "cdd", "cat"))
    assert cdd - hdd == pytest.approx(cat - 18 * len(degrees), abs=1e-9)


def test_the_yearly_capacity_factor_prices_as_the_reference_index(record):
    factors = index_history(record.index, record, weather_index("capacity factor")).set_index("Year")["Index"]
    assert factors.mean() == pytest.approx(0.20486, abs=2e-5)
    put = hedging.put(factors.mean())
    premiums = [hedging.expected_payout(put, hedging.fit_law(factors, law)) for law in ("burn", "normal")]
    assert 100 * np.array(premiums) / factors.mean() == pytest.approx([4.1267, 3.9469], abs=0.002)


def test_gaps_are_weighed_as_in_the_production_index(record):
    speeds = record.drop(record["2005-01-03":"2005-01-28"].index).drop(record.loc["2010-06"].index)
    ours = index_history(speeds.index, speeds, weather_index("capacity factor"))
    theirs = wind.production_index(speeds.index, speeds).table
    np.testing.assert_allclose(ours["Index"], theirs["Capacity factor"])
    assert ours["Index"].isna().sum() == 1


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [
        ("2026-11-01", "2027-02-28", [np.nan, 120, 121, 120]),
        ("2027-11-01", "2028-02-29", [np.nan, 120, 121, 120]),
        ("2027-11-01", "2028-02-28", [np.nan, 120, 120, 120]),
    ],
)
def test_a_season_over_the_new_year(first, last, days):
    dates = pd.date_range("2018-01-01", "2021-06-30")
    table = index_history(dates, np.ones(dates.size), weather_index("rain"), first, last)
    assert table["Year"].tolist() == [2017, 2018, 2019, 2020]
    np.testing.assert_allclose(table["Index"], days)


def test_hourly_rain_is_summed_and_hourly_frost_goes_by_the_minimum():
    hours, day = pd.date_range("2020-01-01", periods=48, freq="h"), ("2020-01-01", "2020-01-02")
    rain, degrees = np.r_[np.full(10, 0.1), np.zeros(38)], np.r_[-1, np.full(47, 5)]
    for name, values in (("rain", rain), ("rain days", rain), ("frost days", degrees)):
        assert index_history(hours, values, weather_index(name), *day)["Index"].tolist() == pytest.approx([1])


@pytest.mark.parametrize(
    ("name", "options", "values", "message"),
    [
        ("hdd", {}, [10, np.nan], "row 2"),
        ("hdd", {}, [50, 70], "at most 60"),
        ("hdd", {"threshold": 65}, [10], "threshold in °C"),
        ("rain", {}, [1, -1], "at least 0"),
        ("rain", {}, [1, 999.9], "code for a missing value"),
        ("rain", {"threshold": 1}, [1], "no meaning"),
        ("humid days", {}, [90], "needs a threshold"),
        ("humid days", {"threshold": 0.8}, [70, 90], "both as fractions"),
        ("humid days", {"threshold": 80}, [0.7, 0.9], "both as fractions"),
    ],
)
def test_refusals(name, options, values, message):
    with pytest.raises(InputError, match=message):
        index_value(values, weather_index(name, **options))
