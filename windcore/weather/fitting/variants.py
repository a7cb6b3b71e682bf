"""Models made from a daily model: one matched to the record's mean index, and the independent log-normal."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy

from windcore import checks
from windcore.errors import InputError
from windcore.weather.fitting.calibration import require_enough
from windcore.weather.measuring.days import standard_periods
from windcore.weather.measuring.indexes import WeatherIndex
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.dynamics import day_laws
from windcore.weather.model.parameters import DailyModel, calendar_rows
from windcore.weather.model.quadrature import IndexLaws
from windcore.weather.model.spread import at_todays_level, year_moments
from windcore.weather.model.table import ModelLike, as_model
from windcore.weather.model.transform import BoxCox

LARGEST_MOVE = 0.5
"""How far matching may move the mean, in standard deviations of a day."""


def matched_model(
    model: ModelLike, series: DailySeries, index: WeatherIndex, weight: float = 1.0
) -> DailyModel:
    """The model with `mean_0` moved until its expected index, over the record's days, is the record's.

    Real anomalies have thinner tails than the normal's, so a model that has the right speeds falls a little short
    of the capacity factor. `weight` is the share of that gap to close. A trend is taken out of both sides.
    """
    daily, weight = as_model(model), checks.fraction("weight", weight)
    require_measured_on(daily, index)
    require_enough(series)
    laws = day_laws(replace(daily, trend=None), standard_periods(2001)[-1].days)
    counts = np.bincount(calendar_rows(series.days[series.valid]) // 2, minlength=laws.mean.size)

    def expected(move: float) -> float:
        return float(
            np.average(IndexLaws(replace(laws, mean=laws.mean + move), index).expected, weights=counts)
        )

    real, modelled = float(np.nanmean(index.of(at_todays_level(daily, series).values))), expected(0)
    target, reach = modelled + weight * (real - modelled), LARGEST_MOVE * float(laws.sd.mean())
    if abs(target - modelled) < 1e-9:
        return daily
    for end in (reach, -reach):
        if (expected(end) - target) * (modelled - target) < 0:
            move = scipy.optimize.brentq(lambda move: expected(move) - target, 0, end, xtol=1e-12 * reach)
            return replace(daily, mean=(daily.mean[0] + move, *daily.mean[1:]))
    raise InputError(
        f"a day's {index.name} is {real:.4g} in the record and {modelled:.4g} in the model, too far apart to "
        "match: is the model fitted to this record, and in its unit?"
    )


def independent_lognormal(model: DailyModel) -> DailyModel:
    """Every day drawn alone from one log-normal law, with no seasons (Aydin, 2019, 4.4.2.2).

    The law is the one fitted to the record or, if the table has none, the one with the model's mean and variance.
    """
    if model.variable != "wind":
        raise InputError("the independent log-normal law is for wind speeds, not temperature")
    if model.lognormal is None:
        means, covariances = year_moments(model)
        variance = np.log1p((covariances.diagonal().mean() + means.var()) / means.mean() ** 2)
        model = replace(model, lognormal=(np.log(means.mean()) - variance / 2, np.sqrt(variance)))
    assert model.lognormal is not None
    return DailyModel(BoxCox(0.0), mean=(model.lognormal[0],), variance=(model.lognormal[1] ** 2,))


def require_measured_on(model: DailyModel, index: WeatherIndex) -> None:
    if index.variable not in (model.variable, "other"):
        raise InputError(
            f"the index {index.name!r} is not measured on {model.variable}, which this model describes"
            + ("" if index.variable in ("wind", "temperature") else "; price it from its history instead")
        )
    if index.variable == "temperature" and index.unit != model.unit:
        raise InputError(f"the index is in °{index.unit} and the model in °{model.unit}")
    if index.variable == "temperature" and index.statistic != model.statistic:
        raise InputError(
            f"the index {index.name!r} goes by each day's {index.statistic} temperature, and this model is of "
            f"its {model.statistic}; fit one with the option statistic set to {index.statistic}"
        )
