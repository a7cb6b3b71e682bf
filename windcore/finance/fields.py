"""Input fields that carry their own check, so that a project is valid from the moment it is built."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from windcore import checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError, RowError

Check = Callable[[str, Any], Any]
Yearly = tuple[float, ...]
"""A year-by-year table: one value for each year from year 0, that of commissioning."""

MAX_YEARS = 100


def checked(check: Check, default: Any = dataclasses.MISSING) -> Any:
    """A dataclass field that `Checked` passes through `check`. A default of None makes it optional."""
    return dataclasses.field(default=default, metadata={"check": check})


def numbered(check: Check) -> Any:
    """An optional field of several numbers, which settings give as `name_1`, `name_2` and so on."""

    def each(name: str, values: Any) -> tuple[float, ...]:
        given = checks.column(name, values).tolist()
        return tuple(check(f"{name}_{number}", value) for number, value in enumerate(given, start=1))

    return dataclasses.field(default=None, metadata={"check": each, "numbered": True})


class Checked:
    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if "check" in field.metadata and not (value is None and field.default is None):
                object.__setattr__(self, field.name, field.metadata["check"](field.name, value))
        self._check_together()

    def _check_together(self) -> None:
        """Refuse values that are each valid but contradict one another."""

    def _needs(self, why: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise InputError(f"{why} needs {name}")

    def _takes_no(self, why: str, *names: str) -> None:
        for name in names:
            if getattr(self, name):
                raise InputError(f"{why} takes no {name}: leave it blank")


@dataclasses.dataclass(frozen=True)
class Row(Checked):
    """A row of an input table. `dated` names its yearly tables that follow the calendar, and not a delay."""

    name: str
    dated: tuple[str, ...] = dataclasses.field(default=(), kw_only=True, repr=False)

    def error(self, table: str, position: int, problem: str) -> RowError:
        return RowError(table, position, f"{self.name!r}: {problem}")


def one_of(*choices: str) -> Check:
    return lambda name, value: checks.choice(name, value, choices)


def between(minimum: float, maximum: float) -> Check:
    return lambda name, value: checks.number(name, value, minimum, maximum)


def whole(minimum: int, maximum: int) -> Check:
    return lambda name, value: checks.whole(name, value, minimum, maximum)


def amount(name: str, value: Any) -> float:
    return checks.number(name, value, minimum=0)


def year(name: str, value: Any) -> int:
    """A year of the project, counted from 0."""
    if checks.whole(name, value, minimum=0) > MAX_YEARS:
        raise InputError(
            f"{name} counts from 0, the year of commissioning, up to {MAX_YEARS}: not {value:.15g}"
        )
    return int(value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r}")
    return value


def flag(name: str, value: Any) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return checks.choice(name, value, ("yes", "no", "true", "false")) in ("yes", "true")


def yearly(name: str, values: Any) -> Yearly:
    if np.ndim(values) == 0:
        raise InputError(f"{name} must be a year-by-year table, or the header of one, not {values!r}")
    return tuple(checks.column(name, values).tolist())


def flat_or_yearly(check: Check) -> Check:
    def either(name: str, value: Any) -> float | Yearly:
        if np.ndim(value) == 0:
            return check(name, value)
        return tuple(check(f"{name} in year {n}", each) for n, each in enumerate(yearly(name, value)))

    return either


def each_period(name: str, value: float | Yearly, years: Integers) -> Floats:
    """A flat value, or that of a year-by-year table, in each of `years`."""
    if not isinstance(value, tuple):
        return np.full(years.size, value)
    if len(value) <= years.max():
        raise InputError(f"{name}: {too_short(value, int(years.max()) + 1)}")
    return np.array(value)[years]


def padded(values: Yearly, size: int) -> Floats:
    """A yearly table cut to `size` years, or completed with zeros."""
    return np.pad(np.array(values[:size], dtype=np.float64), (0, max(0, size - len(values))))


def too_short(values: Yearly, size: int) -> str:
    return f"the yearly table stops at year {len(values) - 1}, and must reach year {size - 1}"
