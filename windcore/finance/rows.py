"""The rows of the input tables (EMD 2013, 6.2). Money is in whole units of the currency, energy in MWh.

Years are numbered as in `Timeline`.
"""

from __future__ import annotations

from dataclasses import dataclass

from windcore import checks
from windcore.errors import InputError
from windcore.finance import fields
from windcore.finance.fields import (
    MAX_YEARS,
    Row,
    amount,
    between,
    checked,
    flag,
    one_of,
    whole,
    year,
)

PROFILES = ("growth", "inflation", "table", "full-load hours")
PRICE_KINDS = ("fixed price", "contract for difference", "merchant", "supplement", "credit")
REFERENCES = ("hourly", "capture", "baseload")
BUDGET_KINDS = ("investment", "prepaid", "insurance", "grant")
INSURANCE_BASES = ("budget line", "yield", "fixed", "lines above")
LOAN_KINDS = ("annuity", "constant principal", "indexed", "sweep", "bond", "sculpted")
RANKS = ("senior", "junior", "shareholder")
RATE_STEPS = ("year", "payment")
BORROWERS = ("project", "owner")
COST_BASES = ("yearly amount", "share of investment", "share of sales", "per MWh", "per kW", "fixed amount")
DEPRECIATION_MODELS = ("declining", "straight line", "rate table", "amount table", "tax table")
PER = ("project", "turbine")
PAYMENTS_A_YEAR = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Price(Row):
    """One element of the price stack, paid per MWh on `share` of the output from `first_year` to `last_year`.

    The price follows `growth` a year, inflation, or `table`; or it is constant until the farm has produced
    `hours` full-load hours since commissioning, and then stops. `starts_after` and `term` are years from commissioning.

    Of the `kind`s, a fixed price and a contract for difference each take their share of the output, and a
    merchant row sells what they leave, at its price times `capture`. A supplement is paid on top, as is a row
    of no kind; a credit is a tax credit. A contract for difference pays its price less the merchant row's, as
    `reference` measures that, and nothing on the `negative_share` of output made at negative prices.
    """

    price: float | None = checked(checks.number, None)
    share: float = checked(checks.fraction, 1.0)
    profile: str = checked(one_of(*PROFILES), "growth")
    growth: float = checked(checks.rate, 0.0)
    hours: float | None = checked(checks.positive, None)
    table: tuple[float, ...] | None = checked(fields.yearly, None)
    first_year: int = checked(year, 0)
    last_year: int | None = checked(year, None)
    taxable: bool = checked(flag, True)
    kind: str | None = checked(one_of(*PRICE_KINDS), None)
    starts_after: float = checked(between(0, MAX_YEARS), 0.0)
    term: float | None = checked(between(0.08, MAX_YEARS), None)
    capture: float | tuple[float, ...] | None = checked(fields.flat_or_yearly(between(0, 2)), None)
    reference: str | None = checked(one_of(*REFERENCES), None)
    negative_share: float | tuple[float, ...] | None = checked(fields.flat_or_yearly(checks.fraction), None)

    def _check_together(self) -> None:
        if self.kind != "merchant":
            self._takes_no("a row that is not merchant", "capture")
        if self.kind != "contract for difference":
            self._takes_no("a row that is no contract for difference", "reference", "negative_share")
        why = f"the profile {self.profile!r}"
        used = {"growth": {"growth"}, "table": {"table"}, "full-load hours": {"hours"}}.get(
            self.profile, set()
        )
        used |= set() if self.profile == "table" else {"price"}
        self._needs(why, *sorted(used))
        self._takes_no(why, *sorted({"price", "growth", "hours", "table"} - used))
        if self.last_year is not None and self.last_year < self.first_year:
            raise InputError(f"last_year, {self.last_year}, is before first_year, {self.first_year}")


@dataclass(frozen=True)
class BudgetLine(Row):
    """An outlay before commissioning, for the project or `per` turbine.

    An investment is depreciated for tax in its `depreciation_class`, or not at all. A prepaid cost is
    charged over `years`. The insurance line pays `years` of the premium that the insurance table gives.
    A grant is received in step with the spending, and lowers what its class can depreciate.
    """

    amount: float | None = checked(amount, None)
    kind: str = checked(one_of(*BUDGET_KINDS), "investment")
    per: str = checked(one_of(*PER), "project")
    depreciation_class: int | None = checked(whole(1, 3), None)
    years: int | None = checked(whole(1, MAX_YEARS), None)

    def _check_together(self) -> None:
        why = f"the kind {self.kind!r}"
        if self.kind in ("investment", "grant"):
            self._takes_no(why, "years")
        else:
            self._needs(why, "years")
            self._takes_no(why, "depreciation_class")
        if self.kind == "insurance":
            self._takes_no(why, "amount")


@dataclass(frozen=True)
class Insurance(Row):
    """Part of a year's premium for one turbine.

    It is `rate` of the budget line of the same name, of the yearly yield valued at `amount` a MWh, or of
    the sums insured in the lines above; or it is a fixed `amount`.
    """

    basis: str = checked(one_of(*INSURANCE_BASES))
    rate: float | None = checked(checks.fraction, None)
    amount: float | None = checked(amount, None)

    def _check_together(self) -> None:
        used = {"yield": {"rate", "amount"}, "fixed": {"amount"}}.get(self.basis, {"rate"})
        self._needs(f"the basis {self.basis!r}", *sorted(used))
        self._takes_no(f"the basis {self.basis!r}", *({"rate", "amount"} - used))


@dataclass(frozen=True)
class Loan(Row):
    """A loan owed in full at commissioning, for `share` of the budget or for `amount`, at a nominal yearly `rate`.

    `years` includes `grace_years`, in which only interest is paid. A bond's amount is its proceeds, and its
    face value is amount / `issue_price`. A sweep has no term, and a sculpted loan no amount. `guarantee` is
    a blocked account, filled over the first `build_up_years` and emptied over the last `release_years`.
    A shareholder or a member may be the `borrower`; `share` is then of what that owner pays in.

    With `base_rate`, a table by year or, from its row 1, by payment (`base_rate_by`), `rate` is the margin over it.
    The `arrangement_fee` is a share of the loan, and the `commitment_fee` a yearly rate on what is not yet drawn.
    A loan whose `rank` is junior is paid after the senior loans and their reserves, and a shareholder loan, whose
    `share` is of what the owners put in, after that. What they are not paid waits, with interest.
    """

    kind: str = checked(one_of(*LOAN_KINDS))
    rate: float = checked(checks.rate)
    share: float | None = checked(checks.fraction, None)
    amount: float | None = checked(amount, None)
    years: float | None = checked(between(0.08, MAX_YEARS), None)
    payments_a_year: int = checked(whole(1, 12), 1)
    grace_years: float = checked(between(0, MAX_YEARS), 0.0)
    issue_price: float | None = checked(checks.positive, None)
    guarantee: float = checked(fields.amount, 0.0)
    build_up_years: float = checked(between(0, MAX_YEARS), 0.0)
    release_years: float = checked(between(0, MAX_YEARS), 0.0)
    borrower: str = checked(one_of(*BORROWERS), "project")
    rank: str = checked(one_of(*RANKS), "senior")
    arrangement_fee: float = checked(between(0, 0.2), 0.0)
    commitment_fee: float = checked(between(0, 0.2), 0.0)
    base_rate: float | tuple[float, ...] | None = checked(fields.flat_or_yearly(between(-0.04, 0.9)), None)
    base_rate_by: str = checked(one_of(*RATE_STEPS), "year")

    def _check_rank(self) -> None:
        if self.rank != "senior":
            if self.kind not in ("annuity", "constant principal", "sweep") or self.borrower != "project":
                raise InputError(
                    f"a {self.rank} loan is the project's, and an annuity, of constant principal or a sweep"
                )
            self._takes_no(f"a {self.rank} loan", "guarantee")
        if self.rank == "shareholder" or self.borrower == "owner":
            self._takes_no("a loan from or to an owner", "arrangement_fee", "commitment_fee")

    def _check_together(self) -> None:
        self._check_rank()
        why = f"the kind {self.kind!r}"
        checks.number("rate", self.rate, minimum=-0.05)
        if self.payments_a_year not in PAYMENTS_A_YEAR:
            raise InputError(f"payments_a_year must be 1, 2, 3, 4, 6 or 12, not {self.payments_a_year}")
        if self.kind == "sculpted":
            self._takes_no(f"{why}, which the target DSCR sizes,", "share", "amount", "grace_years")
            if self.borrower != "project":
                raise InputError("only the project can take a sculpted loan")
        elif (self.share is None) == (self.amount is None):
            raise InputError("give either share or amount")
        if self.kind != "bond":
            self._takes_no(why, "issue_price")
        elif not 0.5 <= (self.issue_price or 1) <= 1.5:
            raise InputError(
                f"issue_price must be a fraction of par from 0.5 to 1.5, not {self.issue_price:.15g}"
            )
        if self.kind == "sweep":
            self._takes_no(why, "years", "grace_years")
            if self.payments_a_year != 1:
                raise InputError("a sweep is paid at the end of each period: leave payments_a_year blank")
            return
        self._needs(why, "years")
        for name in ("years", "grace_years"):
            count = getattr(self, name) * self.payments_a_year
            if abs(count - round(count)) > 1e-6:
                raise InputError(f"{name} must make a whole number of payments, not {count:.12g}")
        if self.grace_payments >= self.payments:
            raise InputError(f"grace_years, {self.grace_years:g}, must be less than years, {self.years:g}")

    @property
    def payments(self) -> int:
        return round((self.years or 0) * self.payments_a_year)

    @property
    def grace_payments(self) -> int:
        return round(self.grace_years * self.payments_a_year)

    @property
    def months_apart(self) -> int:
        return 12 // self.payments_a_year


@dataclass(frozen=True)
class Cost(Row):
    """A yearly operating cost: `value` from `first_year`, then `second_value` from `second_year`.

    Values are in the prices of year 0 and follow inflation, except a share of sales and a fixed amount.
    """

    basis: str = checked(one_of(*COST_BASES))
    value: float = checked(amount)
    first_year: int = checked(year, 0)
    second_value: float | None = checked(amount, None)
    second_year: int | None = checked(year, None)
    per: str = checked(one_of(*PER), "project")

    def _check_together(self) -> None:
        if self.second_value is not None or self.second_year is not None:
            self._needs("a second period", "second_value", "second_year")
        if self.second_year is not None and self.second_year <= self.first_year:
            raise InputError(f"second_year, {self.second_year}, must be after first_year, {self.first_year}")
        if self.basis.startswith("share"):
            checks.fraction("value", self.value)
            checks.fraction("second_value", self.second_value or 0)
        if self.per == "turbine" and not self.basis.endswith("amount"):
            raise InputError(f"only an amount can be per turbine, not the basis {self.basis!r}")


@dataclass(frozen=True)
class Provision(Row):
    """A major repair of `amount`, in the prices of year 0, paid in `year` and saved for from `first_year`.

    With no `year` it falls in the last of the life, as decommissioning does.
    """

    amount: float = checked(amount)
    year: int | None = checked(year, None)
    first_year: int | None = checked(fields.year, None)
    per: str = checked(one_of(*PER), "project")

    def _check_together(self) -> None:
        if self.year is None:
            self._needs("a provision for the end of the life, with no year,", "first_year")
        elif self.first_year is not None and self.first_year > self.year:
            raise InputError(f"first_year, {self.first_year}, is after the year of the repair, {self.year}")


@dataclass(frozen=True)
class Depreciation(Row):
    """How one of the three classes is depreciated for tax.

    Each year takes `rate` of the remaining value ("declining") or of the cost ("straight line"); or `table`
    gives the shares of the cost, the amounts, or the tax that the depreciation is adjusted to leave.
    """

    depreciation_class: int = checked(whole(1, 3))
    model: str = checked(one_of(*DEPRECIATION_MODELS))
    rate: float | None = checked(checks.fraction, None)
    table: tuple[float, ...] | None = checked(fields.yearly, None)

    def _check_together(self) -> None:
        used, unused = ("table", "rate") if self.model.endswith("table") else ("rate", "table")
        self._needs(f"the model {self.model!r}", used)
        self._takes_no(f"the model {self.model!r}", unused)
        if self.table and self.model != "tax table" and min(self.table) < 0:
            raise InputError(f"the table holds a negative depreciation, {min(self.table):g}")
        if self.table and self.model == "rate table" and sum(self.table) > 1 + 1e-6:
            raise InputError(f"the table's rates add up to {100 * sum(self.table):.10g}% of the cost")
