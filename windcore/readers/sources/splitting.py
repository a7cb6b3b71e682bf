"""The ways in which lines of text are split into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from windcore.errors import InputError
from windcore.readers.layout.found import Row

BATCH_ROWS = 500
"""Few enough that the rows are gone before Python's garbage collector walks them."""


class QuoteError(InputError):
    """A quoted cell does not end."""


@dataclass(frozen=True)
class Splitter:
    name: str
    separator: str
    quote: str = '"'
    prepare: Callable[[str], str] | None = None
    gap: str | None = None
    """The pattern between cells, for columns that are only aligned."""

    @property
    def is_plain(self) -> bool:
        return self.separator != " " and self.quote == '"' and self.prepare is None

    def split(self, lines: list[str], rest: Iterable[str] = (), done: int = 0) -> Iterator[list[Row]]:
        """The rows of `lines`, which follow `done` others. A quoted cell may run on into `rest`."""
        if self.gap:
            gap = re.compile(self.gap)
            yield from batched(gap.split(_spaced(line) if self.prepare else line.strip()) for line in lines)
            return
        text = map(self.prepare, chain(lines, rest)) if self.prepare else chain(lines, rest)
        reader = csv.reader(text, delimiter=self.separator, quotechar=self.quote, skipinitialspace=True)
        while (read := reader.line_num) < len(lines):
            batch: list[Row] = []
            try:
                batch.extend(islice(reader, min(BATCH_ROWS, len(lines) - read)))
            except csv.Error:
                raise _unclosed(done + read + len(batch) + 1) from None
            yield batch if reader.line_num - read == len(batch) else self._one_row_a_line(batch, done + read)

    def _one_row_a_line(self, batch: list[Row], done: int) -> list[Row]:
        """Follow a cell of several lines with empty rows, unless they are rows that a stray quote swallowed."""
        rows: list[Row] = []
        for row in batch:
            further = [line for cell in row for line in cell.split("\n")[1:]]
            if any(
                self.separator in line and re.search(r"\d{4}|\d[-/.]\d\d?[-/.]\d", line) for line in further
            ):
                raise _unclosed(done + len(rows) + 1)
            rows += [row, *([] for _ in further)]
        return rows


def batched(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while batch := list(islice(rows, BATCH_ROWS)):
        yield batch


def named_by_position(header: str, row: str) -> str:
    """An aligned header, with a name added for each cell of the row that has none above it."""
    cells = [cell.span() for cell in re.finditer(r"\S+", row)]
    names = {}
    for name in re.finditer(r"\S+", header):
        overlaps = [min(end, name.end()) - max(start, name.start()) for start, end in cells]
        if max(overlaps) <= 0 or overlaps.index(max(overlaps)) in names:
            return header
        names[overlaps.index(max(overlaps))] = name[0]
    return "  ".join(names.get(index, "unnamed") for index in range(len(cells))) + "\n"


def _unclosed(line: int) -> QuoteError:
    return QuoteError(f"line {line}: a quotation mark is opened and not closed, or a cell is too long")


def _spaced(line: str) -> str:
    """A header behind `# ` has no cell for the mark."""
    return re.sub(r"^# +(?=\D)", "#", line.strip().replace("\t", " "))


def _unquoted(line: str) -> str:
    """A spreadsheet that held each line in one cell saves the whole line in quotes."""
    with suppress(csv.Error):
        cells = next(csv.reader([line]), [])
        if line.startswith('"') and not any(cells[1:]):
            return cells[0]
    return line


_SEPARATORS = {"tabs": "\t", "semicolons": ";", "commas": ",", "bars": "|"}
SPLITTERS = (
    *(Splitter(name, separator) for name, separator in _SEPARATORS.items()),
    *(Splitter(name, separator, quote="'") for name, separator in _SEPARATORS.items()),
    *(Splitter(name, separator, prepare=_unquoted) for name, separator in _SEPARATORS.items()),
    Splitter("spaces", " ", prepare=_spaced),
    Splitter("spaces", " ", gap=r"\s{2,}"),
    Splitter("spaces", " ", prepare=_spaced, gap=r"\s++(?![(\[]|\d\d?:\d\d|[AP]M\b)"),
)
"""In the order in which they are tried."""
