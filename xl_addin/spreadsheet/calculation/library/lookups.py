"""MATCH and the lookups."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_flag
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import as_array, as_table, given, known
from xl_addin.spreadsheet.calculation.library.criteria import equal_to
from xl_addin.spreadsheet.calculation.library.references import index
from xl_addin.spreadsheet.calculation.operators import OPERATORS
from xl_addin.spreadsheet.calculation.values import Array, Failed, Unknown, Value, failed
from xl_addin.spreadsheet.cell_values import Cell
from xl_addin.spreadsheet.formulas.tree import SKIPPED


def _match(evaluator: Evaluator, wanted: Any, line: Any, kind: Any = 1.0) -> float:
    line = as_table(evaluator, line)
    if min(line.height, line.width) > 1:
        raise failed("#N/A", "MATCH needs one row or one column")
    if given(wanted, None) is None:
        raise failed("#N/A", "the value to look up is blank")
    if not given(kind):
        return _exact(evaluator, wanted, line)
    return _halving(evaluator, wanted, line, is_rising=kind > 0)


def _exact(
    evaluator: Evaluator, wanted: Cell, line: Area | Array, *, is_pattern: bool = True, last: bool = False
) -> float:
    columns = evaluator.calculation.columns
    found = equal_to(columns, columns.blocks(line)[0], wanted, is_pattern=is_pattern).nonzero()[0]
    if not len(found):
        raise failed("#N/A", "the lookup finds no such value")
    return float(found[-1 if last else 0] + 1)


def _halving(evaluator: Evaluator, wanted: Cell, line: Area | Array, *, is_rising: bool) -> float:
    """The last position in a sorted line that does not pass `wanted`. Cells of another type are stepped over."""
    if isinstance(line, Area):
        sheet = evaluator.document.sheets[line.sheet]
        down, count = line.width == 1, sheet.used(line).size
    else:
        count = len(line.cells)

    def cell(position: int) -> Cell:
        if isinstance(line, Area):
            return sheet.get(line.top + position * down, line.left + position * (not down))
        return line.cells[position]

    kind = str if isinstance(wanted, str) else type(wanted)
    is_before = OPERATORS["<=" if is_rising else ">="]
    low, high, found, has_met = 0, count - 1, None, False
    while low <= high:
        middle = (low + high) // 2
        probe = next((at for at in range(middle, high + 1) if isinstance(cell(at), kind)), None)
        if probe is not None and is_before(cell(probe), wanted):
            is_equal = is_before(wanted, cell(probe))
            known(is_equal or not has_met, "an approximate lookup", "among values that are out of order")
            found, low, has_met = probe, probe + 1, bool(is_equal)
        else:
            high = middle - 1
    if found is None:
        raise failed("#N/A", "the value to look up comes before all those in the range")
    if not is_rising and found and cell(found - 1) == wanted:
        raise Unknown("MATCH is not calculated in falling values where the one looked up repeats")
    if isinstance(line, Array) and found == count - 1:
        return float(line.height * line.width)  # The last row given stands for the rest.
    return found + 1.0


def _in_table(
    down: bool, evaluator: Evaluator, wanted: Any, table: Any, offset: Any, is_sorted: Any = True
) -> Value:
    """VLOOKUP and HLOOKUP."""
    known(not isinstance(table, str | bool), "a lookup", "in one text, TRUE or FALSE")
    table = as_table(evaluator, table)
    if given(offset) < 1:
        raise failed("#VALUE!", "the lookup is asked for a row or column before the first")
    keys = index(evaluator, table, *((0.0, 1.0) if down else (1.0, 0.0)))
    position = _match(evaluator, wanted, keys, float(as_flag(given(is_sorted, False))))
    return evaluator.contents(index(evaluator, table, *((position, offset) if down else (offset, position))))


def _lookup(evaluator: Evaluator, wanted: Any, table: Any, results: Any = SKIPPED) -> Value:
    table = as_table(evaluator, table)
    down = table.height >= table.width
    if results is SKIPPED:
        return _in_table(down, evaluator, wanted, table, float(table.width if down else table.height))
    position = _match(evaluator, wanted, index(evaluator, table, *((0.0, 1.0) if down else (1.0, 0.0))))
    if isinstance(results, Area):  # Excel reads on past the end of a range that is too short.
        results = results.sized(*((1, int(position)) if results.width > 1 else (int(position), 1)))
    return evaluator.contents(index(evaluator, results, position))


def _x_match(evaluator: Evaluator, wanted: Any, line: Any, mode: Any = 0.0, direction: Any = 1.0) -> float:
    line, mode, direction = as_table(evaluator, line), given(mode), given(direction, 1.0)
    known(mode != 3, "a lookup", "with a regular expression")
    if mode not in (-1, 0, 1, 2) or direction not in (-2, -1, 1, 2) or min(line.height, line.width) > 1:
        raise failed("#VALUE!", "the lookup needs one row or one column, and modes that Excel knows")
    if abs(direction) == 2:
        keys = [cell for cell in as_array(evaluator, line).cells if cell is not None][:: int(direction / 2)]
        is_sorted = all(OPERATORS["<"](*pair) is True for pair in pairwise(keys))
        known(is_sorted and mode != 2, "a binary search", "on values that repeat or are out of order")
    if mode in (0, 2) and given(wanted, None) is not None:
        return _exact(evaluator, wanted, line, is_pattern=mode == 2, last=direction < 0)
    wanted = given(wanted, None)
    is_near, is_nearer = (OPERATORS[sign] for sign in (("<=", ">") if mode < 0 else (">=", "<")))
    kind = str if isinstance(wanted, str) else type(wanted)
    best = None
    cells = list(enumerate(as_array(evaluator, line).cells, start=1))
    for position, cell in cells if direction > 0 else reversed(cells):
        if isinstance(cell, kind) and is_near(cell, wanted) and (best is None or is_nearer(cell, best[1])):
            best = position, cell
    if best is None:
        others = mode and any(cell is not None and is_near(cell, wanted) is True for _, cell in cells)
        known(not others, "a lookup", "where the nearest value is of another type")
        raise failed("#N/A", "the lookup finds no such value")
    return float(best[0])


def _x_lookup(
    evaluator: Evaluator, wanted: Any, line: Any, results: Any, otherwise: Any = SKIPPED, *modes: Any
) -> Value:
    line, results = as_table(evaluator, line), as_table(evaluator, results)
    down = line.width == 1 and line.height == results.height
    if not down and (line.width != results.width or line.height > 1):
        raise failed("#VALUE!", "the two ranges of XLOOKUP are not equally long")
    try:
        position = _x_match(evaluator, wanted, line, *modes[:2])
    except Failed as failure:
        return given(otherwise, failure.error) if failure.error.code == "#N/A" else failure.error
    return index(evaluator, results, *((position, 0.0) if down else (0.0, position)))


VERSIONS: dict[str, Callable[..., Value]] = {
    "MATCH": _match,
    "VLOOKUP": partial(_in_table, True),
    "HLOOKUP": partial(_in_table, False),
    "LOOKUP": _lookup,
    "XMATCH": _x_match,
    "XLOOKUP": _x_lookup,
}
