from .correlation import Correlation as Correlation, estimate_correlation as estimate_correlation
from .farms import (
    Likeness as Likeness,
    Portfolio as Portfolio,
    farm_correlation as farm_correlation,
    farm_records as farm_records,
    fit_portfolio as fit_portfolio,
    likeness as likeness,
)
from .pricing import (
    PortfolioHedge as PortfolioHedge,
    PortfolioPrice as PortfolioPrice,
    portfolio_loading as portfolio_loading,
)
from .reports import (
    Diversification as Diversification,
    allocation as allocation,
    diversification as diversification,
    premium_shares as premium_shares,
    seller_risk as seller_risk,
    weight_change as weight_change,
)
from .settlement import settlement_statement as settlement_statement
