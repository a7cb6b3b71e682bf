import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from windcore.errors import InputError
from windcore.wind import SpreadModel, expected_power, fit_spread, power_curve, production_index


@pytest.fixture(params=["La Haute Borne", "Horns Rev"])
def fine(request, hourly):
    if request.param == "Horns Rev":
        return request.getfixturevalue("real")("dk_hornsrev_era5_hourly")["ws100_ms"]
    return hourly


def yearly_mwh(speeds, **options):
    return production_index(speeds.index, speeds, **options).table.set_index("Year")["MWh"]


def errors(found, truth):
    """In energy, and in the index's standard deviation."""
    energy = found.mean() / truth.mean()
    return abs(energy - 1), abs(found.std() / truth.std() / energy - 1)


@given(st.sampled_from(["V80", "DTU_Reference_v1_10MW_178"]), st.floats(0, 35), st.floats(0.2, 6))
def test_expected_power_matches_brute_force(name, mean, deviation):
    curve = power_curve(name)
    speeds = np.linspace(curve.speeds[0], curve.speeds[-1], 20_001)
    expected = np.trapezoid(curve.power(speeds) * stats.norm.pdf(speeds, mean, deviation), speeds)
    assert expected_power(curve, [mean], [deviation])[0] == pytest.approx(expected, abs=0.05)


def test_no_spread_is_the_curve_itself():
    assert expected_power(power_curve(), [7.5, 25, 26], [0, 0, 0]).tolist() == [578, 2000, 0]


def test_any_one_year_of_hours_corrects_the_others(fine):
    truth, days = yearly_mwh(fine), fine.resample("D").mean()
    for year in truth.index:
        sample = fine[str(year)]
        found = yearly_mwh(days, within_day=fit_spread(sample.index, sample))
        energy, spread = errors(found.drop(year), truth.drop(year))
        assert energy < 0.02, year
        assert spread < 0.05, year


def test_the_default_and_each_days_own_spread(fine):
    truth, days = yearly_mwh(fine), fine.resample("D")
    assert np.less(errors(yearly_mwh(days.mean(), within_day=True), truth), (0.02, 0.05)).all()
    assert np.less(errors(yearly_mwh(days.mean(), spread=days.std(ddof=0)), truth), (0.005, 0.015)).all()


def test_a_spread_column_follows_its_rows_units_and_height(hourly):
    days = hourly["2001":"2003"].resample("D").agg(["mean", "std"])
    expected = yearly_mwh(days["mean"] * 2**0.2, spread=days["std"] * 2**0.2)
    jumbled = days.sample(frac=1, random_state=1) * 3.6
    options = {"speed_unit": "km/h", "hub_height": 100, "measured_height": 50, "shear": 0.2}
    assert yearly_mwh(jumbled["mean"], spread=jumbled["std"], **options).tolist() == pytest.approx(
        expected.tolist()
    )


def test_gaps_in_the_column_are_filled_from_the_rest(daily):
    spread = 0.7 + 0.2 * daily
    expected = yearly_mwh(daily, within_day=SpreadModel(0.7, 0.2)).tolist()
    assert yearly_mwh(daily, spread=spread.where(daily.index.year == 2005)).tolist() == pytest.approx(
        expected
    )
    assert yearly_mwh(daily, spread=spread * np.nan, within_day=SpreadModel(0.7, 0.2)).tolist() == expected


def test_an_hourly_record_is_left_alone(hourly):
    assert yearly_mwh(hourly, within_day=True).equals(yearly_mwh(hourly))


def test_a_known_line_is_recovered():
    means = np.repeat(np.linspace(4, 12, 40), 24)
    speeds = means + (0.5 + 0.1 * means) * np.tile([1, -1], 480)
    model = fit_spread(pd.date_range("2020-01-01", periods=960, freq="h"), speeds)
    assert (model.base, model.slope) == pytest.approx((0.5, 0.1))


def test_refusals(hourly, daily):
    with pytest.raises(InputError, match="6 hours or less"):
        fit_spread(daily.index, daily)
    with pytest.raises(InputError, match="30 full days, found 10"):
        fit_spread(hourly.index[:240], hourly[:240])
    with pytest.raises(InputError, match="too large for their standard deviation"):
        yearly_mwh(daily, spread=daily * 1.4)
    with pytest.raises(InputError, match="spread, row 1: -999"):
        yearly_mwh(daily, spread=daily * 0 - 999)
