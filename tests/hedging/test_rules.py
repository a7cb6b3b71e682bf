import numpy as np
import pytest
from scipy import stats

from windcore.errors import InputError, NoSolutionError
from windcore.hedging import (
    METHODS,
    PRINCIPLES,
    Normal,
    Rule,
    Student,
    equivalent_loading,
    equivalent_loadings,
    fit_law,
    payout_law,
    price,
    put,
    swap,
)

LAW = Normal(100, 6.6)
TERM_DEVIATION = 6.6 / np.sqrt(3)


@pytest.mark.parametrize(
    ("principle", "margin"),
    [
        ("expected_value", 0.2 * 2),
        ("deviation", 0.2 * TERM_DEVIATION),
        ("variance", 0.2 * TERM_DEVIATION**2),
        ("wang", 0.2 * TERM_DEVIATION),
        ("esscher", 0.2 * TERM_DEVIATION**2),
    ],
)
def test_principles_on_a_normal_payout(principle, margin):
    assert price(swap(102), LAW, Rule(principle, 0.2)) == pytest.approx(2 + margin, abs=1e-4)


def test_wang_on_a_put_moves_the_index_down():
    shifted = stats.norm(100 - 0.4 * 6.6, 6.6).expect(lambda x: 100 - x, ub=100)
    assert price(put(100), LAW, Rule("wang", 0.4), 1) == pytest.approx(shifted, abs=1e-4)


def test_principles_on_history():
    law, payouts = fit_law([90, 100, 96, 110], "burn"), np.array([10, 0, 4, 0])
    tilt = np.exp(0.1 * payouts)
    assert price(put(100), law, Rule("esscher", 0.1), 1) == pytest.approx(payouts @ tilt / tilt.sum())
    assert price(put(100), law, Rule("deviation", 1), 1) == pytest.approx(3.5 + payouts.std(ddof=1))
    wang = 4 * stats.norm.cdf(0.3) + 6 * stats.norm.cdf(stats.norm.ppf(0.25) + 0.3)
    assert price(put(100), law, Rule("wang", 0.3), 1) == pytest.approx(wang)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("principle", PRINCIPLES)
def test_equivalent_loading_gives_the_premium_back(method, principle):
    payouts = payout_law(put(100, 12), fit_law(np.random.default_rng(1).normal(100, 7, 25), method), 3)
    loading = equivalent_loading(principle, payouts.expected + 0.6, payouts)
    assert Rule(principle, loading).premium(payouts) == pytest.approx(payouts.expected + 0.6)
    assert equivalent_loading(principle, payouts.expected - 0.3, payouts) < 0


def test_the_table_says_why_a_principle_does_not_apply():
    table = equivalent_loadings(swap(100), LAW, 1.468).set_index("Principle")
    assert np.isnan(table.loc["Expected value", "Loading"])
    assert "not above 0" in table.loc["Expected value", "Note"]
    assert table.loc["Deviation", "Loading"] == pytest.approx(stats.norm.ppf(0.65), abs=1e-3)
    assert equivalent_loadings(put(0), LAW, 1)["Loading"].isna().all()


def test_premiums_that_do_not_exist_are_refused():
    with pytest.raises(InputError, match="infinite"):
        price(put(100), Student(100, 7, 20), Rule("esscher", 0.1))
    with pytest.raises(InputError, match="too large"):
        price(put(100), LAW, Rule("esscher", 5))
    with pytest.raises(InputError, match="too large"):
        price(put(100), LAW, Rule("wang", 1e30))
    with pytest.raises(NoSolutionError, match="outside the payouts"):
        equivalent_loading("wang", 6, payout_law(put(100, 5), LAW))
    with pytest.raises(InputError, match="at least 0"):
        Rule("variance", -1)


def test_expected_shortfall_of_a_normal_payout():
    exact = TERM_DEVIATION * stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01
    assert payout_law(swap(100), LAW, 3).tail_mean(0.99) == pytest.approx(exact, abs=1e-4)
