"""A farm's real output beside a wind record, and modelled against actual by period."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.gap_codes import HIGH_CODES, stands_alone
from windcore.records import DAY, MAX_ROWS, Record, Times, as_times, clean_record, dates_named
from windcore.wind import alignment, periods
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.flags import Flagged, flagged_rows, without_flagged
from windcore.wind.sectors import sector_speeds
from windcore.wind.speeds import speed_record

OUTPUT_UNITS = ("kW", "MW", "kWh", "MWh")
PERIODS = {"day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}


@dataclass(frozen=True, eq=False)
class FarmRecord:
    """Mean speed in m/s and mean output in kW over the periods, starting at `times`, that both records cover.

    If `monthly`, the output is known by month only, and each period holds its month's mean. `directions`
    are those of the mean wind, in degrees.
    """

    times: Times
    step: np.timedelta64
    speeds: Floats
    output_kw: Floats
    monthly: bool = False
    directions: Floats | None = None

    def by_sector(self, factors: ArrayLike) -> FarmRecord:
        """The record with each speed multiplied by the factor of its direction: see `fit_sector_factors`."""
        return replace(self, speeds=sector_speeds(self.speeds, self.directions, factors))

    def between(self, first_day: Any = None, last_day: Any = None) -> FarmRecord:
        """The part from the first day to the last, both included."""
        days = self.times.astype("datetime64[D]")
        kept = np.ones(days.size, dtype=bool)
        if first_day is not None:
            kept &= days >= as_times("first_day", first_day).astype(days.dtype)[0]
        if last_day is not None:
            kept &= days <= as_times("last_day", last_day).astype(days.dtype)[0]
        if not kept.any():
            raise InputError(
                f"first_day to last_day holds none of the overlap, which is {days[0]} to {days[-1]}"
            )
        directions = None if self.directions is None else self.directions[kept]
        return FarmRecord(
            self.times[kept], self.step, self.speeds[kept], self.output_kw[kept], self.monthly, directions
        )


def farm_record(
    dates: Any,
    speeds: ArrayLike,
    output_dates: Any,
    output: ArrayLike,
    directions: ArrayLike | None = None,
    *,
    output_unit: str = "kW",
    speed_unit: str = "m/s",
    offset_hours: float = 0.0,
    flagged: Flagged = (),
) -> FarmRecord:
    """Wind and output on the coarser of their steps.

    Args:
        dates, speeds: The time of each mean speed, at a step of a day or less. NaN is a gap.
        output_dates, output: At any step up to a day, or a reading for each calendar month, dated within it.
        directions: Degrees from north, beside the speeds.
        output_unit: A mean power such as kW, or the energy of each step such as MWh.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
        offset_hours: Added to the output's stamps.
        flagged: (start, stop) pairs on the output's clock. One takes out the whole of a monthly reading.
    """
    wind = alignment.stamped_at_start(speed_record(dates, speeds, speed_unit))
    periods.require_daily_or_finer(wind)
    unit = checks.choice("output_unit", output_unit, OUTPUT_UNITS)
    readings = _output_record(output_dates, output)
    monthly = bool(28 * DAY <= readings.step <= 31 * DAY)
    power = _kw_from_months(readings, unit, wind.step, flagged) if monthly else _kw(readings, unit, flagged)
    shift = np.timedelta64(round(3600 * checks.number("offset_hours", offset_hours, -48, 48)), "s")
    power = replace(power, times=power.times + shift)
    step, phase = alignment.common_grid(power, wind)
    means = (alignment.average(record, step, phase, periods.DEFAULT_COVERAGE) for record in (wind, power))
    times, mean_speeds, mean_kw = alignment.overlap(*means)
    if not times.size:
        raise InputError("the wind record and the output have no period in common")
    vectors = alignment.wind_vectors(dates, directions, wind, "auto")
    bearings = None if vectors is None else alignment.mean_directions(vectors, times, step)
    return FarmRecord(times, step, mean_speeds, mean_kw, monthly, bearings)


def compare_output(
    farm: FarmRecord,
    curve: str | PowerCurve = DEFAULT_CURVE,
    period: str = "month",
    *,
    hub_factor: float = 1.0,
    min_coverage: float = 0.8,
) -> pd.DataFrame:
    """Period | Modelled | Actual | Coverage: mean kW over the same times, by calendar period.

    Args:
        farm: From `farm_record`.
        curve: A built-in name, or a `PowerCurve`.
        period: day, week, month, quarter or year.
        hub_factor: Hub speed over the record's speed.
        min_coverage: The fraction of a period under which it has NaN for both.
    """
    frequency = PERIODS[checks.choice("period", period, PERIODS)]
    if farm.monthly and frequency in ("D", "W"):
        raise InputError(f"period: monthly output cannot be compared by the {period}")
    modelled = power_curve(curve).power(farm.speeds * checks.positive("hub_factor", hub_factor))
    frame = pd.DataFrame({"Modelled": modelled, "Actual": farm.output_kw})
    groups = frame.groupby(pd.DatetimeIndex(farm.times).to_period(frequency))
    table = groups.mean()
    lengths = ((table.index + 1).start_time - table.index.start_time).to_numpy()
    coverage = np.minimum(groups.size().to_numpy() * farm.step / lengths, 1)
    table[coverage < checks.fraction("min_coverage", min_coverage) - 1e-12] = np.nan
    return table.assign(Coverage=coverage).set_index(table.index.start_time.rename("Period")).reset_index()


def _output_record(dates: Any, output: ArrayLike) -> Record:
    given = checks.column("output", output, gaps=True, at_least=2)
    highest = np.nanmax(given)
    # An idle farm draws a little power, so small negative values are real.
    wrong = (given < -0.05 * max(highest, 0)) | np.isin(-given, HIGH_CODES)
    if highest in HIGH_CODES and stands_alone(highest, given):
        wrong |= given == highest
    if wrong.any():
        problem = "is not a farm's output; if it marks a missing value, leave the cell empty"
        raise RowError("output", int(wrong.argmax()), f"{given[wrong.argmax()]:.15g} {problem}")
    with dates_named("output_dates"):
        return clean_record(dates, given, name="output")


def _kw(readings: Record, unit: str, flagged: Flagged) -> Record:
    if readings.step > DAY:
        step = periods.describe_step(readings.step)
        raise InputError(f"output_dates: the step is {step}; it must be a day or less, or a calendar month")
    power = replace(readings, values=_to_kw(readings.values, unit, readings.step))
    return without_flagged(alignment.stamped_at_start(power), flagged)


def _kw_from_months(readings: Record, unit: str, step: np.timedelta64, flagged: Flagged) -> Record:
    """Each month's mean kW, repeated at the wind's step."""
    months = readings.times.astype("datetime64[M]")
    repeated = months[1:][months[1:] == months[:-1]]
    if repeated.size:
        raise InputError(f"output_dates: monthly output has two readings in {repeated[0]}")
    starts, ends = months.astype("datetime64[s]"), (months + 1).astype("datetime64[s]")
    means = np.where(
        flagged_rows(starts, ends - starts, flagged), np.nan, _to_kw(readings.values, unit, ends - starts)
    )
    checks.within_limit("steps of the wind in the output's span", (ends[-1] - starts[0]) / step, MAX_ROWS)
    times = np.arange(starts[0], ends[-1], step)
    month = np.searchsorted(starts, times, side="right") - 1
    return clean_record(times, np.where(times < ends[month], means[month], np.nan), name="output")


def _to_kw(values: Floats, unit: str, lengths: Any) -> Floats:
    hours = lengths / np.timedelta64(1, "h") if unit.endswith("h") else 1
    return values * (1000 if unit.startswith("M") else 1) / hours
