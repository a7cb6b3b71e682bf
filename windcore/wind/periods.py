"""Monthly and yearly means of a record with gaps, and how much of each period it covers."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import DAY, Record, Times

DEFAULT_COVERAGE = 0.9
BLOCK = 8_192
"""Rows worked on at once. They stay in the cache, where a temporary as long as the record needs fresh memory."""


def describe_step(step: np.timedelta64) -> str:
    seconds = int(step / np.timedelta64(1, "s"))
    for unit, length in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if seconds % length == 0:
            return f"{seconds // length} {unit}{'s' * (seconds > length)}"
    return f"{seconds} seconds"


def require_daily_or_finer(record: Record, name: str = "dates") -> None:
    if record.step > DAY:
        raise InputError(
            f"{name}: the record's step is {describe_step(record.step)}; it must be a day or less"
        )


def is_regular(times: Times, step: np.timedelta64) -> bool:
    """Whether each time follows the last by exactly `step`."""
    seconds, length = times.view(np.int64), int(step / np.timedelta64(1, "s"))
    blocks = (seconds[start : start + BLOCK + 1] for start in range(0, seconds.size, BLOCK))
    return all((block[1:] - block[:-1] == length).all() for block in blocks)


def durations(record: Record) -> Floats:
    """The seconds that each value stands for: one step, or less if the next value comes sooner."""
    lengths = np.full(record.times.size, record.step / np.timedelta64(1, "s"))
    rows, lost = _cut_short(record)
    lengths[rows] -= lost
    return lengths


def _cut_short(record: Record) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
    """The rows whose next value comes before a step is out, and by how many seconds."""
    step, seconds = int(record.step / np.timedelta64(1, "s")), record.times.view(np.int64)
    rows = (
        np.empty(0, np.intp)
        if is_regular(record.times, record.step)
        else np.flatnonzero(np.diff(seconds) < step)
    )
    return rows, step - (seconds[rows + 1] - seconds[rows])


def monthly_means(record: Record, first_month: int = 1) -> pd.DataFrame:
    """`year`, `hours`, `mean` and `coverage` of every month of the years that the record touches.

    A year runs from `first_month` and is named after the calendar year in which it starts. A value belongs to
    the month of its stamp. An empty month has a mean of NaN.
    """
    shift = checks.whole("first_month", first_month, 1, 12) - 1
    first, last = (record.times[[0, -1]].astype("datetime64[M]").astype(np.int64) - shift) // 12
    edges = (np.arange(12 * first, 12 * last + 13) + shift).astype("datetime64[M]").astype("datetime64[s]")
    cuts = np.searchsorted(record.times, edges)
    filled = np.diff(cuts) > 0
    step = record.step / np.timedelta64(1, "s")
    covered, total = np.diff(cuts) * step, np.zeros(filled.size)
    total[filled] = np.add.reduceat(record.values, cuts[:-1][filled]) * step
    # Few values, if any, stand for less than a step: correcting those is faster than weighting them all.
    rows, lost = _cut_short(record)
    months = np.searchsorted(cuts, rows, side="right") - 1
    covered -= np.bincount(months, lost, filled.size)
    total -= np.bincount(months, lost * record.values[rows], filled.size)
    mean = np.divide(total, covered, out=np.full(filled.size, np.nan), where=filled)
    seconds = np.diff(edges).astype(np.float64)
    columns = {
        "year": np.repeat(np.arange(first, last + 1) + 1970, 12),
        "hours": seconds / 3600,
        "mean": mean,
        "coverage": covered / seconds,
    }
    return pd.DataFrame(columns, index=pd.DatetimeIndex(edges[:-1], name="month"))


def yearly_means(monthly: pd.DataFrame, min_coverage: float = DEFAULT_COVERAGE) -> pd.DataFrame:
    """`hours`, `mean` and `coverage` by year: the day-weighted mean of `monthly_means`.

    A year under the minimum coverage, or with an empty month, has a mean of NaN.
    """
    minimum = checks.fraction("min_coverage", min_coverage)
    hours, means, coverages = (
        monthly[name].to_numpy().reshape(-1, 12) for name in ("hours", "mean", "coverage")
    )
    total = hours.sum(axis=1)
    coverage = np.minimum((hours * coverages).sum(axis=1) / total, 1)
    mean = np.where(coverage >= minimum - 1e-12, (hours * means).sum(axis=1) / total, np.nan)
    years = monthly["year"].to_numpy()[::12]
    if np.isnan(mean).all():
        raise InputError(
            f"no year has {100 * minimum:.12g}% coverage and data in every month; the fullest is "
            f"{years[coverage.argmax()]}, with {checks.beside(coverage.max(), minimum, percent=True)}"
        )
    return pd.DataFrame(
        {"hours": total, "mean": mean, "coverage": coverage}, index=pd.Index(years, name="year")
    )
