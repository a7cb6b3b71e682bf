from .backtest import index_backtest as index_backtest, walk_forward as walk_forward
from .bootstrap import PriceRange as PriceRange, bootstrap_price as bootstrap_price
from .commercial import (
    Charges as Charges,
    CommercialPremium as CommercialPremium,
    commercial_premium as commercial_premium,
)
from .contracts import (
    KINDS as KINDS,
    Contract as Contract,
    call as call,
    collar as collar,
    collar_of_width as collar_of_width,
    put as put,
    swap as swap,
)
from .distribution import PayoutLaw as PayoutLaw
from .drift import Drift as Drift
from .laws import (
    METHODS as METHODS,
    History as History,
    Kernel as Kernel,
    Law as Law,
    LogNormal as LogNormal,
    Normal as Normal,
    Student as Student,
    fit_law as fit_law,
    simulate_index as simulate_index,
)
from .market_value import bachelier_value as bachelier_value, black_scholes_value as black_scholes_value
from .outlook import (
    exceeded as exceeded,
    expected_level as expected_level,
    index_outlook as index_outlook,
    struck_on_expected as struck_on_expected,
)
from .payouts import expected_payout as expected_payout, payout_law as payout_law
from .pricing import (
    Quote as Quote,
    call_premium as call_premium,
    collar_loading as collar_loading,
    fee_free_put_strike as fee_free_put_strike,
    price as price,
    put_premium as put_premium,
    quote as quote,
    swap_loading as swap_loading,
)
from .rules import (
    PRINCIPLES as PRINCIPLES,
    PURE as PURE,
    RULES as RULES,
    Rule as Rule,
    chosen_rule as chosen_rule,
    confidence_rule as confidence_rule,
    equivalent_loading as equivalent_loading,
)
from .tables import (
    burn_table as burn_table,
    equivalent_loadings as equivalent_loadings,
    payoff_table as payoff_table,
    price_grid as price_grid,
)
