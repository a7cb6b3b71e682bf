"""A priced workbook's `out_` results as text, in the formats that its cells show."""

from __future__ import annotations

import re
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from workbooks import style


class Headline(NamedTuple):
    label: str
    value: str
    unit: str


def headlines(path: Path) -> dict[str, Headline]:
    """The named numbers on the first sheet, down each column, with the label before and the unit after each."""
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple

    with closing(openpyxl.load_workbook(path, data_only=True, read_only=True)) as workbook:
        summary = workbook.worksheets[0]
        places = sorted(
            (*coordinate_to_tuple(address.replace("$", ""))[::-1], name)
            for name, defined in workbook.defined_names.items()
            if name.startswith("out_")
            for sheet, address in defined.destinations
            if sheet == summary.title and ":" not in address
        )
        rows = list(summary.rows)
    lines = ((name, rows[row - 1][column - 2 : column + 1]) for column, row, name in places)
    return {
        name: Headline(*map(_shown, cells)) for name, cells in lines if type(cells[1].value) in (int, float)
    }


def _shown(cell: Any) -> str:
    value, number_format = cell.value, (cell.number_format or style.GENERAL).split(";")[0]
    if type(value) not in (int, float):
        return "" if value is None else str(value)
    if number_format == "General":
        return f"{value:g}"
    places = len(decimals[1]) if (decimals := re.search(r"\.(0+)", number_format)) else 0
    text = format(value, f"z{',' * (',' in number_format)}.{places}{'%' if '%' in number_format else 'f'}")
    return text + "".join(re.findall(r'"(.*?)"', number_format))
