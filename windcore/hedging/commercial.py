"""From a technical premium in points to what the buyer is billed."""

from __future__ import annotations

from dataclasses import dataclass

from windcore import checks
from windcore.errors import InputError

CONVENTIONS = ("shares", "compounded")


@dataclass(frozen=True)
class CommercialPremium:
    """Amounts a year. `total` is the sum of the other four."""

    technical: float
    commission: float
    expenses: float
    tax: float
    total: float


@dataclass(frozen=True)
class Charges:
    """The broker's commission, the seller's expenses and the premium tax, as fractions.

        shares       before tax = technical / (1 - commission - expenses)
        compounded   before tax = technical / ((1 - commission) (1 - expenses))

    The tax is added to that. See docs/methods/contracts.md for the defaults and both conventions.
    """

    commission: float = 0.10
    expenses: float = 0.15
    tax: float = 0.09
    convention: str = "shares"

    def __post_init__(self) -> None:
        object.__setattr__(self, "convention", checks.choice("convention", self.convention, CONVENTIONS))
        for name in ("commission", "expenses", "tax"):
            checks.fraction(name, getattr(self, name))
        if self._retained < 1e-9:
            raise InputError(
                f"a commission of {self.commission:g} and expenses of {self.expenses:g} leave nothing of the "
                "premium to pay claims"
            )

    @property
    def _retained(self) -> float:
        if self.convention == "shares":
            return 1 - self.commission - self.expenses
        return (1 - self.commission) * (1 - self.expenses)

    def bill(self, technical: float) -> CommercialPremium:
        """A negative technical premium is paid to the buyer as it is, and bears no charges."""
        if technical <= 0:
            return CommercialPremium(technical, 0.0, 0.0, 0.0, technical)
        before_tax = technical / self._retained
        commission, tax = self.commission * before_tax, self.tax * before_tax
        expenses = self.expenses * (before_tax if self.convention == "shares" else before_tax - commission)
        return CommercialPremium(technical, commission, expenses, tax, before_tax + tax)


DEFAULT_CHARGES = Charges()


def commercial_premium(
    points: float, revenue: float, charges: Charges = DEFAULT_CHARGES
) -> CommercialPremium:
    """The yearly bill for a premium of `points`, a point being 1% of the yearly P50 `revenue`.

    Args:
        points: the technical premium, in points a year.
        revenue: in any currency, which is the bill's.
        charges: the commission, expenses and tax.
    """
    if checks.number("revenue", revenue) == 0:
        raise InputError("revenue is 0: the power price or the P50 output that it comes from is blank or 0")
    return charges.bill(checks.number("premium", points) * checks.positive("revenue", revenue) / 100)
