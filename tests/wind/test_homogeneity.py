import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.wind import align, check_homogeneity, fit_long_term
from windcore.wind.homogeneity import homogeneity_of

YEARS = np.arange(1990, 2020)


def yearly(level, seed=1):
    return pd.Series(level + np.random.default_rng(seed).normal(0, 0.1, 30), YEARS, name="Mean speed")


def test_mullingar_is_flagged_and_a_fit_on_it_warns(real):
    stations = real("ie_wind_daily")
    check = check_homogeneity(stations.index, stations["mullingar"])
    assert check.flagged
    assert check.drift_per_decade < -0.05
    site = stations.loc["2020", "casement"]
    assert (
        fit_long_term(align(site.index, site, stations.index, stations["mullingar"])).reference_check
        == check.message
    )


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("fr_lahauteborne_era5_hourly", "ws100_ms"),
        ("dk_hornsrev_era5_hourly", "ws100_ms"),
        ("brightwind_merra2_hourly", "NE_ws50_ms"),
    ],
)
def test_sound_records_pass(real, name, column):
    assert not check_homogeneity(real(name).index, real(name)[column]).flagged


def test_a_step_is_dated_and_sized():
    check = homogeneity_of(yearly(np.where(YEARS < 2008, 6.0, 5.4)))
    assert (check.verdict, check.break_year) == ("break", 2008)
    assert check.break_change == pytest.approx(-0.1, abs=0.015)


def test_a_slope_is_a_drift():
    check = homogeneity_of(yearly(6 + 0.036 * (YEARS - 2004.5)))
    assert check.verdict == "drift"
    assert check.drift_per_decade == pytest.approx(0.06, abs=0.01)


def test_false_alarms_come_at_the_stated_rate():
    p_values = np.array([homogeneity_of(yearly(6, seed)[:12], seed=999).break_p_value for seed in range(150)])
    assert np.mean(p_values < 0.2) == pytest.approx(0.2, abs=0.08)


def test_a_neighbour_reveals_a_small_break(daily):
    moved = daily * np.where(daily.index.year < 2006, 1, 1.03)
    assert not check_homogeneity(moved.index, moved).flagged
    check = check_homogeneity(moved.index, moved, daily.index, daily)
    assert (check.verdict, check.break_year, check.break_change) == ("break", 2006, pytest.approx(0.03))


def test_constant_and_short_records(daily):
    assert not check_homogeneity(daily.index, daily * 0 + 5.1).flagged
    assert not check_homogeneity(daily.index, daily * 1.1, daily.index, daily).flagged
    with pytest.raises(InputError, match="8 full years, found 5"):
        check_homogeneity(daily["2015":].index, daily["2015":])
