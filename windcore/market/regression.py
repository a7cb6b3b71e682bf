"""The small statistics that the market models share."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market.tables import Report
from windcore.variation import correlation, varies

MAX_PERSISTENCE = 0.98


def require_varying(name: str, values: Floats) -> None:
    if not varies(values):
        raise InputError(f"{name}: the values do not vary, so nothing can be fitted to them")


def least_squares(design: Floats, target: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(design, target, rcond=None)[0], dtype=np.float64)


def shared_days(at_least: int, **series: pd.Series) -> pd.DataFrame:
    """The days that all the series have."""
    frame = pd.concat(series, axis=1, join="inner")
    if len(frame) < at_least:
        raise InputError(
            f"{' and '.join(series)} need at least {at_least} days in common, found {len(frame)}"
        )
    for name in series:
        require_varying(name, frame[name].to_numpy())
    return frame


def residual_law(residuals: pd.Series) -> tuple[float, float]:
    """The standard deviation of daily residuals, and their correlation with the day before."""
    daily = residuals.asfreq("D").to_numpy()
    persistence = correlation(daily[1:], daily[:-1]) or 0.0
    return float(residuals.std()), float(np.clip(persistence, -MAX_PERSISTENCE, MAX_PERSISTENCE))


def regression_report(observed: pd.Series, residuals: pd.Series) -> Report:
    return {
        "days": len(observed),
        "r_squared": float(1 - (residuals**2).mean() / observed.var(ddof=0)),
        "mean_absolute_error": float(residuals.abs().mean()),
    }


def persistent_noise(size: int, deviation: float, persistence: float, random: np.random.Generator) -> Floats:
    """A stationary Gaussian AR(1) series."""
    shocks = deviation * random.standard_normal(size)
    shocks[1:] *= np.sqrt(1 - persistence**2)
    bands = np.stack([np.ones(size), np.full(size, -persistence)])
    return scipy.linalg.solve_banded((1, 0), bands, shocks)


def normal_scores(count: int) -> Floats:
    """Equally likely values of a standard normal variable, rising, with a variance of exactly 1."""
    scores = scipy.special.ndtri((np.arange(count) + 0.5) / count)
    return np.asarray(scores / scores.std(), dtype=np.float64)


def without_growth(output: pd.Series) -> pd.Series:
    """A fleet's dated output at its mean size. Under three years, growth cannot be told from weather, and stays."""
    years = (output.index - output.index[0]).to_numpy() / np.timedelta64(8766, "h")
    means = output.groupby(years.astype(np.int64)).mean()[: int(years[-1] + 0.05)]
    if (means := means[means > 0]).size < 3:
        return output
    steady = output / np.exp(np.polyfit(means.index, np.log(means), 1)[0] * years)
    return steady * (output.mean() / steady.mean())
