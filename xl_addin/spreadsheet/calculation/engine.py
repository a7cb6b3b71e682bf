"""formualizer, asked for one call of one of Excel's functions at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import formualizer

from windcore import checks
from windcore.files import SHEET_ROWS
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.values import Array, Unknown, from_grid
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import quoted
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS, MAX_RESULT_CELLS
from xl_addin.spreadsheet.xlsx.document import Document

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_MEANINGS = {
    "#N/A": "finds no such value",
    "#DIV/0!": "divides by zero, or has too few numbers",
    "#NUM!": "has no result for these numbers",
    "#REF!": "points outside its range",
    "#CALC!": "has an empty result",
}
_BLIND_TO_REPEATS = {"MIN", "MAX", "AND", "OR", "MATCH"}
_NUMBERS_ONLY = {"AVERAGE", "COUNT", "MEDIAN", "STDEV.S", "STDEV.P", "PERCENTILE.INC", "LARGE", "SMALL"}
_RESHAPING = {
    *("FILTER", "SORT", "SORTBY", "UNIQUE", "TRANSPOSE", "HSTACK", "VSTACK"),
    *("TOCOL", "TOROW", "DROP", "CHOOSECOLS", "CHOOSEROWS"),
}
_LAST_PERIOD = {"CUMIPMT": 4, "CUMPRINC": 4, "DDB": 3, "DB": 3}
"""The functions that go through every period, and the argument that says how many."""
_SCRATCH = "Scratch"
_BLANK = f"{_SCRATCH}!A2"


class Engine:
    """A column is copied into formualizer when a call first needs it; `changed` keeps the copy up to date."""

    def __init__(self, document: Document) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.date_system = "1904" if document.from_1904 else "1900"
        mode = formualizer.WorkbookMode.Ephemeral
        self._book = formualizer.Workbook(config=formualizer.WorkbookConfig(mode=mode, eval_config=settings))
        self._book.set_temporal_egress("serial")
        self._document = document
        self._aliases = {name: f"Sheet_{number}" for number, name in enumerate(document.sheets)}
        for alias in (_SCRATCH, *self._aliases.values()):
            self._book.add_sheet(alias)
        self._copied: set[tuple[str, int]] = set()
        self._free_column = 2
        # A result is handed to a callback, since one left in a cell would spill.
        results: list[Any] = []
        self._results = results
        self._book.register_function("KEEP", results.append, min_args=1, max_args=1, deterministic=False)

    def changed(self, place: Place, value: Cell) -> None:
        if (place.sheet, place.column) in self._copied:
            self._book.set_value(self._aliases[place.sheet], place.row, place.column, _sent(value))

    def call(self, name: str, arguments: Sequence[Any]) -> Cell | Array:
        """The arguments are single values, arrays, ranges that are up to date, or SKIPPED."""
        self._free_column = 2
        self._results.clear()
        arguments = [_shortened(name, each) if isinstance(each, Array) else each for each in arguments]
        _check_size(name, arguments)
        try:
            self._book.set_formula(
                _SCRATCH, 1, 1, f"=KEEP({name}({','.join(map(self._spelled, arguments))}))"
            )
            outcome = self._book.evaluate_cell(_SCRATCH, 1, 1)
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # A panic in Rust is not an Exception.
            raise Unknown(f"the formula engine fails on this call of {name} ({str(error)[:100]})") from None
        result = self._results[-1] if self._results else outcome
        if isinstance(result, list):
            return from_grid([[_received(name, cell) for cell in row] for row in result if row] or [[None]])
        return _received(name, result)

    def _spelled(self, value: Any) -> str:
        if type(value) is float:
            return repr(value)
        if isinstance(value, Area):
            return self._range(value)
        if isinstance(value, str):
            return quoted(value)
        if isinstance(value, bool):
            return str(value).upper()
        if value is None or value is SKIPPED:
            return _BLANK if value is None else ""
        array = value if isinstance(value, Array) else Array([value], 1, 1)
        area = Area(_SCRATCH, 1, self._free_column, 1, 1).sized(array.height, array.width)
        if not area.on_sheet:
            raise Unknown("the arrays in one call are too large for the formula engine")
        rows = [list(map(_sent, row)) for row in array.grid()]
        self._book.set_values_batch(_SCRATCH, area.top, area.left, rows)
        self._free_column = area.right + 1
        return str(area)

    def _range(self, area: Area) -> str:
        sheet, alias = self._document.sheets[area.sheet], self._aliases[area.sheet]
        for column in sheet.columns_in(area):
            if (area.sheet, column) not in self._copied:
                self._copied.add((area.sheet, column))
                cells = sheet.values[column]
                for _, run in groupby(enumerate(sorted(cells)), key=lambda pair: pair[1] - pair[0]):
                    rows = [row for _, row in run]
                    self._book.set_values_batch(alias, rows[0], column, [[_sent(cells[row])] for row in rows])
        return f"{alias}!{area.address}"


def _check_size(name: str, arguments: Sequence[Any]) -> None:
    """formualizer would run out of time or memory, or give a #NUM! that IFERROR takes for Excel's own."""
    numbers = [abs(each) if type(each) is float else 1.0 for each in arguments]
    if name == "SEQUENCE":
        checks.within_limit("cells in a SEQUENCE", int(min(math.prod(numbers[:2]), 1e18)), MAX_RESULT_CELLS)
    elif name in _RESHAPING:
        cells = sum(each.height * each.width for each in arguments if isinstance(each, Area | Array))
        checks.within_limit(f"cells given to {name}", cells, MAX_ARRAY_CELLS)
    elif len(numbers) > _LAST_PERIOD.get(name, len(numbers)):
        checks.within_limit(f"periods in {name}", int(numbers[_LAST_PERIOD[name]]), SHEET_ROWS)


def _shortened(name: str, array: Array) -> Array:
    """The array less the repeats of its last row, up to a million, where they cannot change the result."""
    numbers = [cell for cell in array.row(array.height) if type(cell) is float]
    if (
        name in _BLIND_TO_REPEATS
        or (name in _NUMBERS_ONLY and not numbers)
        or (name == "SUM" and not any(numbers))
    ):
        return Array(array.cells, array.given_rows, array.width)
    return array


def _sent(value: Cell) -> Any:
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value")}
    return value


def _received(name: str, value: Any) -> Cell:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int | float):
        if math.isfinite(value):
            return value + 0.0
        value = {"kind": "Num"}
    kind = value.get("kind") if isinstance(value, dict) else None
    if kind not in _CODES or kind == "Name":
        raise Unknown(f"the formula engine cannot evaluate this call of {name}")
    code = _CODES[kind]
    return CellError(code, f"{name} {_MEANINGS.get(code, 'has an argument that it cannot use')}")
