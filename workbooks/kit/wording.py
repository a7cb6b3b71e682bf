"""Sentences as native formulas, so that they can quote a workbook's figures."""

from __future__ import annotations

import re
from collections.abc import Iterable

from workbooks import style

_LONGEST_TEXT = 250  # Excel refuses a formula that holds a text of over 255 characters.


def quoted(text: str) -> str:
    """Text as it stands in a formula."""
    pieces = [text[start : start + _LONGEST_TEXT] for start in range(0, len(text), _LONGEST_TEXT)] or [""]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def expression(value: str | float) -> str:
    """A cell's content as part of a formula: text is quoted, and a formula loses its `=`."""
    if not isinstance(value, str):
        return repr(value).upper()
    return value[1:] if value.startswith("=") else quoted(value)


def words(sentence: str, *figures: str) -> str:
    """The formula of a sentence in which each `{}` is the next of `figures`, expressions with no `=`."""
    first, *rest = sentence.split("{}")
    parts = [quoted(first)]
    for figure, text in zip(figures, rest, strict=True):
        parts += [f"({figure})", quoted(text)]
    return "=" + "&".join(part for part in parts if part != '""')


def length_shown(text: str) -> int:
    """About how many characters a cell shows: of a formula, its texts and a figure after each."""
    if not text.startswith("="):
        return len(text)
    return sum(len(piece) + 6 for piece in re.findall(r'"((?:[^"]|"")*)"', text))


def plain_labels(names: Iterable[str]) -> dict[str, str]:
    """`labels` for a spill, where the released names need only to be written as words."""
    return {name: style.plain(name) for name in names}


def fixed(figure: str, places: int = 0) -> str:
    """A number for `words`, with separators. Unlike TEXT, it reads the same in every language of Excel."""
    return f"FIXED({figure},{places})"


def percent(figure: str, places: int = 0) -> str:
    """A fraction for `words`, as a percentage."""
    return f'FIXED(100*({figure}),{places})&"%"'


def day(serial: str) -> str:
    """A date for `words`, as 2024-03-01."""
    return f'YEAR({serial})&"-"&RIGHT("0"&MONTH({serial}),2)&"-"&RIGHT("0"&DAY({serial}),2)'
