"""Text functions."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context
from functools import partial
from typing import Any

from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.spreadsheet.addresses import column_letters, sheet_prefix
from xl_addin.spreadsheet.calculation.coercion import END_OF_DATES, as_number, as_text
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import borrowed, given, known, need, without_errors
from xl_addin.spreadsheet.calculation.library.criteria import wildcards
from xl_addin.spreadsheet.calculation.operators import MAX_TEXT
from xl_addin.spreadsheet.calculation.values import Failed, Unknown, Value, failed
from xl_addin.spreadsheet.cell_values import at_15_digits

_LITERAL = r'"[^"]*"|\\.|[ $€£()+:-]'
_NUMBER_SECTION = (
    rf"(?:{_LITERAL})*(?:(?=[#0]|\.0)(?:#,(?=[#0])|#)*(?:0,(?=0)|0)*(?:\.0*#*)?,*%?)?(?:{_LITERAL})*"
)
_KNOWN_FORMAT = re.compile(
    rf"{_NUMBER_SECTION}(?:;{_NUMBER_SECTION}){{0,2}}|@|(?=.*[ymdhs])(?:AM/PM|(?<!s)\.|[ymdhs/,]|{_LITERAL})++",
    re.IGNORECASE,
)
_UNQUOTED = re.compile(r'("[^"]*"|\\.)|(_.)|([x×])|\[(?:Red|Blue|Green|Black)]', re.IGNORECASE)
"""Padding is a space, the x of a multiple is itself, and a colour is nothing."""
_SCIENTIFIC = re.compile(r"0(?:\.(0+))?E\+00")


def _text(evaluator: Evaluator, value: Any, code: str) -> Value:
    """TEXT, for the formats on which formualizer has been found to agree with LibreOffice."""
    try:
        number = at_15_digits(as_number(as_text(value) if isinstance(value, bool) else given(value)))
    except Failed:
        known(code == "@" or ("@" not in code and code.count(";") < 3), "TEXT", "for a format of text")
        return as_text(value)
    if not code:
        return ""
    if code.lower() == "general" and (number == 0 or 1e-4 <= abs(number) < 1e10):
        places = max(10 - len(str(int(abs(number)))), 0)
        return as_text(round(number, places))
    if scientific := _SCIENTIFIC.fullmatch(code):
        places = len(scientific[1] or "")
        return f"{float(Context(places + 1, ROUND_HALF_UP).create_decimal(repr(number))):.{places}E}"
    code = _UNQUOTED.sub(
        lambda match: match[1] or ('" "' if match[2] else f'"{match[3]}"' if match[3] else ""), code
    )
    if len(code) > 255 or not _KNOWN_FORMAT.fullmatch(code):
        raise Unknown(f"TEXT is not calculated for the format {code[:40]!r}")
    if re.search("[ymdhs]", re.sub(_LITERAL, "", code), re.IGNORECASE):
        need(0 <= number < END_OF_DATES, "#VALUE!")
    return evaluator.engine_call("TEXT", [number, code])


def _join(evaluator: Evaluator, delimiter: Any, skip_empty: Any, *parts: Any) -> Value:
    between, *others = map(as_text, without_errors(evaluator, delimiter).cells)
    known(not others, "TEXTJOIN", "with several delimiters")
    skip = given(skip_empty, True) or not between
    texts: list[str] = []
    for part in parts:
        array = without_errors(evaluator, part)
        is_short = skip and not any(map(as_text, array.row(array.height)))
        need(is_short or array.height * array.width <= MAX_TEXT + 1 or skip, "#VALUE!")
        texts += map(as_text, array.cells if is_short else (cell for row in array.grid() for cell in row))
    texts = [text for text in texts if text or not skip]
    if sum(map(len, texts)) + len(between) * (len(texts) - 1) > MAX_TEXT:
        raise failed("#VALUE!", "the text is too long for a cell")
    return between.join(texts)


def _value(_: Evaluator, text: Any) -> float:
    if isinstance(text, bool):
        raise failed("#VALUE!", "TRUE and FALSE are not the text of a number")
    return as_number(given(text))


def _date_value(_: Evaluator, text: Any) -> float:
    if not isinstance(text, str) or not re.search(r"\d[-/:.]\d+[-/:.]|\d:|[a-z]{3}|\d[-/]\d", text.lower()):
        raise failed("#VALUE!", "DATEVALUE is not given the text of a date")
    return as_number(text) // 1


def _counted(text: str) -> str:
    """Versions of Excel count an emoji as one character or as two."""
    known(max(text, default="") <= "\uffff", "a position in text", "among emoji")
    return text


def _middle(text: str, start: float, count: float) -> str:
    need(start >= 1 and count >= 0, "#VALUE!")
    return _counted(text)[int(start) - 1 :][: int(count)]


def _replace(text: str, start: float, count: float, new: str) -> str:
    return text[: int(start) - 1] + new + text[int(start) - 1 + len(_middle(text, start, count)) :]


def _position(pattern: re.Pattern[str], text: str, start: float) -> int:
    found = pattern.search(_counted(text), int(start) - 1) if 1 <= start <= len(text) + 1 else None
    if found is None:
        raise failed("#VALUE!", "the text is not found")
    return found.start() + 1


def _substitute(text: str, old: str, new: str, which: float | None = None) -> str:
    need(which is None or which >= 1, "#VALUE!")
    parts = text.split(old) if old else [text]
    if which is None:
        need(len(text) + (len(parts) - 1) * (len(new) - len(old)) <= MAX_TEXT, "#VALUE!")
        return new.join(parts)
    known(
        old[:1] not in old[1:] or which == 1 or not old, "SUBSTITUTE", "for the nth of texts that can overlap"
    )
    return old.join(parts[: int(which)]) + new + old.join(parts[int(which) :]) if which < len(parts) else text


def _cased(change: Callable[[str], str], text: str) -> str:
    """A letter such as ß, whose other case is two letters, stays."""
    known(not re.search("[İıΣµ]", text), "a change of case", "for this alphabet")
    return "".join(change(each) if len(change(each)) == 1 else each for each in text)


def _character(code: float) -> str:
    need(1 <= code <= 255, "#VALUE!")
    return bytes([int(code)]).decode("cp1252", "ignore") or chr(int(code))


def _code(text: str) -> int:
    need(text, "#VALUE!")
    return known(code := text[0].encode("cp1252", "ignore"), "CODE", "for this character") and code[0]


def _address(
    _: Evaluator, row: Any, column: Any, kind: Any = 1.0, is_a1: Any = True, sheet: str | None = None
) -> str:
    row, column, kind = given(row), given(column), given(kind, 1.0)
    known(given(is_a1, True), "ADDRESS", "for R1C1 references")
    need(1 <= row <= SHEET_ROWS and 1 <= column <= SHEET_COLUMNS and kind in (1, 2, 3, 4), "#VALUE!")
    address = f"{'$' * (kind in (1, 3))}{column_letters(int(column))}{'$' * (kind < 3)}{int(row)}"
    if sheet is None:
        return address
    if re.fullmatch(r"[A-Za-z]{4}\w*", sheet, re.ASCII) and sheet.upper() not in ("TRUE", "FALSE"):
        return f"{sheet}!{address}"
    known(re.fullmatch(r"[\w ]* [\w ]*|[A-Za-z]{3}", sheet), "ADDRESS", "for this sheet's name")
    return sheet_prefix(sheet) + address


def _is_plain_split(text: str, delimiter: str, which: float = 1.0) -> bool:
    return bool(delimiter) and 1 <= abs(which) <= text.count(delimiter)


VERSIONS: dict[str, Callable[..., Value]] = {
    "TEXT": _text,
    "TEXTJOIN": _join,
    "CONCAT": lambda evaluator, *parts: _join(evaluator, "", True, *parts),
    "CONCATENATE": lambda evaluator, *parts: _join(evaluator, "", True, *parts),
    "ADDRESS": _address,
    "VALUE": _value,
    "DATEVALUE": _date_value,
    "HYPERLINK": lambda _, address, shown=None: address if shown is None else given(shown),
    "FIXED": borrowed("FIXED", lambda number, places=2, _=False: abs(number) < 1e15 and abs(places) < 15),
    **{name: borrowed(name, _is_plain_split) for name in ("TEXTBEFORE", "TEXTAFTER")},
}
FORMULAS: dict[str, Callable[..., Any]] = {
    "LEN": lambda text: len(_counted(text)),
    "LEFT": lambda text, count=1.0: _middle(text, 1, count),
    "RIGHT": lambda text, count=1.0: _middle(text[::-1], 1, count)[::-1],
    "MID": _middle,
    "REPLACE": _replace,
    "SUBSTITUTE": _substitute,
    "FIND": lambda part, text, start=1.0: _position(re.compile(re.escape(part)), text, start),
    "SEARCH": lambda part, text, start=1.0: _position(wildcards(part, to_end=False), text.lower(), start),
    "REPT": lambda text, times: (
        need(times >= 0 and len(text) * int(times) <= MAX_TEXT, "#VALUE!") and text and text * int(times)
    ),
    "TRIM": lambda text: re.sub(" +", " ", text).strip(" "),
    "CLEAN": lambda text: (
        known(not re.search("[\x7f-\x9f]", text), "CLEAN") and re.sub("[\x00-\x1f]", "", text)
    ),
    "EXACT": lambda first, second: first == second,
    "UPPER": partial(_cased, str.upper),
    "LOWER": partial(_cased, str.lower),
    "PROPER": lambda text: text.title(),
    "CHAR": _character,
    "CODE": _code,
    "UNICHAR": lambda code: (
        need(1 <= code <= 0x10FFFF, "#VALUE!")
        and known(not 0xD800 <= code < 0xE000 and code % 0x10000 < 0xFFFE, "UNICHAR")
        and chr(int(code))
    ),
    "UNICODE": lambda text: need(text, "#VALUE!") and ord(text[0]),
}
