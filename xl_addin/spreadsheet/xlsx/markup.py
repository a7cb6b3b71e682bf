"""Namespaces, and text as SpreadsheetML stores it."""

from __future__ import annotations

import re
from typing import Any

from lxml import etree

Element = Any

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SPREADSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
RELATION_ID = f"{{{RELATION}}}id"

_CODED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def parse(content: bytes | str) -> Element:
    return etree.fromstring(content, etree.XMLParser(resolve_entities=False))


def serialised(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def remove(element: Element) -> None:
    """Take an element out of its parent."""
    element.getparent().remove(element)


def remove_with_emptied(element: Element) -> None:
    """Take an element out, and each list round it that is left empty, which the schemas do not allow."""
    parent = element.getparent()
    parent.remove(element)
    if parent.getparent() is not None and all(local_name(other) == "sqref" for other in parent):
        remove_with_emptied(parent)
    elif "count" in parent.attrib:
        parent.set("count", str(len(parent)))


def child(parent: Element, name: str, order: list[str]) -> Element:
    """The child of that name. If there is none it is made, at the place that the schema's `order` gives it."""
    found = parent.find(tag(name))
    if found is None:
        earlier = order[: order.index(name)]
        position = max((i + 1 for i, other in enumerate(parent) if local_name(other) in earlier), default=0)
        found = etree.SubElement(parent, tag(name))
        parent.insert(position, found)
    return found


def decoded(text: str) -> str:
    """Stored text, with each `_x000D_` as the character it stands for."""
    if "_x" not in text:
        return text
    units = _CODED.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def encoded(text: str) -> str:
    """Text with the characters that XML cannot hold written as `_x000D_`."""
    return _NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def escaped(text: str) -> str:
    return encoded(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def string_item(item: Element) -> str:
    """The text of a shared or inline string, less its formatting and its phonetic guide."""
    pieces = (piece.text if piece.tag == tag("t") else piece.findtext(tag("t")) for piece in _runs(item))
    return decoded("".join(piece or "" for piece in pieces))


def _runs(item: Element) -> list[Element]:
    return [piece for piece in item if piece.tag in (tag("t"), tag("r"))]
