"""References to a table that a formula spills, whatever length it has today."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from xlsxwriter.utility import quote_sheetname, xl_range_abs


def reference(
    sheet: str, row: int, column: int, last_row: int | None = None, last_column: int | None = None
) -> str:
    """An absolute reference, from rows and columns counted from 0."""
    last = (row if last_row is None else last_row, column if last_column is None else last_column)
    return f"{quote_sheetname(sheet)}!{xl_range_abs(row, column, *last)}"


@dataclass(frozen=True)
class Spill:
    """A spilled table with a header row and room for `rows` more. Its columns are counted from 0."""

    name: str
    sheet: str
    row: int
    first_column: int
    rows: int
    define: Callable[[str, str], None]

    @property
    def table(self) -> str:
        """The whole table, header included: Excel shows it as `B5#`."""
        return f"_xlfn.ANCHORARRAY({reference(self.sheet, self.row, self.first_column)})"

    def cell(self, row: int, column: int) -> str:
        """One cell; row 0 is the header."""
        return reference(self.sheet, self.row + row, self.first_column + column)

    def column(self, column: int) -> str:
        """All the room under one header, for SUM, COUNT, MATCH and the like."""
        column += self.first_column
        return reference(self.sheet, self.row + 1, column, self.row + self.rows, column)

    def lookup(self, label: str, column: int = 1) -> str:
        """The value in `column` of the row whose first cell reads `label`."""
        quoted = label.replace('"', '""')
        return f'INDEX({self.column(column)},MATCH("{quoted}",{self.column(0)},0))'

    def series(self, column: int) -> str:
        """One column for a chart, as a sheet-level name that grows and shrinks with the table."""
        name = f"{quote_sheetname(self.sheet)}!series_{self.name}_{column}"
        last = f"INDEX({self.column(column)},MAX(1,COUNTA({self.column(0)})))"
        self.define(name, f"{self.cell(1, column)}:{last}")
        return name
