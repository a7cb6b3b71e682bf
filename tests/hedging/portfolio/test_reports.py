from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from windcore.hedging import METHODS, Normal, collar, put, swap
from windcore.hedging.portfolio import (
    Correlation,
    Portfolio,
    PortfolioHedge,
    allocation,
    diversification,
    fit_portfolio,
    likeness,
    portfolio_loading,
    premium_shares,
    seller_risk,
    weight_change,
)
from windcore.samples.portfolio import portfolio_indexes

TABLE, WEIGHTS = portfolio_indexes(), np.array([8.0, 8, 20, 12, 15, 10])
INDEPENDENT = Portfolio(tuple("abcd"), np.ones(4), (Normal(100, 6),) * 4, Correlation(np.eye(4)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("contract", [put(100), collar(99.5, 100.5, 10), swap(100)])
def test_shares_add_up(method, contract):
    hedge = PortfolioHedge(
        fit_portfolio(TABLE, [8, 0, 20, 12, 15, 10], method), contract, standard_error=0.02
    )
    table = allocation(hedge)
    assert table["Share of premium"].sum() == pytest.approx(hedge.quote.premium)
    assert table.loc[1, "Share of premium"] == 0
    assert (table["Weight"] * table["Saving"]).sum() == pytest.approx(diversification(hedge).saving)


def test_a_swaps_shares_are_marginal_costs():
    def total(weights):
        return weights.sum() * portfolio_loading(TABLE, weights, swap(100))

    slopes = np.array([(total(WEIGHTS + 1e-5 * unit) - total(WEIGHTS)) / 1e-5 for unit in np.eye(6)])
    farms = fit_portfolio(TABLE, WEIGHTS)
    assert list(allocation(PortfolioHedge(farms, swap(100)))["In the pool"]) == pytest.approx(
        slopes, abs=1e-5
    )
    assert premium_shares(PortfolioHedge(farms, swap(100, 1e3))) == pytest.approx(
        slopes * farms.weights, abs=2e-3
    )


def test_removing_a_farm_is_giving_it_no_weight():
    hedge, without = PortfolioHedge(fit_portfolio(TABLE, WEIGHTS), put(100)), WEIGHTS * [0, 1, 1, 1, 1, 1]
    change = weight_change(hedge, without, WEIGHTS).set_index("Case")
    assert change.loc["Before", "Premium"] == portfolio_loading(TABLE, without, put(100))
    assert allocation(hedge).loc[0, "Effect of joining"] == pytest.approx(
        change.loc["Change", "Premium"], abs=0.005
    )
    assert list(change["Farms"]) == [5, 6, 1]
    assert change.loc["After", "Weighted premium"] == pytest.approx(0.73 * hedge.quote.premium)


def test_a_put_on_the_pooled_index_pays_half_as_much_on_four_independent_farms():
    found = diversification(PortfolioHedge(INDEPENDENT, put(100)))
    assert found.pooled_expected_payout == pytest.approx(3 / np.sqrt(2 * np.pi))
    assert found.alone == pytest.approx(3.192 * 6 / 6.6, abs=1e-3)
    assert found.pooled == pytest.approx(found.alone / 2)
    assert found.pooled < found.premium < found.alone
    assert diversification(PortfolioHedge(INDEPENDENT, swap(100))).pooling_gap == 0


@pytest.mark.parametrize(("contract", "tolerance"), [(swap(100), 1e-3), (swap(100, 1e3), 0.1)])
def test_seller_risk_of_a_normal_swap(contract, tolerance):
    table = seller_risk(PortfolioHedge(INDEPENDENT, contract, years=4)).set_index("Years")
    premium, score = stats.norm.ppf(0.65) * 1.5, stats.norm.ppf(0.99)
    for years in (1, 4):
        gain, deviation = years * premium, 3 * np.sqrt(years)
        exact = [
            gain,
            stats.norm.sf(gain / deviation),
            score * deviation - gain,
            stats.norm.pdf(score) / 0.01 * deviation - gain,
        ]
        assert list(table.loc[years]) == pytest.approx(exact, abs=tolerance)


def test_likeness():
    found = likeness(TABLE, WEIGHTS)
    assert (found.farms, found.shared_years) == (6, 17)
    assert 1 < found.independent_farms < 2
    assert all(name.startswith("Mast") for name in found.closest_pair)
    uncorrelated = 100 + np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    assert likeness(uncorrelated, [1, 1]).independent_farms == pytest.approx(2)
    assert likeness(uncorrelated, [1, 0]).mean_correlation is None


def test_shared_years_that_are_windier_than_the_records_are_reported():
    records = {"Old": [90, 94, 104, 106, 106], "New": [np.nan, np.nan, 99, 100, 101]}
    assert likeness(records, [3, 1]).shared_bias == pytest.approx(0.75 * 16 / 3)


@pytest.mark.parametrize(
    "changes", [{"weights": [0, 1, 1, 1, 1, 9]}, {"standard_error": 0.004}, {"years": 1}]
)
def test_a_varied_hedge_is_priced_as_a_new_one_is(changes):
    def new(weights=WEIGHTS, years=3, standard_error=0.01):
        return PortfolioHedge(
            fit_portfolio(TABLE, weights, "student"), put(100), years=years, standard_error=standard_error
        )

    hedge = new()
    before = allocation(hedge)
    assert astuple(hedge.varied(**changes).quote) == pytest.approx(astuple(new(**changes).quote), rel=1e-12)
    assert allocation(hedge).equals(before)
