"""Power purchase agreements, against hand sums and a plain settlement of every scenario."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm

from windcore import market
from windcore.errors import InputError, RowError
from windcore.market import Terms, compare_structures, ppa_revenue, replay_structures
from windcore.market.regression import normal_scores
from windcore.samples.market import german_market, real_hours, real_years, replay_markets

OUTPUT, PRICES = [10, 0, 20], [50, 100, -20]


@pytest.mark.parametrize(
    ("structure", "volume", "options", "expected"),
    [
        ("merchant", None, {}, 100),
        ("Pay as produced", None, {}, 1800),
        ("pay as produced", None, {"share": 0.5}, 950),
        ("baseload", 10, {}, 600),
        ("baseload", 0, {}, 100),
        ("monthly shape", [5, 5, 20], {}, 100 + 50 - 200 + 1600),
        ("monthly shape", [5, 20, *[0] * 10], {"start": "2024-01-31 22:00"}, 100 + 50 - 200 + 1600),
        ("floor", None, {"premium": 300}, 1500),
        ("proxy revenue swap", 9, {}, 27 * 60),
        ("proxy revenue swap", 9, {"proxy": [12, 1, 20]}, 100 + 27 * 60 - 300),
    ],
)
def test_three_hours_settle_as_by_hand(structure, volume, options, expected):
    assert ppa_revenue(OUTPUT, PRICES, structure, 60, volume, **options) == expected


def test_a_floor_keeps_higher_prices_and_gaps_are_skipped_only_on_request():
    assert ppa_revenue(OUTPUT, PRICES, "floor", 30) == 500 + 600
    assert ppa_revenue([10, np.nan, 20], PRICES, "baseload", 60, 10, skip_gaps=True) == 600 + 400
    with pytest.raises(RowError, match="output, row 2: the value is missing"):
        ppa_revenue([10, np.nan, 20], PRICES, "baseload", 60, 10)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (("baseload", 60), "volume is required"),
        (("baseload", None, 10), "fixed_price is required"),
        (("baseload", 60, [1, -1, 1]), "volume, row 2"),
        (("monthly shape", 60, [1] * 12), "with the option start"),
        (("base load", 60, 10), "Did you mean 'baseload'"),
    ],
)
def test_terms_that_are_incomplete_are_refused(terms, message):
    with pytest.raises(InputError, match=message):
        ppa_revenue(OUTPUT, PRICES, *terms)


@pytest.fixture(scope="module")
def path(weather_of):
    return market.simulate_farm(german_market(), weather_of(2015, 2018), 65, capacity_mw=10)


def settle(hours, row, shape, level=1.0):
    """One year by the hourly settlement, and the puts by their definitions."""
    output, prices = hours["output"].to_numpy(), level * hours["price"].to_numpy()
    premium = np.nan_to_num(row.Premium)
    if "put" in row.Structure:
        tick = row.Price if row.Structure == "wind put" else prices.mean()
        return output @ prices + tick * max(row.Volume * output.size - output.sum(), 0) - premium
    volume = row.Volume * (shape if row.Structure == "monthly shape" else 1)
    price = np.nan_to_num(row.Price)
    return ppa_revenue(output, prices, row.Structure, price, volume, start=hours.index[0], premium=premium)


def by_year(times, output, prices):
    hours = pd.DataFrame({"output": output, "price": prices}, pd.DatetimeIndex(times))
    shape = hours["output"].groupby(hours.index.month).mean().to_numpy() / hours["output"].mean()
    return [year for _, year in hours.groupby(hours.index.year)], shape


def test_the_table_is_that_of_settling_every_scenario_hour_by_hour(path, monkeypatch):
    monkeypatch.setattr("windcore.market.price_risk._LEVELS", 11)
    table, levels = compare_structures(path, price_spread=0.4), np.exp(0.4 * normal_scores(11))
    years, shape = by_year(path.hours, path.output_mwh, path.prices)
    for row, figures in zip(
        table.itertuples(), table[["Mean revenue", "P90", "P99"]].to_numpy(), strict=True
    ):
        revenues = [settle(year, row, shape, level) for year in years for level in levels / levels.mean()]
        assert figures == pytest.approx(
            [np.mean(revenues), *np.quantile(revenues, [0.1, 0.01], method="hazen")], rel=1e-5
        )
    assert table["Mean revenue"].to_numpy() == pytest.approx(path.years().totals[:, 1].mean())


def test_the_price_level_is_lognormal_and_a_wind_put_does_not_cover_it(path, weather_of):
    one = compare_structures(market.simulate_farm(german_market(), weather_of(2015, 2015), 65)).iloc[0]
    expected = lognorm(0.3, scale=np.exp(-0.045)).ppf([0.1, 0.01])
    assert [one["P90"], one["P99"]] == pytest.approx(one["Mean revenue"] * expected, rel=0.015)
    known, unsure = (compare_structures(path, price_spread=s).set_index("Structure")["P90"] for s in (0, 0.3))
    assert unsure["merchant"] < 0.75 * known["merchant"]
    assert unsure["wind put"] < 0.8 * unsure["pay as produced"]


def test_a_proxy_swap_leaves_the_error_of_the_proxy(path):
    exact, unsure = (
        compare_structures(path, [Terms("proxy swap")], 0, spread).iloc[0] for spread in (0, 0.05)
    )
    assert exact["Standard deviation"] < 0.002 * exact["Mean revenue"]  # The leap year's day.
    assert unsure["Standard deviation"] == pytest.approx(0.05 * unsure["Mean revenue"], rel=0.03)


@pytest.mark.parametrize("structure", ["baseload", "monthly shape"])
def test_no_other_volume_has_less_risk(path, structure):
    best = compare_structures(path, [Terms(structure)]).iloc[0]
    others = compare_structures(path, [Terms(structure, 70, best["Volume"] * x) for x in (0, 0.97, 1.03, 2)])
    assert others["Standard deviation"].min() > best["Standard deviation"]
    assert best["Least-risk volume"] < path.output_mwh.mean()


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (Terms("baseload", volume=11), "cannot be met"),
        (Terms("baseload", volume=-1), "at least 0"),
        (Terms("merchant", 60), "takes no price"),
        (Terms("floor", share=70), "must be a fraction"),
        (Terms("collar"), "not known"),
    ],
)
def test_a_term_that_cannot_be_met_names_its_row(path, terms, message):
    with pytest.raises(RowError, match=f"terms, row 2: .*{message}"):
        compare_structures(path, [Terms("merchant"), terms])


def test_gaps_are_scaled_up_as_in_the_yearly_totals(path):
    output = np.where(np.random.default_rng(1).random(path.prices.size) < 0.05, np.nan, path.output_mwh)
    output[9000:11000] = np.nan
    gappy = market.FarmPath(path.hours, output, path.prices)
    table = replay_structures(path.hours, output, path.prices)
    assert table["Year"].tolist() == [2015, 2017, 2018]
    assert table[["MWh", "Merchant"]].to_numpy() == pytest.approx(gappy.years().totals[:, :2])


@pytest.mark.parametrize("country", ["DE", "FR", "DK1"])
def test_real_years_replay_as_they_settle_hour_by_hour(path, shared_data, country):
    real = real_hours(shared_data / "test-only", country)["2022":"2024"].interpolate()
    struck = compare_structures(path)
    table = replay_structures(real.index, real["Wind"] / 2000, real["Price"], market.struck_terms(struck))
    years, shape = by_year(real.index, real["Wind"] / 2000, real["Price"])
    for row in struck.itertuples():
        assert table[row.Structure.capitalize()].tolist() == pytest.approx(
            [settle(y, row, shape) for y in years]
        )


def test_a_fleet_s_growth_is_not_taken_for_wind():
    times = pd.date_range("2015", "2019-12-31 23:00", freq="h")
    growing = 1.2 ** (np.arange(times.size) / 8766)
    table = replay_structures(times, growing, np.full(times.size, 50.0), mean_output=2)
    assert table["MWh"].tolist() == pytest.approx([17520, 17568, 17520, 17520, 17520], rel=1e-3)


def test_the_shipped_replay_is_what_the_real_years_give(shared_data):
    pd.testing.assert_frame_equal(
        real_years(), replay_markets(shared_data / "test-only"), check_dtype=False, atol=0.11
    )
