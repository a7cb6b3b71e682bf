"""Text functions. formualizer spells numbers at 17 digits, changes the case of ASCII only, and knows few formats."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context
from functools import partial
from typing import Any

from xl_addin.spreadsheet.calculation.coercion import as_flag, as_number, as_text
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import given, without_errors
from xl_addin.spreadsheet.calculation.operators import MAX_TEXT
from xl_addin.spreadsheet.calculation.values import Failed, Unknown, Value, failed
from xl_addin.spreadsheet.cell_values import at_15_digits

_LITERAL = r'"[^"]*"|\\.|[ $€£()+:-]'
_NUMBER_SECTION = rf"(?:{_LITERAL})*(?:[#,]*[0,]*(?:\.0*#*)?,*%?)(?:{_LITERAL})*"
_KNOWN_FORMAT = re.compile(
    rf"{_NUMBER_SECTION}(?:;{_NUMBER_SECTION}){{0,2}}|@|(?:AM/PM|[ymdhs/,.]|{_LITERAL})++", re.IGNORECASE
)
_SCIENTIFIC = re.compile(r"0(?:\.(0+))?E\+00")


def _text(evaluator: Evaluator, value: Any, code: str) -> Value:
    """TEXT, for the formats on which formualizer has been found to agree with LibreOffice."""
    if isinstance(value, bool) or not code:
        return as_text(value) if code else ""
    try:
        number = at_15_digits(as_number(given(value)))
    except Failed:
        return value
    if code.lower() == "general" and (number == 0 or 1e-4 <= abs(number) < 1e10):
        places = max(10 - len(str(int(abs(number)))), 0)
        return as_text(round(number, places))
    if scientific := _SCIENTIFIC.fullmatch(code):
        places = len(scientific[1] or "")
        return f"{float(Context(places + 1, ROUND_HALF_UP).create_decimal(repr(number))):.{places}E}"
    code = re.sub(r'("[^"]*"|\\.)|_.', lambda match: match[1] or '" "', code)
    if len(code) > 255 or not _KNOWN_FORMAT.fullmatch(code):
        raise Unknown(f"TEXT is not calculated for the format {code[:40]!r}")
    return evaluator.engine_call("TEXT", [number, code])


def _join(evaluator: Evaluator, between: str, skip_empty: Any, *parts: Any) -> Value:
    skip = as_flag(given(skip_empty, True)) or not between
    texts: list[str] = []
    for part in parts:
        array = without_errors(evaluator, part)
        is_short = skip and not any(map(as_text, array.row(array.height)))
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
    if not isinstance(text, str) or not re.search(r"\d[-/ a-zA-Z:]", text.strip()):
        raise failed("#VALUE!", "DATEVALUE is not given the text of a date")
    return as_number(text) // 1


def _date_difference(evaluator: Evaluator, first: Any, last: Any, unit: str) -> Value:
    if unit.upper() == "YD":
        raise Unknown('DATEDIF is not calculated for "YD", on whose leap days spreadsheets disagree')
    return evaluator.engine_call("DATEDIF", [first, last, unit])


def _working_days(
    name: str, evaluator: Evaluator, first: Any, second: Any, weekend: Any = 1.0, *rest: Any
) -> Value:
    """The weekend is a code, or text such as "0000011". formualizer fails if it is skipped."""
    return evaluator.engine_call(name, [first, second, given(weekend, 1.0), *rest])


VERSIONS: dict[str, Callable[..., Value]] = {
    "TEXT": _text,
    "TEXTJOIN": _join,
    "CONCAT": lambda evaluator, *parts: _join(evaluator, "", True, *parts),
    "EXACT": lambda _, first, second: first == second,
    "UPPER": lambda _, text: "".join(each if len(each.upper()) > 1 else each.upper() for each in text),
    "LOWER": lambda _, text: text.lower(),
    "PROPER": lambda _, text: text.title(),
    "SEARCH": lambda evaluator, part, text, *start: evaluator.engine_call(
        "SEARCH", [part.lower(), text.lower(), *start]
    ),
    **{name: partial(_working_days, name) for name in ("NETWORKDAYS.INTL", "WORKDAY.INTL")},
    "DATEDIF": _date_difference,
    "VALUE": _value,
    "DATEVALUE": _date_value,
    "HYPERLINK": lambda _, address, shown=None: address if shown is None else given(shown),
}
