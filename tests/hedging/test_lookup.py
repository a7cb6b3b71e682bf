import numpy as np
import pytest
from scipy import stats

from windcore.hedging.lookup import normal_scores, spread_ratios, student_cdf

RANKS = np.r_[np.random.default_rng(1).random(99_996), 2.0**-31, 1 / 256, 255 / 256, 1 - 2.0**-31]


@pytest.mark.parametrize("ranks", [RANKS, RANKS.reshape(100, -1).T])
def test_normal_scores(ranks):
    assert np.abs(normal_scores(ranks) - stats.norm.ppf(ranks)).max() < 3e-6


@pytest.mark.parametrize("count", [4, 21, 200])
def test_the_student_distribution_and_the_true_spread(count):
    ranks = RANKS[-2000:]
    assert student_cdf(count - 1, stats.t.ppf(ranks, count - 1)) == pytest.approx(ranks, abs=1e-8)
    ratios = np.sqrt((count - 1) / stats.chi2.isf(ranks, count - 1))
    assert spread_ratios(count, stats.norm.ppf(ranks)) == pytest.approx(ratios, rel=1e-6)
