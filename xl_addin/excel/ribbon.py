"""The ribbon tab, as customUI XML made from the list of commands."""

from __future__ import annotations

from collections.abc import Iterable

from lxml import etree

from xl_addin.commands.command import Command

NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
RELATIONSHIP = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
"""Office chooses the ribbon's schema by this, so it must be of the namespace's year."""
CALLBACK = "WindcoreRibbon.WindcorePress"


def ribbon_xml(commands: Iterable[Command]) -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}customUI", nsmap={None: NAMESPACE})
    tab = _add(_add(_add(root, "ribbon"), "tabs"), "tab", "windcore")
    groups: dict[str, etree._Element] = {}
    menus: dict[str, etree._Element] = {}
    for command in commands:
        if command.group not in groups:
            groups[command.group] = _add(tab, "group", command.group)
        parent, look = groups[command.group], {"size": "large", "imageMso": command.icon or "MacroPlay"}
        if command.menu:
            if command.menu not in menus:
                menus[command.menu] = _add(parent, "menu", command.menu, **look)
            parent, look = menus[command.menu], {}
        button = _add(parent, "button", command.label, screentip=command.label, supertip=command.help, **look)
        button.attrib.update(
            {"id": _identifier("button", command.name), "tag": command.name, "onAction": CALLBACK}
        )
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _add(parent: etree._Element, tag: str, label: str = "", **attributes: str) -> etree._Element:
    named = {"id": _identifier(tag, label), "label": label} if label else {}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", named | attributes)


def _identifier(tag: str, name: str) -> str:
    return f"windcore_{tag}_" + "".join(character if character.isalnum() else "_" for character in name)
