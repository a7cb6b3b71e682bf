"""Periods in which a sensor is not to be trusted: icing, a fault, an outage."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import Record, Times, as_times, clean_record

Flagged = Iterable[tuple[Any, Any]]
"""(start, stop) pairs. A period holds its start and not its stop."""


def flag_applies(flagged_sensor: str | None, sensor: str | None) -> bool:
    """Whether a log's entry is for this sensor: "Spd" is for "Spd80mN", and "All" or no name is for every one.

    Args:
        flagged_sensor: The name in the log.
        sensor: The name of the sensor in use.
    """
    if flagged_sensor is None or sensor is None:
        return True
    return checks.key(flagged_sensor) == "all" or checks.key(sensor).startswith(checks.key(flagged_sensor))


def blank_flagged(dates: Any, values: ArrayLike, flagged: Flagged) -> Floats:
    """A copy of a column or a table with NaN in the flagged rows. Each stamp starts the period it measures.

    Args:
        dates: The time of each row.
        values: A column or a table, in any unit.
        flagged: (start, stop) pairs. A period holds its start and not its stop.
    """
    result, pairs = np.array(values, dtype=np.float64), list(flagged)
    if pairs:
        times = as_times("dates", dates)
        checks.same_length(dates=times, values=result)
        result[flagged_rows(times, clean_record(times, np.zeros(times.size)).step, pairs)] = np.nan
    return result


def period_bounds(flagged: Flagged) -> tuple[Times, Times]:
    """The starts and the stops, checked."""
    pairs = list(flagged)
    first, last = (as_times("flagged", [pair[side] for pair in pairs]) for side in (0, 1))
    if (last <= first).any():
        raise RowError("flagged", int((last <= first).argmax()), "the stop must come after the start")
    return first, last


def flagged_rows(
    starts: Times, lengths: np.timedelta64 | NDArray[np.timedelta64], flagged: Flagged
) -> NDArray[np.bool_]:
    """Which periods touch a flagged one."""
    first, last = period_bounds(flagged)
    begun = np.searchsorted(np.sort(first), starts + lengths, side="left")
    return begun > np.searchsorted(np.sort(last), starts, side="right")


def without_flagged(record: Record, flagged: Flagged) -> Record:
    kept = ~flagged_rows(record.times, record.step, flagged)
    if kept.sum() < 2:
        raise InputError("flagged: the periods cover the whole record")
    return Record(record.times[kept], record.values[kept], record.step)
