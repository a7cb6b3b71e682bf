"""A record as it was imported, with the account of what was found and what was left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windcore import checks, records
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.readers.options import ChoiceError
from windcore.readers.reading import Origin, Reading
from windcore.readers.spelling.dates import DAY_SECONDS, has_time_of_day
from windcore.readers.spelling.zones import UNSTATED
from windcore.records import Times


@dataclass(frozen=True)
class ImportedRecord:
    """Valid values only, oldest first, each stamp once. A gap is a stamp that is absent."""

    times: Times
    """In UTC if `origin.is_utc`; else calendar dates, or the file's clock as it was written."""
    values: Floats
    """In `origin.unit`."""
    spread: Floats | None
    """For an averaged record, the standard deviation (ddof 0) of the values within each period."""
    step: np.timedelta64 | None
    """The commonest interval, in seconds or in months. None for a single stamp."""
    coverage: float
    """The share of the steps from the first value to the last that hold a value."""
    origin: Origin
    rows: int
    """The dated rows that were read."""
    dropped: dict[str, int]
    """How many of those rows were left out, by reason."""
    notes: tuple[str, ...]
    local_times: Times
    """The same stamps on the file's own clock."""

    def series(self) -> pd.Series:
        return pd.Series(self.values, pd.DatetimeIndex(self.times), name=self.origin.column)

    def with_notes(self, *notes: str) -> ImportedRecord:
        return replace(self, notes=(*self.notes, *notes))

    def report_text(self) -> str:
        return as_text(self.report())

    def report(self) -> list[tuple[str, str]]:
        """What was found, as labels and texts."""
        origin, node = self.origin, self.origin.node
        files = ", ".join(origin.files[:3]) + f" and {len(origin.files) - 3} more" * (len(origin.files) > 3)
        unit = origin.unit or "not stated; values are as written"
        if origin.file_unit != origin.unit:
            unit += f", converted from {origin.file_unit}" if origin.file_unit else " (assumed)"
        zone = origin.zone + ", converted to UTC" * (origin.is_utc and origin.zone.upper() != "UTC")
        dropped = "; ".join(f"{count:,} {reason}" for reason, count in self.dropped.items())
        first, last = np.datetime_as_string(self.times[[0, -1]], "s" if has_clock(self.times) else "D")
        lines = [
            ("File", files),
            ("Format", f"{origin.provider} ({origin.layout})"),
            ("Station", origin.station),
            (
                "Node",
                f"latitude {node.latitude:g}, longitude {node.longitude:g}, {node.distance_km:.1f} km from the point"
                if node
                else "",
            ),
            ("Column", origin.column),
            ("Height", f"{origin.height_m:g} m" if origin.height_m else ""),
            ("Unit", unit),
            ("Step", step_in_words(self.step)),
            ("Zone", zone + "; times are as written" * (origin.zone == UNSTATED)),
            ("Span", f"{first} to {last}".replace("T", " ")),
            ("Values", f"{self.values.size:,} from {self.rows:,} rows; mean {self.values.mean():,.3f}"),
            ("Coverage", f"{np.floor(self.coverage * 1000 + 1e-9) / 1000:.1%}"),
            ("Dropped", dropped or "nothing"),
            *(("Note", note) for note in self.notes),
        ]
        return [
            (label, "".join(c if c.isprintable() else " " for c in text)) for label, text in lines if text
        ]


def as_text(report: Sequence[tuple[str, str]]) -> str:
    return "\n".join(f"{label + ':':<10}{text}" for label, text in report)


def assemble(readings: Sequence[Reading]) -> ImportedRecord:
    """Join the readings of one or more files, sort them, and drop gaps and exact repeats."""
    origin = _common_origin(readings)
    checks.within_limit("rows in the files", sum(reading.rows for reading in readings), records.MAX_ROWS)
    seconds, local, values = (
        np.concatenate([getattr(reading, name) for reading in readings])
        for name in ("seconds", "local_seconds", "values")
    )
    dropped: Counter[str] = sum((Counter(reading.dropped) for reading in readings), Counter())
    notes = list(dict.fromkeys(note for reading in readings for note in reading.notes))
    rows = np.flatnonzero(~np.isnan(values))
    if not rows.size:
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in dropped.items())
        raise InputError(f"{origin.files[0]}: {origin.column!r} holds no valid value ({reasons})")
    stamps = seconds
    if (np.diff(seconds) <= 0).any():
        if len(readings) == 1 and (back := np.diff(seconds) < 0).any():
            is_reversed = not (np.diff(seconds) > 0).any() or back.mean() > 0.9
            notes.append(
                f"The rows were {'newest first' if is_reversed else 'out of order'}, and are now sorted."
            )
        rows = rows[np.argsort(seconds[rows], kind="stable")]
        repeated = np.diff(seconds[rows]) == 0
        if (conflict := repeated & (np.diff(values[rows]) != 0)).any():
            raise _conflict(readings, rows[conflict.argmax() :][:2], local, values, int(conflict.sum()))
        dropped += Counter({"repeated": int(repeated.sum())})
        rows, stamps = rows[np.concatenate([[True], ~repeated])], np.unique(seconds)
    times = records.as_times(f"{origin.files[0]}: dates", seconds[rows].view("datetime64[s]"))
    step = _step(stamps)
    spreads = [reading.spread for reading in readings if reading.spread is not None]
    spread = np.concatenate(spreads)[rows] if len(spreads) == len(readings) else None
    if spread is not None and not (spread >= 0).all():
        raise InputError(
            f"{origin.files[0]}: the spread at {times[(spread >= 0).argmin()]} is missing or negative"
        )
    return ImportedRecord(
        times,
        values[rows],
        spread,
        step,
        coverage_of(times, step),
        origin,
        sum(reading.rows for reading in readings),
        dict(dropped),
        tuple(notes),
        local[rows].view("datetime64[s]"),
    )


def coverage_of(times: Times, step: np.timedelta64 | None) -> float:
    if step is None:
        return 1.0
    ticks = times.astype(f"datetime64[{np.datetime_data(step.dtype)[0]}]").view(np.int64)
    if np.diff(ticks).min(initial=step.astype(np.int64)) >= step.astype(np.int64):
        return ticks.size / (round((ticks[-1] - ticks[0]) / step.astype(np.int64)) + 1)
    slots = np.round((ticks - ticks[0]) / step.astype(np.int64))
    return float((np.count_nonzero(np.diff(slots)) + 1) / (slots[-1] + 1))


def step_in_words(step: np.timedelta64 | None) -> str:
    if step is None:
        return "none: a single time"
    count = int(step.astype(np.int64))
    in_months = np.datetime_data(step.dtype)[0] == "M"
    lengths = (
        {"year": 12, "month": 1}
        if in_months
        else {"day": DAY_SECONDS, "hour": 3600, "minute": 60, "second": 1}
    )
    name, length = next((name, length) for name, length in lengths.items() if count % length == 0)
    return f"{count // length} {name}{'s' * (count != length)}"


def has_clock(times: Times) -> bool:
    return has_time_of_day(times.view(np.int64))


def _step(seconds: Integers) -> np.timedelta64 | None:
    if seconds.size < 2:
        return None
    intervals = np.diff(seconds)
    step: np.timedelta64 = np.timedelta64(int(intervals[0]), "s")
    if 2 * np.count_nonzero(intervals == intervals[0]) <= intervals.size:
        step = records.clean_record(seconds.view("datetime64[s]"), np.zeros(seconds.size)).step
    if step >= np.timedelta64(28 * DAY_SECONDS, "s"):
        months = np.unique(seconds.view("datetime64[s]").astype("datetime64[M]")).view(np.int64)
        if months.size == seconds.size:
            return np.timedelta64(int(np.gcd.reduce(np.diff(months))), "M")
    return step


def _common_origin(readings: Sequence[Reading]) -> Origin:
    first = readings[0].origin
    for reading in readings[1:]:
        for name, what in {
            "column": "column",
            "unit": "unit",
            "station": "station",
            "is_utc": "clock",
        }.items():
            if getattr(reading.origin, name) != getattr(first, name):
                raise InputError(f"{first.files[0]} and {reading.origin.files[0]} differ in their {what}")
    return replace(first, files=tuple(name for reading in readings for name in reading.origin.files))


def _conflict(
    readings: Sequence[Reading], pair: Integers, local: Integers, values: Floats, count: int
) -> InputError:
    starts = np.cumsum([0, *(reading.values.size for reading in readings)])
    places = []
    for row in pair:
        file = int(np.searchsorted(starts, row, side="right")) - 1
        lines = readings[file].lines
        line = "" if lines is None else f" line {lines[row - starts[file]]}"
        places.append(f"{values[row]:g} in {readings[file].origin.files[0]}{line}")
    stamp = pd.Timestamp(local[pair[0]], unit="s")
    problem = f"{stamp} appears twice, with {places[0]} and {places[1]}"
    years = np.ptp(local) / (365 * DAY_SECONDS)
    is_rare = count <= 60 * (years + 1) and stamp.month in (3, 4, 9, 10, 11)
    if readings[0].origin.zone == UNSTATED and stamp.hour <= 3 and stamp.weekday() == 6 and is_rare:
        return ChoiceError(
            "time_zone", f"{problem}; if the clocks went back then, name their zone, such as Europe/Paris"
        )
    return InputError(problem + f"; {count - 1:,} more stamps repeat" * (count > 1))
