"""One declaration for each worksheet function. Every host, and the reference page, is driven by it."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, get_args, get_type_hints

from windcore import checks
from windcore.errors import InputError, LimitError, NoSolutionError, RowError
from xl_addin.cells import Call, CellError, Grid, Kind, to_cells, to_grid
from xl_addin.cells.speed_units import check_units
from xl_addin.cells.tables import named_rows
from xl_addin.failures import plain_message
from xl_addin.spreadsheet.cell_values import is_blank

MAX_RESULT_ROWS = 65_535
"""The most rows that VBA is known to hand back to a cell. Every host keeps to it, so that all agree."""

REQUIRED = inspect.Parameter.empty
OPTIONS = "options"


@dataclass(frozen=True)
class Argument:
    """A positional argument or an option. `default` is REQUIRED, or None where the engine chooses."""

    name: str
    kind: Kind
    default: Any

    @property
    def required(self) -> bool:
        return self.default is REQUIRED


@dataclass(frozen=True)
class Sample:
    """Data that the examples may call by name. `make` returns what a worksheet function would."""

    name: str
    description: str
    make: Callable[[], Any]


@dataclass(frozen=True, eq=False)
class WorksheetFunction:
    body: Callable[..., Any]
    category: str
    example: str
    blank: Collection[str] | bool

    @property
    def name(self) -> str:
        return self.body.__name__.upper()

    @property
    def wizard_category(self) -> str:
        return f"windcore: {self.category}"

    @property
    def help(self) -> str:
        """The docstring's first paragraph, which the Function Wizard shows."""
        return " ".join((inspect.getdoc(self.body) or "").partition("\n\n")[0].split())

    @property
    def details(self) -> str:
        """The rest of the docstring, which the reference page shows."""
        return (inspect.getdoc(self.body) or "").partition("\n\n")[2]

    @property
    def arguments(self) -> tuple[Argument, ...]:
        return self._declared[0]

    @property
    def options(self) -> tuple[Argument, ...]:
        return self._declared[1]

    @cached_property
    def parameters(self) -> tuple[Argument, ...]:
        """What a formula passes: the arguments, then `options` if there are any."""
        if not self.options:
            return self.arguments
        names = ", ".join(option.name for option in self.options)
        text = f"Two columns of names and values: {names}."
        if len(text) > 240:
            text = text[:235].rpartition(", ")[0] + ", ..."
        return (*self.arguments, Argument(OPTIONS, Kind(text), None))

    @cached_property
    def _declared(self) -> tuple[tuple[Argument, ...], tuple[Argument, ...]]:
        hints = inspect.get_annotations(self.body, eval_str=True)
        arguments, options = [], []
        for name, parameter in inspect.signature(self.body).parameters.items():
            if parameter.kind is parameter.VAR_KEYWORD:
                options += _shared_options(get_args(hints[name])[0])
            elif parameter.kind is parameter.KEYWORD_ONLY:
                options.append(Argument(name, _kind(name, hints[name]), parameter.default))
            else:
                arguments.append(Argument(name, _kind(name, hints[name]), parameter.default))
        return tuple(arguments), tuple(options)

    def __call__(self, *values: Any) -> Grid:
        """The result for cell values, None standing for an omitted one. Raises `WindcoreError`."""
        result = self.apply(self.body, *values)
        if hasattr(result, "shape") and result.shape:
            checks.within_limit("rows in the result", result.shape[0], MAX_RESULT_ROWS - 1)
        return to_cells(result, self.blank)

    def apply(self, body: Callable[..., Any], *values: Any) -> Any:
        """What any `body` returns for this function's arguments, read from cell values."""
        if len(values) > len(self.parameters):
            raise InputError(f"it takes at most {len(self.parameters)} arguments, not {len(values)}")
        grids = {
            parameter.name: to_grid(value) for parameter, value in zip(self.parameters, values, strict=False)
        }
        if self.options and OPTIONS in grids:
            grids |= self._option_grids(grids.pop(OPTIONS))
        call = Call()
        read = {}
        for argument in sorted(self.arguments + self.options, key=lambda each: each.kind.along is not None):
            grid = grids.get(argument.name, [[None]])
            if argument.kind.takes_blank or not is_blank(grid):
                read[argument.name] = argument.kind.read(argument.name, grid, call)
            elif argument.required:
                raise InputError(f"{argument.name} is required, but is blank or left out")
        if call.speed_units:
            check_units(
                call.speed_units, (grid for name, grid in grids.items() if name not in call.speed_units)
            )
        try:
            return body(**read)
        except RowError as error:
            raise call.locate(error) from None

    def evaluate(self, *values: Any) -> Grid | CellError:
        """What the cell shows: the result, or an Excel error with its reason. It never raises."""
        try:
            with warnings.catch_warnings(action="ignore"):
                return self(*values)
        except Exception as error:
            code = "#NUM!" if isinstance(error, NoSolutionError | LimitError | MemoryError) else "#VALUE!"
            return CellError(code, f"{self.name}: {plain_message(error)}")

    def _option_grids(self, grid: Grid) -> dict[str, Grid]:
        if is_blank(grid):
            return {}
        names = [option.name for option in self.options]
        rows = named_rows(OPTIONS, grid)
        return {checks.choice(OPTIONS, label, names): [cells] for label, (_, cells) in rows.items()}


@cache
def _shared_options(group: type) -> list[Argument]:
    hints = get_type_hints(group, include_extras=True)
    return [Argument(name, _kind(name, hint), None) for name, hint in hints.items()]


def _kind(name: str, hint: Any) -> Kind:
    for extra in getattr(hint, "__metadata__", ()):
        if isinstance(extra, Kind):
            return extra
    raise TypeError(f"{name} needs a type of the form Annotated[type, Kind(help)]")


def worksheet_function(
    category: str, example: str, *, blank: Collection[str] | bool = ()
) -> Callable[[Callable[..., Any]], WorksheetFunction]:
    """Declare a function; docs/architecture.md shows how.

    Its name in capitals is the formula's. Keyword-only parameters, and the fields of an `Unpack`ed TypedDict,
    are its options. `blank` names the result's columns in which NaN stands for an empty cell.
    """
    return lambda body: WorksheetFunction(body, category, example, blank)
