"""Breaks and drift in a long record: a moved mast, a new sensor, growing trees."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import Record
from windcore.wind import periods
from windcore.wind.alignment import named_record
from windcore.wind.diagnostics import trend
from windcore.wind.speeds import speed_record

MIN_YEARS = 8
DRAWS = 4_999
DEFAULT_SIGNIFICANCE = 0.01


@dataclass(frozen=True, eq=False)
class Homogeneity:
    """`verdict` is "none", "break" or "drift". The changes are fractions of the mean speed.

    `break_year` is the first year at the new level, and `yearly` is Year | Mean speed | Step | Trend, or Ratio in
    place of Mean speed when the record was compared with a neighbour.
    """

    verdict: str
    break_year: int
    break_change: float
    break_p_value: float
    break_p_value_error: float
    drift_per_decade: float
    drift_p_value: float
    years: int
    yearly: pd.DataFrame

    @property
    def flagged(self) -> bool:
        return self.verdict != "none"

    @property
    def message(self) -> str:
        if self.verdict == "break":
            return f"Break: the mean speed moves by {self.break_change:+.1%} from {self.break_year}"
        if self.verdict == "drift":
            return f"Drift: the mean speed moves by {self.drift_per_decade:+.1%} a decade"
        return "No break or drift found"


def check_homogeneity(
    dates: Any,
    speeds: ArrayLike,
    neighbour_dates: Any = None,
    neighbour_speeds: ArrayLike | None = None,
    *,
    significance: float = DEFAULT_SIGNIFICANCE,
    min_coverage: float = periods.DEFAULT_COVERAGE,
    speed_unit: str = "m/s",
    seed: int = DEFAULT_SEED,
) -> Homogeneity:
    """Test the yearly mean speeds for one step (the standard normal homogeneity test) and for a linear trend.

    The step's test is Alexandersson's (1986). If either test is significant, the verdict is the shape that fits
    better by the Bayesian information criterion.

    Args:
        dates, speeds: The time of each mean speed, at a step of a day or less. NaN is a gap.
        neighbour_dates, neighbour_speeds: A sound record nearby. The ratio to it is then tested.
        significance: The p-value under which the record is flagged.
        min_coverage: The fraction of a year under which it is left out.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
        seed: Of the simulated p-value.
    """
    means = yearly_speeds(speed_record(dates, speeds, speed_unit), min_coverage)
    if (neighbour_dates is None) != (neighbour_speeds is None):
        raise InputError("give both neighbour_dates and neighbour_speeds, or neither")
    if neighbour_speeds is not None:
        neighbour = yearly_speeds(
            named_record("neighbour", neighbour_dates, neighbour_speeds, speed_unit), min_coverage
        )
        means = (means / neighbour).dropna().rename("Ratio")
    return homogeneity_of(means, significance, seed)


def yearly_speeds(record: Record, min_coverage: float = periods.DEFAULT_COVERAGE) -> pd.Series:
    """The mean speed of each kept year."""
    periods.require_daily_or_finer(record)
    means = periods.yearly_means(periods.monthly_means(record), min_coverage)["mean"].dropna()
    if means.min() < 0.01:
        raise InputError(f"speeds: the whole of {means.idxmin()} is calm; leave a dead sensor's cells empty")
    return means.rename("Mean speed")


def homogeneity_of(
    means: pd.Series, significance: float = DEFAULT_SIGNIFICANCE, seed: int = DEFAULT_SEED
) -> Homogeneity:
    """`check_homogeneity` on positive values by year."""
    level = checks.number("significance", checks.probability("significance", significance), minimum=0.001)
    years, values = means.index.to_numpy(), means.to_numpy().round(9)
    if values.size < MIN_YEARS:
        raise InputError(
            f"a test for a break or drift needs at least {MIN_YEARS} full years, found {values.size}"
        )
    statistics = _step_statistics(values)
    cut = int(statistics.argmax()) + 1
    noise = np.random.default_rng(checks.seed(seed)).standard_normal((DRAWS, values.size))
    break_p = (1 + int(np.sum(_step_statistics(noise).max(axis=1) >= statistics.max()))) / (1 + DRAWS)
    step = np.where(np.arange(values.size) < cut, values[:cut].mean(), values[cut:].mean())
    line = trend(values, years)
    # The step has one more parameter than the line, its date, which costs a factor n^(1/n) in squared error.
    step_error = np.sum((values - step) ** 2) * values.size ** (1 / values.size)
    better = "break" if step_error < np.sum((values - line.level(years)) ** 2) else "drift"
    return Homogeneity(
        verdict=better if min(break_p, line.p_value) < level else "none",
        break_year=int(years[cut]),
        break_change=float(step[-1] / step[0] - 1),
        break_p_value=break_p,
        break_p_value_error=float(np.sqrt(break_p * (1 - break_p) / DRAWS)),
        drift_per_decade=10 * line.slope / line.mean,
        drift_p_value=line.p_value,
        years=values.size,
        yearly=pd.DataFrame({"Year": years, means.name: values, "Step": step, "Trend": line.level(years)}),
    )


def _step_statistics(values: Floats) -> Floats:
    """T_k = k z̄₁² + (n − k) z̄₂² for a step after each of the first n − 1 values, on the last axis."""
    size = values.shape[-1]
    centred = values - values.mean(axis=-1, keepdims=True)
    sums = np.cumsum(centred / np.maximum(centred.std(axis=-1, ddof=1, keepdims=True), 1e-9), axis=-1)[
        ..., :-1
    ]
    before = np.arange(1, size)
    return sums**2 * size / (before * (size - before))
