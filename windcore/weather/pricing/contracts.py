"""The terms of a weather contract, and the circumstances in which it is valued."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks, hedging
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.weather.measuring.days import YEAR, Days, Period, as_day
from windcore.weather.measuring.indexes import CAPACITY_FACTOR, WeatherIndex
from windcore.weather.measuring.series import DailySeries

KINDS = (*hedging.KINDS, "future", "cap", "floor")
SETTLEMENTS = ("period", "day", "week", "month")
STRIKE_RULES = ("expected", "mean speed")
DISCOUNTINGS = ("daily", "end")
LAWS = ("model", "independent lognormal")

Strike = str | float | ArrayLike

_PAYS_AS = {"future": "swap", "cap": "call", "floor": "put"}


@dataclass(frozen=True, eq=False)
class WeatherContract:
    """What the buyer is paid on an index x at each settlement (Aydin, 2019, 1.1.3 and 2.2).

        put, call, swap, collar   as in `windcore.hedging`: a swap pays strike - x
        future                    x - strike
        cap, floor                the mean over the settlements of a call's, or a put's, payout

    Args:
        kind, index: One of the above, and the index from `weather_index`.
        strike: "expected" (the index's mean under the model, knowing no recent weather), "mean speed" (the index at
            each day's mean weather), a number, or one number a day, in the index's unit.
        tick: Paid for each unit of the index; for a capacity factor, for each percentage point and hour.
        settlement: What x is measured over: the "period", or each "day", "week" or "month". If None, caps and floors
            settle daily, and the others on the period.
        cap, settlement_cap: In currency, both ways: the limit of the total, then paid at the end, and of each payment.
        call_strike, call_share: A collar needs either: its upper strike, and what multiplies it.
        strike_share: Multiplies the strike.
    """

    kind: str
    index: WeatherIndex
    strike: Strike = "expected"
    tick: float = 1.0
    settlement: str | None = None
    cap: float | None = None
    settlement_cap: float | None = None
    call_strike: Strike | None = None
    strike_share: float = 1.0
    call_share: float | None = None

    def __post_init__(self) -> None:
        kind = checks.choice("contract", self.kind, KINDS)
        settlement = self.settlement or ("day" if kind in ("cap", "floor") else "period")
        clean: dict[str, Any] = {
            "kind": kind,
            "settlement": checks.choice("settlement", settlement, SETTLEMENTS),
            "tick": checks.positive("tick", self.tick),
            "strike": self._checked_strike("strike", self.strike),
            "strike_share": checks.number("strike_share", self.strike_share, 0, 10),
        }
        for name in ("cap", "settlement_cap"):
            if getattr(self, name) is not None:
                clean[name] = checks.positive(name, getattr(self, name))
        if (kind == "collar") != (self.call_strike is not None or self.call_share is not None):
            raise InputError("a collar needs call_strike or call_share, and no other contract takes them")
        if kind == "collar":
            call_strike = self.strike if self.call_strike is None else self.call_strike
            clean["call_strike"] = self._checked_strike("call_strike", call_strike)
            share = 1.0 if self.call_share is None else self.call_share
            clean["call_share"] = checks.number("call_share", share, 0, 10)
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    @property
    def shape(self) -> str:
        """The `windcore.hedging` contract that each settlement pays, times `sign`."""
        return _PAYS_AS.get(self.kind, self.kind)

    @property
    def sign(self) -> int:
        return -1 if self.kind == "future" else 1

    @property
    def is_exact(self) -> bool:
        """True if the price is a sum over days, each of which quadrature can value."""
        return self.settlement == "day" and self.cap is None

    def _checked_strike(self, name: str, strike: Strike) -> str | float | Floats:
        if isinstance(strike, str):
            return checks.choice(name, strike, STRIKE_RULES)
        fraction, lowest = self.index.name == CAPACITY_FACTOR, None if self.index.name == "cat" else 0
        if np.ndim(strike) == 0:
            return checks.fraction(name, strike) if fraction else checks.number(name, strike, lowest, 1e9)
        values = checks.column(name, strike, minimum=lowest, maximum=1e9)
        if values.size == 1:
            return self._checked_strike(name, float(values[0]))
        if fraction and values.max() > 1:
            problem = f"a capacity factor is a fraction: for {values.max():g}% give {values.max() / 100:g}"
            raise RowError(name, int(values.argmax()), problem)
        return values


@dataclass(frozen=True, eq=False)
class Valuation:
    """When a contract is valued, and what is known then.

    Args:
        rate: A fraction a year, compounded continuously on days / 365.
        discounting: From the day that each payment is settled ("daily"), or from the contract's last ("end").
        day: The day discounted to; the eve of each period's first if None. Inside the period, the contract is running.
        observed: Recent weather, on which the start is conditional; it is stationary if None.
        accrued: The index so far of a running contract's open settlement; by default that of the observed days.
        law: "model", or "independent lognormal" for every day from one distribution.
        volatility: Multiplies the model's anomalies, and leaves the strikes where they were.
        accrued_payout: What the closed settlements came to, in currency, which the price includes.
    """

    rate: float = 0.0
    discounting: str = "daily"
    day: Any = None
    observed: DailySeries | None = None
    accrued: float | None = None
    law: str = "model"
    volatility: float = 1.0
    accrued_payout: float | None = None

    def __post_init__(self) -> None:
        clean = {
            "rate": checks.rate("rate", self.rate),
            "discounting": checks.choice("discounting", self.discounting, DISCOUNTINGS),
            "day": None if self.day is None else as_day("valuation_day", self.day),
            "accrued": None if self.accrued is None else checks.number("accrued", self.accrued, -1e9, 1e9),
            "law": checks.choice("law", self.law, LAWS),
            "volatility": checks.number("volatility", self.volatility, 0.01, 3),
        }
        if self.accrued_payout is not None:
            clean["accrued_payout"] = checks.number("accrued_payout", self.accrued_payout)
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def discount(self, settled: Days, period: Period, at_end: bool = False) -> Floats:
        """The present value of 1 settled on each of those days, under a contract over `period`.

        What was due on or before the valuation day counts at its face value.
        """
        paid = np.full(settled.shape, period.last) if at_end or self.discounting == "end" else settled
        today = period.first - 1 if self.day is None else self.day
        return np.exp(-self.rate * np.maximum((paid - today).astype(np.float64), 0) / YEAR)
