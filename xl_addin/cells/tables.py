"""The kinds of argument that take a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.errors import InputError, RowError
from windcore.model_table import ModelTable
from xl_addin.cells.columns import DATE_HEADERS, by_year, header_key, is_header, looks_like_years, upright
from xl_addin.cells.scalars import Call, Kind, Placement, described, to_numbers
from xl_addin.spreadsheet.cell_values import Cell, CellError, Grid, transposed, trimmed

_PAIR_HEADERS = {"name", "names", "option", "options", "parameter", "input"}


def named_rows(name: str, grid: Grid) -> dict[str, tuple[int, list[Cell]]]:
    """A table of names and values as name -> (row, the cells beside it). Rows with no value are left out."""
    cells = trimmed(grid)
    if len(grid[0]) < 2:
        found_one = described(cells[0][0]) if len(cells) == 1 else "one"
        raise InputError(f"{name}: expected two columns, names and values, found {found_one}")
    names_across = len(cells) == 2 and all(isinstance(cell, str) for cell in cells[0])
    if names_across and (len(cells[0]) > 2 or not isinstance(cells[1][0], str | None)):
        cells = transposed(cells)
    found: dict[str, tuple[int, list[Cell]]] = {}
    seen = set()
    for row, (label, *values) in enumerate(cells):
        if all(value is None for value in values) and isinstance(label, str | None):
            continue
        if not isinstance(label, str):
            raise RowError(name, row, f"expected a name, found {described(label)}")
        if not found and checks.key(label) in _PAIR_HEADERS and header_key(values[0]) in ("value", "values"):
            continue
        if checks.key(label) in seen:
            raise RowError(name, row, f"{label.strip()!r} is given twice")
        seen.add(checks.key(label))
        found[label.strip()] = (row, values)
    return found


class Pairs(Kind):
    """A dict from a two-column table of names and values: a model table. Blank values are left out."""

    def read(self, name: str, grid: Grid, call: Call) -> ModelTable:
        table: ModelTable = {}
        for label, (row, (value, *rest)) in named_rows(name, grid).items():
            if any(cell is not None for cell in rest):
                raise RowError(name, row, "expected two columns, names and values, found more")
            if value is None or isinstance(value, CellError):
                raise RowError(name, row, f"{label} is {described(value)}")
            table[label] = value.strip() if isinstance(value, str) else value
        return table


class Table(Kind):
    """A list of rows, each a dict by column name, from a table with a header row.

    `columns` gives each column's kind, under the name that the dicts use; headers match it whatever their
    case, spaces or unit in brackets. Blank cells are left out of the dicts, empty rows are passed over, and a
    column of notes is ignored. Each row must fill the `required` columns.
    """

    def __init__(self, help: str, columns: Mapping[str, Kind], required: Sequence[str] = ()) -> None:
        super().__init__(help)
        self.columns = dict(columns)
        self.required = tuple(required)

    def read(self, name: str, grid: Grid, call: Call) -> list[dict[str, Any]]:
        top, *body = trimmed(upright(grid))
        headers = [self._column_name(name, cell, [row[i] for row in body]) for i, cell in enumerate(top)]
        for header in self.columns:
            if headers.count(header) > 1:
                raise InputError(f"{name}: two columns are headed {header!r}")
        records, rows = [], []
        for row, cells in enumerate(body, start=1):
            given = {
                head: cell for head, cell in zip(headers, cells, strict=True) if head and cell is not None
            }
            if not given:
                continue
            for header in self.required:
                if header not in given:
                    raise RowError(name, row, f"{header} is missing")
            try:
                records.append(
                    {head: self.columns[head].read(head, [[given[head]]], Call()) for head in given}
                )
            except InputError as error:
                raise RowError(name, row, str(error)) from None
            rows.append(row)
        call.placements[name] = Placement(rows)
        return records

    def _column_name(self, name: str, header: Cell, cells: list[Cell]) -> str | None:
        key = header_key(header)
        if header is None and all(cell is None for cell in cells):
            return None
        if not key:
            raise InputError(f"{name}: expected a header row, found {described(header)} in it")
        if key in ("note", "notes") and key not in map(checks.key, self.columns):
            return None
        exact = [column for column in self.columns if checks.key(column) == checks.key(str(header))]
        return exact[0] if exact else checks.choice(f"{name}, header", key, self.columns)


class Matrix(Kind):
    """A `pandas.DataFrame` of floats, NaN for a blank. Without a header row its columns are 0, 1, 2...

    With `yearly`, a column headed Year, or a first column of years under any header, becomes the index, with
    every year from the first to the last.
    """

    def __init__(self, help: str, *, yearly: bool = False) -> None:
        super().__init__(help)
        self.yearly = yearly

    def read(self, name: str, grid: Grid, call: Call) -> pd.DataFrame:
        cells = trimmed(upright(grid))
        start = int(any(isinstance(cell, str) for cell in cells[0]) and _could_be_headers(cells[0]))
        rows = range(start, len(cells))
        if not rows:
            raise InputError(f"{name}: expected numbers, found only {described(cells[0][0])}")
        lines = transposed(cells[start:])
        labels: list[Any] = list(range(len(lines)))
        if start:
            labels = [str(cell).strip() if cell else f"Column {i + 1}" for i, cell in enumerate(cells[0])]
        keys = [header_key(label) for label in labels]
        years = None
        if self.yearly and len(keys) > 1:
            if "year" in keys or (start and looks_like_years(lines[0])):
                position = keys.index("year") if "year" in keys else 0
                years = lines.pop(position)
                labels.pop(position)
            elif keys[0] in map(checks.key, DATE_HEADERS):
                raise InputError(f"{name}: expected a row for each year, under Year; found {labels[0]!r}")
        frame = pd.DataFrame(
            np.column_stack([to_numbers(name, line, rows) for line in lines]), columns=labels
        )
        call.placements[name] = Placement(rows)
        return frame if years is None else by_year(name, frame, years, rows, call)


def _could_be_headers(cells: list[Cell]) -> bool:
    return any(map(is_header, cells)) and all(isinstance(cell, str | None) for cell in cells)
