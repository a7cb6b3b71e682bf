"""The daily model in state-space form: each day's normal distribution, from a stationary start or observed days.

The state holds the ARMA part in Harvey's form, whose first entry is X(t), and last the model's `slow_parts`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.remembering import remembers_last
from windcore.weather.measuring.days import MAX_DAYS, Days, Period, standard_periods
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.parameters import DailyModel
from windcore.weather.model.transform import BoxCox

FORGOTTEN = 1e-8
"""The weight below which an old shock is left out."""


@dataclass(frozen=True, eq=False)
class State:
    """The normal distribution of the state at the end of a day."""

    mean: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class DayLaws:
    """Each day's transformed value is normal, with this mean and standard deviation."""

    mean: Floats
    sd: Floats
    transform: BoxCox


@dataclass(frozen=True, eq=False)
class System:
    """state(t) = transition @ state(t-1) + fast e(t) + slow @ η(t), where η are standard normal."""

    transition: Floats
    fast: Floats
    slow: Floats


def system(model: DailyModel) -> System:
    size, (deviations, persistences) = _arma_size(model), model.slow_parts
    fast, slow = np.zeros(size + deviations.size), np.zeros((size + deviations.size, deviations.size))
    transition = scipy.linalg.block_diag(np.eye(size, k=1), np.diag(persistences * (deviations > 0)))
    transition[: len(model.ar), 0] = model.ar
    fast[: len(model.ma) + 1] = (1, *model.ma)
    slow[size:] = np.diag(deviations * np.sqrt(1 - persistences**2))
    return System(transition, fast, slow)


def _arma_size(model: DailyModel) -> int:
    return max(len(model.ar), len(model.ma) + 1)


def stationary_state(model: DailyModel, day: np.datetime64) -> State:
    """The state on a day of which nothing is known but its place in the year."""
    form, size = system(model), _arma_size(model)
    responses = _orbit(form.transition[:size, :size], form.fast[:size])
    variances = model.innovation_variance(day - np.arange(len(responses)))
    covariance = np.diag(np.r_[np.zeros(size), model.slow_parts[0] ** 2])
    covariance[:size, :size] = responses.T @ (responses * variances[:, None])
    return State(np.zeros(form.fast.size), covariance)


def starting_state(model: DailyModel, first_day: np.datetime64, observed: DailySeries | None) -> State:
    """The state on the eve of `first_day`, given the days observed until then, if any."""
    eve = first_day - 1
    if observed is None:
        return stationary_state(model, eve)
    if observed.days[-1] > eve:
        raise InputError(
            f"observed runs to {observed.days[-1]}, but the days to price start on {first_day}; "
            "it must end before then"
        )
    checks.within_limit("days since the last one observed", (eve - observed.days[-1]).astype(int), MAX_DAYS)
    days = Period(max(observed.days[0], observed.days[-1] - MAX_DAYS), eve).days
    filtered = _kalman(model, DailySeries(days, observed.on(days)))
    return State(filtered.filtered_state[:, -1].copy(), filtered.filtered_state_cov[:, :, -1].copy())


def day_laws(model: DailyModel, days: Days, start: State | None = None) -> DayLaws:
    """The distribution of each of a run of days, from the state on its eve."""
    start = start or stationary_state(model, days[0] - 1)
    loadings, responses = _loadings(model, days)
    squares = np.trim_zeros(responses**2, "b")
    variance = np.convolve(model.innovation_variance(days), squares)[: days.size]
    variance += ((loadings @ start.covariance) * loadings).sum(axis=1)
    deviations, persistences = model.slow_parts
    renewed = 1 - persistences ** (2 * np.arange(1, days.size + 1)[:, None])
    variance += ((deviations * model.slow_weights(days)) ** 2 * renewed).sum(axis=1)
    return DayLaws(model.seasonal_mean(days) + loadings @ start.mean, np.sqrt(variance), model.transform)


def year_laws(model: DailyModel) -> DayLaws:
    """The distribution of each of 365 days, with no trend. Callers must not change it."""
    return _year_laws(replace(model, trend=None))


@remembers_last
def _year_laws(model: DailyModel) -> DayLaws:
    return day_laws(model, standard_periods(2001)[-1].days)


def day_covariances(model: DailyModel, days: Days) -> Floats:
    """The stationary covariance of the transformed values of every pair in a run of days."""
    loadings, responses = _loadings(model, days)
    size, (deviations, persistences) = _arma_size(model), model.slow_parts
    loadings, start = loadings[:, :size], stationary_state(model, days[0] - 1).covariance[:size, :size]
    shocks = np.tril(scipy.linalg.toeplitz(responses)) * np.sqrt(model.innovation_variance(days))
    slow = sum(
        np.outer(weights, weights) * scipy.linalg.toeplitz(persistence ** np.arange(days.size))
        for weights, persistence in zip((deviations * model.slow_weights(days)).T, persistences, strict=True)
    )
    return loadings @ start @ loadings.T + shocks @ shocks.T + slow


def standardised_residuals(model: DailyModel, series: DailySeries) -> Floats:
    """Each day's error of forecast from the days before, in standard deviations. A gap stays NaN."""
    filtered = _kalman(model, series, states=False)
    residuals = np.full(series.days.size, np.nan)
    valid = series.valid
    residuals[valid] = filtered.forecasts_error[0, valid] / np.sqrt(filtered.forecasts_error_cov[0, 0, valid])
    return residuals


def transformed_values(model: DailyModel, series: DailySeries) -> Floats:
    """The series on the model's scale. A model without a shift reads a calm day as 0.1 m/s."""
    calm = (series.values == 0) & (model.transform.power is not None) & (model.transform.shift == 0)
    return model.transform.forward(np.where(calm, 0.1, series.values))


def _loadings(model: DailyModel, days: Days) -> tuple[Floats, Floats]:
    """How each day depends on the starting state, and on a shock of 0, 1, 2, ... days before."""
    form, size = system(model), _arma_size(model)
    rows = _orbit(form.transition[:size, :size].T, np.eye(size)[0])[: days.size + 1]
    padded = np.zeros((days.size + 1, form.fast.size))
    padded[: len(rows), :size] = rows
    responses = padded[:-1] @ form.fast
    kept = form.transition.diagonal()[size:] ** np.arange(1, days.size + 1)[:, None]
    padded[1:, size:] = model.slow_weights(days) * kept
    return padded[1:], responses


def _orbit(matrix: Floats, vector: Floats) -> Floats:
    """The rows v, Mv, M²v, ..., by doubling, until they are negligible."""
    rows, power = vector[None, :], matrix
    while np.abs(power).max() > FORGOTTEN:
        checks.within_limit("days for which the model's ar part remembers a shock", len(rows), 65_536)
        rows = np.vstack([rows, rows @ power.T])
        power = power @ power
    return rows


def _kalman(model: DailyModel, series: DailySeries, states: bool = True) -> Any:
    """The Kalman filter, which steps over a gap without an update. Without `states` only its forecasts are kept."""
    from statsmodels.tsa.statespace.kalman_filter import MEMORY_CONSERVE, MEMORY_NO_FORECAST, KalmanFilter

    form, days = system(model), series.days
    design = np.zeros((1, form.fast.size, days.size))
    design[0, 0], design[0, _arma_size(model) :] = 1, model.slow_weights(days).T
    shocks = np.repeat(np.eye(1 + form.slow.shape[1])[:, :, None], days.size, axis=2)
    shocks[0, 0] = model.innovation_variance(days + 1)
    kalman = KalmanFilter(k_endog=1, k_states=form.fast.size, k_posdef=len(shocks), tolerance=0)
    kalman.bind((transformed_values(model, series) - model.seasonal_mean(days))[:, None].copy())
    kalman["design"], kalman["state_cov"] = design, shocks
    kalman["transition"], kalman["selection"] = form.transition, np.column_stack([form.fast, form.slow])
    start = stationary_state(model, days[0])
    kalman.initialize_known(start.mean, start.covariance)
    return kalman.filter(conserve_memory=0 if states else MEMORY_CONSERVE & ~MEMORY_NO_FORECAST)
