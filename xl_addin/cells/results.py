"""A Python result as cells."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from windcore.errors import NoSolutionError
from xl_addin.spreadsheet.cell_values import Cell, Grid, to_cell, to_serials, transposed


def to_cells(result: Any, blank: Collection[str] | bool = ()) -> Grid:
    """A value as one cell, a sequence as a column, a frame under its header row, a mapping as Name | Value.

    A frame's index is not written. None is empty text, as a spill cannot hold a blank. NaN is an error,
    except in the columns named in `blank` (all of them, if it is True), where it is empty text too.
    """
    if isinstance(result, Mapping):
        names = {"Name": list(result), "Value": pd.Series(list(result.values()), dtype=object)}
        result = pd.DataFrame(names)
    if isinstance(result, pd.DataFrame):
        columns = []
        for header, values in result.items():
            may_be_blank = blank if isinstance(blank, bool) else header in blank
            columns.append([_cell(header, "a header", False), *_column(values, str(header), may_be_blank)])
        return transposed(columns)
    if isinstance(result, np.ndarray) and result.ndim == 2:
        return transposed([_column(pd.Series(line), "the result", blank is True) for line in result.T])
    if isinstance(result, np.ndarray) and result.ndim == 0:
        result = result[()]
    if isinstance(result, list | tuple | np.ndarray | pd.Series):
        column = pd.Series(result, dtype=object if isinstance(result, list | tuple) else None)
        return [[cell] for cell in _column(column, "the result", blank is True) or [""]]
    return [[_cell(result, "the result", False)]]


def _column(values: pd.Series, what: str, may_be_blank: bool) -> list[Cell]:
    if values.dtype.kind == "M":
        serials = to_serials(values.dt.tz_localize(None).to_numpy())
        return [_cell(serial, what, True) for serial in serials.tolist()]
    if values.dtype == np.float64 and np.isfinite(values).all():
        return (values + 0.0).tolist()
    is_text = isinstance(values.dtype, pd.StringDtype)  # pandas stores a missing text as NaN.
    return [_cell(value, what, may_be_blank or is_text) for value in values.tolist()]


def _cell(value: Any, what: str, may_be_blank: bool) -> Cell:
    cell = str(value) if isinstance(value, str) else to_cell(value)
    if type(cell) is float:
        if math.isfinite(cell):
            return cell + 0.0  # No negative zero.
        if not (may_be_blank and math.isnan(cell)):
            raise NoSolutionError(f"{what} is not a finite number for these inputs")
        return ""
    return "" if cell is None else cell
