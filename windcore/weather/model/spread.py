"""How much the model's monthly and yearly means vary, against the record's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from windcore.checks import Floats
from windcore.remembering import remembers_last
from windcore.weather.measuring.days import YEAR, day_of_year, standard_periods
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.dynamics import day_covariances, transformed_values, year_laws
from windcore.weather.model.parameters import DailyModel
from windcore.weather.model.slow import measure_spreads

_TERMS = 4


def at_todays_level(model: DailyModel, series: DailySeries) -> DailySeries:
    """The record with the model's trend taken out, as if every year had the level of `mean_0`."""
    if model.trend is None:
        return series
    levelled = transformed_values(model, series) - model.trend.at(series.days)
    return DailySeries(series.days, model.transform.inverse(levelled))


def year_moments(model: DailyModel) -> tuple[Floats, Floats]:
    """The expected value of each of 365 days, and their covariances, in the record's unit and with no trend.

    A function of a normal variable is a sum of Hermite polynomials, and two such functions have the
    covariance Σ c_k d_k ρ^k (Mehler's formula). Back from Box-Cox, four terms leave a negligible rest.
    """
    return _year_moments(replace(model, trend=None))


@remembers_last
def _year_moments(model: DailyModel) -> tuple[Floats, Floats]:
    days = standard_periods(2001)[-1].days
    laws = year_laws(model)
    correlations = day_covariances(model, days) / np.outer(laws.sd, laws.sd)
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    polynomials = np.polynomial.hermite_e.hermevander(nodes, _TERMS)
    polynomials /= np.sqrt(np.cumprod([1, *range(1, _TERMS + 1)]))
    values = model.transform.inverse(laws.mean[:, None] + laws.sd[:, None] * nodes)
    coefficients = (values * weights / weights.sum()) @ polynomials
    covariances = np.zeros_like(correlations)
    for term in coefficients.T[:0:-1]:
        covariances += np.outer(term, term)
        covariances *= correlations
    coefficients.flags.writeable = covariances.flags.writeable = False
    return coefficients[:, 0], covariances


def seasonal_anomalies(model: DailyModel, series: DailySeries, expected: Floats) -> Floats:
    """The record less the model's trend and its 365 expected values, so that a gap cannot move a mean."""
    seasons = np.interp(day_of_year(series.days), np.arange(1, YEAR + 1), expected)
    return at_todays_level(model, series).values - seasons


def spread_ratios(model: DailyModel, series: DailySeries) -> pd.DataFrame | None:
    """Modelled and real standard deviations of monthly and yearly means. None for too short a record.

    The monthly figure is the root mean square over the 12 calendar months.
    """
    expected, covariances = year_moments(model)
    anomalies = seasonal_anomalies(model, series, expected)
    real = measure_spreads(series.days, anomalies, model.trend is not None, model.drift is not None)
    if real is None or min(real.monthly, real.yearly) < 1e-12 * covariances.mean():
        return None
    *periods, year = standard_periods(2001)
    monthly = np.mean([covariances[month.rows(year), month.rows(year)].mean() for month in periods[:12]])
    modelled, measured = np.sqrt([monthly, covariances.mean()]), np.sqrt([real.monthly, real.yearly])
    return pd.DataFrame(
        {"Means": ["Monthly", "Yearly"], "Modelled": modelled, "Real": measured, "Ratio": modelled / measured}
    )
