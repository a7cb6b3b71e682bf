"""The worksheet functions as xlwings sees them. For its Import Functions, this is the UDF module to name."""

from __future__ import annotations

import functools
import gc
import inspect
from typing import Any

import xlwings as xw
from xlwings import conversion

from xl_addin.declaration import WorksheetFunction
from xl_addin.excel.calls import call
from xl_addin.functions import all_functions

CALLER = "calling_cell"


class AsGiven:
    """In place of a converter: hand over a range as a range, and anything else as COM delivered it.

    xlwings' own converters would read a million rows for `A:A`, an error as a blank and `#SPILL!` as a number.
    """


def _read(area: Any, value: Any, options: dict[str, Any], *more: Any, **named: Any) -> Any:
    """xlwings asks Excel five questions about a range before it reaches any converter, so ours goes first."""
    if options.get("convert") is AsGiven:
        return value if area is None else area
    return _xlwings_read(area, value, options, *more, **named)


_xlwings_read = inspect.unwrap(conversion.read)
conversion.read = functools.wraps(_xlwings_read)(_read)


def _registered(function: WorksheetFunction) -> Any:
    def udf(*values: Any) -> list[list[Any]]:
        return call(function, values[:-1], values[-1])

    # Every argument is optional to Excel, which would otherwise refuse a missing one without saying why.
    names = [parameter.name for parameter in function.parameters] + [CALLER]
    signature = [
        inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None) for name in names
    ]
    udf.__signature__ = inspect.Signature(signature)  # type: ignore[attr-defined]
    udf.__name__, udf.__doc__, udf.__annotations__ = function.name, function.help, {}
    for parameter in function.parameters:
        udf = xw.arg(parameter.name, AsGiven, doc=parameter.kind.help)(udf)
    udf = xw.arg(CALLER, AsGiven, vba="Application.Caller")(udf)
    return xw.func(category=function.wizard_category)(xw.ret("raw")(udf))


# Excel waits for this import. What it makes lasts as long as the process, so the collector need not look at it.
gc.disable()
try:
    globals().update({name: _registered(function) for name, function in all_functions().items()})
    gc.freeze()
finally:
    gc.enable()
