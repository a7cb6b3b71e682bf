"""formualizer, asked for one call of one of Excel's functions at a time. Its errors are not believed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import formualizer

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.values import Array, Unknown, from_grid
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import quoted
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.xlsx.document import Document

_SCRATCH = "Scratch"
_BLANK = f"{_SCRATCH}!A2"


class Engine:
    def __init__(self, document: Document) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.date_system = "1904" if document.from_1904 else "1900"
        mode = formualizer.WorkbookMode.Ephemeral
        self._book = formualizer.Workbook(config=formualizer.WorkbookConfig(mode=mode, eval_config=settings))
        self._book.set_temporal_egress("serial")
        self._book.add_sheet(_SCRATCH)
        self._free_column = 2
        # A result is handed to a callback, since one left in a cell would spill.
        results: list[Any] = []
        self._results = results
        self._book.register_function("KEEP", results.append, min_args=1, max_args=1, deterministic=False)

    def call(self, name: str, arguments: Sequence[Any]) -> Cell | Array:
        """The arguments are single values, arrays or SKIPPED, and hold no error."""
        self._free_column = 2
        self._results.clear()
        spelled = ",".join(map(self._spelled, arguments))
        try:
            self._book.set_formula(_SCRATCH, 1, 1, f"=KEEP({name}({spelled}))")
            outcome = self._book.evaluate_cell(_SCRATCH, 1, 1)
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # A panic in Rust is not an Exception.
            raise Unknown(f"the formula engine fails on this call of {name} ({str(error)[:100]})") from None
        result = self._results[-1] if self._results else outcome
        if isinstance(result, list):
            return from_grid([[_received(name, cell) for cell in row] for row in result])
        return _received(name, result)

    def _spelled(self, value: Any) -> str:
        if type(value) is float:
            return repr(value)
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
        self._book.set_values_batch(_SCRATCH, area.top, area.left, array.grid())
        self._free_column = area.right + 1
        return str(area)


def _received(name: str, value: Any) -> Cell:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int | float) and math.isfinite(value):
        return value + 0.0
    if name in ("LINEST", "LOGEST") and isinstance(value, dict) and value.get("kind") == "Na":
        return CellError("#N/A", f"{name} has no statistic in this cell")
    raise Unknown(f"{name} is not calculated for these arguments")
