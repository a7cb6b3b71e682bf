"""The small workbook interface that commands are written against: Excel and the file each implement it."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from windcore.errors import InputError
from workbooks import check_format
from workbooks.charts import ChartKind
from workbooks.style import Style
from xl_addin.cells import Grid
from xl_addin.spreadsheet.reporting import Problem

OWNER_MARK = "windcore_report"
"""A sheet-level name on the first cell of each sheet that a command owns. No other sheet is ever replaced."""


@dataclass(frozen=True)
class Block:
    """A rectangle of cells in one style, counted from 0. Text stays text unless `formulas` is set."""

    row: int
    column: int
    cells: Grid
    style: Style
    formulas: bool = False


@dataclass(frozen=True)
class Plot:
    """A chart on a command's sheet, its top left corner at (`row`, `column`).

    It draws the `y_columns`, which adjoin, against `x_column` from `first_row` to `last_row`.
    The row above names each series.
    """

    kind: ChartKind
    title: str
    x_title: str
    y_title: str
    first_row: int
    last_row: int
    x_column: int
    y_columns: tuple[int, ...]
    row: int
    column: int
    x_format: str | None = None
    y_format: str | None = None


@dataclass(frozen=True)
class Page:
    """The whole content of a sheet that a command owns. Writing it again leaves nothing of the last one."""

    name: str
    blocks: tuple[Block, ...]
    plots: tuple[Plot, ...]
    widths: tuple[float, ...]

    def name_taken(self) -> InputError:
        return InputError(f"the workbook has a sheet of its own named {self.name!r}; rename it and try again")


@dataclass(frozen=True)
class Fill:
    """New values for a named input area, from its top left corner. The rest of the area is cleared.

    Cells keep their formats, except below the first row of a column that `number_formats` gives one for.
    Values that do not fit the area are an error.
    """

    name: str
    cells: Grid
    number_formats: tuple[str | None, ...] = ()

    def check_fits(self, rows: int, columns: int) -> None:
        height, width = len(self.cells), len(self.cells[0])
        if height > rows or width > columns:
            raise InputError(
                f"{height:,} rows x {width} columns do not fit {self.name}, which has room for {rows:,} x {columns}"
            )


class Workbook(Protocol):
    """Each method raises `WindcoreError` with a plain message when it cannot do its work."""

    @property
    def path(self) -> Path:
        """Where the workbook came from; only a name if it has never been saved."""

    @property
    def from_1904(self) -> bool:
        """Whether its dates count from 1904."""

    def names(self) -> set[str]:
        """Its workbook-level defined names, in lower case."""

    def read(self, name: str) -> Grid:
        """The current values of a named range. Whole columns end at the sheet's last used row."""

    def write(self, changes: Sequence[Page | Fill]) -> None:
        """Make all of the changes or none. A `Page` named like a sheet without the OWNER_MARK is refused."""

    def recalculate(self) -> list[Problem]:
        """Bring every formula up to date, and list the cells in error."""

    def problems(self, cell: str | None = None) -> list[Problem]:
        """The cells in error, or only the one at `Sheet!A1`. Excel calculates no other cell for it."""

    def repair(self) -> int:
        """Re-enter add-in calls with no prefix and drop the links to an add-in. Returns how many it re-entered."""

    def save_copy(self, target: Path) -> None:
        """Write the workbook as it stands, in its own file format."""


def refuse_later_format(workbook: Workbook) -> None:
    if "windcore_format" in workbook.names():
        check_format(workbook.read("windcore_format")[0][0])


@contextmanager
def copy_of(workbook: Workbook) -> Iterator[Path]:
    """The workbook as it stands, unsaved changes included, in a file that lasts for the block."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / f"{workbook.path.stem}{workbook.path.suffix or '.xlsx'}"
        workbook.save_copy(copy)
        yield copy
