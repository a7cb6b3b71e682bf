"""Distributions of a yearly index, fitted to its record. None assumes a unit or a centre.

The normal, log-normal and kernel distributions all keep the record's mean and its n-1 standard deviation, so their
prices differ by shape alone. Under them, years are independent.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hedging.drift import Drift, fit_drift, student_at_score
from windcore.hedging.history import yearly_values

METHODS = ("burn", "normal", "lognormal", "kernel", "student", "drift")
MAX_KERNEL_YEARS = 2_000
FEWEST_STUDENT_YEARS = 4  # With fewer, the predictive distribution has no variance.


def _normal_shortfall(z: Floats | float) -> Floats:
    """E[max(z - Z, 0)] for a standard normal Z."""
    return z * scipy.special.ndtr(z) + np.exp(-0.5 * np.square(z)) / math.sqrt(2 * math.pi)


@dataclass(frozen=True, eq=False)
class History:
    """The record itself, for burn pricing: consecutive years, NaN where one is left out."""

    values: Floats

    @property
    def kept(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    @property
    def mean(self) -> float:
        return float(self.kept.mean())

    @property
    def deviation(self) -> float:
        return float(self.kept.std(ddof=1))


@dataclass(frozen=True)
class Normal:
    """Independent, normal years, with a mean and a standard deviation in the index's unit."""

    mean: float
    deviation: float

    def __post_init__(self) -> None:
        checks.number("mean", self.mean)
        checks.positive("deviation", self.deviation)

    def cdf(self, index: Floats) -> Floats:
        return scipy.special.ndtr((index - self.mean) / self.deviation)

    def at_score(self, scores: Floats) -> Floats:
        """The index whose rank is that of each standard normal score."""
        return self.mean + self.deviation * scores

    def shortfall(self, strike: float) -> float:
        """E[max(strike - index, 0)]."""
        return self.deviation * float(_normal_shortfall((strike - self.mean) / self.deviation))

    def excess(self, strike: float) -> float:
        """E[max(index - strike, 0)]."""
        return self.deviation * float(_normal_shortfall((self.mean - strike) / self.deviation))


@dataclass(frozen=True)
class LogNormal:
    """The log-normal distribution with this mean and standard deviation, both of the index and not of its log."""

    mean: float
    deviation: float

    def __post_init__(self) -> None:
        checks.positive("mean", self.mean)
        checks.positive("deviation", self.deviation)

    @property
    def log_deviation(self) -> float:
        return math.sqrt(math.log1p((self.deviation / self.mean) ** 2))

    def _score(self, index: Floats | float) -> Floats:
        ratio = np.maximum(index / self.mean, 1e-300)
        return np.log(ratio) / self.log_deviation + self.log_deviation / 2

    def cdf(self, index: Floats) -> Floats:
        return scipy.special.ndtr(self._score(index))

    def at_score(self, scores: Floats) -> Floats:
        return self.mean * np.exp(self.log_deviation * (scores - self.log_deviation / 2))

    def shortfall(self, strike: float) -> float:
        z, ndtr = self._score(strike), scipy.special.ndtr
        return max(0.0, float(strike * ndtr(z) - self.mean * ndtr(z - self.log_deviation)))

    def excess(self, strike: float) -> float:
        z, ndtr = self._score(strike), scipy.special.ndtr
        return max(0.0, float(self.mean * ndtr(self.log_deviation - z) - strike * ndtr(-z)))


@dataclass(frozen=True, eq=False)
class Kernel:
    """An equal mixture of normal distributions of deviation `bandwidth`, one on each of the `centres`."""

    centres: Floats
    bandwidth: float

    @property
    def mean(self) -> float:
        return float(self.centres.mean())

    @property
    def deviation(self) -> float:
        return math.hypot(float(self.centres.std()), self.bandwidth)

    def cdf(self, index: Floats) -> Floats:
        total = np.zeros(np.shape(index))
        for centre in self.centres:
            total += scipy.special.ndtr((index - centre) / self.bandwidth)
        return total / self.centres.size

    def at_score(self, scores: Floats) -> Floats:
        return np.interp(scores, *self._score_table)

    @cached_property
    def _score_table(self) -> tuple[Floats, Floats]:
        """Normal scores and their index values. Each tail is summed from its own side, to keep its digits."""
        reach = 9 * self.bandwidth
        grid = np.linspace(self.centres.min() - reach, self.centres.max() + reach, 4001)
        below, above = self.cdf(grid), Kernel(-self.centres, self.bandwidth).cdf(-grid)
        table = np.where(below < 0.5, 1, -1) * scipy.special.ndtri(np.minimum(below, above))
        return np.maximum.accumulate(table), grid

    def shortfall(self, strike: float) -> float:
        return self.bandwidth * float(_normal_shortfall((strike - self.centres) / self.bandwidth).mean())

    def excess(self, strike: float) -> float:
        return self.bandwidth * float(_normal_shortfall((self.centres - strike) / self.bandwidth).mean())


@dataclass(frozen=True)
class Student:
    """The predictive distribution of a normal index whose mean and spread are known only from `count` years.

    One year is mean + deviation * sqrt(1 + 1/count) * t, with count - 1 degrees of freedom. The years of a
    contract share the unknown mean and spread, so they are not independent: their mean over T years has the
    scale deviation * sqrt(1/T + 1/count), which no length of term takes to zero.
    """

    mean: float
    deviation: float
    count: int

    def __post_init__(self) -> None:
        checks.number("mean", self.mean)
        checks.positive("deviation", self.deviation)
        checks.whole('years of record for the "student" method', self.count, FEWEST_STUDENT_YEARS)

    def scale(self, years: int = 1) -> float:
        return self.deviation * math.sqrt(1 / years + 1 / self.count)

    def at_score(self, scores: Floats, years: int = 1) -> Floats:
        return self.mean + self.scale(years) * student_at_score(self.count - 1, scores)

    def shortfall(self, strike: float) -> float:
        return self._partial_mean((strike - self.mean) / self.scale())

    def excess(self, strike: float) -> float:
        return self._partial_mean((self.mean - strike) / self.scale())

    def _partial_mean(self, z: float) -> float:
        freedom = self.count - 1
        log_density = -(freedom + 1) / 2 * math.log1p(z * z / freedom) - scipy.special.betaln(
            0.5, freedom / 2
        )
        tail = (freedom + z * z) / (freedom - 1) * math.exp(log_density) / math.sqrt(freedom)
        return self.scale() * max(0.0, float(z * scipy.special.stdtr(freedom, z) + tail))


IndependentLaw = Normal | LogNormal | Kernel
FittedLaw = IndependentLaw | Student | Drift
Law = History | FittedLaw


def method_name(method: str) -> str:
    """One of `METHODS`. "log-normal" is read as "lognormal"."""
    if isinstance(method, str) and checks.key(method) == "log_normal":
        return "lognormal"
    return checks.choice("method", method, METHODS)


def varies(values: Floats) -> bool:
    """Whether the values differ by more than rounding."""
    return bool(values.std() > max(1e-11 * np.abs(values).max(), 1 / checks.LARGEST))


def fit_law(index: ArrayLike, method: str = "normal", name: str = "index") -> Law:
    """The distribution of the coming years, from a yearly record.

    The kernel's bandwidth follows the normal reference rule, 1.06 s n^(-1/5) (Silverman, 1986); the mixture is
    then shrunk about its mean, so that smoothing adds no variance.

    Args:
        index: a value a year in any unit, NaN for a year left out; a Series may be labelled by years.
        method: one of `METHODS`. All but "drift" assume a level that stays where the record's mean is.
        name: what errors call the record.
    """
    method, record = method_name(method), yearly_values(index, name).to_numpy()
    if method == "lognormal" and np.nanmin(record) <= 0 and varies(History(record).kept):
        given = np.asarray(index, dtype=np.float64)
        row = int((given <= 0).argmax())
        raise RowError(
            name, row, f'the "lognormal" method needs values above 0, found {checks.exact(given[row])}'
        )
    return fit_values(record, method, name)


def fit_values(record: Floats, method: str, name: str = "index") -> Law:
    """`fit_law` for a `record` and a `method` that have been checked."""
    history = History(record)
    if method == "burn":
        return history
    values, mean, deviation = history.kept, history.mean, history.deviation
    if not varies(values):
        raise InputError(
            f'{name} is {mean:g} in every year, so no distribution can be fitted; only "burn" can price it'
        )
    if method == "normal":
        return Normal(mean, deviation)
    if method == "drift":
        return fit_drift(record)
    if method == "student":
        return Student(mean, deviation, values.size)
    if method == "lognormal":
        return LogNormal(mean, deviation)
    checks.within_limit('years for the "kernel" method', values.size, MAX_KERNEL_YEARS)
    bandwidth = 1.06 * deviation * values.size**-0.2
    shrink = deviation / math.hypot(float(values.std()), bandwidth)
    return Kernel(mean + shrink * (values - mean), shrink * bandwidth)


def each_year(law: FittedLaw, years: int) -> list[IndependentLaw | Student]:
    """The distributions of the coming `years`, each taken alone; just one if `law` makes them all alike."""
    if not isinstance(law, Drift):
        return [law]
    if law.runs_out(years):
        raise InputError(
            f'the record falls so steeply that the "drift" method expects it to average {law.means(years).mean():.3g} '
            "over the term, which it cannot: correct a break, start from a later year, or shorten the term"
        )
    deviations = law.deviation * np.sqrt(np.diag(law.covariance(years)) / (1 + 1 / law.count))
    return [Student(*year, law.count) for year in zip(law.means(years), deviations, strict=True)]


def simulate_index(law: Law, paths: int, years: int, generator: np.random.Generator) -> Floats:
    """Draws of the index, a row per path and a column per year. A `History` is resampled year by year.

    Args:
        law: from `fit_law`.
        paths, years: how many scenarios, and how many years in each.
        generator: a NumPy random generator.
    """
    if isinstance(law, History):
        return generator.choice(law.kept, (paths, years))
    scores = generator.standard_normal((paths, years))
    if isinstance(law, Drift):
        return law.paths(scores, generator.standard_normal(paths))
    if not isinstance(law, Student):
        return law.at_score(scores)
    spreads = law.deviation * np.sqrt((law.count - 1) / generator.chisquare(law.count - 1, (paths, 1)))
    return law.mean + spreads * (scores + generator.standard_normal((paths, 1)) / math.sqrt(law.count))
