import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from windcore import wind
from windcore.errors import InputError, LimitError


@pytest.fixture(scope="module")
def index(hourly):
    return wind.production_index(hourly.index, hourly).index


def test_la_haute_borne(index):
    normality, trend = wind.normality(index), wind.trend(index)
    assert normality.statistic == pytest.approx(0.9487, abs=5e-5)
    assert (normality.p_value, trend.slope, trend.p_value) == pytest.approx((0.322, -0.564, 0.078), abs=5e-4)
    assert trend.mean_year == 2009
    assert trend.standard_error == pytest.approx(stats.linregress(index.index, index).stderr)


def test_exceedance_against_normal_tables():
    table = wind.exceedance([90, np.nan, 100, 110])
    z = np.array([0, 0.674490, 1.281552, 2.326348])
    assert table["Level"].tolist() == ["P50", "P75", "P90", "P99"]
    assert table["1 year"].tolist() == pytest.approx(100 - 10 * z)
    assert table["10 years"].tolist() == pytest.approx(100 - 10 * z / 10**0.5)


def test_a_gap_keeps_its_place_in_the_trend():
    assert wind.trend([100, 102, np.nan, 106]).slope == pytest.approx(2)


@given(st.lists(st.floats(50, 150), min_size=3, max_size=30))
def test_detrending_leaves_the_mean_and_no_slope(values):
    flat = wind.detrend(values)["Index"]
    assert flat.mean() == pytest.approx(np.mean(values))
    assert np.polyfit(range(len(values)), flat, 1)[0] == pytest.approx(0, abs=1e-8)


def test_detrending_to_a_year():
    table = wind.detrend([104, 102, np.nan, 98], [2001, 2002, 2003, 2004], to_year=2005)
    assert table["Index"].tolist() == pytest.approx([96, 96, np.nan, 96], nan_ok=True)


def test_bootstrap_agrees_with_scipy_and_repeats(index):
    table = wind.bootstrap_intervals(index)
    for row, statistic in enumerate([np.mean, stats.tstd]):
        peer = stats.bootstrap([index], statistic, method="percentile", random_state=5)
        assert table.loc[row, ["Lower", "Upper"]].tolist() == pytest.approx(peer.confidence_interval, abs=0.2)
        assert table.loc[row, "Standard error"] == pytest.approx(peer.standard_error, rel=0.04)
    assert table.equals(wind.bootstrap_intervals(index))
    assert not table.equals(wind.bootstrap_intervals(index, seed=2))


def test_quantiles():
    table = wind.quantiles([110, 90, 100])
    assert table["Empirical"].tolist() == [90, 100, 110]
    assert table["Fitted"].tolist() == pytest.approx([91.306, 100, 108.694], abs=1e-3)


def test_a_constant_index():
    assert wind.trend([100] * 5).p_value == 1
    assert wind.exceedance([100] * 5)["1 year"].tolist() == [100] * 4
    with pytest.raises(InputError, match="same value"):
        wind.normality([100] * 5)


def test_refusals(index):
    with pytest.raises(InputError, match="at least 3"):
        wind.trend([100, np.nan, 101])
    with pytest.raises(InputError, match="2001 appears twice"):
        wind.trend([1, 2, 3], [2001, 2001, 2002])
    with pytest.raises(InputError, match=r"give 0\.9"):
        wind.exceedance(index, [90])
    with pytest.raises(LimitError):
        wind.bootstrap_intervals(index, resamples=10**9)
