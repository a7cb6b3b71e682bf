"""A column headed in one unit of speed must not be priced in another."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from windcore.errors import InputError
from windcore.wind.speeds import SPEED_FACTORS, UNIT_SPELLINGS
from xl_addin.spreadsheet.cell_values import Cell, Grid

_UNITS = {unit: unit for unit in SPEED_FACTORS} | UNIT_SPELLINGS
_IN_HEADER = re.compile(rf"(?<![a-z])(?:{'|'.join(map(re.escape, _UNITS))})(?![a-z])")
_MOST_OPTIONS = 500


def header_unit(headers: Sequence[Cell]) -> str | None:
    """The unit of speed that the last header names, as in "Wind (knots)" or "ws_kmh"."""
    header = next((cell for cell in reversed(headers) if isinstance(cell, str)), "")
    found = _IN_HEADER.findall(header.casefold())
    return _UNITS[found[-1]] if found else None


def check_units(headed: Mapping[str, str], grids: Iterable[Grid]) -> None:
    """A header's unit other than m/s must be one that the call names, in an option or a model table."""
    cells = (cell for grid in grids if len(grid) <= _MOST_OPTIONS for row in grid for cell in row)
    named = {_UNITS.get(cell.strip().casefold()) for cell in cells if isinstance(cell, str)}
    for name, unit in headed.items():
        if unit != "m/s" and unit not in named:
            raise InputError(
                f"{name}: the header says {unit}, but the values would not be read in that unit; set the "
                "unit in the options, or convert them to m/s and change the header"
            )
