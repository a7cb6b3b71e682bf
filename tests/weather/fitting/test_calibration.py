import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from windcore import weather
from windcore.errors import InputError, RowError
from windcore.weather.measuring.days import day_of_year

pytestmark = pytest.mark.filterwarnings("error")

SLOW = {"slow_sd": 0.1, "slow_half_life": 50}


def scores(plain_paths, truth, names, records, gaps=0.0, **options):
    """Errors of the fitted parameters, in their own standard errors: records x names."""
    days, values = plain_paths(truth, "1980-01-01", "2009-12-31", records)
    values[np.random.default_rng(5).random(values.shape) < gaps] = np.nan
    tables = []
    for path in values.T:
        fit = weather.daily_model(days, path, **options)
        table = weather.to_table(fit.model)
        tables.append([(table[name] - truth[name]) / fit.errors[name] for name in names])
    return np.array(tables)


@pytest.mark.parametrize(("extra", "gaps"), [({}, 0.0), ({}, 0.1), (SLOW, 0.0)])
def test_parameters_are_recovered_within_their_standard_errors(plain_paths, new_york, extra, gaps):
    truth = new_york | extra
    names = [name for name in truth if name != "box_cox"]
    z = scores(plain_paths, truth, names, 8, gaps, box_cox=0.102, ar_order=3, slow=bool(extra))
    assert np.abs(z).max() < 4
    assert 0.8 < np.sqrt((z**2).mean()) < 1.25
    assert np.abs(z.mean(axis=0)).max() < 1.3


def test_the_half_lifes_error_is_the_spread_of_its_estimates(plain_paths, new_york):
    """Over 50 such records the estimates had a standard deviation of 27 days."""
    days, values = plain_paths(new_york | SLOW, "1980-01-01", "2009-12-31", 7)
    fits = [weather.daily_model(days, path, box_cox=0.102, ar_order=3) for path in values.T]
    shares = [fit.errors["slow_half_life"] / fit.model.slow_half_life for fit in fits]
    assert np.median(shares) == pytest.approx(27 / 50, rel=0.2)


@pytest.mark.parametrize("rule", ["zero skew", "maximum likelihood"])
def test_the_power_is_recovered(plain_paths, new_york, rule):
    z = scores(plain_paths, new_york, ["box_cox"], 10, box_cox=rule, slow=False)
    assert abs(z.mean()) < 1
    assert 0.4 < z.std() < 1.7


def test_the_sources_rule_leaves_no_skew_in_the_whole_series(record):
    power = weather.daily_model(
        record.index, record, box_cox="raw zero skew", slow=False
    ).model.transform.power
    assert stats.skew(stats.boxcox(record.to_numpy(), power)) == pytest.approx(0, abs=1e-7)


def test_without_seasons_the_likeliest_power_is_scipys():
    speeds = 6 * np.random.default_rng(1).weibull(2.2, 8000) + 0.1
    days = pd.date_range("2000-01-01", periods=speeds.size)
    fit = weather.daily_model(days, speeds, box_cox="maximum likelihood", slow=False)
    assert fit.model.transform.power == pytest.approx(stats.boxcox(speeds)[1], abs=0.005)


def test_arma_with_gaps_agrees_with_the_exact_likelihood(plain_paths):
    truth = {"mean_0": 10, "var_0": 2, "ar_1": 0.7, "ma_1": -0.3}
    days, values = plain_paths(truth, "2000-01-01", "2011-12-31")
    values = values[:, 0]
    values[np.arange(values.size) % 100 >= 85] = np.nan
    flat = {
        "variable": "temperature",
        "harmonics": 0,
        "variance_harmonics": 0,
        "trend": "none",
        "slow": False,
    }
    fit = weather.daily_model(days, values, family="arma", **flat)
    peer = ARIMA(values, order=(1, 0, 1)).fit()
    assert [*fit.model.ar, *fit.model.ma, *fit.model.variance] == pytest.approx(peer.params[1:], abs=0.03)
    assert [fit.errors["ar_1"], fit.errors["ma_1"]] == pytest.approx(peer.bse[1:3], rel=0.15)


def test_the_true_order_is_chosen(plain_paths):
    days, values = plain_paths(
        {"mean_0": 10, "var_0": 2, "ar_1": 0.6, "ar_2": -0.2}, "2000-01-01", "2019-12-31"
    )
    by = {
        name: weather.daily_model(
            days, values[:, 0], variable="temperature", criterion=name, slow=False
        ).model
        for name in ("bic", "aic")
    }
    assert len(by["bic"].ar) == 2 <= len(by["aic"].ar)


def test_days_across_a_gap_are_not_neighbours(plain_paths):
    days, values = plain_paths({"mean_0": 10, "var_0": 2, "ar_1": 0.8}, "1980-01-01", "2019-12-31")
    kept = np.asarray(days.day_of_week < 4)
    fit = weather.daily_model(days[kept], values[kept, 0], variable="temperature", ar_order=1, slow=False)
    joined = pd.Series(values[kept, 0]).autocorr()
    assert joined < 0.72
    assert fit.model.ar[0] == pytest.approx(0.8, abs=0.02)
    assert fit.model.variance[0] == pytest.approx(2, rel=0.1)


def test_29_february_lies_between_its_neighbours():
    days = np.array(
        ["2024-02-28", "2024-02-29", "2024-03-01", "2023-03-01", "2024-12-31", "1900-03-01"], "M8[D]"
    )
    assert day_of_year(days).tolist() == [59, 59.5, 60, 60, 365, 60]


@pytest.mark.parametrize("rule", ["zero skew", "maximum likelihood", 0])
def test_calm_days(record, rule):
    speeds = (record - 2.5).clip(lower=0)
    assert (speeds == 0).mean() > 0.02
    model = weather.daily_model(speeds.index, speeds, box_cox=rule).model
    simulated = weather.simulate_days(model, "2027-01-01", "2027-12-31", 300)
    assert simulated.min() == 0
    assert simulated.mean() == pytest.approx(speeds.mean(), rel=0.1 if rule == 0 else 0.03)


def test_finer_data_is_averaged_to_days(record):
    short = record[:"2002"]
    times = (short.index.to_numpy()[:, None] + np.arange(4) * np.timedelta64(6, "h")).ravel()
    speeds = (short.to_numpy()[:, None] * [0.7, 1.1, 1.3, 0.9]).ravel()
    speeds[40:42] = np.nan
    series = weather.daily_model(times[::-1], speeds[::-1]).series
    expected = short.to_numpy().copy()
    expected[10] = np.nan
    np.testing.assert_allclose(series.values, expected)


def test_local_midnights_keep_their_day():
    days = pd.date_range("2024-03-29", periods=5, tz="Europe/London")
    series = weather.daily_series(days, [1, 2, 3, 4, 5])
    assert (str(series.days[-1]), series.values.tolist()) == ("2024-04-02", [1, 2, 3, 4, 5])


def test_the_variance_forms(record, fitted):
    cosines = weather.daily_model(record.index, record, variance="cosine only").model
    assert not any(cosines.variance[2::2])
    assert cosines.variance[1] == pytest.approx(fitted.model.variance[1], rel=0.05)
    table = weather.daily_model(record.index, record, variance="day by day").table()
    daily = np.array([table[f"var_day_{day}"] for day in range(1, 366)])
    assert daily.mean() == pytest.approx(fitted.model.variance[0], rel=0.03)
    year = ("2028-01-01", "2028-12-31")
    assert weather.daily_put(table, *year) == pytest.approx(weather.daily_put(fitted.model, *year), rel=0.03)


def test_the_variance_stays_positive_where_least_squares_would_not():
    days = pd.date_range("2000-01-01", "2009-12-31")
    values = 10 + np.random.default_rng(2).normal(size=days.size) * np.where(days.month == 1, 6, 0.2)
    model = weather.daily_model(days, values, variable="temperature").model
    assert model.innovation_variance(days.to_numpy().astype("M8[D]")).min() > 0


def test_a_trend_is_held_or_extended(plain_paths, mild):
    days, values = plain_paths(mild, "1980-01-01", "2019-12-31")
    warming = values[:, 0] + 0.05 * np.arange(days.size) / 365.25
    contract = weather.WeatherContract("future", weather.weather_index("cat"), 0, settlement="day")

    def mean_of_2030(trend):
        fit = weather.daily_model(days, warming, variable="temperature", trend=trend)
        assert trend == "none" or abs(fit.model.trend.per_year - 0.05) < 3 * fit.errors["trend"]
        return weather.exact_price(fit.table(), "2030-01-01", "2030-12-31", contract) / 365

    assert [mean_of_2030(trend) for trend in ("none", None, "extend")] == pytest.approx(
        [12, 13, 13.525], abs=0.35
    )


def test_the_table_gives_back_the_model(fitted):
    assert weather.as_model(fitted.table()) == fitted.model


def test_a_short_record_says_that_it_has_no_slow_component(record):
    table = weather.daily_model(record[:"2001"].index, record[:"2001"]).table()
    assert "slow_sd" not in table
    assert "needs 5 years" in table["note"]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda s: s[:500], {}, "needs 700 days"),
        (lambda s: s * 0 + 5, {}, "all the same"),
        (lambda s: 5 + s * 1e-12, {}, "do not vary"),
        (
            lambda s: s * 0 + 6 + np.cos(2 * np.pi * day_of_year(s.index.to_numpy().astype("M8[D]")) / 365),
            {},
            "vary",
        ),
        (lambda s: s[s.index.month != 7], {}, "month 7 has 0"),
        (lambda s: s[::2], {}, "a day or less"),
        (lambda s: s - 4, {}, "set the option variable to temperature"),
        (lambda s: s.clip(lower=3) - 3, {"shift": 0}, "calm days"),
        (lambda s: s[:"2001"], {"variance": "day by day"}, "5 times"),
        (lambda s: s, {"variable": "temperature", "box_cox": 0.5}, "no transform"),
        (lambda s: s, {"box_cox": "zero skw"}, "Did you mean 'zero skew'"),
        (lambda s: s, {"ar_order": 50}, "at most 10"),
    ],
)
def test_refusals(record, change, options, message):
    changed = change(record)
    with pytest.raises(InputError, match=message):
        weather.daily_model(changed.index, changed, **options)


def test_a_missing_value_code_names_its_row(record):
    values = record.to_numpy().copy()
    values[6] = -999
    with pytest.raises(RowError, match="row 7"):
        weather.daily_model(record.index, values, variable="temperature")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mean_cos1": 1}, "Did you mean 'mean_cos_1'"),
        ({"ar_1": 1.2}, "not stationary"),
        ({"var_cos_1": 0.2}, "above 0 on every day"),
        ({"mean_0": 17.76}, "above 75 m/s"),
        ({"slow_sd": 0.1}, "slow_half_life is missing"),
        ({"box_cox": None}, "box_cox is missing"),
        ({"var_day_1": 0.1}, "not both"),
        ({"ar_1": "x"}, "ar_1 must be a number"),
        ({"model": "price"}, "expected the table of a 'daily' model"),
    ],
)
def test_a_mistyped_table_is_refused(new_york, change, message):
    table = {name: value for name, value in (new_york | change).items() if value is not None}
    with pytest.raises(InputError, match=message):
        weather.as_model(table)


def test_every_days_place_in_its_year():
    days = pd.date_range("1800-01-01", "2299-12-31", unit="s")
    late = days.is_leap_year & (days.day_of_year > 59)
    expected = np.where(late & (days.month == 2), 59.5, days.day_of_year - late)
    assert (day_of_year(days.to_numpy().astype("M8[D]")) == expected).all()
