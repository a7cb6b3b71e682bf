"""From the gross yield to the P50, its course through the seasons and the years, and how sure it is."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance.fields import Checked, amount, between, checked, numbered
from windcore.finance.timeline import Timeline, month_position

NAMED_LOSSES = (
    "wake_loss",
    "availability_loss",
    "electrical_loss",
    "turbine_loss",
    "environmental_loss",
    "curtailment_loss",
)
LASTING_ERRORS = (
    "measurement_error",
    "long_term_error",
    "flow_model_error",
    "power_curve_error",
    "losses_error",
)


@dataclass(frozen=True)
class Energy(Checked):
    """Losses, degradation, seasons and the uncertainty budget, all as fractions.

    Each loss takes its share of what the others leave. Output falls by `degradation` on each anniversary of
    commissioning, and `season` weighs the twelve months from January. The errors, which last for life, and the
    variabilities, which are drawn anew each year, are independent standard deviations of the output. With
    `outage_chance` a year, an outage takes `outage_share` of that year's output; its mean is taken to be among
    the losses already.
    """

    wake_loss: float = checked(checks.fraction, 0.0)
    availability_loss: float = checked(checks.fraction, 0.0)
    electrical_loss: float = checked(checks.fraction, 0.0)
    turbine_loss: float = checked(checks.fraction, 0.0)
    environmental_loss: float = checked(checks.fraction, 0.0)
    curtailment_loss: float = checked(checks.fraction, 0.0)
    degradation: float = checked(between(0, 0.1), 0.0)
    season: tuple[float, ...] | None = numbered(amount)
    measurement_error: float = checked(checks.fraction, 0.0)
    long_term_error: float = checked(checks.fraction, 0.0)
    flow_model_error: float = checked(checks.fraction, 0.0)
    power_curve_error: float = checked(checks.fraction, 0.0)
    losses_error: float = checked(checks.fraction, 0.0)
    wind_variability: float = checked(checks.fraction, 0.0)
    other_variability: float = checked(checks.fraction, 0.0)
    outage_chance: float = checked(checks.fraction, 0.0)
    outage_share: float = checked(checks.fraction, 0.0)

    def _check_together(self) -> None:
        if self.season is not None and (len(self.season) != 12 or not any(self.season)):
            raise InputError("season needs a weight for each of the 12 months, not all of them 0")
        if not self.kept:
            raise InputError("each loss must be below 100%")

    @property
    def kept(self) -> float:
        """The net yield over the gross."""
        return math.prod(1 - getattr(self, name) for name in NAMED_LOSSES)

    @property
    def lasting(self) -> float:
        return math.hypot(*(getattr(self, name) for name in LASTING_ERRORS))

    @property
    def outages(self) -> float:
        return self.outage_share * math.sqrt(self.outage_chance * (1 - self.outage_chance))

    @property
    def yearly(self) -> float:
        return math.hypot(self.wind_variability, self.other_variability, self.outages)

    def deviation(self, years: int = 1) -> float:
        """Of the mean output of `years`: the yearly part averages out, and the lasting part does not."""
        return math.sqrt(self.lasting**2 + self.yearly**2 / years)

    def seasons(self, timeline: Timeline) -> Floats:
        """The share of a year's output that falls in each month of operation."""
        weights = np.array(self.season or [1.0] * 12)
        months = round(month_position(timeline.start)) + np.arange(12 * timeline.life)
        return weights[months % 12] / weights.sum()

    def monthly(self, timeline: Timeline) -> Floats:
        """Each month's output, as a share of the first year's."""
        return self.seasons(timeline) * (1 - self.degradation) ** (np.arange(12 * timeline.life) // 12)
