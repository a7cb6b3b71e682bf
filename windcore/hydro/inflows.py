"""A dated record of inflows or prices, cut into whole years of equal periods."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks, records
from windcore.errors import InputError
from windcore.records import DAY, Times

MAX_RECORD_PERIODS = 366
"""The most periods in a year of a record."""
MIN_COVERAGE = 0.95
"""Stricter than for wind, since a few weeks of flood can be much of a year's water."""


def inflow_years(
    dates: Any,
    inflows: ArrayLike,
    *,
    periods: int = 12,
    first_month: int = 1,
    rates: bool = False,
    min_coverage: float = MIN_COVERAGE,
) -> pd.DataFrame:
    """A row for each year, named after the calendar year that it ends in, and a column per period.

    Each value covers one step from its date, or its calendar month in a monthly record. Values are amounts,
    which are added up, unless they are `rates` such as m³/s, which are averaged. Periods are whole months where
    their count divides 12, and equal shares of the year otherwise. A year is left out if values cover less than
    `min_coverage` of it; in the others a gap takes the flow of the nearest value.

    Args:
        dates: The start of each value's interval, a month apart at most.
        inflows: Energy in each interval, or with `rates` a flow such as m³/s. NaN is a gap.
        periods, first_month: How many periods a year has, 2 to 366, and the month that it starts in.
        rates: Whether to average the values instead of adding them up.
        min_coverage: A share of the year, from 0.5.
    """
    periods = checks.whole("periods", periods, 2, MAX_RECORD_PERIODS)
    min_coverage = checks.number("min_coverage", checks.fraction("min_coverage", min_coverage), minimum=0.5)
    record = records.clean_record(dates, inflows, name="inflows", minimum=0)
    starts, ends = map(_seconds, _spans(record))
    new_years = _new_years(record.times, first_month)
    years = records.year_of(new_years[1:] - 1)
    year_edges = _seconds(new_years)

    kept = _totals(starts, ends, 1.0, year_edges) / np.diff(year_edges) >= min_coverage
    if kept.sum() < 2:
        raise InputError(
            f"the record needs at least 2 years, starting in month {first_month}, with values for "
            f"{min_coverage:.0%} of the time (min_coverage), and has {kept.sum()}"
        )

    edges = _edges(new_years, periods)
    opening, closing = min(starts[0], year_edges[:-1][kept][0]), max(ends[-1], year_edges[1:][kept][-1])
    reach = np.concatenate([[opening], (ends[:-1] + starts[1:]) / 2, [closing]])
    amounts = record.values * (np.diff(reach) if rates else np.diff(reach) / (ends - starts))
    totals = np.diff(np.interp(edges, reach, np.append(0.0, amounts.cumsum())))
    values = np.maximum(totals / np.diff(edges) if rates else totals, 0.0).reshape(-1, periods)
    return pd.DataFrame(values[kept], pd.Index(years[kept], name="Year"), range(1, periods + 1))


def mean_year(years: pd.DataFrame) -> pd.DataFrame:
    """Period | Inflow: the mean of each column of a record.

    Args:
        years: A table from `inflow_years`, whose unit is kept.
    """
    return pd.DataFrame({"Period": years.columns, "Inflow": years.mean().to_numpy()})


def dated_periods(years: pd.DataFrame, first_month: int = 1) -> pd.DataFrame:
    """Date | Inflow, with a row for each period of each year: a short record that stands for the long one.

    Args:
        years, first_month: A table from `inflow_years`, and the month that was given there.
    """
    januaries = (years.index.to_numpy() - 1970 - (first_month > 1)).astype("datetime64[Y]")
    starts = januaries.astype("datetime64[M]") + (first_month - 1)
    edges = [_edges(np.array([start, start + 12]), years.shape[1])[:-1] for start in starts]
    dates = np.concatenate(edges).round().astype("datetime64[s]")
    return pd.DataFrame({"Date": dates, "Inflow": years.to_numpy().ravel()})


def price_year(dates: Any, prices: ArrayLike, *, periods: int = 12, first_month: int = 1) -> pd.DataFrame:
    """Period | Market price: the mean over time of the prices in each period of the year, whatever their year.

    One year is enough. Each period needs prices for half its length.

    Args:
        dates: The start of each price's interval, a month apart at most.
        prices: Per MWh, and possibly negative. NaN is a gap.
        periods, first_month: As in `inflow_years`.
    """
    periods = checks.whole("periods", periods, 2, MAX_RECORD_PERIODS)
    record = records.clean_record(dates, prices, name="prices")
    starts, ends = map(_seconds, _spans(record))
    edges = _edges(_new_years(record.times, first_month), periods)
    covered, totals = (
        _totals(starts, ends, values, edges).reshape(-1, periods).sum(axis=0)
        for values in (1.0, record.values)
    )
    if (bare := covered < np.diff(edges)[:periods] / 2).any():
        raise InputError(
            f"prices must cover every season, and {bare.sum()} of the year's {periods} periods have few or none, "
            f"first period {bare.argmax() + 1}: give a whole year of prices"
        )
    return pd.DataFrame({"Period": np.arange(1, periods + 1), "Market price": totals / covered})


def period_of(day: Any, periods: int = 12, first_month: int = 1) -> int:
    """The period, from 1, that holds a day's noon.

    Args:
        day: A date.
        periods, first_month: As in `inflow_years`.
    """
    noon = records.as_times("day", [day]).astype("datetime64[D]") + np.timedelta64(12, "h")
    periods = checks.whole("periods", periods, 2, MAX_RECORD_PERIODS)
    edges = _edges(_new_years(noon, first_month), periods)
    return int(edges.searchsorted(_seconds(noon)[0], "right") - 1) % periods + 1


def years_by_periods(inflows: Any) -> pd.DataFrame:
    """A checked table like that of `inflow_years`. Years that have no names are counted from 1."""
    try:
        flows = np.asarray(inflows, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("inflows must be a table of numbers, with a row per year") from None
    if flows.ndim != 2 or min(flows.shape) < 2:
        raise InputError(
            f"inflows needs at least 2 years (rows) of at least 2 periods, not the shape {flows.shape}"
        )
    checks.within_limit("periods in a year of the record", flows.shape[1], MAX_RECORD_PERIODS)
    checks.column("inflows", flows.ravel(), minimum=0)
    return pd.DataFrame(
        flows, inflows.index if isinstance(inflows, pd.DataFrame) else range(1, len(flows) + 1)
    )


def _new_years(times: Times, first_month: int) -> Times:
    """The first month of each year, from before the first time to after the last."""
    first, last = times[[0, -1]].astype("datetime64[Y]")
    return np.arange(first - 1, last + 2).astype("datetime64[M]") + (
        checks.whole("first_month", first_month, 1, 12) - 1
    )


def _edges(new_years: Times, periods: int) -> checks.Floats:
    """The bounds of the periods, in seconds."""
    if 12 % periods == 0:
        return _seconds(np.arange(new_years[0], new_years[-1] + 1, 12 // periods))
    places = np.arange((new_years.size - 1) * periods + 1) / periods
    return np.interp(places, np.arange(new_years.size), _seconds(new_years))


def _totals(
    starts: checks.Floats, ends: checks.Floats, values: checks.Floats | float, edges: checks.Floats
) -> checks.Floats:
    """Value x seconds between each pair of edges. Gaps count for nothing."""
    running = np.append(0.0, (values * (ends - starts)).cumsum())
    return np.diff(np.interp(edges, np.column_stack([starts, ends]).ravel(), running.repeat(2)[1:-1]))


def _spans(record: records.Record) -> tuple[Times, Times]:
    """The time that each value covers. An uneven step, such as three values a month, leaves no gap."""
    times, step = record.times, record.step
    if step > 31 * DAY:
        raise InputError(f"dates must be at most a month apart, not {step / DAY:g} days")
    intervals = np.diff(times)
    if step < 28 * DAY or not (intervals % step).any():
        return times, times + np.append(np.where(2 * intervals < 3 * step, intervals, step), step)
    months = times.astype("datetime64[M]")
    repeated = months[1:] == months[:-1]
    if repeated.any():
        raise InputError(f"dates: the record is monthly, but has two values in {months[repeated.argmax()]}")
    return months.astype("datetime64[s]"), (months + 1).astype("datetime64[s]")


def _seconds(times: Times) -> checks.Floats:
    return times.astype("datetime64[s]").astype(np.float64)
