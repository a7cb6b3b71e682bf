"""The values that are not measurements: missing-value codes, flagged rows and impossible speeds."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from windcore.checks import Floats
from windcore.gap_codes import HIGH_CODES, LOGGER_CODES, LOW_CODES
from windcore.readers.columns.kinds import Column, bare_name, words
from windcore.readers.options import ChoiceError
from windcore.readers.spelling import units
from windcore.readers.spelling.shapes import Cells, Mask
from windcore.wind.speeds import MAX_SPEED

FILL_VALUES_FROM = 1e15
"""Gridded data, and tables made from them, mark a gap with a number this large or larger."""
MAX_GUST = 115.0
MAX_MEAN_SPEED = 20.0
"""In m/s. A record that is mostly above this is taken to be in another unit, unless it names its own."""
MAX_SEASON_SPEED = 12.0
"""The same for a record of `SEASON_DAYS` or more, which one storm cannot fill."""
MIN_SEASON_SPEED = 1.0
SEASON_DAYS = 90

_CODES = np.outer([1, -1], LOW_CODES + HIGH_CODES + LOGGER_CODES).ravel()
_FLAG = r"flags?|quality|qualitat|qualite|kvalitet|qc|q|qa|qf|status|valid|validity|code"
_BAD_WORDS = re.compile(
    r"bad|invalid|suspect|suspicious|doubtful|error|erroneous|fault|faulty|fail(ed)?|reject(ed)?|missing|ic(e|ed|ing)",
    re.I,
)


def is_flag(column: Column) -> bool:
    return bool(re.search(rf"^(?:{_FLAG})\b|\b(?:{_FLAG})$", bare_name(column.name))) and (
        bare_name(column.name).split()[0] != "q" or column.name.startswith("Q_")
    )


def flag_column(columns: Sequence[Column], value: Column) -> Column | None:
    """The flag named after the value's column, else one named after no column: of several, the next along."""
    flags = {
        " ".join(re.sub(rf"\b(?:{_FLAG})\b", "", bare_name(column.name)).split()): column
        for column in sorted(columns, key=lambda column: (column.index > value.index, -column.index))
        if is_flag(column) and column.index != value.index
    }
    own = [flag for rest, flag in flags.items() if rest and f"{words(value.name)} ".startswith(f"{rest} ")]
    return own[0] if own else flags.get("")


def flagged_rows(flag: Column, cells: Cells) -> tuple[Mask, list[str]]:
    """The rows that the flag rejects, and the flags whose meaning is not known.

    A code is known if it is a word such as `suspect`, or if the legend says so, as in `1='suspect'`.
    """
    legend = dict(re.findall(r"(\w+)\s*=\s*'?(\w+)", flag.description))
    asks_valid = bare_name(flag.name).endswith("valid")
    bad, unknown = [], []
    for cell in np.unique(cells):
        code = re.sub(r"(?<=\d)[.,]0+$", "", cell.decode())
        meaning = legend.get(code, code)
        if _BAD_WORDS.fullmatch(meaning) or (asks_valid and meaning.lower() in ("0", "false", "no", "n")):
            bad.append(cell)
        elif not asks_valid and meaning.lower() not in ("", "0", "ok", "good", "valid"):
            unknown.append(meaning)
    return np.isin(cells, np.array(bad, cells.dtype)), unknown


def coded_rows(values: Floats, quantity: str, factor: float) -> Mask:
    """Fill values, and the usual codes (-999, 999.9 and the like) where they lie far beyond every other value.

    Prices do spike, so for them only codes of -999 and below count; and 99 tenths of a m/s is a breeze.
    """
    filled = np.abs(values) >= FILL_VALUES_FROM
    coded = np.abs(values) >= max(min(LOW_CODES), 25 / factor if quantity in ("speed", "temperature") else 0)
    coded[coded] = np.isin(values[coded], _CODES)
    if quantity == "price":
        coded &= values <= -999
    elif quantity not in ("speed", "temperature", ""):
        coded &= (values < 0) | (values >= 999)
    if quantity in ("flow", "depth") and (negative := np.unique(values[(values < 0) & ~coded])).size == 1:
        coded |= (values < 0) & (negative[0] in (-1, -9, -9.9, -9.99))
    if coded.any() and (others := values[~coded & ~filled & ~np.isnan(values)]).size:
        margin = 1.25 if quantity == "speed" else 2
        coded &= (values > margin * max(others.max(), 0)) | (values < margin * min(others.min(), 0))
    return coded | filled


def impossible_speeds(speeds: Floats, column: Column, unit: units.Unit) -> Mask:
    """Negative speeds and those past any storm. If they are many, or the mean is, the unit is in doubt."""
    is_peak = column.statistic == "maximum"
    too_high = speeds > (MAX_GUST if is_peak else MAX_SPEED)
    impossible = too_high | (speeds < 0)
    count = np.count_nonzero(~np.isnan(speeds))
    varied = np.unique(speeds[impossible]).size > 3
    if varied and impossible.sum() > 0.05 * count:
        raise ChoiceError(
            "unit",
            f"{impossible.sum():,} of the {count:,} values of {column.name!r} are not wind speeds in {unit.name}",
            units.SPEED_UNITS,
        )
    return impossible


def refuse_unlikely_unit(speeds: Floats, column: Column, days: float) -> None:
    """For speeds that are taken as m/s only because the file names no unit."""
    highest = MAX_SEASON_SPEED if days >= SEASON_DAYS else MAX_MEAN_SPEED
    highest *= 1.5 if column.statistic == "maximum" else 1
    if 2 * np.count_nonzero(speeds > highest) > np.count_nonzero(speeds >= 0):
        raise ChoiceError(
            "unit",
            f"{column.name!r} names no unit, and its usual value of {np.nanmedian(speeds):g} is too high for m/s",
            units.SPEED_UNITS,
        )
    if (
        days >= SEASON_DAYS
        and (speeds >= 0).any()
        and (mean := speeds[speeds >= 0].mean()) < MIN_SEASON_SPEED
    ):
        problem = f"{column.name!r} names no unit, and its mean of {mean:.2g} is too low for a wind in m/s"
        raise ChoiceError("unit", problem, units.SPEED_UNITS)


def screened(
    values: Floats, column: Column, unit: units.Unit | None, days: float, dropped: dict[str, int]
) -> Floats:
    """The values in their target unit, less the codes and impossible speeds, which are counted in `dropped`.

    `days` is the time that the record spans.
    """
    coded = coded_rows(values, column.quantity, unit.factor if unit else 1)
    drop(values, coded, f"coded as missing ({_examples(values[coded])})", dropped)
    converted = unit.convert(values) if unit else values
    if column.quantity == "speed":
        if unit is None:
            refuse_unlikely_unit(values, column, days)
        impossible = impossible_speeds(converted, column, unit or units.METRES_A_SECOND)
        drop(converted, impossible, f"impossible as a speed ({_examples(values[impossible])})", dropped)
    return converted


def drop(values: Floats, rows: Mask, reason: str, dropped: dict[str, int]) -> None:
    dropped[reason] = int((rows & ~np.isnan(values)).sum())
    values[rows] = np.nan


def _examples(values: Floats) -> str:
    distinct = np.unique(values)
    return ", ".join(f"{value:g}" for value in distinct[:3]) + ", ..." * (distinct.size > 3)
