"""Hourly wind from daily means: the drift from day to day, a daily shape, and noise up to the usual spread."""

from __future__ import annotations

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market import clock
from windcore.records import DAY, Record
from windcore.wind.speeds import MAX_SPEED
from windcore.wind.spread import DEFAULT_SPREAD

MIDDAY_DIP = (0.25, 0.1)
"""At hub height, in m/s: the amplitude of the daily wave, lowest at noon, and its rise in the northern summer.

Round figures between ERA5's at 100 m inland (La Haute Borne) and offshore (Horns Rev).
"""
_HOURS = (np.arange(24) - 11.5) / 24
_MODES = np.arange(1, 9)[:, None]
_NOISE = np.cos(np.pi * _MODES * (_HOURS + 0.5)) / _MODES
"""The modes of a random walk over a day, less its mean."""


def fill_days(
    record: Record, to_hub: float, zone: str, random: np.random.Generator
) -> tuple[np.datetime64, Floats]:
    """The first hour of a record of daily means, and a speed in m/s for each hour; NaN on a missing day.

    Each day keeps its mean. At the hub, where speeds are `to_hub` times the record's, the variance within a
    day is on average that of the production index's correction for daily means.
    """
    dates = record.times.astype("datetime64[D]")
    if (repeated := dates[1:] == dates[:-1]).any():
        raise InputError(
            f"dates: the record is daily, but {dates[repeated.argmax()]} has several speeds; average them"
        )
    means = np.full(int((dates[-1] - dates[0]) / DAY) + 1, np.nan)
    means[((dates - dates[0]) / DAY).astype(np.int64)] = record.values * to_hub
    days = dates[0] + np.arange(means.size)

    padded = np.pad(means, 1, mode="edge")
    before, after = np.nan_to_num(padded[:-2] - means), np.nan_to_num(padded[2:] - means)
    drift = np.outer((after - before) / 2, _HOURS) + np.outer(
        (after + before) / 2, _HOURS**2 - np.mean(_HOURS**2)
    )
    summer = -np.cos(2 * np.pi * (days - days.astype("datetime64[Y]")) / DAY / 365.25)
    noon = np.datetime64("2020-01-01T12", "s")
    ahead = (noon - clock.to_utc("zone", np.array([noon]), zone, np.ones(1, bool))[0]) / DAY
    shape = np.outer(MIDDAY_DIP[0] + MIDDAY_DIP[1] * summer, -np.cos(2 * np.pi * (_HOURS + ahead)))

    spread, known = DEFAULT_SPREAD.deviation(means), drift + shape
    left = max(1 - np.nanmean(np.mean(known**2, axis=1) / spread**2), 0)
    noise = random.standard_normal((means.size, _MODES.size)) @ (
        _NOISE * np.sqrt(24 * left / np.sum(_NOISE**2))
    )
    speeds = np.maximum(means[:, None] + known + spread[:, None] * noise, 0)
    speeds *= (means / to_hub / np.maximum(speeds.mean(axis=1), 1e-9))[:, None]
    return dates[0].astype("datetime64[s]"), np.minimum(speeds, MAX_SPEED).ravel()
