"""The record of a yearly index: consecutive years in order, NaN marking a year left out."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError

MAX_RECORD_YEARS = 1_000_000
MAX_TERM = 50


def term(years: float) -> int:
    """A contract's length: a whole number of years within the limit."""
    return checks.whole("years", years, 1, MAX_TERM)


def yearly_values(index: ArrayLike, name: str = "index") -> pd.Series:
    """The record with one entry for every year from its first to its last.

    A Series labelled by years, or by one date a year, is put in order, and a year that it skips becomes NaN.
    Anything else is taken as consecutive years and labelled from 1.
    """
    values = checks.column(name, index, gaps=True, at_least=2)
    checks.within_limit(f"years in {name}", values.size, MAX_RECORD_YEARS)
    labels = index.index if isinstance(index, pd.Series) else None
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        labels = labels.year
    if labels is None or not pd.api.types.is_numeric_dtype(labels):
        return pd.Series(values, pd.RangeIndex(1, values.size + 1))
    years = checks.column(f"{name} years", labels, minimum=-1e9, maximum=1e9)
    if (years % 1 != 0).any():
        row = int((years % 1 != 0).argmax())
        raise RowError(name, row, f"expected a whole year, found {years[row]:g}")
    if labels.has_duplicates:
        row = int(labels.duplicated().argmax())
        raise RowError(name, row, f"the year {years[row]:.0f} appears twice; give one value a year")
    first, last = int(years.min()), int(years.max())
    checks.within_limit(f"years spanned by {name}", last - first + 1, MAX_RECORD_YEARS)
    filled = np.full(last - first + 1, np.nan)
    filled[years.astype(np.int64) - first] = values
    return pd.Series(filled, pd.RangeIndex(first, last + 1))


def trailing_means(values: Floats, years: int) -> Floats:
    """The mean of the `years` rows that end at each row; NaN where one is missing or the record starts."""
    means = np.full(values.shape, np.nan)
    if years <= len(values):
        means[years - 1 :] = sliding_window_view(values, years, axis=0).mean(axis=-1)
    return means


def run_means(values: Floats, years: int) -> Floats:
    """The means over every unbroken run of `years` rows, overlapping. A table keeps its columns."""
    means = trailing_means(values, years)
    means = means[~np.isnan(means.reshape(len(means), -1)).any(axis=1)]
    if len(means) < 2:
        raise InputError(
            f"burn pricing needs at least 2 runs of {years} consecutive year{'s' * (years > 1)}, and the "
            f"record has {len(means)}: shorten the term or choose another method"
        )
    return means


def require_points(index: ArrayLike, what_needs: str, cure: str) -> None:
    """Refuse a record, or a table of them, that is plainly not in points of a long-term mean of 100."""
    for column in np.atleast_2d(np.asarray(index, dtype=np.float64).T):
        kept = column[~np.isnan(column)]
        if kept.size and not 50 <= kept.mean() <= 200:
            raise InputError(
                f"{what_needs} an index in points, whose mean is about 100, and this one's is "
                f"{kept.mean():g}: {cure}"
            )
