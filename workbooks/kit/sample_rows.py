"""Native conditions on what is left of a template's sample, once a user has pasted over it."""

from __future__ import annotations

import pandas as pd


def starts_as_sample(column: str, sample: pd.Series) -> str:
    """Whether one of the sample's first two values is still in its row. `column` starts with a header cell."""
    return f"OR({','.join(f'{cell}={value!r}' for cell, value in _cells(column, sample)[:2])})"


def no_sample_left(column: str, sample: pd.Series) -> str:
    """False if a shorter record was pasted over the sample, whose last value still ends the column."""
    cells = _cells(column, sample)
    (first, _), (last, value) = cells[0], cells[-1]
    after = f"INDEX({column},{len(sample) + 2})"
    pasted = f"ISNUMBER({first}),NOT({starts_as_sample(column, sample)})"
    return f"NOT(AND({pasted},{last}={value!r},NOT(ISNUMBER({after}))))"


def _cells(column: str, sample: pd.Series) -> list[tuple[str, float]]:
    rows = enumerate(sample.tolist(), start=2)
    return [(f"INDEX({column},{row})", value) for row, value in rows if not pd.isna(value)]
