"""Calls of windcore's own functions, each distinct one computed once."""

from __future__ import annotations

import difflib
import hashlib
from collections.abc import Container, Sequence

from windcore import checks
from xl_addin.cells import CellError, Grid
from xl_addin.declaration import OPTIONS, WorksheetFunction
from xl_addin.functions import all_functions
from xl_addin.headless.prefixes import calls_add_in
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.coercion import as_text
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.values import Array, Failure, Value, from_grid

Results = dict[tuple[object, ...], Grid | CellError]
"""By the function and the digests of its arguments, so they hold from one calculation to the next."""

_EXPLAINS_ERRORS = "WIND_ERROR"


class AddInCalls:
    """`seeds` holds those that each function was given, or took by default.

    `given_errors` holds, for each formula that gave a call an error, where that error began.
    """

    stamp = "windcore_format"
    is_called_in = staticmethod(calls_add_in)

    def __init__(self) -> None:
        self.names: Container[str] = all_functions()
        self._results: Results = {}

    def start(self) -> None:
        self.seeds: dict[str, set[str]] = {}
        self.callers: set[Place] = set()
        self.given_errors: dict[Place, Place | None] = {}
        self._digests: dict[Area, bytes] = {}

    def forget(self) -> None:
        self._digests.clear()

    def call(self, evaluator: Evaluator, name: str, arguments: Sequence[Value]) -> Value:
        function = all_functions()[name]
        explains = function.name == _EXPLAINS_ERRORS
        for argument in arguments:
            if isinstance(argument, Area):
                evaluator.read(argument, unknown_too=explains)
        if (
            evaluator.calculation.order.waiting
        ):  # Once all is calculated, names and charts are only looked at.
            self.callers.add(evaluator.place)
            if not explains and (given := next(filter(None, map(evaluator.error_in, arguments)), None)):
                self.given_errors[evaluator.place] = given.origin if isinstance(given, Failure) else None
        sheets = evaluator.document.sheets
        cut = [sheets[each.sheet].used(each) if isinstance(each, Area) else each for each in arguments]
        key = (function.name, *(self._digest(evaluator, argument) for argument in cut))
        if key not in self._results:
            evaluator.calculation.report(f"Calculating {function.name} in {evaluator.place}")
            self._results[key] = function.evaluate(*(_grid(evaluator, argument) for argument in cut))
        self._note_seed(evaluator, function, cut)
        result = self._results[key]
        if not isinstance(result, CellError):
            return from_grid(result)
        for argument in cut:
            error = evaluator.error_in(
                argument, lambda error: bool(error.reason) and error.code in result.reason
            )
            if isinstance(error, Failure):
                return Failure(result.code, error.reason, error.origin, error.cause)
            if error:
                return CellError(result.code, error.reason)
        return result

    def no_such_function(self, name: str) -> str:
        nearest = difflib.get_close_matches(name, all_functions(), n=1, cutoff=0.8)
        hint = f"; did you mean {nearest[0]}?" if nearest else ""
        return f"{name} is not a function that can be calculated without Excel{hint}"

    def _digest(self, evaluator: Evaluator, argument: Value) -> bytes:
        if isinstance(argument, Area) and argument in self._digests:
            return self._digests[argument]
        digest = hashlib.blake2b(ascii(_grid(evaluator, argument)).encode(), digest_size=16).digest()
        if isinstance(argument, Area) and not evaluator.calculation.order.open.first(argument):
            self._digests[argument] = digest
        return digest

    def _note_seed(
        self, evaluator: Evaluator, function: WorksheetFunction, arguments: Sequence[Value]
    ) -> None:
        declared = next((each for each in function.arguments + function.options if each.name == "seed"), None)
        if declared is None:
            return
        seed = None
        for parameter, argument in zip(function.parameters, arguments, strict=False):
            if parameter.name == "seed":
                seed = _grid(evaluator, argument)[0][0]
            elif parameter.name == OPTIONS:
                rows = _grid(evaluator, argument)
                seed = next((row[1] for row in rows if row[1:] and checks.key(str(row[0])) == "seed"), seed)
        if seed in (None, "") or isinstance(seed, CellError):
            spelled = "its default" if declared.default is None else str(declared.default)
        else:
            spelled = as_text(seed)
        self.seeds.setdefault(function.name, set()).add(spelled)


def _grid(evaluator: Evaluator, argument: Value) -> Grid:
    if isinstance(argument, Area):
        return evaluator.document.sheets[argument.sheet].grid(argument)
    contents = evaluator.contents(argument)
    return contents.grid() if isinstance(contents, Array) else [[contents]]
