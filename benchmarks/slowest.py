"""The slowest formulas and studies: every function's example, and every study on its template's sample.

Figures are processor time, in units of `import pandas`. An example is timed the first time that it is called with its
inputs, once the packages that load on first use have loaded. An example that takes a daily record is timed again with
each day given as 24 hours.
"""

from __future__ import annotations

import gc
import importlib
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from unittest import mock

import workbooks
from benchmarks.timing import pandas_import_time, report
from xl_addin.cells import Dates, Grid
from xl_addin.commands.calibrate import all_studies
from xl_addin.declaration import WorksheetFunction
from xl_addin.examples import build_examples
from xl_addin.headless import FileWorkbook

LISTED = 10
_LOADED_ON_FIRST_USE = ("scipy.stats", "scipy.optimize", "scipy.signal", "statsmodels.api", "holidays")


def timed(work: Callable[[], object]) -> tuple[float, object]:
    """The collector would charge to one call what all before it have left."""
    gc.freeze()
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def hourly(function: WorksheetFunction, grids: Sequence[Grid]) -> list[Grid] | None:
    """The same call on 24 rows a day, if it takes a year or more of days."""
    dated = [isinstance(parameter.kind, Dates) for parameter in function.parameters]
    dates = next((grid for grid, is_dated in zip(grids, dated, strict=False) if is_dated), [])
    if len(dates) < 365 or dates[-1][0] - dates[-2][0] != 1:
        return None
    return [
        [[row[0] + hour / 24] if is_dated else row for row in grid for hour in range(24)]
        if len(grid) == len(dates) and (type(grid[0][0]) is float or not is_dated)
        else grid
        for grid, is_dated in zip(grids, dated, strict=False)
    ]


def example_times(folder: Path) -> dict[str, float]:
    seconds: dict[str, float] = {}
    evaluate = WorksheetFunction.evaluate

    def recorded(function, *grids):
        spent, result = timed(lambda: evaluate(function, *grids))
        seconds[function.name] = max(seconds.get(function.name, 0), spent)
        if f"{function.name}, hourly" not in seconds and (longer := hourly(function, grids)):
            seconds[f"{function.name}, hourly"] = timed(lambda: evaluate(function, *longer))[0]
        return result

    build_examples(folder / "examples.xlsx")
    with mock.patch.object(WorksheetFunction, "evaluate", recorded):
        assert FileWorkbook(folder / "examples.xlsx").recalculate() == []
    return seconds


def main() -> None:
    unit = pandas_import_time()
    for package in _LOADED_ON_FIRST_USE:
        importlib.import_module(package)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds = example_times(folder)
        for function in sorted(seconds, key=seconds.__getitem__, reverse=True)[:LISTED]:
            report(function, seconds[function] / unit, detail=f"{seconds[function]:.2f} s")
        for study in all_studies():
            workbooks.build(study.template, folder / "study.xlsx")
            book = FileWorkbook(folder / "study.xlsx")
            inputs = {
                name: book.read(name) for name in (*study.inputs, *study.optional) if name in book.names()
            }
            spent, _ = timed(partial(study.compute, inputs, lambda *_: None))
            report(study.sheet, spent / unit, detail=f"{spent:.2f} s")


if __name__ == "__main__":
    main()
