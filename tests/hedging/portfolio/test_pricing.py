import numpy as np
import pandas as pd
import pytest
from scipy import stats

from windcore.errors import InputError, LimitError
from windcore.hedging import (
    METHODS,
    PURE,
    Normal,
    Rule,
    Student,
    call,
    collar,
    confidence_rule,
    fit_law,
    price,
    put,
    swap,
)
from windcore.hedging.portfolio import (
    Correlation,
    Portfolio,
    PortfolioHedge,
    fit_portfolio,
    likeness,
    portfolio_loading,
)
from windcore.samples.portfolio import portfolio_indexes
from windcore.wind import production_index

RECORD = np.random.default_rng(3).normal(100, 7, 20)
COLLAR = collar(99.5, 100.5)
MATRIX = np.array([[1, 0.6, -0.2], [0.6, 1, 0.1], [-0.2, 0.1, 1]])
MEANS, DEVIATIONS, WEIGHTS = np.array([100, 98, 101]), np.array([5, 7, 9]), np.array([0.5, 0.3, 0.2])


def portfolio_of(laws, matrix, weights=None):
    names = tuple(f"Site {i}" for i in range(len(laws)))
    return Portfolio(
        names, np.ones(len(laws)) if weights is None else weights, tuple(laws), Correlation(matrix)
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("contract", [put(100, 9), swap(100), COLLAR])
def test_one_farm_or_identical_farms_equal_the_single_site(method, contract):
    single = price(contract, fit_law(RECORD, method))
    assert portfolio_loading(RECORD, [3], contract, method) == single
    assert portfolio_loading(np.tile(RECORD, (25, 1)).T, np.arange(25), contract, method) == pytest.approx(
        single
    )


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("contract", [put(100, 7), call(100), collar(96.5, 100.5, 8)])
def test_the_simulation_too_finds_the_single_site_price_for_near_twins(method, contract):
    twins = np.column_stack([RECORD, RECORD + 1e-6])
    found = PortfolioHedge(fit_portfolio(twins, [1, 2], method), contract, standard_error=0.004).quote
    assert found.paths > 0
    assert found.premium == pytest.approx(price(contract, fit_law(RECORD, method)), abs=0.012)


@pytest.mark.parametrize("farms", [4, 9])
def test_independent_farms_shrink_a_swap_by_the_square_root_of_their_number(farms):
    independent = portfolio_of([Normal(100, 6.6)] * farms, np.eye(farms))
    closed = PortfolioHedge(independent, swap(100)).quote
    assert (closed.premium, closed.paths) == (pytest.approx(1.4683 / np.sqrt(farms), abs=1e-4), 0)
    assert PortfolioHedge(independent, swap(100, 1e3)).quote.premium == pytest.approx(
        closed.premium, abs=0.006
    )


@pytest.mark.parametrize("contract", [put(100), collar(98, 101, 6)])
def test_against_plain_sampling(contract):
    hedge = PortfolioHedge(portfolio_of(list(map(Normal, MEANS, DEVIATIONS)), MATRIX, WEIGHTS), contract)
    draws = np.random.default_rng(0).multivariate_normal(
        MEANS, MATRIX * np.outer(DEVIATIONS, DEVIATIONS), (300_000, 3)
    )
    assert hedge.quote.standard_error < 0.002
    assert hedge.quote.premium == pytest.approx(
        np.quantile((contract.payout(draws) @ WEIGHTS).mean(1), 0.65), abs=0.015
    )
    pooled = np.quantile(contract.payout(draws @ WEIGHTS).mean(1), 0.65)
    assert hedge.pooled_quote().premium == pytest.approx(pooled, abs=0.015)


def test_student_farms_against_the_multivariate_t_law():
    farms = portfolio_of(
        [Student(mean, deviation, 8) for mean, deviation in zip(MEANS, DEVIATIONS, strict=True)],
        MATRIX,
        WEIGHTS,
    )
    scale = np.sqrt((WEIGHTS * DEVIATIONS) @ MATRIX @ (WEIGHTS * DEVIATIONS) * (1 / 3 + 1 / 8))
    exact = stats.t.ppf(0.65, 7, 100 - WEIGHTS @ MEANS, scale)
    assert PortfolioHedge(farms, swap(100)).quote.premium == pytest.approx(exact)
    assert PortfolioHedge(farms, swap(100, 1e6), standard_error=0.005).quote.premium == pytest.approx(
        exact, abs=0.015
    )


def test_the_reported_error_is_the_real_one():
    farms = portfolio_of(list(map(Normal, MEANS, DEVIATIONS)), MATRIX, WEIGHTS)
    quotes = [PortfolioHedge(farms, put(100), standard_error=1, seed=seed).quote for seed in range(20)]
    scatter = np.std([found.premium for found in quotes], ddof=1)
    assert np.mean([found.standard_error for found in quotes]) == pytest.approx(scatter, rel=0.4)


def test_farms_at_120_and_80_are_owed_10_although_the_pool_pays_nothing():
    hedge = PortfolioHedge(fit_portfolio([[120, 80], [80, 120]], [1, 1], "burn"), put(100), PURE)
    assert (hedge.quote.premium, hedge.pooled_quote().premium) == (10, 0)


def test_burn_takes_the_years_that_all_farms_have():
    table = [[90, 100], [100, 94], [np.nan, 50], [80, 110], [96, 96], [104, 98]]
    # Weighted payouts 7.5, 1.5 | 15, 4, 0.5: two-year means 4.5 | 9.5, 2.25.
    assert portfolio_loading(table, [3, 1], put(100), "burn", 2, 0.9) == pytest.approx(4.5 + 0.8 * 5)
    assert portfolio_loading(table, [3, 1], put(100), "burn", 2, None) == pytest.approx(28.5 / 5)


def test_farms_that_offset_each_other_need_no_loading():
    mirrored = np.column_stack([RECORD, 200 - RECORD])
    assert portfolio_loading(mirrored, [1, 1], swap(100)) == pytest.approx(0, abs=1e-6)
    assert portfolio_loading(mirrored, [1, 1], COLLAR) == pytest.approx(0, abs=1e-6)
    assert likeness(mirrored, [1, 1]).independent_farms is None


def test_units_do_not_matter_and_weights_follow_names():
    table, weights = portfolio_indexes(), np.array([8, 8, 20, 12, 15, 10])
    premium = portfolio_loading(table, weights, put(100))
    assert portfolio_loading(table * 1e6, weights * 1e-9, put(1e8)) == pytest.approx(premium * 1e6)
    assert portfolio_loading(table, pd.Series(weights, table.columns)[::-1], put(100)) == premium


def test_principles_apply_to_the_portfolios_payout():
    farms = portfolio_of([Normal(100, 6)] * 4, np.eye(4))
    assert PortfolioHedge(farms, swap(100, 1e3), Rule("wang", 0.5), 4).quote.premium == pytest.approx(
        0.75, abs=0.005
    )


@pytest.mark.parametrize(
    ("indexes", "weights", "reason"),
    [
        ([[90, 100], [100, 94], [95, 99]], [1], "each of the 2 farms"),
        ([[90, 100], [100, 94], [95, 99]], [0, 0], "above 0"),
        ([[90, 100], [100, 94], [95, 99]], [1, -1], "weights, row 2"),
        ([[90, 100], [100, np.inf], [95, 99]], [1, 1], "row 2: Farm 2"),
        ([[90, 100], [100, 100], [95, 100]], [1, 1], "Farm 2 is 100 in every year"),
        ([[90, np.nan], [100, np.nan], [95, 1]], [1, 1], "Farm 2 needs at least 2"),
        (pd.DataFrame([[1, 2], [3, 5]], columns=["A", "a"]), [1, 1], "two farms are named"),
        ([["x", 1]], [1, 1], "table of numbers"),
    ],
)
def test_bad_portfolios_are_named(indexes, weights, reason):
    with pytest.raises(InputError, match=reason):
        fit_portfolio(indexes, weights)


def test_limits():
    with pytest.raises(LimitError, match="farms"):
        fit_portfolio(np.ones((5, 501)), np.ones(501))
    farms = fit_portfolio(np.random.default_rng(0).normal(100, 7, (10, 100)), np.ones(100), "student")
    with pytest.raises(LimitError, match="student"):
        _ = PortfolioHedge(farms, put(100), years=50).quote
    with pytest.raises(LimitError, match="too thin"):
        _ = PortfolioHedge(farms, put(100), confidence_rule(0.999999)).quote


def test_the_shipped_indexes_come_from_the_real_series(shared_data):
    nodes = pd.read_csv(
        shared_data / "shippable" / "brightwind_merra2_hourly.csv.gz", index_col=0, parse_dates=True
    )
    index = production_index(nodes.index, nodes["SW_ws50_ms"], "V80", 100, 50).index
    np.testing.assert_allclose(portfolio_indexes()["Mast SW"].dropna(), index, atol=0.005)
    assert portfolio_indexes().loc[2011, "Haute Borne ERA5"] == pytest.approx(86.543, abs=0.005)


def test_irish_stations(shared_data):
    wind = pd.read_csv(shared_data / "test-only" / "ie_wind_daily.csv.gz", index_col=0, parse_dates=True)
    table = pd.DataFrame(
        {name: production_index(wind.index, wind[name], "V80", 80, 10).index for name in wind}
    )
    complete = table.loc[1968:2024, ["belmullet", "shannon", "dublin", "casement", "cork"]]
    pooled = complete.mean(axis=1)
    exact = 100 - pooled.mean() + stats.norm.ppf(0.65) * pooled.std() / np.sqrt(3)
    assert portfolio_loading(complete, np.ones(5), swap(100)) == pytest.approx(exact)
    runs = np.maximum(100 - complete, 0).mean(axis=1).rolling(3).mean()
    assert portfolio_loading(complete, np.ones(5), put(100), "burn") == pytest.approx(runs.quantile(0.65))

    hedge = PortfolioHedge(fit_portfolio(table, np.ones(14)), COLLAR)
    alone = np.mean([price(COLLAR, fit_law(table[name])) for name in table])
    assert 0 < hedge.portfolio.correlation.shrinkage < 1
    assert 0.5 * alone < hedge.quote.premium < 0.9 * alone
