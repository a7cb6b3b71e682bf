"""The slow component, fitted so that the model's months and years vary as much as the record's.

A short ARMA forgets within days, so its yearly means are too alike. The fit moves part of the daily variance
into an AR(1) with a memory of weeks to years. Its variance and half-life solve two equations, for the
variances of the yearly and of the monthly means, while the ARMA is refitted to the covariances that remain.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from windcore.checks import Floats
from windcore.hedging.drift import Drift, fit_drift
from windcore.weather.measuring.days import YEAR, Days
from windcore.weather.model.arma import Arma, fit_arma

HALF_LIFE_RANGE = (10.0, 730.0)
MIN_YEARS = 5
PERIOD_COVERAGE = 0.75
"""The share of its days that a month or a year needs for its mean to count."""

_LAG_WEIGHTS = np.array(
    [
        np.maximum(length - np.arange(YEAR), 0) * np.r_[1, [2] * (YEAR - 1)] / length**2
        for length in (YEAR / 12, YEAR)
    ]
)
_LARGEST_SHARE = 0.7
_YEARLY_ALLOWANCE = 1.1**2


@dataclass(frozen=True)
class Spreads:
    """The variances of a record's monthly and yearly means, and the degrees of freedom of the yearly one."""

    monthly: float
    yearly: float
    freedom: int


@dataclass(frozen=True, eq=False)
class Anomalies:
    """A fast ARMA plus a slow AR(1) of this variance and half-life in days."""

    fast: Arma
    slow_variance: float = 0.0
    half_life: float = 60.0

    def slow_covariances(self, count: int) -> Floats:
        return self.slow_variance * decay(self.half_life, count)

    def autocovariances(self, count: int) -> Floats:
        fast = self.fast.autocovariances(min(count, 1500))
        return np.pad(fast, (0, count - fast.size)) + self.slow_covariances(count)

    def spreads(self) -> Floats:
        """The variances of a month's mean and of a year's."""
        return np.array(_spreads_of(self.autocovariances(YEAR)))


def period_means(days: Days, values: Floats, unit: str) -> pd.Series:
    """The mean of each calendar month ("M") or year ("Y") that is full enough, by its number since 1970.

    `days` must rise.
    """
    periods = np.arange(days[0].astype(f"datetime64[{unit}]"), days[-1].astype(f"datetime64[{unit}]") + 2)
    starts, valid = periods.astype("datetime64[D]"), ~np.isnan(values)
    rows = np.repeat(np.arange(periods.size - 1), np.diff(days.searchsorted(starts)))[valid]
    counts, sums = (np.bincount(rows, each, periods.size - 1) for each in (None, values[valid]))
    full = counts >= PERIOD_COVERAGE * np.diff(starts).astype(np.int64)
    return pd.Series(sums[full] / counts[full], periods[:-1][full].astype(np.int64))


def measure_spreads(days: Days, anomalies: Floats, detrended: bool, drifting: bool = False) -> Spreads | None:
    """None with under `MIN_YEARS` years. Each month is measured against the same month of the other years.

    If the level is `drifting`, its wander is taken out of both, which leaves the weather's own spread.
    """
    years, months = (period_means(days, anomalies, unit) for unit in "YM")
    if years.size < MIN_YEARS or months.size < 24:
        return None
    _, seasons, counts = np.unique(months.index.to_numpy() % 12, return_inverse=True, return_counts=True)
    means = months.to_numpy()
    monthly = np.square(means - (np.bincount(seasons, means) / counts)[seasons]).sum() / (
        means.size - counts.size
    )
    freedom = years.size - 1 - detrended
    yearly = float(((years - years.mean()) ** 2).sum() / freedom)
    wander = yearly - drift_of(years).deviation ** 2 if drifting and yearly else 0.0
    return Spreads(float(monthly) - wander, yearly - wander, freedom)


def drift_of(years: pd.Series) -> Drift:
    """Of the yearly `period_means`, among which a missing year keeps its place."""
    return fit_drift(years.reindex(range(years.index[0], years.index[-1] + 1)).to_numpy())


def fit_slow(covariances: Floats, start: Arma, spreads: Spreads) -> Anomalies:
    """Alternate between the slow part, given the fast one, and the fast part, given the slow one."""
    fit = Anomalies(start)
    for _ in range(25):
        variance, half_life = _slow_part(fit.fast, spreads)
        variance = min(variance, _LARGEST_SHARE * covariances[0])
        settled = abs(variance - fit.slow_variance) < 2e-5 * covariances[0]
        remaining = covariances - variance * decay(half_life, covariances.size)
        fit = Anomalies(fit_arma(remaining, start.order, fit.fast.free), variance, half_life)
        if settled:
            break
    return fit


def refits_two_errors_away(covariances: Floats, fit: Anomalies, spreads: Spreads) -> list[list[Anomalies]]:
    """The fits if the variance between years, then that between a year's months, were two errors off either way.

    Variances err by a factor, not by an amount, so neither goes under 0.
    """
    years, within = spreads.yearly, spreads.monthly - spreads.yearly
    of_years, of_months = np.exp(np.outer(np.sqrt(2 / spreads.freedom / np.array([1, 11])), [-2, 2]))

    def refit(yearly: float, between_months: float) -> Anomalies:
        return fit_slow(
            covariances, fit.fast, replace(spreads, monthly=yearly + between_months, yearly=yearly)
        )

    return [[refit(years * by, within) for by in of_years], [refit(years, within * by) for by in of_months]]


def _slow_part(fast: Arma, spreads: Spreads) -> tuple[float, float]:
    """The variance and half-life that supply what the fast part leaves of the two spreads."""
    monthly, yearly = _spreads_of(fast.autocovariances(YEAR))
    missing_monthly, missing_yearly = spreads.monthly - monthly, spreads.yearly - yearly

    def imbalance(half_life: float) -> float:
        month, year = _spreads_of(decay(half_life, YEAR))
        return missing_yearly * month - missing_monthly * year

    shortest, longest = HALF_LIFE_RANGE
    if missing_yearly <= 0 or imbalance(shortest) <= 0:
        # The months ask for more than the years allow. They are the better measured, so the years give a little.
        month, year = _spreads_of(decay(shortest, YEAR))
        allowed = (_YEARLY_ALLOWANCE * spreads.yearly - yearly) / year
        return max(min(missing_monthly / month, allowed), 0.0), shortest
    half_life = longest if imbalance(longest) >= 0 else scipy.optimize.brentq(imbalance, shortest, longest)
    return missing_yearly / _spreads_of(decay(half_life, YEAR))[1], half_life


def _spreads_of(covariances: Floats) -> tuple[float, float]:
    """The variances of the mean over a month and over a year, from the covariances at lags 0 to 364."""
    month, year = (_LAG_WEIGHTS @ covariances).tolist()
    return month, year


def decay(half_life: float, count: int) -> Floats:
    return 0.5 ** (np.arange(count) / half_life)
