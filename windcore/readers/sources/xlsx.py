"""A worksheet as rows of text, so that one reader serves workbooks and text files."""

from __future__ import annotations

import datetime
import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from windcore import checks
from windcore.errors import InputError, WindcoreError
from windcore.files import SHEET_ROWS
from windcore.readers.layout.found import Row
from windcore.readers.layout.header import HEAD_ROWS, find_layout, padded
from windcore.readers.layout.reshaping import times_across, typical_year
from windcore.readers.options import ChoiceError, NoDatesError
from windcore.readers.sources.splitting import batched
from windcore.readers.sources.text import NO_TABLE, Source, is_dated, reshaped_source, text_source
from windcore.readers.sources.xlsx_guard import check_package

MAX_PASTED_CHARACTERS = 300_000_000


@contextmanager
def _open_sheets(path: Path, sheet: str | None) -> Iterator[dict[str, Any]]:
    """The sheet named, or else the visible ones."""
    import openpyxl

    check_package(path)
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        with _as_damage():
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            sheets = {each.title: each for each in book.worksheets}
            if sheet is not None:
                names = [name for name in sheets if checks.key(name) == checks.key(sheet)]
                if not names:
                    raise ChoiceError("sheet", f"no sheet is named {sheet!r}", sheets)
                names = [sheet] if sheet in sheets else names[:1]
            else:
                names = [name for name, each in sheets.items() if each.sheet_state == "visible"]
            yield {name: sheets[name] for name in names}


def first_rows(path: Path, sheet: str | None, count: int) -> dict[str, list[Row]]:
    with _open_sheets(path, sheet) as sheets:
        return {name: list(islice(_rows(each), count)) for name, each in sheets.items()}


@contextmanager
def open_xlsx_source(path: Path, sheet: str | None) -> Iterator[Source]:
    """The sheet named, or else the only visible one that holds a dated table."""
    with _open_sheets(path, sheet) as sheets:
        sources = {name: source for name, each in sheets.items() if (source := _source(each))}
        if len(sources) > 1:
            sources = {name: source for name, source in sources.items() if is_dated(source.layout)}
        if not sources:
            raise NoDatesError(f"{NO_TABLE}. Formulas count only if the workbook was saved with their values")
        if len(sources) > 1:
            raise ChoiceError("sheet", "several sheets hold dated tables", sources)
        yield next(iter(sources.values()))


@contextmanager
def _as_damage() -> Iterator[None]:
    """On a faulty part openpyxl raises whatever its parsers and descriptors happen to."""
    try:
        yield
    except (WindcoreError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the workbook is damaged ({type(error).__name__}: {str(error)[:200]})") from None


def _source(sheet: Any) -> Source | None:
    rows = _rows(sheet)
    head = list(islice(rows, HEAD_ROWS))
    kind = f"sheet {sheet.title!r}"
    width = max(map(len, head), default=0)
    if width == 1:  # A text file pasted into the first column.
        try:
            text_source(_as_text(head), kind)
        except InputError:
            return None
        return text_source(_as_text(chain(head, rows)), kind)
    if source := reshaped_source(times_across(head, rows), kind, "\t"):
        return source
    layout = find_layout([padded(row, width) for row in head], "\t")
    if not (layout and is_dated(layout)) and (
        source := reshaped_source(typical_year(head, rows), kind, "\t")
    ):
        return source
    return (
        Source(layout, batched(chain(head, rows)), kind, "", sheet.parent.epoch.year == 1904)
        if layout
        else None
    )


def _as_text(rows: Iterable[Row]) -> io.StringIO:
    text = io.StringIO(newline=None)
    for row in rows:
        text.write("".join(row[:1]) + "\n")
        checks.within_limit("characters in a sheet of one column", text.tell(), MAX_PASTED_CHARACTERS)
    text.seek(0)
    return text


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare a smaller range than they fill.
    with _as_damage():
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > SHEET_ROWS:
                checks.within_limit("rows in a sheet", number, SHEET_ROWS)
            row = [_text(value) for value in values]
            while row and not row[-1]:
                row.pop()
            yield row


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # The exponent says that 1.234 is a stored number, whatever mark the sheet's text cells use.
        return f"{text}e0" if "." in text and "e" not in text else text
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)
