"""Sums, counts and logic over ranges, and the totals that leave some cells out."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_flag, as_number
from xl_addin.spreadsheet.calculation.columns import BLANK, NUMBER
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library import statistics
from xl_addin.spreadsheet.calculation.library.arguments import (
    as_array,
    as_table,
    check_errors,
    column,
    given,
    known,
    need,
    without_errors,
)
from xl_addin.spreadsheet.calculation.values import (
    Array,
    Failed,
    Unknown,
    Value,
    cell_by_cell,
    failed,
)
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.xlsx.markup import tag

_SUBTOTALS = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV.S STDEV.P SUM VAR.S VAR.P".split()  # noqa: SIM905
_AGGREGATES = [
    *(*_SUBTOTALS, "MEDIAN", "MODE.SNGL", "LARGE", "SMALL"),
    *("PERCENTILE.INC", "QUARTILE.INC", "PERCENTILE.EXC", "QUARTILE.EXC"),
]
_TOTAL = re.compile(r"\b(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


@np.errstate(all="ignore")
def _sum_product(evaluator: Evaluator, first: Any, *others: Any) -> Value:
    tables = [as_table(evaluator, each) for each in (first, *others)]
    if len({(each.height, each.width) for each in tables}) > 1:
        raise failed("#VALUE!", "the ranges of SUMPRODUCT are not the same size")
    for each in tables:
        check_errors(evaluator, each)
    is_single = tables[0].height == tables[0].width == 1
    known(
        not is_single
        or all(
            type(evaluator.contents(each)) is float or isinstance(each, Array) for each in (first, *others)
        ),
        "SUMPRODUCT",
        "on one value that is no number",
    )
    return statistics.in_turn(
        math.prod(each.numbers for each in evaluator.calculation.columns.blocks(*tables))
    )


def _count(is_counted: Callable[[Any], Any], evaluator: Evaluator, *arguments: Any) -> int:
    """COUNT and COUNTA. `is_counted` is asked about codes. A value given directly counts as a number if it can."""
    columns, count = evaluator.calculation.columns, 0
    for each in arguments:
        if isinstance(each, Area | Array):
            count += int(np.count_nonzero(is_counted(columns.blocks(each)[0].codes)))
        elif each is not None:
            try:
                count += is_counted(NUMBER + 1) or math.isfinite(as_number(given(each)))
            except Failed:
                continue
    return count


def _count_blank(evaluator: Evaluator, area: Any) -> int:
    table, columns = as_table(evaluator, area), evaluator.calculation.columns
    known(isinstance(table, Area), "COUNTBLANK", "on an array")
    codes = columns.blocks(table)[0].codes
    return table.height * table.width - int(np.count_nonzero((codes != BLANK) & (codes != columns.code(""))))


def _logic(work: Callable[[list[bool]], bool], evaluator: Evaluator, *arguments: Any) -> bool:
    """AND, OR and XOR pass over text, unless it is given directly and reads TRUE or FALSE."""
    flags: list[bool] = []
    columns = evaluator.calculation.columns
    for each in arguments:
        if isinstance(each, Area | Array):
            check_errors(evaluator, each)
            numbers, codes = columns.blocks(each)[0]
            is_true = (numbers != 0) | (codes == columns.code(True))
            flags += is_true[is_true | (codes == NUMBER) | (codes == columns.code(False))].tolist()
        elif each is not None and (not isinstance(each, str) or each.upper() in ("TRUE", "FALSE")):
            flags.append(as_flag(given(each)))
    if not flags:
        raise failed("#VALUE!", "there is no TRUE, FALSE or number to test")
    return work(flags)


def _with_text(name: str, evaluator: Evaluator, first: Any, *others: Any) -> Value:
    """AVERAGEA, MAXA and MINA take a range's text for 0 and its TRUE for 1."""
    values = []
    for each in (first, *others):
        if isinstance(each, Area):
            cells = (cell for cell in without_errors(evaluator, each).cells if cell is not None)
            values.append(column([0.0 if isinstance(cell, str) else as_number(cell) for cell in cells]))
        else:
            is_plain = not isinstance(each, Array) or not any(
                isinstance(cell, str | bool) for cell in each.cells
            )
            known(is_plain, f"{name}A", "on an array that holds text, TRUE or FALSE")
            values.append(each)
    return _BY_NAME[name](evaluator, *values)


def _divisor(name: str, evaluator: Evaluator, *arguments: Any) -> int:
    """GCD and LCM read a range's text as numbers."""
    known(SKIPPED not in arguments, name, "with an argument left out")
    wholes = []
    for each in arguments:
        array = as_array(evaluator, each)
        for cell in array.cells:
            need(not isinstance(cell, bool), "#VALUE!")
            if cell is not None or len(array.cells) > 1:
                need(0 <= (number := as_number(cell)) < 2**53)
                wholes.append(int(number))
    need(wholes, "#VALUE!")
    result = math.gcd(*wholes) if name == "GCD" else math.lcm(*wholes)
    return need(result < 2**53) and result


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
    return _BY_NAME[_SUBTOTALS[number % 100 - 1]](evaluator, _column(cells))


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
    ranks = [evaluator.contents(given(others[0]))] if has_rank else []

    def result(*rank: Any) -> Any:
        try:
            return float(_BY_NAME[name](evaluator, values, *map(as_number, rank)))
        except Failed as failure:
            return failure.error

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


VERSIONS: dict[str, Callable[..., Any]] = {
    "SUMPRODUCT": _sum_product,
    "COUNT": partial(_count, lambda codes: codes == NUMBER),
    "COUNTA": partial(_count, lambda codes: codes != BLANK),
    "COUNTBLANK": _count_blank,
    "AND": partial(_logic, all),
    "OR": partial(_logic, any),
    "XOR": partial(_logic, lambda flags: sum(flags) % 2 == 1),
    **{f"{name}A": partial(_with_text, name) for name in ("AVERAGE", "MAX", "MIN")},
    **{name: partial(_divisor, name) for name in ("GCD", "LCM")},
    "SUBTOTAL": _subtotal,
    "AGGREGATE": _aggregate,
}
_BY_NAME: dict[str, Callable[..., Any]] = VERSIONS | statistics.VERSIONS
