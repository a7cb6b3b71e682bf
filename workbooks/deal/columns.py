"""Lines and small tables in the two columns of a page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from workbooks import style
from workbooks.kit import Sheet

LEFT, RIGHT, HALF = 1, 6, 4


class Line(NamedTuple):
    """One with a `name` is a headline."""

    label: str
    figure: str
    unit: str = ""
    number_format: str = style.GENERAL
    name: str = ""


def write_lines(sheet: Sheet, at: int, lines: Sequence[Line]) -> None:
    for line in lines:
        sheet.put(sheet.row, at, line.label)
        look = style.ANSWER if line.name else style.PLAIN
        cell = sheet.put(sheet.row, at + 1, f"={line.figure}", look.showing(line.number_format))
        sheet.put(sheet.row, at + 2, line.unit, replace(style.NOTE, indent=1))
        if line.name:
            sheet.book.define(line.name, cell)
        sheet.row += 1


def write_table(sheet: Sheet, at: int, formats: dict[str, str], rows: Sequence[Sequence[str]]) -> None:
    for column, (header, number_format) in enumerate(formats.items()):
        look = style.Style(size=9, bold=True, colour=style.GREY, align="right" if column else "left")
        sheet.put(sheet.row, at + column, header, look)
        for number, row in enumerate(rows, start=1):
            look = style.PLAIN.showing(number_format) if column else style.PLAIN
            sheet.put(sheet.row + number, at + column, row[column], look)
    sheet.row += 1 + len(rows)


def write_halves(sheet: Sheet, left: str, right: str) -> int:
    """Two headings side by side. Returns the first row under them."""
    above = sheet.row
    sheet.worksheet.set_row(above, 7)
    sheet.section(left, HALF)
    sheet.row = above
    sheet.section(right, HALF, at=RIGHT)
    return sheet.row
