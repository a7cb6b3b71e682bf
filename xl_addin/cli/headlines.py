"""A priced workbook's `out_` results as lines of text, in the formats that its cells show."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import closing
from itertools import takewhile
from pathlib import Path
from typing import Any

from workbooks import style

Rows = list[tuple[Any, ...]]


def headlines(path: Path) -> Iterator[str]:
    """Single results first, then tables, each in the order of the sheets."""
    results, tables = [], []
    for rows, row, column in _named_cells(path):
        if _is_header(rows[row][column]):
            above = rows[row - 1][column]
            heading = [str(above.value)] if above.value and above.font.bold else []
            tables += ["", *heading, *_aligned(_table(rows[row:], column), left=(0,))]
        else:
            results.append([_shown(cell) for cell in rows[row][column - 1 : column + 2]])
    yield from _aligned(results, left=(0, 2))
    yield from tables


def _named_cells(path: Path) -> Iterator[tuple[Rows, int, int]]:
    """Each `out_` cell's sheet, row and column, from 0. Only those sheets are read: the records are long."""
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple

    with closing(openpyxl.load_workbook(path, data_only=True, read_only=True)) as workbook:
        places = sorted(
            (workbook.sheetnames.index(sheet), *coordinate_to_tuple(address.replace("$", "")))
            for name, defined in workbook.defined_names.items()
            if name.startswith("out_")
            for sheet, address in defined.destinations
        )
        sheets = {number: list(workbook.worksheets[number].rows) for number in {place[0] for place in places}}
        for number, row, column in places:
            yield sheets[number], row - 1, column - 1


def _is_header(cell: Any) -> bool:
    return f"#{str(cell.fill.fgColor.rgb)[-6:]}" == style.HEADER.fill


def _table(rows: Rows, first: int) -> list[list[str]]:
    width = len(list(takewhile(_shown, rows[0][first:])))
    filled = takewhile(lambda row: _shown(row[first]), rows)
    return [[_shown(cell) for cell in row[first : first + width]] for row in filled]


def _aligned(rows: list[list[str]], left: tuple[int, ...]) -> Iterator[str]:
    """A sentence runs on, and does not widen its column."""
    widths = [
        max((len(text) for text in column if len(text) <= 48), default=0)
        for column in zip(*rows, strict=True)
    ]
    for row in rows:
        yield "  ".join(
            text.ljust(width) if column in left else text.rjust(width)
            for column, (text, width) in enumerate(zip(row, widths, strict=True))
        )


def _shown(cell: Any) -> str:
    value, number_format = cell.value, (cell.number_format or style.GENERAL).split(";")[0]
    if isinstance(value, dt.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if number_format == "General":
        return f"{value:g}"
    places = len(decimals[1]) if (decimals := re.search(r"\.(0+)", number_format)) else 0
    text = format(value, f"z{',' * (',' in number_format)}.{places}{'%' if '%' in number_format else 'f'}")
    return text + "".join(re.findall(r'"(.*?)"', number_format))
