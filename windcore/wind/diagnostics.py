"""What a yearly index says about its own distribution: levels of exceedance, normality, trend and sampling error.

Each function takes the index with NaN for a year left out. Where `years` is not given, they are the labels of a
Series indexed by Year, or else 1, 2, 3…, a gap keeping its place.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks, hedging
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hedging.history import MAX_TERM, yearly_values

MAX_YEARS = 5_000
MAX_LEVELS = 2_000
BREAK_YEARS = (3, 10)
"""The fewest and the most years on each side of a break that its size is estimated from."""
MAX_RESAMPLED_VALUES = 20_000_000


@dataclass(frozen=True)
class Normality:
    """Shapiro and Wilk's W and its p-value, on so many years."""

    statistic: float
    p_value: float
    years: int


@dataclass(frozen=True)
class Trend:
    """A least-squares line through (`mean_year`, `mean`), its slope in points a year."""

    slope: float
    standard_error: float
    p_value: float
    mean: float
    mean_year: float
    years: int

    def level(self, years: ArrayLike) -> Floats:
        return self.mean + self.slope * (np.asarray(years, dtype=np.float64) - self.mean_year)


def exceedance(
    index: ArrayLike,
    probabilities: ArrayLike = (0.5, 0.75, 0.9, 0.99),
    terms: ArrayLike = (1, 10),
    method: str = "normal",
) -> pd.DataFrame:
    """Level | 1 year | 10 years: what the mean over each term exceeds with each probability.

    It holds the wind's variability, and no uncertainty of measurement or modelling.

    Args:
        index: a value a year, in any unit.
        probabilities: 0.9 for P90.
        terms: in years.
        method: one of `hedging.METHODS`. Under "normal", P = mean − z σ / √term.
    """
    values = _kept(index, at_least=2)
    chances = [checks.probability("probabilities", p) for p in checks.column("probabilities", probabilities)]
    lengths = [checks.whole("terms", term, 1, 100) for term in checks.column("terms", terms)]
    if checks.key(str(method)) == "normal":
        shortfall = scipy.special.ndtri(chances) * values.std(ddof=1)
        levels = [values.mean() - shortfall / np.sqrt(term) for term in lengths]
    else:
        law = hedging.fit_law(index, method)
        checks.within_limit("probabilities × terms", len(chances) * len(lengths), MAX_LEVELS)
        levels = [np.array([hedging.exceeded(law, chance, term) for chance in chances]) for term in lengths]
    columns = {f"{term} year{'s' * (term > 1)}": each for term, each in zip(lengths, levels, strict=True)}
    return pd.DataFrame({"Level": [f"P{100 * p:g}" for p in chances], **columns})


def normality(index: ArrayLike) -> Normality:
    """The test of Shapiro and Wilk (1965). A small p-value speaks against a normal distribution.

    Args:
        index: a value a year, in any unit.
    """
    values = _varying(_kept(index, at_least=3))
    result = scipy.stats.shapiro((values - values.mean()) / values.std())
    return Normality(float(result.statistic), float(result.pvalue), values.size)


def trend(index: ArrayLike, years: ArrayLike | None = None) -> Trend:
    """The linear trend, with the two-sided t test that its slope is zero.

    Args:
        index: a value a year, in any unit.
        years: the year of each value.
    """
    when, values = _by_year(index, years)
    kept = ~np.isnan(values)
    when, values = when[kept], values[kept]
    if _constant(values):
        return Trend(0.0, 0.0, 1.0, float(values.mean()), float(when.mean()), values.size)
    # scipy.stats.linregress gives the same, but importing it would add a second to pricing the site template.
    time, level, freedom = when - when.mean(), values - values.mean(), values.size - 2
    slope = float(time @ level / (time @ time))
    error = float(np.sqrt(np.sum((level - slope * time) ** 2) / freedom / (time @ time)))
    p_value = float(2 * scipy.special.stdtr(freedom, -abs(slope) / error)) if error else 0.0
    return Trend(slope, error, p_value, float(values.mean()), float(when.mean()), values.size)


def detrend(index: ArrayLike, years: ArrayLike | None = None, to_year: float | None = None) -> pd.DataFrame:
    """Year | Index | Trend | Original: the index less its trend, set at the trend's level in `to_year`.

    It is for looking at the years' scatter, not for pricing: it makes a falling record cheaper to hedge.

    Args:
        index, years: as in `trend`.
        to_year: None keeps the mean as it was.
    """
    when, values = _by_year(index, years)
    line = trend(values, when)
    level = line.mean
    if to_year is not None:
        level = float(line.level(checks.number("to_year", to_year, when.min() - 50, when.max() + 50)))
    fitted = line.level(when)
    return pd.DataFrame({"Year": when, "Index": values - fitted + level, "Trend": fitted, "Original": values})


def adjust_index(
    index: ArrayLike,
    first_year: int | None = None,
    break_date: Any = None,
    break_size: float | None = None,
    first_month: int = 1,
    start_year: int | None = None,
) -> pd.DataFrame:
    """Year | Index | Original | Factor: the record from a first year, with a break corrected, rebased to 100.

    The years before the break are multiplied by Factor, to read as the later ones do, and its own year pro rata.

    Args:
        index: a value a year, in any unit; a Series labelled by Year, if there is a break.
        first_year: earlier years are dropped.
        break_date: the day on which the measurement changed, as when a mast was moved.
        break_size: what that did to the index: -0.08 for a fall of 8%. None compares the means of up to ten whole
            years on each side, which takes their weather for part of the break.
        first_month: 1 to 12, with which each year starts.
        start_year: the first of the coming years. The table is cut, or filled with empty years, to end just before it.
    """
    record = yearly_values(index)
    span = f"the record runs from {record.index[0]} to {record.index[-1]}"
    if first_year is not None:
        record = record.loc[checks.whole("first_year", first_year) :]
        if record.count() < 2:
            raise InputError(f"first_year: {first_year:g} leaves fewer than 2 years, as {span}")
    if start_year is not None:
        start = checks.whole("start_year", start_year, 1, int(record.index[-1]) + MAX_TERM)
        record = record.reindex(pd.RangeIndex(record.index[0], start))
        if record.count() < 2:
            raise InputError(f"start_year: {start} leaves fewer than 2 years in use before it, as {span}")
    values, factors = _column(record, at_least=2), np.ones(record.size)
    if break_date is not None:
        day, month = pd.Timestamp(break_date), checks.whole("first_month", first_month, 1, 12)
        when = day.year + (day.month - month + (day.day - 1) / day.days_in_month) / 12
        before = np.clip(when - record.index.to_numpy(), 0, 1)
        if not 0 < before.mean() < 1:
            first = "" if first_year is None else f", and is used from {first_year:g}"
            raise InputError(f"break_date: {day:%Y-%m-%d} is not within the years in use: {span}{first}")
        ratio = (
            _break_ratio(values, before) if break_size is None else 1 + checks.rate("break_size", break_size)
        )
        factors = ratio / (before + (1 - before) * ratio)
    elif break_size is not None:
        raise InputError("break_size needs a break_date")
    if not np.nanmean(values) > 0:
        raise InputError("index: every year is 0, so it cannot be rebased to 100")
    rebased = 100 * values * factors / np.nanmean(values * factors)
    return pd.DataFrame({"Year": record.index, "Index": rebased, "Original": values, "Factor": factors})


def _break_ratio(values: Floats, before: Floats) -> float:
    (fewest, most), kept = BREAK_YEARS, ~np.isnan(values)
    earlier, later = values[kept & (before == 1)][-most:], values[kept & (before == 0)][:most]
    if min(earlier.size, later.size) < fewest or not min(earlier.mean(), later.mean()) > 0:
        raise InputError(
            f"break_date: estimating a break needs {fewest} whole years with output on each side, and there are "
            f"{earlier.size} before and {later.size} after. Give break_size, or a first_year"
        )
    return float(later.mean() / earlier.mean())


def bootstrap_intervals(
    index: ArrayLike, level: float = 0.95, resamples: int = 10_000, seed: int = DEFAULT_SEED
) -> pd.DataFrame:
    """Statistic | Estimate | Lower | Upper | Standard error, for the mean and the standard deviation.

    Percentile intervals from resampling the years with replacement (Efron, 1979).

    Args:
        index: a value a year, in any unit.
        level: the share of the resamples between Lower and Upper.
        resamples, seed: how many are drawn, and from what.
    """
    values = _kept(index, at_least=3)
    tail = (1 - checks.probability("level", level)) / 2
    count = checks.whole("resamples", resamples, minimum=100)
    checks.within_limit("resamples × years", count * values.size, MAX_RESAMPLED_VALUES)
    samples = np.random.default_rng(checks.seed(seed)).choice(values, (count, values.size))
    statistics = np.stack([samples.mean(axis=1), samples.std(axis=1, ddof=1)])
    lower, upper = np.quantile(statistics, [tail, 1 - tail], axis=1)
    return pd.DataFrame(
        {
            "Statistic": ["Mean", "Standard deviation"],
            "Estimate": [values.mean(), values.std(ddof=1)],
            "Lower": lower,
            "Upper": upper,
            "Standard error": statistics.std(axis=1, ddof=1),
        }
    )


def quantiles(index: ArrayLike) -> pd.DataFrame:
    """Probability | Empirical | Fitted: the sorted years beside the fitted normal distribution.

    The i-th of n stands at probability (i − 3/8) / (n + 1/4) (Blom, 1958).

    Args:
        index: a value a year, in any unit.
    """
    values = np.sort(_kept(index, at_least=2))
    chances = (np.arange(1, values.size + 1) - 0.375) / (values.size + 0.25)
    fitted = values.mean() + values.std(ddof=1) * scipy.special.ndtri(chances)
    return pd.DataFrame({"Probability": chances, "Empirical": values, "Fitted": fitted})


def _column(index: ArrayLike, at_least: int) -> Floats:
    values = checks.column("index", index, gaps=True, minimum=0, at_least=at_least)
    checks.within_limit("years in the index", values.size, MAX_YEARS)
    return values


def _kept(index: ArrayLike, at_least: int) -> Floats:
    values = _column(index, at_least)
    return values[~np.isnan(values)]


def _by_year(index: ArrayLike, years: ArrayLike | None) -> tuple[Floats, Floats]:
    values = _column(index, at_least=3)
    given: Any = years
    if years is None:
        given = np.arange(1, values.size + 1)
        if isinstance(index, pd.Series) and index.index.name == "Year":
            given = index.index
    when = checks.column("years", given, minimum=0, maximum=9999)
    checks.same_length(index=values, years=when)
    repeated = pd.Index(when.round(6)).duplicated()
    if repeated.any():
        raise RowError("years", int(repeated.argmax()), f"{when[repeated.argmax()]:g} appears twice")
    return when, values


def _constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= max(1e-12 * values.max(), 1 / checks.LARGEST))


def _varying(values: Floats) -> Floats:
    if _constant(values):
        raise InputError("index: every year has the same value, so there is no distribution to test")
    return values
