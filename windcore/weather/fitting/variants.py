"""Models made from a daily model: one matched to the record's mean index, and the independent log-normal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.errors import InputError
from windcore.weather.fitting.calibration import require_enough
from windcore.weather.measuring.days import YEAR, decimal_year
from windcore.weather.measuring.indexes import CAPACITY_FACTOR, WeatherIndex
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.dynamics import DayLaws, year_laws
from windcore.weather.model.parameters import DailyModel, calendar_rows
from windcore.weather.model.quadrature import IndexLaws
from windcore.weather.model.slow import MIN_YEARS, drift_of, period_means
from windcore.weather.model.spread import at_todays_level, year_moments
from windcore.weather.model.table import MODELLED, ModelLike, as_model
from windcore.weather.model.transform import BoxCox

LARGEST_MOVE = 0.5
"""How far matching may move the mean, in standard deviations of a day."""


def matched_model(
    model: ModelLike, series: DailySeries, index: WeatherIndex, weight: float = 1.0
) -> DailyModel:
    """The model with `mean_0` moved until its expected index, over the record's days, is the record's.

    Real anomalies have thinner tails than the normal's, so a model that has the right speeds falls a little short
    of the capacity factor. A trend is taken out of both sides.

    A drifting level is matched to the drift method's level of the index itself, which also follows a change in the
    days' spread. The line through the past turns with it, so that history is replayed at the same level.

    Args:
        model: A `DailyModel` or its table.
        series: The record that it was fitted to, in its unit.
        index: From `weather_index`.
        weight: The fraction of the gap to close.
    """
    daily, weight = as_model(model), checks.fraction("weight", weight)
    require_measured_on(daily, index)
    require_enough(series)
    laws = year_laws(daily)
    places = calendar_rows(series.days) // 2
    if daily.trend is None or daily.drift is None:
        counts = np.bincount(places[series.valid], minlength=YEAR)
        (move,) = _moves(laws, counts, index, weight, [index.of(at_todays_level(daily, series).values)])
        return replace(daily, mean=(daily.mean[0] + move, *daily.mean[1:]))
    seasons = IndexLaws(laws, index).expected
    years = period_means(series.days, index.of(series.values) - seasons[places], "Y")
    if years.size < MIN_YEARS or years.index[-1] + 1970 != int(daily.trend.year):
        raise InputError(
            f"a drifting level is matched to the record that it was fitted to, whose last full year is "
            f"{int(daily.trend.year)}"
        )
    levelled = index.of(at_todays_level(daily, series).values) - seasons[places]
    targets = [drift_of(years).level + seasons.mean(), levelled + seasons.mean()]
    if not daily.day_by_day:  # Smooth seasons need only every fifth day.
        laws = replace(laws, mean=laws.mean[::5], sd=laws.sd[::5])
    move, plain = _moves(laws, None, index, weight, targets)
    age = float(np.maximum(daily.trend.year - decimal_year(series.days[series.valid]), 0).mean())
    trend = replace(daily.trend, per_year=daily.trend.per_year + (move - plain) / max(age, 1))
    return replace(daily, mean=(daily.mean[0] + move, *daily.mean[1:]), trend=trend)


def _moves(
    laws: DayLaws, counts: np.ndarray | None, index: WeatherIndex, weight: float, records: list[ArrayLike]
) -> Iterator[float]:
    """How far the days' means must move to close `weight` of the gap to each record's mean daily index."""

    @cache
    def expected(move: float) -> float:
        return float(
            np.average(IndexLaws(replace(laws, mean=laws.mean + move), index).expected, weights=counts)
        )

    def move_to(real: float) -> float:
        target = modelled + weight * (real - modelled)
        if abs(target - modelled) < 1e-9:
            return 0.0
        for end in (reach, -reach):
            if (expected(end) - target) * (modelled - target) < 0:
                return scipy.optimize.brentq(lambda move: expected(move) - target, 0, end, xtol=1e-11 * reach)
        raise InputError(
            f"a day's {index.name} is {real:.4g} in the record and {modelled:.4g} in the model, too far apart to "
            "match: is the model fitted to this record, and in its unit?"
        )

    modelled, reach = expected(0), LARGEST_MOVE * float(laws.sd.mean())
    return (move_to(float(np.nanmean(np.asarray(record)))) for record in records)


def independent_lognormal(model: DailyModel) -> DailyModel:
    """Every day drawn alone from one log-normal distribution, with no seasons (Aydin, 2019, 4.4.2.2).

    It is the one fitted to the record or, if the table has none, the one with the model's mean and variance.
    """
    if model.variable != "wind":
        raise InputError(
            f"the independent log-normal distribution is for wind speeds, not for {model.variable}"
        )
    if model.lognormal is None:
        means, covariances = year_moments(model)
        variance = np.log1p((covariances.diagonal().mean() + means.var()) / means.mean() ** 2)
        model = replace(model, lognormal=(np.log(means.mean()) - variance / 2, np.sqrt(variance)))
    assert model.lognormal is not None
    return DailyModel(BoxCox(0.0), mean=(model.lognormal[0],), variance=(model.lognormal[1] ** 2,))


def require_measured_on(model: DailyModel, index: WeatherIndex) -> None:
    if index.variable not in (model.variable, "other"):
        advice = "" if index.variable in MODELLED else "; price it from its history instead"
        if index.name == CAPACITY_FACTOR and model.variable != "temperature":
            advice = f"; give the index the variable {model.variable!r}"
        raise InputError(
            f"the index {index.name!r} is not measured on {model.variable}, which this model describes"
            + advice
        )
    if index.variable == "temperature" and index.unit != model.unit:
        raise InputError(f"the index is in °{index.unit} and the model in °{model.unit}")
    if index.variable == "temperature" and index.statistic != model.statistic:
        raise InputError(
            f"the index {index.name!r} goes by each day's {index.statistic} temperature, and this model is of "
            f"its {model.statistic}; fit one with the option statistic set to {index.statistic}"
        )
