"""What can be asked of a plan, apart from the answering, which Excel should not wait for at start-up."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from windcore import checks
from windcore.errors import InputError
from windcore.finance.fields import Row, between, checked, whole

BASE = "Base case"
TARGETS = ("equity", "project")


def _change(name: str, value: Any) -> float:
    if checks.number(name, value) > 2 or value < -1:
        raise InputError(
            f"{name} is a change as a fraction, from -1 to 2, not {value:.15g}: "
            f"for {value:g}% give {value / 100:g}"
        )
    return float(value)


@dataclass(frozen=True)
class Downside(Row):
    """A case after financial close, in which all of its changes happen together.

    Every year produces the level that the mean of `p_years` exceeds with probability `p_level`, and the hedge pays
    for the wind's part of that. `output`, `price`, `merchant_price`, `costs` and `budget` are changes as fractions;
    `rate` and `inflation` are added to the yearly rates, and `delay_months` to the construction.
    """

    p_level: float = checked(checks.probability, 0.5)
    p_years: int = checked(whole(1, 30), 1)
    output: float = checked(_change, 0.0)
    price: float = checked(_change, 0.0)
    merchant_price: float = checked(_change, 0.0)
    costs: float = checked(_change, 0.0)
    budget: float = checked(_change, 0.0)
    rate: float = checked(between(-0.2, 0.2), 0.0)
    inflation: float = checked(between(-0.2, 0.2), 0.0)
    delay_months: int = checked(whole(0, 60), 0)
