"""A sensor that is dead, iced or frozen at one reading, found by how long that reading repeats."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windcore.records import Record

MIN_DAYS = 7
MIN_VALUES = 10
_FALSE_ALARMS = 1e-6
_FEWEST_OTHER_VALUES = 100


def stuck_runs(record: Record) -> NDArray[np.intp]:
    """A row (first, last) of positions for each run of one value that chance does not explain.

    A run needs `MIN_DAYS` and `MIN_VALUES`. With p the share of the rest of the record that repeats the value
    before it, n p^(length − 1) must also be under one in a million, so that coarse rounding is not taken for a
    fault. A record that mostly repeats itself, as a made-up one does, has no such run.
    """
    size = record.values.size
    repeats = np.flatnonzero(record.values[1:] == record.values[:-1])
    firsts, lasts = repeats[np.diff(repeats, prepend=-2) > 1], repeats[np.diff(repeats, append=size) > 1] + 1
    lengths = lasts - firsts + 1
    long = (lengths >= MIN_VALUES) & (lengths * record.step >= np.timedelta64(MIN_DAYS, "D"))
    others = size - lengths[long].sum()
    chance = ((lengths[~long] - 1).sum() + 1) / max(others, 1)
    if others < _FEWEST_OTHER_VALUES or chance > 0.5:
        return np.empty((0, 2), np.intp)
    stuck = long & (np.log(size) + (lengths - 1) * np.log(chance) < np.log(_FALSE_ALARMS))
    return np.column_stack([firsts[stuck], lasts[stuck]])


def without_stuck(record: Record) -> Record:
    """The record with a gap in place of each stuck run."""
    runs = stuck_runs(record)
    if not runs.size:
        return record
    kept = np.ones(record.values.size, dtype=bool)
    for first, last in runs:
        kept[first : last + 1] = False
    return Record(record.times[kept], record.values[kept], record.step)


def stuck_table(record: Record) -> pd.DataFrame:
    """Start | Stop | Speed of each stuck run. A period holds its start and not its stop."""
    firsts, lasts = stuck_runs(record).T
    return pd.DataFrame(
        {
            "Start": record.times[firsts],
            "Stop": record.times[lasts] + record.step,
            "Speed": record.values[firsts],
        }
    )
