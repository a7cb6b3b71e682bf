import numpy as np
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError, NoSolutionError
from windcore.market import LocalOutputModel, fit_local_output
from windcore.samples import la_haute_borne_hourly
from windcore.wind.curves import curve_from_power, power_curve

SPEEDS = la_haute_borne_hourly().to_numpy()
RAMP = curve_from_power([0, 10, 25], [0, 1000, 1000])


def test_the_reference_capacity_factor():
    assert fit_local_output(SPEEDS).fit["capacity_factor"] == pytest.approx(0.22036, abs=1e-5)


@given(st.floats(0.05, 0.6), st.floats(0, 0.15))
def test_the_scale_meets_the_target(target, losses):
    speeds = SPEEDS[::50]
    model = fit_local_output(speeds, target, "V80", 100, 10, losses=losses)
    output = power_curve().power(model.scale * speeds * 10 ** (1 / 7)) * (1 - losses)
    assert output.mean() / 2000 == pytest.approx(target, abs=5e-4)


def test_the_lower_of_two_scales_is_taken():
    assert fit_local_output([2, 4, np.nan], 0.45, RAMP).scale == pytest.approx(1.5)


def test_a_target_out_of_reach_or_in_percent_is_refused():
    with pytest.raises(NoSolutionError, match="the best gives"):
        fit_local_output(SPEEDS[::50], 0.95)
    with pytest.raises(InputError, match=r"give 0\.25"):
        fit_local_output(SPEEDS[::50], 25)


@pytest.mark.parametrize("curve", ["V80", RAMP])
def test_the_table_holds_the_whole_model(curve):
    model = fit_local_output(SPEEDS[::50], 0.3, curve, 120, 100, 0.2, losses=0.1)
    again = LocalOutputModel.from_table(model.table())
    assert (again.capacity_factor(SPEEDS[:99]) == model.capacity_factor(SPEEDS[:99])).all()
    with pytest.raises(InputError, match="Did you mean 'scale'"):
        LocalOutputModel.from_table(model.table() | {"scal": 1})
