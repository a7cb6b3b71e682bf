"""A farm's net present value (Tankov, 2021): NPV = -capex + Σ (revenue[t] - opex[t]) / (1 + rate)^t.

Capex is paid at time 0, and year t = 1..life is settled at its end.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.market.schemes import MAX_LIFE, Scheme, as_scheme, totals_per_mwh
from windcore.market.years import align, total_by_year
from windcore.records import year_of

DEFAULT_LIFE = 30
DEFAULT_RATE = 0.05


@dataclass(frozen=True, eq=False)
class Project:
    """A farm's costs and terms. `opex` is one value a year, or one for each year of the life."""

    capex: float
    opex: ArrayLike
    rate: float = DEFAULT_RATE
    scheme: str | Scheme = "none"
    life: int = DEFAULT_LIFE

    def __post_init__(self) -> None:
        checks.number("capex", self.capex, 0)
        checks.number("rate", checks.rate("rate", self.rate), -0.5)
        object.__setattr__(self, "life", checks.whole("life", self.life, 1, MAX_LIFE))
        as_scheme(self.scheme)
        each_year("opex", checks.column("opex", self.opex, minimum=0), self.life)

    @cached_property
    def support(self) -> Scheme:
        return as_scheme(self.scheme)

    @property
    def discounts(self) -> Floats:
        return (1 + self.rate) ** -np.arange(1.0, self.life + 1)

    @property
    def present_cost(self) -> float:
        return float(self.capex + (self.discounts * np.asarray(self.opex, dtype=np.float64)).sum())

    @cached_property
    def revenue_weights(self) -> Floats:
        """Ages by totals: what turns a year's totals into discounted revenue."""
        return self.discounts[:, None] * self.support.revenue_weights(self.life)

    @property
    def bonus_weights(self) -> Floats:
        """Ages by totals: what turns a year's totals into the discounted MWh that earn a bonus."""
        return self.discounts[:, None] * self.support.bonus_weights(self.life)

    def npv(self, totals: Floats) -> float:
        """From the totals of each year of the life."""
        return float((self.revenue_weights * totals).sum() - self.present_cost)


def each_year(name: str, values: Floats, life: int) -> Floats:
    if values.size not in (1, life):
        raise InputError(
            f"{name} needs one value, or one for each year of the life ({life}); found {values.size}"
        )
    return np.broadcast_to(values, life)


def _yearly(
    output_mwh: ArrayLike,
    prices: ArrayLike,
    capex: float,
    opex: ArrayLike,
    rate: float,
    scheme: str | Scheme,
    life: int | None,
) -> tuple[Project, Floats]:
    output, price = checks.column("output_mwh", output_mwh, minimum=0), checks.column("prices", prices)
    longest = max(output.size, price.size, checks.column("opex", opex).size)
    if longest > MAX_LIFE:
        raise InputError(
            f"found {longest:,} values, and a life is at most {MAX_LIFE} years: give one value a year, or use the "
            "hourly form for hourly series"
        )
    project = Project(
        capex, opex, rate, scheme, (longest if longest > 1 else DEFAULT_LIFE) if life is None else life
    )
    output, price = each_year("output_mwh", output, project.life), each_year("prices", price, project.life)
    return project, (totals_per_mwh(price, project.support.premium_threshold) * output).T


def farm_npv(
    output_mwh: ArrayLike,
    prices: ArrayLike,
    capex: float,
    opex: ArrayLike,
    rate: float = DEFAULT_RATE,
    scheme: str | Scheme = "none",
    *,
    life: int | None = None,
) -> float:
    """The NPV from output, prices per MWh and opex: each one value, or one for each year (Tankov, 2021).

    With single values the life is 30 years unless given. A year's price stands for all its hours, so the
    premium's threshold and the rule on negative prices apply to whole years.

    Args:
        output_mwh, prices: MWh a year, and the price per MWh that they earn.
        capex, opex: The investment at time 0, and the running cost a year: one value, or one for each year.
        rate: The discount rate, a fraction a year.
        scheme, life: The support scheme or its name, and the life in years.
    """
    project, totals = _yearly(output_mwh, prices, capex, opex, rate, scheme, life)
    return project.npv(totals)


def break_even_bonus(
    output_mwh: ArrayLike,
    prices: ArrayLike,
    capex: float,
    opex: ArrayLike,
    rate: float = DEFAULT_RATE,
    scheme: str | Scheme = "none",
    *,
    life: int | None = None,
) -> float:
    """The further bonus per MWh, over the scheme's `bonus_years`, that lifts `farm_npv` to 0; 0 if none is needed.

    Args:
        output_mwh, prices, capex, opex, rate, scheme, life: As in `farm_npv`.
    """
    project, totals = _yearly(output_mwh, prices, capex, opex, rate, scheme, life)
    return finite_bonus(bonus_needed(project.npv(totals), (project.bonus_weights * totals).sum()))


def bonus_needed(npv: ArrayLike, discounted_mwh: ArrayLike) -> Floats:
    """NPV is linear in the bonus, so the root is -NPV over the discounted MWh: infinite if there are none."""
    shortfall, energy = np.maximum(np.negative(npv), 0) + 0.0, np.asarray(discounted_mwh)
    beyond = np.where(shortfall > 0, np.inf, 0.0)
    return np.divide(shortfall, energy, out=beyond, where=energy > 1 / checks.LARGEST)


def finite_bonus(bonus: Any) -> float:
    if np.isinf(bonus):
        raise NoSolutionError(
            "no bonus can make the farm break even: bonus_years is 0, or it has no output that would earn one"
        )
    return float(bonus)


@dataclass(frozen=True)
class HourlyValue:
    """An NPV in the prices' currency, over `life` years, with a note on what it rests on."""

    npv: float
    life: int
    record_years: int
    """How many years of the life come from the record as it is dated. The others are resampled."""
    note: str


def farm_npv_hourly(
    output_times: Any,
    output_mwh: ArrayLike,
    output_zone: str,
    price_times: Any,
    prices: ArrayLike,
    price_zone: str,
    capex: float,
    opex: ArrayLike,
    rate: float = DEFAULT_RATE,
    scheme: str | Scheme = "none",
    *,
    life: int = DEFAULT_LIFE,
) -> HourlyValue:
    """The NPV from dated hourly output and prices, each on the clock of its own zone.

    The farm starts at the first hour that both have, and its years run from that anniversary. A year of the
    life that the record does not cover is resampled from its complete years. The expected NPV over such draws
    is exactly that of their mean year, so no draw is made.

    Args:
        output_times, output_mwh, output_zone: The MWh of each hour or part of one, its start, and that clock's zone.
        price_times, prices, price_zone: The same for prices per MWh.
        capex, opex: The investment at time 0, and the running cost a year: one value, or one for each year.
        rate: The discount rate, a fraction a year.
        scheme, life: The support scheme or its name, and the life in years.
    """
    project = Project(capex, opex, rate, scheme, life)
    hours = align(output_times, output_mwh, output_zone, price_times, prices, price_zone)
    start = hours.index.to_numpy()[0]
    output, price = hours.to_numpy().T
    record = total_by_year(start, output, price, project.support.premium_threshold, first_year_start=start)
    ages = record.years - year_of(start)
    dated = ages < project.life
    totals = np.tile(record.totals.mean(axis=0), (project.life, 1))
    totals[ages[dated]] = record.totals[dated]
    count = int(dated.sum())
    note = f"All {count} years of the life are from the record."
    if count < project.life:
        note = (
            f"The record covers {count} of the {project.life} years; the others are resampled by whole years, "
            "and the NPV is their expected value."
        )
    return HourlyValue(project.npv(totals), project.life, count, note)
