"""The value of one settlement when a swap on the index is quoted, so that the risk can be traded away."""

from __future__ import annotations

import math

from windcore import checks
from windcore.hedging.contracts import Contract
from windcore.hedging.laws import LogNormal, Normal
from windcore.hedging.payouts import expected_payout

MAX_MATURITY = 100


def bachelier_value(
    contract: Contract, swap_level: float, volatility: float, rate: float = 0, maturity: float = 1
) -> float:
    """exp(-rate T) E[payout], the index being normal about the swap level (Bachelier, 1900).

    Args:
        contract: the payout.
        swap_level: the quoted level of a swap on the same index and year, in the index's unit.
        volatility: in the index's unit per square root of a year.
        rate: a yearly fraction, compounded continuously.
        maturity: T, in years.
    """
    level = checks.number("swap_level", swap_level)
    discount, deviation = _discount_and_deviation(volatility, rate, maturity)
    if deviation == 0:
        return discount * float(contract.payout(level))
    return discount * expected_payout(contract, Normal(level, deviation))


def black_scholes_value(
    contract: Contract, swap_level: float, volatility: float, rate: float = 0, maturity: float = 1
) -> float:
    """`bachelier_value` with a log-normal index, for comparison (Black and Scholes, 1973).

    The spot is the discounted swap level, and the relative volatility is `volatility / swap_level`.

    Args:
        contract, swap_level, volatility, rate, maturity: as in `bachelier_value`.
    """
    level = checks.positive("swap_level", swap_level)
    discount, deviation = _discount_and_deviation(volatility, rate, maturity)
    relative = checks.number("volatility * sqrt(maturity) / swap_level", deviation / level, maximum=5)
    if relative < 1e-14:
        return discount * float(contract.payout(level))
    return discount * expected_payout(contract, LogNormal(level, level * math.sqrt(math.expm1(relative**2))))


def _discount_and_deviation(volatility: float, rate: float, maturity: float) -> tuple[float, float]:
    maturity = checks.number("maturity", maturity, 0, MAX_MATURITY)
    deviation = checks.number("volatility", volatility, minimum=0) * math.sqrt(maturity)
    return math.exp(-checks.rate("rate", rate) * maturity), deviation
