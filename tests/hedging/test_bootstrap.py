import numpy as np
import pytest

from windcore.errors import LimitError
from windcore.hedging import PURE, Rule, bootstrap_price, collar, confidence_rule, fit_law, price, put, swap

RECORD = np.random.default_rng(2).normal(100, 7, 20)


def test_a_swap_moves_as_the_mean_does():
    found = bootstrap_price(RECORD, swap(100), rule=PURE)
    assert found.standard_error == pytest.approx(RECORD.std() / np.sqrt(20), rel=0.06)
    assert found.high - found.low == pytest.approx(2 * 1.645 * found.standard_error, rel=0.08)
    assert found.low < found.price < found.high


def test_the_seed_decides_and_gaps_stay():
    index = [90, 104, np.nan, 99, 111, 95]
    first, again, other = (
        bootstrap_price(index, put(100), "burn", years=2, resamples=50, seed=seed).prices
        for seed in (1, 1, 2)
    )
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_resample_of_one_repeated_year_is_priced_as_certain():
    prices = bootstrap_price([90, 110], put(100), rule=PURE, resamples=40).prices
    assert (prices.min(), prices.max()) == (0, 10)


def test_too_much_work_is_refused():
    with pytest.raises(LimitError, match="resamples"):
        bootstrap_price(RECORD, put(100), "student", resamples=50_000)


@pytest.mark.parametrize(
    ("method", "contract", "rule", "years"),
    [
        ("normal", put(100), confidence_rule(), 3),
        ("normal", put(100, 10), confidence_rule(), 3),
        ("normal", collar(95, 100), confidence_rule(), 3),
        ("normal", collar(97, 102), Rule("wang", 0.3), 2),
        ("lognormal", swap(100, 8), confidence_rule(0.9), 4),
        ("student", put(95), confidence_rule(), 6),
    ],
)
def test_interpolated_prices_are_those_of_refitting_each_resample(method, contract, rule, years):
    found = bootstrap_price(RECORD, contract, method, rule, years, resamples=150, seed=7)
    draws = np.random.default_rng(7).choice(RECORD, (150, RECORD.size))[:25]
    refitted = [price(contract, fit_law(drawn, method), rule, years) for drawn in draws]
    assert found.prices[:25] == pytest.approx(refitted, abs=0.005)


def test_under_drift_a_swap_moves_as_the_forecast_does():
    """The forecast is linear in the years, so each year's weight in it can be found by moving that year."""
    falling = RECORD - np.arange(20)
    law = fit_law(falling, "drift")
    weights = [(fit_law(falling + bump, "drift").means(3) - law.means(3)).mean() for bump in np.eye(20)]
    found = bootstrap_price(falling, swap(100), "drift", PURE)
    assert found.standard_error == pytest.approx(law.deviation * np.linalg.norm(weights), rel=0.07)
    assert found.prices.mean() == pytest.approx(found.price, abs=0.3)
