"""Hourly wind from 6-hourly: an Ornstein-Uhlenbeck process in log speed, bridged through the given values.

Tankov (2021), model F. X = ln(V + offset) follows dX = k (θ - X) dt + σ dW, with t in hours. The source has
no offset. Real log speeds have a long lower tail, which without one puts too much noise on strong winds.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.market import clock, tables
from windcore.market.regression import require_varying
from windcore.market.tables import Report
from windcore.model_table import ModelTable, Value
from windcore.records import HOUR, Record, as_times
from windcore.variation import correlation
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.periods import describe_step
from windcore.wind.speeds import MAX_SPEED, speed_record

KIND = "hourly_wind"
MAX_STEP_HOURS = 12
MIN_VALUES = 100
OFFSET_IN_MEANS = 2.0
CALM = 0.1
"""In m/s: the least value whose logarithm is taken."""


@dataclass(frozen=True)
class HourlyWindModel:
    """θ is `log_mean`, k is `reversion` per hour, σ is `volatility` per √hour; `offset` is in m/s."""

    log_mean: float
    reversion: float
    volatility: float
    offset: float
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.number("log_mean", self.log_mean, -5, 10)
        checks.number("reversion", self.reversion, 1e-6, 10)
        checks.number("volatility", self.volatility, 0, 10)
        checks.number("offset", self.offset, 0, 1000)

    def table(self) -> ModelTable:
        return tables.write_fields(KIND, self)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> HourlyWindModel:
        return cls(**tables.read_fields(KIND, cls, table))


def fit_hourly_wind(
    dates: Any, speeds: ArrayLike, *, offset: float | None = None, curve: str | PowerCurve = DEFAULT_CURVE
) -> HourlyWindModel:
    """Fit θ, k and σ to the mean, variance and autocorrelation of the log speeds, hourly or coarser.

    The method is Tankov's (2021). The report compares the bridged series with the record; an hourly record
    is first thinned to every sixth value, so that the hours between are a real test.

    Args:
        dates, speeds: In m/s, 12 hours apart at most.
        offset: Added to the speeds before the logarithm, m/s; twice their mean if left out.
        curve: The power curve with which the report compares energy.
    """
    values, step = _on_grid(dates, speed_record(dates, speeds))[1:]
    model = estimate(values, step, offset)
    random = np.random.default_rng(DEFAULT_SEED)
    if step == 1:
        restored = bridge(model, values[::6], 6, random)
        values = values[: restored.size]
    else:
        restored = bridge(model, values, step, random)
    report = _compare(values, step, restored, power_curve(curve))
    return dataclasses.replace(
        model, fit={"values": int(np.isfinite(values).sum()), "step_hours": step, **report}
    )


def estimate(speeds: Floats, step: int, offset: float | None = None) -> HourlyWindModel:
    """The model of evenly spaced speeds, `step` hours apart, with NaN in their gaps."""
    known = speeds[~np.isnan(speeds)]
    if known.size < MIN_VALUES:
        raise InputError(
            f"speeds needs at least {MIN_VALUES} values to fit the hourly model, found {known.size}"
        )
    shift = OFFSET_IN_MEANS * known.mean() if offset is None else checks.number("offset", offset, 0, 1000)
    logs = np.log(np.maximum(speeds + shift, CALM))
    require_varying("speeds", logs[~np.isnan(logs)])
    kept = float(np.clip(correlation(logs[1:], logs[:-1]) or 0, 0.01, 0.9999))
    reversion = -math.log(kept) / step
    volatility = math.sqrt(2 * reversion * np.nanvar(logs))
    return HourlyWindModel(float(np.nanmean(logs)), reversion, volatility, float(shift))


def bridge(model: HourlyWindModel, speeds: Floats, step: int, random: np.random.Generator) -> Floats:
    """Hourly speeds through values `step` hours apart, from the first to the last. A gap stays a gap.

    Each hour is drawn from its exact distribution given the hour before, x, and the next given value, y. With
    r = exp(-k), q = exp(-k × hours left) and s² = σ²/2k, all about θ, it is normal with
    mean (r (1 - q²) x + q (1 - r²) y) / (1 - r²q²) and variance s² (1 - r²)(1 - q²) / (1 - r²q²).
    """
    logs = np.log(np.maximum(speeds + model.offset, CALM)) - model.log_mean
    hourly = np.empty((speeds.size, step))
    hourly[:, 0] = speeds
    r, variance = math.exp(-model.reversion), model.volatility**2 / (2 * model.reversion)
    current = logs[:-1]
    for hour in range(1, step):
        q = r ** (step - hour)
        total = 1 - (r * q) ** 2
        mean = (r * (1 - q * q) * current + q * (1 - r * r) * logs[1:]) / total
        deviation = math.sqrt(variance * (1 - r * r) * (1 - q * q) / total)
        current = mean + deviation * random.standard_normal(mean.size)
        hourly[:-1, hour] = np.clip(np.exp(current + model.log_mean) - model.offset, 0, MAX_SPEED)
    return hourly.ravel()[: (speeds.size - 1) * step + 1]


def bridge_to_hours(
    dates: Any, speeds: ArrayLike, model: HourlyWindModel | None = None, *, seed: int = DEFAULT_SEED
) -> pd.Series:
    """Speeds in m/s for every hour between the record's values, which are kept. Gaps are not bridged.

    Args:
        dates, speeds: In m/s, 12 hours apart at most. A record finer than an hour is averaged.
        model: The bridge (Tankov, 2021); fitted to the record itself if left out.
        seed: Of the path.
    """
    random = np.random.default_rng(checks.seed(seed))
    first, values = on_hours(dates, speed_record(dates, speeds), model, random)
    times = pd.DatetimeIndex(first + HOUR * np.arange(values.size))
    return pd.Series(values, times, name="speeds").dropna()


def on_hours(
    dates: Any, record: Record, model: HourlyWindModel | None, random: np.random.Generator
) -> tuple[np.datetime64, Floats]:
    """The first hour of a clean record, and the speed of each hour from it, with NaN in the gaps."""
    first, values, step = _on_grid(dates, record)
    return first, bridge(model or estimate(values, step), values, step, random) if step > 1 else values


def step_in_hours(name: str, step: np.timedelta64) -> int:
    """A step that the bridge can fill."""
    if step % HOUR or step > MAX_STEP_HOURS * HOUR:
        raise InputError(
            f"{name}: the step is {describe_step(step)}; it must be whole hours, {MAX_STEP_HOURS} at most"
        )
    return int(step // HOUR)


def _on_grid(dates: Any, record: Record) -> tuple[np.datetime64, Floats, int]:
    """The first hour, the speeds at every step from it with NaN in the gaps, and the step in hours."""
    clock.within_span("dates", record.times)
    if record.step <= HOUR:
        means = clock.period_means("speeds", record, "h")
        record = Record(means.index.to_numpy(), means.to_numpy(), HOUR)
    step = step_in_hours("dates", record.step)
    positions, remainders = np.divmod(record.times - record.times[0], record.step)
    if remainders.any():
        stamp = record.times[(remainders != np.timedelta64(0, "s")).argmax()]
        row = int((as_times("dates", dates) == stamp).argmax())
        raise RowError("dates", row, f"{pd.Timestamp(stamp)} is off the record's step of {step} hours")
    values = np.full(positions[-1] + 1, np.nan)
    values[positions] = record.values
    return record.times[0].astype("datetime64[h]").astype("datetime64[s]"), values, step


def _compare(real: Floats, step: int, restored: Floats, curve: PowerCurve) -> Report:
    report: Report = {}
    if np.isnan(restored).all():
        return report
    energy, variance = np.nanmean(curve.power(real)), np.nanvar(real)
    if energy > 0:
        report["energy_ratio"] = float(np.nanmean(curve.power(restored)) / energy)
    if variance > 0:
        report["variance_ratio"] = float(np.nanvar(restored) / variance)
    for lag in (1, 3, 6, 24):
        for name, series, spacing in (("real", real, step), ("restored", restored, 1)):
            rows = lag // spacing
            found = None if lag % step else correlation(series[rows:], series[:-rows])
            if found is not None:
                report[f"autocorrelation_{lag}h_{name}"] = found
    return report
