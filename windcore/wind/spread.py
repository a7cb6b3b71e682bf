"""The spread of the wind within a day, which a daily mean hides and a power curve feels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import DAY, Record, as_times, clean_record
from windcore.wind import periods
from windcore.wind.curves import PowerCurve
from windcore.wind.speeds import checked_speeds, speed_record

MIN_DAYS = 30
_BLOCK, _STEPS_A_UNIT = 8192, 8192
MAX_TERMS = 200_000_000
_COARSEST_STEP = np.timedelta64(6 * 3600, "s")


@dataclass(frozen=True)
class SpreadModel:
    """The standard deviation of a day's speeds, in m/s: `base` + `slope` × the day's mean."""

    base: float
    slope: float

    def __post_init__(self) -> None:
        checks.number("spread_base in m/s", self.base, 0, 10)
        checks.fraction("spread_slope", self.slope)

    def deviation(self, mean_speeds: Floats) -> Floats:
        return self.base + self.slope * mean_speeds


DEFAULT_SPREAD = SpreadModel(base=1.0, slope=0.1)
"""For hub speeds: round figures amid the fits to four hourly reanalysis records in western Europe."""


def fit_spread(dates: Any, speeds: ArrayLike, *, speed_unit: str = "m/s") -> SpreadModel:
    """The spread model of a fine record, from its days with at least 90% coverage.

    Args:
        dates, speeds: A record at a step of some hours or less. NaN is a gap.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    record = speed_record(dates, speeds, speed_unit)
    if record.step > _COARSEST_STEP:
        raise InputError(
            f"dates: the spread within a day needs a step of 6 hours or less, not {periods.describe_step(record.step)}"
        )
    days = record.series().groupby(record.times.astype("datetime64[D]"))
    full = days.size() * (record.step / DAY) >= periods.DEFAULT_COVERAGE
    return _fit_line(days.mean()[full].to_numpy(), days.std(ddof=0)[full].to_numpy())


def _fit_line(means: Floats, deviations: Floats) -> SpreadModel:
    """Non-negative least squares, scaled to the observed mean variance: lost energy goes with variance."""
    if means.size < MIN_DAYS:
        raise InputError(f"fitting the spread needs at least {MIN_DAYS} full days, found {means.size}")
    design = np.column_stack([np.ones_like(means), means])
    line = scipy.optimize.nnls(design, deviations)[0]
    fitted = np.sum((design @ line) ** 2)
    base, slope = line * np.sqrt(np.sum(deviations**2) / fitted) if fitted > 0 else line
    return SpreadModel(float(base), float(slope))


def record_spread(
    record: Record, dates: Any, spread: ArrayLike, speed_unit: str, model: SpreadModel | None
) -> Floats | None:
    """A column of standard deviations in m/s, on the stamps of the clean record; None if it is empty.

    Its gaps are filled from `model`, or else from a line fitted to the rest of the column.
    """
    given = checks.column("spread", spread, gaps=True, at_least=0)
    checks.same_length(dates=as_times("dates", dates), spread=given)
    if np.isnan(given).all():
        return None
    given = checked_speeds(given, speed_unit, name="spread")
    known = clean_record(dates, given, name="spread")
    deviations = known.series().reindex(record.times).to_numpy(copy=True)
    missing = np.isnan(deviations)
    if np.sum(deviations[~missing]) > 0.7 * np.sum(record.values[~missing]):
        raise RowError(
            "spread",
            int(np.nanargmax(given)),
            "the column is over 70% of the speeds on average, too large for their standard deviation",
        )
    if missing.any():
        line = model or _fit_line(record.values[~missing], deviations[~missing])
        deviations[missing] = line.deviation(record.values[missing])
    return deviations


def expected_power(curve: PowerCurve, means: ArrayLike, deviations: ArrayLike) -> Floats:
    """Mean kW when the speed is normal with each mean and standard deviation, in m/s.

    The curve is a sum of ramps (v − x)⁺ and two steps, and E(v − x)⁺ = σ (z Φ(z) + φ(z)), z = (μ − x) / σ.

    Args:
        curve: A `PowerCurve`.
        means, deviations: Of the hub speed in each period, m/s.
    """
    mean = checks.column("means", means, minimum=0)
    deviation = checks.column("deviations", deviations, minimum=0)
    checks.same_length(means=mean, deviations=deviation)
    bends = np.diff(np.diff(curve.power_kw) / np.diff(curve.speeds), prepend=0, append=0)
    checks.within_limit(
        "rows × bends in the power curve", mean.size * int(np.count_nonzero(bends)), MAX_TERMS
    )
    sigma = np.maximum(deviation, 1e-9)
    power = curve.power_kw[0] * scipy.special.ndtr((mean - curve.speeds[0]) / sigma)
    power -= curve.power_kw[-1] * scipy.special.ndtr((mean - curve.speeds[-1]) / sigma)
    table, rises = _ramp_table()
    for start in range(0, mean.size, _BLOCK):
        rows = slice(start, start + _BLOCK)
        scale = _STEPS_A_UNIT / sigma[rows]
        for speed, bend in zip(curve.speeds[bends != 0], bends[bends != 0], strict=True):
            above = mean[rows] - speed
            place = np.minimum(np.abs(above) * scale, table.size - 1)
            whole = place.astype(np.intp)
            blur = table.take(whole) + (place - whole) * rises.take(whole)
            power[rows] += bend * (np.maximum(above, 0) + sigma[rows] * blur)
    return np.where(deviation > 1e-9, np.maximum(power, 0), curve.power(mean))


@cache
def _ramp_table() -> tuple[Floats, Floats]:
    """z Φ(z) + φ(z) less z⁺, by |z| up to 8, and its rise to the next entry. Between entries it is right to 1e-9."""
    z = -np.arange(8 * _STEPS_A_UNIT) / _STEPS_A_UNIT
    table = z * scipy.special.ndtr(z) + np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    return table, np.diff(table, append=0)
