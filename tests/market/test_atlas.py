import numpy as np
import pandas as pd
import pytest
import xarray as xr

from windcore.errors import InputError
from windcore.market import (
    LocalOutputModel,
    Project,
    Scheme,
    draw_atlas,
    farm_years,
    grid_prices,
    npv_atlas,
    open_grid,
    simulate_farm,
    virtual_projects,
)
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures
from windcore.wind.curves import power_curve

SPEEDS = la_haute_borne_hourly()["2010":"2013"]
PRICES = 120 - 11 * SPEEDS + 20 * np.sin(np.arange(SPEEDS.size))
MULTIPLES = np.linspace(0.8, 1.35, 12).reshape(3, 4)
PROJECT = Project(250_000, 20_000, scheme=Scheme("premium", negative_price_support=False), life=3)


def grid(multiples=MULTIPLES):
    axes = {"time": SPEEDS.index, "latitude": [48.0, 49, 50], "longitude": [4.0, 5, 6, 7]}
    return xr.DataArray(SPEEDS.to_numpy()[:, None, None] * multiples, axes, list(axes))


@pytest.fixture(scope="module")
def atlas():
    return npv_atlas(grid(), PRICES, PROJECT)


@pytest.mark.parametrize("life", [3, 30])
def test_each_node_is_valued_as_a_single_farm_is(life):
    speeds = grid()
    speeds[2000:2300, 0, 1] = speeds[9000:12000, 0, 2] = np.nan
    prices = PRICES.drop(PRICES.index[30_000:30_100])
    project = Project(PROJECT.capex * life / 3, 20_000, scheme=PROJECT.scheme, life=life)
    found = npv_atlas(speeds.chunk(time=5000, latitude=2, longitude=3), prices, project, quantile=0.2)
    for row, column in np.ndindex(3, 4):
        output = power_curve().capacity_factor(speeds[:, row, column])
        years = farm_years(SPEEDS.index, output, "UTC", prices.index, prices, "UTC")
        law = virtual_projects(years, project, quantile=0.2)
        node = found.isel(latitude=row, longitude=column)
        figures = [float(node[name]) for name in ("mean_npv", "lower_quantile_npv", "break_even_bonus")]
        assert figures == pytest.approx([law.mean, law.lower_quantile, law.break_even_bonus])
    assert found["complete_years"][0].to_numpy().tolist() == [4, 4, 3, 4]
    assert ("Resampled" in found.attrs["basis"]) == (life == 30)


def test_a_six_hourly_grid_gives_nearly_the_same_revenue():
    prices = grid_prices(grid(), german_market(), la_haute_borne_temperatures())
    atlas, coarse = (npv_atlas(grid()[::step], prices, PROJECT) for step in (1, 6))
    revenue = (atlas["mean_npv"] + PROJECT.present_cost).to_numpy()
    assert coarse["capacity_factor"].to_numpy() == pytest.approx(
        atlas["capacity_factor"].to_numpy(), rel=0.01
    )
    assert (coarse["mean_npv"] + PROJECT.present_cost).to_numpy() == pytest.approx(revenue, rel=0.015)


def test_masked_and_windless_nodes_are_missing_not_wrong():
    multiples = MULTIPLES.copy()
    multiples[0, :2] = np.nan, 0
    found = npv_atlas(grid(multiples), 40.0, PROJECT)
    assert np.isnan(found["mean_npv"][0, 0])
    assert float(found["mean_npv"][0, 1]) == pytest.approx(-250_000 - 20_000 * 2.723248)
    assert int(found["break_even_bonus"].isnull().sum()) == 2
    assert len(draw_atlas(found).axes) == 6


def test_the_map_s_zero_contour_runs_between_losing_and_paying_nodes(atlas):
    contour = draw_atlas(atlas).axes[0].collections[1]
    x, y = contour.get_paths()[0].vertices.T
    at = {"longitude": xr.DataArray(x.clip(4, 7)), "latitude": xr.DataArray(y.clip(48, 50))}
    assert x.size > 3
    assert np.abs(atlas["mean_npv"].interp(at)).max() < 1e-3


def test_prices_come_from_the_mean_of_the_nodes(weather_of):
    found = grid_prices(
        grid().chunk(time=9000, longitude=3), german_market(), la_haute_borne_temperatures(), 70
    )
    expected = simulate_farm(german_market(), weather_of(2010, 2013, MULTIPLES.ravel()), 70).prices
    assert found.to_numpy() == pytest.approx(expected)


def test_a_real_era5_file(shared_data):
    path = shared_data / "formats" / "era5_cds_valid_time_8N55E_1997-1999.nc"
    with open_grid([path], "100") as speeds:
        found = npv_atlas(speeds, 40.0, Project(0, 0, 0, life=3), LocalOutputModel(losses=0.1))
    with xr.open_dataset(path) as raw:
        speeds = np.hypot(raw["u100"], raw["v100"]).sortby("latitude")
    assert found["mean_npv"].to_numpy() == pytest.approx(
        36 * power_curve().capacity_factor(speeds).sum(axis=0)
    )


@pytest.mark.parametrize(
    ("speeds", "prices", "message"),
    [
        (grid()[:2000], 40.0, "a year or more"),
        (grid()[::24], 40.0, "12 at most"),
        (grid(), PRICES.shift(99_999, "h"), "no calendar year"),
        (grid().where(grid() < 15, -999), 40.0, "-999, which is not a wind speed"),
        (grid() * np.nan, 40.0, "no node"),
        (grid(), pd.Series(40.0, SPEEDS.index[::24]), "an hour or less"),
    ],
)
def test_unusable_grids_and_prices_are_refused(speeds, prices, message):
    with pytest.raises(InputError, match=message):
        npv_atlas(speeds, prices, PROJECT)
