"""Sheets on one timeline, with one formula across each row (FAST Standard, 2019).

A formula names a row as `[sales]`, its period before or after as `[sales-1]` or `[sales+1]`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_col_to_name

from workbooks import style
from workbooks.deal.inputs import MOST_BUILDING_MONTHS, MOST_LIFE
from workbooks.kit import Book, Sheet, reference

COLUMNS = 1 + MOST_BUILDING_MONTHS // 6 + 2 * MOST_LIFE
UNIT, TOTAL, FIRST = 2, 3, 5
"""The column before the first is empty, so that the first period can read an opening balance of nothing."""
AMOUNT, CURRENCY = '#,##0_);(#,##0);"–"_)', "=in_currency"
_ROW = re.compile(r"\[([a-z_]+)([+-]\d)?\]")


@dataclass(frozen=True)
class Row:
    """A flow has a total and sums to years, where a balance takes the year's last. `result` ends a calculation."""

    name: str
    label: str
    formula: str
    unit: str = CURRENCY
    number_format: str = AMOUNT
    is_flow: bool = True
    result: bool = False


Blocks = Mapping[str, Sequence[Row]]
"""The rows of a sheet under their headings."""


def balance(name: str, label: str, formula: str, result: bool = False) -> Row:
    return Row(name, label, formula, is_flow=False, result=result)


def result(name: str, label: str, formula: str) -> Row:
    return Row(name, label, formula, result=True)


def flag(name: str, label: str, condition: str) -> Row:
    return Row(name, label, f"IF({condition},1,0)", "flag")


def measure(name: str, label: str, formula: str, unit: str, number_format: str = style.THREE_PLACES) -> Row:
    return Row(name, label, formula, unit, number_format, is_flow=False)


class Timeline:
    """Rows are placed first and written last, so that any may read any other. `row_<name>` is a whole row."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._placed: dict[str, tuple[Sheet, int, Row]] = {}
        self._sheets: list[Sheet] = []

    def add(self, name: str, subtitle: str, blocks: Blocks) -> None:
        sheet = self.book.sheet(name, name, subtitle, (44, 10, 14, 2, *[12] * COLUMNS), prints=False)
        self._sheets.append(sheet)
        sheet.row = 5
        for heading, rows in blocks.items():
            sheet.section(heading)
            for row in rows:
                if row.name in self._placed:
                    raise ValueError(f"two rows are named {row.name}")
                self._placed[row.name] = (sheet, sheet.row, row)
                whole = reference(name, sheet.row, FIRST, sheet.row, FIRST + COLUMNS - 1)
                self.book.define(f"row_{row.name}", whole)
                sheet.row += 1
        sheet.freeze(5, FIRST)

    def write(self) -> None:
        for sheet in self._sheets:
            for at, label, name, number_format in (
                (3, "Period end", "date", style.DATE),
                (4, "Period", "period", style.YEAR),
            ):
                for column in range(1, FIRST):
                    sheet.put(at, column, {1: label, TOTAL: "Total" * (at == 4)}.get(column), style.HEADER)
                self._across(sheet, at, f"[{name}]", style.HEADER.showing(number_format))
        for sheet, at, row in self._placed.values():
            look = style.TOTAL if row.result else style.PLAIN
            sheet.put(at, 1, row.label, look)
            sheet.put(at, UNIT, row.unit, replace(style.NOTE, border=look.border))
            sheet.put(
                at, TOTAL, f"=SUM(row_{row.name})" if row.is_flow else None, look.showing(row.number_format)
            )
            self._across(sheet, at, row.formula, look.showing(row.number_format))

    def _across(self, sheet: Sheet, at: int, formula: str, look: style.Style) -> None:
        for column in range(FIRST, FIRST + COLUMNS):

            def cell(found: re.Match[str], column: int = column) -> str:
                home, row, _ = self._placed[found[1]]
                address = f"{xl_col_to_name(column + int(found[2] or 0))}{row + 1}"
                return address if home is sheet else f"{home.name}!{address}"

            sheet.put(at, column, f"={_ROW.sub(cell, formula)}", look)
