import re

import numpy as np
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError, RowError
from windcore.wind import (
    curve_catalogue,
    curve_from_cp,
    curve_from_points,
    curve_from_power,
    generic_curve,
    power_curve,
)

NAMES = list(curve_catalogue()["Curve"])
SPEEDS, CP = [3, 5, 8, 12, 20, 25], [0.0, 0.40, 0.44, 0.36, 0.09, 0.045]


def test_linear_between_the_points_and_zero_outside():
    assert power_curve("v80").power([2.9, 7.5, 25, 25.01]) == pytest.approx([0, 578, 2000, 0])


def test_the_catalogue_holds_the_v80_and_34_more():
    assert len(NAMES) == 35
    assert curve_catalogue().iloc[0].tolist() == ["V80", 2000, 3, 25]


@pytest.mark.parametrize("density", [1.0, 1.225])
def test_cp_gives_the_power_in_the_wind_up_to_the_rating(density):
    curve = curve_from_cp(SPEEDS, CP, 80, 1700, density)
    assert curve.power(8) == pytest.approx(0.5 * density * 5026.548 * 512 * 0.44 / 1000)
    assert curve.power(20) == 1700
    assert curve.at_air_density(density).power_kw == pytest.approx(curve.power_kw)


def test_betz_limit_names_its_row():
    with pytest.raises(RowError, match=r"row 3: a Cp of 0\.6 is past the Betz limit"):
        curve_from_cp(SPEEDS, [0, 0.59, 0.6, 0.3, 0.1, 0.05], 80, 2000)


@pytest.mark.parametrize("scale", [1, 100])
def test_cp_is_not_taken_for_kw(scale):
    with pytest.raises(InputError, match="power coefficient"):
        curve_from_power(SPEEDS, np.multiply(CP, scale))


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (CP, {"rotor_diameter": 80}, "needs rated_kw"),
        (CP, {"rotor_diameter": 80, "rated_kw": 2}, "W/m²"),
        ([0, 100, 700, 1800, 2000, 2000], {"rated_kw": 2}, "both must be in kW"),
        ([0, 100, 700, 1800, 2000, 2000], {"air_density": 1225}, "at most 1.6"),
        ([0] * 6, {}, "0 at every speed"),
    ],
)
def test_refusals(values, options, message):
    with pytest.raises(InputError, match=message):
        curve_from_points(SPEEDS, values, **options)


@pytest.mark.parametrize("density", [1.0, 1.35])
def test_density_moves_the_slope_and_not_the_cut_out(density):
    standard, moved = power_curve(), power_curve("V80", density)
    speeds = np.linspace(0, 23, 200)
    assert moved.power(speeds) == pytest.approx(standard.power(speeds * (density / 1.225) ** (1 / 3)))
    assert moved.power([25, 25.01]) == pytest.approx([2000, 0])


@given(st.sampled_from(NAMES), st.floats(0.7, 1.2))
def test_thin_air_gives_less_on_every_curve(name, density):
    standard, thin = power_curve(name), power_curve(name, density)
    speeds = np.linspace(0, 30, 301)
    assert (np.diff(thin.speeds) > 0).all()
    assert thin.speeds[-1] == standard.speeds[-1]
    assert thin.power(speeds).sum() < standard.power(speeds).sum()


def test_a_curve_in_watts_is_refused_unless_its_rating_says_that_it_is_a_farm():
    v80 = power_curve("V80")
    with pytest.raises(InputError, match="2,000,000, like W"):
        curve_from_power(v80.speeds, 1000 * v80.power_kw)
    assert curve_from_power(v80.speeds, 1000 * v80.power_kw, 2e6).rated_kw == 2e6


def test_every_built_in_turbine_reaches_its_rating_in_an_ordinary_wind():
    assert all(power_curve(name).capacity_factor(15) > 0.95 for name in NAMES)


def energy(curve, mean):
    speeds = np.arange(0, 30, 0.05)
    return np.average(curve.power(speeds), weights=speeds * np.exp(-np.pi / 4 * (speeds / mean) ** 2))


def test_a_generic_turbine_yields_what_the_real_ones_of_its_size_do():
    errors = []
    for name in NAMES:
        curve, diameter = power_curve(name), float(re.search(r"[\d.]+$", name)[0])
        generic = generic_curve(curve.rated_kw, diameter)
        errors.append([energy(generic, mean) / energy(curve, mean) - 1 for mean in (6, 7.5, 9)])
    assert np.median(np.abs(errors)) < 0.03
    assert np.abs(errors).max() < 0.11  # The V47's curve stops at 18 m/s.


def test_a_generic_turbine_against_makers_curves_that_it_was_not_set_by():
    windpowerlib = pytest.importorskip("windpowerlib")
    errors = []
    for name in (
        "V112/3450",
        "V117/3600",
        "E-82/2300",
        "E-126/4200",
        "N117/2400",
        "SWT130/3600",
        "MM92/2050",
    ):
        real = windpowerlib.WindTurbine(hub_height=135, turbine_type=name)
        curve = curve_from_power(real.power_curve["wind_speed"], real.power_curve["value"] / 1000)
        errors.append(
            energy(generic_curve(real.nominal_power / 1000, real.rotor_diameter), 7.5) / energy(curve, 7.5)
        )
    assert errors == pytest.approx([1] * 7, abs=0.06)


@pytest.mark.parametrize(("rating", "diameter"), [(3.6, 120), (3_600_000, 120), (3600, 60)])
def test_a_generic_turbine_in_the_wrong_units_or_by_its_radius_is_refused(rating, diameter):
    with pytest.raises(InputError, match="give them in kW and in m"):
        generic_curve(rating, diameter)
