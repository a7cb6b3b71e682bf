import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from windcore import wind
from windcore.errors import InputError
from windcore.wind import HeightLaw, Weibull, statistical_index

LAW = HeightLaw(0.43, -0.13)


def lifted(shape, scale, height):
    """The published equations, from 10 m."""
    return shape * (1 - 0.13 * math.log(height / 10)), scale * (height / 10) ** (
        0.43 - 0.13 * math.log(scale)
    )


def test_the_law_from_ten_metres():
    moved = LAW.move(Weibull(2.4, 5.0), 10, 100)
    assert (moved.shape, moved.scale) == pytest.approx(lifted(2.4, 5.0, 100))


@given(st.floats(5, 150), st.floats(5, 150))
def test_a_move_does_not_depend_on_its_path(stop, end):
    moved = LAW.move(LAW.move(Weibull(2.4, 5.0), 10, stop), stop, end)
    assert (moved.shape, moved.scale) == pytest.approx(lifted(2.4, 5.0, end))


def test_a_and_b_are_recovered_from_a_mast_without_ten_metres():
    chances = (np.arange(20_000) + 0.5) / 20_000
    laws = [lifted(2.8, 5.0, height) for height in (40, 60, 80)]
    mast = np.column_stack([stats.weibull_min.ppf(chances, shape, scale=scale) for shape, scale in laws])
    fit = wind.fit_height_law(mast, [40, 60, 80])
    assert (fit.a, fit.b) == pytest.approx((0.43, -0.13), abs=1e-4)
    assert HeightLaw.from_table(fit.to_table()) == fit


@pytest.mark.parametrize("order", ["site_first", "height_first"])
def test_both_orders_against_a_plain_calculation(daily, order):
    year = daily["2005"] * 0.7
    shape = stats.weibull_min.fit(year, floc=0)[0]
    scale = year.mean() / math.gamma(1 + 1 / shape)
    if order == "site_first":
        shape, scale = lifted(shape, 1.2 * scale, 100)
    else:
        shape, scale = np.multiply(lifted(shape, scale, 100), [1, 1.2])
    speeds = stats.weibull_min.ppf((np.arange(100_000) + 0.5) / 100_000, shape, scale=scale)
    row = statistical_index(year.index, year, "V80", 100, 10, LAW, site_ratio=1.2, order=order).table.iloc[0]
    expected = [shape, scale, wind.power_curve().capacity_factor(speeds).mean()]
    assert row[["Shape", "Scale", "Capacity factor"]].tolist() == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("order", ["site_first", "height_first"])
def test_ratios_measured_at_the_hub_hold_at_the_hub(daily, order):
    year = daily["2005"]
    options = {"site_ratio": 1.3, "shape_ratio": 0.8, "site_height": 80, "order": order}
    row = statistical_index(year.index, year, "V80", 80, 10, LAW, **options).table.iloc[0]
    assert Weibull(row["Shape"], row["Scale"]).mean == pytest.approx(1.3 * year.mean())
    assert row["Shape"] == pytest.approx(0.8 * wind.fit_weibull(year).shape)


def test_it_tracks_the_direct_index(hourly):
    direct, fitted = wind.production_index(hourly.index, hourly), statistical_index(hourly.index, hourly)
    assert fitted.capacity_factor == pytest.approx(direct.capacity_factor, rel=0.04)
    assert fitted.index.corr(direct.index) > 0.98


def test_a_gap_does_not_bias_the_law(hourly):
    whole = hourly["2007":"2008"].copy()
    whole["2007-01"] = np.tile(np.linspace(8, 16, 24), 31)
    thin = whole.drop(whole["2007-01-02":"2007-01-31"].index)
    expected, found = (statistical_index(s.index, s).table.iloc[:, :4].to_numpy() for s in (whole, thin))
    assert found == pytest.approx(expected)


def test_ratios_use_each_record_at_its_own_step(hourly, daily):
    site = 1.1 * hourly["2005"]
    ratios = wind.site_ratios(wind.align(site.index, site, daily.index, daily))
    shapes = [stats.weibull_min.fit(speeds, floc=0)[0] for speeds in (site, daily["2005"])]
    assert (ratios.site_ratio, ratios.shape_ratio) == pytest.approx((1.1, shapes[0] / shapes[1]), rel=1e-4)


def test_refusals(daily):
    with pytest.raises(InputError, match="measured_height is missing"):
        statistical_index(daily.index, daily, "V80", 80)
    with pytest.raises(InputError, match="does not hold at 200 m"):
        statistical_index(daily.index, daily, "V80", 200, 10, HeightLaw(0.3, -0.3))
    with pytest.raises(InputError, match="expected the names a and b"):
        HeightLaw.from_table({"a": 0.2})
