"""What a portfolio's premium means for each farm, and for the seller."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore.checks import Floats
from windcore.hedging.payouts import expected_payout
from windcore.hedging.portfolio.farms import by_farm
from windcore.hedging.portfolio.pricing import RELATIVE_ERROR, PortfolioHedge
from windcore.hedging.rules import Rule, tail_probability


def premiums_alone(hedge: PortfolioHedge) -> Floats:
    """What each farm would pay by itself, on its own index. NaN for a farm of no weight."""
    premiums = np.full(len(hedge.portfolio.names), np.nan)
    premiums[hedge.portfolio.weights > 0] = hedge.prices_alone
    return premiums


def premium_shares(hedge: PortfolioHedge) -> Floats:
    """Each farm's part of the portfolio's premium; the parts add up to it.

    A farm pays its own expected payout, and the part of the risk margin that its covariance with the portfolio
    explains. For a swap under the normal distribution this is Euler's marginal allocation.

    Args:
        hedge: the portfolio under its contract, rule and term.
    """
    weights, expected = hedge.portfolio.weights, np.zeros(len(hedge.portfolio.names))
    expected[weights > 0] = [expected_payout(hedge.contract, law, hedge.years) for law in hedge.laws_alone()]
    margin = hedge.quote.premium - hedge.quote.expected_payout
    return weights * expected + (margin * hedge.risk_shares() if margin else 0)


def allocation(hedge: PortfolioHedge) -> pd.DataFrame:
    """Farm | Weight | Alone | In the pool | Saving | Share of premium | Portfolio without it | Effect of joining.

    Alone, In the pool and Saving are in points of the farm's own index. The last three are in points of the
    portfolio: the shares add up to its premium, and the effect is that premium less the one without the farm.
    A figure that a farm does not have, because it has no weight or all of it, is NaN.

    Args:
        hedge: the portfolio under its contract, rule and term.
    """
    weights, shares, alone = hedge.portfolio.weights, premium_shares(hedge), premiums_alone(hedge)
    pooled = shares / np.where(weights > 0, weights, np.nan)
    without = np.full(weights.size, np.nan)
    for farm in np.flatnonzero(weights > 0):
        rest = np.where(np.arange(weights.size) == farm, 0, weights)
        if rest.any():
            without[farm] = hedge.premium_at(rest / rest.sum())
    return pd.DataFrame(
        {
            "Farm": hedge.portfolio.names,
            "Weight": weights,
            "Alone": alone,
            "In the pool": pooled,
            "Saving": alone - pooled,
            "Share of premium": shares,
            "Portfolio without it": without,
            "Effect of joining": hedge.quote.premium - without,
        }
    )


@dataclass(frozen=True)
class Diversification:
    """The portfolio's premium beside two others, all in points a year.

    `alone` is the weighted premium of the farms hedged one by one. `pooled` is that of one contract on the weighted
    index, which does not pay what the farms are owed.
    """

    premium: float
    alone: float
    saving: float
    pooled: float
    pooling_gap: float
    pooled_expected_payout: float


def diversification(hedge: PortfolioHedge) -> Diversification:
    """The premium beside those of the farms alone and of the pooled index.

    Args:
        hedge: the portfolio under its contract, rule and term.
    """
    premium, pooled = hedge.quote.premium, hedge.pooled_quote()
    alone = float(np.nansum(hedge.portfolio.weights * premiums_alone(hedge)))
    return Diversification(
        premium, alone, alone - premium, pooled.premium, premium - pooled.premium, pooled.expected_payout
    )


def weight_change(hedge: PortfolioHedge, weights: ArrayLike, new_weights: ArrayLike) -> pd.DataFrame:
    """Case | Farms | Total weight | Premium | Weighted premium, before and after, and the change.

    The weights are in one unit, 0 for a farm that is not in. Weighted premium is the premium x the total weight / 100:
    an amount a year when the weights are P50 revenues.

    Args:
        hedge: the portfolio under its contract, rule and term.
        weights, new_weights: each farm's size before and after.
    """
    rows = []
    for name, given in (("weights", weights), ("new_weights", new_weights)):
        portfolio = hedge.portfolio.reweighted(given, name)
        if not np.allclose(portfolio.weights, hedge.portfolio.weights, rtol=1e-14, atol=0):
            hedge = hedge.varied(weights=portfolio.weights)
        premium = hedge.quote.premium
        total = by_farm(name, given, portfolio.names).sum()
        rows.append(np.array([np.count_nonzero(portfolio.weights), total, premium, premium * total / 100]))
    table = pd.DataFrame(
        [*rows, rows[1] - rows[0]],
        columns=["Farms", "Total weight", "Premium", "Weighted premium"],
    )
    table.insert(0, "Case", ["Before", "After", "Change"])
    return table


def seller_risk(hedge: PortfolioHedge, level: float = 0.99) -> pd.DataFrame:
    """Years | Expected gain | Chance of a loss | Value at risk | Expected shortfall, for one year and for the term.

    The seller's loss is the payouts less the premiums, summed over those years, in points of one year. The value at
    risk is its quantile at `level`, and the expected shortfall its mean beyond that.

    Args:
        hedge: the portfolio under its contract, rule and term.
        level: a probability, such as 0.99.
    """
    level, premium = tail_probability("level", level), hedge.quote.premium
    deviation = float(hedge.portfolio.weights @ [law.deviation for law in hedge.portfolio.laws])
    wanted = 10 * (hedge.standard_error or RELATIVE_ERROR * deviation) or None  # A far quantile is noisier.
    rows = []
    for years in sorted({1, hedge.years}):
        law = hedge.varied(rule=Rule("confidence", level), years=years, standard_error=wanted).payouts()
        losses = [years * (payout - premium) for payout in (law.quantile(level), law.tail_mean(level))]
        rows.append([years, years * (premium - law.expected), 1 - law.probability_covered(premium), *losses])
    return pd.DataFrame(
        rows, columns=["Years", "Expected gain", "Chance of a loss", "Value at risk", "Expected shortfall"]
    )
