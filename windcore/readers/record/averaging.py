"""A fine record as means by hour, day or month, with the spread that the means hide."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from windcore import checks
from windcore.errors import InputError
from windcore.readers.options import PERIODS, ChoiceError
from windcore.readers.record.imported import ImportedRecord, coverage_of, step_in_words
from windcore.readers.spelling.dates import DAY_SECONDS

_PERIODS = {"hour": ("h", 3600), "day": ("D", DAY_SECONDS), "month": ("M", 28 * DAY_SECONDS)}


def average_record(record: ImportedRecord, period: str, min_coverage: float = 0.8) -> ImportedRecord:
    """The mean and standard deviation (ddof 0) of each period that holds at least `min_coverage` of its steps.

    Periods are stamped at their start. Days and months are those of the file's own clock. A record that
    already has a spread keeps it: the variance of a period is that of its means plus their mean variance.

    Args:
        record: from `read_record`.
        period: hour, day or month.
        min_coverage: a fraction of the period's steps.
    """
    period = checks.choice("average", period, PERIODS)
    min_coverage = checks.fraction("min_coverage", min_coverage)
    code, shortest = _PERIODS[period]
    step = np.timedelta64(1, "M") if period == "month" else np.timedelta64(shortest, "s")
    if record.origin.quantity == "direction":
        raise InputError(f"{record.origin.column!r} is a direction, which has no plain mean")
    if step_in_words(record.step) == step_in_words(step):
        return record.with_notes(f"The record is already by {period}, so it was not averaged.")
    if (
        record.step is None
        or np.datetime_data(record.step.dtype)[0] == "M"
        or record.step.astype(int) > shortest
    ):
        raise InputError(
            f"a record whose step is {step_in_words(record.step)} cannot be averaged by {period}"
        )
    clock = record.times if period == "hour" else record.local_times
    starts, first, group, counts = np.unique(
        clock.astype(f"datetime64[{code}]"), return_index=True, return_inverse=True, return_counts=True
    )
    means = np.bincount(group, record.values) / counts
    squares = (record.values - means[group]) ** 2 + (0 if record.spread is None else record.spread**2)
    times = starts.astype("datetime64[s]")
    lengths = ((starts + 1).astype("datetime64[s]") - times).astype(np.float64)
    if period != "hour":  # The days on which the clocks change have 23 and 25 hours.
        offsets = pd.Series((record.local_times - record.times).view(np.int64)).groupby(group)
        lengths += offsets.first().to_numpy() - offsets.last().to_numpy()
    kept = counts >= min_coverage * np.floor(lengths / record.step.astype(np.int64)) - 1e-9
    if not kept.any():
        raise ChoiceError("min_coverage", f"no {period} holds {min_coverage:.0%} of its values")
    dropped = dict(record.dropped)
    if thin := int((~kept).sum()):
        reason = f"in {thin:,} {period}{'s' * (thin > 1)} under {min_coverage:.0%} complete"
        dropped[reason] = int(counts[~kept].sum())
    origin, local = record.origin, times + (record.local_times - record.times)[first] * (period == "hour")
    if period != "hour" and (record.local_times != record.times).any():
        origin = replace(origin, zone=f"calendar dates ({origin.zone})", is_utc=False)
    note = f"Steps of {step_in_words(record.step)} were averaged by {period}, with the spread within each."
    if origin.quantity in ("energy", "depth"):
        note += f" Each value is the mean amount in {step_in_words(record.step)}, not the {period}'s total."
    return replace(
        record,
        times=times[kept],
        local_times=local[kept],
        values=means[kept],
        spread=np.sqrt(np.bincount(group, squares) / counts)[kept],
        step=step,
        coverage=coverage_of(times[kept], step),
        origin=origin,
        dropped=dropped,
        notes=(*record.notes, note),
    )
