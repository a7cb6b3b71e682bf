"""The model against the record: tests of simulated against real weather, spreads, and a back-test."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.quantiles import ranked_quantile
from windcore.records import year_of
from windcore.weather.fitting.calibration import fitted_model
from windcore.weather.fitting.diagnostics import LEVEL
from windcore.weather.fitting.options import FitOptions
from windcore.weather.measuring.days import LEAP_DAY, YEAR, day_of_year, standard_periods
from windcore.weather.measuring.indexes import WeatherIndex
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.dynamics import transformed_values
from windcore.weather.model.parameters import DailyModel
from windcore.weather.model.simulation import Sampling, Sums, simulate_days, simulate_sums
from windcore.weather.model.slow import MIN_YEARS, period_means
from windcore.weather.model.spread import at_todays_level, seasonal_anomalies, spread_ratios, year_moments

SIMULATED_YEARS = 2_000
BAND = (0.1, 0.9)

_BAND_PATHS, _BAND_SCORE = 20_000, 1.2816
_MODELS = {"With slow component": True, "Plain": False}


def simulated_against_real(model: DailyModel, series: DailySeries, seed: int = DEFAULT_SEED) -> pd.DataFrame:
    """Test | Cases | Rejected | Share rejected | Median p-value, at the 5% level (Aydin, 2019, 4.1.3).

    Each calendar day, and the yearly mean, is tested by Student's t and by F. Each week's distribution is
    tested by chi-square. A sound model is rejected in about 5% of the cases.
    """
    simulated = simulate_days(replace(model, trend=None), "2001-01-01", "2001-12-31", SIMULATED_YEARS, seed)
    numbers, years = day_of_year(series.days), year_of(series.days)
    ordinary = numbers != LEAP_DAY
    real = np.full((YEAR, years[-1] - years[0] + 1), np.nan)
    levelled = at_todays_level(model, series).values
    real[numbers[ordinary].astype(np.intp) - 1, years[ordinary] - years[0]] = levelled[ordinary]
    expected = year_moments(model)[0]
    means = period_means(series.days, seasonal_anomalies(model, series, expected), "Y") + expected.mean()
    if means.size < 3:
        raise InputError(f"these tests need 3 full years, and the record has {means.size}")
    daily = _t_and_f(real, simulated)
    yearly = _t_and_f(means.to_numpy()[None, :], simulated.mean(axis=0)[None, :])
    weeks = [slice(start, start + 7) for start in range(0, YEAR - 6, 7)]
    p_values = {
        "t, each day's mean": daily[0],
        "F, each day's variance": daily[1],
        "Chi-square, each week": np.array([_chi_square(real[week], simulated[week]) for week in weeks]),
        "t, yearly mean": yearly[0],
        "F, yearly variance": yearly[1],
    }
    cases = {name: each[~np.isnan(each)] for name, each in p_values.items()}
    return pd.DataFrame(
        [
            (name, p.size, (p < LEVEL).sum(), (p < LEVEL).mean(), np.median(p))
            for name, p in cases.items()
            if p.size
        ],
        columns=["Test", "Cases", "Rejected", "Share rejected", "Median p-value"],
    )


def spread_table(series: DailySeries, options: FitOptions) -> pd.DataFrame:
    """Model | Means | Modelled | Real | Ratio: the spread of monthly and yearly means, under both models.

    Args:
        series, options: As for `calibrate`. The spreads are standard deviations in the series' unit.
    """
    tables = []
    for name, slow in _MODELS.items():
        ratios = spread_ratios(fitted_model(series, replace(options, slow=slow)), series)
        if ratios is None:
            raise InputError(f"the spread of yearly means needs {MIN_YEARS} full years that differ")
        ratios.insert(0, "Model", name)
        tables.append(ratios)
    return pd.concat(tables, ignore_index=True)


def back_test(
    series: DailySeries, options: FitOptions, first_test_year: int | None = None, seed: int = DEFAULT_SEED
) -> pd.DataFrame:
    """Fit on the years before `first_test_year`, and count the later months and years inside the 80% band.

    By default the last third of the years is tested. The bands know nothing of the tested years' weather.

    Args:
        series, options: As for `calibrate`.
        first_test_year: A calendar year.
        seed: Of the simulation that gives the bands.
    """
    years = period_means(series.days, series.values, "Y").index + 1970
    if years.size <= MIN_YEARS:
        raise InputError(f"a back-test needs {MIN_YEARS + 1} full years, and the record has {years.size}")
    if first_test_year is None:
        first_test_year = years[max(round(2 * years.size / 3), MIN_YEARS)]
    first = checks.whole("first_test_year", first_test_year, years[MIN_YEARS], years[-1])
    cut = np.datetime64(f"{first}-01-01")
    earlier, later = series.between(series.days[0], cut - 1), series.between(cut, series.days[-1])
    rows = []
    for name, slow in _MODELS.items():
        model = fitted_model(earlier, replace(options, slow=slow))
        expected = year_moments(model)[0]
        anomalies, bands = seasonal_anomalies(model, later, expected), _bands(model, expected, seed)
        for label, unit in (("Monthly", "M"), ("Yearly", "Y")):
            means = period_means(later.days, anomalies, unit)
            low, high = bands[:, means.index % 12 if unit == "M" else 12]
            if model.trend and model.drift:  # The level's doubt adds to the weather's, and grows.
                doubts = period_means(later.days, _level_doubt(model, later), unit)[means.index].to_numpy()
                low, high = -np.hypot(low, _BAND_SCORE * doubts), np.hypot(high, _BAND_SCORE * doubts)
            below, above = int((means < low).sum()), int((means > high).sum())
            inside = means.size - below - above
            rows.append((name, label, first, means.size, below, above, inside / means.size))
    return pd.DataFrame(
        rows, columns=["Model", "Means", "From", "Tested", "Below", "Above", "In the 80% band"]
    )


def _level_doubt(model: DailyModel, series: DailySeries) -> Floats:
    """How far one deviation of the drifting level moves each day's value, in the record's unit."""
    assert model.trend is not None
    transformed, doubt = transformed_values(model, series), model.trend.doubt(series.days)
    return (model.transform.inverse(transformed + doubt) - model.transform.inverse(transformed - doubt)) / 2


def _bands(model: DailyModel, expected: Floats, seed: int) -> Floats:
    """The band of each month's mean and then of the year's, as departures from their expected values."""
    *periods, year = standard_periods(2001)
    weights = np.zeros((13, YEAR))
    for row, each in zip(weights, [*periods[:12], year], strict=True):
        row[each.rows(year)] = 1 / len(each)
    weather, sampling = WeatherIndex("mean", model.variable, np.asarray), Sampling(_BAND_PATHS, seed, "none")
    (means,) = simulate_sums(replace(model, trend=None), year.days, weather, [Sums(weights)], sampling)
    return np.quantile(means, BAND, axis=1) - weights @ expected


def _t_and_f(real: Floats, simulated: Floats) -> tuple[Floats, Floats]:
    """Two-sided p-values for each row that has 3 real values or more."""
    counts = np.count_nonzero(~np.isnan(real), axis=1)
    usable = (counts >= 3) & (simulated.std(axis=1) > 0)
    real, simulated, counts = real[usable], simulated[usable], counts[usable]
    real_sd, simulated_sd = np.nanstd(real, axis=1, ddof=1), simulated.std(axis=1, ddof=1)
    size = simulated.shape[1]
    t_test = scipy.stats.ttest_ind_from_stats(
        np.nanmean(real, axis=1), real_sd, counts, simulated.mean(axis=1), simulated_sd, size
    )
    below = scipy.special.fdtr(counts - 1, size - 1, (real_sd / simulated_sd) ** 2)
    return t_test.pvalue, 2 * np.minimum(below, 1 - below)


def _chi_square(real: Floats, simulated: Floats) -> float:
    """One week's p-value, on classes equally likely under the model: Sturges' number, at 5 real days each.

    Days of one week are correlated, which inflates Pearson's statistic. It is rescaled to the mean and variance
    that the simulated weeks give it (the Rao-Scott correction).
    """
    known = real[~np.isnan(real)]
    classes = min(int(1 + np.log2(max(known.size, 1))), known.size // 5)
    edges = np.unique(ranked_quantile(np.sort(simulated, axis=None), np.arange(1, classes) / max(classes, 1)))
    if not edges.size:
        return np.nan
    up_to = (simulated <= edges[:, None, None]).sum(axis=1, dtype=np.int8)
    counts = np.diff(up_to, axis=0, prepend=0, append=len(simulated)).T
    per_week = counts.mean(axis=0)
    if per_week.min() == 0:
        return np.nan
    expected = known.size * per_week / per_week.sum()
    observed = np.bincount(np.searchsorted(edges, known), minlength=edges.size + 1)
    effects = np.linalg.eigvalsh(np.cov(counts.T) / np.sqrt(np.outer(per_week, per_week)))
    scale = (effects**2).sum() / effects.sum()
    return float(
        scipy.special.chdtrc(effects.sum() / scale, ((observed - expected) ** 2 / expected).sum() / scale)
    )
