"""A contract on a model over some periods, with its strikes fixed: all that is needed to value it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from windcore import checks, hedging
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.weather.fitting.variants import independent_lognormal, require_measured_on
from windcore.weather.measuring.days import MAX_DAYS, Days, Period, span, split
from windcore.weather.model.dynamics import State, day_laws, starting_state
from windcore.weather.model.parameters import DailyModel
from windcore.weather.model.quadrature import IndexLaws
from windcore.weather.model.table import check_plausible
from windcore.weather.pricing.accrual import accrual, observed_index
from windcore.weather.pricing.contracts import Strike, Valuation, WeatherContract


@dataclass(frozen=True, eq=False)
class Leg:
    """`amount` x max(`direction` x (the day's index - its strike), 0)."""

    amount: float
    strikes: np.ndarray
    direction: int


def pay_legs(legs: list[Leg], daily: Any, days: slice) -> Any:
    """The legs' payout on a block of the daily index, in the precision of the block and the strikes."""
    total = None
    for leg in legs:
        paid = daily - leg.strikes[days] if leg.direction > 0 else leg.strikes[days] - daily
        paid.clip(0, np.inf, out=paid)  # Quicker than np.maximum.
        if leg.amount != 1:
            paid *= leg.amount
        total = paid if total is None else total + paid
    return total


@dataclass(frozen=True)
class Settlement:
    """One payment on the index of a `window` of days: `terms.payout(index)` times `value`, today's money a unit."""

    window: Period
    terms: hedging.Contract
    value: float


class Deal:
    """`whole` spans the periods, and `days` are those of its days whose weather is still unknown.

    Only a deal over one period may be running; `open_periods` are the periods less their closed settlements.
    `strike_shift` moves the strikes by that much of the daily index on each day of `whole`.
    """

    def __init__(
        self,
        model: DailyModel,
        periods: list[Period],
        contract: WeatherContract,
        valuation: Valuation,
        strike_shift: Floats | None = None,
    ) -> None:
        self.model, self.periods, self.contract, self.valuation = model, periods, contract, valuation
        self.index, self.whole = contract.index, span(periods)
        checks.within_limit("days spanned by the periods", len(self.whole), MAX_DAYS)
        require_measured_on(model, contract.index)
        self._shift = np.zeros(len(self.whole)) if strike_shift is None else strike_shift
        self._accrual = accrual(self.whole, contract, valuation)
        self.elapsed, self._open_from = self._accrual.elapsed, self.whole.first + self._accrual.closed
        self.days: Days = self.whole.days[self.elapsed :]
        self.open_periods = [replace(each, first=max(each.first, self._open_from)) for each in periods]

    def varied(
        self,
        contract: WeatherContract | None = None,
        valuation: Valuation | None = None,
        strike_shift: Floats | None = None,
    ) -> Deal:
        """The deal with other strikes, rate or volatility. It shares the laws, where most of the work is."""
        other = Deal(
            self.model, self.periods, contract or self.contract, valuation or self.valuation, strike_shift
        )
        other.climate = self.climate
        if self.days.size and other.valuation.volatility == self.valuation.volatility:
            other.weather, other.start, other.laws = self.weather, self.start, self.laws
        return other

    @cached_property
    def weather(self) -> DailyModel:
        """The model that the weather follows. Strikes always come from the model as given."""
        weather = self.model if self.valuation.law == "model" else independent_lognormal(self.model)
        if self.valuation.volatility != 1:
            weather = weather.with_volatility(self.valuation.volatility)
        if weather is not self.model or weather.drift or (weather.trend and weather.trend.continues):
            check_plausible(weather, self.whole.days)
        return weather

    @cached_property
    def start(self) -> State:
        return starting_state(self.weather, self.days[0], self.valuation.observed)

    @cached_property
    def laws(self) -> IndexLaws:
        """Of the days still unknown."""
        if self.weather is self.model and self.valuation.observed is None and not self.elapsed:
            return self.climate
        return IndexLaws(day_laws(self.weather, self.days, self.start), self.index)

    @cached_property
    def climate(self) -> IndexLaws:
        """Of every day, knowing no recent weather."""
        return IndexLaws(day_laws(self.model, self.whole.days), self.index)

    def index_weights(self, windows: list[Period]) -> Floats:
        """Windows x unknown days: each day's weight in each window's index."""
        weights = np.zeros((len(windows), len(self.whole)))
        for row, window in zip(weights, windows, strict=True):
            row[window.rows(self.whole)] = self.index.share(len(window))
        return weights[:, self.elapsed :]

    def expected_indexes(self, windows: list[Period]) -> Floats:
        ahead = self.index_weights(windows) @ self.laws.expected if self.days.size else 0.0
        return ahead + self.accrued_indexes(windows)

    def accrued_indexes(self, windows: list[Period]) -> Floats:
        shares = [self.index.share(len(window)) * (window.first == self._open_from) for window in windows]
        return self._accrual.open_sum * np.array(shares)

    @property
    def has_settled(self) -> bool:
        return self._accrual.closed > 0

    @cached_property
    def accrued_payout(self) -> float:
        """The money that the closed settlements came to, before any cap on the total."""
        closed, given = self._accrual.closed, self.valuation.accrued_payout
        if given is not None or not closed:
            return given or 0.0
        daily = observed_index(self.whole.days[:closed], self.contract, self.valuation, "accrued_payout")
        if self.contract.settlement == "day":
            return float(self._money(1, len(self.whole)) * pay_legs(self.legs, daily, slice(closed)).sum())
        return sum(
            float(money * terms.payout(daily[window.rows(self.whole)].sum() * self.index.share(len(window))))
            for window, terms, money in self._windows(self.whole)
            if window.last < self._open_from
        )

    @property
    def accrued_value(self) -> float:
        """`accrued_payout` in today's money."""
        return (
            self.accrued_payout * float(self._discount(self.whole.days[:1], self.whole)[0])
            if self.elapsed
            else 0.0
        )

    def mean_strike(self, period: Period) -> float:
        """The strike of a period settled once, or the mean of its open settlements' strikes."""
        if self.contract.settlement == "day":
            return float(self.daily_strikes[0][period.rows(self.whole)][self.elapsed :].mean())
        return float(np.mean([payment.terms.strike for payment in self.settlements(period)]))

    def total_limit(self, period: Period) -> float:
        """The cap on the period's payments, in today's money."""
        if self.contract.cap is None:
            return np.inf
        return self.contract.cap * float(self._discount(np.array([period.last]), period)[0])

    @cached_property
    def daily_strikes(self) -> tuple[Floats, Floats]:
        """Each day's strike, and its call strike, which is the same unless the contract is a collar."""
        contract = self.contract
        strikes = calls = contract.strike_share * self._each_day("strike", contract.strike)
        if contract.call_strike is not None and contract.call_share is not None:
            calls = contract.call_share * self._each_day("call_strike", contract.call_strike)
        return strikes + self._shift, calls + self._shift

    @cached_property
    def legs(self) -> list[Leg]:
        """What a daily-settled contract pays on each day, in units of the index."""
        contract, (strikes, calls) = self.contract, self.daily_strikes
        if (calls < strikes).any():
            day = self.whole.days[(calls < strikes).argmax()]
            raise InputError(f"a collar's put strike must not be above its call strike, as it is on {day}")
        legs = [] if contract.shape == "call" else [Leg(contract.sign, strikes, -1)]
        if contract.shape != "put":
            legs.append(Leg(1 if contract.shape == "call" else -contract.sign, calls, 1))
        if contract.settlement_cap is None:
            return legs
        money = {self._money(1, len(period)) for period in self.periods}
        if len(money) > 1:
            raise InputError(f"with settlement_cap, price a daily {contract.kind} one period at a time")
        reach = min(contract.settlement_cap / money.pop(), 1e9)
        return legs + [Leg(-leg.amount, leg.strikes + leg.direction * reach, leg.direction) for leg in legs]

    @cached_property
    def daily_values(self) -> Floats:
        """Periods x unknown days: today's money for each unit of the index that the legs pay."""
        values = np.zeros((len(self.periods), len(self.whole)))
        for row, period in zip(values, self.periods, strict=True):
            row[period.rows(self.whole)] = self._money(1, len(period)) * self._discount(period.days, period)
        return values[:, self.elapsed :]

    def settlements(self, period: Period) -> list[Settlement]:
        """The payments still open, of a contract that is not settled daily."""
        listed = [each for each in self._windows(period) if each[0].last >= self._open_from]
        discounts = self._discount(np.array([window.last for window, _, _ in listed]), period).tolist()
        return [
            Settlement(window, terms, money * discount)
            for (window, terms, money), discount in zip(listed, discounts, strict=True)
        ]

    def _windows(self, period: Period) -> list[tuple[Period, hedging.Contract, float]]:
        """Each settlement's days, its terms, and the money that it pays for a unit of the index."""
        contract = self.contract
        windows, payments = split(period, str(contract.settlement)), []
        for window in windows:
            money = self._money(len(window), len(windows))
            strike, call_strike = (
                self._window_strike(given, daily, window)
                for given, daily in zip(
                    (contract.strike, contract.call_strike), self.daily_strikes, strict=True
                )
            )
            terms = hedging.Contract(
                contract.shape,
                strike,
                cap=contract.settlement_cap and contract.settlement_cap / money,
                call_strike=call_strike if contract.kind == "collar" else None,
            )
            payments.append((window, terms, contract.sign * money))
        return payments

    def _money(self, days: int, settlements: int) -> float:
        """What one unit of the index of that many days pays."""
        averaged = self.contract.kind in ("cap", "floor")
        return self.contract.tick * self.index.ticks(days) / (settlements if averaged else 1)

    def _discount(self, settled: Days, period: Period) -> Floats:
        return self.valuation.discount(settled, period, at_end=self.contract.cap is not None)

    def _window_strike(self, given: Strike | None, daily: Floats, window: Period) -> float:
        """A number is the window's own strike. Daily strikes add up as the index does."""
        rows, share = window.rows(self.whole), self.index.share(len(window))
        if isinstance(given, float):
            return float(daily[0] - self._shift[0] + self._shift[rows].sum() * share)
        return float(daily[rows].sum() * share)

    def _each_day(self, name: str, strike: Strike) -> Floats:
        if isinstance(strike, str):
            return (
                self.climate.expected if strike == "expected" else self.index.daily(self.climate.mean_value)
            )
        if np.ndim(strike) and np.size(strike) != len(self.whole):
            raise InputError(
                f"{name} must be one number, or one for each of the {len(self.whole):,} days from "
                f"{self.whole.first} to {self.whole.last}; found {np.size(strike):,}"
            )
        return np.broadcast_to(np.asarray(strike, dtype=np.float64), len(self.whole))
