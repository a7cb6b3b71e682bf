"""A whole sheet that windcore writes: a command's page, or the audit of a shared copy."""

from __future__ import annotations

import io
import re

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from windcore.errors import InputError
from workbooks import printing, style
from workbooks.charts import CHART_SIZE, Chart, Series, draw
from xl_addin.cells import Cell
from xl_addin.interface import Page, Plot
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.operators import MAX_TEXT
from xl_addin.spreadsheet.cell_values import to_cell
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import RELATION_ID, Element, tag
from xl_addin.spreadsheet.xlsx.package import Package
from xl_addin.spreadsheet.xlsx.styles import Styles
from xl_addin.spreadsheet.xlsx.worksheet import Formula, Worksheet

_SHEET_NAME = re.compile(r"(?!')[^\[\]:*?/\\\x00-\x1f]{1,31}(?<!')")
_DRAWN_SHEET = "xl/worksheets/sheet1.xml"


def storable(value: object) -> Cell:
    """A value as it goes into a cell. Text stays text whatever it spells, and empty text is an empty cell."""
    if isinstance(value, str):
        if len(value) > MAX_TEXT:
            raise InputError(f"a cell holds at most {MAX_TEXT:,} characters, not {len(value):,}")
        return str(value) or None
    cell = to_cell(value)
    if type(cell) is float and cell - cell != 0:
        raise InputError(f"a cell cannot hold the number {cell}")
    return cell


class DrawnPage:
    """Making one checks the page and has XlsxWriter draw its frame and charts. After that, `put_in` cannot fail."""

    def __init__(self, page: Page) -> None:
        if not _SHEET_NAME.fullmatch(page.name):
            raise InputError(f"{page.name!r} cannot be the name of a sheet")
        self.page = page
        self._cells: dict[tuple[int, int], tuple[Cell, int]] = {}
        for number, block in enumerate(page.blocks):
            for row, cells in enumerate(block.cells, start=block.row + 1):
                if not Area("", row, block.column + 1, row, block.column + max(len(cells), 1)).on_sheet:
                    raise InputError(f"the page {page.name} does not fit on a sheet")
                for column, cell in enumerate(cells, start=block.column + 1):
                    self._cells[row, column] = storable(cell), number
        self._drawn = self._draw()

    def put_in(self, document: Document, styles: Styles, *, hidden: bool = False) -> Worksheet:
        """Add the sheet, or replace all that the sheet of that name holds."""
        sheet = document.sheet(self.page.name) or document.add_sheet(self.page.name, hidden=hidden)
        sheet = document.empty_sheet(sheet.name, self._frame(document, sheet))
        for link in self._drawn.relationships(_DRAWN_SHEET, "drawing"):
            part = self._copy_drawing(link.target, document.package)
            sheet.root.find(tag("drawing")).set(
                RELATION_ID, document.package.relate(sheet.part, "drawing", part)
            )
        looks = [styles.of(block.style) for block in self.page.blocks]
        for (row, column), (cell, number) in self._cells.items():
            sheet.set_style(row, column, looks[number])
            if self.page.blocks[number].formulas and isinstance(cell, str) and cell.startswith("="):
                place = Place(sheet.name, row, column)
                sheet.set_formula(place, Formula.at(place, cell[1:]))
            else:
                sheet.put(row, column, cell)
        return sheet

    def _frame(self, document: Document, sheet: Worksheet) -> Element:
        root = self._drawn.xml(_DRAWN_SHEET)
        view = root.find(f"{tag('sheetViews')}/{tag('sheetView')}")
        if document.active_sheet != sheet.name:
            del view.attrib["tabSelected"]
        return root

    def _copy_drawing(self, drawing: str, package: Package) -> str:
        root = self._drawn.xml(drawing)
        part = package.add("xl/drawings/drawing{}.xml", root, self._drawn.content_type(drawing))
        charts = {link.id: link.target for link in self._drawn.relationships(drawing)}
        for element in root.iterfind(f".//*[@{RELATION_ID}]"):
            chart = charts[element.get(RELATION_ID)]
            copy = package.add(
                "xl/charts/chart{}.xml", self._drawn.read(chart), self._drawn.content_type(chart)
            )
            element.set(RELATION_ID, package.relate(part, "chart", copy))
        package.put(part, root)
        return part

    def _draw(self) -> Package:
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            sheet = book.add_worksheet(self.page.name)
            sheet.hide_gridlines(2)
            printing.set_up(sheet)
            for column, width in enumerate(self.page.widths):
                sheet.set_column(column, column, width)
            for plot in self.page.plots:
                placing = {"object_position": 2, "description": plot.title}
                sheet.insert_chart(plot.row, plot.column, draw(book, self._chart(plot)), placing)
            charts = [printing.Placed(plot.row, plot.column, CHART_SIZE) for plot in self.page.plots]
            headings = {block.row for block in self.page.blocks if block.style == style.SECTION}
            rows = max((row for row, _ in self._cells), default=0)
            printing.keep_charts_whole(sheet, charts, rows, len(self.page.widths), headings)
        return Package(self.page.name, content.getvalue())

    def _chart(self, plot: Plot) -> Chart:
        def cells(column: int, first: int, last: int) -> str:
            return f"{quote_sheetname(self.page.name)}!{xl_range_abs(first, column, last, column)}"

        header = plot.first_row - 1
        series = [
            Series(f"={cells(column, header, header)}", cells(column, plot.first_row, plot.last_row))
            for column in plot.y_columns
        ]
        x = cells(plot.x_column, plot.first_row, plot.last_row)
        return Chart(
            plot.kind, plot.title, plot.x_title, plot.y_title, x, series, plot.x_format, plot.y_format
        )
