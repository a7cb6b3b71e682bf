"""Drawing a command's page on a sheet, through xlwings."""

from __future__ import annotations

from typing import Any

from workbooks import style
from workbooks.charts import CHART_SIZE
from xl_addin.cells import CellError, Grid
from xl_addin.excel.macros import run_macro
from xl_addin.interface import Block, Plot

_CHART_TYPES = {
    "column": "column_clustered",
    "stacked": "column_stacked",
    "bar": "bar_clustered",
    "line": "line",
    "curve": "xy_scatter_lines_no_markers",
    "points": "xy_scatter",
}
_BORDERS = {"bottom": "edge_bottom", "top": "edge_top", "box": "all"}
_POINTS_PER_PIXEL = 0.75


def area_of(sheet: Any, row: int, column: int, rows: int, columns: int) -> Any:
    """A range from a corner counted from 0."""
    return sheet.range((row + 1, column + 1), (row + rows, column + columns))


def write_values(corner: Any, cells: Grid) -> None:
    """Write cells in one go. The apostrophe keeps Excel from reading text as a formula, a number or a date."""
    corner.resize(len(cells), len(cells[0])).value = [[_typed(cell) for cell in row] for row in cells]


def _typed(cell: Any) -> Any:
    if isinstance(cell, str):
        return f"'{cell}" if cell else None
    return cell.code if isinstance(cell, CellError) else cell


def set_format(area: Any, number_format: str, indent: int = 0) -> None:
    sheet = area.sheet
    run_macro(
        sheet.book.app, "WindcoreFormat", sheet.book.name, sheet.name, area.address, number_format, indent
    )


def write_block(sheet: Any, block: Block) -> None:
    area, look = area_of(sheet, block.row, block.column, len(block.cells), len(block.cells[0])), block.style
    if block.formulas:
        area.formula2 = block.cells
    else:
        write_values(area, block.cells)
    area.font.set(name=style.FONT, size=look.size, bold=look.bold, italic=look.italic, color=look.colour)
    if look.fill:
        area.color = look.fill
    if look.align:
        area.horizontal_alignment = look.align
    if look.indent or look.number_format != style.GENERAL:
        set_format(area, look.number_format, look.indent)
    if look.wrap:
        area.wrap_text = True
    if look.border:
        area.borders.set(_BORDERS[look.border], line_style="continuous", color=style.RULE)


def draw_plot(sheet: Any, plot: Plot) -> None:
    """xlwings makes a series of every column in one range, and cannot drop one, so `y_columns` must adjoin.

    Each axis takes its number format from its cells.
    """
    rows, first = plot.last_row - plot.first_row + 1, min(plot.y_columns)
    width, height = (pixels * _POINTS_PER_PIXEL for pixels in CHART_SIZE)
    # As a column chart, so that Excel does not take the first column for x as it would in a scatter chart.
    chart = sheet.charts.add(
        width=width,
        height=height,
        anchor=area_of(sheet, plot.row, plot.column, 1, 1),
        chart_type="column_clustered",
        source=area_of(sheet, plot.first_row - 1, first, rows + 1, len(plot.y_columns)),
        plot_by="columns",
    )
    chart.chart_type = _CHART_TYPES[plot.kind]
    chart.set_x_axis_values(area_of(sheet, plot.first_row, plot.x_column, rows, 1))
    chart.title = plot.title
    chart.category_axis.title, chart.value_axis.title = plot.x_title, plot.y_title
    chart.legend.visible = len(plot.y_columns) > 1
