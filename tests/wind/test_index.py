import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from windpowerlib import power_output

from windcore.errors import InputError, NoSolutionError, RowError
from windcore.wind import power_curve, production_index

DAYS = pd.date_range("2019-01-01", "2021-12-31")


def index_of(series, *arguments, **options):
    return production_index(series.index, series, *arguments, **options)


def steady(speed=8.0, times=DAYS):
    return pd.Series(speed, times)


@pytest.mark.parametrize(
    ("record", "capacity_factor", "years", "deviation"),
    [
        ("hourly", 0.22036, [113.216, 115.788, 86.543, 111.864], 8.9105),
        ("daily", 0.20486, [114.697, 117.885, 84.900, 112.758], 9.8935),
    ],
)
def test_la_haute_borne(request, record, capacity_factor, years, deviation):
    result = index_of(request.getfixturevalue(record))
    assert list(result.table) == ["Year", "Index", "Capacity factor", "MWh", "Coverage"]
    assert result.capacity_factor == pytest.approx(capacity_factor, abs=5e-6)
    assert result.index[[1999, 2002, 2011, 2019]].tolist() == pytest.approx(years, abs=5e-4)
    assert result.index.std() == pytest.approx(deviation, abs=5e-5)


def test_energy_matches_windpowerlib(hourly):
    curve = power_curve("NREL_Reference_5MW_126")
    power = power_output.power_curve(hourly * 0.9**0.2, curve.speeds, curve.power_kw)
    expected = power.groupby(hourly.index.year).sum() / 1000 * 3 * 0.88
    table = index_of(hourly, curve, 90, 100, 0.2, turbines=3, losses=0.12).table
    assert table["MWh"].tolist() == pytest.approx(expected.tolist())


@pytest.mark.parametrize("step", ["10min", "30min", "h", "3h", "7h", "D"])
def test_any_step(step):
    table = index_of(steady(times=pd.date_range("2020-01-01", "2020-12-31 23:59", freq=step))).table
    assert table.iloc[0].tolist() == pytest.approx([2020, 100, 0.348, 0.696 * 8784, 1], rel=1e-3)


def test_a_winter_gap_does_not_bias_the_year():
    speeds = pd.Series(np.where(DAYS.month == 1, 12.0, 5.0), DAYS)
    speeds["2021-01-02":"2021-01-31"] = np.nan
    table = index_of(speeds).table.set_index("Year")
    assert table.loc[2021, "Capacity factor"] == pytest.approx((31 * 1866 + 334 * 154) / 365 / 2000)
    assert table.loc[2021, "Coverage"] == pytest.approx(335 / 365)


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [("2020-02-01", "2020-02-29", 29), ("2020-03-10", "2020-04-20", 42), ("2020-01-01", "2020-12-31", 366)],
)
def test_a_thin_year_is_listed_and_left_out(first, last, days):
    speeds = pd.Series(np.select([DAYS.year == 2019, DAYS.year == 2020], [7.0, 20.0], 8.0), DAYS)
    result = index_of(speeds.drop(speeds[first:last].index))
    assert result.table.iloc[1, 1:4].isna().all()
    assert result.table["Coverage"].tolist() == pytest.approx([1, 1 - days / 366, 1])
    assert result.index.to_dict() == pytest.approx({2019: 100 * 460 / 578, 2021: 100 * 696 / 578})


def test_min_coverage_lets_a_year_back_in():
    speeds = steady().drop(pd.date_range("2020-03-10", "2020-04-20"))
    assert len(index_of(speeds, min_coverage=0.8).index) == 3


def test_years_may_start_in_any_month():
    table = index_of(steady(), first_month=10).table
    assert table["Year"].tolist() == [2018, 2019, 2020, 2021]
    assert table["MWh"].tolist()[1:3] == pytest.approx([0.696 * 8784, 0.696 * 8760])


def test_a_finer_stretch_counts_for_its_time_only():
    burst = pd.Series(20.0, pd.date_range("2019-06-10", periods=48, freq="h"))
    speeds = pd.concat([steady().drop(burst.index, errors="ignore"), burst])
    row = index_of(speeds).table.iloc[0]
    assert row["Capacity factor"] == pytest.approx((363 * 0.348 + 2) / 365)
    assert row["Coverage"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("unit", "per_ms"), [("km/h", 3.6), (" Knots", 1.943844), ("mph", 2.236936), ("kt", 1.943844)]
)
def test_units(unit, per_ms):
    assert index_of(steady(8 * per_ms), speed_unit=unit).capacity_factor == pytest.approx(0.348, rel=1e-5)


@given(st.integers(0, 2**32))
def test_order_and_exact_repeats_do_not_matter(seed):
    random = np.random.default_rng(seed)
    speeds = pd.Series(7 * random.weibull(2, DAYS.size), DAYS)
    jumbled = pd.concat([speeds, speeds.iloc[::50]]).sample(frac=1, random_state=random)
    pd.testing.assert_frame_equal(index_of(jumbled).table, index_of(speeds).table)
    assert index_of(jumbled).index.mean() == pytest.approx(100)


def test_a_conflicting_stamp_is_named():
    with pytest.raises(RowError, match="2019-01-05 00:00:00 appears twice"):
        index_of(pd.concat([steady(), steady(9.0, DAYS[4:5])]))


@pytest.mark.parametrize("unit", ["m/s", "knots", "km/h"])
@pytest.mark.parametrize("code", [-999, -0.1, 99, 99.9, 999.9, 9999, np.inf])
def test_codes_are_named(code, unit):
    speeds = steady()
    speeds.iloc[40] = code
    with pytest.raises(RowError, match="speeds, row 41"):
        index_of(speeds, speed_unit=unit)


def test_a_storm_that_peaks_at_a_code_is_kept():
    speeds = steady(28.8)
    speeds.iloc[40:42] = [95.0, 99.9]
    assert index_of(speeds, speed_unit="km/h").table["Coverage"].min() == 1


def test_kilometres_an_hour_are_not_taken_for_metres_a_second(daily):
    with pytest.raises(InputError, match="really in m/s"):
        index_of(daily * 3.6)


@pytest.mark.parametrize(
    ("speeds", "options", "message"),
    [
        (steady(times=DAYS[::7]), {}, "step is 7 days"),
        (steady(times=DAYS[:200]), {}, "the fullest is 2019, with 54.8%"),
        (steady(), {"losses": 12}, "give 0.12"),
        (steady(), {"losses": 1}, "below 1"),
        (steady(), {"turbines": 2.5}, "whole"),
        (steady(), {"first_month": 13}, "at most 12"),
        (steady(), {"speed_unit": "knts"}, "Did you mean 'knots'"),
    ],
)
def test_refusals(speeds, options, message):
    with pytest.raises(InputError, match=message):
        index_of(speeds, **options)


def test_no_output_is_no_index():
    with pytest.raises(NoSolutionError, match="produces nothing"):
        index_of(steady(2.0))
