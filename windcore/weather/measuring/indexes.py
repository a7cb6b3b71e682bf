"""Weather indexes (Aydin, 2019, 1.1.3 and 2.1): each is the sum or the mean of one function of the day's value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.weather.measuring.series import TEMPERATURE_RANGE, temperature_unit
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.shear import shear_factor
from windcore.wind.speeds import CAPACITY_FACTOR, VARIABLES, unit_factor

INDEXES = (
    *("mean speed", CAPACITY_FACTOR, "hdd", "cdd", "cat", "rain", "snow"),
    *("rain days", "frost days", "humid days", "days above", "days below"),
)
TEMPERATURE_INDEXES = ("hdd", "cdd", "cat", "frost days")
BASE = {"C": 18.0, "F": 65.0}
FREEZING = {"C": 0.0, "F": 32.0}
RAIN_DAY_MM = 1.0
POINT_HOURS = 100 * 24
"""A day's capacity factor of 1, in the percentage points times hours on which a tick is paid."""

_LARGEST_FRACTION = 1.05


@dataclass(frozen=True, eq=False)
class WeatherIndex:
    """`daily` gives a day's contribution, and is linear between the `knots`.

    Args:
        name, variable: One of `INDEXES`, and what it is measured on.
        daily, knots: That function of a day's value, and the values at which it bends or jumps.
        averaged: Whether a period's index is its days' mean, and not their sum.
        statistic: What makes a day's value of finer data.
        unit: That of the data.
    """

    name: str
    variable: str
    daily: Callable[[Floats], Floats]
    knots: ArrayLike = ()
    averaged: bool = False
    statistic: str = "mean"
    unit: str | None = None

    def ticks(self, days: int) -> float:
        """The ticks in one unit of the index of that many days."""
        return POINT_HOURS * days if self.name == CAPACITY_FACTOR else 1.0

    def share(self, days: int) -> float:
        """One day's weight in the index of that many days."""
        return 1 / days if self.averaged else 1.0

    def of(self, values: Floats) -> Floats:
        """Each day's contribution. A gap stays NaN."""
        return np.where(np.isnan(values), np.nan, self.daily(values))


def weather_index(
    index: str,
    *,
    threshold: float | None = None,
    unit: str | None = None,
    curve: str | PowerCurve | None = None,
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
    variable: str = "wind",
) -> WeatherIndex:
    """A weather index (Aydin, 2019). A capacity factor is a fraction, and a mean speed is in m/s at the hub.

    Args:
        index: One of `INDEXES`.
        threshold: The base of degree days (18 °C or 65 °F), or the level that a counted day passes: at least 1 mm of
            rain, a minimum under freezing, a value above or below it.
        unit: Of the record: C or F; m/s, km/h, knots or mph; fraction or %.
        curve: A built-in name, or a `PowerCurve`.
        hub_height, measured_height, shear: m, m, and the exponent of the power law.
        variable: "capacity factor" if the record holds that index itself, and no speeds.
    """
    name = checks.choice("index", index, INDEXES)
    turbine = {"hub_height": hub_height, "measured_height": measured_height, "shear": shear}
    if checks.choice("variable", variable, VARIABLES) == CAPACITY_FACTOR:
        return _measured_factor(name, unit, {"threshold": threshold, "curve": curve, **turbine})
    windy, counted = name in ("mean speed", CAPACITY_FACTOR), "days" in name
    unused = {
        **({} if windy else turbine),
        **({} if name == CAPACITY_FACTOR else {"curve": curve}),
        **({} if counted or name in ("hdd", "cdd") else {"threshold": threshold}),
        **({} if windy or name in TEMPERATURE_INDEXES else {"unit": unit}),
    }
    for option, value in unused.items():
        if value is not None:
            raise InputError(f"{option} has no meaning for the index {name!r}: leave it out")
    if windy:
        unit_factor(unit or "m/s")
        return replace(_wind_index(name, curve, shear_factor(**turbine)), unit=unit)
    if name in ("rain", "snow"):
        return WeatherIndex(name, "precipitation", np.asarray, statistic="sum")
    if name in TEMPERATURE_INDEXES:
        return _temperature_index(name, threshold, temperature_unit(unit))
    if name == "rain days":
        wet = checks.positive("threshold", RAIN_DAY_MM if threshold is None else threshold)
        # The margin counts a day whose hourly amounts add up to the threshold but for rounding.
        return WeatherIndex(
            name, "precipitation", lambda x: (x >= wet - 1e-9).astype(float), [wet], statistic="sum"
        )
    if threshold is None:
        raise InputError(f"the index {name!r} needs a threshold")
    level = checks.number("threshold", threshold)
    if name == "days below":
        return WeatherIndex(name, "other", lambda x: (x < level).astype(float), [level])
    if name == "days above":
        return WeatherIndex(name, "other", lambda x: (x > level).astype(float), [level])
    return WeatherIndex(name, "humidity", partial(_humid, checks.number("threshold", level, 0, 100)), [level])


def _measured_factor(name: str, unit: str | None, unused: dict[str, object]) -> WeatherIndex:
    if name != CAPACITY_FACTOR:
        raise InputError(f"the index {name!r} is not measured on a record of capacity factors")
    for option, value in unused.items():
        if value is not None:
            raise InputError(f"{option} has no meaning for a record of capacity factors: leave it out")
    return WeatherIndex(name, CAPACITY_FACTOR, np.asarray, averaged=True, unit=unit)


def _humid(level: float, humidity: Floats) -> Floats:
    """Humidity comes as fractions or as percentages, and a mix would count every day or none."""
    known = humidity[~np.isnan(humidity)]
    if known.size and (known.max() <= _LARGEST_FRACTION) != (level <= _LARGEST_FRACTION):
        raise InputError(
            f"the threshold is {level:g} and the humidity reaches {known.max():g}: give both as fractions, or "
            "both as percentages"
        )
    return (humidity > level).astype(float)


def _wind_index(name: str, curve: str | PowerCurve | None, factor: float) -> WeatherIndex:
    if name != CAPACITY_FACTOR:
        return WeatherIndex(name, "wind", lambda speeds: factor * speeds, averaged=True)
    turbine = power_curve(DEFAULT_CURVE if curve is None else curve)
    knots = turbine.speeds / factor
    return WeatherIndex(name, "wind", lambda speeds: turbine.capacity_factor(factor * speeds), knots, True)


def _temperature_index(name: str, threshold: float | None, unit: str) -> WeatherIndex:
    default = (FREEZING if name == "frost days" else BASE)[unit]
    base = checks.number(
        f"threshold in °{unit}", default if threshold is None else threshold, *TEMPERATURE_RANGE[unit]
    )
    daily: dict[str, Callable[[Floats], Floats]] = {
        "hdd": lambda degrees: np.maximum(base - degrees, 0),
        "cdd": lambda degrees: np.maximum(degrees - base, 0),
        "cat": np.asarray,
        "frost days": lambda degrees: (degrees < base).astype(float),
    }
    statistic = "min" if name == "frost days" else "mean"
    return WeatherIndex(name, "temperature", daily[name], [base], statistic=statistic, unit=unit)
