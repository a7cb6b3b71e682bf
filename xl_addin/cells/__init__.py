"""The one place where cell values become Python values and back."""

from xl_addin.cells.columns import Dates, Numbers, Yearly
from xl_addin.cells.results import to_cells
from xl_addin.cells.scalars import Call, Cells, Choice, Date, Flag, Kind, Number, Text, TextOr, Whole
from xl_addin.cells.tables import Matrix, Pairs, Table
from xl_addin.spreadsheet.cell_values import Cell, CellError, Grid, date_system, digest, to_grid

__all__ = [
    "Call",
    "Cell",
    "CellError",
    "Cells",
    "Choice",
    "Date",
    "Dates",
    "Flag",
    "Grid",
    "Kind",
    "Matrix",
    "Number",
    "Numbers",
    "Pairs",
    "Table",
    "Text",
    "TextOr",
    "Whole",
    "Yearly",
    "date_system",
    "digest",
    "to_cells",
    "to_grid",
]
