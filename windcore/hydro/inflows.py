"""A dated record of inflows, cut into whole years of equal periods."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks, records
from windcore.errors import InputError
from windcore.hydro.record import MAX_RECORD_PERIODS
from windcore.records import Times

_DAY = np.timedelta64(86_400, "s")


def inflow_years(
    dates: Any, inflows: ArrayLike, *, periods: int = 12, first_month: int = 1, rates: bool = False
) -> pd.DataFrame:
    """A row for each whole year, named after the calendar year that it ends in, and a column per period.

    Each value covers one step from its date, or its calendar month in a monthly record. Values are amounts,
    which are added up, unless they are `rates` such as m³/s, which are averaged. Periods are whole months where
    their count divides 12, and equal shares of the year otherwise. Part years at the two ends are left out; a
    gap between them is an error, since storage carries over.
    """
    periods = checks.whole("periods", periods, 2, MAX_RECORD_PERIODS)
    first_month = checks.whole("first_month", first_month, 1, 12)
    record = records.clean_record(dates, inflows, name="inflows", minimum=0)
    starts, ends = _spans(record)
    months = np.arange(starts[0].astype("datetime64[Y]"), ends[-1].astype("datetime64[Y]") + 1).astype(
        "datetime64[M]"
    )
    months = months + (first_month - 1)
    months = months[(months >= starts[0]) & (months <= ends[-1])]
    if months.size < 3:
        found = max(months.size - 1, 0)
        raise InputError(
            f"the record needs at least 2 whole years starting in month {first_month}, and has {found}"
        )
    broken = (starts[1:] != ends[:-1]) & (starts[1:] > months[0]) & (ends[:-1] < months[-1])
    if broken.any():
        position = int(broken.argmax())
        raise InputError(
            f"inflows: after {pd.Timestamp(starts[position])} a value is due at {pd.Timestamp(ends[position])}, "
            f"and the next is at {pd.Timestamp(starts[position + 1])}; fill the gap, or cut the record there"
        )
    if 12 % periods == 0:
        edges = _seconds(np.arange(months[0], months[-1] + 1, 12 // periods))
    else:
        count = months.size - 1
        edges = np.interp(np.arange(count * periods + 1) / periods, np.arange(count + 1), _seconds(months))
    amounts = record.values * (_seconds(ends) - _seconds(starts)) if rates else record.values
    totals = np.diff(
        np.interp(edges, np.append(_seconds(starts[:1]), _seconds(ends)), np.append(0.0, amounts.cumsum()))
    )
    values = np.maximum(totals / np.diff(edges) if rates else totals, 0.0)
    years = (months[1:] - 1).astype("datetime64[Y]").astype(int) + 1970
    return pd.DataFrame(values.reshape(-1, periods), pd.Index(years, name="Year"), range(1, periods + 1))


def mean_year(years: pd.DataFrame) -> pd.DataFrame:
    """Period | Inflow: the mean of each column of `inflow_years`."""
    return pd.DataFrame({"Period": years.columns, "Inflow": years.mean().to_numpy()})


def _spans(record: records.Record) -> tuple[Times, Times]:
    if record.step > 31 * _DAY:
        raise InputError(f"dates must be at most a month apart, not {record.step / _DAY:g} days")
    if record.step < 28 * _DAY or (np.diff(record.times) == record.step).all():
        return record.times, record.times + record.step
    months = record.times.astype("datetime64[M]")
    return months.astype("datetime64[s]"), (months + 1).astype("datetime64[s]")


def _seconds(times: Times) -> checks.Floats:
    return times.astype("datetime64[s]").astype(np.float64)
