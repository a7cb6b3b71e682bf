"""Everything that describes a project (EMD 2013, 6.2). Money is in whole units of the currency."""

from __future__ import annotations

import calendar
import datetime as dt
import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance import fields
from windcore.finance.fields import MAX_YEARS, Checked, amount, between, checked, flag, one_of, whole
from windcore.finance.rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision
from windcore.finance.timeline import TIMINGS, Timeline

OWNERS = ("company", "individual", "shareholder", "cooperative member")
DATINGS = ("start of month", "end of month")
LOSSES = ("credited", "carried forward")
SHORTFALLS = ("overdraft", "owners")
MAX_ROWS = 200
MAX_LOANS = 20
MAX_LIFE = 60
HOURS_A_YEAR = 8784


@dataclass(frozen=True)
class Financing(Checked):
    """Equity, the cash account and the lender's terms.

    `equity` left as None is whatever the loans leave. `opening_cash` is funded at the start and kept as a
    float; `payout` is the share of the cash above it that is distributed each year. A `shortfall` runs an
    overdraft or is paid in by the owners. A sculpted loan leaves `target_dscr` at the production exceeded
    with probability `p_level`, and keeps all debt within `gearing_cap` of the funds raised. A member's tax
    credits repay the member's own loans under `tax_benefits_reduce_debt`, and the cooperative's, which come
    first, under `tax_benefits_reduce_cooperative_debt`.
    """

    equity: float | None = checked(amount, None)
    opening_cash: float = checked(amount, 0.0)
    cash_rate: float = checked(checks.rate, 0.0)
    overdraft_rate: float = checked(checks.fraction, 0.0)
    payout: float = checked(checks.fraction, 1.0)
    shortfall: str = checked(one_of(*SHORTFALLS), "overdraft")
    tax_benefits_reduce_debt: bool = checked(flag, False)
    tax_benefits_reduce_cooperative_debt: bool = checked(flag, False)
    reserve_months: float = checked(between(0, 24), 0.0)
    target_dscr: float = checked(between(1, 10), 1.3)
    p_level: float = checked(checks.probability, 0.5)
    gearing_cap: float = checked(checks.fraction, 1.0)
    covenant_dscr: float = checked(between(0, 10), 1.1)


@dataclass(frozen=True)
class Tax(Checked):
    """Tax rates, flat or by year, and book depreciation: straight over `book_years`, or by `book_table`.

    The financial rate defaults to the operating rate, and `book_years` to the life.
    """

    operating_tax_rate: float | tuple[float, ...] = checked(fields.flat_or_yearly_rate, 0.0)
    financial_tax_rate: float | tuple[float, ...] | None = checked(fields.flat_or_yearly_rate, None)
    losses: str = checked(one_of(*LOSSES), "credited")
    book_years: int | None = checked(whole(1, MAX_YEARS), None)
    book_table: tuple[float, ...] | None = checked(fields.yearly, None)

    def _check_together(self) -> None:
        if self.book_table is not None:
            self._takes_no("depreciation by book_table", "book_years")
            checks.column("book_table", self.book_table, minimum=0)


@dataclass(frozen=True)
class Owner(Checked):
    """Whose return is measured.

    A shareholder or a member holds `shares`, each of `share_mwh` of the yearly yield or one of
    `total_shares`. `own_consumption_mwh` a year of the owner's output replaces purchases at `retail_price`.
    """

    owner: str = checked(one_of(*OWNERS), "company")
    shares: float = checked(amount, 0.0)
    share_mwh: float | None = checked(checks.positive, None)
    total_shares: float | None = checked(checks.positive, None)
    dividend_tax_rate: float = checked(checks.fraction, 0.0)
    own_consumption_mwh: float = checked(amount, 0.0)
    retail_price: float | None = checked(amount, None)

    def _check_together(self) -> None:
        if self.own_consumption_mwh:
            self._needs("own_consumption_mwh", "retail_price")
        if self.holds_shares:
            checks.positive(f"shares, for a {self.owner},", self.shares)
            if (self.share_mwh is None) == (self.total_shares is None):
                raise InputError(f"a {self.owner} needs either share_mwh or total_shares")

    @property
    def holds_shares(self) -> bool:
        return self.owner in ("shareholder", "cooperative member")

    @property
    def cooperative(self) -> bool:
        return self.owner == "cooperative member"


@dataclass(frozen=True, kw_only=True)
class Project(Checked):
    """A wind farm and its contracts.

    `yield_mwh` is the whole farm's yearly yield; less `margin`, it is the P50, and `uncertainty` is its
    standard deviation as a share of that. Prices and costs first rise in `inflation_first_year`. With a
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

    def _check_together(self) -> None:
        for table in ("prices", "budget", "insurance", "loans", "costs", "provisions", "depreciation"):
            object.__setattr__(self, table, tuple(getattr(self, table)))
            limit = MAX_LOANS if table == "loans" else MAX_ROWS
            checks.within_limit(f"rows in {table}", len(getattr(self, table)), limit)
        if not self.prices or not self.budget:
            raise InputError(f"{'budget' if self.prices else 'prices'} needs at least one row")
        if self.margin == 1:
            raise InputError("margin must be below 100%")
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
            raise InputError(f"shares: {self.owner.shares:g} shares make {self.stake:.1%} of the project")

    @property
    def capacity_kw(self) -> float:
        return self.turbines * self.rating_kw

    @property
    def p50_mwh(self) -> float:
        return self.yield_mwh * (1 - self.margin)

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
        year, month = self.commissioning_year, self.commissioning_month
        day = 1 if self.dating == "start of month" else calendar.monthrange(year, month)[1]
        return Timeline(dt.date(year, month, day), self.life, self.timing)

    def production(self, p_level: float = 0.5) -> Floats:
        """MWh in each calendar year, at the level exceeded with probability `p_level` under a normal law."""
        level = 1 - self.uncertainty * float(scipy.special.ndtri(checks.probability("p_level", p_level)))
        if level <= 0:
            raise InputError(
                f"an uncertainty of {self.uncertainty:.0%} leaves no production at P{100 * p_level:g}"
            )
        return level * self.p50_mwh * self.timeline.fractions

    def index(self, growth: float | None = None, years: np.ndarray | None = None) -> Floats:
        """The price level in each year, under inflation or another yearly `growth`."""
        years = np.arange(self.timeline.size) if years is None else years
        rises = np.maximum(years - self.inflation_first_year + 1, 0)
        return (1.0 + (self.inflation if growth is None else growth)) ** rises

    def count(self, per: str) -> int:
        """What an amount given `per` project or turbine is multiplied by."""
        return self.turbines if per == "turbine" else 1
