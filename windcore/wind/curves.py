"""Power curves: a turbine's output as a function of the wind speed at its hub."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.shipped import read_sample

DEFAULT_CURVE = "V80"
STANDARD_AIR_DENSITY = 1.225
BETZ_LIMIT = 16 / 27
MAX_POINTS = 2_000
GENERIC = "Generic"
"""The name of a curve made from a rating and a rotor diameter."""

_LIKE_WATTS = 500_000
"""No turbine and few farms peak at so many kW, and every turbine of a wind farm does at so many W."""
_GENERIC_CP, _GENERIC_TURBULENCE = 0.43, 0.1


@dataclass(frozen=True, eq=False)
class PowerCurve:
    """Output in kW at rising speeds in m/s: linear between the points, and zero outside them."""

    speeds: Floats
    power_kw: Floats
    rated_kw: float
    air_density: float = STANDARD_AIR_DENSITY

    def power(self, speeds: ArrayLike) -> Floats:
        return np.interp(np.asarray(speeds, dtype=np.float64), self.speeds, self.power_kw, left=0, right=0)

    def capacity_factor(self, speeds: ArrayLike) -> Floats:
        return self.power(speeds) / self.rated_kw

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"Speed": self.speeds, "kW": self.power_kw})

    def at_air_density(self, air_density: float) -> PowerCurve:
        """The curve in air of another density, in kg/m³.

        The turbine sees v (ρ / ρ₀)^(1/3), the usual rule for pitch control. Storm control and
        the cut-out answer to the true speed, so the points past the plateau stay where they are.
        """
        density = _air_density(air_density)
        factor = (density / self.air_density) ** (1 / 3)
        held = np.flatnonzero(self.power_kw >= 0.95 * self.power_kw.max())[-1]
        moved = self.speeds[: held + 1] / factor
        speeds = np.concatenate([moved[moved < self.speeds[held]], self.speeds[held:]])
        power = np.where(
            speeds <= self.speeds[held],
            np.interp(speeds, moved, self.power_kw[: held + 1]),
            self.power(speeds),
        )
        return PowerCurve(speeds, power, self.rated_kw, density)


def curve_from_power(speeds: ArrayLike, power_kw: ArrayLike, rated_kw: float | None = None) -> PowerCurve:
    """A curve from its points. The rating is the highest output unless given.

    Args:
        speeds: Rising, m/s.
        power_kw: The output at each, in standard air.
        rated_kw: kW. A farm's curve that peaks at 500,000 or more needs it, lest it be in W.
    """
    points, power = _points(speeds, power_kw)
    highest = float(power.max())
    if _looks_like_cp(power):
        raise InputError(
            f"curve: the values peak at {highest:g}, like a power coefficient (Cp) and not like kW; "
            "for a Cp curve give rotor_diameter and rated_kw"
        )
    if rated_kw is None and highest >= _LIKE_WATTS:
        raise InputError(
            f"curve: the values peak at {highest:,.0f}, like W and not like kW, so divide them by 1,000; "
            "if this is a whole farm's curve in kW, give its rated_kw"
        )
    rating = highest if rated_kw is None else checks.positive("rated_kw", rated_kw)
    if not 0.5 * rating <= highest <= 1.25 * rating:
        raise InputError(
            f"rated_kw is {rating:.15g}, but the curve peaks at {highest:.15g}: both must be in kW"
        )
    return PowerCurve(points, power, rating)


def curve_from_cp(
    speeds: ArrayLike,
    cp: ArrayLike,
    rotor_diameter: float,
    rated_kw: float,
    air_density: float = STANDARD_AIR_DENSITY,
) -> PowerCurve:
    """A curve from power coefficients: P = ½ ρ A v³ Cp at each point, held to the rating.

    Args:
        speeds: Rising, m/s.
        cp: Fractions, none past the Betz limit of 16/27.
        rotor_diameter: m.
        rated_kw: kW.
        air_density: kg/m³.
    """
    points, coefficients = _points(speeds, cp)
    beyond = coefficients > BETZ_LIMIT
    if beyond.any():
        raise RowError(
            "curve",
            int(beyond.argmax()),
            f"a Cp of {checks.exact(coefficients[beyond.argmax()])} is past the Betz limit of 16/27; "
            "give Cp as a fraction, or leave rotor_diameter out for a curve in kW",
        )
    area, rating = _rotor(rotor_diameter, rated_kw, 30, 2000)
    density = _air_density(air_density)
    power = np.minimum(0.5 * density * area * points**3 * coefficients / 1000, rating)
    return PowerCurve(*_points(points, power), rating, density)


def generic_curve(rated_kw: float, rotor_diameter: float) -> PowerCurve:
    """A stand-in for a turbine whose curve is not at hand, in standard air, running from 3 to 25 m/s.

    The rotor takes 43% of the wind's power up to the rating, and the curve is smoothed by a turbulence of 10%.

    Args:
        rated_kw: The turbine's rating, kW.
        rotor_diameter: m.
    """
    area, rating = _rotor(rotor_diameter, rated_kw, 100, 800)
    speeds, scores = np.arange(3, 25.1, 0.5), np.linspace(-3, 3, 61)
    gusts = np.outer(speeds, 1 + _GENERIC_TURBULENCE * scores)
    power = np.minimum(0.5 * STANDARD_AIR_DENSITY * area * _GENERIC_CP * gusts**3 / 1000, rating)
    return PowerCurve(speeds, np.average(power, axis=1, weights=np.exp(-(scores**2) / 2)), rating)


def curve_from_points(
    speeds: ArrayLike,
    values: ArrayLike,
    *,
    rotor_diameter: float | None = None,
    rated_kw: float | None = None,
    air_density: float | None = None,
) -> PowerCurve:
    """A user's curve in the site's air: the values are Cp if a rotor diameter is given, and kW if not.

    Args:
        speeds: Rising, m/s.
        values: kW in standard air, or Cp as fractions.
        rotor_diameter: m.
        rated_kw: kW. A Cp curve needs it.
        air_density: The site's, kg/m³; 1.225 if None.
    """
    density = STANDARD_AIR_DENSITY if air_density is None else air_density
    if rotor_diameter is None:
        return curve_from_power(speeds, values, rated_kw).at_air_density(density)
    if rated_kw is None:
        raise InputError("a Cp curve needs rated_kw as well as rotor_diameter")
    return curve_from_cp(speeds, values, rotor_diameter, rated_kw, density)


def power_curve(curve: str | PowerCurve = DEFAULT_CURVE, air_density: float | None = None) -> PowerCurve:
    """The built-in curve of that name, or the `PowerCurve` given; in air of that density, if one is given.

    Args:
        curve: A built-in name, or a `PowerCurve`.
        air_density: kg/m³.
    """
    if not isinstance(curve, PowerCurve):
        curve = _built_in(checks.choice("curve", curve, _curve_points()))
    return curve if air_density is None else curve.at_air_density(air_density)


def curve_catalogue() -> pd.DataFrame:
    """Curve | Rated kW | Cut-in | Cut-out: the built-in curves, with the speeds between which they produce."""
    rows = []
    for name, curve in built_in_curves().items():
        running = np.flatnonzero(curve.power_kw)
        rows.append((name, curve.rated_kw, curve.speeds[max(running[0] - 1, 0)], curve.speeds[running[-1]]))
    return pd.DataFrame(rows, columns=["Curve", "Rated kW", "Cut-in", "Cut-out"])


def built_in_curves() -> dict[str, PowerCurve]:
    return {name: _built_in(name) for name in _curve_points()}


@cache
def _built_in(name: str) -> PowerCurve:
    points = _curve_points()[name]
    return curve_from_power(points["wind_ms"], points["power_kw"].clip(lower=0))


@cache
def _curve_points() -> dict[str, pd.DataFrame]:
    others = read_sample("power_curves_nrel.csv").groupby("turbine", sort=False)
    return {DEFAULT_CURVE: read_sample("power_curve_v80.csv")} | {
        str(name): points for name, points in others
    }


def _points(speeds: ArrayLike, values: ArrayLike) -> tuple[Floats, Floats]:
    points = checks.column("curve", speeds, minimum=0, maximum=100, at_least=2)
    heights = checks.column("curve", values, minimum=0)
    checks.same_length(speeds=points, power=heights)
    checks.within_limit("points in the curve", points.size, MAX_POINTS)
    falling = np.diff(points) < 1e-9
    if falling.any():
        raise RowError("curve", int(falling.argmax()) + 1, "the speeds must rise from row to row")
    if heights.max() < 1 / checks.LARGEST:
        raise InputError("curve: the output is 0 at every speed")
    return points, heights


def _rotor(rotor_diameter: float, rated_kw: float, least: float, most: float) -> tuple[float, float]:
    """The swept area and the rating, whose ratio must be from `least` to `most` W/m²."""
    area = np.pi / 4 * checks.positive("rotor_diameter", rotor_diameter) ** 2
    rating = checks.positive("rated_kw", rated_kw)
    if not least <= (loading := 1000 * rating / area) <= most:
        raise InputError(
            f"rated_kw of {rating:g} on a rotor_diameter of {rotor_diameter:g} makes "
            f"{checks.beside(loading, least, most)} W/m², and {least} to {most:,} is expected: give them in kW and in m"
        )
    return area, rating


def _looks_like_cp(values: Floats) -> bool:
    """Under the Betz limit throughout; or under it as a percentage, and falling away after its peak."""
    running = values[values > 0]
    falls_away = running[-1] < 0.3 * running.max()
    return bool(running.max() <= BETZ_LIMIT or (running.max() <= 100 * BETZ_LIMIT and falls_away))


def _air_density(value: float) -> float:
    return checks.number("air_density in kg/m³", value, 0.6, 1.6)
