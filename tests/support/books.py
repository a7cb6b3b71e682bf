"""Small workbooks for the tests of the headless host."""

import re
import zipfile

import xlsxwriter
from openpyxl.utils import coordinate_to_tuple

from xl_addin.spreadsheet.xlsx.markup import MAIN, RELATION, SPREADSHEET_TYPE

_LISTING = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
)


def write_book(path, sheets, names=None, extra=None, options=None):
    """`sheets` maps each sheet's name to its cells by address, or is just the cells of one sheet, "Main".

    A list runs down a column. `=...` is a plain formula, `#=...` a dynamic array, and `{=...}` under a range's
    address a fixed one; each is stored with the stale value 999, unless it starts with `?`. `'` keeps text as text.
    `extra` is called with the XlsxWriter workbook before it is closed.
    """
    if not all(isinstance(cells, dict) for cells in sheets.values()):
        sheets = {"Main": sheets}
    with xlsxwriter.Workbook(path, {"in_memory": True, **(options or {})}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for address, content in cells.items():
                first, last = (coordinate_to_tuple(corner) for corner in (address.split(":") * 2)[:2])
                for offset, value in enumerate(content if isinstance(content, list) else [content]):
                    _write(
                        sheet, first[0] - 1 + offset, first[1] - 1, (last[0] - 1 + offset, last[1] - 1), value
                    )
        for name, formula in (names or {}).items():
            book.define_name(name, formula)
        if extra:
            extra(book)
    return path


def _write(sheet, row, column, last, value):
    if not isinstance(value, str):
        sheet.write(row, column, value)
        return
    stored, text = ("", value[1:]) if value.startswith("?") else (999, value)
    if text.startswith("#="):
        sheet.write_dynamic_array_formula(row, column, *last, text[1:], None, stored)
    elif text.startswith("{="):
        sheet.write_array_formula(row, column, *last, text, None, stored)
    elif text.startswith("="):
        sheet.write_formula(row, column, text, None, stored)
    else:
        sheet.write_string(row, column, value.removeprefix("'"))


def parts_of(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def patch(path, part, old=None, new=b"", target=None):
    """Replace the pattern `old` in a part, which must hold it; with no `old`, set the whole part."""
    parts = parts_of(path)
    new = new.encode() if isinstance(new, str) else new
    if old is None:
        parts[part] = new
    else:
        parts[part], count = re.subn(old.encode(), new, parts[part], count=1, flags=re.DOTALL)
        assert count, f"{part} does not hold {old}"
    with zipfile.ZipFile(target or path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return target or path


def add_part(path, source, kind, part, content, content_type):
    """Add a part that the part `source` points to. Returns the relationship's id."""
    folder, _, name = source.rpartition("/")
    listing, parts = f"{folder}/_rels/{name}.rels", parts_of(path)
    if listing not in parts:
        patch(path, listing, new=_LISTING.format(""))
    number = f"rId9{len(parts)}"
    entry = f'<Relationship Id="{number}" Type="{kind}" Target="/{part}"/>'
    patch(path, part, new=content)
    patch(path, listing, "(?=</Relationships>)", entry)
    override = f'<Override PartName="/{part}" ContentType="{content_type}"/>'
    patch(path, "[Content_Types].xml", "(?=</Types>)", override)
    return number


def add_links(path, *targets):
    """Give a workbook external links, numbered from 1, as Excel stores them."""
    link = f'<externalLink xmlns="{MAIN}"><externalBook xmlns:r="{RELATION}" r:id="rId1"/></externalLink>'
    references = ""
    for number, target in enumerate(targets, start=1):
        name = f"externalLink{number}.xml"
        kind, content_type = f"{RELATION}/externalLink", f"{SPREADSHEET_TYPE}.externalLink+xml"
        its_id = add_part(path, "xl/workbook.xml", kind, f"xl/externalLinks/{name}", link, content_type)
        entry = f'<Relationship Id="rId1" Type="{kind}Path" Target="{target}" TargetMode="External"/>'
        patch(path, f"xl/externalLinks/_rels/{name}.rels", new=_LISTING.format(entry))
        references += f'<externalReference r:id="{its_id}"/>'
    return patch(
        path, "xl/workbook.xml", "(?<=</sheets>)", f"<externalReferences>{references}</externalReferences>"
    )
