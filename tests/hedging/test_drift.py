"""The drift method against statsmodels' state-space filter, plain simulation and quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from windcore import hedging, wind
from windcore.errors import InputError
from windcore.hedging import (
    Drift,
    Rule,
    Student,
    call,
    collar,
    confidence_rule,
    expected_level,
    expected_payout,
    fee_free_put_strike,
    fit_law,
    index_outlook,
    price,
    put,
    put_premium,
    quote,
    simulate_index,
    swap,
)
from windcore.hedging.drift import DAMPING, SLOPE_DOUBT, WANDER
from windcore.hedging.portfolio import PortfolioHedge, fit_portfolio

FALLING = np.linspace(115, 85, 20) + np.tile([4, -4], 10)
RECORD = np.linspace(104, 96, 18) + np.random.default_rng(4).normal(0, 7, 18)
GAPPED = np.where(np.isin(np.arange(18), [0, 6, 7, 15]), np.nan, RECORD)
LAW = fit_law(RECORD, "drift")


def state_space(record, years):
    """The coming years' means and scale matrix. The filter is statsmodels'; they are then stepped forward here."""
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    first, last = np.flatnonzero(~np.isnan(record))[[0, -1]]
    model = UnobservedComponents(record[first : last + 1], "local linear deterministic trend")
    model.ssm.initialize_known(np.zeros(2), np.diag([1e9, SLOPE_DOUBT**2]))
    found = model.filter([1, WANDER]).filter_results
    errors = (found.forecasts_error[0] ** 2 / found.forecasts_error_cov[0, 0])[1:]
    ahead = len(record) - 1 - last + years
    # The state is the last level, the slope, what has wandered since, and then each coming step.
    state, rows = np.eye(3 + ahead)[:3], []
    for year in range(ahead):
        slope = DAMPING * state[1]
        state = np.array([state[0] + slope, slope, DAMPING * state[2] + np.eye(3 + ahead)[3 + year]])
        rows.append(state[0] + state[2])
    sources = np.diag([0, 0, 0] + [WANDER] * ahead).astype(float)
    sources[:2, :2] = found.filtered_state_cov[:, :, -1]
    rows = np.array(rows[-years:])
    return rows[:, :2] @ found.filtered_state[:, -1], np.nanmean(errors) * (
        rows @ sources @ rows.T + np.eye(years)
    )


@pytest.mark.parametrize("record", [RECORD, GAPPED, np.append(RECORD, [np.nan] * 2), FALLING[:4]])
def test_the_forecast_is_that_of_a_state_space_model(record):
    law, (means, scales) = fit_law(record, "drift"), state_space(record, 6)
    assert law.means(6) == pytest.approx(means, abs=1e-4)
    assert law.deviation**2 * law.covariance(6) == pytest.approx(scales, rel=1e-5)
    assert law.later(2).means(4) == pytest.approx(means[2:], abs=1e-4)


def test_a_missing_year_keeps_its_place():
    labelled = pd.Series(GAPPED, range(2000, 2018)).dropna()
    assert fit_law(labelled, "drift") == fit_law(GAPPED, "drift") != fit_law(labelled.to_numpy(), "drift")
    assert index_outlook(labelled, 2)["Year"].tolist() == [2018, 2019]


@pytest.mark.parametrize(
    ("contract", "years"),
    [(put(100), 3), (put(97, 6), 2), (call(98), 5), (collar(94, 101, 9), 4), (swap(99, 5), 12)],
)
def test_prices_agree_with_a_simulation_of_the_state_space_model(contract, years):
    means, scales = state_space(RECORD, years)
    ranks = stats.qmc.Sobol(years + 1, seed=9).random(2**17)
    swings = stats.norm.ppf(ranks[:, 1:]) @ (np.sqrt((found := np.linalg.eigh(scales))[0]) * found[1]).T[::-1]
    spreads = np.interp(
        ranks[:, :1], grid := stats.norm.cdf(np.linspace(-5, 5, 999)), stats.chi2.ppf(grid, 17)
    )
    paid = contract.payout(means + swings * np.sqrt(17 / spreads)).mean(axis=1)
    found = quote(contract, LAW, confidence_rule(0.8), years)
    assert found.premium == pytest.approx(np.quantile(paid, 0.8), abs=0.02)
    assert found.expected_payout == pytest.approx(paid.mean(), abs=0.003)
    assert found.deviation == pytest.approx(paid.std(), abs=0.005)
    assert found.seller_gain_probability == pytest.approx(np.mean(paid <= found.premium + 1e-9), abs=0.002)


@pytest.mark.parametrize("contract", [put(100), put(100, 6), collar(96, 103)])
@pytest.mark.parametrize("years", [2, 3, 8])
def test_with_no_wander_it_gives_the_student_convolution_to_a_hundredth(contract, years):
    steady = Drift(100, 0, 9, 12, (1 / 12, 0, 0), wander=0)
    for rule in (confidence_rule(0.65), confidence_rule(0.99), Rule("wang", 0.4)):
        expected = price(contract, Student(100, 9, 12), rule, years)
        assert price(contract, steady, rule, years) == pytest.approx(expected, abs=0.01)


def test_a_cap_that_never_binds_changes_nothing():
    assert vars(quote(put(100, 1e9), LAW)) == pytest.approx(vars(quote(put(100), LAW)))


def test_closed_forms():
    means, scales = state_space(RECORD, 3)
    years = [stats.t(17, mean, np.sqrt(scale)) for mean, scale in zip(means, np.diag(scales), strict=True)]
    pure = np.mean([integrate.quad(year.cdf, -np.inf, 100)[0] for year in years])
    assert expected_payout(put(100), LAW, 3) == pytest.approx(pure, abs=1e-4)
    term = stats.t(17, means.mean(), np.sqrt(scales.mean()))
    assert price(swap(100), LAW) == pytest.approx(100 - term.ppf(0.35), abs=1e-4)
    assert price(put(100), LAW, confidence_rule(0.9), 1) == pytest.approx(100 - years[0].ppf(0.1), abs=1e-4)
    levels = wind.exceedance(RECORD, [0.9], [1, 3], "drift")
    assert levels.iloc[0, 1:].tolist() == pytest.approx([years[0].ppf(0.1), term.ppf(0.1)], abs=1e-4)


def test_a_premium_is_smooth_in_the_strike():
    premiums = np.array([price(put(strike), LAW) for strike in np.arange(98, 103, 0.05)])
    assert np.diff(premiums).min() > 0
    assert np.abs(np.diff(premiums, 2)).max() < 1e-3


def test_a_falling_record_costs_more_and_detrending_hides_it():
    def loaded(index, method="normal"):
        return put_premium(index, method=method, confidence=0.65)

    detrended, at_the_end = (wind.detrend(FALLING, to_year=year)["Index"] for year in (None, 20))
    assert [loaded(FALLING), loaded(detrended), loaded(at_the_end)] == pytest.approx(
        [5.09, 1.98, 16.48], abs=0.006
    )
    assert 15 < loaded(FALLING, "drift") < 22
    assert loaded(FALLING[::-1], "drift") < 0.1


def test_the_wander_is_bounded():
    assert expected_level(LAW.later(500)) == pytest.approx(expected_level(LAW.later(200)), abs=1e-3)
    assert LAW.later(500).scale() == pytest.approx(LAW.later(200).scale(), abs=1e-3)


def test_scenarios_follow_the_forecast_and_keep_their_first_years():
    drawn, (means, scales) = (
        simulate_index(LAW, 60_000, 25, np.random.default_rng(1)),
        state_space(RECORD, 25),
    )
    assert drawn.mean(axis=0) == pytest.approx(means, abs=0.2)
    assert drawn.mean(axis=1).var() == pytest.approx(scales.mean() * 17 / 15, rel=0.03)
    scores = np.random.default_rng(2).standard_normal((5, 30))
    assert LAW.paths(scores, noise=False)[:, :4] == pytest.approx(LAW.paths(scores[:, :4], noise=False))


def test_a_collar_with_no_fee_has_none():
    strike = fee_free_put_strike(LAW, 100.5)
    assert price(collar(strike, 100.5), LAW) <= 1e-9 < price(collar(strike + 0.01, 100.5), LAW)


def test_a_portfolio_of_near_twins_costs_what_one_of_them_does():
    twins = np.column_stack([RECORD, RECORD + np.random.default_rng(3).normal(0, 1e-3, 18)])
    found = PortfolioHedge(fit_portfolio(twins, [1, 2], "drift"), put(100), standard_error=0.003).quote
    assert found.paths > 0
    assert found.premium == pytest.approx(price(put(100), LAW), abs=0.01)


def test_opposite_trends_invent_no_diversification():
    farms = np.column_stack([RECORD + np.linspace(-15, 15, 18), RECORD + np.linspace(15, -15, 18)])
    steady, drifting = (
        fit_portfolio(farms, [1, 1], each).correlation.matrix[0, 1] for each in ("normal", "drift")
    )
    assert steady < 0 < drifting


@pytest.mark.parametrize(
    ("record", "message"), [([99, np.nan, 101, 95], "at least 4"), ([100] * 6, "every year")]
)
def test_a_record_that_cannot_be_fitted_is_refused(record, message):
    with pytest.raises(InputError, match=message):
        fit_law(record, "drift")


def test_a_positive_record_is_not_priced_as_if_it_would_average_under_zero():
    steep = np.linspace(200, 20, 15) + np.resize([4, -4], 15)
    with pytest.raises(InputError, match="falls so steeply"):
        hedging.put_premium(steep, 110, method="drift", years=10)
    grid = hedging.price_grid(hedging.put(110), hedging.fit_law(steep, "drift"), [110], [3, 10])
    assert 0 < grid.loc[110, 3] < 110
    assert np.isnan(grid.loc[110, 10])
    assert hedging.put_premium(steep - 100, 10, method="drift", years=10) > 110  # An anomaly has no floor.
