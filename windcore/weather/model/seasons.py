"""Least-squares fits of the seasons: the Fourier mean, and a variance that stays positive."""

from __future__ import annotations

import numpy as np
import scipy

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.weather.measuring.days import LEAP_DAY, YEAR, day_of_year, decimal_year, fourier_terms
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.parameters import CALENDAR

VARIANCE_FORMS = ("sine and cosine", "cosine only", "day by day")
MAX_HARMONICS = 12
VARIANCE_FLOOR = 0.1
"""No day's variance is under this share of the year's mean."""

_MIN_DAY_COUNT = 5


class Regression:
    """Least squares on fixed columns, for many series in turn."""

    def __init__(self, columns: Floats) -> None:
        self.columns = columns
        self._solver = np.linalg.pinv(columns.T @ columns, hermitian=True) @ columns.T

    def coefficients(self, values: Floats) -> Floats:
        return self._solver @ values

    def residuals(self, values: Floats) -> Floats:
        return values - self.columns @ self.coefficients(values)

    def robust_errors(self, values: Floats) -> Floats:
        """White's standard errors, for noise that is independent but of any variance."""
        return np.sqrt(self._solver**2 @ self.residuals(values) ** 2)

    def correlated_errors(self, valid: np.ndarray, deviations: Floats, covariances: Floats) -> Floats:
        """Standard errors when the noise is `deviations` times a series of these autocovariances."""
        weights = np.zeros((valid.size, self.columns.shape[1]))
        weights[valid] = (self._solver * deviations).T
        kernel = np.r_[covariances[:0:-1], covariances][:, None]
        spread = scipy.signal.fftconvolve(weights, kernel, mode="same", axes=0)
        return np.sqrt((weights * spread).sum(axis=0))


class Seasons:
    """The regressions on the calendar, set up once for a record's valid days."""

    def __init__(self, series: DailySeries, harmonics: int, trend: str) -> None:
        days = series.days[series.valid]
        years = decimal_year(days)
        self.day_numbers, self.end, self.terms = day_of_year(days), float(years[-1]), 2 * harmonics + 1
        columns = fourier_terms(self.day_numbers, harmonics)
        self.mean = Regression(columns if trend == "none" else np.column_stack([columns, years - self.end]))
        self._squares = Regression(fourier_terms(self.day_numbers, 3))

    def variance_shape(self, anomalies: Floats) -> Floats:
        coefficients = self._squares.coefficients(anomalies**2)
        return kept_positive(coefficients) if coefficients[0] > 0 else np.eye(7)[0] * anomalies.var()

    def standardise(self, transformed: Floats) -> tuple[Floats, Floats]:
        anomalies = self.mean.residuals(transformed)
        if anomalies.std() < 1e-5 * max(np.abs(transformed).max(), 1):
            raise InputError("values do not vary about their seasonal mean, so there is no weather to model")
        deviations = np.sqrt(self._squares.columns @ self.variance_shape(anomalies))
        return anomalies / deviations, deviations


def kept_positive(coefficients: Floats) -> Floats:
    """Fourier coefficients of a variance, with the harmonics shrunk if it would pass under the floor."""
    level = coefficients[0]
    lowest = (fourier_terms(CALENDAR, coefficients.size // 2) @ coefficients).min()
    if lowest >= VARIANCE_FLOOR * level:
        return coefficients
    return np.r_[level, coefficients[1:] * (1 - VARIANCE_FLOOR) * level / (level - lowest)]


def fit_variance(day_numbers: Floats, squares: Floats, form: str, harmonics: int) -> tuple[Floats, Floats]:
    """The coefficients of the variance, or its 365 values, and their standard errors."""
    if form == "day by day":
        ordinary = day_numbers != LEAP_DAY
        rows = day_numbers[ordinary].astype(np.intp) - 1
        counts = np.bincount(rows, minlength=YEAR)
        if counts.min() < _MIN_DAY_COUNT:
            raise InputError(
                f"a variance day by day needs each day of the year {_MIN_DAY_COUNT} times, and day "
                f"{counts.argmin() + 1} is in the record {counts.min()} times; use a Fourier variance"
            )
        variances = np.bincount(rows, squares[ordinary]) / counts
        variances = np.maximum(variances, VARIANCE_FLOOR * variances.mean())
        return variances, variances * np.sqrt(2 / counts)
    used = np.ones(2 * harmonics + 1, dtype=bool)
    used[2::2] = form != "cosine only"
    fit = Regression(fourier_terms(day_numbers, harmonics)[:, used])
    coefficients, errors = np.zeros(used.size), np.zeros(used.size)
    coefficients[used], errors[used] = fit.coefficients(squares), fit.robust_errors(squares)
    if coefficients[0] <= 0:
        coefficients = np.r_[squares.mean(), np.zeros(2 * harmonics)]
    return kept_positive(coefficients), errors
