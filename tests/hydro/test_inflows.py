import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.hydro import dated_periods, inflow_years, period_of, price_year, record_study

DAYS = pd.date_range("1999-11-20", "2003-02-10")


def test_days_add_up_to_months_and_part_years_are_left_out():
    years = inflow_years(DAYS, np.ones(DAYS.size))
    assert years.index.tolist() == [2000, 2001, 2002]
    assert years.loc[2000].tolist() == [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


@pytest.mark.parametrize("periods", [2, 52, 366])
def test_rates_are_averaged_and_amounts_are_kept(periods):
    np.testing.assert_allclose(inflow_years(DAYS, np.full(DAYS.size, 7), periods=periods, rates=True), 7)
    assert inflow_years(DAYS, np.ones(DAYS.size), periods=periods).sum(axis=1).tolist() == pytest.approx(
        [366, 365, 365]
    )


@pytest.mark.parametrize("stamps", ["MS", "ME"])
def test_a_monthly_record_passes_through_in_water_years(stamps):
    years = inflow_years(pd.date_range("2000-10-01", periods=24, freq=stamps), range(24), first_month=10)
    assert years.index.tolist() == [2001, 2002]
    assert years.to_numpy().ravel().tolist() == list(range(24))


def test_a_short_gap_takes_the_nearest_flow():
    values = np.where(DAYS < "2001-04-01", 2.0, 6.0)
    values[(DAYS >= "2001-03-30") & (DAYS < "2001-04-07")] = np.nan
    # Of the eight days missing, two of March and two of April flow at 2.
    assert inflow_years(DAYS, values).loc[2001, [3, 4]].tolist() == [31 * 2, 2 * 2 + 28 * 6]
    assert inflow_years(DAYS, values, rates=True).loc[2001, 4] == pytest.approx(172 / 30)
    assert inflow_years(DAYS, values, min_coverage=1).index.tolist() == [2000, 2002]


def test_a_year_with_a_long_gap_is_left_out_and_counted():
    days = DAYS[(DAYS < "2001-03-01") | (DAYS >= "2001-04-01")]
    years = inflow_years(days, np.ones(days.size))
    assert years.sum(axis=1).to_dict() == {2000: 366, 2002: 365}
    spread = record_study(years, 10, 0, 0.1).spread().set_index("Statistic")["Policy"]
    assert spread[["Mean", "Years", "Years left out"]].tolist() == pytest.approx([3655, 2, 1])
    assert inflow_years(days, np.ones(days.size), min_coverage=0.9).loc[2001, 3] == 31


def test_daily_amounts_among_hourly_ones_are_not_taken_for_hours():
    times = pd.date_range("2000", "2000-12-31").append(pd.date_range("2001", "2002-12-31 23:00", freq="h"))
    years = inflow_years(times, np.where(times.year == 2000, 24, 1))
    assert years.sum(axis=1).to_dict() == {2001: 8760, 2002: 8760}


def test_three_values_a_month_and_days_that_start_at_nine():
    days = pd.date_range("2001", "2002-12-31")
    thirds = inflow_years(days[days.day.isin([1, 11, 21])], np.ones(72))
    assert thirds.to_numpy().ravel().tolist() == pytest.approx([3] * 23 + [3.1])
    gauged = inflow_years(days + pd.Timedelta(hours=9), np.ones(730))
    assert gauged.sum(axis=1).tolist() == pytest.approx([365, 365])


def test_four_week_steps_with_a_gap_are_not_months():
    times = pd.date_range("2001", periods=40, freq="28D").delete(5)
    assert inflow_years(times, [28] * 39, min_coverage=0.9).sum(axis=1).tolist() == pytest.approx([365] * 3)


def test_records_too_short_or_too_coarse():
    with pytest.raises(InputError, match=r"2 years, starting in month 1, with values for 95%.* has 1"):
        inflow_years(DAYS[:700], np.ones(700))
    with pytest.raises(InputError, match="at most a month apart"):
        inflow_years(DAYS[::90], np.ones(DAYS[::90].size))
    with pytest.raises(InputError, match="two values in 2002-06"):
        inflow_years(
            pd.date_range("2000", periods=30, freq="MS").append(pd.DatetimeIndex(["2002-06-30"])), [1] * 31
        )


def test_one_year_of_hourly_prices_gives_each_months_mean():
    hours = pd.date_range("2018-12-31 23:00", periods=8760, freq="h")
    prices = pd.Series(np.random.default_rng(0).normal(20, 40, hours.size), hours)
    prices.iloc[900:950] = np.nan
    expected = np.roll(prices.groupby(hours.month).mean(), 3)
    np.testing.assert_allclose(price_year(hours, prices, first_month=10)["Market price"], expected)
    with pytest.raises(InputError, match="a whole year of prices"):
        price_year(hours[:7000], prices[:7000])


def test_the_period_that_holds_a_day():
    assert [period_of(day, 12, 10) for day in ("2026-09-30", "2026-10-01", "2027-02-28")] == [12, 1, 5]
    assert [period_of(day, 52) for day in ("2026-01-07", "2026-01-08", "2026-12-31")] == [1, 2, 52]


@pytest.mark.parametrize(("periods", "first_month"), [(12, 1), (12, 10), (52, 1), (52, 4)])
def test_a_record_of_periods_stands_for_the_daily_one(periods, first_month):
    days = pd.date_range("2001", "2009-06-30")
    flows = np.where(days.year == 2005, np.nan, np.random.default_rng(1).gamma(2, 9, days.size))
    cutting = {"periods": periods, "first_month": first_month, "rates": True}
    years = inflow_years(days, flows, **cutting)
    short = dated_periods(years, first_month)
    pd.testing.assert_frame_equal(inflow_years(short["Date"], short["Inflow"], **cutting), years, rtol=1e-5)
