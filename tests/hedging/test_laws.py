import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from windcore.errors import InputError, LimitError
from windcore.hedging import fit_law, simulate_index

RECORD = np.array([113, 104, 97, 116, 92, 99, 91, 102, 111, 103, 95, 87, 89, 101.0])
MEAN, DEVIATION, COUNT = RECORD.mean(), RECORD.std(ddof=1), RECORD.size
LOG_DEVIATION = np.sqrt(np.log(1 + (DEVIATION / MEAN) ** 2))
PEERS = {
    "normal": stats.norm(MEAN, DEVIATION),
    "lognormal": stats.lognorm(LOG_DEVIATION, scale=MEAN * np.exp(-(LOG_DEVIATION**2) / 2)),
    "student": stats.t(COUNT - 1, MEAN, DEVIATION * np.sqrt(1 + 1 / COUNT)),
}


@pytest.mark.parametrize("method", PEERS)
def test_against_scipy(method):
    law, peer, scores = fit_law(RECORD, method), PEERS[method], np.array([-3, -0.4, 0, 2])
    assert law.at_score(scores) == pytest.approx(peer.ppf(stats.norm.cdf(scores)))
    for strike in (85, 108):
        assert law.shortfall(strike) == pytest.approx(peer.expect(lambda x, k=strike: k - x, ub=strike), 1e-6)
        assert law.excess(strike) == pytest.approx(peer.expect(lambda x, k=strike: x - k, lb=strike), 1e-6)


def test_kernel_keeps_the_moments_and_matches_scipy():
    law = fit_law(RECORD, "kernel")
    peer = stats.gaussian_kde(law.centres, law.bandwidth / law.centres.std(ddof=1))
    grid = np.linspace(30, 170, 2801)
    density = peer(grid)
    assert integrate.simpson(grid * density, x=grid) == pytest.approx(MEAN)
    assert integrate.simpson((grid - MEAN) ** 2 * density, x=grid) == pytest.approx(DEVIATION**2)
    assert law.shortfall(95) == pytest.approx(integrate.simpson(np.maximum(95 - grid, 0) * density, x=grid))
    assert law.excess(95) - law.shortfall(95) == pytest.approx(MEAN - 95)
    assert peer.integrate_box_1d(-np.inf, law.at_score(-1.0)) == pytest.approx(stats.norm.cdf(-1), 1e-5)


def test_student_years_share_the_unknown_mean():
    means = simulate_index(fit_law(RECORD, "student"), 20_000, 10, np.random.default_rng(0)).mean(axis=1)
    assert (
        stats.kstest(means, stats.t(COUNT - 1, MEAN, DEVIATION * np.sqrt(0.1 + 1 / COUNT)).cdf).pvalue > 0.01
    )


def test_a_series_is_put_in_order_and_its_skipped_years_become_gaps():
    law = fit_law(pd.Series([3.0, 1, 2], [2004, 2000, 2001]), "burn")
    np.testing.assert_array_equal(law.values, [1, 2, np.nan, np.nan, 3])
    dated = pd.Series([1.0, 3], pd.to_datetime(["2000-12-31", "2002-12-31"]))
    np.testing.assert_array_equal(fit_law(dated, "burn").values, [1, np.nan, 3])


@pytest.mark.parametrize(
    ("index", "method", "reason"),
    [
        ([100], "burn", "at least 2 values"),
        ([100.1] * 7, "normal", "in every year"),
        ([1e-200, 2e-200], "kernel", "in every year"),
        ([90, 100, 110], "student", "at least 4"),
        ([5, 0, 3], "Log-normal", "row 2.*above 0"),
        ([90, np.inf], "normal", "row 2"),
        (RECORD, "gauss", "not known"),
        (pd.Series([1.0, 2], [2000, 2000]), "burn", "2000 appears twice"),
        (pd.Series([1.0, 2], [2000, 2000.5]), "burn", "whole year"),
    ],
)
def test_bad_records_are_named(index, method, reason):
    with pytest.raises(InputError, match=reason):
        fit_law(index, method)


def test_limits():
    with pytest.raises(LimitError):
        fit_law(np.arange(2001.0), "kernel")
    with pytest.raises(LimitError):
        fit_law(pd.Series([1.0, 2], [0, 10**8]), "burn")
