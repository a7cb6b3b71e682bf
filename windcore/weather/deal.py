"""A contract on a model over some periods, with its strikes fixed: all that is needed to value it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from windcore import checks, hedging
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.weather.contracts import Strike, Valuation, WeatherContract
from windcore.weather.days import MAX_DAYS, Days, Period, span, split
from windcore.weather.dynamics import State, day_laws, starting_state
from windcore.weather.indexes import CAPACITY_FACTOR
from windcore.weather.model import DailyModel
from windcore.weather.quadrature import IndexLaws
from windcore.weather.spread import year_moments
from windcore.weather.table import check_plausible
from windcore.weather.transform import BoxCox


@dataclass(frozen=True, eq=False)
class Leg:
    """`amount` x max(`direction` x (the day's index - its strike), 0)."""

    amount: float
    strikes: np.ndarray
    direction: int


@dataclass(frozen=True)
class Settlement:
    """One payment on the index of a `window` of days: `terms.payout(index)` times `value`, today's money a unit."""

    window: Period
    terms: hedging.Contract
    value: float


class Deal:
    """`whole` spans the periods, and `days` are those of its days whose weather is still unknown.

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
        _require_match(model, contract)
        self._shift = np.zeros(len(self.whole)) if strike_shift is None else strike_shift
        self.elapsed = self._elapsed()
        self.days: Days = self.whole.days[self.elapsed :]
        self.accrued_sum = self._accrued_sum()

    @cached_property
    def weather(self) -> DailyModel:
        """The model that the weather follows. Strikes always come from the model as given."""
        weather = self.model if self.valuation.law == "model" else independent_lognormal(self.model)
        if self.valuation.volatility != 1:
            weather = weather.with_volatility(self.valuation.volatility)
        if weather is not self.model or (weather.trend and weather.trend.continues):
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
        return np.array([self.accrued_sum * self.index.share(len(window)) for window in windows])

    def mean_strike(self, period: Period) -> float:
        """The strike of a period settled once, or the mean of its settlements' strikes."""
        if self.contract.settlement == "day":
            return float(self.daily_strikes[0][period.rows(self.whole)].mean())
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
            day = self.days[(calls < strikes).argmax()]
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
        """Periods x days: today's money for each unit of the index that the legs pay."""
        values = np.zeros((len(self.periods), len(self.whole)))
        for row, period in zip(values, self.periods, strict=True):
            row[period.rows(self.whole)] = self._money(1, len(period)) * self._discount(period.days, period)
        return values

    def settlements(self, period: Period) -> list[Settlement]:
        """The payments of a contract that is not settled daily."""
        contract = self.contract
        windows = [period] if contract.settlement == "period" else split(period, str(contract.settlement))
        discounts = self._discount(np.array([window.last for window in windows]), period)
        payments = []
        for window, discount in zip(windows, discounts, strict=True):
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
            payments.append(Settlement(window, terms, contract.sign * money * float(discount)))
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

    def _elapsed(self) -> int:
        day = self.valuation.day
        if day is None:
            return 0
        observed = self.valuation.observed
        if observed is not None and observed.days[-1] > day:
            raise InputError(f"observed runs to {observed.days[-1]}, which is after valuation_day, {day}")
        if day > self.whole.last:
            raise InputError(f"valuation_day, {day}, is after the contract's last day, {self.whole.last}")
        elapsed = int((day - self.whole.first).astype(np.int64)) + 1
        checks.within_limit("days from valuation_day to first_day", -elapsed, MAX_DAYS)
        if elapsed > 0 and (self.contract.settlement != "period" or len(self.periods) > 1):
            raise InputError(
                "only a single contract settled on its whole period can be valued once it has begun; for the "
                "settlements still to come, move first_day past valuation_day"
            )
        return max(elapsed, 0)

    def _accrued_sum(self) -> float:
        """The sum of the daily index over the days that have passed."""
        accrued, observed = self.valuation.accrued, self.valuation.observed
        if not self.elapsed:
            if accrued is not None:
                raise InputError("accrued needs a valuation_day from first_day to last_day")
            return 0.0
        if accrued is not None:
            if self.index.name == CAPACITY_FACTOR:
                checks.fraction("accrued", accrued)
            elif self.index.name != "cat":
                checks.number("accrued", accrued, 0, self.elapsed if "days" in self.index.name else None)
            return accrued / self.index.share(self.elapsed)
        past = self.whole.days[: self.elapsed]
        if observed is None or np.isnan(observed.on(past)).any():
            raise InputError(f"give accrued, or observed values for every day from {past[0]} to {past[-1]}")
        return float(self.index.daily(observed.on(past)).sum())


def independent_lognormal(model: DailyModel) -> DailyModel:
    """Every day drawn alone from one log-normal law, with no seasons (Aydin, 2019, 4.4.2.2).

    The law is the one fitted to the record or, if the table has none, the one with the model's mean and variance.
    """
    if model.variable != "wind":
        raise InputError("the independent log-normal law is for wind speeds, not temperature")
    if model.lognormal is None:
        means, covariances = year_moments(model)
        variance = np.log1p((covariances.diagonal().mean() + means.var()) / means.mean() ** 2)
        model = replace(model, lognormal=(np.log(means.mean()) - variance / 2, np.sqrt(variance)))
    assert model.lognormal is not None
    return DailyModel(BoxCox(0.0), mean=(model.lognormal[0],), variance=(model.lognormal[1] ** 2,))


def _require_match(model: DailyModel, contract: WeatherContract) -> None:
    index = contract.index
    if index.variable not in (model.variable, "other"):
        raise InputError(
            f"the index {index.name!r} is not measured on {model.variable}, which this model describes"
            + ("" if index.variable in ("wind", "temperature") else "; price it from its history instead")
        )
    if index.variable == "temperature" and index.unit != model.unit:
        raise InputError(f"the index is in °{index.unit} and the model in °{model.unit}")
