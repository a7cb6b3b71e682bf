"""Contracts on a yearly index: what the seller pays the buyer, in the index's own unit."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError

KINDS = ("put", "call", "swap", "collar")


@dataclass(frozen=True)
class Contract:
    """A yearly payout to the buyer on the index x, before any fee.

        put      max(strike - x, 0)
        call     max(x - strike, 0)
        swap     strike - x
        collar   max(strike - x, 0) - max(x - call_strike, 0)

    `cap` limits each year's payout, both ways for a swap and a collar.
    """

    kind: str
    strike: float
    cap: float | None = None
    call_strike: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", checks.choice("contract", self.kind, KINDS))
        object.__setattr__(self, "strike", checks.number("strike", self.strike))
        if self.cap is not None:
            object.__setattr__(self, "cap", checks.positive("cap", self.cap))
        if self.kind != "collar":
            if self.call_strike is not None:
                raise InputError(f"call_strike belongs to a collar; a {self.kind} has one strike")
        elif (call_strike := checks.number("call_strike", self.call_strike)) < self.strike:
            raise InputError(
                f"a collar's put strike ({checks.exact(self.strike)}) must not be above its call strike "
                f"({checks.exact(call_strike)})"
            )

    @property
    def limit(self) -> float:
        """The cap, or infinity without one."""
        return math.inf if self.cap is None else self.cap

    @property
    def giveback_strike(self) -> float | None:
        """The index above which the buyer pays the seller. A put and a call have none."""
        return self.strike if self.kind == "swap" else self.call_strike

    @property
    def is_linear(self) -> bool:
        """True for an uncapped swap, and for the collar of no width that equals it."""
        return self.cap is None and self.giveback_strike == self.strike

    def payout(self, index: ArrayLike) -> Floats:
        """The payout at each value of the index. NaN, a year left out, stays NaN."""
        values = np.asarray(index, dtype=np.float64)
        payouts = np.empty_like(values)  # Worked on in place: there may be millions.
        if self.kind == "call":
            np.subtract(values, self.strike, out=payouts)
        elif self.giveback_strike is None:
            np.subtract(self.strike, values, out=payouts)
        else:
            np.subtract(values.clip(self.strike, self.giveback_strike, out=payouts), values, out=payouts)
        if self.giveback_strike is None or self.cap is not None:
            payouts.clip(0 if self.giveback_strike is None else -self.limit, self.limit, out=payouts)
        return payouts[()]

    def kinks(self) -> list[float]:
        """The values of the index at which the payout's slope changes, or it crosses zero, rising."""
        direction = 1 if self.kind == "call" else -1
        points = {self.strike, self.strike + direction * self.limit}
        if self.giveback_strike is not None:
            points |= {self.giveback_strike, self.giveback_strike + self.limit}
        return sorted(point for point in points if math.isfinite(point))

    def jumps(self, years: int) -> Floats:
        """The mean payouts over `years` that may have a chance of their own: every year pays nothing or the cap."""
        if self.cap is None:
            return np.zeros(1)
        return self.cap * (np.arange(0 if self.giveback_strike is None else -years, years + 1) / years)

    def describe(self) -> str:
        """Such as "Collar 99.5 / 100.5, cap 10"."""
        strikes = f"{self.strike:g}" + ("" if self.call_strike is None else f" / {self.call_strike:g}")
        return f"{self.kind.capitalize()} {strikes}" + ("" if self.cap is None else f", cap {self.cap:g}")


def put(strike: float, cap: float | None = None) -> Contract:
    """A contract that pays what the index falls short of the strike.

    Args:
        strike: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
    """
    return Contract("put", strike, cap)


def call(strike: float, cap: float | None = None) -> Contract:
    """A contract that pays what the index exceeds the strike by.

    Args:
        strike: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
    """
    return Contract("call", strike, cap)


def swap(strike: float, cap: float | None = None) -> Contract:
    """A contract that pays the strike less the index, either way.

    Args:
        strike: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
    """
    return Contract("swap", strike, cap)


def collar(put_strike: float, call_strike: float, cap: float | None = None) -> Contract:
    """A put bought and a call sold.

    Args:
        put_strike, call_strike: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
    """
    return Contract("collar", put_strike, cap, call_strike)


def collar_of_width(put_strike: float, width: float, cap: float | None = None) -> Contract:
    """A collar by its put strike and the distance to its call strike.

    Args:
        put_strike, width: in the index's unit.
        cap: the most paid in a year, in the index's unit; None for no limit.
    """
    return collar(put_strike, put_strike + checks.number("width", width, minimum=0), cap)
