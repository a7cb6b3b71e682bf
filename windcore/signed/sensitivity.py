"""How a contract's value moves with the level of a swap on its index (Jewson and Brix, 2005)."""

from __future__ import annotations

import numpy as np
import scipy

from windcore import checks
from windcore.hedging.contracts import Contract
from windcore.hedging.laws import Normal, Student
from windcore.hedging.market_value import MAX_MATURITY

_SCORES = np.linspace(-7, 7, 1401)


def delta(contract: Contract, law: Normal | Student) -> float:
    """The change in one year's expected payout for a point more of expected index: -1 for a swap with no cap.

    It is the payout's slope between each two kinks, weighted by the chance of ending there.

    Args:
        contract: with strikes in the index's unit.
        law: that year's distribution, about the swap's level.
    """
    kinks = np.array(contract.kinks())
    knots = np.concatenate([[kinks[0] - law.deviation], kinks, [kinks[-1] + law.deviation]])
    if isinstance(law, Student):
        below = scipy.special.stdtr(law.count - 1, (kinks - law.mean) / law.scale())
    else:
        below = law.cdf(kinks)
    return float(np.diff(contract.payout(knots)) / np.diff(knots) @ np.diff(below, prepend=0, append=1))


def quoted_delta(contract: Contract, swap_level: float, volatility: float, maturity: float = 1) -> float:
    """`delta` where a swap is quoted. Both settle on one day, so no rate changes it.

    Args:
        contract, swap_level, volatility, maturity: as in `hedging.bachelier_value`.
    """
    years = checks.number("maturity", checks.positive("maturity", maturity), maximum=MAX_MATURITY)
    return delta(contract, Normal(swap_level, checks.positive("volatility", volatility) * years**0.5))


def deviations(contract: Contract, law: Normal | Student) -> tuple[float, float]:
    """The standard deviation of one year's payout: alone, and with today's `delta` hedge held to the year's end."""
    weights, index = scipy.special.softmax(-0.5 * _SCORES**2), law.at_score(_SCORES)
    payouts = contract.payout(index)
    outcomes = np.array([payouts, payouts - delta(contract, law) * index])
    alone, hedged = np.sqrt(np.square(outcomes - (outcomes @ weights)[:, None]) @ weights)
    return float(alone), float(hedged)
