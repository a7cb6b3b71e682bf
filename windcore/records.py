"""A dated record made ready for use: in time order, each stamp once, on a known step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError, RowError

Times = NDArray[np.datetime64]

HOUR = np.timedelta64(3_600, "s")
DAY = np.timedelta64(86_400, "s")

MAX_ROWS = 20_000_000
FIRST_TIME = np.datetime64("1800-01-01", "s")
LAST_TIME = np.datetime64("2300-01-01", "s")


@dataclass(frozen=True)
class Record:
    """Valid values only: a gap is a stamp that is absent."""

    times: Times
    values: Floats
    step: np.timedelta64

    def series(self) -> pd.Series:
        return pd.Series(self.values, index=pd.DatetimeIndex(self.times))


def as_times(name: str, dates: Any) -> Times:
    """Dates, or ISO text, as `datetime64[s]`. Times that carry a zone become UTC."""
    if isinstance(getattr(dates, "dtype", None), pd.DatetimeTZDtype):
        dates = pd.DatetimeIndex(dates).tz_convert(None)
    given = np.atleast_1d(np.asarray(dates))
    if given.ndim != 1 or (given.size and given.dtype.kind not in "MOU"):
        raise InputError(f"{name} must be one column of dates")
    if given.dtype.kind != "M":
        given = pd.to_datetime(given, format="ISO8601", utc=True, errors="coerce").tz_convert(None).to_numpy()
    times = given.astype("datetime64[s]", copy=False)
    wrong = ~((times >= FIRST_TIME) & (times < LAST_TIME))
    if wrong.any():
        raise RowError(name, int(wrong.argmax()), "expected a date from 1800 to 2299")
    return times


def clean_record(
    dates: Any,
    values: ArrayLike,
    *,
    name: str = "values",
    minimum: float | None = None,
    maximum: float | None = None,
) -> Record:
    """Sort a record, drop its gaps (NaN) and exact repeats, and find its step: the commonest interval.

    A stamp given twice with different values, and a value outside the bounds, name their row.
    """
    times = as_times("dates", dates)
    checks.within_limit("rows in the record", times.size, MAX_ROWS)
    numbers = checks.column(name, values, gaps=True, minimum=minimum, maximum=maximum, at_least=2)
    checks.same_length(**{"dates": times, name: numbers})
    seconds = times.view(np.int64)
    rows = np.flatnonzero(~np.isnan(numbers))
    if (np.diff(seconds) <= 0).any():
        rows = rows[np.argsort(seconds[rows], kind="stable")]
        repeated = np.diff(seconds[rows]) == 0
        conflict = repeated & (np.diff(numbers[rows]) != 0)
        if conflict.any():
            first, second = rows[conflict.argmax() :][:2]
            raise RowError(
                "dates",
                second,
                f"{pd.Timestamp(times[second])} appears twice, with {name} of {numbers[first]:.15g} and "
                f"{numbers[second]:.15g}. Is it a clock change, or a row left from an earlier record?",
            )
        rows = rows[np.concatenate([[True], ~repeated])]
        seconds = np.sort(seconds)
    if rows.size < 2:
        raise InputError("dates: the record needs at least 2 different times")
    return Record(times[rows], numbers[rows], _commonest_step(seconds))


@contextmanager
def dates_named(name: str) -> Iterator[None]:
    """Where there are two records, say in which one's dates a faulty row lies."""
    try:
        yield
    except RowError as error:
        raise RowError(
            name if error.argument == "dates" else error.argument, error.position, error.problem
        ) from None


def year_of(times: Any) -> Integers:
    """The calendar year of each `datetime64`."""
    return times.astype("datetime64[Y]").astype(np.int64) + 1970


def _commonest_step(seconds: Integers) -> np.timedelta64:
    intervals = np.diff(seconds)
    intervals = intervals[intervals > 0]
    if (intervals == intervals[0]).all():
        return np.timedelta64(int(intervals[0]), "s")
    lengths, counts = np.unique(intervals, return_counts=True)
    return np.timedelta64(int(lengths[counts.argmax()]), "s")
