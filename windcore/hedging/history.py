"""The record of a yearly index: consecutive years in order, NaN marking a year left out."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, LimitError, RowError
from windcore.gap_codes import HIGH_CODES, LOW_CODES

MAX_RECORD_YEARS = 1_000_000
MAX_TERM = 50
FEWEST_RUNS = 2


class _TooLongError(LimitError, InputError):
    """A passed limit, which Python callers have caught as a bad input since release 1."""


def term(years: float) -> int:
    """A contract's length: a whole number of years within the limit."""
    if (whole := checks.whole("years", years, 1)) > MAX_TERM:
        raise _TooLongError(f"years must be at most {MAX_TERM}, not {whole:g}")
    return whole


def yearly_values(index: ArrayLike, name: str = "index") -> pd.Series:
    """The record with one entry for every year from its first to its last.

    A Series labelled by years, or by one date a year, is put in order, and a year that it skips becomes NaN.
    Anything else is taken as consecutive years and labelled from 1.
    """
    values = checks.column(name, index, gaps=True, at_least=2)
    checks.within_limit(f"years in {name}", values.size, MAX_RECORD_YEARS)
    _refuse_codes(name, values)
    labels = index.index if isinstance(index, pd.Series) else None
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        labels = labels.year
    if labels is None or not pd.api.types.is_numeric_dtype(labels):
        return pd.Series(values, pd.RangeIndex(1, values.size + 1))
    years = checks.column(f"{name} years", labels, minimum=-1e9, maximum=1e9)
    if (years % 1 != 0).any():
        row = int((years % 1 != 0).argmax())
        raise RowError(name, row, f"expected a whole year, found {checks.exact(years[row])}")
    if labels.has_duplicates:
        row = int(labels.duplicated().argmax())
        raise RowError(name, row, f"the year {years[row]:.0f} appears twice; give one value a year")
    first, last = int(years.min()), int(years.max())
    checks.within_limit(f"years spanned by {name}", last - first + 1, MAX_RECORD_YEARS)
    filled = np.full(last - first + 1, np.nan)
    filled[years.astype(np.int64) - first] = values
    return pd.Series(filled, pd.RangeIndex(first, last + 1))


def _refuse_codes(name: str, values: Floats) -> None:
    """A provider's mark for a gap: -999 and its kin in a positive record, or 9999 at thrice any other year."""
    low, high = np.nanmin(values), np.nanmax(values)
    for code in (low, high):
        others = (
            values[~np.isnan(values) & (values != code)]
            if abs(code) in LOW_CODES + HIGH_CODES
            else np.empty(0)
        )
        if others.size >= 3 and others.min() > 0 and (code < 0 or code > max(3 * others.max(), 100)):
            problem = f"{code:g} is not an index; if it marks a missing year, leave the cell empty"
            raise RowError(name, int((values == code).argmax()), problem)


def trailing_means(values: Floats, years: int) -> Floats:
    """The mean of the `years` rows that end at each row; NaN where one is missing or the record starts."""
    means = np.full(values.shape, np.nan)
    if years <= len(values):
        means[years - 1 :] = sliding_window_view(values, years, axis=0).mean(axis=-1)
    return means


def unbroken_runs(values: Floats, years: int) -> Floats:
    """The means over every unbroken run of `years` rows, overlapping. A table keeps its columns."""
    means = trailing_means(values, years)
    return means[~np.isnan(means.reshape(len(means), -1)).any(axis=1)]


def run_means(values: Floats, years: int) -> Floats:
    """`unbroken_runs`, of which a price needs `FEWEST_RUNS`."""
    means = unbroken_runs(values, years)
    if len(means) < FEWEST_RUNS:
        raise InputError(
            f"burn pricing needs at least {FEWEST_RUNS} runs of {years} consecutive year{'s' * (years > 1)}, and "
            f"the record has {len(means)}: shorten the term or choose another method"
        )
    return means


def require_points(index: ArrayLike, what_needs: str, cure: str) -> None:
    """Refuse a record, or a table of them, that is plainly not in points of a long-term mean of 100."""
    for column in np.atleast_2d(np.asarray(index, dtype=np.float64).T):
        kept = column[~np.isnan(column)]
        if kept.size and not 50 <= kept.mean() <= 200:
            _refuse_codes("index", column)
            raise InputError(
                f"{what_needs} an index in points, whose mean is about 100, and this one's is "
                f"{kept.mean():g}: {cure}"
            )


def require_one_unit(index: ArrayLike, strikes: ArrayLike) -> None:
    """Refuse a strike 20 times above or below a steady, positive record: 0.95 on points, or 100 on MWh."""
    levels = np.atleast_1d(np.asarray(strikes, dtype=np.float64))
    for column in np.atleast_2d(np.asarray(index, dtype=np.float64).T):
        kept = column[~np.isnan(column)]
        if kept.size < 2 or kept.min() <= kept.mean() / 3 or kept.min() <= 0:
            continue
        wrong = levels[(levels > 0) & ((20 * levels < kept.mean()) | (levels > 20 * kept.mean()))]
        if wrong.size:
            raise InputError(
                f"a strike of {wrong[0]:g} does not go with an index whose mean is {kept.mean():g}: "
                "give both in one unit"
            )
