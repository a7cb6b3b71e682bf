"""The cell metadata that tells Excel an array formula is dynamic ([MS-XLSX], XLDAPR)."""

from __future__ import annotations

from lxml import etree

from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.markup import MAIN, SPREADSHEET_TYPE, Element, tag
from xl_addin.spreadsheet.xlsx.package import Package

_NAME = "XLDAPR"
_ORDER = [
    "metadataTypes",
    "metadataStrings",
    "mdxMetadata",
    "futureMetadata",
    "cellMetadata",
    "valueMetadata",
]
_FLAGS = (
    "copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign coerce cellMeta"
)
_PROPERTIES = (
    f'<futureMetadata xmlns="{MAIN}" name="{_NAME}" count="1"><bk><extLst>'
    '<ext uri="{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}">'
    '<xda:dynamicArrayProperties xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"'
    ' fDynamic="1" fCollapsed="0"/></ext></extLst></bk></futureMetadata>'
)


def dynamic_mark(package: Package, workbook_part: str) -> int:
    """The value of `cm` for a dynamic array. The metadata is added if the package has none."""
    parts = package.related(workbook_part, "sheetMetadata")
    if not parts:
        empty = f'<metadata xmlns="{MAIN}"/>'.encode()
        pattern = "xl/metadata{}.xml" if "xl/metadata.xml" in package else "xl/metadata.xml"
        parts = [package.add(pattern, empty, f"{SPREADSHEET_TYPE}.sheetMetadata+xml")]
        package.relate(workbook_part, "sheetMetadata", parts[0])
    root = package.xml(parts[0])
    types = markup.child(root, "metadataTypes", _ORDER)
    if _NAME not in [entry.get("name") for entry in types]:
        flags = dict.fromkeys(_FLAGS.split(), "1")
        _append(types, "metadataType", {"name": _NAME, "minSupportedVersion": "120000", **flags})
        before = [entry for entry in root if markup.local_name(entry) in _ORDER[:4]]
        before[-1].addnext(markup.parse(_PROPERTIES))
    record = {"t": str([entry.get("name") for entry in types].index(_NAME) + 1), "v": "0"}
    blocks = markup.child(root, "cellMetadata", _ORDER)
    for number, block in enumerate(blocks, start=1):
        if any(dict(entry.attrib) == record for entry in block):
            return number
    etree.SubElement(_append(blocks, "bk", {}), tag("rc"), record)
    package.put(parts[0], root)
    return len(blocks)


def _append(parent: Element, name: str, attributes: dict[str, str]) -> Element:
    parent.set("count", str(len(parent) + 1))
    return etree.SubElement(parent, tag(name), attributes)
