"""One end of a reference such as `$B5`, and where it points once its formula is copied elsewhere."""

from __future__ import annotations

import re
from typing import NamedTuple

from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.spreadsheet.addresses import column_letters, column_number

_PARTS = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")


class Corner(NamedTuple):
    """The row is 0 in a whole column, and the column is 0 in a whole row."""

    row: int
    column: int
    row_fixed: bool
    column_fixed: bool

    def moved(self, down: int, across: int) -> tuple[int, int]:
        """The row and the column. They wrap round the sheet, as the relative references of a name do."""
        row, column = self.row, self.column
        if row and not self.row_fixed:
            row = (row + down - 1) % SHEET_ROWS + 1
        if column and not self.column_fixed:
            column = (column + across - 1) % SHEET_COLUMNS + 1
        return row, column

    def text(self, down: int = 0, across: int = 0) -> str:
        row, column = self.moved(down, across)
        letters = "$" * self.column_fixed + column_letters(column) if column else ""
        return letters + ("$" * self.row_fixed + str(row) if row else "")


def corners_of(reference: str) -> list[Corner]:
    """The one or two ends of a reference that the tokenizer has accepted."""
    corners = []
    for end in reference.split(":"):
        parts = _PARTS.fullmatch(end)
        assert parts is not None
        column = column_number(parts[2]) if parts[2] else 0
        corners.append(Corner(int(parts[4] or 0), column, bool(parts[3]), bool(parts[1])))
    return corners
