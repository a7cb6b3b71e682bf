"""The functions' examples, as the headless host prices them."""

import itertools
import math

import openpyxl
import pytest

from xl_addin.cells import CellError, to_grid
from xl_addin.declaration import WorksheetFunction
from xl_addin.examples import build_examples
from xl_addin.functions import all_functions
from xl_addin.templates import write_priced


def priced_examples(folder):
    """For each function, the cells that the headless host stored for its example, and the arguments it passed."""
    calls = {name: [] for name in all_functions()}
    evaluate = WorksheetFunction.evaluate

    def recorded(function, *values):
        result = evaluate(function, *values)
        calls[function.name].append(([to_grid(value) for value in values], result))
        return result

    path = folder / "examples.xlsx"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(WorksheetFunction, "evaluate", recorded)
        assert write_priced(build_examples, path) == []
    workbook, found = openpyxl.load_workbook(path, data_only=True), {}
    for name, made in calls.items():
        stored = to_grid(list(workbook[name].iter_rows(min_row=4, values_only=True)))
        found[name] = stored, next((values for values, result in made if same(result, stored)), None)
    return found


def same(first, second, relative=1e-12, absolute=0.0):
    if isinstance(first, CellError):
        return False
    first, second = to_grid(first), to_grid(second)
    return len(first) == len(second) and all(
        math.isclose(one, other, rel_tol=relative, abs_tol=absolute)
        if type(one) is type(other) is float
        else one == other
        for rows in zip(first, second, strict=True)
        for one, other in itertools.zip_longest(*rows)
    )
