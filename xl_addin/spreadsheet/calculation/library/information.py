"""The functions that tell a value's type, and the volatile ones."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from typing import Any

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_flag
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import given, known, need
from xl_addin.spreadsheet.calculation.values import Value, cell_by_cell, failed
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS, CellError, to_serials


def _only(evaluator: Evaluator, value: Any, work: Callable[[Any], Any]) -> Value:
    """N and T look at a range's first cell alone, and at every cell of an array."""
    contents = evaluator.contents(value.corner.area if isinstance(value, Area) else given(value, None))
    return cell_by_cell(lambda cell: cell if isinstance(cell, CellError) else work(cell), [contents])


def _error_type(evaluator: Evaluator, value: Any) -> float:
    """A file holds Excel's newer errors as #VALUE!, with a mark on the cell."""
    need(isinstance(value, CellError), "#N/A")
    origin = getattr(value, "origin", None)
    is_marked = origin and "vm" in evaluator.document.sheets[origin.sheet].cell_attributes.get(origin, ())
    classic = list(ERROR_NUMBERS)[:7]
    return (
        known(value.code in classic and not is_marked, "ERROR.TYPE", "for newer errors")
        and classic.index(value.code) + 1.0
    )


def _now(evaluator: Evaluator) -> float:
    evaluator.calculation.volatile.add(evaluator.place)
    return float(to_serials(evaluator.calculation.now))


def _random(evaluator: Evaluator) -> float:
    """Seeded by the cell, so that a price can be derived again."""
    evaluator.calculation.volatile.add(evaluator.place)
    evaluator.draws += 1
    return random.Random(f"{evaluator.place} {evaluator.draws}").random()


def _random_between(evaluator: Evaluator, low: Any, high: Any) -> float:
    first, last = math.ceil(given(low)), math.floor(given(high))
    if first > last:
        raise failed("#NUM!", "RANDBETWEEN is given its larger bound first")
    return float(first + int(_random(evaluator) * (last - first + 1)))


VERSIONS: dict[str, Callable[..., Value]] = {
    "ISBLANK": lambda _, value: value is None,
    "ISERR": lambda _, value: isinstance(value, CellError) and value.code != "#N/A",
    "ISERROR": lambda _, value: isinstance(value, CellError),
    "ISLOGICAL": lambda _, value: isinstance(value, bool),
    "ISNA": lambda _, value: isinstance(value, CellError) and value.code == "#N/A",
    "ISNONTEXT": lambda _, value: not isinstance(value, str),
    "ISNUMBER": lambda _, value: type(value) is float,
    "ISTEXT": lambda _, value: isinstance(value, str),
    "ERROR.TYPE": _error_type,
    "TRUE": lambda _: True,
    "FALSE": lambda _: False,
    "NOT": lambda _, value: not as_flag(given(value)),
    "NA": lambda _: CellError("#N/A", "the formula gives NA()"),
    "N": lambda evaluator, value: _only(
        evaluator, value, lambda cell: 0.0 if isinstance(cell, str) else float(cell or 0)
    ),
    "T": lambda evaluator, value: _only(evaluator, value, lambda cell: cell if isinstance(cell, str) else ""),
    "NOW": _now,
    "TODAY": lambda evaluator: _now(evaluator) // 1,
    "RAND": _random,
    "RANDBETWEEN": _random_between,
}
