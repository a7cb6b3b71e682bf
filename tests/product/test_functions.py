"""Every worksheet function: its example on all three paths, and a sweep of bad inputs around that example."""

import itertools
import random
import warnings

import pytest

from tests.support.com import MISSING, call_from_cell, windows_xlwings
from tests.support.examples import priced_examples, same
from tests.support.sheets import ComSheet
from windcore.errors import WindcoreError
from xl_addin.cells import CellError, Cells, Numbers
from xl_addin.declaration import OPTIONS
from xl_addin.functions import all_functions
from xl_addin.spreadsheet.cell_values import is_blank, transposed

pytestmark = pytest.mark.xdist_group("functions")
each_function = pytest.mark.parametrize(
    "function", all_functions().values(), ids=lambda function: function.name
)

SINGLE_VALUES = (
    None,
    "text",
    True,
    CellError("#N/A"),
    0.0,
    -1.0,
    1.0,
    0.5,
    65.0,
    1e9,
    1e29,
    1e300,
    1e-29,
    1e-300,
)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    return priced_examples(tmp_path_factory.mktemp("examples"))


@pytest.fixture(scope="module")
def udfs():
    with windows_xlwings() as (module, _):
        yield module


@each_function
def test_the_example_gives_one_value_in_python_through_xlwings_and_headless(function, examples, udfs):
    stored, values = examples[function.name]
    assert function.example.startswith(f"={function.name}(")
    assert values is not None, "the stored cells are not the result of any call"
    assert same(function(*values), stored)
    ranges = [MISSING if is_blank(grid) else ComSheet().put(grid) for grid in values]
    assert same(call_from_cell(udfs, function.name, ranges, ComSheet().Cells(1, 1)), stored)


def spoiled(grid):
    """(what was done, the argument after it, whether it must now be refused)"""
    for value in SINGLE_VALUES:
        yield repr(value), [[value]], isinstance(value, CellError)
    numbers = [
        (row, column)
        for row, cells in enumerate(grid)
        for column, cell in enumerate(cells)
        if type(cell) is float
    ]
    if len(numbers) < 2:
        yield "a range", [[1.0, 2.0], [3.0, 4.0]], False
        return

    def changed(change, places):
        cells = [list(row) for row in grid]
        for row, column in places:
            cells[row][column] = change(cells[row][column])
        return cells

    middle = [numbers[len(numbers) // 2]]
    for value in (None, "text", True, CellError("#DIV/0!"), -999.0, 1e300):
        yield (
            f"{value!r} inside",
            changed(lambda _, value=value: value, middle),
            len(grid[0]) == 1 and value is True,
        )
    last_column = [place for place in numbers if place[1] == numbers[-1][1] or len(grid) == 1]
    for label, change in {
        "constant": lambda _: 5.0,
        "zeros": lambda _: 0.0,
        "negative": lambda cell: -cell,
        "huge": lambda cell: cell * 1e20,
        "tiny": lambda cell: cell * 1e-20,
        "denormal": lambda cell: cell * 1e-310,
    }.items():
        yield label, changed(change, last_column), False
    for label, cells in {
        "one row": grid[:1],
        "two rows": grid[:2],
        "shorter": grid[:-1] or [grid[0][:-1]],
    }.items():
        yield label, cells, False
    yield "sideways", transposed(grid), False


def sweep(function, values):
    values = values + [[[None]]] * (len(function.parameters) - len(values))
    for position, parameter in enumerate(function.parameters):
        if isinstance(parameter.kind, Cells):
            continue
        for label, grid, refused in spoiled(values[position]):
            yield f"{parameter.name}: {label}", [*values[:position], grid, *values[position + 1 :]], refused
    given = [] if is_blank(values[-1] if values else [[None]]) else values[-1]
    for option, value in itertools.product(function.options, SINGLE_VALUES[1:]):
        others = [row for row in given if str(row[0]).lower().replace(" ", "_") != option.name]
        yield f"{OPTIONS}: {option.name} {value!r}", [*values[:-1], [*others, [option.name, value]]], False


def faults(function, cases):
    found = []
    for label, values, refused in cases:
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                function(*values)
            if refused:
                found.append(f"{label}: accepted")
        except WindcoreError as error:
            if "not a finite number for these inputs" in str(error) or " nan" in str(error).lower():
                found.append(f"{label}: no useful reason: {error}")
        except Exception as error:
            found.append(f"{label}: {error!r}")
    return found


@each_function
def test_a_seeded_sample_of_bad_inputs_gives_an_answer_or_a_reason(function, examples):
    cases = list(sweep(function, examples[function.name][1]))
    assert faults(function, random.Random(function.name).sample(cases, min(20, len(cases)))) == []


@pytest.mark.exhaustive
@each_function
def test_every_bad_input_gives_an_answer_or_a_reason(function, examples):
    assert faults(function, sweep(function, examples[function.name][1])) == []


@each_function
def test_rows_for_columns_and_a_header_on_top_change_nothing(function, examples):
    stored, values = examples[function.name]
    turned = [
        transposed([["Values"], *grid, [None]])
        if isinstance(parameter.kind, Numbers)
        and len(grid) > 1
        and len(grid[0]) == 1
        and type(grid[0][0]) is float
        else grid
        for parameter, grid in zip(function.parameters, values, strict=False)
    ]
    assert turned == values or same(function(*turned), stored)
