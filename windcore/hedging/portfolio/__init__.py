"""One contract on many farms:

PortfolioHedge(fit_portfolio(indexes, weights), collar(99.5, 100.5)).quote.premium
"""

from windcore.hedging.portfolio.correlation import Correlation, estimate_correlation
from windcore.hedging.portfolio.farms import Likeness, Portfolio, farm_records, fit_portfolio, likeness
from windcore.hedging.portfolio.pricing import PortfolioHedge, PortfolioPrice, portfolio_loading
from windcore.hedging.portfolio.reports import (
    Diversification,
    allocation,
    diversification,
    premium_shares,
    seller_risk,
    weight_change,
)
from windcore.hedging.portfolio.settlement import settlement_statement

__all__ = [
    "Correlation",
    "Diversification",
    "Likeness",
    "Portfolio",
    "PortfolioHedge",
    "PortfolioPrice",
    "allocation",
    "diversification",
    "estimate_correlation",
    "farm_records",
    "fit_portfolio",
    "likeness",
    "portfolio_loading",
    "premium_shares",
    "seller_risk",
    "settlement_statement",
    "weight_change",
]
