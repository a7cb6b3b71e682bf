"""Tables for reading: a model's simulated weather, and its diagnostics by name."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.errors import InputError
from windcore.weather.fitting import diagnostics
from windcore.weather.fitting.calibration import require_enough
from windcore.weather.fitting.validation import simulated_against_real
from windcore.weather.measuring.days import period
from windcore.weather.measuring.series import DailySeries, daily_series, temperature_unit
from windcore.weather.model.simulation import simulate_days
from windcore.weather.model.table import ModelLike, as_model

REPORTS = ("tests", "seasons", "periodogram", "orders", "correlations", "simulated")
MAX_TABLE_PATHS = 100


def model_series(model: ModelLike, dates: Any, values: ArrayLike, unit: str | None = None) -> DailySeries:
    """A record of what the model describes, as days in the model's unit.

    Args:
        model: A `DailyModel` or its table.
        dates, values: The record, at a step of a day or less. NaN is a gap.
        unit: Of the values; the model's if None.
    """
    daily = as_model(model)
    if daily.variable == "temperature" and temperature_unit(unit or daily.unit) != daily.unit:
        raise InputError(f"the values must be in the model's unit, °{daily.unit}")
    return daily_series(dates, values, daily.variable, unit or daily.unit, statistic=daily.statistic)


def diagnose(
    model: ModelLike, series: DailySeries, report: str = "tests", seed: int = DEFAULT_SEED
) -> pd.DataFrame:
    """One of `REPORTS`; `windcore.weather.fitting.diagnostics` and `validation` describe each.

    Args:
        model, series: A model or its table, and the record from `model_series`.
        report: Its name.
        seed: Of the report "simulated".
    """
    daily, name = as_model(model), checks.choice("report", report, REPORTS)
    require_enough(series)
    if np.nanstd(series.values) < 1e-6:
        raise InputError("values hardly vary, so there is nothing to test")
    if name == "simulated":
        return simulated_against_real(daily, series, seed)
    return getattr(diagnostics, name)(daily, series)


def path_table(
    model: ModelLike, first_day: Any, last_day: Any, paths: int = 1, seed: int = DEFAULT_SEED
) -> pd.DataFrame:
    """Date | Path 1 | Path 2 ...: simulated weather.

    Args:
        model, first_day, last_day, paths, seed: As for `simulate_days`, with at most `MAX_TABLE_PATHS` paths.
    """
    values = simulate_days(model, first_day, last_day, checks.whole("paths", paths, 1, MAX_TABLE_PATHS), seed)
    columns = {f"Path {number}": path for number, path in enumerate(values.T, start=1)}
    return pd.DataFrame({"Date": period(first_day, last_day).days, **columns})
