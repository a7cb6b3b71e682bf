"""An imported record written as a clean table."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from windcore.errors import InputError
from windcore.files import SHEET_ROWS, replacing
from windcore.readers.columns.kinds import words
from windcore.readers.options import PERIODS, ChoiceError
from windcore.readers.record.imported import ImportedRecord, has_clock, step_in_words
from windcore.readers.spelling.dates import DAY_SECONDS
from windcore.readers.tables.plan import SPREAD_PREFIX
from windcore.records import Times
from windcore.wind.curves import PowerCurve

OUTPUT_SUFFIXES = (".csv", ".xlsx")

_UNIT_SUFFIXES = {"m/s": "ms", "°C": "degc", "m³/s": "m3s", "°": "deg"}
_FIRST_EXCEL_DATE = np.datetime64("1900-03-01")
_BLOCK_ROWS = 100_000


def headers(record: ImportedRecord) -> list[str]:
    """Plain names that carry the zone, the unit and the statistic, so that the table reads back the same."""
    origin = record.origin
    time = "date" if not has_clock(record.times) else "time_utc" if origin.is_utc else "time"
    unit = _UNIT_SUFFIXES.get(origin.unit) or words(origin.unit.replace("€", "eur ").lower()).replace(
        " ", "_"
    )
    name = origin.quantity.replace("speed", "wind_speed") or "value"
    statistic = "" if origin.statistic == "mean" else origin.statistic
    height = f"{origin.height_m:.0f}m" if origin.height_m and origin.height_m.is_integer() else ""
    names = [time, "_".join(filter(None, [name, height, statistic, unit]))]
    if record.spread is not None:
        names.append("_".join(filter(None, [SPREAD_PREFIX + step_in_words(record.step).split()[-1], unit])))
    return names


def check_output(path: Path) -> None:
    if path.suffix.lower() not in OUTPUT_SUFFIXES:
        raise InputError(f"cannot write {path.name}: its name must end in .csv or .xlsx")


def write_record(record: ImportedRecord, path: Path | str) -> None:
    """Write .csv (ISO time, the value, and the spread if there is one) or .xlsx (the same, and the report).

    Args:
        record: from `read_record`.
        path: the file to write, whose ending gives the format.
    """
    path = Path(path)
    check_output(path)
    with replacing(path) as draft:
        (_write_csv if path.suffix.lower() == ".csv" else _write_xlsx)(record, draft)


def write_curve(curve: PowerCurve, path: Path) -> None:
    """Write a power curve's points as .csv or .xlsx."""
    check_output(path)
    table = curve.table().set_axis(["wind_speed_ms", "power_kw"], axis=1)
    with replacing(path) as draft, draft.open("wb") as file:
        if path.suffix.lower() == ".csv":
            table.to_csv(file, index=False, float_format="%.12g", lineterminator="\n")
        else:
            table.to_excel(file, sheet_name="Curve", index=False, engine="xlsxwriter")


def check_fits(times: Times, rows: int) -> None:
    """Refuse a record that a sheet of so many rows cannot hold, offering the averages that it can."""
    if times[0] < _FIRST_EXCEL_DATE:
        year = times[0].astype("datetime64[Y]")
        raise InputError(f"the record starts in {year}, before Excel's dates: write it as .csv")
    if times.size > rows:
        counts = (np.unique(times.astype(f"datetime64[{code}]")).size for code in "hDM")
        fitting = [period for period, count in zip(PERIODS, counts, strict=True) if count <= rows]
        raise ChoiceError(
            "average", f"the record has {times.size:,} values and a sheet holds {rows:,}", fitting
        )


def _number_columns(record: ImportedRecord) -> list[np.ndarray]:
    return [record.values] if record.spread is None else [record.values, record.spread]


def _write_csv(record: ImportedRecord, path: Path) -> None:
    with_clock = has_clock(record.times)
    with path.open("wb") as file:
        file.write(",".join(headers(record)).encode() + b"\n")
        for start in range(0, record.values.size, _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            days, seconds = np.divmod(record.times[block].view(np.int64), DAY_SECONDS)
            pieces = [_spelled(days, lambda day: str(np.datetime64(day, "D")))]
            if with_clock:
                pieces.append(_spelled(seconds, lambda second: str(np.datetime64(second, "s"))[10:]))
            pieces += [_spelled(column[block], ",{:.12g}".format) for column in _number_columns(record)]
            characters = np.hstack([*pieces, np.full((days.size, 1), ord("\n"), np.uint8)])
            file.write(characters[characters > 0].tobytes())


def _spelled(values: np.ndarray, spell: Callable[[Any], str]) -> np.ndarray:
    """Each value's text as a row of bytes, padded with zeros. Values repeat, so each is spelled once."""
    codes, distinct = pd.factorize(values)
    texts = np.array([spell(value) for value in distinct.tolist()], np.bytes_)
    return texts[codes].view(np.uint8).reshape(values.size, -1)


def _write_xlsx(record: ImportedRecord, path: Path) -> None:
    import xlsxwriter

    check_fits(record.times, SHEET_ROWS - 1)
    serials = (record.times - np.datetime64("1899-12-30", "s")).astype(np.int64) / DAY_SECONDS
    clock = " hh:mm:ss" if (record.times.view(np.int64) % 60).any() else " hh:mm" * has_clock(record.times)
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True})
        heading = book.add_format({"bold": True, "bottom": 1, "align": "right"})
        formats = [
            book.add_format({"num_format": code}) for code in ("yyyy-mm-dd" + clock, "#,##0.00", "#,##0.00")
        ]
        sheet = book.add_worksheet("Record")
        sheet.freeze_panes(1, 0)
        for index, name in enumerate(headers(record)):
            sheet.set_column(index, index, max(len(name) + 3, 20))
            sheet.write_string(0, index, name, heading)
        columns = [column.tolist() for column in (serials, *_number_columns(record))]
        for row, numbers in enumerate(zip(*columns, strict=True), 1):
            for index, number in enumerate(numbers):
                sheet.write_number(row, index, number, formats[index])
        about = book.add_worksheet("Import")
        about.set_column(0, 0, 12)
        about.set_column(1, 1, 100)
        for row, (label, text) in enumerate(record.report()):
            about.write_string(row, 0, label, bold)
            about.write_string(row, 1, text)
