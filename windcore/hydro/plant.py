"""A reservoir, its turbines and its market, checked and put into units of energy."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hydro.demand import Demand, ElasticDemand, LinearDemand

MAX_PERIODS = 8_784
MAX_HORIZON = 500_000
"""The most periods in a horizon of several years."""
MAX_GROWTH = 200
"""The most that rate x years (x elasticity, above 1) may be; discount factors stay far from underflow."""

POLICIES = ("mean year", "water values")
DEFAULT_LIFE = 50
UNITS = ("energy", "m3/s")
DEFAULT_EFFICIENCY = 0.9
_KWH_PER_M3_PER_METRE = 1000 * 9.80665 / 3.6e6
_MAX_PRICE_RATIO = 1e6


@dataclass(frozen=True)
class Plant:
    """Build one with `hydro_plant`. Arrays hold energy, one entry per period; no limit is infinity.

    `flow_unit` and `storage_unit` are the energy in one of the user's units: 1 unless those are m³/s and
    million m³.
    """

    inflows: Floats
    demand: Demand
    rate: float
    capacity: Floats
    turbine_limit: Floats
    min_storage: Floats
    min_release: Floats
    periods_per_year: int
    flow_unit: float
    storage_unit: float

    def repeated(self, years: int) -> Plant:
        """The same year, `years` times over."""
        checks.within_limit("periods in the horizon", years * self.periods_per_year, MAX_HORIZON)
        growth = abs(self.rate) * years * max(1.0, abs(self.demand.merit_power))
        checks.within_limit("rate x years (x elasticity, if above 1)", growth, MAX_GROWTH)
        periods = np.arange(years * self.periods_per_year) % self.periods_per_year
        return replace(
            self,
            inflows=self.inflows[periods],
            demand=self.demand.take(periods),
            capacity=self.capacity[periods],
            turbine_limit=self.turbine_limit[periods],
            min_storage=self.min_storage[periods],
            min_release=self.min_release[periods],
        )

    def discount_factors(self) -> Floats:
        """From the middle of each period to the start of the first."""
        return np.exp(-self.rate * (np.arange(self.inflows.size) + 0.5) / self.periods_per_year)

    def useful_output(self) -> Floats:
        """What would be produced if water were free."""
        return np.minimum(self.turbine_limit, self.demand.satiation())

    def useful_release(self) -> Floats:
        return np.maximum(self.useful_output(), self.min_release)

    def period_name(self, position: int) -> str:
        year, period = divmod(position, self.periods_per_year)
        if self.inflows.size == self.periods_per_year:
            return f"period {period + 1}"
        return f"period {position + 1} (period {period + 1} of year {year + 1})"


def hydro_plant(
    inflows: ArrayLike,
    choke_price: ArrayLike,
    slope: ArrayLike | None,
    rate: float,
    capacity: ArrayLike | None = None,
    turbine_limit: ArrayLike | None = None,
    *,
    min_storage: ArrayLike = 0.0,
    min_release: ArrayLike = 0.0,
    elasticity: float | None = None,
    reference_output: ArrayLike | None = None,
    price_cap: float | None = None,
    unit: str = "energy",
    head: float | None = None,
    efficiency: float | None = None,
    kwh_per_m3: float | None = None,
) -> Plant:
    """The model of Crampes and Moreaux (2018), section 2.1, on a year of 2 to 8,784 equal periods.

    Each limit and price is one number or one per period, and an omitted limit is unlimited.

    Args:
        inflows, turbine_limit, min_release: Energy per period, or m³/s. A release is output plus spill.
        choke_price, slope: Price = choke_price - slope x output, per unit of energy.
        rate: Yearly and continuous, as a fraction.
        capacity, min_storage: Energy, or million m³, at a period's end.
        elasticity: From 0.05 to 10. There is then no slope, and price = choke_price x (output /
            reference_output) ^ (-1 / elasticity).
        reference_output, price_cap: With an elasticity: a flow, by default the mean inflow; the highest price.
        unit: "energy", or "m3/s" for flows of water; prices and the slope are then per MWh.
        head, efficiency, kwh_per_m3: With "m3/s": metres and a fraction (0.9 unless given), or else kWh a m³.
    """
    flows = checks.column("inflows", inflows, minimum=0, at_least=2)
    count = flows.size
    checks.within_limit("periods in the year", count, MAX_PERIODS)
    flow_unit, storage_unit = _energy_units(count, unit, head, efficiency, kwh_per_m3)
    ceiling = _limit("capacity", capacity, count)
    floor = _per_period("min_storage", min_storage, count, minimum=0)
    if (floor > ceiling).any():
        period = int((floor > ceiling).argmax())
        raise InputError(
            f"min_storage, {floor[period]:.15g}, is above capacity, {ceiling[period]:.15g}, in period {period + 1}"
        )
    prices = _per_period("choke_price", choke_price, count)
    demand: Demand
    if elasticity is not None:
        if slope is not None and _per_period("slope", slope, count).any():
            raise InputError("slope must be 0 with an elasticity, which takes its place")
        reference = flows.mean() if reference_output is None else reference_output
        outputs = _per_period("reference_output", reference, count, minimum=1 / checks.LARGEST)
        demand = _elastic_demand(prices, outputs * flow_unit, elasticity, price_cap)
    elif reference_output is not None or price_cap is not None:
        raise InputError(
            "reference_output and price_cap belong to constant-elasticity demand: give elasticity"
        )
    elif slope is None:
        raise InputError("slope is missing: give 0 for a plant that takes market prices")
    else:
        demand = LinearDemand(prices, _per_period("slope", slope, count, minimum=0))
    return Plant(
        inflows=flows * flow_unit,
        demand=demand,
        rate=checks.rate("rate", rate),
        capacity=ceiling * storage_unit,
        turbine_limit=_limit("turbine_limit", turbine_limit, count) * flow_unit,
        min_storage=floor * storage_unit,
        min_release=_per_period("min_release", min_release, count, minimum=0) * flow_unit,
        periods_per_year=count,
        flow_unit=flow_unit,
        storage_unit=storage_unit,
    )


def _per_period(name: str, values: ArrayLike, count: int, minimum: float | None = None) -> Floats:
    # Adding 0.0 copies the caller's array, and turns -0.0, which divides to -inf, into 0.0.
    if np.isscalar(values):
        return np.full(count, checks.number(name, values, minimum) + 0.0)
    column = checks.column(name, values, minimum=minimum) + 0.0
    if column.size not in (1, count):
        raise InputError(
            f"{name} must be one number or one per period: found {column.size:,} for {count:,} periods"
        )
    return column if column.size == count else np.full(count, column[0])


def _limit(name: str, values: ArrayLike | None, count: int) -> Floats:
    return np.full(count, np.inf) if values is None else _per_period(name, values, count, minimum=0)


def _elastic_demand(prices: Floats, outputs: Floats, elasticity: float, price_cap: float | None) -> Demand:
    too_low = prices < max(prices.max() / _MAX_PRICE_RATIO, 1 / checks.LARGEST)
    if too_low.any():
        raise RowError(
            "choke_price",
            int(too_low.argmax()),
            "with an elasticity this is the price at reference_output, and must be above 0 and at least a "
            "millionth of the highest",
        )
    highest = float(prices.max())
    cap = (
        np.inf
        if price_cap is None
        else checks.number("price_cap", price_cap, highest, highest * _MAX_PRICE_RATIO)
    )
    return ElasticDemand(prices, outputs, checks.number("elasticity", elasticity, 0.05, 10), cap)


def _energy_units(
    count: int, unit: str, head: float | None, efficiency: float | None, kwh_per_m3: float | None
) -> tuple[float, float]:
    """MWh in a period at 1 m³/s, and in a million m³. A year of 366 days is known by its count of periods."""
    if checks.choice("unit", unit.replace("³", "3") if isinstance(unit, str) else unit, UNITS) == "energy":
        if (head, efficiency, kwh_per_m3) != (None, None, None):
            raise InputError("head, efficiency and kwh_per_m3 convert flows of water: set unit to m3/s")
        return 1.0, 1.0
    if head is not None and kwh_per_m3 is None:
        share = checks.fraction("efficiency", DEFAULT_EFFICIENCY if efficiency is None else efficiency)
        energy = (
            _KWH_PER_M3_PER_METRE
            * checks.number("head", head, 0.01, 5000)
            * checks.positive("efficiency", share)
        )
    elif kwh_per_m3 is not None and head is None and efficiency is None:
        energy = checks.number("kwh_per_m3", kwh_per_m3, 1e-5, 15)
    else:
        raise InputError("flows in m3/s need either head (with efficiency) or kwh_per_m3, and not both")
    seconds = (366 if count % 366 == 0 else 365) * 86_400 / count
    return energy * seconds / 1000, energy * 1000
