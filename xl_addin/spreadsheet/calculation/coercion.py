"""A value of one type where another is wanted, by Excel's rules. Each raises `Failed` with Excel's error."""

from __future__ import annotations

import datetime as dt
import math
import re
from contextlib import suppress
from decimal import Decimal

from xl_addin.spreadsheet.calculation.values import Failed, Unknown, failed
from xl_addin.spreadsheet.cell_values import Cell, CellError, at_15_digits, to_serials

END_OF_DATES = 2_958_466
"""The serial number of the year 10000."""

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) *(%?)", re.ASCII)
_MOMENT = re.compile(r"(?:(\d{4})[-/](\d\d?)[-/](\d\d?))? *(?:(\d\d?):(\d\d?)(?::(\d\d?))?)?", re.ASCII)
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MONTH_NUMBERS = {name[:end]: number for number, name in enumerate(_MONTHS, 1) for end in range(3, 10)}
_MONTH = f"(?:{'|'.join(_MONTH_NUMBERS)})(?![a-z])"
_NAMED_MONTH = re.compile(rf"(\d\d?)[ -]?({_MONTH})[ -]?(\d{{4}})", re.ASCII)
_REGIONAL = re.compile(rf"(?:[\d\s.,:/'()$€£¥%+-]|[ap]m|(?<=\d )[ap]$|(?<=\d)e[+-]?\d|{_MONTH})++")


def as_number(value: Cell) -> float:
    if type(value) is float:
        return value
    if isinstance(value, CellError):
        raise Failed(value)
    return _text_number(value) if isinstance(value, str) else float(value or 0)


def _text_number(text: str) -> float:
    spelled = text.strip(" ").lower()
    if (number := _NUMBER.fullmatch(spelled)) and math.isfinite(float(number[1])):
        return float(number[1]) / (100 if number[2] else 1)
    moment, named = _MOMENT.fullmatch(spelled), _NAMED_MONTH.fullmatch(spelled)
    year, month, day, *clock = (int(part or 0) for part in moment.groups()) if moment else [0] * 6
    if named:
        year, month, day = int(named[3]), _MONTH_NUMBERS[named[2]], int(named[1])
    has_day = named or (moment and moment[1])
    if spelled and (moment or named) and year != 1900 and max(clock) < 60 and not text.startswith(" "):
        with suppress(ValueError):  # There is no such day.
            serial = float(to_serials(dt.date(year, month, day))) if has_day else 0.0
            if serial >= 0:
                return serial + (clock[0] * 3600 + clock[1] * 60 + clock[2]) / 86400
    elif _REGIONAL.fullmatch(spelled) and any(map(str.isdigit, spelled)):
        raise Unknown(f"the text {text[:40]!r} as a number or a date depends on Excel's region", "#VALUE!")
    raise failed("#VALUE!", f"the text {text[:40]!r} is not a number")


def as_text(value: Cell) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, CellError):
        raise Failed(value)
    if type(value) is float:
        short = f"{at_15_digits(value) + 0.0:.15G}"
        if "E" not in short:
            return short
        plain = f"{Decimal(short):f}"
        return plain if len(plain.lstrip("-")) <= 20 else short
    return "" if value is None else str(value).upper()


def as_flag(value: Cell) -> bool:
    if isinstance(value, CellError):
        raise Failed(value)
    if isinstance(value, str):
        if value.upper() not in ("TRUE", "FALSE"):
            raise failed("#VALUE!", f"the text {value[:40]!r} is neither TRUE nor FALSE")
        return value.upper() == "TRUE"
    return bool(value)
