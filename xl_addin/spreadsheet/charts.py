"""The copies of their data that charts keep, which previews and other programs draw from."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lxml import etree

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_text
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.values import Areas
from xl_addin.spreadsheet.cell_values import Cell, CellError, Grid, transposed
from xl_addin.spreadsheet.formulas.rewriting import links_in
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import Element
from xl_addin.spreadsheet.xlsx.styles import Styles

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_NEWER_CHART = "{http://schemas.microsoft.com/office/drawing/2014/chartex}"
_REFERENCES = ("numRef", "strRef", "multiLvlStrRef", "datalabelsRange", "dlblFTEntry", "numDim", "strDim")


def edit_charts(document: Document, edit: Callable[[Element], object]) -> None:
    """Call `edit` on each `f` element, a reference to cells, of each chart. Only changed charts are written."""
    package = document.package
    for part in _chart_parts(document):
        root = package.xml(part)
        before = markup.serialised(root)
        for reference in list(root.iter("{*}f")):
            if reference.text and markup.local_name(reference.getparent()) in _REFERENCES:
                edit(reference)
        if markup.serialised(root) != before:
            package.put(part, root)


def _chart_parts(document: Document) -> Iterator[str]:
    for source in sorted(document.package.reachable()):
        for kind in ("chart", "chartEx"):
            yield from document.package.related(source, kind)


def areas_of(calculation: Calculation, reference: str) -> tuple[Area, ...]:
    """The cells that a series draws; none if its reference is broken or leads to another workbook."""
    value = calculation.value_of(reference)
    return (value,) if isinstance(value, Area) else value.areas if isinstance(value, Areas) else ()


def title_end(reference: Element) -> Element | None:
    """The last piece of text in the typed title of the chart that holds this reference."""
    title = reference.getroottree().find("{*}chart/{*}title")
    return None if title is None else next(reversed(title.findall(".//{*}r/{*}t")), None)


def refresh_charts(calculation: Calculation) -> None:
    """Copy the cells' present values into every chart. A copy that cannot be renewed is emptied,
    unless it is of another workbook.
    """
    document = calculation.document
    styles = Styles(document)

    def refresh(reference: Element) -> None:
        if links_in(reference.text):
            return
        areas = [document.sheets[area.sheet].used(area) for area in areas_of(calculation, reference.text)]
        grids = [document.sheets[area.sheet].grid(area) for area in areas]
        holder = reference.getparent()
        if holder.tag.startswith(_NEWER_CHART):
            _refresh_levels(holder, grids)
        elif holder.tag == f"{CHART}multiLvlStrRef":
            _refresh_labels(holder, grids)
        elif holder.tag in (f"{CHART}numRef", f"{CHART}strRef"):
            styled = (document.sheets[area.sheet].style(area.top, area.left) for area in areas)
            _refresh_series(holder, _flat(grids), styles.number_format(next(styled, 0)))
        else:
            for cache in holder.xpath("*[contains(local-name(), 'Cache')]"):
                del cache[:]
                _fill(cache, _flat(grids), numbers=False)

    edit_charts(document, refresh)


def _flat(grids: list[Grid]) -> list[Cell]:
    return [cell for grid in grids for row in grid for cell in row]


def _refresh_series(holder: Element, cells: list[Cell], number_format: str) -> None:
    if markup.local_name(holder.getparent()) in ("cat", "xVal") and cells:
        has_words = any(isinstance(cell, str) and cell for cell in cells)
        holder.tag = f"{CHART}strRef" if has_words else f"{CHART}numRef"
    numbers = holder.tag == f"{CHART}numRef"
    cache = _new_cache(holder, "numCache" if numbers else "strCache")
    if numbers:
        etree.SubElement(cache, f"{CHART}formatCode").text = number_format
    _fill(cache, cells, numbers=numbers)


def _refresh_labels(holder: Element, grids: list[Grid]) -> None:
    levels = _levels(grids)
    cache = _new_cache(holder, "multiLvlStrCache")
    etree.SubElement(cache, f"{CHART}ptCount", val=str(len(levels[0]) if levels else 0))
    for level in levels:
        _add_points(etree.SubElement(cache, f"{CHART}lvl"), level, numbers=False)


def _refresh_levels(holder: Element, grids: list[Grid]) -> None:
    """The charts that came with Excel 2016, such as the waterfall, keep their copy in levels."""
    levels = _levels(grids)
    for number, level in enumerate(holder.findall(f"{_NEWER_CHART}lvl")):
        cells = levels[number] if number < len(levels) else []
        del level[:]
        level.set("ptCount", str(len(cells)))
        for index, text in _points(cells, numbers=holder.tag.endswith("numDim")):
            etree.SubElement(level, f"{_NEWER_CHART}pt", idx=index).text = text


def _levels(grids: list[Grid]) -> Grid:
    """The lines of labels, the innermost first."""
    if len(grids) != 1:
        return [_flat(grids)] if grids else []
    grid = grids[0]
    return (transposed(grid) if len(grid) >= len(grid[0]) else grid)[::-1]


def _new_cache(holder: Element, name: str) -> Element:
    for old in [each for each in holder if markup.local_name(each).endswith("Cache")]:
        holder.remove(old)
    cache = etree.SubElement(holder, f"{CHART}{name}")
    holder.insert(1, cache)
    return cache


def _fill(cache: Element, cells: list[Cell], *, numbers: bool) -> None:
    etree.SubElement(cache, f"{CHART}ptCount", val=str(len(cells)))
    _add_points(cache, cells, numbers=numbers)


def _add_points(parent: Element, cells: list[Cell], *, numbers: bool) -> None:
    for index, text in _points(cells, numbers=numbers):
        etree.SubElement(etree.SubElement(parent, f"{CHART}pt", idx=index), f"{CHART}v").text = text


def _points(cells: list[Cell], *, numbers: bool) -> Iterator[tuple[str, str]]:
    for index, cell in enumerate(cells):
        if numbers and type(cell) is float:
            yield str(index), repr(cell).removesuffix(".0")
        elif not numbers and cell is not None:
            yield str(index), markup.encoded(cell.code if isinstance(cell, CellError) else as_text(cell))
