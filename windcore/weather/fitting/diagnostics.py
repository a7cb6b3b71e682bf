"""The steps of a calibration as tables: seasons, trend, stationarity, order and residuals (Aydin, 2019, ch. 3)."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd
import scipy

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.remembering import remembers_last
from windcore.weather.measuring.days import YEAR, month_of, standard_periods
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model import arma
from windcore.weather.model.dynamics import day_laws, standardised_residuals, transformed_values
from windcore.weather.model.parameters import DailyModel, calendar_rows
from windcore.weather.model.slow import decay, period_means
from windcore.weather.model.spread import at_todays_level, seasonal_anomalies, year_moments

LJUNG_BOX_LAGS = 20
LEVEL = 0.05
_residuals = remembers_last(standardised_residuals)


def periodogram(model: DailyModel, series: DailySeries, peaks: int = 10) -> pd.DataFrame:
    """Period (days) | Cycles a year | Power | Share of variance, at the transformed series' highest peaks.

    A gap counts as the mean, and the series is padded to whole years so that the seasons fall on a frequency.
    """
    values = transformed_values(model, series)
    length = round(np.ceil(values.size / 365.25 - 0.01) * 365.25)
    power = np.abs(np.fft.rfft(np.nan_to_num(values - np.nanmean(values)), max(length, values.size))) ** 2
    cycles = np.fft.rfftfreq(max(length, values.size))
    tops = scipy.signal.find_peaks(power)[0]
    tops = tops[np.argsort(-power[tops], kind="stable")[: checks.whole("peaks", peaks, 1, 1000)]]
    return pd.DataFrame(
        {
            "Period (days)": 1 / cycles[tops],
            "Cycles a year": 365.25 * cycles[tops],
            "Power": power[tops] / series.valid.sum(),
            "Share of variance": power[tops] / power.sum(),
        }
    )


def seasons(model: DailyModel, series: DailySeries) -> pd.DataFrame:
    """The mean and standard deviation of a day in each month, real and modelled, in the record's unit."""
    expected, covariances = year_moments(model)
    *periods, year = standard_periods(2001)
    months = [month.rows(year) for month in periods[:12]]
    real = pd.Series(at_todays_level(model, series).values).groupby(month_of(series.days))
    return pd.DataFrame(
        {
            "Month": [month.name for month in periods[:12]],
            "Real mean": real.mean().to_numpy(),
            "Modelled mean": [expected[rows].mean() for rows in months],
            "Real deviation": real.std().to_numpy(),
            "Modelled deviation": [
                np.sqrt(covariances.diagonal()[rows].mean() + expected[rows].var()) for rows in months
            ],
        }
    )


def tests(model: DailyModel, series: DailySeries) -> pd.DataFrame:
    """Test | Statistic | p-value | Finding: trend, stationarity of the anomalies, and checks of the residuals."""
    anomalies, residuals = _anomalies(model, series), _residuals(model, series)
    known = residuals[series.valid]
    fitted = len(model.ar) + len(model.ma)
    rows = [
        ("Trend a year", *_trend(model, series), "a trend", "no clear trend"),
        ("ADF", *dickey_fuller(anomalies), "stationary", "a unit root is not ruled out"),
        ("KPSS", *_kpss(anomalies), "the level drifts", "stationary"),
        ("Ljung-Box", *ljung_box(residuals, fitted), "residuals are correlated", "no correlation left"),
        ("Ljung-Box, squares", *ljung_box(residuals**2), "variance clusters", "no clustering left"),
        ("Skew", scipy.stats.skew(known), scipy.stats.skewtest(known).pvalue, "skewed", "symmetric"),
        (
            "Kurtosis",
            scipy.stats.kurtosis(known, fisher=False),
            scipy.stats.kurtosistest(known).pvalue,
            "differs from the normal's 3",
            "as the normal's 3",
        ),
    ]
    return pd.DataFrame(
        [
            (name, statistic, p, "too few years" if np.isnan(p) else rejected if p < LEVEL else kept)
            for name, statistic, p, rejected, kept in rows
        ],
        columns=["Test", "Statistic", "p-value", "Finding"],
    )


def orders(model: DailyModel, series: DailySeries) -> pd.DataFrame:
    """Model | AIC | BIC | Note for each AR and ARMA order, on what the slow component leaves."""
    anomalies = _anomalies(model, series)
    slow_share = model.slow_sd**2 / np.mean(_day_deviations(model) ** 2)
    covariances = arma.autocovariances(anomalies) - slow_share * decay(model.slow_half_life, arma.LAGS + 1)
    own, days = (len(model.ar), len(model.ma)), int(arma.pair_counts(anomalies, 1)[0]) + 1
    listed = list(dict.fromkeys([*arma.AR_ORDERS, *arma.ARMA_ORDERS, own]))
    fits = [arma.fit_arma(covariances, order) for order in listed]
    aic, bic = ([fit.criterion(name, days) for fit in fits] for name in ("aic", "bic"))
    marks = {"in the model": listed.index(own), "lowest AIC": np.argmin(aic), "lowest BIC": np.argmin(bic)}
    return pd.DataFrame(
        {
            "Model": [f"ARMA({ar},{ma})" if ma else f"AR({ar})" for ar, ma in listed],
            "AIC": aic,
            "BIC": bic,
            "Note": [
                ", ".join(mark for mark, at in marks.items() if at == row) for row in range(len(listed))
            ],
        }
    )


def correlations(model: DailyModel, series: DailySeries, lags: int = 30) -> pd.DataFrame:
    """By lag: the anomalies' ACF and PACF, the ACF of the residuals and of their squares, and the 95% band."""
    from statsmodels.tsa.stattools import levinson_durbin

    lags = checks.whole("lags", lags, 1, YEAR)
    residuals, anomalies = _residuals(model, series), _acf(_anomalies(model, series), lags)
    return pd.DataFrame(
        {
            "Lag": np.arange(1, lags + 1),
            "Anomalies": anomalies,
            "Partial": levinson_durbin(np.r_[1, anomalies], nlags=lags, isacov=True)[2][1:],
            "Residuals": _acf(residuals, lags),
            "Squared residuals": _acf(residuals**2, lags),
            "95% band": 1.96 / np.sqrt(np.maximum(arma.pair_counts(residuals, lags), 4)),
        }
    )


def ljung_box(values: Floats, fitted: int = 0, lags: int = LJUNG_BOX_LAGS) -> tuple[float, float]:
    """Q and its p-value. Each lag weighs as its own number of pairs, which `acorr_ljungbox` cannot do with gaps."""
    from statsmodels.tsa.stattools import q_stat

    count = np.count_nonzero(~np.isnan(values))
    weights = np.sqrt(arma.pair_counts(values, lags) * (count - np.arange(1, lags + 1))) / count
    statistic = float(q_stat(weights * _acf(values, lags), count)[0][-1])
    return statistic, float(scipy.special.chdtrc(lags - fitted, statistic))


def dickey_fuller(values: Floats) -> tuple[float, float]:
    """The augmented test with a constant, on rows with no gap. (n - 1)^(1/3) lags, or fewer if gaps demand."""
    from statsmodels.regression.linear_model import OLS
    from statsmodels.tsa.adfvalues import mackinnonp

    changes, count = np.diff(values), np.count_nonzero(~np.isnan(values))
    for lags in range(int((count - 1) ** (1 / 3)), -1, -1):
        windows = np.lib.stride_tricks.sliding_window_view(changes, lags + 1)
        whole = ~np.isnan(windows).any(axis=1)
        if whole.sum() >= count / 2:
            break
    columns = np.column_stack([values[lags:-1], windows[:, :-1], np.ones(len(windows))])
    statistic = float(OLS(windows[whole, -1], columns[whole]).fit().tvalues[0])
    return statistic, float(mackinnonp(statistic, regression="c"))


def _kpss(values: Floats) -> tuple[float, float]:
    """A gap adds nothing to the partial sums. The published table bounds the p-value at 0.01 and 0.1."""
    from statsmodels.tsa.stattools import kpss

    with warnings.catch_warnings(action="ignore"):
        result = kpss(np.nan_to_num(values - np.nanmean(values)), regression="c", nlags="auto")
    return float(result[0]), float(result[1])


def _trend(model: DailyModel, series: DailySeries) -> tuple[float, float]:
    """The slope of the yearly means, in the record's unit, whether or not the model has a trend."""
    removed = series.values - at_todays_level(model, series).values
    years = period_means(
        series.days, seasonal_anomalies(model, series, year_moments(model)[0]) + removed, "Y"
    )
    if years.size < 3:
        return np.nan, np.nan
    line = scipy.stats.linregress(years.index, years.to_numpy())
    return float(line.slope), float(line.pvalue)


def _day_deviations(model: DailyModel) -> Floats:
    return day_laws(model, standard_periods(2001)[-1].days).sd


def _anomalies(model: DailyModel, series: DailySeries) -> Floats:
    """The transformed series less its seasonal mean, in each day's standard deviations."""
    anomalies = transformed_values(model, series) - model.seasonal_mean(series.days)
    return anomalies / _day_deviations(model)[calendar_rows(series.days) // 2]


def _acf(values: Floats, lags: int) -> Floats:
    covariances = arma.autocovariances(values, lags)
    if covariances[0] < 1e-18:
        raise InputError("values do not vary about the model's mean, so they have no correlations")
    return covariances[1:] / covariances[0]
