"""What a period's output is worth: linear and constant-elasticity demand.

Output is energy per period and prices are money per unit of energy. Every array has one entry per period.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from windcore.checks import Floats
from windcore.errors import InputError

Periods = NDArray[np.intp]


@dataclass(frozen=True)
class Tranche:
    """A block of output in each period, on a scale of merit that rises with its price.

    The block's first unit has merit `first` and its last `first - fall`, in a straight line between.
    """

    size: Floats
    first: Floats
    fall: Floats


@dataclass(frozen=True)
class LinearDemand:
    """Price = choke_price - slope x output. A slope of 0 takes the market's price."""

    choke_price: Floats
    slope: Floats

    @property
    def merit_power(self) -> float:
        """Scaling a price by k scales its merit by k to this power."""
        return 1.0

    @property
    def has_finite_surplus(self) -> bool:
        return True

    def price(self, output: Floats) -> Floats:
        sated = (self.slope > 0) & (self.choke_price > 0) & (output == self.satiation())
        return np.where(sated, 0.0, self.choke_price - self.slope * output)

    def output_at(self, price: Floats | float) -> Floats:
        """The demand at a price; infinite below a flat one."""
        margin = self.choke_price - price
        with np.errstate(divide="ignore", over="ignore"):
            return np.divide(margin, self.slope, out=np.zeros_like(margin), where=margin > 0)

    def satiation(self) -> Floats:
        """The output past which more is worth nothing."""
        return self.output_at(0.0)

    def surplus(self, output: Floats) -> Floats:
        """The area under the demand curve."""
        return output * (self.choke_price - self.slope * output / 2)

    def tranches(self, low: Floats, high: Floats) -> list[Tranche]:
        return [Tranche(high - low, self.choke_price - self.slope * low, self.slope * (high - low))]

    def take(self, periods: Periods) -> LinearDemand:
        return LinearDemand(self.choke_price[periods], self.slope[periods])


@dataclass(frozen=True)
class ElasticDemand:
    """Price = reference_price x (output / reference_output) ^ (-1 / elasticity), up to `price_cap`.

    Merit is -price ^ -elasticity, in which this demand is a straight line.
    """

    reference_price: Floats
    reference_output: Floats
    elasticity: float
    price_cap: float

    @property
    def merit_power(self) -> float:
        return -self.elasticity

    @property
    def has_finite_surplus(self) -> bool:
        return self.elasticity > 1 or self.price_cap < np.inf

    def price(self, output: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            uncapped = self.reference_price * (output / self.reference_output) ** (-1 / self.elasticity)
        return np.minimum(uncapped, self.price_cap)

    def output_at(self, price: Floats | float) -> Floats:
        return self.reference_output * (self.reference_price / price) ** self.elasticity

    def satiation(self) -> Floats:
        return np.full_like(self.reference_price, np.inf)

    def surplus(self, output: Floats) -> Floats:
        if not self.has_finite_surplus:
            raise InputError(
                "with an elasticity of 1 or less the surplus is infinite: give price_cap, the most that users "
                "would pay"
            )
        power = 1 - 1 / self.elasticity
        if np.isinf(self.price_cap):
            reference = self.reference_price * self.reference_output
            return reference * (output / self.reference_output) ** power / power
        knee = self.output_at(self.price_cap)
        growth = np.log(np.maximum(output, knee)) - np.log(knee)
        past_knee = np.expm1(power * growth) / power if power else growth
        return self.price_cap * (np.minimum(output, knee) + knee * past_knee)

    def tranches(self, low: Floats, high: Floats) -> list[Tranche]:
        unit = self.reference_price.max()
        per_output = (unit / self.reference_price) ** self.elasticity / self.reference_output
        knee = np.clip(self.output_at(self.price_cap), low, high)
        sloping = Tranche(high - knee, -knee * per_output, (high - knee) * per_output)
        if np.isinf(self.price_cap):
            return [sloping]
        at_cap = np.full_like(low, -((unit / self.price_cap) ** self.elasticity))
        return [Tranche(knee - low, at_cap, np.zeros_like(low)), sloping]

    def take(self, periods: Periods) -> ElasticDemand:
        return replace(
            self,
            reference_price=self.reference_price[periods],
            reference_output=self.reference_output[periods],
        )


Demand = LinearDemand | ElasticDemand
