"""Power curves: a turbine's output as a function of the wind speed at its hub."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.samples import read_sample

DEFAULT_CURVE = "V80"


@dataclass(frozen=True, eq=False)
class PowerCurve:
    """Output in kW at rising speeds in m/s: linear between the points, and zero outside them."""

    speeds: Floats
    power_kw: Floats
    rated_kw: float

    def power(self, speeds: ArrayLike) -> Floats:
        return np.interp(np.asarray(speeds, dtype=np.float64), self.speeds, self.power_kw, left=0, right=0)

    def capacity_factor(self, speeds: ArrayLike) -> Floats:
        return self.power(speeds) / self.rated_kw


def curve_from_power(speeds: ArrayLike, power_kw: ArrayLike, rated_kw: float | None = None) -> PowerCurve:
    """A curve from its points. The rating is the highest output unless given."""
    points = checks.column("curve", speeds, minimum=0, at_least=2)
    power = checks.column("curve", power_kw, minimum=0)
    checks.same_length(speeds=points, power=power)
    falling = np.diff(points) <= 0
    if falling.any():
        raise RowError("curve", int(falling.argmax()) + 1, "the speeds must rise from row to row")
    if power.max() == 0:
        raise InputError("curve: the output is 0 at every speed")
    return PowerCurve(points, power, checks.positive("rated_kw", rated_kw or power.max()))


def power_curve(curve: str | PowerCurve = DEFAULT_CURVE) -> PowerCurve:
    """The built-in curve of that name. A `PowerCurve` is returned as it is."""
    if isinstance(curve, PowerCurve):
        return curve
    return built_in_curves()[checks.choice("curve", curve, built_in_curves())]


@cache
def built_in_curves() -> dict[str, PowerCurve]:
    v80 = read_sample("power_curve_v80.csv")
    curves = {DEFAULT_CURVE: curve_from_power(v80["wind_ms"], v80["power_kw"])}
    for name, points in read_sample("power_curves_nrel.csv").groupby("turbine", sort=False):
        curves[str(name)] = curve_from_power(points["wind_ms"], points["power_kw"].clip(lower=0))
    return curves
