"""The daily model: a seasonal mean, ARMA anomalies of seasonal variance, and a slow component.

    BoxCox(value on day t) = mean(t) + X(t) + √(var(t) / mean var) Z(t) + L(t)
    X(t) = Σ ar_i X(t-i) + e(t) + Σ ma_j e(t-j),    e(t) normal, of variance var(t)
    Z(t) = an AR(1) of standard deviation slow_sd, whose memory halves in slow_half_life days
    L(t) = the doubt about a drifting level, of which mean(t) holds the forecast

Without Z and L it is the model of Aydin (2019, ch. 3), after Benth and Šaltytė Benth.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging.drift import DAMPING, Drift
from windcore.weather.measuring.days import YEAR, Days, day_of_year, decimal_year, fourier_terms
from windcore.weather.model.slow import PERIOD_COVERAGE
from windcore.weather.model.transform import BoxCox

MAX_ROOT = 0.999
_SETTLED = 150  # Years, after which a damped drift has stopped moving.
CALENDAR = np.arange(2, 2 * YEAR + 1) / 2
"""Days 1, 1.5, ... 365, which hold every value of `day_of_year`."""


@dataclass(frozen=True)
class Trend:
    """A straight line through 0 at `year`, in transformed units. It stays at 0 afterwards unless it continues.

    With a `drift`, whose level is 0, `year` is the middle of the last full year, and the drift's forecast follows.
    """

    per_year: float
    year: float
    continues: bool = False
    drift: Drift | None = None

    def at(self, days: Days) -> Floats:
        years = decimal_year(days) - self.year
        line = self.per_year * (years if self.continues else np.minimum(years, 0))
        if self.drift is None:
            return line
        means = np.r_[0, self.drift.means(_years_ahead(years))]
        return line + np.interp(years, np.arange(means.size), means)

    def doubt(self, days: Days) -> Floats:
        """The standard deviation of the drifting level; 0 on the days that it was fitted to.

        The drift's years are Student's. These are normal, and widened to price a put at the mean alike.
        """
        assert self.drift is not None
        years, freedom = decimal_year(days) - self.year, self.drift.count - 1
        levels = np.r_[
            self.drift.doubt[0], self.drift.covariance(_years_ahead(years), noise=False).diagonal()
        ]
        widening = freedom / 2 / scipy.special.poch((freedom - 1) / 2, 0.5) ** 2
        variances = widening * (1 + np.interp(years, np.arange(levels.size), levels)) - 1
        return self.drift.deviation * np.sqrt(variances) * (years > PERIOD_COVERAGE - 0.5)


def _years_ahead(years: Floats) -> int:
    return int(np.clip(years.max() + 1, 1, _SETTLED))


@dataclass(frozen=True)
class DailyModel:
    """`mean` and `variance` are Fourier coefficients: constant, cos 1, sin 1, cos 2, sin 2, ...

    With `day_by_day`, `variance` holds the 365 days' own variances. Wind is in m/s.

    Args:
        transform: From the weather to the model's scale, which is the unit of all that follows.
        mean, variance, day_by_day: The seasons of the value and of its daily shock.
        ar, ma: The ARMA's coefficients.
        slow_sd, slow_half_life: The slow component's deviation, and its memory in days.
        trend: A line, or a drifting level.
        variable, unit: wind in m/s, capacity factor as a fraction, or temperature in C or F.
        lognormal, statistic: See the attributes.
    """

    transform: BoxCox
    mean: tuple[float, ...]
    variance: tuple[float, ...]
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    day_by_day: bool = False
    slow_sd: float = 0.0
    slow_half_life: float = 60.0
    trend: Trend | None = None
    variable: str = "wind"
    unit: str = "m/s"
    lognormal: tuple[float, float] | None = None
    """The mean and standard deviation of the record's logarithms, for the independent log-normal variant."""
    statistic: str = "mean"
    """Which of a day's temperatures is modelled: its "mean", "min" or "max"."""

    def __post_init__(self) -> None:
        if self._variances.min() <= 0:
            day = CALENDAR[self._variances.argmin()]
            raise InputError(
                f"model: the variance must be above 0 on every day, and is {self._variances.min():.3g} on "
                f"day {day:.0f}"
            )
        if self.ar and np.abs(np.roots([1, *(-value for value in self.ar)])).max() > MAX_ROOT:
            raise InputError("model: the ar coefficients are not stationary, so an anomaly would never fade")

    def seasonal_mean(self, days: Days) -> Floats:
        """mean(t), with the trend, in transformed units."""
        seasons = self._means[calendar_rows(days)]
        return seasons if self.trend is None else seasons + self.trend.at(days)

    def innovation_variance(self, days: Days) -> Floats:
        return self._variances[calendar_rows(days)]

    def slow_weight(self, days: Days) -> Floats:
        return np.sqrt(self.innovation_variance(days) / self._variances[::2].mean())

    @property
    def slow_persistence(self) -> float:
        """The slow component's correlation from one day to the next."""
        return 0.5 ** (1 / self.slow_half_life)

    @property
    def drift(self) -> Drift | None:
        return self.trend.drift if self.trend else None

    @property
    def slow_parts(self) -> tuple[Floats, Floats]:
        """The deviation of each AR(1), Z and then L if there is one, and its correlation from one day to the next."""
        parts = [(self.slow_sd, self.slow_persistence)]
        deviations, persistences = np.transpose(parts + [(1.0, DAMPING ** (1 / YEAR))] * bool(self.drift))
        return deviations, persistences

    def slow_weights(self, days: Days) -> Floats:
        """Days x `slow_parts`: what each is multiplied by."""
        seasonal = self.slow_weight(days)
        return np.column_stack(
            [seasonal, self.trend.doubt(days)] if self.trend and self.drift else [seasonal]
        )

    def with_volatility(self, factor: float) -> DailyModel:
        """The model with every transformed anomaly multiplied by `factor`."""
        trend = self.trend
        if trend and trend.drift:
            trend = replace(trend, drift=replace(trend.drift, deviation=factor * trend.drift.deviation))
        return replace(
            self,
            trend=trend,
            variance=tuple(factor**2 * value for value in self.variance),
            slow_sd=factor * self.slow_sd,
            lognormal=self.lognormal and (self.lognormal[0], factor * self.lognormal[1]),
        )

    @cached_property
    def _means(self) -> Floats:
        return fourier_terms(CALENDAR, len(self.mean) // 2) @ self.mean

    @cached_property
    def _variances(self) -> Floats:
        if self.day_by_day:
            return np.interp(CALENDAR, np.arange(1, YEAR + 1), self.variance)
        return fourier_terms(CALENDAR, len(self.variance) // 2) @ self.variance


def calendar_rows(days: Days) -> np.ndarray:
    """Each day's place in `CALENDAR`."""
    return (2 * day_of_year(days) - 2).astype(np.intp)
