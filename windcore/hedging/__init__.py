"""Hedges on a yearly index. A price is a contract, a law of the index and a rule:

price(put(100), fit_law(index, "normal"), confidence_rule(0.65), years=3)
"""

from windcore.hedging.bootstrap import PriceRange, bootstrap_price
from windcore.hedging.commercial import Charges, CommercialPremium, commercial_premium
from windcore.hedging.contracts import KINDS, Contract, call, collar, collar_of_width, put, swap
from windcore.hedging.distribution import PayoutLaw
from windcore.hedging.laws import (
    METHODS,
    History,
    Kernel,
    Law,
    LogNormal,
    Normal,
    Student,
    fit_law,
    simulate_index,
)
from windcore.hedging.market_value import bachelier_value, black_scholes_value
from windcore.hedging.payouts import expected_payout, payout_law
from windcore.hedging.pricing import (
    Quote,
    call_premium,
    collar_loading,
    fee_free_put_strike,
    price,
    put_premium,
    quote,
    swap_loading,
)
from windcore.hedging.rules import (
    PRINCIPLES,
    PURE,
    RULES,
    Rule,
    chosen_rule,
    confidence_rule,
    equivalent_loading,
)
from windcore.hedging.tables import burn_table, equivalent_loadings, payoff_table, price_grid

__all__ = [
    "KINDS",
    "METHODS",
    "PRINCIPLES",
    "PURE",
    "RULES",
    "Charges",
    "CommercialPremium",
    "Contract",
    "History",
    "Kernel",
    "Law",
    "LogNormal",
    "Normal",
    "PayoutLaw",
    "PriceRange",
    "Quote",
    "Rule",
    "Student",
    "bachelier_value",
    "black_scholes_value",
    "bootstrap_price",
    "burn_table",
    "call",
    "call_premium",
    "chosen_rule",
    "collar",
    "collar_loading",
    "collar_of_width",
    "commercial_premium",
    "confidence_rule",
    "equivalent_loading",
    "equivalent_loadings",
    "expected_payout",
    "fee_free_put_strike",
    "fit_law",
    "payoff_table",
    "payout_law",
    "price",
    "price_grid",
    "put",
    "put_premium",
    "quote",
    "simulate_index",
    "swap",
    "swap_loading",
]
