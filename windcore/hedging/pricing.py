"""Price = contract + distribution + rule. Premiums are flat yearly fees in the index's unit, not discounted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.hedging.contracts import Contract, call, collar, put, swap
from windcore.hedging.history import term
from windcore.hedging.laws import History, Law, fit_law
from windcore.hedging.payouts import chances_at_most, expected_payout, payout_law, payout_quantile
from windcore.hedging.rules import DEFAULT_CONFIDENCE, DEFAULT_RULE, Rule, confidence_rule

DEFAULT_YEARS = 3


def price(contract: Contract, law: Law, rule: Rule = DEFAULT_RULE, years: int = DEFAULT_YEARS) -> float:
    """The yearly fee that the buyer pays. It is negative when the contract itself favours the seller.

    Args:
        contract: with strikes in the index's unit, which is the fee's.
        law: the index's distribution, from `fit_law`.
        rule: how the premium is loaded.
        years: the term, from 1 to 50.
    """
    years = term(years)
    if rule.name == "pure":
        return expected_payout(contract, law, years)
    if rule.name == "confidence":
        return max(
            payout_quantile(contract, law, years, rule.parameter), expected_payout(contract, law, years)
        )
    return rule.premium(payout_law(contract, law, years))


@dataclass(frozen=True)
class Quote:
    """A premium and its parts. `deviation` is that of the mean yearly payout over the term."""

    premium: float
    expected_payout: float
    risk_margin: float
    deviation: float
    seller_gain_probability: float


def quote(contract: Contract, law: Law, rule: Rule = DEFAULT_RULE, years: int = DEFAULT_YEARS) -> Quote:
    """A premium with its parts, in the index's unit.

    Args:
        contract, law, rule, years: as in `price`.
    """
    premium, payouts = price(contract, law, rule, years), payout_law(contract, law, years)
    covered = payouts.probability_covered(premium)
    return Quote(premium, payouts.expected, premium - payouts.expected, payouts.deviation, covered)


def fee_free_put_strike(
    law: Law,
    call_strike: float,
    cap: float | None = None,
    rule: Rule = DEFAULT_RULE,
    years: int = DEFAULT_YEARS,
) -> float:
    """The highest put strike at which a collar meets the rule with no fee; at most the call strike.

    Args:
        law, rule, years: as in `price`.
        call_strike: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
    """
    high = checks.number("call_strike", call_strike)
    scale = law.deviation or max(abs(law.mean), abs(high), 1.0)

    @cache
    def shortfall(put_strike: float) -> float:
        """Above 0 where a fee is needed. The fee itself can be flat at 0, which slows the search."""
        contract = collar(put_strike, call_strike, cap)
        if rule.name != "confidence" or isinstance(law, History) or term(years) == 1:
            return price(contract, law, rule, years) - 1e-12 * scale
        short = rule.parameter - chances_at_most(contract, law, years, np.array([1e-8 * scale]))[0]
        return max(short * scale, expected_payout(contract, law, years) - 1e-12 * scale)

    if shortfall(high) <= 0:
        return high
    low, stride = min(high, law.mean), scale
    while shortfall(low) > 0:  # Ends, since a put struck far enough down never pays.
        high, low, stride = low, low - stride, 2 * stride
    return float(scipy.optimize.brentq(shortfall, low, high, xtol=1e-9 * scale, maxiter=500)) - 5e-8 * scale


def put_premium(
    index: ArrayLike,
    strike: float = 100,
    cap: float | None = None,
    method: str = "normal",
    years: int = DEFAULT_YEARS,
    confidence: float | None = None,
) -> float:
    """The yearly premium of a put on a record. Without `confidence` it is the pure premium.

    Args:
        index, method: as in `fit_law`.
        strike: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
        years: the term, from 1 to 50.
        confidence: the chance that the seller's total over the term is not negative.
    """
    return price(put(strike, cap), fit_law(index, method), confidence_rule(confidence), years)


def call_premium(
    index: ArrayLike,
    strike: float = 100,
    cap: float | None = None,
    method: str = "normal",
    years: int = DEFAULT_YEARS,
    confidence: float | None = None,
) -> float:
    """The yearly premium of a call on a record. Without `confidence` it is the pure premium.

    Args:
        index, strike, cap, method, years, confidence: as in `put_premium`.
    """
    return price(call(strike, cap), fit_law(index, method), confidence_rule(confidence), years)


def swap_loading(
    index: ArrayLike,
    strike: float = 100,
    cap: float | None = None,
    method: str = "normal",
    years: int = DEFAULT_YEARS,
    confidence: float = DEFAULT_CONFIDENCE,
) -> float:
    """The yearly fee of a swap on a record.

    Args:
        index, strike, cap, method, years, confidence: as in `put_premium`.
    """
    return price(swap(strike, cap), fit_law(index, method), confidence_rule(confidence), years)


def collar_loading(
    index: ArrayLike,
    put_strike: float = 99.5,
    call_strike: float = 100.5,
    cap: float | None = None,
    method: str = "normal",
    years: int = DEFAULT_YEARS,
    confidence: float = DEFAULT_CONFIDENCE,
) -> float:
    """The yearly fee of a collar on a record.

    Args:
        index, cap, method, years, confidence: as in `put_premium`.
        put_strike, call_strike: in the index's unit.
    """
    return price(
        collar(put_strike, call_strike, cap), fit_law(index, method), confidence_rule(confidence), years
    )
