"""Times of day that are written as numbers: hours, HHMM, fractions of a day, or periods counted from midnight."""

from __future__ import annotations

import numpy as np

from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.readers.options import ChoiceError
from windcore.readers.spelling import zones
from windcore.readers.spelling.dates import DAY_SECONDS

_PERIODS_A_DAY = (24, 48, 96, 288)


def counted_periods(
    days: Integers, counts: Floats, lines: Integers, zone: str | None, hours: bool
) -> Integers:
    """The clock's seconds since midnight at the start of periods that are numbered from 1 in each day.

    A market counts 23 or 25 hours on the days when the clocks change, so from then on its count is not the clock's.
    """
    per_day = 24 if hours else next((n for n in _PERIODS_A_DAY if abs(counts.max() - n) <= n / 24), 0)
    if not per_day or counts.min() < 1 or (counts % 1).any():
        raise InputError(
            f"the periods run from {counts.min():g} to {counts.max():g}, and a day has 24, 48, 96 or 288, from 1"
        )
    length = DAY_SECONDS // per_day
    seconds = (counts.astype(np.int64) - 1) * length
    distinct, day = np.unique(days, return_inverse=True)
    ends = np.zeros(distinct.size, np.int64)
    np.maximum.at(ends, day, seconds + length)
    for odd in np.flatnonzero(np.abs(ends - DAY_SECONDS) == 3600) if zone else ():
        assert zone
        if zones.clock_after(distinct[odd], ends[odd : odd + 1], zone)[0] == DAY_SECONDS:
            seconds[day == odd] = zones.clock_after(distinct[odd], seconds[day == odd], zone)
    if (beyond := seconds >= DAY_SECONDS).any():
        problem = f"line {lines[beyond.argmax()]} counts {counts[beyond.argmax()]:g} periods in a day"
        if zone is None:
            raise ChoiceError("time_zone", f"{problem}; if the clocks went back then, name their zone")
        raise InputError(f"{problem} on which {zone} has {per_day}")
    return seconds
