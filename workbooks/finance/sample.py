"""The template's invented farm: the example of the manual, with what a lender adds to it."""

from __future__ import annotations

from typing import Any

from windcore.finance import example_tables

_SEASONS = (11.5, 10.5, 9.5, 7.5, 6.5, 5.5, 5.5, 5.5, 7, 9, 10.5, 11.5)
_SETTINGS = {
    "periods": "half-years", "timing": "end", "day_count": "actual/365",
    "construction_months": 18, "spending_curve": "s-curve", "drawing": "pro rata", "delay_months": 0,
    "yield_mwh": 180_000, "margin": 0, "uncertainty": None, "degradation": 0.002,
    "wake_loss": 0.06, "availability_loss": 0.035, "electrical_loss": 0.02, "turbine_loss": 0.015,
    "environmental_loss": 0.01, "curtailment_loss": 0.01,
    **{f"season_{month}": share / 100 for month, share in enumerate(_SEASONS, start=1)},
    "measurement_error": 0.03, "long_term_error": 0.03, "flow_model_error": 0.04, "power_curve_error": 0.03,
    "losses_error": 0.025, "wind_variability": 0.089, "other_variability": 0.045,
    "outage_chance": 0.03, "outage_share": 0.15,
    "target_dscr": 1.2, "merchant_dscr": 1.6, "p_years": 1, "p50_dscr": 1.35, "p50_merchant_dscr": 1.9, "p99_dscr": 1,
    "covenant_dscr": 1.05, "lock_up_dscr": 1.1, "sweep_share": 0, "receivable_days": 30, "payable_days": 30,
    "tax_lag_months": 6, "investment_credit": 0, "credits_in_cfads": "yes",
    "hedge": "put", "hedge_strike": 90, "hedge_premium": 1.8, "hedge_years": 5, "hedge_notional": 1,
}  # fmt: skip
_PRICES = [
    {"name": "Power purchase agreement", "kind": "fixed price", "price": 70, "share": 0.9, "profile": "growth",
     "growth": 0.008, "term": 20},
    {"name": "Market", "kind": "merchant", "share": 1, "profile": "table", "table": "Market price", "capture": 0.88},
    {"name": "Guarantees of origin", "kind": "supplement", "price": 1.5, "share": 1, "profile": "inflation"},
]  # fmt: skip
CASES = [
    {"name": "P90, ten-year", "p_level": 0.9, "p_years": 10},
    {"name": "P99, one-year", "p_level": 0.99, "p_years": 1},
    {"name": "Weak market", "merchant_price": -0.3, "costs": 0.1},
    {"name": "Late and over budget", "budget": 0.1, "delay_months": 6},
    {"name": "Combined", "p_level": 0.9, "p_years": 10, "merchant_price": -0.2, "costs": 0.1, "rate": 0.01},
]


def sample_tables() -> dict[str, Any]:
    """The arguments of `project_from_tables`."""
    tables = example_tables()
    tables["loans"][0] |= {"rank": "senior", "arrangement_fee": 0.015, "commitment_fee": 0.006}
    return tables | {"settings": tables["settings"] | _SETTINGS, "prices": _PRICES}
