import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError, LimitError
from windcore.market import clock

BERLIN = "Europe/Berlin"
UTC_HOURS = pd.date_range("2023-12-31 23:00", periods=8784, freq="h")
LOCAL_HOURS = UTC_HOURS.tz_localize("UTC").tz_convert(BERLIN)


def dates(*texts):
    return np.array(texts, dtype="datetime64[s]")


@pytest.mark.parametrize(
    "times",
    [
        LOCAL_HOURS.tz_localize(None),
        LOCAL_HOURS,
        list(LOCAL_HOURS),
        [time.isoformat() for time in LOCAL_HOURS],
    ],
    ids=["clock", "zoned", "objects", "offsets"],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_local_year_becomes_consecutive_utc_hours(times, order):
    values = np.arange(8784.0)
    found = clock.hourly_means("prices", times[::order], values[::order], "europe/berlin")
    assert (found.index == UTC_HOURS).all()
    assert (found.to_numpy() == values).all()


def test_the_skipped_hour_may_be_empty_but_not_filled():
    times = pd.date_range("2024-03-31", periods=5, freq="h")
    assert clock.hourly_means("prices", times, [1, 2, np.nan, 3, 4], BERLIN).tolist() == [1, 2, 3, 4]
    with pytest.raises(InputError, match=r"times, row 3: the clocks of Europe/Berlin skip"):
        clock.hourly_means("prices", times, [1, 2, 9, 3, 4], BERLIN)


@pytest.mark.parametrize(
    ("times", "zone", "message"),
    [
        (["2024-01-01T00:00+01:00", "2024-01-01T01:00"], BERLIN, "some of the times state an offset"),
        (["2024-01-01T00:00", "2024-01-01T01:00"], "Europe/Berln", "Did you mean 'Europe/Berlin'"),
        (["2024-01-01", "2024-01-02"], "UTC", "must be an hour or less"),
    ],
)
def test_unclear_times_are_refused(times, zone, message):
    with pytest.raises(InputError, match=message):
        clock.hourly_means("prices", times, [1, 2], zone)


def test_days_have_23_24_or_25_hours_and_profiles_have_24():
    days = clock.local_days(UTC_HOURS.to_numpy(), BERLIN)
    lengths = pd.Series(np.bincount(days.day), days.dates)
    assert lengths[lengths != 24].to_dict() == {
        pd.Timestamp("2024-03-31"): 23,
        pd.Timestamp("2024-10-27"): 25,
    }
    assert (days.profiles(LOCAL_HOURS.hour.to_numpy(float)) == np.arange(24)).all()


def test_a_day_with_few_values_is_a_gap():
    times = pd.date_range("2024-01-01", periods=24 * 3 + 5, freq="h")
    assert clock.daily_means("demand", times, np.arange(times.size)).tolist() == [11.5, 35.5, 59.5]


def test_days_off_are_weekends_and_real_holidays():
    days = dates("2024-03-29", "2024-10-03", "2024-10-04", "2024-10-05", "2024-08-15", "2025-01-06")
    assert clock.days_off(days, "de").tolist() == [True, True, False, True, False, False]
    assert clock.days_off(days, "FR").tolist() == [False, False, False, True, True, False]
    assert clock.days_off(days, "DE-BY")[-1]
    assert clock.days_off(days, "None").tolist() == [False, False, False, True, False, False]


def test_years_outside_the_calendar_still_have_holidays():
    assert clock.days_off(dates("1901-12-25", "1901-12-27", "2150-12-25"), "DE").tolist() == [
        True,
        False,
        True,
    ]


@pytest.mark.parametrize("country", ["Germany", "XX", "DE-ZZ", "", 5, "utils"])
def test_an_unknown_country_is_refused(country):
    with pytest.raises(InputError, match="no public holidays are known"):
        clock.country_code(country)


def test_a_span_of_centuries_is_refused():
    with pytest.raises(LimitError):
        clock.every_hour("dates", dates("1801-01-01", "2290-01-01"))
