import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf, adfuller, pacf

from windcore import weather
from windcore.errors import InputError
from windcore.weather.fitting.diagnostics import dickey_fuller, ljung_box
from windcore.weather.model.dynamics import standardised_residuals

FLAT = {"variable": "temperature", "mean_0": 10, "var_0": 2, "ar_1": 0.6, "ar_2": -0.2}


def series_of(plain_paths, table, first="1990-01-01", seed=0):
    days, values = plain_paths(table, first, "2019-12-31", seed=seed)
    return weather.model_series(table, days, values[:, 0])


@pytest.fixture(scope="module")
def flat(plain_paths):
    return series_of(plain_paths, FLAT, "2010-01-01")


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_without_gaps_the_tests_are_statsmodels(flat):
    noise = np.random.default_rng(0).normal(size=3000)
    assert ljung_box(noise, 2) == pytest.approx(
        tuple(acorr_ljungbox(noise, [20], model_df=2).iloc[0]), rel=1e-9
    )
    walk = noise.cumsum()
    assert dickey_fuller(walk) == pytest.approx(tuple(adfuller(walk, 14, autolag=None))[:2])
    table = weather.diagnose(FLAT, flat, "correlations")
    np.testing.assert_allclose(table["Anomalies"], acf(flat.values, adjusted=True, nlags=30)[1:], atol=1e-9)
    np.testing.assert_allclose(table["Partial"], pacf(flat.values, 30, "ldadjusted")[1:], atol=1e-9)


def test_gaps_do_not_hide_a_unit_root():
    random = np.random.default_rng(3)
    walk = np.where(random.random(5000) < 0.1, np.nan, random.normal(size=5000).cumsum())
    assert dickey_fuller(walk)[1] > 0.1


def test_residuals_are_the_recursions(flat):
    x = flat.values - 10
    residuals = standardised_residuals(weather.as_model(FLAT), flat)
    np.testing.assert_allclose(residuals[2:], (x[2:] - 0.6 * x[1:-1] + 0.2 * x[:-2]) / np.sqrt(2), atol=1e-9)


def test_the_tests_pass_a_true_model_and_catch_a_false_one(flat):
    assert (weather.diagnose(FLAT, flat).set_index("Test")["p-value"].drop("ADF") > 0.01).all()
    warming = weather.DailySeries(flat.days, flat.values + 0.3 * np.arange(flat.days.size) / 365.25)
    found = weather.diagnose(FLAT | {"ar_1": 0.2}, warming).set_index("Test")
    assert found.loc["Trend a year", "Statistic"] == pytest.approx(0.3, abs=0.04)
    assert (found.loc[["Trend a year", "KPSS", "Ljung-Box"], "p-value"] <= 0.01).all()


def test_the_order_table_finds_the_true_order(flat):
    table = weather.diagnose(FLAT, flat, "orders").set_index("Model")
    assert table["BIC"].idxmin() == "AR(2)"
    assert "in the model" in table.loc["AR(2)", "Note"]


def test_the_periodogram_finds_the_published_year_and_half_year(plain_paths, new_york):
    table = weather.diagnose(new_york, series_of(plain_paths, new_york), "periodogram")
    assert table["Period (days)"][:2].tolist() == pytest.approx([365.25, 182.6], abs=0.1)


def test_the_seasons_table_follows_the_record(fitted, record):
    table = weather.diagnose(fitted.model, fitted.series, "seasons")
    np.testing.assert_allclose(table["Real mean"], record.groupby(record.index.month).mean())
    np.testing.assert_allclose(table["Modelled mean"], table["Real mean"], rtol=0.04)
    np.testing.assert_allclose(table["Modelled deviation"], table["Real deviation"], rtol=0.1)


def test_simulated_against_real_keeps_its_level_and_has_power(plain_paths, new_york):
    series = series_of(plain_paths, new_york)
    true, windier, wilder = (
        weather.diagnose(new_york | change, series, "simulated").set_index("Test")["Share rejected"]
        for change in ({}, {"mean_0": 2.0}, {"var_0": 0.3})
    )
    assert (true[:3] < 0.12).all()
    assert windier[["t, each day's mean", "Chi-square, each week", "t, yearly mean"]].min() > 0.7
    assert wilder["F, each day's variance"] > 0.7


def test_the_laws_rank_as_published(plain_paths, new_york):
    speeds = series_of(plain_paths, new_york).values
    table = weather.speed_laws(speeds).set_index("Law")
    assert table.index.tolist() == ["Log-normal", "Gamma", "Weibull", "Rayleigh"]
    for name, law in (
        ("Rayleigh", stats.rayleigh),
        ("Weibull", stats.weibull_min),
        ("Log-normal", stats.lognorm),
    ):
        best = law.logpdf(speeds, *law.fit(speeds, floc=0)).sum()
        assert table.loc[name, "Log-likelihood"] == pytest.approx(best, abs=0.01)
    quantiles = weather.speed_quantiles(np.r_[speeds, 0, np.nan], 20)
    np.testing.assert_allclose(quantiles["Log-normal"], quantiles["Observed"], rtol=0.02)
    with pytest.raises(InputError, match="that vary"):
        weather.speed_laws(np.full(100, 5.0))


def test_the_modelled_spreads_are_those_of_plain_paths(plain_paths, record, fitted):
    days, paths = plain_paths(fitted.table(), "2001-01-01", "2001-12-31", 5000)
    table = weather.spread_table(fitted.series, weather.FitOptions())
    monthly = np.sqrt(pd.DataFrame(paths).groupby(days.month).mean().var(axis=1).mean())
    assert table["Modelled"][:2].tolist() == pytest.approx([monthly, paths.mean(axis=0).std()], rel=0.03)
    assert table["Real"][1] == pytest.approx(record.resample("YE").mean().std(), rel=0.005)


@pytest.mark.parametrize("station", ["belmullet", "shannon", "dublin", "casement", "cork"])
def test_the_slow_component_closes_the_gap_on_the_irish_stations(irish_wind, plain_paths, station):
    speeds = irish_wind[station]
    years = speeds.resample("YE").mean().to_numpy()
    line = np.polyfit(np.arange(years.size), years, 1)
    real = np.std(years - np.polyval(line, np.arange(years.size)), ddof=2)
    ratios = {}
    for slow in (True, False):
        table = weather.daily_model(speeds.index, speeds, trend="level", slow=slow).table()
        ratios[slow] = (
            weather.simulate_days(table, "2027-01-01", "2027-12-31", 1500).mean(axis=0).std() / real
        )
        assert table["yearly_spread_ratio"] == pytest.approx(ratios[slow], rel=0.12)
    assert ratios[False] < 0.85 < ratios[True] < 1.15


def test_the_back_test_covers_80_percent_only_with_the_slow_component(plain_paths, new_york):
    series = series_of(plain_paths, new_york | {"slow_sd": 0.12, "slow_half_life": 80}, "1860-01-01")
    table = weather.back_test(series, weather.FitOptions(box_cox=0.102), 1930).set_index(["Model", "Means"])
    assert table["Tested"].tolist() == [1080, 90, 1080, 90]
    assert table.loc["With slow component", "In the 80% band"].tolist() == pytest.approx([0.8, 0.8], abs=0.13)
    assert table.loc[("Plain", "Yearly"), "In the 80% band"] < 0.65


def test_the_back_test_does_not_see_the_later_years(fitted):
    later = fitted.series.days >= np.datetime64("2013-01-01")
    series = weather.DailySeries(fitted.series.days, fitted.series.values + 2 * later)
    years = weather.back_test(series, weather.FitOptions()).query("Means == 'Yearly'")
    assert years[["From", "Above"]].to_numpy().tolist() == [[2013, 7]] * 2
