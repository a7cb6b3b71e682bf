import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, stats

from windcore.errors import WindcoreError
from windcore.wind import Weibull, fit_weibull, power_curve, weibull_histogram, weibull_test


def sample(size, seed=3):
    return 8 * np.random.default_rng(seed).weibull(2.1, size)


def test_the_fit_matches_scipy(daily):
    shape, _, scale = stats.weibull_min.fit(daily, floc=0)
    law = fit_weibull(daily)
    assert (law.shape, law.scale, law.calm_share) == pytest.approx((shape, scale, 0), rel=1e-4)


def test_calms_are_a_share_and_do_not_bend_the_law():
    speeds = sample(900) + 0.5
    plain, calm = fit_weibull(speeds), fit_weibull([*speeds, *[0] * 50, *[0.2] * 50, np.nan], calm=0.3)
    assert (calm.shape, calm.scale, calm.calm_share) == pytest.approx((plain.shape, plain.scale, 0.1))
    assert calm.mean_power(power_curve()) == pytest.approx(0.9 * plain.mean_power(power_curve()))


@given(st.sampled_from(["V80", "DTU_Reference_v1_10MW_178"]), st.floats(0.7, 12), st.floats(3, 20))
def test_mean_power_matches_adaptive_quadrature(name, shape, scale):
    curve = power_curve(name)

    def integrand(speed):
        ratio = speed / scale
        return curve.power(speed) * shape / scale * ratio ** (shape - 1) * np.exp(-(ratio**shape))

    expected = integrate.quad(integrand, curve.speeds[0], curve.speeds[-1], points=curve.speeds[1:-1])[0]
    assert Weibull(shape, scale).mean_power(curve) == pytest.approx(expected, abs=1e-4)


def test_the_distance_and_plain_p_value_match_scipy():
    speeds = sample(365)
    test = weibull_test(speeds)
    peer = stats.kstest(speeds, stats.weibull_min(test.law.shape, scale=test.law.scale).cdf, method="asymp")
    assert (test.distance, test.plain_p_value) == pytest.approx((peer.statistic, peer.pvalue))
    assert test.p_value < test.plain_p_value


@pytest.mark.parametrize("size", [40, 1000])
def test_the_p_value_allows_for_the_fit(size):
    """The log of a Weibull speed follows a Gumbel law, which SciPy tests by its own simulation."""
    speeds = sample(size)
    peer = stats.goodness_of_fit(
        stats.gumbel_l, np.log(speeds), statistic="ks", n_mc_samples=600, random_state=1
    )
    assert weibull_test(speeds).p_value == pytest.approx(peer.pvalue, abs=0.06)


def test_two_humps_are_rejected():
    assert weibull_test([*sample(100) / 4, *sample(100) / 4 + 10]).p_value < 0.001


def test_histogram():
    speeds = np.append(sample(990), np.zeros(10))
    table, law = weibull_histogram(speeds, 2), fit_weibull(speeds)
    edges = np.append(table["From"], table["To"].iloc[-1])
    assert table["Observed"].tolist() == pytest.approx(np.histogram(speeds, edges)[0] / 1000)
    expected = 0.99 * np.diff(stats.weibull_min.cdf(edges, law.shape, scale=law.scale))
    assert table["Weibull"].tolist() == pytest.approx([expected[0] + 0.01, *expected[1:]])


@pytest.mark.parametrize(
    ("speeds", "message"),
    [
        ([5.0] * 50, "vary too little"),
        ([0.0] * 50, "above calm"),
        ([5, 6], "at least 10"),
        (sample(50) * 1e-200, "scale"),
    ],
)
def test_refusals(speeds, message):
    with pytest.raises(WindcoreError, match=message):
        fit_weibull(speeds)
