"""Argument checks shared by the whole engine. Each returns the clean value or raises an `InputError`."""

from __future__ import annotations

import difflib
import math
import numbers
import re
from collections.abc import Iterable, Sized
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore.errors import InputError, LimitError, RowError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

LARGEST = 1e30
"""No quantity here comes near this size, and below it squares and sums cannot overflow."""


def exact(value: float) -> str:
    """A given number as a message quotes it: with all its digits, so that it is never rounded to an allowed one."""
    return repr(float(value)).removesuffix(".0")


def beside(value: float, *limits: float, digits: int = 3, percent: bool = False) -> str:
    """A derived number for a message, with as many more than `digits` as show its side of each limit."""
    value, *limits = (100 * each if percent else each for each in (value, *limits))  # type: ignore[assignment]
    digits = max(digits, len(f"{abs(value):.0f}"))
    while digits < 17 and any(
        np.sign(float(f"{value:.{digits}g}") - x) != np.sign(value - x) for x in limits
    ):
        digits += 1
    return f"{value:,.{digits}g}{'%' * percent}"


def number(name: str, value: Any, minimum: float | None = None, maximum: float | None = None) -> float:
    """A finite number within the bounds, both included."""
    if isinstance(value, bool | np.bool_) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    result = float(value)
    if not math.isfinite(result) or abs(result) > LARGEST:
        raise InputError(f"{name} must be a finite number under {LARGEST:g} in size, not {exact(result)}")
    if minimum is not None and result < minimum:
        raise InputError(f"{name} must be at least {exact(minimum)}, not {exact(result)}")
    if maximum is not None and result > maximum:
        raise InputError(f"{name} must be at most {exact(maximum)}, not {exact(result)}")
    return result


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result <= 0:
        raise InputError(f"{name} must be above 0, not {exact(result)}")
    if result < 1 / LARGEST:
        raise InputError(f"{name} must be at least {1 / LARGEST:g}, not {exact(result)}")
    return result


def whole(name: str, value: Any, minimum: int | None = None, maximum: int | None = None) -> int:
    result = number(name, value, minimum, maximum)
    if not result.is_integer():
        raise InputError(f"{name} must be a whole number, not {exact(result)}")
    return int(result)


def seed(value: Any) -> int:
    return whole("seed", value, 0, 2**53)


def fraction(name: str, value: Any) -> float:
    """A share from 0 to 1, both included."""
    return number(name, _not_a_percentage(name, value), minimum=0)


def probability(name: str, value: Any) -> float:
    """A fraction strictly between 0 and 1."""
    result = fraction(name, value)
    if result in (0, 1):
        raise InputError(f"{name} must be a fraction above 0 and below 1, not {exact(result)}")
    return result


def rate(name: str, value: Any) -> float:
    """A yearly rate, negative or not, strictly between -100% and 100%."""
    result = _not_a_percentage(name, value)
    if abs(result) == 1:
        raise InputError(_percentage_message(name, result))
    return result


def _not_a_percentage(name: str, value: Any) -> float:
    result = number(name, value)
    if abs(result) > 1:
        raise InputError(_percentage_message(name, result))
    return result


def _percentage_message(name: str, value: float) -> str:
    return f"{name} must be a fraction, not {exact(value)}: for {exact(value)}% give {value / 100:.15g}"


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """The form in which names are compared: case, outer spaces, and space, `_` or `-` do not count."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    """The choice that `value` spells, as the list spells it. An unknown one suggests the nearest."""
    known = {key(option): option for option in choices}
    if isinstance(value, str) and key(value) in known:
        return known[key(value)]
    message = f"{name}: {value!r} is not known."
    nearest = difflib.get_close_matches(key(str(value)[:100]), known, n=1, cutoff=0.4)
    if nearest:
        message += f" Did you mean {known[nearest[0]]!r}?"
    if len(known) <= 12 or not nearest:
        listed = list(known.values())
        message += f" Expected one of: {', '.join(listed[:12])}{', ...' if len(listed) > 12 else ''}."
    raise InputError(message)


def column(
    name: str,
    values: ArrayLike,
    *,
    gaps: bool = False,
    minimum: float | None = None,
    maximum: float | None = None,
    at_least: int = 1,
) -> Floats:
    """One dimension of finite numbers. With `gaps`, NaN marks a missing value and is kept in place."""
    try:
        result = np.atleast_1d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only ({error})") from None
    if result.ndim != 1:
        raise InputError(f"{name} must be one column of numbers, not a table of shape {result.shape}")
    missing = np.isnan(result)
    if not gaps and missing.any():
        raise RowError(name, int(missing.argmax()), "the value is missing")
    low = -LARGEST if minimum is None else minimum
    high = LARGEST if maximum is None else maximum
    outside = (result < low) | (result > high)
    if outside.any():
        position = int(outside.argmax())
        found = result[position]
        bound = f"at least {exact(low)}" if found < low else f"at most {exact(high)}"
        raise RowError(name, position, f"expected {bound}, found {exact(found)}")
    count = result.size - int(missing.sum())
    if count < at_least:
        raise InputError(f"{name} needs at least {at_least} value{'s' * (at_least > 1)}, found {count}")
    return result


def same_length(**columns: Sized) -> None:
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(values):,}" for name, values in columns.items())
        raise InputError(f"the columns must be equally long: {lengths}")


def within_limit(what: str, size: float, limit: float) -> None:
    """Refuse work past a stated limit, before any of it is done."""
    if size > limit:
        raise LimitError(f"{what}: {np.ceil(size):,.0f} is past the limit of {limit:,.0f}")
