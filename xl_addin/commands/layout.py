"""A study's report laid out as a page, under the record of its run."""

from __future__ import annotations

import datetime as dt
import itertools
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from xlsxwriter.utility import xl_range

from windcore import __version__
from workbooks import style
from workbooks.charts import CHART_ROWS
from xl_addin.cells import Cell, Grid, digest
from xl_addin.commands.study import Report, Section, Study
from xl_addin.interface import Block, Page, Plot
from xl_addin.spreadsheet.cell_values import transposed

UNCHANGED = "The inputs are as they were at this run."
CHANGED = "The inputs have CHANGED since this run: run it again."
UNKNOWN = "Reprice to see whether the inputs have changed since this run."

_LEFT = 1
_MARGIN, _NARROWEST, _WIDEST = 2.0, 13.0, 60.0
_NOTE_LENGTH = 130
_IDENTIFIER = re.compile(r"[a-z][a-z0-9_]+")


def lay_out(study: Study, report: Report, inputs: Mapping[str, Grid], now: dt.datetime) -> Page:
    digests = {name: digest(cells) for name, cells in inputs.items()}
    run: Grid = [
        ["Item", "Value"],
        ["Time (UTC)", f"{now:%Y-%m-%d %H:%M:%S}"],
        ["windcore release", __version__],
        ["Seed", "none needed" if report.seed is None else str(report.seed)],
    ]
    watched: Grid = [["Input", "Now"]]
    watched += [[re.sub("^(in|data)_", "", name), None] for name in digests]
    sections = [
        *map(_figure_columns_together, report.sections),
        Section("This run", run),
        Section("Inputs", watched),
    ]
    span = max(len(section.table[0]) for section in sections)
    chart_column = (
        _LEFT + 1 + max((len(section.table[0]) for section in sections if section.figure), default=0)
    )

    blocks = [Block(0, _LEFT, [[study.sheet]], style.TITLE), Block(1, _LEFT, [[report.summary]], style.NOTE)]
    plots, row = [], 4
    for section in sections:
        blocks.append(Block(row, _LEFT, [[section.heading, *[None] * (span - 1)]], style.SECTION))
        notes: Grid = [[line] for line in textwrap.wrap(section.note, _NOTE_LENGTH)]
        if notes:
            blocks.append(Block(row + 1, _LEFT, notes, style.NOTE))
        top = row + 1 + len(notes)
        blocks += _table_blocks(section, top)
        height = len(section.table)
        if section.figure and height > 1:
            plots.append(_plot(section, top, chart_column))
            height = max(height, CHART_ROWS)
        row = top + height + 1
    blocks += _watch(digests, top + 1)
    return Page(study.sheet, tuple(blocks), tuple(plots), (_MARGIN, *_widths(sections, span)))


def _watch(digests: Mapping[str, str], first_row: int) -> list[Block]:
    """Formulas that compare each input with its digest, and the line under the title that sums them up."""
    each: Grid = [
        [f'=IFERROR(IF(WIND_DIGEST({name})="{code}","same","changed"),"unknown")']
        for name, code in digests.items()
    ]
    column = xl_range(first_row, _LEFT + 1, first_row + len(digests) - 1, _LEFT + 1)
    otherwise = f'IF(COUNTIF({column},"unknown")>0,"{UNKNOWN}","{UNCHANGED}")'
    status = f'=IF(COUNTIF({column},"changed")>0,"{CHANGED}",{otherwise})'
    return [
        Block(first_row, _LEFT + 1, each, style.PLAIN.showing(style.WORDS), formulas=True),
        Block(2, _LEFT, [[status]], replace(style.PLAIN, bold=True), formulas=True),
    ]


def _figure_columns_together(section: Section) -> Section:
    if section.figure is None:
        return section
    headers = section.table[0]
    drawn = sorted(headers.index(header) for header in section.figure.y)
    others = [column for column in range(len(headers)) if column not in drawn]
    order = others[: drawn[0]] + drawn + others[drawn[0] :]
    return replace(section, table=[[row[column] for column in order] for row in section.table])


def _plot(section: Section, top: int, column: int) -> Plot:
    figure, headers = section.figure, section.table[0]
    assert figure is not None
    x_column = _LEFT + headers.index(figure.x)
    y_columns = tuple(sorted(_LEFT + headers.index(header) for header in figure.y))
    last = top + len(section.table) - 1
    formats = [_column_format(section, headers.index(header)) for header in (figure.x, figure.y[0])]
    axes = [None if number_format == style.WORDS else number_format for number_format in formats]
    titles = (figure.title, figure.x, figure.y_title)
    return Plot(figure.kind, *titles, top + 1, last, x_column, y_columns, top, column, *axes)


def _column_format(section: Section, column: int) -> str:
    header, *cells = (row[column] for row in section.table)
    return (section.formats or {}).get(str(header)) or _suited_format(str(header), cells)


def _table_blocks(section: Section, top: int) -> Iterator[Block]:
    """A block for each header, and one for each run of cells that share a number format."""
    formats = section.formats or {}
    labels = [str(row[0]) for row in section.table[1:]]
    by_row = [formats.get(label) for label in labels]
    for offset, (header, *cells) in enumerate(transposed(section.table)):
        column_format = _column_format(section, offset)
        look = replace(style.HEADER.showing(column_format), number_format=style.GENERAL, wrap=False)
        yield Block(top, _LEFT + offset, [[_plain(header, section)]], look)
        shown = [column_format] * len(cells)
        if offset and column_format != style.WORDS:
            if header == "Value" and "Value" not in formats:  # Each row is a different quantity.
                shown = [
                    _suited_format(label, [cell], words=False)
                    for label, cell in zip(labels, cells, strict=True)
                ]
            shown = [own or usual for own, usual in zip(by_row, shown, strict=True)]
        row = top + 1
        for number_format, run in itertools.groupby(zip(shown, cells, strict=True), key=lambda pair: pair[0]):
            values: Grid = [[cell if offset else _plain(cell, section)] for _, cell in run]
            yield Block(row, _LEFT + offset, values, style.PLAIN.showing(number_format))
            row += len(values)


def _plain(cell: Cell, section: Section) -> Cell:
    """Words for an identifier. Names compare without case, spaces and `_`, so a model table stays one."""
    if not isinstance(cell, str):
        return cell
    return (section.labels or {}).get(cell, style.plain(cell) if _IDENTIFIER.fullmatch(cell) else cell)


def _suited_format(header: str, cells: Sequence[Cell], *, words: bool = True) -> str:
    numbers = [abs(cell) for cell in cells if type(cell) is float]
    if not numbers:
        return style.WORDS if words else style.GENERAL
    if all(number.is_integer() for number in numbers):
        return style.YEAR if "year" in header.lower() or max(numbers) < 3000 else style.WHOLE
    for least, number_format in ((1000, style.WHOLE), (10, style.TWO_PLACES), (1, style.THREE_PLACES)):
        if max(numbers) >= least:
            return number_format
    return style.FOUR_PLACES if max(numbers) >= 1e-3 else "0.00E+00"


def _widths(sections: Sequence[Section], span: int) -> list[float]:
    """Wide enough for each column's text. A table's last column may run on past it, if it is all words."""
    widths = [_NARROWEST] * span
    for section in sections:
        all_words = _column_format(section, -1) == style.WORDS
        for number, row in enumerate(section.table):
            runs_on = all_words and number > 0 and section.figure is None and len(row) > 2
            for column, cell in enumerate([_plain(row[0], section), *row[1 : -1 if runs_on else None]]):
                length = (
                    len(cell) if isinstance(cell, str) else len(f"{cell:,.2f}") if type(cell) is float else 0
                )
                widths[column] = min(_WIDEST, max(widths[column], length + 3.0))
    return widths
