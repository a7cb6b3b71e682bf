"""A site's capacity factor from its wind: the power law, a scale factor, then the power curve.

Tankov (2021), model W: CF = curve(a × V × (hub / measured)^shear) / rating. The scale factor a corrects a
coarse weather model's bias, and is solved so that the record's mean capacity factor meets a target.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import NoSolutionError
from windcore.market import tables
from windcore.market.tables import Report
from windcore.model_table import ModelTable, Value
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, curve_from_power, power_curve
from windcore.wind.shear import shear_factor
from windcore.wind.speeds import MAX_SPEED, checked_speeds
from windcore.wind.spread import DEFAULT_SPREAD, expected_power

KIND = "local_output"
SCALES = (0.1, 10.0)


@dataclass(frozen=True)
class LocalOutputModel:
    """`height_factor` is hub speed over measured speed; `losses` is the share of output that is lost."""

    curve: str | PowerCurve = DEFAULT_CURVE
    height_factor: float = 1.0
    scale: float = 1.0
    losses: float = 0.0
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        power_curve(self.curve)
        checks.number("height_factor", self.height_factor, 1e-3, 1e3)
        checks.number("scale", self.scale, *SCALES)
        checks.fraction("losses", self.losses)

    def capacity_factor(self, speeds: ArrayLike) -> Floats:
        """For measured speeds in m/s, of any shape. A gap (NaN) stays a gap."""
        curve = power_curve(self.curve)
        # Moving the curve's few points spares two passes over the speeds.
        moved = PowerCurve(
            curve.speeds / (self.height_factor * self.scale),
            curve.power_kw * (1 - self.losses) / curve.rated_kw,
            1.0,
        )
        return moved.power(speeds)

    def table(self) -> ModelTable:
        return tables.write(KIND, self.parameters(), self.fit)

    def parameters(self) -> ModelTable:
        """A built-in curve is saved by its name, and any other by its points."""
        values: ModelTable = {"height_factor": self.height_factor, "scale": self.scale, "losses": self.losses}
        if isinstance(self.curve, str):
            return {"curve": self.curve, **values}
        values["rated_kw"] = self.curve.rated_kw
        for number, (speed, power) in enumerate(zip(self.curve.speeds, self.curve.power_kw, strict=True), 1):
            values |= {f"curve_speed_{number}": float(speed), f"curve_kw_{number}": float(power)}
        return values

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> LocalOutputModel:
        values, fit = tables.split(KIND, table)
        count = sum(name.startswith("curve_speed_") for name in values)
        speeds, powers = ([f"curve_{part}_{n + 1}" for n in range(count)] for part in ("speed", "kw"))
        curve_names = ["rated_kw", *speeds, *powers] if count else ["curve"]
        tables.require(KIND, values, ["height_factor", "scale", "losses", *curve_names])
        if count:
            points = [values[name] for name in speeds], [values[name] for name in powers]
            values["curve"] = curve_from_power(*points, values["rated_kw"])
        return cls(values["curve"], values["height_factor"], values["scale"], values["losses"], fit)


def _over_a_day(curve: PowerCurve) -> PowerCurve:
    """The mean power against a day's mean speed at the hub."""
    means = np.linspace(0, MAX_SPEED, 751)
    return PowerCurve(means, expected_power(curve, means, DEFAULT_SPREAD.deviation(means)), curve.rated_kw)


def fit_local_output(
    speeds: ArrayLike,
    target_capacity_factor: float | None = None,
    curve: str | PowerCurve = DEFAULT_CURVE,
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
    *,
    losses: float = 0.0,
    daily_means: bool = False,
) -> LocalOutputModel:
    """The model whose mean capacity factor over the speeds, after losses, is the target.

    With no target the scale is 1. Past the cut-out more wind gives less output, so a target can be met
    twice: the lower scale is taken. The method is Tankov's (2021).

    Args:
        speeds: Measured wind speeds, m/s.
        target_capacity_factor: A fraction, after losses.
        curve: The power curve, or its name.
        hub_height, measured_height, shear: In m, and the power-law exponent between them.
        losses: The fraction of output that is lost.
        daily_means: Whether the speeds are daily means, whose spread within the day then counts.
    """
    values = checked_speeds(speeds, at_least=1)
    values = np.sort(values[~np.isnan(values)])
    height_factor = shear_factor(hub_height, measured_height, shear)

    in_effect = _over_a_day(power_curve(curve)) if daily_means else curve

    def mean_at(scale: float) -> float:
        return float(LocalOutputModel(in_effect, height_factor, scale, losses).capacity_factor(values).mean())

    scale = 1.0
    if target_capacity_factor is not None:
        target = checks.probability("target_capacity_factor", target_capacity_factor)
        scales = np.geomspace(*SCALES, 61)
        means = [mean_at(scales[0])]
        while means[-1] < target and len(means) < scales.size:
            means.append(mean_at(scales[len(means)]))
        if len(means) > 1 and means[-1] >= target:
            bracket = scales[len(means) - 2 : len(means)]
            scale = scipy.optimize.brentq(lambda scale: mean_at(scale) - target, *bracket, xtol=1e-12)
        if abs(mean_at(scale) - target) > 1e-3:
            raise NoSolutionError(
                f"target_capacity_factor: no scale from {SCALES[0]:g} to {SCALES[1]:g} gives {target:g} on "
                f"these speeds; the best gives {max(means):.3f}"
            )
    report = {
        "values": values.size,
        "mean_hub_speed": float(values.mean() * height_factor * scale),
        "capacity_factor_unscaled": mean_at(1.0),
        "capacity_factor": mean_at(scale),
    }
    return LocalOutputModel(curve, height_factor, scale, losses, report)
