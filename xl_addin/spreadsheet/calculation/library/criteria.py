"""Finding the cells that equal a value or meet a criterion: SUMIFS, its kin, and exact lookups."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_flag, as_number
from xl_addin.spreadsheet.calculation.columns import BLANK, NUMBER, Block, Columns
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    as_table,
    given,
    known,
)
from xl_addin.spreadsheet.calculation.library.statistics import in_turn, mean
from xl_addin.spreadsheet.calculation.operators import OPERATORS
from xl_addin.spreadsheet.calculation.values import (
    Failed,
    Unknown,
    Value,
    failed,
)
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS, Cell, CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED

_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def wildcards(text: str, *, to_end: bool = True) -> re.Pattern[str]:
    """Excel's `?`, `*` and `~`. Each run between stars is taken where it first fits, so no text takes long."""
    runs = [""]
    for part in re.findall(r"~.|[^~]", text.lower(), re.DOTALL):
        if part == "*":
            runs.append("")
        else:
            runs[-1] += "." if part == "?" else re.escape(part[-1])
    last = f".*{runs.pop()}" if to_end and len(runs) > 1 else ""
    return re.compile(runs[0] + "".join(f"(?>.*?{run})" for run in runs[1:]) + last, re.DOTALL)


def equal_to(columns: Columns, block: Block, wanted: Cell, *, is_pattern: bool = True) -> Any:
    if type(wanted) is float:
        return (block.codes == NUMBER) & (block.numbers == wanted)
    known(not isinstance(wanted, str) or len(wanted) <= 255, "a search", "for over 255 characters")
    if is_pattern and isinstance(wanted, str) and re.search("[*?~]", wanted):
        known(not re.search("~(?![*?~])", wanted.replace("~~", "")), "a search", "with a lone ~")
        pattern = wildcards(wanted)
        return columns.where(block, lambda cell: isinstance(cell, str) and pattern.fullmatch(cell))
    return block.codes == columns.code(wanted)


@lru_cache(maxsize=2**16)
def _spelled_number(text: str, _epoch: bool) -> float | None:
    try:
        return as_number(text)
    except Failed:
        return None


def _meeting(evaluator: Evaluator, block: Block, criterion: Any) -> Any:
    """Text that spells a number equals that number, yet also differs from it: Excel counts it both ways."""
    columns, from_1904 = evaluator.calculation.columns, evaluator.document.from_1904
    sign, wanted = "", 0.0 if given(criterion, None) is None else criterion
    if isinstance(wanted, str):
        sign, wanted = _CRITERION.findall(wanted)[0]
        if not wanted:
            is_blank = block.codes == BLANK
            blanks = {"": is_blank | (block.codes == columns.code("")), "=": is_blank, "<>": ~is_blank}
            return blanks.get(sign, is_blank & False)
        if wanted.upper() in ("TRUE", "FALSE"):
            wanted = as_flag(wanted)
        elif wanted.upper() in ERROR_NUMBERS:
            wanted = CellError(wanted.upper())
        else:
            try:
                number = _spelled_number(wanted, from_1904)
            except Unknown:  # A label such as "10-20" is itself in every region, if no number can equal it.
                if sign in _ORDERS or (block.codes == NUMBER).any():
                    raise
                number = None
            wanted = wanted if number is None else number
    if sign in _ORDERS:
        if type(wanted) is float:
            return (block.codes == NUMBER) & _ORDERS[sign](block.numbers, wanted)
        known(not isinstance(wanted, CellError), "a criterion", "that puts errors in order")
        return columns.where(block, lambda cell: type(cell) is type(wanted) and OPERATORS[sign](cell, wanted))
    equal = equal_to(columns, block, wanted)
    if sign == "<>":
        return ~equal
    if type(wanted) is float:
        equal |= columns.where(
            block, lambda cell: isinstance(cell, str) and _spelled_number(cell, from_1904) == wanted
        )
    return equal


def _selected(evaluator: Evaluator, tests: Sequence[Any], *summed: Any) -> tuple[Any, list[Block]]:
    """Which cells meet every criterion, and the ranges. The blanks at their end are left off."""
    areas = [as_table(evaluator, each) for each in (*summed, *tests[::2])]
    is_whole = tests and len(tests) % 2 == 0 and all(isinstance(area, Area) for area in areas)
    known(is_whole, "SUMIFS or its kin", "without references, each with its criterion")
    if len({(area.height, area.width) for area in areas}) > 1:
        raise failed("#VALUE!", "the ranges are not the same size")
    blocks = evaluator.calculation.columns.blocks(*areas)
    return np.logical_and.reduce(
        list(map(partial(_meeting, evaluator), blocks[len(summed) :], tests[1::2]))
    ), blocks


def _count(evaluator: Evaluator, *tests: Any) -> Value:
    met, _ = _selected(evaluator, tests)
    blank, rest = evaluator.calculation.columns.encoded([None]), tests[0].size - len(met)
    counts_blanks = rest and all(_meeting(evaluator, blank, each)[0] for each in tests[1::2])
    return float(np.count_nonzero(met) + rest * counts_blanks)


def _by_tests(work: Callable[[Any], float], evaluator: Evaluator, summed: Any, *tests: Any) -> Value:
    met, (block, *_) = _selected(evaluator, tests, summed)
    if evaluator.error_in(summed):
        errors = met & evaluator.calculation.columns.where(block, lambda cell: isinstance(cell, CellError))
        if errors.any():
            cells = evaluator.document.sheets[summed.sheet].cells(summed)
            code, coded = block.codes[errors.argmax()], evaluator.calculation.columns.code
            return next(cell for _, cell in cells if coded(cell) == code)
    return work(block.numbers[met & (block.codes == NUMBER)])


def _by_one_test(
    work: Callable[[Any], float], evaluator: Evaluator, tested: Any, criterion: Any, summed: Any = SKIPPED
) -> Value:
    """SUMIF and AVERAGEIF give their last range the size of their first."""
    summed = given(summed, tested)
    if isinstance(tested, Area) and isinstance(summed, Area):
        summed = summed.sized(tested.height, tested.width)
        evaluator.read(summed)
    return _by_tests(work, evaluator, summed, tested, criterion)


VERSIONS: dict[str, Callable[..., Value]] = {
    "COUNTIF": _count,
    "COUNTIFS": _count,
    "SUMIF": partial(_by_one_test, in_turn),
    "AVERAGEIF": partial(_by_one_test, mean),
    "SUMIFS": partial(_by_tests, in_turn),
    "AVERAGEIFS": partial(_by_tests, mean),
    "MAXIFS": partial(_by_tests, lambda numbers: numbers.max() if len(numbers) else 0.0),
    "MINIFS": partial(_by_tests, lambda numbers: numbers.min() if len(numbers) else 0.0),
}
