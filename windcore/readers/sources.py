"""A text file as rows of cells, split by whichever separator shows a table."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from windcore.errors import InputError
from windcore.readers import decoding
from windcore.readers.layout import HEAD_ROWS, Layout, Row, find_layout

BATCH_ROWS = 500
"""Few enough that the rows are gone before Python's garbage collector walks them."""

NO_TABLE = (
    f"no table with a column of dates and a column of numbers starts in the first {HEAD_ROWS:,} lines; expected "
    "dates such as 2024-01-31, or columns named year, month and day"
)

_HEAD_CHARACTERS = 2_000_000
_Splitter = Callable[[Iterable[str]], Iterator[list[Row]]]


@dataclass(frozen=True)
class Source:
    layout: Layout
    batches: Iterable[list[Row]]
    """Every row from the first, so that a row's place is its line."""
    kind: str
    """The encoding and separator, or the sheet, in words."""
    separator: str
    """A space where columns are only aligned, so that an empty cell cannot be seen."""


@contextmanager
def open_text_source(path: Path, encoding: str | None) -> Iterator[Source]:
    encoding = decoding.survey(path, encoding)
    with decoding.open_text(path, encoding) as lines:
        yield text_source(lines, encoding.removesuffix("-sig"))


def text_source(lines: Iterator[str], kind: str) -> Source:
    head, size = [], 0
    for line in islice(lines, HEAD_ROWS):
        head.append(line)
        if (size := size + len(line)) > _HEAD_CHARACTERS:
            break
    best: tuple[tuple[bool, bool], Source] | None = None
    faults = []
    for name, separator, split in _splitters():
        if separator != " " and not any(separator in line for line in head):
            continue
        try:
            layout = find_layout(list(chain.from_iterable(split(head))), separator)
        except _QuoteError as error:
            faults.append(error)
            continue
        if layout and (best is None or (layout.fits, bool(layout.header)) > best[0]):
            source = Source(layout, split(chain(head, lines)), f"{kind}, separated by {name}", separator)
            best = (layout.fits, bool(layout.header)), source
            if layout.fits or (layout.header and separator != " "):
                break
    if best is None:
        raise faults[0] if faults else InputError(NO_TABLE)
    return best[1]


def batched(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while batch := list(islice(rows, BATCH_ROWS)):
        yield batch


class _QuoteError(InputError):
    def __init__(self, line: int) -> None:
        super().__init__(f"line {line}: a quotation mark is opened and not closed, or a cell is too long")


def _splitters() -> Iterator[tuple[str, str, _Splitter]]:
    names = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
    for separator, name in names.items():
        yield name, separator, _delimited(separator)
    for separator, name in names.items():
        yield name, separator, _delimited(separator, quote="'")
        yield name, separator, _delimited(separator, prepare=_unquoted)
    yield (
        "spaces",
        " ",
        _delimited(
            " ",
            prepare=lambda line: (
                line.strip().lstrip("# ").replace("\t", " ")
                if re.match(r"#\s*\D+$", line)
                else line.strip().replace("\t", " ")
            ),
        ),
    )
    yield "spaces", " ", _aligned(r"\s{2,}")
    yield "spaces", " ", _aligned(r"\s+(?![\s(\[]|\d\d?:\d\d|[AP]M\b)")


def _delimited(separator: str, quote: str = '"', prepare: Callable[[str], str] | None = None) -> _Splitter:
    def split(lines: Iterable[str]) -> Iterator[list[Row]]:
        prepared = map(prepare, lines) if prepare else lines
        reader = csv.reader(prepared, delimiter=separator, quotechar=quote, skipinitialspace=True)
        done = 0
        try:
            for batch in batched(reader):
                if reader.line_num - done != len(batch):
                    batch = _one_row_a_line(batch, done, separator)
                done = reader.line_num
                yield batch
        except csv.Error:
            raise _QuoteError(done + 1) from None

    return split


def _one_row_a_line(batch: list[Row], done: int, separator: str) -> list[Row]:
    """Follow a cell of several lines with empty rows, unless its lines are rows that a stray quote swallowed."""
    rows: list[Row] = []
    for row in batch:
        further = [line for cell in row for line in cell.split("\n")[1:]]
        if any(separator in line and re.search(r"\d{4}|\d+[-/.]\d+[-/.]\d", line) for line in further):
            raise _QuoteError(done + len(rows) + 1)
        rows += [row, *([] for _ in further)]
    return rows


def _aligned(gap: str) -> _Splitter:
    pattern = re.compile(gap)
    return lambda lines: batched(pattern.split(line.strip()) for line in lines)


def _unquoted(line: str) -> str:
    """A spreadsheet that held each line in one cell saves the whole line in quotes."""
    with suppress(csv.Error):
        cells = next(csv.reader([line]), [])
        if line.startswith('"') and not any(cells[1:]):
            return cells[0]
    return line
