"""Native conditions that tell a template's sample from a user's own rows, and from a mixture of the two."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from workbooks.kit.validation import serial
from workbooks.kit.wording import quoted

FEWEST_ROWS = 5
"""In a shorter sample, a paste cannot be told from an edit."""

_PROBES, _LONG = 4, 50


@dataclass(frozen=True)
class SampleColumn:
    """`cells` is a range that starts with a header cell, under which the sample's `values` were written."""

    cells: str
    values: Sequence[Any]

    def _probes(self) -> list[tuple[int, Any]]:
        """The rows that tell: a gap or a 0 is as likely in anyone's data."""
        return [
            (row, value) for row, value in enumerate(self.values, start=2) if not pd.isna(value) and value
        ]

    def __bool__(self) -> bool:
        return len(self._probes()) >= FEWEST_ROWS

    def _holds(self, row: int, value: Any) -> str:
        cell = f"INDEX({self.cells},{row})"
        if isinstance(value, str):
            return f"({cell}={quoted(value)})"
        if isinstance(value, dt.date):
            return f"(INT(N({cell}))={serial(value)})"
        return f"(ABS(N({cell})-({value:.15G}))<{abs(value) * 1e-9:.0E})"

    @property
    def starts_as_sample(self) -> str:
        return f"({'+'.join(self._holds(*probe) for probe in self._probes()[:_PROBES])}>={_PROBES - 1})"

    @property
    def starts_as_own(self) -> str:
        """Two of the first values are new. One is an edit, and a cleared cell is nobody's."""
        new = (
            f'(INDEX({self.cells},{row})<>"")*(1-{self._holds(row, value)})'
            for row, value in self._probes()[:_PROBES]
        )
        return f"({'+'.join(new)}>=2)"

    @property
    def ends_as_sample(self) -> str:
        probes = self._probes()
        last = [self._holds(*probe) for probe in probes[-2 if len(probes) > _LONG else -1 :]]
        count = sum(not pd.isna(value) for value in self.values) + 1
        after = f'IFERROR(INDEX({self.cells},{len(self.values) + 2})="",COUNTA({self.cells})<={count})'
        return f"AND({','.join(last)},{after})"


def sample_flag(area: str) -> str:
    """The name of the cell that says whether a record or an input table still is the sample."""
    return f"is_sample_{area.partition('_')[2]}"


def is_mixed(columns: Sequence[SampleColumn], times: SampleColumn | None = None) -> str:
    """Whether a column still ends as the sample does, though it or the column of `times` starts as the user's."""
    own_times = f",{times.starts_as_own}" if times else ""
    mixed = [f"AND(OR({column.starts_as_own}{own_times}),{column.ends_as_sample})" for column in columns]
    return f"OR({','.join(mixed)})"
