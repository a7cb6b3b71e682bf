"""Pricing rules: from the distribution of the mean yearly payout Y over the term to a flat yearly premium.

pure             E[Y]
confidence       the quantile of Y at that probability, and never less than E[Y]
expected_value   (1 + loading) E[Y]
deviation        E[Y] + loading * sd(Y)
variance         E[Y] + loading * var(Y)
wang             the mean of Y once each chance u of exceeding becomes N(N^-1(u) + loading)
esscher          E[Y exp(loading * Y)] / E[exp(loading * Y)]
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy

from windcore import checks
from windcore.errors import InputError, NoSolutionError
from windcore.hedging.distribution import PayoutLaw

PRINCIPLES = ("expected_value", "deviation", "variance", "wang", "esscher")
RULES = ("confidence", "pure", *PRINCIPLES)
DEFAULT_CONFIDENCE = 0.65
SMALLEST_TAIL = 1e-6


def tail_probability(name: str, value: float) -> float:
    """A probability that leaves a tail large enough to be computed."""
    return checks.number(name, checks.probability(name, value), SMALLEST_TAIL, 1 - SMALLEST_TAIL)


@dataclass(frozen=True)
class Rule:
    """A rule and its parameter: the probability for "confidence", the loading for one of `PRINCIPLES`."""

    name: str = "pure"
    parameter: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checks.choice("principle", self.name, RULES))
        if self.name == "confidence":
            tail_probability("confidence", self.parameter)
        else:
            checks.number("loading", self.parameter, minimum=0, maximum=0 if self.name == "pure" else None)

    def premium(self, payouts: PayoutLaw) -> float:
        if self.name == "pure":
            return payouts.expected
        if self.name == "confidence":
            return max(payouts.quantile(self.parameter), payouts.expected)
        return payouts.expected + _margin(self.name, self.parameter, payouts)


PURE = Rule()


def confidence_rule(confidence: float | None = DEFAULT_CONFIDENCE) -> Rule:
    """The fee at which the seller's total is not negative with this probability. None: the pure premium.

    Args:
        confidence: a fraction, such as 0.65.
    """
    return PURE if confidence is None else Rule("confidence", confidence)


DEFAULT_RULE = confidence_rule()


def chosen_rule(confidence: float | None, principle: str | None = None, loading: float | None = None) -> Rule:
    """The rule that a user's three settings amount to. A named principle replaces the confidence rule.

    Args:
        confidence: as in `confidence_rule`.
        principle: one of `RULES`.
        loading: the principle's parameter: per unit of the index for variance and esscher, else a pure number.
    """
    by_confidence = confidence_rule(confidence)
    if principle is None:
        if loading is not None:
            raise InputError(f"loading needs a principle: one of {', '.join(PRINCIPLES)}")
        return by_confidence
    principle = checks.choice("principle", principle, RULES)
    if principle == "pure":
        return PURE
    if principle == "confidence":
        return DEFAULT_RULE if confidence is None else by_confidence
    if loading is None:
        raise InputError(f"the {principle} principle needs a loading")
    return Rule(principle, loading)


def equivalent_loading(principle: str, premium: float, payouts: PayoutLaw) -> float:
    """The loading at which a principle gives `premium`. It is negative below the expected payout.

    Args:
        principle: one of `PRINCIPLES`.
        premium: a year, in the index's unit.
        payouts: from `payout_law`.
    """
    principle = checks.choice("principle", principle, PRINCIPLES)
    margin = checks.number("premium", premium) - payouts.expected
    points = payouts.steps()[0]
    if principle == "expected_value":
        if _margin(principle, 1, payouts) < 1 / checks.LARGEST:
            raise NoSolutionError("the contract is never expected to pay, so no loading changes its premium")
        return margin / payouts.expected
    if payouts.deviation <= max(1e-11 * np.abs(points).max(), 1 / checks.LARGEST):
        raise NoSolutionError("the payout is certain, so no loading changes its premium")
    if principle in ("deviation", "variance"):
        return margin / _margin(principle, 1, payouts)
    if margin == 0:
        return 0.0
    # Start from the loading that a normal payout would need, and widen until the premium is passed.
    unit = 1.0 if principle == "wang" else 1 / payouts.deviation
    bound = float(np.clip(margin / payouts.deviation, -1, 1)) * unit
    for _ in range(60):
        if abs(_reweighted(principle, bound, payouts)[0]) > abs(margin):
            loading = scipy.optimize.brentq(
                lambda trial: _reweighted(principle, trial, payouts)[0] - margin, 0, bound, xtol=1e-12 * unit
            )
            _margin(principle, loading, payouts)  # Raises if the premium does not exist at this loading.
            return float(loading)
        bound *= 2
    raise NoSolutionError(f"no {principle} loading gives a premium of {premium:g}: it is outside the payouts")


def _margin(principle: str, loading: float, payouts: PayoutLaw) -> float:
    """What a principle adds to the expected payout."""
    if principle == "expected_value":
        if payouts.values[0] < 0 and payouts.expected <= 1e-9 * payouts.deviation:
            raise NoSolutionError(
                "the expected-value principle loads the expected payout, which is not above 0 for this "
                "contract; choose another principle"
            )
        return loading * payouts.expected
    if principle == "deviation":
        return loading * payouts.deviation
    if principle == "variance":
        return loading * payouts.deviation**2
    if (
        principle == "esscher"
        and payouts.heavy_tailed
        and (loading > 0 or (loading and payouts.values[0] < 0))
    ):
        raise InputError("the Esscher premium is infinite under this method unless the contract has a cap")
    margin, far_weight = _reweighted(principle, loading, payouts)
    if far_weight > 1e-3:
        raise InputError(
            f"the {principle} loading of {loading:g} is too large: the premium would rest on outcomes "
            "rarer than one in a billion"
        )
    return margin


def _reweighted(principle: str, loading: float, payouts: PayoutLaw) -> tuple[float, float]:
    """How far the Wang or Esscher weights move the mean, and the weight they give to the distribution's cut ends."""
    points, masses = payouts.steps()
    if principle == "wang":
        weights = payouts.distorted_masses(lambda u: scipy.special.ndtr(scipy.special.ndtri(u) + loading))
    else:
        weights = scipy.special.softmax(
            np.log(masses) + loading * (points - points[-1 if loading > 0 else 0])
        )
    centred = points - masses @ points
    far = (np.cumsum(masses) < 1e-9) | (np.cumsum(masses[::-1])[::-1] < 1e-9)
    return float((weights - masses) @ centred), float(weights[far].sum())
