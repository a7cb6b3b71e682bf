"""What a user can tell a reader, and the refusal that asks for it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from windcore.errors import InputError

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = ("point", "comma")
PERIODS = ("hour", "day", "month")

_CHOICES_SHOWN = 20


@dataclass(frozen=True)
class ImportOptions:
    """Each field is a flag of `windcore import`. None leaves the matter to the file."""

    column: str | None = None
    """The name of the column or NetCDF variable, or a column's number counted from 1."""
    station: str | None = None
    sheet: str | None = None
    unit: str | None = None
    """The unit that the file's values are in."""
    date_order: str | None = None
    decimal: str | None = None
    time_zone: str | None = None
    """The zone of the file's clock: `UTC`, `+01:00` or a name such as `Europe/Paris`."""
    encoding: str | None = None
    missing: tuple[str, ...] = ()
    """Further numbers or words that stand for a missing value."""
    latitude: float | None = None
    longitude: float | None = None
    level: float | None = None
    average: str | None = None
    min_coverage: float = 0.8
    """The share of a period that must hold values for its average to be kept."""


class NoDatesError(InputError):
    """The file holds no dated table. It may be a power curve."""


class ChoiceError(InputError):
    """The file leaves open a question that one of the `ImportOptions` answers.

    The message names the flag. A host with no command line asks `problem`, offers `choices` (empty for a free
    answer) and sets `option`.
    """

    def __init__(self, option: str, problem: str, choices: Iterable[str] = ()) -> None:
        self.option = option
        self.problem = problem
        self.choices = tuple(choices)
        super().__init__(option, problem, self.choices)

    def __str__(self) -> str:
        flag = (
            "--latitude and --longitude"
            if self.option == "latitude"
            else f"--{self.option.replace('_', '-')}"
        )
        return f"{self.problem}. Pass {flag}{self.offer(' with ')}."

    def offer(self, lead: str) -> str:
        """The choices as the end of a sentence, after `lead`; empty if there are none."""
        if not self.choices:
            return ""
        listed = ", ".join(repr(choice) for choice in self.choices[:_CHOICES_SHOWN])
        if len(self.choices) > _CHOICES_SHOWN:
            listed += f" and {len(self.choices) - _CHOICES_SHOWN:,} more"
        return f"{lead}{'one of ' if len(self.choices) > 1 else ''}{listed}"
