"""Time as a power market keeps it: UTC hours, the local days that hold them, and which days are off."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError, RowError
from windcore.records import DAY, HOUR, Record, Times, as_times, clean_record, dates_named, year_of
from windcore.time_zones import zone_names
from windcore.wind.periods import describe_step

MAX_YEARS = 200
NO_HOLIDAYS = "none"

_OFFSET = re.compile(r"\d[T ]\d[\d:.]*\s*(Z|[+-]\d[\d:]*)\s*$")


def zone_name(name: str, zone: str) -> str:
    """The zone as the IANA database spells it: `UTC`, `Europe/Berlin`, `CET`."""
    return zone_names().get(str(zone).lower()) or checks.choice(name, zone, list(zone_names().values()))


def to_utc(name: str, dates: Any, zone: str, filled: NDArray[np.bool_]) -> Times:
    """Clock times of `zone`, a name or an offset such as UTC+1, as UTC. Times that carry their own keep it.

    In the hour that autumn repeats, a stamp's first appearance is summer time. A stamp in the hour that
    spring skips is refused if its row is `filled`; an empty row there takes another row's time.
    """
    from windcore.readers import ChoiceError
    from windcore.readers.spelling import zones
    from windcore.readers.spelling.dates import NO_OFFSET

    times = as_times(name, dates)
    if zone == "UTC":
        return times
    unstated, rows = np.full(times.size, NO_OFFSET), np.arange(times.size)
    try:
        found = zones.to_utc(times.view(np.int64), unstated, np.zeros(times.size, bool), rows, str(zone))
    except ChoiceError as error:
        zone_name(f"the time zone of {name}", zone)  # It suggests the nearest name.
        raise InputError(f"{name}: {error.problem}") from None
    if carries_zone(name, dates):
        return times
    if (skipped := filled & ~found.exists).any():
        row = int(skipped.argmax())
        raise RowError(name, row, f"the clocks of {zone} skip {pd.Timestamp(times[row])}: is that the zone?")
    return np.where(found.exists, found.seconds, found.seconds[found.exists.argmax()]).view("datetime64[s]")


def carries_zone(name: str, dates: Any) -> bool:
    """Whether the times state their own zone or offset. Either all do, or none."""
    kind = getattr(dates, "dtype", None)
    if kind is not None and kind.kind == "M":
        return isinstance(kind, pd.DatetimeTZDtype)
    stated = {
        bool(_OFFSET.search(time) if isinstance(time, str) else getattr(time, "tzinfo", None))
        for time in dates
    }
    if len(stated) > 1:
        raise InputError(f"{name}: some of the times state an offset from UTC and some do not")
    return True in stated


def zoned_record(
    name: str,
    dates: Any,
    values: ArrayLike,
    zone: str,
    minimum: float | None = None,
    times_name: str = "times",
) -> Record:
    """A clean record in UTC from the clock times of `zone`."""
    numbers = checks.column(name, values, gaps=True, minimum=minimum, at_least=2)
    checks.same_length(**{times_name: as_times(times_name, dates), name: numbers})
    return named_record(name, times_name, to_utc(times_name, dates, zone, ~np.isnan(numbers)), numbers)


def named_record(name: str, times_name: str, dates: Any, values: ArrayLike, **bounds: float | None) -> Record:
    """`clean_record`, for a caller that has several columns of times to tell apart."""
    with dates_named(times_name):
        return clean_record(dates, values, name=name, **bounds)


def period_means(name: str, record: Record, unit: str) -> pd.Series:
    """The mean of each hour ("h") or day ("D") that has values, from a record of that step or a finer one."""
    longest, period = (HOUR, "an hour") if unit == "h" else (DAY, "a day")
    if record.step > longest:
        raise InputError(f"{name}: the step is {describe_step(record.step)}; it must be {period} or less")
    within_span(name, record.times)
    periods = record.times.astype(f"datetime64[{unit}]").astype("datetime64[s]")
    starts = np.flatnonzero(np.concatenate([[True], periods[1:] != periods[:-1]]))
    means = np.add.reduceat(record.values, starts) / np.diff(starts, append=periods.size)
    return pd.Series(means, pd.DatetimeIndex(periods[starts]), name=name)


def hourly_means(
    name: str,
    dates: Any,
    values: ArrayLike,
    zone: str,
    minimum: float | None = None,
    times_name: str = "times",
) -> pd.Series:
    """Values by UTC hour, from hourly or finer ones on the clock of `zone`."""
    return period_means(name, zoned_record(name, dates, values, zone, minimum, times_name), "h")


def daily_means(
    name: str, dates: Any, values: ArrayLike, times_name: str = "dates", **bounds: float
) -> pd.Series:
    """Values by the date of their stamps. A day with under three quarters of its values is a gap."""
    record = named_record(name, times_name, dates, values, **bounds)
    means = period_means(name, record, "D")
    counts = np.unique(record.times.astype("datetime64[D]"), return_counts=True)[1]
    return means[counts >= 0.75 * np.median(counts)]


def within_span(name: str, times: Times) -> None:
    checks.within_limit(f"years spanned by {name}", (times[-1] - times[0]) / DAY // 365.25, MAX_YEARS)


def every_hour(name: str, times: Times) -> Times:
    """All the hours from the first of some sorted times to the last."""
    within_span(name, times)
    first, last = times[[0, -1]].astype("datetime64[h]").astype("datetime64[s]")
    return np.arange(first, last + HOUR, HOUR)


@dataclass(frozen=True, eq=False)
class LocalDays:
    """Consecutive UTC hours placed in local days of 23, 24 or 25 hours."""

    dates: Times
    day: Integers
    """For each hour, its position in `dates`."""
    hour: Integers
    """For each hour, what the local clock reads, 0 to 23."""

    def means(self, hourly: Floats) -> Floats:
        """Each day's mean of the hours that have a value; NaN if none has."""
        return _group_means(self.day, hourly, self.dates.size)

    def profiles(self, hourly: Floats) -> Floats:
        """Days by 24 clock hours. A repeated hour is averaged; up to two absent ones are interpolated."""
        table = _group_means(24 * self.day + self.hour, hourly, 24 * self.dates.size).reshape(-1, 24)
        absent = np.isnan(table)
        count = absent.sum(axis=1)
        for row in np.flatnonzero((count > 0) & (count <= 2)):
            known = np.flatnonzero(~absent[row])
            table[row] = np.interp(np.arange(24), known, table[row, known])
        table[count > 2] = np.nan
        return table


def _group_means(groups: Integers, values: Floats, size: int) -> Floats:
    known = ~np.isnan(values)
    if not known.all():
        groups, values = groups[known], values[known]
    counts, sums = np.bincount(groups, minlength=size), np.bincount(groups, values, size)
    return np.divide(sums, counts, out=np.full(size, np.nan), where=counts > 0)


def local_days(hours: Times, zone: str) -> LocalDays:
    clock = pd.DatetimeIndex(hours, tz="UTC").tz_convert(zone_name("zone", zone)).tz_localize(None)
    day, hour = np.divmod(clock.to_numpy().astype("datetime64[h]").astype(np.int64), 24)
    first = day.min()
    dates = np.arange(first, day.max() + 1).astype("datetime64[D]").astype("datetime64[s]")
    return LocalDays(dates, day - first, hour)


def country_code(country: str) -> str:
    """A country as its ISO code, with a region if wanted (`DE`, `DE-BY`), or "none" for weekends only."""
    if isinstance(country, str) and checks.key(country) == NO_HOLIDAYS:
        return NO_HOLIDAYS
    code = str(country).strip().upper()
    _calendar(code, ())
    return code


@lru_cache(maxsize=16)
def _calendar(code: str, years: tuple[int, ...]) -> Any:
    import holidays

    country, _, region = code.partition("-")
    try:
        if not (country.isalpha() and len(country) in (2, 3)):
            raise NotImplementedError
        return holidays.country_holidays(country, subdiv=region or None, years=years)
    except NotImplementedError:
        raise InputError(
            f"country: no public holidays are known for {code!r}. Give an ISO code such as DE, FR or DE-BY, "
            f"or {NO_HOLIDAYS!r} for weekends only"
        ) from None


@lru_cache(maxsize=16)
def _public_holidays(code: str, first: int, last: int) -> tuple[Times, tuple[int, ...]]:
    """A year outside the country's calendar borrows those of a year a multiple of 28 years away."""
    known = _calendar(code, ())
    sources = {}
    for year in range(first, last + 1):
        early, late = max(known.start_year - year, 0), max(year - known.end_year, 0)
        sources[year] = year + 28 * (-(-early // 28) + (-late // 28))
    found = _calendar(code, tuple(set(sources.values())))
    dates = [
        day.replace(year=year)
        for year, source in sources.items()
        for day in found
        if day.year == source and (year == source or (day.month, day.day) != (2, 29))
    ]
    return np.array(dates, dtype="datetime64[D]"), tuple(known.weekend)


def days_off(dates: Times, country: str) -> NDArray[np.bool_]:
    """Which dates are weekends or public holidays."""
    days = dates.astype("datetime64[D]")
    weekdays = (days.astype(np.int64) + 3) % 7
    code = country_code(country)
    if code == NO_HOLIDAYS:
        return weekdays >= 5
    public, weekend = _public_holidays(code, int(year_of(days.min())), int(year_of(days.max())))
    return np.isin(weekdays, weekend) | np.isin(days, public)
