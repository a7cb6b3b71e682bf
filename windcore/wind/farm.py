"""A farm's real output beside a wind record: its own power curve, and modelled against actual by period."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import MAX_ROWS, Record, Times, as_times, clean_record
from windcore.wind import alignment, periods
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.flags import Flagged, flagged_rows, without_flagged
from windcore.wind.speeds import speed_record

OUTPUT_UNITS = ("kW", "MW", "kWh", "MWh")
PERIODS = {"day": "D", "week": "W", "month": "M", "quarter": "Q", "year": "Y"}
MIN_BIN_PERIODS = 5
_CODES = (999.0, 999.9, 9999.0, 9999.9, 99999.0, 999999.0)


@dataclass(frozen=True, eq=False)
class FarmRecord:
    """Mean speed in m/s and mean output in kW over the periods, starting at `times`, that both records cover.

    If `monthly`, the output is known by month only, and each period holds its month's mean.
    """

    times: Times
    step: np.timedelta64
    speeds: Floats
    output_kw: Floats
    monthly: bool = False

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
        return replace(self, times=self.times[kept], speeds=self.speeds[kept], output_kw=self.output_kw[kept])


def farm_record(
    dates: Any,
    speeds: ArrayLike,
    output_dates: Any,
    output: ArrayLike,
    *,
    output_unit: str = "kW",
    speed_unit: str = "m/s",
    offset_hours: float = 0.0,
    flagged: Flagged = (),
) -> FarmRecord:
    """Wind and output on the coarser of their steps. `flagged` periods, such as outages, are on the output's clock.

    Output is a mean power, or the energy of each step. `offset_hours` is added to its stamps. It may also be one
    reading for each calendar month, dated any day of that month; a flagged period then takes out its whole month.
    """
    wind = alignment.stamped_at_start(speed_record(dates, speeds, speed_unit))
    periods.require_daily_or_finer(wind)
    unit = checks.choice("output_unit", output_unit, OUTPUT_UNITS)
    readings = _output_record(output_dates, output)
    monthly = bool(28 * periods.DAY <= readings.step <= 31 * periods.DAY)
    power = _kw_from_months(readings, unit, wind.step, flagged) if monthly else _kw(readings, unit, flagged)
    shift = np.timedelta64(round(3600 * checks.number("offset_hours", offset_hours, -48, 48)), "s")
    power = replace(power, times=power.times + shift)
    step, phase = alignment.common_grid(power, wind)
    means = (alignment.average(record, step, phase, periods.DEFAULT_COVERAGE) for record in (wind, power))
    times, mean_speeds, mean_kw = alignment.overlap(*means)
    if not times.size:
        raise InputError("the wind record and the output have no period in common")
    return FarmRecord(times, step, mean_speeds, mean_kw, monthly)


def fit_farm_curve(farm: FarmRecord, *, width: float = 0.5, cut_out: float = 25.0) -> PowerCurve:
    """The whole farm's mean output in bins of the record's own speed, with its wakes, losses and shear in it.

    Bins of under 5 periods join the next. The means are made non-decreasing by weighted isotonic regression, and
    the last is held up to `cut_out` m/s. The rating is the highest output seen.
    """
    if farm.monthly:
        raise InputError("output: a farm curve needs output by the day or finer, not by the month")
    running = farm.speeds < checks.number("cut_out", cut_out, 5, 100)
    speeds, output = farm.speeds[running], farm.output_kw[running]
    bins = np.floor(speeds / checks.number("width", width, 0.1, 5)).astype(np.int64)
    groups = _merged(np.bincount(bins))[bins]
    counts = np.bincount(groups)
    if counts.size < 4:
        raise InputError(
            f"a farm curve needs at least 4 speed bins with {MIN_BIN_PERIODS} periods each, found {counts.size}"
        )
    power = scipy.optimize.isotonic_regression(np.bincount(groups, output) / counts, weights=counts).x.clip(
        min=0
    )
    if np.ptp(power) <= 1e-9 * power[-1]:
        raise InputError("output does not rise with the wind speed, so no power curve fits it")
    points = np.append(np.bincount(groups, speeds) / counts, cut_out)
    power = np.append(power, power[-1])
    if points[0] > 0:
        points, power = np.append(0, points), np.append(0, power)
    return PowerCurve(points, power, float(farm.output_kw.max()))


def compare_output(
    farm: FarmRecord,
    curve: str | PowerCurve = DEFAULT_CURVE,
    period: str = "month",
    *,
    hub_factor: float = 1.0,
    min_coverage: float = 0.8,
) -> pd.DataFrame:
    """Period | Modelled | Actual | Coverage: mean kW over the same times, by calendar period.

    A period under the minimum coverage has NaN for both.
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
    wrong = (given < -0.05 * max(highest, 0)) | np.isin(-given, _CODES)
    if highest in _CODES and not ((given > 0.9 * highest) & (given < highest)).any():
        wrong |= given == highest
    if wrong.any():
        problem = "is not a farm's output; if it marks a missing value, leave the cell empty"
        raise RowError("output", int(wrong.argmax()), f"{given[wrong.argmax()]:g} {problem}")
    with alignment.dates_named("output_dates"):
        return clean_record(dates, given, name="output")


def _kw(readings: Record, unit: str, flagged: Flagged) -> Record:
    if readings.step > periods.DAY:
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


def _merged(counts: np.ndarray) -> np.ndarray:
    """The group of each bin, when bins are joined upwards until they are full. A thin last one joins downwards."""
    groups, group, held = np.zeros(counts.size, dtype=np.int64), 0, 0
    for position, count in enumerate(counts):
        groups[position] = group
        held += count
        if held >= MIN_BIN_PERIODS:
            group, held = group + 1, 0
    return np.minimum(groups, max(group - 1, 0))
