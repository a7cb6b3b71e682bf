"""A text file as rows of cells, split by whichever separator shows a table."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from windcore.readers.layout.found import Layout, Row
from windcore.readers.layout.header import HEAD_ROWS, find_layout
from windcore.readers.layout.reshaping import TITLE_ROWS, Reshaped, times_across, typical_year
from windcore.readers.layout.time_columns import find_time_columns
from windcore.readers.options import NoDatesError
from windcore.readers.sources import decoding
from windcore.readers.sources.plain_rows import PlainRows, plain_rows
from windcore.readers.sources.splitting import SPLITTERS, QuoteError, Splitter, batched, named_by_position

NO_TABLE = (
    f"no table with a column of dates and a column of numbers starts in the first {HEAD_ROWS:,} lines; expected "
    "dates such as 2024-01-31, or columns named year, month and day"
)

_EPW_HEADER = ",".join(
    [
        "source,month,day,hour,,,Temperature (°C)",
        *[""] * 13,
        "Wind direction (°),Wind speed at 10 m (m/s)",
        "," * 12 + "\n",
    ]
)
"""An EnergyPlus weather file names no columns, and takes its typical months from different years."""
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
    reshaped: Reshaped | None = None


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
    if head and head[0].startswith("LOCATION,"):
        head = [_EPW_HEADER if line.startswith("DATA PERIODS,") else line for line in head]
    if source := _reshaped_text(times_across, head, stream, kind):
        return source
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
    best = max(found, key=lambda pair: (pair[0].fits, bool(pair[0].header)), default=None)
    if not (best and is_dated(best[0])) and (source := _reshaped_text(typical_year, head, stream, kind)):
        return source
    if not best:
        raise faults[0] if faults else NoDatesError(_why_no_table("".join(head[:5]).lstrip()))
    layout, splitter = best
    if splitter.separator == " " and layout.header and not layout.fits:
        names_at = len(layout.preamble)
        head[names_at] = named_by_position(head[names_at], head[layout.first_row])
        layout = find_layout(list(chain.from_iterable(splitter.split(head))), " ") or layout
    batches = _batches(head, stream, splitter, len(layout.columns))
    return Source(layout, batches, f"{kind}, separated by {splitter.name}", splitter.separator)


def is_dated(layout: Layout) -> bool:
    with suppress(NoDatesError):
        return bool(find_time_columns(layout))
    return False


def reshaped_source(reshaped: Reshaped | None, kind: str, separator: str) -> Source | None:
    if reshaped is None:
        return None
    head = list(islice(reshaped.rows, HEAD_ROWS))
    layout = find_layout(head, separator)
    if layout is None:
        return None
    return Source(layout, batched(chain(head, reshaped.rows)), kind, "", reshaped=reshaped)


def _reshaped_text(
    reshape: Callable[[list[Row], Iterable[Row]], Reshaped | None], head: list[str], stream: TextIO, kind: str
) -> Source | None:
    def rest(splitter: Splitter) -> Iterator[Row]:
        lines = head[TITLE_ROWS:]
        while lines := lines + stream.readlines(_BLOCK_CHARACTERS):
            yield from chain.from_iterable(splitter.split(lines))
            lines = []

    splitters = [s for s in (*SPLITTERS[:4], SPLITTERS[-1]) if s.separator in "".join(head[:TITLE_ROWS])]
    for splitter in splitters or SPLITTERS[:1]:
        with suppress(QuoteError):
            rows = list(chain.from_iterable(splitter.split(head[:TITLE_ROWS])))
            named = f"{kind}, separated by {splitter.name}"
            if source := reshaped_source(reshape(rows, rest(splitter)), named, splitter.separator):
                return source
    return None


def _why_no_table(start: str) -> str:
    for pattern, kind in {
        r"[\[{]\s*[\[{\"]": "JSON",
        r"<(?:!doctype )?(?:html|table)": "a web page",
        "<": "XML",
    }.items():
        if re.match(pattern, start, re.I):
            return f"it is {kind}, not a table: download it as CSV, or open it in Excel and save it as .xlsx"
    return NO_TABLE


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
