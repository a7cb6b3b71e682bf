"""The worksheet functions as xlwings sees them. For its Import Functions, this is the UDF module to name."""

from __future__ import annotations

import gc
import inspect
from typing import Any

import xlwings as xw
from xlwings.conversion import Accessor, Pipeline

from xl_addin.declaration import WorksheetFunction
from xl_addin.excel.calls import call
from xl_addin.functions import all_functions

CALLER = "calling_cell"


class AsGiven(Accessor):  # type: ignore[misc]
    """Hand over a range as a range, and anything else as COM delivered it.

    xlwings' own converters would read a million rows for `A:A`, an error as a blank and `#SPILL!` as a number.
    """

    @classmethod
    def reader(cls, options: dict[str, Any]) -> Any:
        def keep(context: Any) -> None:
            if context.range is not None:
                context.value = context.range

        return Pipeline().append_stage(keep)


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
