"""What an input cell accepts."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from windcore.hedging.history import MAX_TERM


@dataclass(frozen=True)
class Between:
    """A number within the bounds, both included."""

    minimum: float = -1e15
    maximum: float = 1e15
    whole: bool = False


Valid = Between | Sequence[str] | None
"""Bounds, the choices of a drop-down, or None to go by the type of the sample value."""

FRACTION = Between(0, 1)
RATE = Between(-0.99, 0.99)
NOT_NEGATIVE = Between(0)
PROBABILITY = Between(0.01, 0.999)
MONTH = Between(1, 12, whole=True)
HEIGHT = Between(1, 400)
TERM = Between(1, MAX_TERM, whole=True)


def rule(valid: Between | None, value: Any) -> dict[str, Any] | None:
    """XlsxWriter's data validation for bounds, or for the type of `value`."""
    if valid is None and isinstance(value, dt.date):
        first = dt.date(1900, 3, 1)
        return {"validate": "date", "criteria": ">=", "value": first, "error_message": "Enter a date."}
    if valid is None and isinstance(value, bool):
        return {"validate": "list", "source": ["TRUE", "FALSE"]}
    if valid is None and not isinstance(value, int | float):
        return None
    bounds = valid or Between()
    wanted = "a whole number" if bounds.whole else "a number"
    if bounds.minimum > Between.minimum:
        wanted += f" from {bounds.minimum:g}"
    if bounds.maximum < Between.maximum:
        wanted += f" up to {bounds.maximum:g}"
    return {
        "validate": "integer" if bounds.whole else "decimal",
        "criteria": "between",
        "minimum": bounds.minimum,
        "maximum": bounds.maximum,
        "error_message": f"Enter {wanted}.",
    }
