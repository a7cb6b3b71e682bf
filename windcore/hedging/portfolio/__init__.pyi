from .correlation import Correlation, estimate_correlation
from .farms import Likeness, Portfolio, farm_records, fit_portfolio, likeness
from .pricing import PortfolioHedge, PortfolioPrice, portfolio_loading
from .reports import (
    Diversification,
    allocation,
    diversification,
    premium_shares,
    seller_risk,
    weight_change,
)
from .settlement import settlement_statement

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
