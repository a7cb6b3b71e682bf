"""Sums over ranges."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from xl_addin.headless.addresses import Area
from xl_addin.headless.calculation.excel.arguments import given, without_errors
from xl_addin.headless.calculation.values import Array, Unknown, Value, failed
from xl_addin.headless.xlsx.markup import tag

if TYPE_CHECKING:
    from xl_addin.headless.calculation.evaluator import Evaluator

_SUBTOTALS = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV.S STDEV.P SUM VAR.S VAR.P".split()  # noqa: SIM905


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


def _conditional(name: str, evaluator: Evaluator, tested: Any, criterion: Any, summed: Any = None) -> Value:
    """SUMIF and AVERAGEIF give their last range the size of their first."""
    summed = given(summed, None) or tested
    if isinstance(tested, Area) and isinstance(summed, Area):
        summed = summed.sized(tested.height, tested.width)
        evaluator.read(summed)
    return evaluator.engine_call(f"{name}S", [summed, tested, criterion])


def _subtotal(evaluator: Evaluator, code: Any, first: Any, *others: Any) -> Value:
    """Other subtotals never count. Hidden rows do not from code 101 on, nor for any code on a filtered sheet."""
    number = int(given(code))
    if number not in (*range(1, 12), *range(101, 112)):
        raise failed("#VALUE!", f"SUBTOTAL has no function {number}")
    cells = []
    for area in (first, *others):
        if not isinstance(area, Area):
            raise Unknown("SUBTOTAL is calculated only on references")
        sheet = evaluator.document.sheets[area.sheet]
        roots = [
            sheet.root,
            *map(evaluator.document.package.xml, evaluator.document.package.related(sheet.part, "table")),
        ]
        shown_only = number > 100 or any(root.find(f".//{tag('filterColumn')}") is not None for root in roots)
        for place, cell in sheet.cells(area):
            is_subtotal = place in sheet.formulas and "SUBTOTAL(" in sheet.formulas[place].text.upper()
            if not is_subtotal and not (shown_only and sheet.is_hidden(place.row)):
                cells.append(cell)
    return evaluator.engine_call(_SUBTOTALS[number % 100 - 1], [Array([*cells, None], len(cells) + 1, 1)])


VERSIONS: dict[str, Callable[..., Value]] = {
    "SUMPRODUCT": _sum_product,
    "SUMIF": partial(_conditional, "SUMIF"),
    "AVERAGEIF": partial(_conditional, "AVERAGEIF"),
    "SUBTOTAL": _subtotal,
}
