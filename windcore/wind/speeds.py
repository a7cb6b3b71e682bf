"""Wind speeds as users bring them: in any unit, and perhaps holding a provider's code for a gap."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.gap_codes import LOW_CODES, stands_alone
from windcore.records import MAX_ROWS, Record, as_times, clean_record
from windcore.wind.periods import is_regular
from windcore.wind.stuck import stuck_table, without_stuck

SPEED_FACTORS = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704}
"""The m/s in one of each unit."""
MAX_SPEED = 75.0
"""In m/s. A mean over 10 minutes or more that is higher than this is taken for a missing-value code."""

CAPACITY_FACTOR = "capacity factor"
VARIABLES = ("wind", CAPACITY_FACTOR)
"""What a record of a wind farm's weather may hold."""

_FACTOR_UNITS = {"fraction": 1.0, "%": 100.0}
_FACTOR_MARGIN = 0.05
_FEWEST_TO_TELL = 28
_AS_FACTORS = (
    f"For capacity factors, set the option variable to {CAPACITY_FACTOR} in WIND_INDEX or DAILY_MODEL"
)

UNIT_SPELLINGS = {
    "ms": "m/s",
    "kmh": "km/h",
    "kph": "km/h",
    "kn": "knots",
    "kt": "knots",
    "kts": "knots",
    "knot": "knots",
}


def unit_factor(speed_unit: str) -> float:
    """The m/s in one of the unit."""
    spelled = UNIT_SPELLINGS.get(checks.key(str(speed_unit)), speed_unit)
    return SPEED_FACTORS[checks.choice("speed_unit", spelled, SPEED_FACTORS)]


def checked_speeds(
    speeds: ArrayLike, speed_unit: str = "m/s", *, name: str = "speeds", at_least: int = 2
) -> Floats:
    """Speeds in m/s, gaps (NaN) kept. A negative speed or a code such as -999 or 999.9 names its row.

    Args:
        speeds: NaN is a gap.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
        name: What messages call the column.
        at_least: The fewest values allowed.
    """
    factor = unit_factor(speed_unit)
    given = checks.column(name, speeds, gaps=True, at_least=at_least)
    highest = np.nanmax(given)
    if np.nanmin(given) < 0 or highest * factor > MAX_SPEED:
        raise _not_a_speed(name, given, (given < 0) | (given * factor > MAX_SPEED), factor)
    # In km/h, knots or mph a 99.9 could be a storm, but a storm has other speeds near its peak.
    if highest in LOW_CODES and stands_alone(highest, given):
        raise _not_a_speed(name, given, given == highest, factor)
    if highest * factor > 40 and np.nanmean(given) * factor > 17:
        raise InputError(
            f"{name} average {np.nanmean(given) * factor:.1f} m/s and reach {highest * factor:.1f}, which is "
            f"beyond any wind farm's climate: are they really in {speed_unit}? {_AS_FACTORS}"
        )
    return given if factor == 1 else given * factor


def checked_factors(factors: ArrayLike, unit: str | None = None, *, name: str = "values") -> Floats:
    """Capacity factors from 0 to 1, gaps kept. Metered output may pass either end by 0.05, and is held to it.

    Args:
        factors: Mean output over rated power. NaN is a gap.
        unit: "fraction" if None, or "%".
        name: What messages call the column.
    """
    whole = _FACTOR_UNITS[checks.choice("unit of a capacity factor", unit or "fraction", _FACTOR_UNITS)]
    given = checks.column(name, factors, gaps=True, at_least=1)
    wrong = np.abs(given / whole - 0.5) > 0.5 + _FACTOR_MARGIN
    if wrong.any():
        raise RowError(
            name,
            int(wrong.argmax()),
            f"{checks.exact(given[wrong.argmax()])} is not a capacity factor from 0 to {whole:g}. "
            + "For percentages, set the option unit to %. " * (whole == 1)
            + "For wind speeds, set variable to wind; for a missing value, leave the cell empty",
        )
    if whole > 1 and _are_fractions(given):
        raise InputError(f"{name} never pass {np.nanmax(given):.3g}%: for fractions, leave the unit out")
    return np.clip(given / whole, 0, 1)


def refuse_factors(name: str, speeds: Floats, days: float) -> None:
    """Refuse `speeds`, in their own unit, that stay from 0 to 1 for four weeks of `days` or more, as no wind does."""
    if days >= _FEWEST_TO_TELL and _are_fractions(speeds):
        raise InputError(f"{name} all lie from 0 to 1, so they are not wind speeds. {_AS_FACTORS}")


def _are_fractions(values: Floats) -> bool:
    if values.size < _FEWEST_TO_TELL or (values[:1000] > 1 + _FACTOR_MARGIN).any():
        return False
    return bool(-_FACTOR_MARGIN <= np.nanmin(values) < np.nanmax(values) <= 1 + _FACTOR_MARGIN)


def speed_record(dates: Any, speeds: ArrayLike, speed_unit: str = "m/s", *, name: str = "speeds") -> Record:
    """A clean record of speeds in m/s, with a gap wherever its sensor was stuck."""
    given = checks.column(name, speeds, gaps=True)
    if _are_fractions(given):
        times = as_times("dates", dates)
        refuse_factors(
            name, given, np.ptp(times.astype("datetime64[D]").astype(int)) + 1 if times.size else 0
        )
    return without_stuck(_as_recorded(dates, given, speed_unit, name))


def stuck_periods(dates: Any, speeds: ArrayLike, speed_unit: str = "m/s") -> pd.DataFrame:
    """Start | Stop | Speed in m/s: the runs of one reading, a week or longer, that `speed_record` leaves out.

    Args:
        dates, speeds: The time of each mean speed, at a step of a day or less. NaN is a gap.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    return stuck_table(_as_recorded(dates, speeds, speed_unit, "speeds"))


def blank_stuck(dates: Any, speeds: ArrayLike, speed_unit: str = "m/s") -> Floats:
    """A copy of one sensor's column, or of a mast's table, with NaN wherever a sensor was stuck.

    Args:
        dates, speeds: The time of each row, and a column of speeds for each sensor.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    times, table = as_times("dates", dates), np.array(speeds, dtype=np.float64)
    for column in np.atleast_2d(table.T):
        for start, stop, _ in stuck_periods(times, column, speed_unit).itertuples(index=False):
            column[(times >= start) & (times < stop)] = np.nan
    return table


def _as_recorded(dates: Any, speeds: ArrayLike, speed_unit: str, name: str) -> Record:
    times, values = as_times("dates", dates), checked_speeds(speeds, speed_unit, name=name)
    complete = values.size == times.size <= MAX_ROWS and not np.isnan(values).any()
    if complete and times[1] > times[0] and is_regular(times, times[1] - times[0]):
        return Record(times, values, times[1] - times[0])  # Copying it would double the index's time.
    return clean_record(times, values, name=name)


def _not_a_speed(name: str, given: Floats, wrong: np.ndarray, factor: float) -> RowError:
    position, others = int(wrong.argmax()), int(wrong.sum()) - 1
    return RowError(
        name,
        position,
        f"{given[position]:.15g} is not a wind speed (expected 0 to {MAX_SPEED // factor:.0f}, and no code); "
        "if it marks a missing value, leave the cell empty"
        + (f". {others:,} more like it follow" if others else "")
        + (f". {_AS_FACTORS}" if others > 2 and np.nanmin(given) >= 0 and np.nanmax(given) <= 100 else ""),
    )
