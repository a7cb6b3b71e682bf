"""A dated record of inflows, cut into whole years of equal periods."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks, records
from windcore.errors import InputError
from windcore.hydro.record import MAX_RECORD_PERIODS
from windcore.records import DAY, Times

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
    """
    periods = checks.whole("periods", periods, 2, MAX_RECORD_PERIODS)
    first_month = checks.whole("first_month", first_month, 1, 12)
    min_coverage = checks.number("min_coverage", checks.fraction("min_coverage", min_coverage), minimum=0.5)
    record = records.clean_record(dates, inflows, name="inflows", minimum=0)
    starts, ends = map(_seconds, _spans(record))
    first, last = record.times[[0, -1]].astype("datetime64[Y]")
    new_years = np.arange(first - 1, last + 2).astype("datetime64[M]") + (first_month - 1)
    years = records.year_of(new_years[1:] - 1)
    year_edges = _seconds(new_years)

    covered = np.append(0.0, (ends - starts).cumsum())
    covered_by = np.interp(year_edges, np.column_stack([starts, ends]).ravel(), covered.repeat(2)[1:-1])
    kept = np.diff(covered_by) / np.diff(year_edges) >= min_coverage
    if kept.sum() < 2:
        raise InputError(
            f"the record needs at least 2 years, starting in month {first_month}, with values for "
            f"{min_coverage:.0%} of the time (min_coverage), and has {kept.sum()}"
        )

    if 12 % periods == 0:
        edges = _seconds(np.arange(new_years[0], new_years[-1] + 1, 12 // periods))
    else:
        edges = np.interp(
            np.arange(years.size * periods + 1) / periods, np.arange(new_years.size), year_edges
        )
    opening, closing = min(starts[0], year_edges[:-1][kept][0]), max(ends[-1], year_edges[1:][kept][-1])
    reach = np.concatenate([[opening], (ends[:-1] + starts[1:]) / 2, [closing]])
    amounts = record.values * (np.diff(reach) if rates else np.diff(reach) / (ends - starts))
    totals = np.diff(np.interp(edges, reach, np.append(0.0, amounts.cumsum())))
    values = np.maximum(totals / np.diff(edges) if rates else totals, 0.0).reshape(-1, periods)
    return pd.DataFrame(values[kept], pd.Index(years[kept], name="Year"), range(1, periods + 1))


def mean_year(years: pd.DataFrame) -> pd.DataFrame:
    """Period | Inflow: the mean of each column of `inflow_years`."""
    return pd.DataFrame({"Period": years.columns, "Inflow": years.mean().to_numpy()})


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
