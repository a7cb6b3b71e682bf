"""From a file's clock to UTC, through the two clock changes of each year."""

from __future__ import annotations

import datetime
import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windcore.checks import Integers
from windcore.errors import InputError
from windcore.readers.options import ChoiceError
from windcore.readers.spelling.date_spellings import ZONE_HOURS
from windcore.readers.spelling.dates import NO_OFFSET, Parts, has_time_of_day
from windcore.readers.spelling.shapes import Mask
from windcore.time_zones import zone_names

UNSTATED = "not stated"

_CIVIL = {"CET": "Europe/Brussels", "MEZ": "Europe/Berlin", "EET": "Europe/Athens", "WET": "Europe/Lisbon"}
_OFFSET = r"(?:UTC|GMT)? ?(?P<sign>[-+−]) ?(?P<hours>\d{1,2}(?:\.(?:0+|50?|75))?)(?:[:.]?(?P<minutes>\d\d))?"
_IN_WORDS = re.compile(
    r"(?<![a-z])(?:(?:UTC|GMT)(?: ?[-+−] ?\d{1,2}(?:[:.]?\d\d?)?)?|CET|MEZ|EET|WET|(?-i:A?EST|[MP]ST|JST)"
    r"|(?:Europe|America|Asia|Africa|Australia|Atlantic|Pacific)/[a-z_/]+)(?![a-z])",
    re.I,
)


@dataclass(frozen=True)
class Clock:
    seconds: Integers
    """UTC if `is_utc`, else as the file wrote them."""
    exists: Mask
    """False for the empty rows of the hour that the clocks skip."""
    is_utc: bool
    zone: str
    notes: tuple[str, ...] = ()


def zone_named_in(text: str) -> str | None:
    """The zone that a header such as `MTU (CET)` or `time_utc` names."""
    match = _IN_WORDS.search(re.sub(r"(?<=[a-z])(?=UTC|Utc|GMT|CET)", " ", text))
    return match and (match[0] if "/" in match[0] else match[0].upper())


def zone_of(time_header: str, documented: str | None, titles: Sequence[str]) -> str | None:
    """The zone in the header, else the provider's, else the titles'. A column of local times is not in UTC."""
    zone = documented or _zone_titled(titles)
    is_other = zone in ("UTC", "GMT") and "local" in time_header.lower()
    return zone_named_in(time_header) or (None if is_other else zone)


def _zone_titled(titles: Sequence[str]) -> str | None:
    """The zone that a title gives the times. In `local time, not UTC` or `offset from UTC: 2`, it is not UTC."""
    for line in titles:
        if re.search(r"time ?zone|\btimes\b|time ?stamps|zeitzone", line, re.I) and (
            zone := zone_named_in(line)
        ):
            is_hedged = re.search(
                r"\b(?:not|local|offset|from|ahead|behind|bst|summer|daylight)\b", line, re.I
            )
            return None if is_hedged and zone in ("UTC", "GMT") else zone
    return None


def to_utc(local: Integers, offsets: Parts, has_value: Mask, lines: Integers, zone: str | None) -> Clock:
    """Apply each cell's own offset, and else the zone. Plain dates are calendar days, and never move."""
    everywhere = np.ones(local.size, bool)
    stated = offsets != NO_OFFSET
    rules = _rules(zone) if zone else None
    zone = (
        rules.key if isinstance(rules, zoneinfo.ZoneInfo) and zone and "/" in zone else zone and zone.upper()
    )
    if not has_time_of_day(local):
        return Clock(local, everywhere, False, f"calendar dates{f' ({zone})' if zone else ''}")
    if (wild := stated & (np.abs(offsets) > 14 * 3600)).any():
        raise InputError(f"line {lines[wild.argmax()]}: no time zone is over 14 hours from UTC")
    if stated.all():
        return Clock(local - offsets, everywhere, True, "offsets in the file" if offsets.any() else "UTC")
    if zone is None or rules is None:
        if stated.any():
            raise ChoiceError(
                "time_zone", f"line {lines[stated.argmin()]} gives no offset from UTC, as others do"
            )
        return Clock(local, everywhere, False, UNSTATED)
    if isinstance(rules, datetime.timezone):
        shift = int(rules.utcoffset(None).total_seconds())
        return Clock(local - np.where(stated, offsets, shift), everywhere, True, zone)
    stamps = pd.DatetimeIndex(local.astype("datetime64[s]"))
    is_summer = ~stamps.duplicated(keep="first" if local[0] <= local[-1] else "last")
    utc = stamps.tz_localize(rules, ambiguous=is_summer, nonexistent="NaT").tz_convert(None).to_numpy()
    exists = ~np.isnat(utc) | stated
    if (skipped := ~exists & has_value).any():
        problem = (
            f"line {lines[skipped.argmax()]} has a value at {stamps[skipped.argmax()]}, which {zone} skips"
        )
        if zone.upper() in _CIVIL and is_summer.all():
            fixed = to_utc(local, offsets, has_value, lines, f"UTC+{ZONE_HOURS[zone.upper()]}")
            return Clock(fixed.seconds, everywhere, True, f"{zone} without summer time", (f"{problem}.",))
        raise ChoiceError("time_zone", f"{problem}; a clock with no summer time is written like UTC+1")
    seconds = np.where(stated, local - offsets, utc.astype("datetime64[s]").view(np.int64))
    changes = int(np.count_nonzero(np.diff((local - seconds)[exists])))
    notes = (f"The record crosses {changes:,} clock change{'s' * (changes > 1)}.",) if changes else ()
    return Clock(seconds, exists, True, zone, notes)


def clock_after(midnight: int, elapsed: Integers, zone: str) -> Integers:
    """What the clock shows, in seconds from a midnight on it, once so many seconds have passed."""
    day = pd.Timestamp(midnight, unit="s")
    start = day.tz_localize(_rules(zone), ambiguous=True, nonexistent="shift_forward")
    return (
        ((start + pd.to_timedelta(elapsed, "s")).tz_localize(None) - day).total_seconds().to_numpy(np.int64)
    )


def _rules(zone: str) -> datetime.tzinfo:
    name = zone.strip()
    if match := re.fullmatch(_OFFSET, name, re.I):
        minutes = float(match["hours"]) * 60 + int(match["minutes"] or 0)
        if minutes <= 14 * 60:
            return datetime.timezone(
                datetime.timedelta(minutes=minutes if match["sign"] == "+" else -minutes)
            )
    if name.upper() in ZONE_HOURS and name.upper() not in _CIVIL:
        return datetime.timezone(datetime.timedelta(hours=ZONE_HOURS[name.upper()]))
    if known := zone_names().get(_CIVIL.get(name.upper(), name).lower()):
        return zoneinfo.ZoneInfo(known)
    raise ChoiceError("time_zone", f"{zone!r} is not a time zone such as UTC, UTC+1 or Europe/Paris")
