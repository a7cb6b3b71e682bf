import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError
from windcore.market import HourlyWindModel, bridge_to_hours, fit_hourly_wind
from windcore.samples import la_haute_borne_hourly
from windcore.wind.curves import power_curve

PLAIN = HourlyWindModel(log_mean=1.8, reversion=0.08, volatility=0.12, offset=0)


def stamps(count, step="6h"):
    return pd.date_range("2000-01-01", periods=count, freq=step)


def check_restored(real, model):
    thinned = real[::6]
    restored = bridge_to_hours(thinned.index, thinned, model)
    curve = power_curve()
    assert curve.power(restored).mean() == pytest.approx(curve.power(real).mean(), rel=0.012)
    assert restored.var() == pytest.approx(real.var(), rel=0.04)
    for lag in (1, 3, 6, 24):
        assert restored.autocorr(lag) == pytest.approx(real.autocorr(lag), abs=0.03)
    return restored


@pytest.mark.parametrize("fitted_on_hours", [False, True])
def test_thinned_onshore_wind_is_restored(fitted_on_hours):
    real = la_haute_borne_hourly()
    model = fit_hourly_wind(real.index, real) if fitted_on_hours else None
    restored = check_restored(real, model)
    if model:
        assert model.fit["variance_ratio"] == pytest.approx(restored.var() / real.var(), abs=1e-3)
        assert model.fit["autocorrelation_6h_real"] == pytest.approx(real.autocorr(6), abs=1e-3)


def test_thinned_offshore_wind_is_restored_and_straight_lines_would_not_do(shared_data):
    path = shared_data / "test-only" / "dk_hornsrev_era5_hourly.csv.gz"
    real = pd.read_csv(path, index_col=0, parse_dates=True)["ws100_ms"]
    check_restored(real, None)
    assert real[::6].resample("h").interpolate().var() < 0.95 * real.var()


def test_the_fit_recovers_a_known_process():
    random, kept = np.random.default_rng(3), np.exp(-0.08)
    logs = np.zeros(100_000)
    for hour in range(1, logs.size):
        logs[hour] = kept * logs[hour - 1] + 0.3 * np.sqrt(1 - kept**2) * random.standard_normal()
    for step in (1, 6):
        model = fit_hourly_wind(stamps(logs.size, "h")[::step], np.exp(1.8 + logs[::step]), offset=0)
        assert (model.log_mean, model.reversion, model.volatility) == pytest.approx(
            (1.8, 0.08, 0.12), rel=0.04
        )
        assert HourlyWindModel.from_table(model.table()) == model


def test_the_bridge_has_the_conditional_normal_law():
    ends = np.array([3.0, 9.0])
    hourly = bridge_to_hours(stamps(40_001), np.resize(ends, 40_001), PLAIN).to_numpy()
    between = np.log(hourly[:-1].reshape(-1, 12)[:, 1:6])
    hours = np.array([1, 2, 3, 4, 5, 0, 6])
    covariance = 0.3**2 * np.exp(-0.08 * np.abs(hours[:, None] - hours))
    gain = covariance[:5, 5:] @ np.linalg.inv(covariance[5:, 5:])
    assert between.mean(axis=0) == pytest.approx(1.8 + gain @ (np.log(ends) - 1.8), abs=0.004)
    assert np.cov(between.T) == pytest.approx(covariance[:5, :5] - gain @ covariance[5:, :5], abs=6e-4)


@given(
    st.lists(st.floats(0, 17), min_size=2, max_size=30), st.sampled_from([2, 3, 6, 12]), st.integers(0, 99)
)
def test_the_given_values_are_kept(speeds, step, seed):
    hourly = bridge_to_hours(stamps(len(speeds), f"{step}h"), speeds, PLAIN, seed=seed)
    assert hourly[::step].tolist() == speeds
    assert len(hourly) == step * (len(speeds) - 1) + 1
    assert hourly.min() >= 0


def test_a_gap_is_not_bridged():
    hourly = bridge_to_hours(stamps(5), [5, 6, np.nan, 7, 8], PLAIN)
    assert ((hourly.index - hourly.index[0]) / pd.Timedelta("1h")).tolist() == [*range(7), *range(18, 25)]


@pytest.mark.parametrize(
    ("times", "speeds", "message"),
    [
        (stamps(200), np.full(200, 5.0), "do not vary"),
        (stamps(20), np.linspace(3, 9, 20), "at least 100"),
        (stamps(200, "D"), np.linspace(3, 9, 200), "12 at most"),
        (
            stamps(200).insert(1, pd.Timestamp("2000-01-01 01:00")),
            np.linspace(3, 9, 201),
            "row 2: .* off the",
        ),
    ],
)
def test_unusable_records_are_refused(times, speeds, message):
    with pytest.raises(InputError, match=message):
        fit_hourly_wind(times, speeds)
