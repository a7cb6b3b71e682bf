"""Contract + index distribution -> the distribution of the mean yearly payout, with no simulation."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable

import numpy as np
import scipy

from windcore.checks import Floats
from windcore.hedging import convolution
from windcore.hedging.contracts import Contract
from windcore.hedging.distribution import PayoutLaw, observed
from windcore.hedging.drift import Drift
from windcore.hedging.history import run_means, term
from windcore.hedging.joint import JointPayouts
from windcore.hedging.laws import (
    FittedLaw,
    History,
    IndependentLaw,
    Law,
    LogNormal,
    Normal,
    Student,
    each_year,
)

REACH = 6.5
"""A distribution is followed out to this normal score either way, which leaves out a probability of 8e-11."""

CELLS_PER_DEVIATION = 200
STUDENT_CELLS_PER_DEVIATION = 32


def expected_payout(contract: Contract, law: Law, years: int = 1) -> float:
    """The pure premium a year, in closed form and in the index's unit.

    Args:
        contract, law: the payout, and the index's distribution from `fit_law`.
        years: the term, which matters under "drift" alone.
    """
    if isinstance(law, History):
        return float(contract.payout(law.kept).mean())
    return float(
        statistics.fmean(_expected_in_a_year(contract, year) for year in each_year(law, term(years)))
    )


def _expected_in_a_year(contract: Contract, law: IndependentLaw | Student) -> float:
    if contract.is_linear:
        return contract.strike - law.mean

    def put_leg(strike: float) -> float:
        if contract.cap is None:
            return law.shortfall(strike)
        if strike - contract.cap > law.mean:  # By parity, so as not to subtract two large numbers.
            return contract.cap - law.excess(strike - contract.cap) + law.excess(strike)
        return max(0.0, law.shortfall(strike) - law.shortfall(strike - contract.cap))

    def call_leg(strike: float) -> float:
        if contract.cap is None:
            return law.excess(strike)
        if strike + contract.cap < law.mean:
            return contract.cap - law.shortfall(strike + contract.cap) + law.shortfall(strike)
        return max(0.0, law.excess(strike) - law.excess(strike + contract.cap))

    if contract.kind == "call":
        return call_leg(contract.strike)
    giveback = contract.giveback_strike
    return put_leg(contract.strike) - (0 if giveback is None else call_leg(giveback))


def payout_quantile(contract: Contract, law: Law, years: int, probability: float) -> float:
    """A quantile of the mean yearly payout: in closed form where there is one, else numerically."""
    score = scipy.special.ndtri(probability) * (1 if contract.kind == "call" else -1)
    if years == 1 and not isinstance(law, History):
        return float(contract.payout(law.at_score(score)))
    if contract.is_linear and isinstance(law, Normal):
        return float(contract.payout(law.at_score(score / math.sqrt(years))))
    if contract.is_linear and isinstance(law, Student | Drift):
        return float(contract.payout(law.at_score(score, years)))
    if isinstance(law, Drift):
        return JointPayouts(contract, law, years).quantile(probability)
    return payout_law(contract, law, years).quantile(probability)


def chances_at_most(contract: Contract, law: FittedLaw, years: int, payouts: Floats) -> Floats:
    """The chance that the mean yearly payout is no higher than each of the `payouts`."""
    if isinstance(law, Drift):
        return JointPayouts(contract, law, term(years)).at_most(payouts)
    found = payout_law(contract, law, years)
    return np.interp(payouts, found.values, found.levels, left=0, right=1)


def payout_law(contract: Contract, law: Law, years: int = 1) -> PayoutLaw:
    """The distribution of the mean yearly payout over a term. For a `History`, that of its overlapping runs.

    Args:
        contract, law: the payout, and the index's distribution from `fit_law`.
        years: the term.
    """
    years = term(years)
    expected = expected_payout(contract, law, years)
    if isinstance(law, History):
        return observed(expected, run_means(contract.payout(law.values), years))
    if isinstance(law, Drift):
        return JointPayouts(contract, law, years).distribution(expected, is_heavy_tailed(contract, law))
    mean = _student(contract, law, years) if isinstance(law, Student) else _independent(contract, law, years)
    return convolution.as_payout_law(mean, expected, is_heavy_tailed(contract, law))


def is_heavy_tailed(contract: Contract, law: Law) -> bool:
    """Whether large payouts grow rarer more slowly than any exponential."""
    heavy = isinstance(law, Student | Drift) or (isinstance(law, LogNormal) and contract.kind == "call")
    return heavy and contract.cap is None


def _independent(contract: Contract, law: IndependentLaw, years: int) -> convolution.MeanPayout:
    low, below, above, high = law.at_score(np.array([-REACH, -1, 1, REACH]))
    width = (above - below) / 2 / CELLS_PER_DEVIATION
    return _convolved(contract, lambda index: law.cdf(index)[None, :], np.ones(1), low, high, width, years)


def _student(contract: Contract, law: Student, years: int) -> convolution.MeanPayout:
    """Normal convolutions, averaged over the posterior of the true mean and spread by the trapezoid rule."""
    freedom = law.count - 1
    # The lower end is set by the integrand of the variance, which has two degrees of freedom fewer.
    ends = np.log([scipy.special.chdtri(freedom - 2, 1 - 1e-6), scipy.special.chdtri(freedom, 1e-8)])
    spacing = min(0.6, 0.9 * math.sqrt(2 / freedom))
    logs = np.linspace(ends[0], ends[1], math.ceil((ends[1] - ends[0]) / spacing) + 1)
    log_weights = freedom / 2 * logs - np.exp(logs) / 2
    spreads = law.deviation * np.sqrt(freedom / np.exp(logs))

    # The longer the term beside the record, the sharper the integrand is in the true mean.
    scores = np.linspace(-5.4, 5.4, 2 * math.ceil(5.4 * math.sqrt(1 + years / law.count) / 0.9) + 1)
    shifts, weights = scores / math.sqrt(law.count), scipy.special.softmax(-0.5 * scores**2)
    reach = REACH * math.sqrt(1 + 1 / law.count)

    def given(spread: float) -> convolution.MeanPayout:
        def cdf(index: Floats) -> Floats:
            return scipy.special.ndtr((index - law.mean) / spread - shifts[:, None])

        low, high = law.mean - reach * spread, law.mean + reach * spread
        return _convolved(contract, cdf, weights, low, high, spread / STUDENT_CELLS_PER_DEVIATION, years)

    return convolution.mix([given(spread) for spread in spreads], scipy.special.softmax(log_weights))


def _convolved(
    contract: Contract,
    cdf: Callable[[Floats], Floats],
    weights: Floats,
    lowest_index: float,
    highest_index: float,
    width: float,
    years: int,
) -> convolution.MeanPayout:
    """`cdf` gives a row for each of the `weights`."""
    low, high = sorted(contract.payout([lowest_index, highest_index]))
    if convolution.is_certain(low, high):
        return convolution.certain((low + high) / 2)
    grid = convolution.lattice(low, high, contract.limit, width, years)
    edges, strike, cap = grid.edges, contract.strike, contract.limit
    if contract.kind == "call":
        cells = np.diff(cdf(strike + edges))
        at_strike, at_cap = cdf(np.array([strike, strike + cap])).T
        jumps = [np.zeros_like(weights), at_strike, 1 - at_cap]
    else:
        giveback = math.inf if contract.giveback_strike is None else contract.giveback_strike
        sides = (giveback - edges[edges <= 0], strike - edges[edges >= 0])
        cells = -np.hstack([np.diff(cdf(side)) for side in sides])
        levels = cdf(np.array([strike - cap, strike, giveback, giveback + cap])).T
        jumps = [1 - levels[3], levels[2] - levels[1], levels[0]]
    return convolution.convolve(grid, cells, np.column_stack(jumps), weights, years)
