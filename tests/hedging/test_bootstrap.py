import numpy as np
import pytest

from windcore.errors import LimitError
from windcore.hedging import PURE, bootstrap_price, put, swap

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
