"""Page set-up: one page wide, and no chart across a break."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

_A4 = (842 - 72, 595 - 94)
"""The printable width and height of a landscape page, in points."""
_A4_UPRIGHT = (595 - 72, 842 - 94)
_POINTS = 0.75  # To a pixel.
_SLACK = 0.85  # Programs and printers differ in the widths of columns, and so in the scale.
_SHRINK = 1.35  # A sheet of at most so many pages is shrunk to one.


@dataclass(frozen=True)
class Placed:
    """A chart's corner, and its width and height in pixels."""

    row: int
    column: int
    size: tuple[int, int]


def set_up(worksheet: Any) -> None:
    worksheet.set_landscape()
    worksheet.set_paper(9)
    worksheet.fit_to_pages(1, 0)
    worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
    worksheet.set_footer("&L&8&A&R&8Page &P of &N")


def last_row(worksheet: Any, chart: Placed) -> int:
    row, left = chart.row, chart.size[1] + 6
    while (left := left - worksheet._size_row(row)) > 0:
        row += 1
    return row


def keep_charts_whole(
    worksheet: Any, charts: Sequence[Placed], rows: int, columns: int, headings: Collection[int]
) -> None:
    """Break the pages clear of the charts, and at `headings` where possible. `rows` and `columns` are in use."""
    if not charts or worksheet.fit_height:
        return
    lefts = [
        sum(map(worksheet._size_col, range(column))) for column in (columns, *(c.column for c in charts))
    ]
    width = _POINTS * max(lefts[0], *(left + c.size[0] for left, c in zip(lefts[1:], charts, strict=True)))
    paper = _A4_UPRIGHT if worksheet.orientation else _A4
    room = _SLACK * paper[1] * max(1, width / paper[0]) / _POINTS
    spans = [(chart.row, last_row(worksheet, chart)) for chart in charts]
    lowest = max(bottom for _, bottom in spans)
    heights = [worksheet._size_row(row) for row in range(max(rows, lowest + 1))]
    if sum(heights) <= _SHRINK * room:
        worksheet.fit_to_pages(1, 1)
        return
    breaks = [0]
    for row in range(lowest + 1):
        if sum(heights[breaks[-1] : row + 1]) > room:
            clear = [at for at in range(breaks[-1] + 1, row + 1) if not any(a < at <= b for a, b in spans)]
            if not clear or (
                len(breaks) == 1 and clear[-1] <= 4
            ):  # Charts that overlap fill more than a page.
                worksheet.set_portrait()
                worksheet.fit_to_pages(1, 1)
                return
            breaks.append(max([at for at in clear[len(clear) // 3 :] if at in headings], default=clear[-1]))
    worksheet.set_h_pagebreaks(breaks[1:])
