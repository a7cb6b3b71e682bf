"""Sums and statistics over ranges."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.coercion import as_number
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import as_array, given, numbers_in, without_errors
from xl_addin.spreadsheet.calculation.values import Array, Failed, Unknown, Value, cell_by_cell, failed
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS, Cell, CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.xlsx.markup import tag

_SUBTOTALS = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV.S STDEV.P SUM VAR.S VAR.P".split()  # noqa: SIM905
_AGGREGATES = [
    *(*_SUBTOTALS, "MEDIAN", "MODE.SNGL", "LARGE", "SMALL"),
    *("PERCENTILE.INC", "QUARTILE.INC", "PERCENTILE.EXC", "QUARTILE.EXC"),
]
_COMPARED = re.compile(r"([<>=]{0,2}+)(?![-+]?[\d.]+$)(.*\d.*)")
_TOTAL = re.compile(r"\b(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


def _sum_product(evaluator: Evaluator, first: Any, *others: Any) -> Value:
    """Worked here so that the blank rows of a whole column are not gone through one by one."""
    arrays = [without_errors(evaluator, argument) for argument in (first, *others)]
    height, width = arrays[0].height, arrays[0].width
    if any((array.height, array.width) != (height, width) for array in arrays):
        raise failed("#VALUE!", "the ranges of SUMPRODUCT are not the same size")
    rows = max(array.given_rows for array in arrays)
    factors = [
        [cell if type(cell) is float else 0.0 for cell in each.stretched(rows, height, width)]
        for each in arrays
    ]
    products = factors[0] if len(factors) == 1 else list(map(math.prod, zip(*factors, strict=True)))
    if not all(map(math.isfinite, products)):
        raise OverflowError
    return math.fsum([*products, math.fsum(products[-width:]) * (height - rows)]) + 0.0


def _by_one_test(
    name: str, evaluator: Evaluator, tested: Any, criterion: Any, summed: Any = SKIPPED
) -> Value:
    """SUMIF and AVERAGEIF give their last range the size of their first."""
    summed = given(summed, tested)
    if isinstance(tested, Area) and isinstance(summed, Area):
        summed = summed.sized(tested.height, tested.width)
        evaluator.read(summed)
    return _by_tests(f"{name}S", evaluator, summed, tested, criterion)


def _by_tests(name: str, evaluator: Evaluator, *arguments: Any) -> Value:
    """COUNTIFS and its kin. formualizer pads ranges of unequal size, and passes over errors that it should sum."""
    summed: Any
    summed, tests = (
        (None, arguments) if name == "COUNTIFS" or not arguments else (arguments[0], arguments[1:])
    )
    areas = [*tests[::2], *arguments[: len(arguments) - len(tests)]]
    for area in areas:
        if isinstance(area, CellError):
            return area
    if not tests or len(tests) % 2 or not all(isinstance(area, Area) for area in areas):
        raise Unknown(f"{name} is calculated only on references, each with its criterion")
    if len({(area.height, area.width) for area in areas}) > 1:
        raise failed("#VALUE!", f"the ranges of {name} are not the same size")
    tests = tuple(
        each
        for area, test in zip(tests[::2], tests[1::2], strict=True)
        for each in (area, _criterion(evaluator, area, test))
    )
    arguments = (*arguments[: -len(tests)], *tests)
    for criterion in tests[1::2]:
        if isinstance(criterion, CellError) or str(criterion).lstrip("<>=").upper() in ERROR_NUMBERS:
            if any(map(evaluator.error_in, tests[::2])) or str(criterion).startswith("<"):
                raise Unknown(f"{name} is not calculated with an error as its criterion")
            return CellError("#DIV/0!", f"{name} has nothing to average") if name == "AVERAGEIFS" else 0.0
    for place in evaluator.calculation.failed.within(summed) if summed else ():
        down, across = place.row - summed.top, place.column - summed.left
        its_row = [
            Place(each.sheet, each.top + down, each.left + across).area if isinstance(each, Area) else each
            for each in tests
        ]
        if evaluator.engine_call("COUNTIFS", its_row):
            return evaluator.contents(place.area)
    first = areas[0]
    filled = max(1, *(evaluator.document.sheets[area.sheet].last_row - area.top + 1 for area in areas))
    if filled >= first.height:
        return evaluator.engine_call(name, arguments)

    def on_rows(skipped: int, count: int) -> Any:
        cut = [
            each._replace(top=each.top + skipped).sized(count, first.width)
            if isinstance(each, Area)
            else each
            for each in arguments
        ]
        return evaluator.engine_call(name, cut)

    if name == "COUNTIFS":  # formualizer does not count the blank rows at the foot of a whole column.
        return as_number(on_rows(0, filled)) + as_number(on_rows(filled, 1)) * (first.height - filled)
    return on_rows(0, filled)


def _criterion(evaluator: Evaluator, tested: Area, criterion: Any) -> Any:
    """With its number spelled plainly, since formualizer takes ">5%" for text and ">1/2/2020" for January."""
    match = _COMPARED.fullmatch(criterion) if isinstance(criterion, str) else None
    cells = evaluator.document.sheets[tested.sheet].cells(tested)
    if match is None or not any(type(cell) is float for _, cell in cells):
        return criterion
    try:
        return f"{match[1]}{as_number(match[2])!r}"
    except Failed:
        return criterion


def _squared_differences(evaluator: Evaluator, first: Any, second: Any) -> Value:
    """SUMXMY2. Excel leaves out a pair unless both are numbers, where formualizer takes a blank for 0."""
    left, right = without_errors(evaluator, first), without_errors(evaluator, second)
    if left.height * left.width != right.height * right.width:
        raise failed("#N/A", "the ranges of SUMXMY2 are not the same size")
    if left.width != right.width:
        left, right = (
            Array([cell for row in each.grid() for cell in row], left.height, left.width)
            for each in (left, right)
        )
    squares = cell_by_cell(lambda x, y: (x - y) ** 2 if type(x) is type(y) is float else None, [left, right])
    if not numbers_in(evaluator, squares):
        raise ZeroDivisionError
    return _sum_product(evaluator, squares)


def _mode(evaluator: Evaluator, *arguments: Any) -> Value:
    """Of values that are equally common, Excel gives the first, and formualizer the least."""
    counts = Counter(number for argument in arguments for number in numbers_in(evaluator, argument))
    for number, count in counts.most_common(1):
        if count > 1:
            return number
    raise failed("#N/A", "no value occurs twice")


def _regression(name: str, flag: int, evaluator: Evaluator, *arguments: Any) -> Value:
    """LINEST and TREND fit a constant if that argument is skipped, and take nothing but numbers."""
    for argument in arguments[:flag]:
        if argument is not SKIPPED and not all(
            type(cell) is float for cell in without_errors(evaluator, argument).cells
        ):
            raise failed("#VALUE!", f"{name} is given blanks or text")
    return evaluator.engine_call(
        name, [given(each, True) if at == flag else each for at, each in enumerate(arguments)]
    )


def _subtotal(evaluator: Evaluator, code: Any, first: Any, *others: Any) -> Value:
    """Other subtotals never count. Hidden rows do not from code 101 on, nor for any code on a filtered sheet."""
    number = int(given(code))
    if number not in (*range(1, 12), *range(101, 112)):
        raise failed("#VALUE!", f"SUBTOTAL has no function {number}")
    cells: list[Cell] = []
    for area in (first, *others):
        if not isinstance(area, Area):
            raise Unknown("SUBTOTAL is calculated only on references")
        sheet = evaluator.document.sheets[area.sheet]
        roots = [
            sheet.root,
            *map(evaluator.document.package.xml, evaluator.document.package.related(sheet.part, "table")),
        ]
        shown_only = number > 100 or any(root.find(f".//{tag('filterColumn')}") is not None for root in roots)
        cells += _counted(evaluator, area, hidden=not shown_only, totals=False)
    return evaluator.engine_call(_SUBTOTALS[number % 100 - 1], [_column(cells)])


def _aggregate(evaluator: Evaluator, code: Any, options: Any, first: Any, *others: Any) -> Value:
    """The bits of `options` leave out hidden rows and errors, and keep other totals."""
    number, bits = int(given(code)), int(given(options))
    has_rank = number > 13
    if number not in range(1, 20) or bits not in range(8) or (has_rank and len(others) != 1):
        raise failed("#VALUE!", "AGGREGATE is given a function, an option or arguments that it does not have")
    cells: list[Cell] = []
    for each in [first] if has_rank else [first, *others]:
        if isinstance(each, Area):
            cells += _counted(evaluator, each, hidden=not bits & 1, totals=bits >= 4)
        elif has_rank:
            cells += (cell for row in as_array(evaluator, each).grid() for cell in row)
        else:
            raise Unknown("AGGREGATE 1 to 13 is calculated only on references")
    values = _column([cell for cell in cells if not (bits & 2 and isinstance(cell, CellError))])
    name = _AGGREGATES[number - 1]
    if name == "MODE.SNGL":
        return _mode(evaluator, values)
    ranks = [evaluator.contents(given(others[0]))] if has_rank else []
    if name not in ("COUNT", "COUNTA"):
        without_errors(evaluator, values)

    def result(*rank: Any) -> Any:
        return evaluator.engine_call(name, [values, *map(as_number, rank)])

    return cell_by_cell(result, ranks)


def _counted(evaluator: Evaluator, area: Area, *, hidden: bool, totals: bool) -> Iterator[Cell]:
    """The values of a range, with or without its hidden rows and the results of SUBTOTAL and AGGREGATE."""
    sheet = evaluator.document.sheets[area.sheet]
    for place, cell in sheet.cells(area):
        is_total = place in sheet.formulas and _TOTAL.search(sheet.formulas[place].text)
        if (totals or not is_total) and (hidden or not sheet.is_hidden(place.row)):
            yield cell


def _column(cells: list[Cell]) -> Array:
    return Array([*cells, None], len(cells) + 1, 1)


VERSIONS: dict[str, Callable[..., Value]] = {
    "SUMPRODUCT": _sum_product,
    "SUMIF": partial(_by_one_test, "SUMIF"),
    "AVERAGEIF": partial(_by_one_test, "AVERAGEIF"),
    "COUNTIF": partial(_by_tests, "COUNTIFS"),
    **{name: partial(_by_tests, name) for name in ("COUNTIFS", "SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS")},
    "SUMXMY2": _squared_differences,
    "SUBTOTAL": _subtotal,
    "AGGREGATE": _aggregate,
    "MODE.SNGL": _mode,
    "LINEST": partial(_regression, "LINEST", 2),
    "LOGEST": partial(_regression, "LOGEST", 2),
    "GROWTH": partial(_regression, "GROWTH", 3),
    "TREND": partial(_regression, "TREND", 3),
}
