"""A study: a calibration that reads named inputs and reports on a sheet of its own."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from windcore import checks
from windcore.wind.curves import GENERIC
from workbooks.charts import ChartKind
from workbooks.turbine import OWN_CURVE
from xl_addin.cells import Grid
from xl_addin.commands.command import Request
from xl_addin.functions.wind.index import power_curve
from xl_addin.interface import Fill
from xl_addin.spreadsheet.reporting import Progress


@dataclass(frozen=True)
class Figure:
    """A chart beside a section: the columns headed `y` against the one headed `x`."""

    kind: ChartKind
    title: str
    x: str
    y: Sequence[str]
    y_title: str


@dataclass(frozen=True)
class Section:
    """A table under its header row, as a worksheet function or `to_cells` returns it.

    `formats` gives number formats by header, or by the first cell of a row, which wins. Other numbers get
    a format that suits their size. Identifiers among the headers and row names are shown as words, or as
    `labels` gives them.
    """

    heading: str
    table: Grid
    formats: Mapping[str, str] | None = None
    note: str = ""
    figure: Figure | None = None
    labels: Mapping[str, str] | None = None


@dataclass(frozen=True)
class Report:
    """`summary` is the one line that the user is told. `fills` write into the workbook's own input areas."""

    summary: str
    sections: Sequence[Section]
    seed: int | None = None
    fills: Sequence[Fill] = ()


@dataclass(frozen=True, eq=False)
class Study:
    """It applies to any workbook that has all the names in `inputs`; `compute` gets their cells by name.

    `sheet` is the name and the title of the sheet it writes, and `template` the template made for it. `complete`
    gives cells that `compute` gets in place of the workbook's, for what the user is asked and the workbook
    must not keep, such as a folder. The names in `optional` are inputs too, where the workbook has them.
    """

    name: str
    sheet: str
    help: str
    template: str
    inputs: Sequence[str]
    compute: Callable[[Mapping[str, Grid], Progress], Report]
    complete: Callable[[Mapping[str, Grid], Request], dict[str, Grid]] | None = None
    optional: Sequence[str] = ()


def curve_in_use(inputs: Mapping[str, Grid]) -> Grid:
    """A function's `curve` argument, from `in_curve`, `in_own_curve` and the optional `generic_turbine`."""
    name = checks.key(str(inputs["in_curve"][0][0]))
    if name == checks.key(GENERIC):
        return power_curve(inputs["in_curve"], inputs.get("generic_turbine", [[None]]))
    return inputs["in_own_curve" if name == checks.key(OWN_CURVE) else "in_curve"]
