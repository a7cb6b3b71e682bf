"""The argument that takes a power curve, and the options that go with it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypedDict

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.wind.curves import GENERIC, PowerCurve, curve_from_points, generic_curve, power_curve
from xl_addin.cells.columns import is_header, upright
from xl_addin.cells.scalars import Call, Kind, Number, described
from xl_addin.cells.tables import Matrix
from xl_addin.spreadsheet.cell_values import Grid, transposed, trimmed

_HELP = (
    "A name from POWER_CURVES(); Generic, with the options rated_kw and rotor_diameter; "
    "or two columns: speed in m/s, and kW or Cp. V80 if left out."
)
_OTHER_UNITS = re.compile(r"(?<![a-z])(km/?h|kph|knots?|kts?|mph|mw|w|watts?)(?![a-z])")


@dataclass(frozen=True, eq=False)
class CurvePoints:
    """A range of speeds and values, which are kW or Cp according to the options."""

    speeds: Floats
    values: Floats


CurveInput = str | CurvePoints


class CurveOptions(TypedDict, total=False):
    air_density: Annotated[
        float, Number("The site's air density, kg/m³. Curves in kW are taken as for 1.225.")
    ]
    rotor_diameter: Annotated[
        float, Number("In m, for a Generic curve. With a range, it says that the values are Cp, not kW.")
    ]
    rated_kw: Annotated[
        float, Number("The turbine's rating in kW. For a range in kW, its highest value if left out.")
    ]


class Curve(Kind):
    """A `CurveInput`, for `chosen_curve`."""

    def __init__(self, help: str = _HELP) -> None:
        super().__init__(help)

    def read(self, name: str, grid: Grid, call: Call) -> CurveInput:
        cells = trimmed(upright(grid))
        first = cells[0][0]
        if cells == [[first]]:
            if not isinstance(first, str):
                raise InputError(f"{name}: expected a name or two columns, found {described(first)}")
            return first.strip()
        if len(cells) == 2 and len(cells[0]) > 2:
            cells = transposed(cells)
        if len(cells[0]) != 2:
            raise InputError(f"{name}: expected two columns, speed and kW or Cp, found {len(cells[0])}")
        for header in filter(is_header, cells[0]):
            if _OTHER_UNITS.search(str(header).casefold()):
                raise RowError(name, 0, f"a column is headed {header!r}; give speeds in m/s and power in kW")
        points = Matrix("").read(name, cells, call).to_numpy()
        return CurvePoints(points[:, 0], points[:, 1])


def chosen_curve(
    curve: CurveInput, options: Mapping[str, Any] | None = None, *, of_farm: bool = False
) -> PowerCurve:
    """The curve that an argument and the `CurveOptions` among `options` describe. A farm's may have any size."""
    given = {name: value for name, value in (options or {}).items() if name in CurveOptions.__annotations__}
    if isinstance(curve, CurvePoints):
        if of_farm and "rotor_diameter" not in given:
            given.setdefault("rated_kw", curve.values.max())
        return curve_from_points(curve.speeds, curve.values, **given)
    density = given.pop("air_density", None)
    if checks.key(curve) == checks.key(GENERIC):
        if len(given) < 2:
            raise InputError("a Generic curve needs the options rated_kw and rotor_diameter")
        return power_curve(generic_curve(**given), density)
    if given:
        raise InputError(
            f"rotor_diameter and rated_kw go with Generic or a curve given as a range, not with {curve!r}"
        )
    return power_curve(curve, density)


def other_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options less those that `chosen_curve` uses."""
    return {name: value for name, value in options.items() if name not in CurveOptions.__annotations__}
