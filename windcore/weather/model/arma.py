"""ARMA models fitted to autocovariances, which a record with gaps still gives for every lag.

An AR is statsmodels' Levinson-Durbin. Its `ARIMA` needs a series, where the fit beside a slow component has only
the covariances that remain, and is over 100 times slower; so an MA part is fitted here, by least squares.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy

from windcore.checks import Floats
from windcore.remembering import remembers_last

LAGS = 120
MAX_AR, MAX_MA = 10, 5
AR_ORDERS = tuple((order, 0) for order in range(MAX_AR + 1))
ARMA_ORDERS = tuple((ar, ma) for ar in range(4) for ma in range(1, 4))

_AR_RADIUS, _MA_RADIUS = 0.995, 0.96
"""The roots stay inside these circles, so that `LAGS` days hold the whole forecast."""
_RIDGE = 1e-4
"""Where AR and MA roots cancel, many fits are equally good. This picks one, which rounding otherwise would."""


@dataclass(frozen=True, eq=False)
class Arma:
    ar: Floats
    ma: Floats
    variance: float
    """Of the innovations."""
    free: Floats | None = None
    """The optimiser's own parameters, from which a refit to nearby covariances can start."""

    @property
    def order(self) -> tuple[int, int]:
        return self.ar.size, self.ma.size

    def autocovariances(self, count: int) -> Floats:
        from statsmodels.tsa.arima_process import arma_acovf

        return arma_acovf(np.r_[1, -self.ar], np.r_[1, self.ma], nobs=count, sigma2=self.variance)

    def criterion(self, name: str, days: int) -> float:
        """AIC or BIC, from the normal likelihood of that many innovations."""
        penalty = 2 if name == "aic" else np.log(days)
        return float(days * (np.log(2 * np.pi * self.variance) + 1) + penalty * (sum(self.order) + 1))


def autocovariances(values: Floats, lags: int = LAGS) -> Floats:
    """At lags 0 to `lags`, each from the pairs of days that are really that far apart. NaN is a gap."""
    from statsmodels.tsa.stattools import acovf

    return acovf(values, adjusted=True, fft=False, missing="conservative", nlag=lags)


def pair_counts(values: Floats, lags: int) -> np.ndarray:
    """How many pairs of valid days lie 1, 2, ... `lags` days apart."""
    valid = ~np.isnan(values)
    return np.array([np.count_nonzero(valid[lag:] & valid[:-lag]) for lag in range(1, lags + 1)])


def fit_arma(covariances: Floats, order: tuple[int, int], start: Floats | None = None) -> Arma:
    """The model whose one-day forecasts have the least variance (Whittle); Yule-Walker, without an MA part."""
    from statsmodels.tsa.statespace.tools import constrain_stationary_univariate as stationary
    from statsmodels.tsa.stattools import levinson_durbin

    ar_order, ma_order = order
    if order == (0, 0):
        return Arma(np.empty(0), np.empty(0), float(covariances[0]))
    if ma_order == 0:
        variance, ar, partial, *_ = levinson_durbin(covariances, nlags=ar_order, isacov=True)
        if np.abs(partial[1:]).max() < _AR_RADIUS and np.abs(np.roots(np.r_[1, -ar])).max() < _AR_RADIUS:
            return Arma(ar, np.empty(0), float(variance))
    root = _square_root(covariances)

    parts = ((slice(ar_order), _AR_RADIUS, 1), (slice(ar_order, None), _MA_RADIUS, -1))

    def constrained(part: Floats, radius: float, sign: float) -> Floats:
        return sign * stationary(part) * radius ** np.arange(1, part.size + 1) if part.size else part

    def coefficients(free: Floats) -> list[Floats]:
        return [constrained(free[rows], *bounds) for rows, *bounds in parts]

    if start is None:
        start = np.zeros(ar_order + ma_order)
        start[0] = -0.5 * np.sign(covariances[1])

    ridge = _RIDGE * np.sqrt(covariances[0]) * np.eye(start.size)

    def errors(free: Floats) -> Floats:
        return np.concatenate([root @ _forecast_errors(*coefficients(free)), ridge @ free])

    def jacobian(free: Floats) -> Floats:
        """The constraint's slopes are taken by complex steps, which lose no digits."""
        chain = np.zeros((free.size, free.size))
        for rows, *bounds in parts:
            steps = free[rows] + 1e-30j * np.eye(free[rows].size)
            chain[rows, rows] = [constrained(step, *bounds).imag * 1e30 for step in steps]
        return np.concatenate([-root @ (chain @ _slopes(*coefficients(free))).T, ridge])

    def gradient(free: Floats) -> Floats:
        return errors(free) @ jacobian(free)

    # Least squares stops at half the digits of its minimum. The root of the gradient has them all.
    free = scipy.optimize.least_squares(errors, start, jacobian, method="lm", ftol=1e-9, max_nfev=300).x
    polished = scipy.optimize.root(gradient, free, options={"xtol": 1e-12, "maxfev": 60}).x
    free = min(polished, free, key=lambda each: round(float(np.square(errors(each)).sum()), 12))
    ar, ma = coefficients(free)
    return Arma(ar, ma, variance=float(np.square(errors(free)[: LAGS + 1]).sum()), free=free)


def standard_errors(fit: Arma, covariances: Floats, days: int) -> Floats:
    """Of the AR and then the MA coefficients, from the curvature of the forecast variance."""
    if not sum(fit.order):
        return np.empty(0)
    slopes = _slopes(fit.ar, fit.ma)
    jacobian = _square_root(covariances) @ slopes.T
    information = jacobian.T @ jacobian * days / fit.variance
    # The ridge keeps the errors finite, and large, where AR and MA roots cancel.
    return np.sqrt(np.diag(np.linalg.inv(information + 1e-4 * np.eye(len(slopes)))))


def _forecast_errors(ar: Floats, ma: Floats) -> Floats:
    """The weights that turn today's value and those before into today's innovation."""
    weights = np.zeros(LAGS + 1)
    weights[0], weights[1 : ar.size + 1] = 1, -ar
    return _inverse_ma(ma, weights)


def _inverse_ma(ma: Floats, weights: Floats) -> Floats:
    return scipy.signal.lfilter([1.0], [1.0, *ma], weights) if ma.size else weights


def _slopes(ar: Floats, ma: Floats) -> Floats:
    """How fast `_forecast_errors` fall with each AR and then each MA coefficient: a row for each."""
    slopes = np.zeros((ar.size + ma.size, LAGS + 1))
    for rows, weights in (
        (slopes[: ar.size], _forecast_errors(ar[:0], ma)),
        (slopes[ar.size :], _inverse_ma(ma, _forecast_errors(ar, ma))),
    ):
        for lag, row in enumerate(rows, 1):
            row[lag:] = weights[:-lag]
    return slopes


@remembers_last
def _square_root(covariances: Floats) -> Floats:
    """R with R'R the covariance matrix, made positive definite, which pairs around gaps do not ensure."""
    values, vectors = np.linalg.eigh(scipy.linalg.toeplitz(covariances))
    return (vectors * np.sqrt(np.maximum(values, 1e-4 * covariances[0]))).T
