"""Internal rates of return and present values, under Excel's conventions and WindBANK's (EMD 2013, 6.1.2)."""

from __future__ import annotations

import calendar
import datetime as dt
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks, records
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError, RowError
from windcore.finance.roots import exponential_roots, sole_positive_roots
from windcore.finance.timeline import DAYS_A_YEAR, TIMINGS, flow_dates, month_position

MAX_FLOWS = 100_000
MAX_CALENDAR_YEARS = 500
_LARGEST_LOG = 700.0


def project_irr(
    cash_flows: ArrayLike, dates: Any = None, *, timing: str | None = None, last_day: Any = None
) -> float:
    """The rate r at which Σ flow / (1 + r)^t = 0: the smallest that is not negative, else the largest.

    With no dates t counts periods, as Excel's IRR. With a date for each flow it is days / 365, as XIRR.
    With a single date, the first flow falls on it and each later one is a calendar year's total, falling at
    the "middle" or the "end" (`timing`) of the part of that year in operation. Operation lasts a whole
    number of years unless `last_day` gives its last day.

    Args:
        cash_flows: Outlays negative and receipts positive, in any currency.
        dates: None, one for each flow, or a single one.
        timing, last_day: With a single date: "middle" or "end", and the last day of operation.
    """
    return float(_preferred(project_irrs(cash_flows, dates, timing=timing, last_day=last_day)[None])[0])


def project_irrs(
    cash_flows: ArrayLike, dates: Any = None, *, timing: str | None = None, last_day: Any = None
) -> Floats:
    """Every rate of return above -100%, in rising order. Flows are timed as in `project_irr`.

    Args:
        cash_flows: Outlays negative and receipts positive, in any currency.
        dates: None, one for each flow, or a single one.
        timing, last_day: With a single date: "middle" or "end", and the last day of operation.
    """
    flows, times = _timed(cash_flows, dates, timing, last_day, at_least=2)
    if not flows.any():
        raise NoSolutionError("cash_flows are all zero, so there is no rate of return")
    if flows.min() >= 0 or flows.max() <= 0:
        raise NoSolutionError("cash_flows never change sign: a rate of return needs an outlay and a receipt")
    rates = _rates(flows[None], times)[0]
    if not np.isfinite(rates).any():
        raise NoSolutionError(
            "cash_flows have no rate of return: no finite rate above -100% is a root of their present value"
        )
    return rates[np.isfinite(rates)]


def project_npv(
    rate: float, cash_flows: ArrayLike, dates: Any = None, *, timing: str | None = None, last_day: Any = None
) -> float:
    """Σ flow / (1 + rate)^t, with t as in `project_irr`: the earliest flow is not discounted.

    Args:
        rate: A fraction: a year's with dates, a period's without.
        cash_flows: Outlays negative and receipts positive, in any currency.
        dates: None, one for each flow, or a single one.
        timing, last_day: With a single date: "middle" or "end", and the last day of operation.
    """
    rate = checks.rate("rate", rate)
    flows, times = _timed(cash_flows, dates, timing, last_day, at_least=1)
    return float(flows @ discount_factors(rate, times))


def discount_factors(rate: float, times: Floats) -> Floats:
    exponents = -math.log1p(rate) * times
    if exponents.max() > _LARGEST_LOG / 2:
        raise InputError(f"a rate of {rate:g} over {times.max():g} periods makes the present value overflow")
    return np.exp(exponents)


def scenario_irr(flows: Floats, times: Floats) -> Floats:
    """`project_irr` of each row, for flows at `times` in years. A row that loses at every rate gives -1."""
    rates = np.full(len(flows), np.nan)
    if len(flows) > 1 and (np.diff(times) >= 0).all():
        rates = np.expm1(sole_positive_roots(flows, times))
    if (unusual := ~np.isfinite(rates)).any():
        rates[unusual] = _preferred(_rates(flows[unusual], times))
    rootless = ~np.isfinite(rates)
    if (flows[rootless].sum(axis=1) >= 0).any():
        raise NoSolutionError("there is no rate of return, because nothing is at stake at the start")
    return np.where(rootless, -1.0, rates)


def _rates(flows: Floats, times: Floats) -> Floats:
    """All the rates of each row, padded with +inf. Flows on one date are netted first."""
    order = np.argsort(times, kind="stable")
    distinct, first = np.unique(times[order], return_index=True)
    netted = flows[:, order]
    if distinct.size < times.size:
        netted, sizes = (np.add.reduceat(each, first, axis=1) for each in (netted, np.abs(netted)))
        netted[np.abs(netted) < 1e-14 * sizes] = 0
    logs = exponential_roots(netted, distinct)
    logs[np.abs(logs) < 1e-13] = 0  # A return of exactly nothing must not round to a negative one.
    rates = np.maximum(np.expm1(np.minimum(logs, _LARGEST_LOG)), np.nextafter(-1, 0))
    return np.where(logs < _LARGEST_LOG, rates, np.inf)


def _preferred(rates: Floats) -> Floats:
    smallest = np.where(rates >= 0, rates, np.inf).min(axis=1)
    return np.where(np.isfinite(smallest), smallest, np.where(rates < 0, rates, -np.inf).max(axis=1))


def _timed(
    cash_flows: ArrayLike, dates: Any, timing: str | None, last_day: Any, at_least: int
) -> tuple[Floats, Floats]:
    flows = checks.column("cash_flows", cash_flows, gaps=True, at_least=at_least)
    checks.within_limit("cash flows", flows.size, MAX_FLOWS)
    if np.isnan(flows).any():
        raise RowError("cash_flows", int(np.isnan(flows).argmax()), "blank: give 0 for a period with no flow")
    days = None if dates is None else _days("dates", dates)
    if days is not None and days.size == 1:
        checks.within_limit("calendar years of cash flows", flows.size - 1, MAX_CALENDAR_YEARS)
        timing = checks.choice("timing", "middle" if timing is None else timing, TIMINGS)
        days = np.array(_calendar_dates(days[0].item(), flows.size - 1, timing, last_day), "datetime64[D]")
    elif timing is not None or last_day is not None:
        raise InputError("timing and last_day apply only when dates is a single date")
    if days is None:
        return flows, np.arange(flows.size, dtype=np.float64)
    checks.same_length(cash_flows=flows, dates=days)
    return flows, (days - days.min()).astype(np.float64) / DAYS_A_YEAR


def _days(name: str, dates: Any) -> np.ndarray:
    return records.as_times(name, dates).astype("datetime64[D]")


def _calendar_dates(start: dt.date, count: int, timing: str, last_day: Any) -> list[dt.date]:
    position = month_position(start)
    first_year, month = divmod(position, 12)
    years = range(int(first_year), int(first_year) + count)
    end = position + 12 * (count - 1) if month and count > 1 else 12.0 * years.stop
    if last_day is not None:
        given = _days("last_day", last_day)
        last = given[0].item() if given.size == 1 else None
        if last is None or last.year != years.stop - 1 or last <= start:
            raise InputError(
                f"last_day must be one date after {start}, in {years.stop - 1}, the last flow's year"
            )
        end = 12 * last.year + last.month - 1 + last.day / calendar.monthrange(last.year, last.month)[1]
    return [start, *flow_dates(start, end, years, timing)]
