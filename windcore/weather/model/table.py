"""The daily model as a table of names and values, and back. The published names alone make a valid table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from windcore import checks, model_table
from windcore.errors import InputError
from windcore.hedging.drift import FEWEST_YEARS, MAX_YEARS, Drift
from windcore.model_table import ModelTable, Value
from windcore.weather.measuring.days import YEAR, Days
from windcore.weather.measuring.series import TEMPERATURE_RANGE, temperature_unit
from windcore.weather.model.arma import MAX_AR, MAX_MA
from windcore.weather.model.dynamics import day_laws, year_laws
from windcore.weather.model.parameters import DailyModel, Trend
from windcore.weather.model.seasons import MAX_HARMONICS
from windcore.weather.model.transform import LEAST_BOUNDED_SHIFT, POWER_RANGE, BoxCox
from windcore.wind.speeds import CAPACITY_FACTOR, MAX_SPEED

KIND = "daily"
FORMAT_VERSION = 2
"""Of a table with a drifting level or of capacity factors. Any other is stamped 1, and opens in release 1."""
MODELLED = ("wind", "temperature", CAPACITY_FACTOR)
UNITS = {"wind": "m/s", CAPACITY_FACTOR: "fraction"}
STATISTICS = ("mean", "min", "max")

ModelLike = DailyModel | Mapping[str, Value]

_FACTS = ("first_day", "last_day", "days", "monthly_spread_ratio", "yearly_spread_ratio", "note")
_SINGLES = (
    *("variable", "unit", "statistic", "box_cox", "shift", "trend", "trend_year", "trend_continues"),
    *("slow_sd", "slow_half_life", "log_mean", "log_sd"),
)
_DRIFT = (
    "drift_slope",
    "drift_sd",
    "drift_years",
    "drift_level_doubt",
    "drift_joint_doubt",
    "drift_slope_doubt",
)
_LARGEST = 1e4


def fourier_names(prefix: str, count: int) -> list[str]:
    waves = (f"{prefix}_{wave}_{k}" for k in range(1, count // 2 + 1) for wave in ("cos", "sin"))
    return [f"{prefix}_0", *waves]


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}_{k}" for k in range(1, count + 1)]


def to_table(model: DailyModel) -> ModelTable:
    """The names and values of a `model`, as a sheet keeps them.

    Args:
        model: As fitted or matched.
    """
    table: ModelTable = {"variable": model.variable, "unit": model.unit}
    if model.statistic != "mean":
        table["statistic"] = model.statistic
    if model.transform.power is not None:
        table["box_cox"] = model.transform.power
    if model.transform.shift:
        table["shift"] = model.transform.shift
    table |= zip(fourier_names("mean", len(model.mean)), model.mean, strict=True)
    if model.trend is not None:
        trend = model.trend
        table |= {"trend": trend.per_year, "trend_year": trend.year, "trend_continues": trend.continues}
    if drift := model.drift:
        table |= zip(_DRIFT, (drift.slope, drift.deviation, drift.count, *drift.doubt), strict=True)
    table |= zip(numbered("ar", len(model.ar)), model.ar, strict=True)
    table |= zip(numbered("ma", len(model.ma)), model.ma, strict=True)
    if model.slow_sd:
        table |= {"slow_sd": model.slow_sd, "slow_half_life": model.slow_half_life}
    names = numbered("var_day", YEAR) if model.day_by_day else fourier_names("var", len(model.variance))
    table |= zip(names, model.variance, strict=True)
    if model.lognormal is not None:
        table["log_mean"], table["log_sd"] = model.lognormal
    return model_table.stamp(KIND, table, FORMAT_VERSION if model.drift or model.transform.bounded else 1)


def as_model(model: ModelLike) -> DailyModel:
    """The model that a table describes. A coefficient left out is 0, and an unknown name is an error.

    Args:
        model: Names and values, as from `to_table`; or a model, which is returned as it is.
    """
    if isinstance(model, DailyModel):
        return model
    if not isinstance(model, Mapping):
        raise InputError("model must be a DailyModel or its table of names and values")
    table = model_table.read(KIND, model, FORMAT_VERSION)
    _refuse_unknown(table)
    variable = checks.choice("variable", table.get("variable", "wind"), MODELLED)
    day_by_day = any(name.startswith("var_day") for name in table)
    if day_by_day and any(re.match("var_(?!day)", name) for name in table):
        raise InputError("model: give the variance day by day or as Fourier terms, not both")
    _require(table, "mean_0", *(numbered("var_day", YEAR) if day_by_day else ["var_0"]))
    result = DailyModel(
        _transform(table, variable),
        mean=_fourier(table, "mean"),
        variance=_numbers(table, numbered("var_day", YEAR)) if day_by_day else _fourier(table, "var"),
        ar=_numbers(table, numbered("ar", _highest(table, "ar"))),
        ma=_numbers(table, numbered("ma", _highest(table, "ma"))),
        day_by_day=day_by_day,
        trend=_trend(table),
        variable=variable,
        unit=_unit(table, variable),
        statistic=checked_statistic(table.get("statistic", "mean"), variable),
    )
    if table.get("slow_sd", 0) != 0:
        _require(table, "slow_half_life")
        result = replace(
            result,
            slow_sd=checks.number("slow_sd", table["slow_sd"], 0, _LARGEST),
            slow_half_life=checks.number("slow_half_life", table["slow_half_life"], 1, 36_500),
        )
    if "log_mean" in table or "log_sd" in table:
        _require(table, "log_mean", "log_sd")
        mean, sd = table["log_mean"], table["log_sd"]
        result = replace(
            result, lognormal=(checks.number("log_mean", mean, -20, 4), checks.number("log_sd", sd, 1e-6, 20))
        )
    check_plausible(result)
    return result


def check_plausible(model: DailyModel, days: Days | None = None) -> None:
    """Refuse a model whose weather is impossible: most often a slip in typing it, or the wrong unit."""
    laws = year_laws(model) if days is None else day_laws(model, days)
    if laws.sd.min() < 1e-6:
        raise InputError("model: the variance is too small to tell one day from another")
    highest, lowest = (laws.mean + 3 * laws.sd).max(), laws.mean.min()
    if model.variable == "wind":
        calm, fastest = model.transform.forward([0.0, MAX_SPEED])
        if highest > fastest:
            raise InputError(
                f"model: it gives daily mean speeds above {MAX_SPEED:g} m/s; check box_cox, mean_0 and var_0, "
                "or calibrate with a higher box_cox"
            )
        if laws.mean.max() <= calm:
            raise InputError("model: its typical day is a dead calm all year; check box_cox and mean_0")
    elif model.variable == CAPACITY_FACTOR:
        empty, full = model.transform.forward([0.0, 1.0])
        if laws.mean.max() <= empty or lowest >= full:
            raise InputError(
                "model: its typical capacity factor is 0 or 1 all year; check box_cox and mean_0"
            )
    elif (
        not TEMPERATURE_RANGE[model.unit][0] <= lowest <= laws.mean.max() <= TEMPERATURE_RANGE[model.unit][1]
    ):
        raise InputError(f"model: its mean is not a temperature in °{model.unit}; check mean_0 and unit")


def checked_statistic(statistic: Value, variable: str) -> str:
    return checks.choice(
        f"statistic of {variable}", statistic, STATISTICS if variable == "temperature" else STATISTICS[:1]
    )


def _refuse_unknown(table: ModelTable) -> None:
    terms = 2 * MAX_HARMONICS + 1
    known = {
        *(*_SINGLES, *_DRIFT, *_FACTS, *fourier_names("mean", terms), *fourier_names("var", terms)),
        *(*numbered("ar", MAX_AR), *numbered("ma", MAX_MA), *numbered("var_day", YEAR)),
    }
    for name in table:
        if name.removeprefix("se_") not in known:
            checks.choice("model", name, sorted(known))


def _require(table: ModelTable, *names: str) -> None:
    for name in names:
        if name not in table:
            raise InputError(f"model: {name} is missing")


def _highest(table: ModelTable, prefix: str) -> int:
    return max((int(name.rpartition("_")[2]) for name in table if name.startswith(f"{prefix}_")), default=0)


def _numbers(table: ModelTable, names: list[str]) -> tuple[float, ...]:
    return tuple(checks.number(name, table.get(name, 0), -_LARGEST, _LARGEST) for name in names)


def _fourier(table: ModelTable, prefix: str) -> tuple[float, ...]:
    return _numbers(table, fourier_names(prefix, 2 * _highest(table, prefix) + 1))


def _transform(table: ModelTable, variable: str) -> BoxCox:
    if variable == "temperature":
        if "box_cox" in table or "shift" in table:
            raise InputError("model: temperature has no transform, so box_cox and shift do not belong")
        return BoxCox()
    if "box_cox" not in table:
        raise InputError("model: box_cox is missing; for temperature, add the row variable | temperature")
    power = checks.number("box_cox", table["box_cox"], *POWER_RANGE)
    return checked_transform(power, table.get("shift", 0), variable)


def checked_transform(power: float, shift: Value, variable: str) -> BoxCox:
    bounded = variable == CAPACITY_FACTOR
    return BoxCox(
        power, checks.number("shift", shift, *((LEAST_BOUNDED_SHIFT, 1) if bounded else (0, 100))), bounded
    )


def _unit(table: ModelTable, variable: str) -> str:
    if variable in UNITS:
        return checks.choice("unit", table.get("unit", UNITS[variable]), [UNITS[variable]])
    return temperature_unit(str(table.get("unit", "C")))


def _trend(table: ModelTable) -> Trend | None:
    drift = _drift(table)
    if table.get("trend", 0) == 0 and not drift:
        return None
    _require(table, "trend_year")
    continues = table.get("trend_continues", False)
    if not isinstance(continues, bool | np.bool_):
        raise InputError(f"trend_continues must be TRUE or FALSE, not {continues!r}")
    year = checks.number("trend_year", table["trend_year"], 1800, 2300)
    if continues and drift:
        raise InputError("model: a drifting level has its own slope, so trend_continues must be FALSE")
    return Trend(checks.number("trend", table.get("trend", 0), -100, 100), year, bool(continues), drift)


def _drift(table: ModelTable) -> Drift | None:
    if table.keys().isdisjoint(_DRIFT):
        return None
    _require(table, *_DRIFT)
    slope, deviation, count, of_level, of_both, of_slope = _numbers(table, list(_DRIFT))
    if min(of_level, of_slope) < 0 or of_both**2 > of_level * of_slope:
        raise InputError("model: the three drift_ doubts are not two variances and their covariance")
    count = checks.whole("drift_years", count, FEWEST_YEARS, MAX_YEARS)
    return Drift(0.0, slope, checks.positive("drift_sd", deviation), count, (of_level, of_both, of_slope))
