"""A text file as rows of cells, split by whichever separator shows a table."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from windcore.errors import InputError
from windcore.readers.layout.found import Layout, Row
from windcore.readers.layout.header import HEAD_ROWS, find_layout
from windcore.readers.sources import decoding
from windcore.readers.sources.plain_rows import PlainRows, plain_rows
from windcore.readers.sources.splitting import SPLITTERS, QuoteError, Splitter

NO_TABLE = (
    f"no table with a column of dates and a column of numbers starts in the first {HEAD_ROWS:,} lines; expected "
    "dates such as 2024-01-31, or columns named year, month and day"
)

_HEAD_CHARACTERS = 2_000_000
_BLOCK_CHARACTERS = 400_000


@dataclass(frozen=True)
class Source:
    layout: Layout
    batches: Iterable[list[Row] | PlainRows]
    """Every row from the first, so that a row's place is its line."""
    kind: str
    """The encoding and separator, or the sheet, in words."""
    separator: str
    """A space where columns are only aligned, so that an empty cell cannot be seen. Empty for a worksheet, where
    a row of any length has its cells in their columns."""
    from_1904: bool = False


@contextmanager
def open_text_source(path: Path, encoding: str | None) -> Iterator[Source]:
    encoding = decoding.survey(path, encoding)
    with decoding.open_text(path, encoding) as lines:
        yield text_source(lines, encoding.removesuffix("-sig"))


def text_source(stream: TextIO, kind: str) -> Source:
    head, size = [], 0
    for line in islice(stream, HEAD_ROWS):
        head.append(line)
        if (size := size + len(line)) > _HEAD_CHARACTERS:
            break
    found: list[tuple[Layout, Splitter]] = []
    faults = []
    for splitter in SPLITTERS:
        if not any(splitter.separator in line for line in head):
            continue
        try:
            layout = find_layout(list(chain.from_iterable(splitter.split(head))), splitter.separator)
        except QuoteError as error:
            faults.append(error)
            if splitter.is_plain and sum(splitter.separator in line for line in head) > 0.9 * len(head):
                raise
            continue
        if layout:
            found.append((layout, splitter))
            if layout.fits or (layout.header and splitter.separator != " "):
                break
    if not found:
        raise faults[0] if faults else InputError(NO_TABLE)
    layout, splitter = max(found, key=lambda pair: (pair[0].fits, bool(pair[0].header)))
    batches = _batches(head, stream, splitter, len(layout.columns))
    return Source(layout, batches, f"{kind}, separated by {splitter.name}", splitter.separator)


def _batches(
    head: list[str], stream: TextIO, splitter: Splitter, width: int
) -> Iterator[list[Row] | PlainRows]:
    done = 0
    batches: Iterable[list[Row] | PlainRows] = splitter.split(head, stream)
    while True:
        for batch in batches:
            done += len(batch)
            yield batch
        if not (text := stream.read(_BLOCK_CHARACTERS) + stream.readline()):
            return
        plain = plain_rows(text, splitter.separator, width) if splitter.is_plain else None
        batches = [plain] if plain else splitter.split(io.StringIO(text).readlines(), stream, done)
