"""A table as it was found in a file's first rows."""

from dataclasses import dataclass

from windcore.readers.columns.kinds import Column

Row = list[str]


@dataclass(frozen=True)
class Layout:
    preamble: tuple[str, ...]
    """The lines above the header."""
    header: tuple[Row, ...]
    """The row of names, then any rows of units, as the file has them. Empty if there is no header."""
    columns: tuple[Column, ...]
    first_row: int
    """The first row of data, counted from 0."""
    sample: tuple[Row, ...]
    """Early rows of data, each as wide as `columns`."""
    fits: bool
    """Whether a header was found that is as wide as the data."""

    def cells(self, index: int) -> list[str]:
        """The sample's cells in one column, less the empty ones."""
        return [row[index] for row in self.sample if row[index]]
