"""Whether a package is one that Excel should open without repair, as far as can be told without Excel."""

import posixpath
import zipfile
from urllib.parse import unquote

from lxml import etree
from openpyxl.utils import coordinate_to_tuple, range_boundaries

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
STORED_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


def assert_valid_package(path, *, schemas=True):
    """Check each part against the Open XML SDK's schemas, and the parts against one another.

    The schemas take about a second for every 10,000 cells; `schemas=False` leaves them out.
    """
    faults = list(structure_faults(path))
    if schemas:
        faults += schema_faults(path)
    assert not faults, "\n".join([f"{path} is not valid:", *faults[:30]])


def schema_faults(path):
    from openxml_audit import FileFormat, OpenXmlValidator

    result = OpenXmlValidator(file_format=FileFormat.MICROSOFT_365, max_errors=50).validate(path)
    return [str(error) for error in result.errors if error.severity.value == "error"]


def structure_faults(path):
    """What no schema says: orphans, dangling ids, cells out of order, and numbers that point to nothing."""
    with zipfile.ZipFile(path) as package:
        names = [name for name in package.namelist() if not name.endswith("/")]
        trees = {
            name: etree.fromstring(package.read(name)) for name in names if name.endswith((".xml", ".rels"))
        }
    if len({name.lower() for name in names}) < len(names):
        yield "two parts have the same name"
    yield from _content_type_faults(names, trees["[Content_Types].xml"])
    yield from _relationship_faults(names, trees)
    yield from _workbook_faults(trees)


def _content_type_faults(names, types):
    overrides = [unquote(entry.get("PartName"))[1:] for entry in types if entry.get("PartName")]
    extensions = {entry.get("Extension").lower() for entry in types if entry.get("Extension")} - {"xml"}
    yield from (f"{name} has a content type, but is not there" for name in set(overrides) - set(names))
    yield from (f"{name} has two content types" for name in set(overrides) if overrides.count(name) > 1)
    for name in set(names) - set(overrides) - {"[Content_Types].xml"}:
        if name.rpartition(".")[2].lower() not in extensions and not name.lower().startswith("custom"):
            yield f"{name} has no content type"


def _links(trees, source):
    folder, name = posixpath.split(source)
    return {
        entry.get("Id"): None
        if entry.get("TargetMode") == "External"
        else posixpath.normpath(posixpath.join("/", folder, unquote(entry.get("Target")))).lstrip("/")
        for entry in trees.get(posixpath.join(folder, "_rels", f"{name}.rels"), ())
    }


def _relationship_faults(names, trees):
    reached, waiting = set(), [""]
    while waiting:
        source = waiting.pop()
        reached.add(source)
        links = _links(trees, source)
        for target in set(links.values()) - reached - {None}:
            if target in names:
                waiting.append(target)
            else:
                yield f"{source} points to {target}, which is not there"
        used = trees[source].xpath("//@r:*", namespaces={"r": RELATION[1:-1]}) if source in trees else ()
        yield from (
            f"{source} uses {each}, which it has no relationship for" for each in set(used) - {"", *links}
        )
    for name in names:
        owner = name.replace("_rels/", "").removesuffix(".rels") if name.endswith(".rels") else name
        if owner not in reached and name != "[Content_Types].xml":
            yield f"nothing points to {name}"


def _workbook_faults(trees):
    def root(tag):
        return next((tree for tree in trees.values() if tree.tag == MAIN + tag), etree.Element("none"))

    workbook = root("workbook")
    links = _links(trees, next(name for name, tree in trees.items() if tree is workbook))
    tabs = list(workbook.iter(f"{MAIN}sheet"))
    for attribute in ("name", "sheetId"):
        if len({tab.get(attribute).lower() for tab in tabs}) < len(tabs):
            yield f"two sheets have the same {attribute}"
    defined = [
        (name.get("name").lower(), int(name.get("localSheetId", -1)))
        for name in workbook.iter(f"{MAIN}definedName")
    ]
    if len(set(defined)) < len(defined) or any(sheet >= len(tabs) for _, sheet in defined):
        yield "a name is defined twice, or for a sheet that is not there"
    if any(int(view.get("activeTab", 0)) >= len(tabs) for view in workbook.iter(f"{MAIN}workbookView")):
        yield "the active sheet is not there"
    counts = {
        "s": len(root("styleSheet").findall(f"{MAIN}cellXfs/{MAIN}xf")) or 1,
        "cm": len(root("metadata").findall(f"{MAIN}cellMetadata/{MAIN}bk")) + 1,
        "text": len(root("sst").findall(f"{MAIN}si")),
    }
    formulas = set()
    for tab in tabs:
        sheet = trees[links[tab.get(f"{RELATION}id")]]
        yield from (f"{tab.get('name')}!{fault}" for fault in _cell_faults(sheet, counts))
        formulas |= {(tab.get("sheetId"), each.getparent().get("r")) for each in sheet.iter(f"{MAIN}f")}
    sheet_id = None
    for link in root("calcChain"):
        sheet_id = link.get("i", sheet_id)
        if (sheet_id, link.get("r")) not in formulas:
            yield f"the calculation chain lists {link.get('r')}, which holds no formula"


def _cell_faults(sheet, counts):
    last, shared, in_arrays = (0, 0), set(), set()
    for cell in sheet.iter(f"{MAIN}c"):
        address, formula, value = cell.get("r"), cell.find(f"{MAIN}f"), cell.findtext(f"{MAIN}v")
        position = coordinate_to_tuple(address)
        if position <= last or str(position[0]) != cell.getparent().get("r"):
            yield f"{address} is out of order"
        last = position
        if any(int(cell.get(name, 0)) >= counts[name] for name in ("s", "cm")):
            yield f"{address} has a format or metadata that is not there"
        if cell.get("t") == "s" and int(value) >= counts["text"]:
            yield f"{address} has a shared string that is not there"
        if cell.get("t") == "e" and value not in STORED_ERRORS:
            yield f"{address} holds {value}, which is not an error that the format has"
        kind = None if formula is None else formula.get("t", "normal")
        if cell.get("cm") and kind != "array":
            yield f"{address} is marked as a dynamic array, but holds no array formula"
        if kind and position in in_arrays:
            yield f"{address} holds a formula inside another's array"
        if kind == "array":
            left, top, right, bottom = range_boundaries(formula.get("ref"))
            in_arrays.update(
                (row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)
            )
            if (top, left) != position:
                yield f"{address} is not the first cell of its array"
        if kind == "shared" and formula.text:
            shared.add(formula.get("si"))
        elif kind == "shared" and formula.get("si") not in shared:
            yield f"{address} shares a formula that is not there"
