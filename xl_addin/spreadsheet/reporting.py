"""What a calculation tells its caller: how far it is, and the cells in error."""

from collections.abc import Callable
from dataclasses import dataclass

Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of the work that is behind."""


@dataclass(frozen=True)
class Problem:
    """A cell that shows an error."""

    sheet: str
    address: str
    code: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address} {self.code} {self.reason}"
