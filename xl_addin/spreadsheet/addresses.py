"""Cells and rectangles of cells. Rows and columns count from 1, as they do in the file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from windcore.errors import InputError
from windcore.files import SHEET_COLUMNS, SHEET_ROWS

_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]{1,7})?")


@cache
def column_number(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(f"{letters[:20]!r} is not a column")
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number


@cache
def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(65 + last)


def sheet_prefix(name: str) -> str:
    """`Sheet!`, in quotes unless the name is a plain word that cannot be taken for a cell."""
    plain = re.fullmatch(r"[A-Za-z_]{2,}", name) and name.upper() not in ("RC", "TRUE", "FALSE")
    return f"{name}!" if plain else "'" + name.replace("'", "''") + "'!"


class Place(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def area(self) -> Area:
        return Area(self.sheet, self.row, self.column, self.row, self.column)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, sheet: str, address: str) -> Area:
        """From `B5`, `$B$5:C9`, `A:B` or `2:3`."""
        corners = [_CORNER.fullmatch(corner) for corner in address.split(":")]
        if len(corners) <= 2 and all(corner and any(corner.groups()) for corner in corners):
            rows = [int(corner[2]) for corner in corners if corner and corner[2]] or [1, SHEET_ROWS]
            columns = [column_number(corner[1]) for corner in corners if corner and corner[1]]
            columns = columns or [1, SHEET_COLUMNS]
            area = cls(sheet, min(rows), min(columns), max(rows), max(columns))
            if area.on_sheet:
                return area
        raise InputError(f"{address[:40]!r} on the sheet {sheet} is not a range of cells")

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def corner(self) -> Place:
        return Place(self.sheet, self.top, self.left)

    @property
    def on_sheet(self) -> bool:
        return 1 <= self.top <= self.bottom <= SHEET_ROWS and 1 <= self.left <= self.right <= SHEET_COLUMNS

    @property
    def address(self) -> str:
        return self._address("")

    @property
    def reference(self) -> str:
        """As a formula names it: absolute, with its sheet."""
        return sheet_prefix(self.sheet) + self._address("$")

    def _address(self, mark: str) -> str:
        first = f"{mark}{column_letters(self.left)}{mark}{self.top}"
        return first if self.size == 1 else f"{first}:{mark}{column_letters(self.right)}{mark}{self.bottom}"

    def sized(self, height: int, width: int) -> Area:
        return Area(self.sheet, self.top, self.left, self.top + height - 1, self.left + width - 1)

    def meets(self, other: Area) -> bool:
        return (
            self.top <= other.bottom
            and other.top <= self.bottom
            and self.left <= other.right
            and other.left <= self.right
            and self.sheet == other.sheet
        )

    def overlap(self, other: Area) -> Area | None:
        if not self.meets(other):
            return None
        top, left = max(self.top, other.top), max(self.left, other.left)
        return Area(self.sheet, top, left, min(self.bottom, other.bottom), min(self.right, other.right))

    def places(self) -> Iterator[Place]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield Place(self.sheet, row, column)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"
