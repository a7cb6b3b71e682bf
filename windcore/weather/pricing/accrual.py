"""What is already known of a running contract: its closed settlements, and the index of the open one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.weather.measuring.days import MAX_DAYS, Days, Period, split
from windcore.weather.measuring.indexes import CAPACITY_FACTOR
from windcore.weather.pricing.contracts import Valuation, WeatherContract


@dataclass(frozen=True)
class Accrual:
    """Of the `elapsed` days, the first `closed` belong to settlements that are over.

    `open_sum` is the sum of the daily index over the others.
    """

    elapsed: int = 0
    closed: int = 0
    open_sum: float = 0.0


def accrual(whole: Period, contract: WeatherContract, valuation: Valuation) -> Accrual:
    elapsed = _elapsed(whole, valuation)
    closed = _closed(whole, elapsed, str(contract.settlement))
    if valuation.accrued_payout is not None:
        if not closed:
            raise InputError(
                "accrued_payout needs a valuation_day by which a day, week or month has been settled; "
                "for the index so far, give accrued"
            )
        if contract.shape in ("put", "call"):
            checks.number(f"accrued_payout of a {contract.kind}", valuation.accrued_payout, minimum=0)
    index, accrued, days = contract.index, valuation.accrued, elapsed - closed
    if accrued is None:
        past = whole.days[closed:elapsed]
        return Accrual(elapsed, closed, float(observed_index(past, contract, valuation, "accrued").sum()))
    if not days:
        raise InputError(
            "accrued is the index of a settlement still open, and there is none on valuation_day; for the "
            "settlements that are over, give accrued_payout"
            if elapsed
            else "accrued needs a valuation_day from first_day to last_day"
        )
    if index.name == CAPACITY_FACTOR:
        checks.fraction("accrued", accrued)
    elif index.name != "cat":
        checks.number("accrued", accrued, 0, days if "days" in index.name else None)
    return Accrual(elapsed, closed, accrued / index.share(days))


def observed_index(days: Days, contract: WeatherContract, valuation: Valuation, instead: str) -> Floats:
    """The daily index on past days. `instead` names the figure that may be given in their place."""
    values = np.full(days.size, np.nan) if valuation.observed is None else valuation.observed.on(days)
    if np.isnan(values).any():
        raise InputError(f"give {instead}, or observed values for every day from {days[0]} to {days[-1]}")
    return contract.index.daily(values)


def _elapsed(whole: Period, valuation: Valuation) -> int:
    day, observed = valuation.day, valuation.observed
    if day is None:
        return 0
    if observed is not None and observed.days[-1] > day:
        raise InputError(f"observed runs to {observed.days[-1]}, which is after valuation_day, {day}")
    if day > whole.last:
        raise InputError(f"valuation_day, {day}, is after the contract's last day, {whole.last}")
    elapsed = int((day - whole.first).astype(np.int64)) + 1
    checks.within_limit("days from valuation_day to first_day", -elapsed, MAX_DAYS)
    return max(elapsed, 0)


def _closed(whole: Period, elapsed: int, settlement: str) -> int:
    """The last week, month or period stays open on its last day, so that `accrued` can settle it."""
    if settlement == "day":
        return elapsed
    starts = (window.rows(whole).start for window in split(whole, settlement))
    return max(start for start in starts if start <= elapsed)
