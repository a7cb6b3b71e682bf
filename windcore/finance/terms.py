"""The settings that come in groups: the lender's terms, tax, the owner, construction and the hedge."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from windcore import checks
from windcore.errors import InputError
from windcore.finance import fields
from windcore.finance.fields import (
    MAX_YEARS,
    Checked,
    amount,
    between,
    checked,
    flag,
    numbered,
    one_of,
    whole,
)
from windcore.hedging.contracts import KINDS, Contract

OWNERS = ("company", "individual", "shareholder", "cooperative member")
LOSSES = ("credited", "carried forward")
SHORTFALLS = ("overdraft", "owners")
DRAWINGS = ("pro rata", "equity first")
CURVES = ("even", "s-curve")
_DSCR = between(1, 10)
_TAX_RATE = fields.flat_or_yearly(checks.fraction)


class SizingTest(NamedTuple):
    """The cover that a lender asks of contracted and of merchant cash, at a P-level measured over `years`."""

    p_level: float
    years: int
    dscr: float
    merchant_dscr: float

    @property
    def name(self) -> str:
        level = f"P{100 * self.p_level:g}" + (f" ({self.years}-year)" if self.p_level != 0.5 else "")
        merchant = f", merchant {self.merchant_dscr:.2f}x" if self.merchant_dscr != self.dscr else ""
        return f"{level} at {self.dscr:.2f}x{merchant}"


@dataclass(frozen=True)
class Financing(Checked):
    """Equity, the cash account and the lender's terms.

    `equity` left as None is whatever the loans leave. `opening_cash` is funded at the start and kept as a
    float; `payout` is the share of the cash above it that is distributed each year. A `shortfall` runs an
    overdraft or is paid in by the owners. A sculpted loan leaves `target_dscr` at the production exceeded
    with probability `p_level`, and keeps the senior debt within `gearing_cap` of the funds raised. A member's tax
    credits repay the member's own loans under `tax_benefits_reduce_debt`, and the cooperative's, which come
    first, under `tax_benefits_reduce_cooperative_debt`.

    `p50_dscr`, `p90_dscr` and `p99_dscr` add tests, and each test may ask its own `merchant_dscr` of merchant cash.
    The exceedances are those of the mean of `p_years`, but P99 is always one year's. Nothing is paid behind the senior
    loans while their DSCR over twelve months is under `lock_up_dscr`, and `sweep_share` of spare cash repays them
    early. Sales are received after `receivable_days`, and costs paid after `payable_days`. Given the principal of
    each payment in `repayment`, the sculpted loan is held and not sized; `debt_share` then holds the part of each
    outlay in construction that the banks fund.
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
    target_dscr: float = checked(_DSCR, 1.3)
    p_level: float = checked(checks.probability, 0.5)
    gearing_cap: float = checked(checks.fraction, 1.0)
    covenant_dscr: float = checked(between(0, 10), 1.1)
    merchant_dscr: float | None = checked(_DSCR, None)
    p_years: int = checked(whole(1, 30), 1)
    p50_dscr: float | None = checked(_DSCR, None)
    p50_merchant_dscr: float | None = checked(_DSCR, None)
    p90_dscr: float | None = checked(_DSCR, None)
    p90_merchant_dscr: float | None = checked(_DSCR, None)
    p99_dscr: float | None = checked(_DSCR, None)
    p99_merchant_dscr: float | None = checked(_DSCR, None)
    lock_up_dscr: float = checked(between(0, 10), 0.0)
    sweep_share: float = checked(checks.fraction, 0.0)
    receivable_days: float = checked(between(0, 90), 0.0)
    payable_days: float = checked(between(0, 90), 0.0)
    repayment: tuple[float, ...] | None = numbered(checks.number)
    debt_share: float | None = checked(checks.fraction, None)

    def _check_together(self) -> None:
        for level in ("p50", "p90", "p99"):
            if getattr(self, f"{level}_merchant_dscr"):
                self._needs(f"{level}_merchant_dscr", f"{level}_dscr")
        if self.debt_share is not None:
            self._needs("debt_share, which is part of a held loan,", "repayment")

    @property
    def tests(self) -> list[SizingTest]:
        given = (
            (self.p_level, self.p_years, self.target_dscr, self.merchant_dscr),
            (0.5, self.p_years, self.p50_dscr, self.p50_merchant_dscr),
            (0.9, self.p_years, self.p90_dscr, self.p90_merchant_dscr),
            (0.99, 1, self.p99_dscr, self.p99_merchant_dscr),
        )
        return [SizingTest(level, years, dscr, other or dscr) for level, years, dscr, other in given if dscr]


@dataclass(frozen=True)
class Tax(Checked):
    """Tax rates, flat or by year, and book depreciation: straight over `book_years`, or by `book_table`.

    The financial rate defaults to the operating rate, and `book_years` to the life. Tax is paid `tax_lag_months`
    after it arises. Losses carried forward lapse after `loss_years`, and offset `loss_allowance` a year and
    `loss_cap` of the profit above it. Net interest is deducted up to `interest_cap` of the taxable EBITDA, or
    `interest_allowance` a year if that is more, and the rest waits. `investment_credit` is a share of the
    investment, received in the first period. Unless `credits_in_cfads`, no credit or refund counts for the lender.
    """

    operating_tax_rate: float | tuple[float, ...] = checked(_TAX_RATE, 0.0)
    financial_tax_rate: float | tuple[float, ...] | None = checked(_TAX_RATE, None)
    losses: str = checked(one_of(*LOSSES), "credited")
    book_years: int | None = checked(whole(1, MAX_YEARS), None)
    book_table: tuple[float, ...] | None = checked(fields.yearly, None)
    tax_lag_months: int = checked(whole(0, 24), 0)
    loss_years: int | None = checked(whole(1, MAX_YEARS), None)
    loss_cap: float | None = checked(checks.fraction, None)
    loss_allowance: float = checked(amount, 0.0)
    interest_cap: float | None = checked(checks.fraction, None)
    interest_allowance: float = checked(amount, 0.0)
    investment_credit: float = checked(checks.fraction, 0.0)
    credits_in_cfads: bool = checked(flag, True)
    dated: tuple[str, ...] = field(default=(), kw_only=True, repr=False)  # As in a `Row`.

    def _check_together(self) -> None:
        if self.losses == "credited":
            self._takes_no("a loss that is credited at once", "loss_years", "loss_cap")
        for limit in ("loss", "interest"):
            if getattr(self, f"{limit}_allowance"):
                self._needs(f"{limit}_allowance", f"{limit}_cap")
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


@dataclass(frozen=True)
class Construction(Checked):
    """The months from financial close to commissioning, and how the budget is spent and funded in them.

    Each period's spending falls at its start: the shares in `spending`, or else those of the `spending_curve`.
    `drawing` is pro rata or equity first. `delay_months` puts commissioning back, and interest runs on.
    """

    construction_months: int = checked(whole(0, 120), 0)
    spending_curve: str = checked(one_of(*CURVES), "even")
    spending: tuple[float, ...] | None = numbered(checks.fraction)
    drawing: str = checked(one_of(*DRAWINGS), "pro rata")
    delay_months: int = checked(whole(0, 60), 0)

    def _check_together(self) -> None:
        if self.spending is not None and abs(sum(self.spending) - 1) > 1e-4:
            raise InputError(f"the shares of spending add up to {100 * sum(self.spending):.10g}%, not 100%")


@dataclass(frozen=True)
class HedgeTerms(Checked):
    """The contract on the wind index that the project has bought, for `hedge_years` from commissioning.

    Strikes, the cap and the yearly `hedge_premium`, charges included, are in points. A point is worth `hedge_tick`
    a year, or else 1% of the P50 sales times `hedge_notional`. `hedge_index` is the index expected at P50.
    """

    hedge: str = checked(one_of("none", *KINDS), "none")
    hedge_strike: float = checked(between(10, 300), 100.0)
    hedge_call_strike: float | None = checked(between(10, 300), None)
    hedge_cap: float | None = checked(checks.positive, None)
    hedge_premium: float | None = checked(between(-100, 100), None)
    hedge_years: int | None = checked(whole(1, MAX_YEARS), None)
    hedge_notional: float = checked(between(0, 3), 1.0)
    hedge_tick: float | None = checked(amount, None)
    hedge_index: float = checked(between(10, 300), 100.0)

    def _check_together(self) -> None:
        if self.contract is not None:
            self._needs("a hedge", "hedge_premium", "hedge_years")

    @property
    def contract(self) -> Contract | None:
        if self.hedge == "none":
            return None
        return Contract(self.hedge, self.hedge_strike, self.hedge_cap, self.hedge_call_strike)
