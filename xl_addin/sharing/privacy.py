"""Taking out of a package its macros, its links, and whatever names its author or their machine."""

from __future__ import annotations

import re
from functools import partial

from lxml import etree

from windcore.errors import InputError
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import RELATION, SPREADSHEET_TYPE, Element, tag
from xl_addin.spreadsheet.xlsx.package import Relationship
from xl_addin.spreadsheet.xlsx.worksheet import StoredText

_DROPPED = {
    *("externalLink", "connections", "queryTable", "volatileDependencies", "xmlMaps", "tableSingleCells"),
    *("vbaProject", "extensibility", "webextensiontaskpanes", "attachedToolbars", "jsaProject"),
    *("custom-properties", "customXml", "customProperty", "classificationlabels", "thumbnail", "origin"),
    *("printerSettings", "revisionHeaders", "usernames", "person", "threadedComment", "documenttask"),
}
_REFUSED = {
    "oleObject": "an embedded or linked object",
    "control": "an ActiveX control",
    "xlMacrosheet": "an Excel 4 macro sheet",
    "xlIntlMacrosheet": "an Excel 4 macro sheet",
    "dialogsheet": "a dialog sheet",
    "powerPivotData": "a data model",
}
_PERSONAL_ELEMENTS = {
    "core-properties": ("creator", "lastModifiedBy", "lastPrinted"),
    "extended-properties": (
        "Company",
        "Manager",
        "HyperlinkBase",
        "HLinks",
        "Template",
        "HeadingPairs",
        "TitlesOfParts",
    ),
    "officeDocument": (
        "fileSharing",
        "AlternateContent",
        "revisionPtr",
        "customWorkbookViews",
        "webPublishObjects",
    ),
    "worksheet": ("customSheetViews", "webPublishItems", "protectedRanges", "dataConsolidate"),
}
_PERSONAL_ATTRIBUTES = {
    "drawing": ("macro",),
    "ctrlProp": ("macro",),
    "pivotCacheDefinition": ("refreshedBy",),
    "table": ("tableType", "connectionId", "queryTableFieldId", "uniqueName"),
}
_LISTED_LINKS = ("hyperlink", "externalReference", "customPr")
_PATH = re.compile(r"[A-Za-z]:\\|\\\\\w|/(?:Users|home|Volumes)/|file:/|https?://")
_NAMES_IN = {
    "core-properties": ("creator", "lastModifiedBy"),
    "extended-properties": ("Manager",),
    "comments": ("author",),
    "person": ("person",),
}
_NOBODY = re.compile(r".?|tc=.*|author|user|openpyxl|windcore", re.IGNORECASE)
_AUTHOR = "Author"
_THREAD_LEFT_OUT = "A threaded comment was left out."


def refuse_active_content(document: Document) -> None:
    """These would prompt on opening, and cannot be taken out without changing what the sheets show."""
    package = document.package
    for source in package.reachable():
        for link in package.relationships(source):
            what = _REFUSED.get(link.kind)
            if link.kind == "pivotCacheDefinition" and link.target in package:
                outside = any(each.external for each in package.relationships(link.target))
                if (
                    outside
                    or package.xml(link.target).find(f"{tag('cacheSource')}[@type='external']") is not None
                ):
                    what = "a pivot table on outside data"
            if what and "externalLink" not in source:
                raise InputError(f"{package.name} holds {what}, which a plain copy cannot: remove it first")


def people_of(document: Document) -> re.Pattern[str]:
    """Matches the name of anyone whom the package records as having saved it or commented in it."""
    package = document.package
    names = {document.setting("fileSharing", "userName")}
    for source in package.reachable():
        for link in package.relationships(source):
            if link.kind in _NAMES_IN and link.target in package:
                entries = package.xml(link.target).iter(*(f"{{*}}{name}" for name in _NAMES_IN[link.kind]))
                names |= {entry.get("displayName", entry.text) for entry in entries}
    known = {name.strip() for name in names if name and not _NOBODY.fullmatch(name.strip())}
    choices = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"(?:(?<!\w)|(?<=&[LCR]))(?:{choices})(?!\w)")


def make_anonymous(document: Document, people: re.Pattern[str]) -> None:
    package = document.package
    for link in [link for source in sorted(package.reachable()) for link in package.relationships(source)]:
        if (link.external or link.kind in _DROPPED) and (link.source in package or not link.source):
            if link.source.lower().endswith(".xml"):
                document.edit(link.source, partial(_forget, link=link))
            package.unrelate(link)
    for link in {link for source in package.reachable() for link in package.relationships(source)}:
        if link.kind == "vmlDrawing" and link.target in package:  # VML is often not well-formed XML.
            package.put(
                link.target, re.sub(rb"(?s)<(\w+:FmlaMacro)>.*?</\1>", b"", package.read(link.target))
            )
        elif link.kind in (*_PERSONAL_ELEMENTS, *_PERSONAL_ATTRIBUTES, "comments") and link.target in package:
            document.edit(link.target, partial(_scrub, kind=link.kind, people=people))
    package.drop_orphans()
    package.set_content_type(document.part, f"{SPREADSHEET_TYPE}.sheet.main+xml")


def drop_unused_text(document: Document) -> None:
    """Blank each shared string that no cell shows. Their numbers stay, so no sheet has to be written again."""
    cells = (
        cell
        for sheet in document.sheets.values()
        for column in sheet.values.values()
        for cell in column.values()
    )
    used = {cell.stored for cell in cells if isinstance(cell, StoredText)}
    for part in document.package.related(document.part, "sharedStrings"):
        root = document.package.xml(part)
        for number, item in enumerate(root.iterchildren(tag("si"))):
            if number not in used:
                item.clear()
                etree.SubElement(item, tag("t"))
        root.attrib.pop("count", None)
        root.attrib.pop("uniqueCount", None)
        document.package.put(part, root)


def _forget(root: Element, link: Relationship) -> None:
    for element in list(root.iter(etree.Element)):
        for name, value in element.items():
            if name.startswith(f"{{{RELATION}}}") and value == link.id:
                del element.attrib[name]
                if (
                    markup.local_name(element).startswith("hlink")
                    or markup.local_name(element) == "externalData"
                ):
                    markup.remove(element)
                elif markup.local_name(element) in _LISTED_LINKS:
                    markup.remove_with_emptied(element)


def _scrub(root: Element, kind: str, people: re.Pattern[str]) -> None:
    for element in list(root):
        if markup.local_name(element) in _PERSONAL_ELEMENTS.get(kind, ()):
            root.remove(element)
    for element in root.iter(etree.Element):
        for name in _PERSONAL_ATTRIBUTES.get(kind, ()) + ("macro", "user") * (kind == "worksheet"):
            if element.get(name):
                del element.attrib[name]
        if markup.local_name(element) == "scenario":
            element.attrib.pop("comment", None)  # Excel starts it with who made the scenario.
        if markup.local_name(element) == "cNvPr":  # A picture's description is often the path it came from.
            for name in [name for name in ("descr", "title", "name") if _PATH.search(element.get(name, ""))]:
                element.set(name, "Picture")
    if kind == "comments":
        _sign_anonymously(root, people)


def _sign_anonymously(comments: Element, people: re.Pattern[str]) -> None:
    """Excel repeats each threaded comment as a note, for older releases, under an author named `tc={...}`."""
    authors = list(comments.iter(tag("author")))
    threads = {str(number) for number, each in enumerate(authors) if (each.text or "").startswith("tc=")}
    for author in authors:
        author.text = _AUTHOR
    for comment in comments.iter(tag("comment")):
        if comment.get("authorId") in threads:
            del comment[:]
            etree.SubElement(etree.SubElement(comment, tag("text")), tag("t")).text = _THREAD_LEFT_OUT
    for text in comments.iter(tag("t")):
        text.text = people.sub(_AUTHOR, text.text or "")
