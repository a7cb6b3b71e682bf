"""The premium of one contract on every farm: the weighted sum of each farm's own payout, under a pricing rule."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError, LimitError
from windcore.hedging.contracts import Contract
from windcore.hedging.distribution import PayoutLaw, observed
from windcore.hedging.drift import Drift
from windcore.hedging.history import run_means, term
from windcore.hedging.laws import FittedLaw, History, Law, Normal, Student
from windcore.hedging.payouts import expected_payout, is_heavy_tailed, payout_law
from windcore.hedging.portfolio.farms import Portfolio, fit_portfolio
from windcore.hedging.portfolio.simulation import BATCHES, Draws, convolved_sample
from windcore.hedging.pricing import DEFAULT_YEARS, price
from windcore.hedging.rules import DEFAULT_CONFIDENCE, DEFAULT_RULE, Rule, confidence_rule
from windcore.hedging.workload import check_workload

RELATIVE_ERROR = 3e-4
"""The default standard error, as a share of the farms' mean deviation: 0.002 points on 6.6."""
FEWEST_TAIL_PATHS = 50


@dataclass(frozen=True)
class PortfolioPrice:
    """Yearly figures, in the index's unit on the whole portfolio. An exact price has no paths and no error."""

    premium: float
    expected_payout: float
    standard_error: float = 0.0
    paths: int = 0


@dataclass(frozen=True, eq=False)
class PortfolioHedge:
    """A portfolio under one contract, rule and term. All its figures come from the same draws.

    Paths are doubled until the premium's standard error is under `standard_error` or a limit of size is
    reached; `quote` gives the error that was attained. Farms that are all alike, a swap under the normal distribution,
    burn pricing and the pure premium need no draws.
    """

    portfolio: Portfolio
    contract: Contract
    rule: Rule = DEFAULT_RULE
    years: int = DEFAULT_YEARS
    standard_error: float | None = None
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        object.__setattr__(self, "years", term(self.years))
        object.__setattr__(self, "seed", checks.seed(self.seed))
        if self.standard_error is not None:
            checks.positive("standard_error", self.standard_error)

    @cached_property
    def quote(self) -> PortfolioPrice:
        weights = self.portfolio.weights
        if self.rule.name == "pure" or self._is_exact(weights):
            return PortfolioPrice(self.premium_at(weights), self._expected(weights))
        return self._simulated[1]

    def varied(
        self,
        weights: ArrayLike | None = None,
        rule: Rule | None = None,
        years: int | None = None,
        standard_error: float | None = None,
    ) -> PortfolioHedge:
        """The hedge with whatever is given changed. Over the same term, it needs no new draws."""
        other = replace(
            self,
            portfolio=self.portfolio if weights is None else self.portfolio.reweighted(weights),
            rule=rule or self.rule,
            years=self.years if years is None else years,
            standard_error=self.standard_error if standard_error is None else standard_error,
        )
        if other.years == self.years and "_draws" in vars(self):
            vars(other)["_draws"] = self._draws
        return other

    def premium_at(self, weights: Floats) -> float:
        """The premium with other shares, which add up to 1. The distributions and the correlation stay as they are."""
        if self.rule.name == "pure":
            return self._expected(weights)
        single = self._single_law(weights)
        if single is not None:
            return price(self.contract, single, self.rule, self.years)
        return self.rule.premium(self.payouts(weights))

    def payouts(self, weights: Floats | None = None) -> PayoutLaw:
        """The distribution of the portfolio's mean yearly payout over the term."""
        weights = self.portfolio.weights if weights is None else weights
        single = self._single_law(weights)
        if single is not None:
            return payout_law(self.contract, single, self.years)
        if self.portfolio.is_history:
            return observed(self._expected(weights), self._runs(weights) @ weights[weights > 0])
        totals = np.concatenate([(piece @ weights).ravel() for piece in self._simulated[0]])
        return self._term_law(totals, self._expected(weights))

    def laws_alone(self, weights: Floats | None = None) -> list[Law]:
        """The distribution of each farm of some weight. A history is cut to the years that those farms share."""
        held = np.flatnonzero((self.portfolio.weights if weights is None else weights) > 0)
        laws = [self.portfolio.laws[farm] for farm in held]
        if not self.portfolio.is_history:
            return laws
        table = np.array([cast(History, law).values for law in laws])
        missing = np.isnan(table).any(axis=0)
        if np.count_nonzero(~missing) < 2:
            raise InputError(
                "burn pricing needs at least 2 years in which every farm has an index; use another method"
            )
        return [History(np.where(missing, np.nan, row)) for row in table]

    @cached_property
    def prices_alone(self) -> tuple[float, ...]:
        """The premium under each of `laws_alone`."""
        laws = self.laws_alone()
        check_workload("farms priced alone", len(laws), laws[0], self.years)
        return tuple(price(self.contract, law, self.rule, self.years) for law in laws)

    def risk_shares(self) -> Floats:
        """Each farm's covariance with the portfolio's payout, as a share of that payout's variance."""
        weights = self.portfolio.weights
        held = weights > 0
        single = self._single_law(weights)
        covariances, scale = np.zeros(weights.size), max(law.deviation for law in self.laws_alone())
        if single is not None and self._are_alike(weights):
            return weights
        if single is not None:
            covariances = self._covariance @ weights
        elif self.portfolio.is_history:
            covariances[held] = _covariances_with_total([self._runs(weights)], weights[held])
        else:
            covariances = _covariances_with_total(
                [batch for piece in self._simulated[0] for batch in piece], weights
            )
        variance = weights @ covariances
        return weights * covariances / variance if variance > 1e-14 * scale**2 else weights

    def pooled_quote(self) -> PortfolioPrice:
        """The price of the same contract on the weighted index, which owes less than a put on each farm."""
        weights = self.portfolio.weights
        if self.contract.is_linear or self._are_alike(weights):
            return self.quote
        law = self._pooled_law(weights)
        if law is not None:
            return PortfolioPrice(
                price(self.contract, law, self.rule, self.years),
                expected_payout(self.contract, law, self.years),
            )
        draws = self._drawing(
            lambda index: self.contract.payout(np.tensordot(weights, index.T, 1)).T[..., None]
        )
        return self._simulate(draws, np.ones(1), None)[1]

    def _expected(self, weights: Floats) -> float:
        laws = self.laws_alone(weights)
        return float(weights[weights > 0] @ [expected_payout(self.contract, law, self.years) for law in laws])

    def _runs(self, weights: Floats) -> Floats:
        table = np.column_stack([cast(History, law).values for law in self.laws_alone(weights)])
        return run_means(self.contract.payout(table), self.years)

    def _is_exact(self, weights: Floats) -> bool:
        return self.portfolio.is_history or self._single_law(weights) is not None

    def _single_law(self, weights: Floats) -> Law | None:
        """The distribution of one index on which the contract pays what the portfolio is paid, if there is one."""
        if self._are_alike(weights):
            return self.laws_alone(weights)[0]
        return (
            self._pooled_law(weights) if self.contract.is_linear and not self.portfolio.is_history else None
        )

    def _are_alike(self, weights: Floats) -> bool:
        held, correlation = weights > 0, self.portfolio.correlation
        if correlation is not None and correlation.matrix[np.ix_(held, held)].min() < 1 - 1e-12:
            return False
        first, *others = self.laws_alone(weights)
        return all(
            np.array_equal(getattr(first, name), getattr(law, name), equal_nan=True)
            for law in others
            for name in first.__dataclass_fields__
        )

    def _pooled_law(self, weights: Floats) -> Law | None:
        """The distribution of the weighted index, where it has a closed form."""
        laws, shares = self.laws_alone(weights), weights[weights > 0]
        first = laws[0]
        if isinstance(first, History):
            return History(shares @ np.array([cast(History, law).values for law in laws]))
        equal_records = isinstance(first, Student) and len({cast(Student, law).count for law in laws}) == 1
        if isinstance(first, Drift):
            equal_records = len({(law.count, law.doubt, law.lead) for law in cast("list[Drift]", laws)}) == 1
        if not (isinstance(first, Normal) or equal_records):
            return None
        deviation = max(math.sqrt(max(float(weights @ self._covariance @ weights), 0)), 1 / checks.LARGEST)
        centre: dict = {
            name: float(shares @ [getattr(law, name) for law in laws])
            for name in (("level", "slope") if isinstance(first, Drift) else ("mean",))
        }
        return replace(cast("Normal | Student | Drift", first), deviation=deviation, **centre)

    @cached_property
    def _covariance(self) -> Floats:
        deviations = np.array([law.deviation for law in self.portfolio.laws])
        return self._correlation * np.outer(deviations, deviations)

    @property
    def _correlation(self) -> Floats:
        assert self.portfolio.correlation is not None
        return self.portfolio.correlation.matrix

    def _drawing(self, settle: Callable[[Floats], Floats]) -> Draws:
        laws = cast("tuple[FittedLaw, ...]", self.portfolio.laws)
        return Draws(laws, self._correlation, settle, self.years, self.seed)

    @cached_property
    def _draws(self) -> Draws:
        return self._drawing(self.contract.payout)

    @cached_property
    def _simulated(self) -> tuple[list[Floats], PortfolioPrice]:
        weights = self.portfolio.weights
        return self._simulate(self._draws, weights, self._expected(weights))

    def _simulate(
        self, draws: Draws, weights: Floats, exact_mean: float | None
    ) -> tuple[list[Floats], PortfolioPrice]:
        """The pieces that were needed, and the price."""
        wanted = self.standard_error or RELATIVE_ERROR * float(
            self.portfolio.weights @ [law.deviation for law in self.portfolio.laws]
        )
        tail = min(self.rule.parameter, 1 - self.rule.parameter) if self.rule.name == "confidence" else 1
        error, sample, totals = math.inf, [], np.empty((BATCHES, 0))
        for piece in draws:
            sample.append(piece)
            totals = np.hstack([totals, piece @ weights])
            if tail * totals.size < FEWEST_TAIL_PATHS:
                continue
            premiums = [self.rule.premium(self._term_law(batch, exact_mean)) for batch in totals]
            error = float(np.std(premiums, ddof=1)) / math.sqrt(BATCHES)
            if error <= wanted:
                break
        if math.isinf(error):
            raise LimitError(
                f"a tail of {tail:g} is too thin to simulate on this portfolio; lower the confidence"
            )
        law = self._term_law(totals.ravel(), exact_mean)
        return sample, PortfolioPrice(self.rule.premium(law), law.expected, error, totals.size)

    def _term_law(self, totals: Floats, exact_mean: float | None) -> PayoutLaw:
        expected = float(totals.mean()) if exact_mean is None else exact_mean
        heavy = is_heavy_tailed(self.contract, self.portfolio.laws[0])
        if isinstance(self.portfolio.laws[0], Student | Drift):
            return observed(expected, totals, heavy)
        return convolved_sample(totals, expected, self.contract.limit, self.years, heavy)


def _covariances_with_total(parts: list[Floats], weights: Floats) -> Floats:
    """`parts` are the rows of one table of payouts."""
    count = sum(map(len, parts))
    means = np.sum([part.sum(axis=0) for part in parts], axis=0) / count
    return np.sum([(centred := part - means) @ weights @ centred for part in parts], axis=0) / count


def portfolio_loading(
    indexes: pd.DataFrame | ArrayLike,
    weights: ArrayLike,
    contract: Contract,
    method: str = "normal",
    years: int = DEFAULT_YEARS,
    confidence: float | None = DEFAULT_CONFIDENCE,
) -> float:
    """The yearly fee for `contract` on each column of `indexes`, weighted.

    Args:
        indexes, weights, method: as in `fit_portfolio`.
        contract: with strikes in the index's unit.
        years: the term, from 1 to 50.
        confidence: the chance that the seller does not lose; None for the pure premium.
    """
    portfolio = fit_portfolio(indexes, weights, method)
    return PortfolioHedge(portfolio, contract, confidence_rule(confidence), years).quote.premium
