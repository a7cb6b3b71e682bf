"""Two records on one clock: flagged periods out, stamps at the start of what they measure, one common step."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import DAY, MAX_ROWS, Record, Times, clean_record, dates_named
from windcore.variation import correlation
from windcore.wind import periods
from windcore.wind.flags import Flagged, without_flagged
from windcore.wind.speeds import speed_record

STAMPS = ("auto", "start", "middle", "end")


@dataclass(frozen=True, eq=False)
class Concurrent:
    """Mean speeds in m/s over the periods, starting at `times`, that both records cover.

    `directions` are the reference's, in degrees, NaN where it has none. `offset_hours` was added to the site's
    stamps. `site_record` and `reference_record` are the whole records at their own steps.
    """

    times: Times
    step: np.timedelta64
    site: Floats
    reference: Floats
    directions: Floats | None
    correlation: float
    offset_hours: float
    site_record: Record
    reference_record: Record
    wind_vectors: tuple[Record, Record] | None

    @property
    def days(self) -> float:
        return float(self.times.size * self.step / DAY)

    def unaveraged(self) -> tuple[Floats, Floats]:
        """The site's and the reference's own values within the common periods."""

        def within(record: Record) -> Floats:
            middles = record.times + record.step // 2
            period = np.searchsorted(self.times, middles, side="right") - 1
            return record.values[(period >= 0) & (middles < self.times[period] + self.step)]

        return within(self.site_record), within(self.reference_record)


def align(
    site_dates: Any,
    site_speeds: ArrayLike,
    reference_dates: Any,
    reference_speeds: ArrayLike,
    directions: ArrayLike | None = None,
    *,
    flagged: Flagged = (),
    period_hours: float | None = None,
    offset_hours: float | str = 0.0,
    site_stamp: str = "auto",
    reference_stamp: str = "auto",
    site_unit: str = "m/s",
    reference_unit: str = "m/s",
    min_coverage: float = periods.DEFAULT_COVERAGE,
    min_days: float = 180,
    min_correlation: float = 0.7,
) -> Concurrent:
    """Average a site's record and a reference over common periods: by default, those of the coarser one.

    Args:
        site_dates, site_speeds: The short record.
        reference_dates, reference_speeds: The long one.
        directions: The reference's, degrees from north.
        flagged: (start, stop) pairs to leave out, on the site's clock.
        period_hours: The common period, at most 24 hours.
        offset_hours: Added to the site's stamps; "auto" takes the whole hours, up to 14, that correlate best.
        site_stamp, reference_stamp: A stamp's place in its period: "start", "middle", "end" or "auto".
        site_unit, reference_unit: m/s, km/h, knots or mph.
        min_coverage: The fraction of a period that both records must cover.
        min_days, min_correlation: With less overlap or correlation, the pair is refused.
    """
    site = named_record("site", site_dates, site_speeds, site_unit, site_stamp)
    site = without_flagged(site, flagged)
    reference = named_record("reference", reference_dates, reference_speeds, reference_unit, reference_stamp)
    step, phase = common_grid(site, reference, period_hours)
    coarse = average(reference, step, phase, min_coverage)

    def shifted(hours: float) -> tuple[Record, Times, Floats, Floats]:
        shift = np.timedelta64(round(3600 * hours), "s")
        moved = replace(site, times=site.times + shift)
        if site.step > reference.step and period_hours is None:
            return moved, *overlap(moved, average(reference, step, grid_phase(moved), min_coverage))
        return moved, *overlap(average(moved, step, phase, min_coverage), coarse)

    @cache
    def unshifted() -> Record:
        return average(site, step, phase, min_coverage)

    def fit_at(hours: int) -> float:
        """A shift by whole periods leaves the site's means as they are."""
        if 3600 * hours % _seconds(step) or site.step > reference.step:
            return correlation(*shifted(hours)[2:]) or 0.0
        moved = replace(unshifted(), times=unshifted().times + np.timedelta64(hours, "h"))
        return correlation(*overlap(moved, coarse)[1:]) or 0.0

    if isinstance(offset_hours, str):
        checks.choice("offset_hours", offset_hours, ["auto"])
        offset = float(max(sorted(range(-14, 15), key=abs), key=fit_at))
    else:
        offset = checks.number("offset_hours", offset_hours, -48, 48)
    site, times, site_means, reference_means = shifted(offset)
    days = times.size * step / DAY
    if days < checks.number("min_days", min_days, minimum=0) or times.size < 10:
        raise InputError(
            f"the site and the reference overlap for {checks.beside(days, min_days)} days ({times.size:,} periods); "
            f"min_days requires {min_days:g}, and any fit needs 10 periods"
        )
    found = correlation(site_means, reference_means) or 0.0
    if found < max(checks.fraction("min_correlation", min_correlation), 1e-6):
        raise InputError(
            f"the site and the reference have a correlation of {checks.beside(found, min_correlation)}; "
            f"min_correlation requires {min_correlation:g}, and any fit needs more than 0. "
            "Check offset_hours, or try a longer period_hours"
        )
    vectors = wind_vectors(reference_dates, directions, reference, reference_stamp)
    bearings = None if vectors is None else mean_directions(vectors, times, step)
    return Concurrent(
        times, step, site_means, reference_means, bearings, found, offset, site, reference, vectors
    )


def named_record(role: str, dates: Any, speeds: ArrayLike, unit: str = "m/s", stamp: str = "auto") -> Record:
    """A speed record stamped at the starts of its periods, whose faults name `role`_dates or `role`_speeds."""
    with dates_named(f"{role}_dates"):
        record = speed_record(dates, speeds, unit, name=f"{role}_speeds")
    periods.require_daily_or_finer(record, f"{role}_dates")
    return stamped_at_start(record, stamp)


def stamped_at_start(record: Record, stamp: str = "auto") -> Record:
    """Under "auto", stamps half a step off the clock (hourly at :30, daily at noon) are middles; others, starts."""
    place = checks.choice("stamp", stamp, STAMPS)
    if place == "auto":
        place = "middle" if 2 * grid_phase(record) == _seconds(record.step) else "start"
    return replace(record, times=record.times - record.step * (STAMPS.index(place) - 1) // 2)


def grid_phase(record: Record) -> int:
    """The seconds by which most stamps follow a whole number of steps since midnight."""
    return int(np.bincount(record.times.view(np.int64) % _seconds(record.step)).argmax())


def common_grid(
    first: Record, second: Record, period_hours: float | None = None
) -> tuple[np.timedelta64, int]:
    """The step and phase of the coarser record, the second on a tie; or a longer period, from midnight."""
    coarser = first if first.step > second.step else second
    if period_hours is None:
        return coarser.step, grid_phase(coarser)
    step = np.timedelta64(round(3600 * checks.number("period_hours", period_hours, 0, 24)), "s")
    if step < coarser.step:
        raise InputError(
            f"period_hours must be at least the coarser step, {periods.describe_step(coarser.step)}"
        )
    return step, grid_phase(coarser) if step == coarser.step else 0


def average(record: Record, step: np.timedelta64, phase: int, min_coverage: float) -> Record:
    """Time-weighted means over a grid of periods. A value that straddles two periods is shared between them."""
    length = _seconds(step)
    first, last = (record.times[[0, -1]].view(np.int64) - phase) // length
    checks.within_limit("periods in the record", last - first, MAX_ROWS)
    starts = (np.arange(first, last + 2) * length + phase).astype("datetime64[s]")
    means, coverage = _means_over(record, starts, step)
    kept = coverage >= max(checks.fraction("min_coverage", min_coverage) - 1e-9, 1e-9)
    return Record(starts[kept], means[kept], step)


def overlap(first: Record, second: Record) -> tuple[Times, Floats, Floats]:
    if np.array_equal(first.times, second.times):
        return first.times, first.values, second.values
    rows = np.searchsorted(second.times.view(np.int64), first.times.view(np.int64))
    shared = rows < second.times.size
    shared[shared] = second.times[rows[shared]] == first.times[shared]
    return first.times[shared], first.values[shared], second.values[rows[shared]]


def wind_vectors(
    dates: Any, directions: ArrayLike | None, speeds: Record, stamp: str
) -> tuple[Record, Record] | None:
    """Speed × the sine and the cosine of the direction, for a record that `named_record` gave; None without any."""
    if directions is None or np.isnan(checks.column("directions", directions, gaps=True, at_least=0)).all():
        return None
    with dates_named("reference_dates"):
        bearings = clean_record(dates, directions, name="directions", minimum=0, maximum=360)
    bearings = stamped_at_start(bearings, stamp)
    times, angles, values = overlap(bearings, speeds)
    if times.size < 2:
        raise InputError("directions: fewer than 2 of them fall on a row that has a speed")
    sines, cosines = values * np.sin(np.radians(angles)), values * np.cos(np.radians(angles))
    return Record(times, sines, speeds.step), Record(times, cosines, speeds.step)


def mean_directions(vectors: tuple[Record, Record], starts: Times, step: np.timedelta64) -> Floats:
    """The direction of the mean wind vector in each period, in degrees; NaN where under half is covered."""
    (sines, coverage), (cosines, _) = (_means_over(part, starts, step) for part in vectors)
    return np.where(coverage >= 0.5, np.degrees(np.arctan2(sines, cosines)).round(4) % 360, np.nan)


def _means_over(record: Record, starts: Times, step: np.timedelta64) -> tuple[Floats, Floats]:
    """The mean and the coverage of each period, as differences of the record's running integral."""
    seconds, lengths = record.times.view(np.int64), periods.durations(record)
    edges = np.stack([starts, starts + step]).view(np.int64)
    if periods.is_regular(record.times, record.step):
        row = np.clip((edges - seconds[0]) // _seconds(record.step), 0, seconds.size - 1)
    else:
        row = np.maximum(np.searchsorted(seconds, edges, side="right") - 1, 0)
    into = np.clip(edges - seconds[row], 0, lengths[row])
    covered = np.diff(np.append(0, np.cumsum(lengths))[row] + into, axis=0)[0]
    whole_rows = np.diff(np.append(0, np.cumsum(lengths * record.values))[row], axis=0)[0]
    total = whole_rows + np.diff(into * record.values[row], axis=0)[0]
    # Rounding drops the running sum's noise, which would carry a speed across a cut-out or a bin's edge.
    return (total / np.maximum(covered, 1)).round(7), covered / _seconds(step)


def _seconds(step: np.timedelta64) -> int:
    return int(step / np.timedelta64(1, "s"))
