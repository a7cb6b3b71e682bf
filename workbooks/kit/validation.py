"""What an input accepts, and what is plausible for it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from windcore.hedging.history import MAX_TERM

_DAY_ZERO = dt.date(1899, 12, 30)


@dataclass(frozen=True)
class Between:
    """A number within the bounds, both included. Any other is an error; one outside `usual` raises an alert."""

    minimum: float = -1e15
    maximum: float = 1e15
    whole: bool = False
    usual: tuple[float, float] | None = None
    or_zero: bool = False
    any_size: bool = False

    def usually(self, low: float, high: float, *, or_zero: bool = False, any_size: bool = False) -> Between:
        """These bounds with a plausible range, which should be narrow enough to catch a slip of 100 times.

        `or_zero` makes 0 plausible too. `any_size` owns that such a slip may be a real case, as for a count of
        turbines or an amount in any currency; watch a ratio to it with `Book.plausible`.
        """
        if not self.minimum <= low <= high <= self.maximum:
            raise ValueError(f"the usual range {low} to {high} is not within the bounds")
        return replace(self, usual=(low, high), or_zero=or_zero, any_size=any_size)


Valid = Between | Sequence[str] | None
"""Bounds, the choices of a drop-down, or None for free text and for TRUE or FALSE."""


def serial(date: dt.date) -> int:
    """A date as Excel counts it, for the bounds of an input."""
    return date.toordinal() - _DAY_ZERO.toordinal()


def date_of(number: float) -> dt.date:
    return _DAY_ZERO + dt.timedelta(number)


FRACTION = Between(0, 1)
RATE = Between(-0.99, 0.99)
NOT_NEGATIVE = Between(0)
PROBABILITY = Between(0.01, 0.999)
HEIGHT = Between(1, 400)
TERM = Between(1, MAX_TERM, whole=True)
MONTH = Between(1, 12, whole=True).usually(1, 12)
SEED = Between(0, 1e9, whole=True).usually(0, 1e9, any_size=True)
DAY = Between(serial(dt.date(1900, 3, 1)), serial(dt.date(2200, 1, 1))).usually(
    serial(dt.date(1940, 1, 1)), serial(dt.date(2080, 1, 1))
)
YEAR = Between(1800, 2200, whole=True).usually(1900, 2080)
