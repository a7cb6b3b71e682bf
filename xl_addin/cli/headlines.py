"""A priced workbook's `out_` results as lines of text, in the formats that its cells show."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from workbooks import style


def headlines(path: Path) -> Iterator[str]:
    """Single results first, then tables, each in the order of the sheets."""
    import openpyxl

    workbook = openpyxl.load_workbook(path, data_only=True)
    cells = [
        workbook[sheet][address]
        for name, defined in workbook.defined_names.items()
        if name.startswith("out_")
        for sheet, address in defined.destinations
    ]
    cells.sort(key=lambda cell: (workbook.index(cell.parent), cell.row, cell.column))
    tables = [cell for cell in cells if _is_header(cell)]
    results = [[cell.offset(0, -1), cell, cell.offset(0, 1)] for cell in cells if cell not in tables]
    yield from _aligned([[_shown(cell) for cell in row] for row in results], left=(0, 2))
    for corner in tables:
        yield ""
        if (above := corner.offset(-1, 0)).font.bold and above.value:
            yield str(above.value)
        yield from _aligned(_table(corner), left=(0,))


def _is_header(cell: Any) -> bool:
    return f"#{str(cell.fill.fgColor.rgb)[-6:]}" == style.HEADER.fill


def _table(corner: Any) -> list[list[str]]:
    width = height = 1
    while corner.offset(0, width).value not in (None, ""):
        width += 1
    while corner.offset(height, 0).value not in (None, ""):
        height += 1
    return [[_shown(corner.offset(row, column)) for column in range(width)] for row in range(height)]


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
    value, number_format = cell.value, cell.number_format.split(";")[0]
    if isinstance(value, dt.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if number_format == "General":
        return f"{value:g}"
    places = len(decimals[1]) if (decimals := re.search(r"\.(0+)", number_format)) else 0
    text = format(value, f"z{',' * (',' in number_format)}.{places}{'%' if '%' in number_format else 'f'}")
    return text + "".join(re.findall(r'"(.*?)"', number_format))
