"""Native charts in the house style."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from workbooks import style

ChartKind = Literal["column", "stacked", "bar", "line", "curve", "points"]
"""`line` joins values over categories; `curve` and `points` set them against numbers. `bar` lies flat."""

SERIES_PREFIXES = ("series_", "chart_")
"""Of the names that make a series as long as its table. Format version 1 used the second."""

CHART_ROWS = 17
CHART_SIZE = (560, 320)
"""Pixels. A chart covers about CHART_ROWS rows of the default height."""

_TYPES: dict[str, dict[str, str]] = {
    "column": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "line": {"type": "line"},
    "curve": {"type": "scatter", "subtype": "straight"},
    "points": {"type": "scatter"},
}


@dataclass(frozen=True)
class Series:
    """`values` is a reference without its `=`. `kind` draws a line over columns, or a curve through points."""

    name: str
    values: str
    kind: ChartKind | None = None


@dataclass(frozen=True)
class Chart:
    kind: ChartKind
    title: str
    x_title: str
    y_title: str
    x: str
    series: Sequence[Series]
    x_format: str | None = None
    y_format: str | None = None
    overlap: bool = False
    """Draw the bars of one category over each other, as a tornado chart does."""
    y_max: float | None = None


def draw(workbook: Any, chart: Chart, size: tuple[int, int] = CHART_SIZE) -> Any:
    """The XlsxWriter chart, ready to insert."""
    drawn = workbook.add_chart(_TYPES[chart.kind])
    overlay = None
    for number, series in enumerate(chart.series):
        kind = series.kind or chart.kind
        target = drawn
        if _TYPES[kind]["type"] != _TYPES[chart.kind]["type"]:
            target = overlay = overlay or workbook.add_chart(_TYPES[kind])
        look = _look(kind, style.SERIES_COLOURS[number % len(style.SERIES_COLOURS)], chart.overlap)
        target.add_series(
            {"name": series.name, "categories": f"={chart.x}", "values": f"={series.values}", **look}
        )
    if overlay:
        drawn.combine(overlay)
    along = _axis(chart.x_title, chart.x_format, grid=False) | {"reverse": chart.kind == "bar"}
    up = _axis(chart.y_title, chart.y_format, grid=True) | {"max": chart.y_max}
    if chart.kind == "bar":  # XlsxWriter's x axis is the horizontal one, which here holds the values.
        along, up = up | {"label_position": "high"}, along
    drawn.set_x_axis(along)
    drawn.set_y_axis(up)
    drawn.set_title({"name": chart.title, "name_font": _font(11, style.NAVY, bold=True), "overlay": False})
    drawn.set_legend({"position": "bottom", "font": _font(9)} if len(chart.series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": style.RULE}})
    drawn.set_size({"width": size[0], "height": size[1]})
    return drawn


def _look(kind: ChartKind, colour: str, overlap: bool) -> dict[str, Any]:
    if kind == "points":
        marker = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
        return {"line": {"none": True}, "marker": marker}
    if kind in ("line", "curve"):
        return {"line": {"color": colour, "width": 1.75}, "marker": {"type": "none"}}
    return {"fill": {"color": colour}, "gap": 50, **({"overlap": 100} if overlap else {})}


def _axis(title: str, number_format: str | None, *, grid: bool) -> dict[str, Any]:
    return {
        "name": title,
        "name_font": _font(9),
        "num_font": _font(9),
        "label_position": "low",
        "line": {"color": style.RULE},
        "major_gridlines": {"visible": grid, "line": {"color": "#E5E5E5"}},
        **({"num_format": number_format} if number_format else {}),
    }


def _font(size: int, colour: str = style.GREY, *, bold: bool = False) -> dict[str, Any]:
    return {"name": style.FONT, "size": size, "color": colour, "bold": bold}
