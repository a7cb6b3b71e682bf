import numpy as np
import pytest
from hypothesis import given, strategies as st
from windpowerlib import wind_speed

from windcore.errors import InputError
from windcore.wind import blank_flagged, fit_shear, hub_speed, shear_factor


def test_both_laws_match_windpowerlib():
    speeds = np.array([0.0, 4.2, 9.0])
    assert hub_speed(speeds, 100, 10) == pytest.approx(wind_speed.hellman(speeds, 10, 100))
    assert hub_speed(speeds, 80, 50, 0.2) == pytest.approx(
        wind_speed.hellman(speeds, 50, 80, hellman_exponent=0.2)
    )
    assert hub_speed(speeds, 100, 10, roughness=0.15) == pytest.approx(
        wind_speed.logarithmic_profile(speeds, 10, 100, 0.15)
    )


def test_no_heights_means_hub_height():
    assert shear_factor(shear=0.3) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((80,), "measured_height is missing"),
        ((None, 10), "hub_height is missing"),
        ((80, 0), "at least 1"),
        ((80, 10, 7), "at most 1"),
        ((80, 10, 0.2, 0.1), "not both"),
        ((80, 10, None, 10), "half of the lower height"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        shear_factor(*arguments)


@given(st.floats(-0.2, 0.6))
def test_a_power_law_is_recovered(shear):
    heights = np.array([80, 20, 45])
    assert fit_shear(np.outer([6, 8, np.nan], (heights / 20) ** shear), heights).shear == pytest.approx(
        shear, abs=1e-9
    )


def test_a_log_law_is_recovered_and_a_falling_profile_has_none():
    assert fit_shear([np.log(np.array([10, 40, 80]) / 0.03)], [10, 40, 80]).roughness == pytest.approx(0.03)
    assert fit_shear([[7, 6]], [10, 40]).roughness is None


def test_the_mast_matches_brightwind(real, mast_log):
    """Figures from brightwind 2.7.0's Shear.Average, before and after its apply_cleaning."""
    mast = real("brightwind_mast_10min")[["Spd40mN", "Spd60mN", "Spd80mN"]]
    fit = fit_shear(mast, [40, 60, 80])
    assert (fit.shear, fit.roughness) == pytest.approx((0.14343968, 0.05488000), abs=1e-8)
    cleaned = blank_flagged(mast.index, mast, mast_log)
    assert np.isnan(cleaned[:, 2]).sum() == 449
    assert fit_shear(cleaned, [40, 60, 80]).shear == pytest.approx(0.14342929, abs=1e-8)


@pytest.mark.parametrize(
    ("speeds", "heights", "message"),
    [
        ([[5, 6]], [80, 80], "two heights"),
        ([[5, 6]], [40, 60, 80], "a column for each"),
        ([[2, 6]], [40, 60], "no row is above"),
        ([[5, 6], [5, -999]], [40, 60], "row 2: -999"),
    ],
)
def test_fit_refusals(speeds, heights, message):
    with pytest.raises(InputError, match=message):
        fit_shear(speeds, heights)
