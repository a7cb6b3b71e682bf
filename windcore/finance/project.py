"""Everything that describes a project (EMD 2013, 6.2). Money is in whole units of the currency."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy

from windcore import checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.finance import fields
from windcore.finance.energy import Energy
from windcore.finance.fields import Checked, checked, one_of, whole
from windcore.finance.rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision
from windcore.finance.terms import Construction, Financing, HedgeTerms, Owner, Tax
from windcore.finance.timeline import DAY_COUNTS, PERIODS, TIMINGS, Timeline, day_in

DATINGS = ("start of month", "end of month")
MAX_ROWS = 200
MAX_LOANS = 20
MAX_LIFE = 60
HOURS_A_YEAR = 8784


@dataclass(frozen=True, kw_only=True)
class Project(Checked):
    """A wind farm and its contracts.

    `yield_mwh` is the whole farm's yearly yield; less the losses of `energy` and less `margin`, it is the P50.
    `uncertainty` is its standard deviation as a share of that, for a project with no uncertainty budget.
    `periods` are the model's columns, and `day_count` measures the time to each flow for the NPV and the IRR.
    Prices and costs first rise in `inflation_first_year`. With a
    `budget_total`, the budget's `balancing_line` takes whatever the other lines leave.
    """

    turbines: int = checked(whole(1, 100_000))
    rating_kw: float = checked(checks.positive)
    yield_mwh: float = checked(checks.positive)
    commissioning_year: int = checked(whole(1900, 2200))
    commissioning_month: int = checked(whole(1, 12), 12)
    dating: str = checked(one_of(*DATINGS), "end of month")
    life: int = checked(whole(1, MAX_LIFE), 20)
    rotor_diameter: float | None = checked(checks.positive, None)
    margin: float = checked(checks.fraction, 0.0)
    uncertainty: float = checked(checks.fraction, 0.0)
    timing: str = checked(one_of(*TIMINGS), "middle")
    inflation: float = checked(checks.rate, 0.0)
    inflation_first_year: int = checked(fields.year, 1)
    discount_rate: float = checked(checks.rate, 0.06)
    equity_discount_rate: float | None = checked(checks.rate, None)
    energy_cost_rate: float = checked(checks.rate, 0.05)
    budget_total: float | None = checked(checks.positive, None)
    balancing_line: str | None = checked(fields.text, None)
    periods: str = checked(one_of(*PERIODS), "calendar years")
    day_count: str = checked(one_of(*DAY_COUNTS), "actual/365")

    prices: tuple[Price, ...]
    budget: tuple[BudgetLine, ...]
    insurance: tuple[Insurance, ...] = ()
    loans: tuple[Loan, ...] = ()
    costs: tuple[Cost, ...] = ()
    provisions: tuple[Provision, ...] = ()
    depreciation: tuple[Depreciation, ...] = ()
    financing: Financing = field(default_factory=Financing)
    tax: Tax = field(default_factory=Tax)
    owner: Owner = field(default_factory=Owner)
    energy: Energy = field(default_factory=Energy)
    construction: Construction = field(default_factory=Construction)
    hedging: HedgeTerms = field(default_factory=HedgeTerms)

    def _check_together(self) -> None:
        for table in ("prices", "budget", "insurance", "loans", "costs", "provisions", "depreciation"):
            object.__setattr__(self, table, tuple(getattr(self, table)))
            limit = MAX_LOANS if table == "loans" else MAX_ROWS
            checks.within_limit(f"rows in {table}", len(getattr(self, table)), limit)
        if not self.prices or not self.budget:
            raise InputError(f"{'budget' if self.prices else 'prices'} needs at least one row")
        if self.margin == 1:
            raise InputError("margin must be below 100%")
        if self.energy.deviation():
            self._takes_no("a project with an uncertainty budget", "uncertainty")
        if self.hedging.contract and self.deviation() and not self.energy.wind_variability:
            raise InputError(
                "a hedge needs an uncertainty budget with wind_variability, the part of a downside that it covers"
            )
        checks.number("inflation", self.inflation, minimum=-0.5)
        hours = 1000 * self.yield_mwh / self.capacity_kw
        if hours > HOURS_A_YEAR:
            raise InputError(
                f"yield_mwh makes {hours:,.0f} full-load hours, more than a year holds: give the whole "
                "farm's yield in MWh and one turbine's rating in kW"
            )
        if self.budget_total is not None or self.balancing_line is not None:
            self._needs("a balanced budget", "budget_total", "balancing_line")
        if self.stake > 1 + 1e-12:
            raise InputError(
                f"shares: {self.owner.shares:g} shares make {100 * self.stake:.10g}% of the project"
            )

    @property
    def capacity_kw(self) -> float:
        return self.turbines * self.rating_kw

    @property
    def p50_mwh(self) -> float:
        return self.yield_mwh * self.energy.kept * (1 - self.margin)

    @property
    def equity_rate(self) -> float:
        """The rate of the equity's NPV, which by default is that of the project's."""
        return self.discount_rate if self.equity_discount_rate is None else self.equity_discount_rate

    @property
    def swept_area(self) -> float | None:
        """In m², of all the rotors."""
        return None if self.rotor_diameter is None else self.turbines * math.pi * self.rotor_diameter**2 / 4

    @property
    def stake(self) -> float:
        """The owner's part of the project."""
        owner = self.owner
        if not owner.holds_shares:
            return 1.0
        return owner.shares / (owner.total_shares or self.p50_mwh / (owner.share_mwh or 1))

    @cached_property
    def timeline(self) -> Timeline:
        months, delay = self.construction.construction_months, self.construction.delay_months
        start = day_in(
            self.commissioning_year, self.commissioning_month + delay, self.dating == "start of month"
        )
        return Timeline(start, self.life, self.timing, self.periods, months, delay, self.day_count)

    def deviation(self, years: int = 1) -> float:
        """The standard deviation of the mean output of `years`, as a share of the P50."""
        return self.uncertainty or self.energy.deviation(years)

    def level(self, p_level: float, years: int = 1) -> float:
        """The share of the P50 that the mean of `years` exceeds with probability `p_level`, if it is normal."""
        deviation = self.deviation(years)
        level = 1 - deviation * float(scipy.special.ndtri(checks.probability("p_level", p_level)))
        if level <= 0:
            raise InputError(f"an uncertainty of {deviation:.0%} leaves no production at P{100 * p_level:g}")
        return level

    def wind_index(self, p_level: float = 0.5, years: int = 1) -> float:
        """The hedge's index to expect at that level: only the wind's share of the variance moves it."""
        share = self.energy.wind_variability**2 / years / (self.deviation(years) ** 2 or 1)
        return self.hedging.hedge_index * (1 - share * (1 - self.level(p_level, years)))

    @cached_property
    def _output(self) -> Floats:
        return self.p50_mwh * self.timeline.by_period(self.energy.monthly(self.timeline))

    def production(self, p_level: float = 0.5, years: int = 1) -> Floats:
        """MWh in each period, at the level that the mean of `years` exceeds with probability `p_level`."""
        return self.level(p_level, years) * self._output

    def index(self, growth: float | None = None, years: Integers | None = None) -> Floats:
        """The price level in each period, under inflation or another yearly `growth`."""
        years = self.timeline.numbers if years is None else years
        rises = np.maximum(years - self.inflation_first_year + 1, 0)
        return (1.0 + (self.inflation if growth is None else growth)) ** rises

    def count(self, per: str) -> int:
        """What an amount given `per` project or turbine is multiplied by."""
        return self.turbines if per == "turbine" else 1
