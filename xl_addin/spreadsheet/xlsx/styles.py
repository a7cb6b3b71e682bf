"""The workbook's cell formats: finding one that is there, and adding one only if it is not."""

from __future__ import annotations

import copy
from xml.sax.saxutils import quoteattr

from lxml import etree

from workbooks.style import FONT, RULE, Style
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import MAIN, SPREADSHEET_TYPE, Element, tag

_ORDER = ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"]
_FIRST_CUSTOM_FORMAT = 164
_BUILT_IN = {
    **{0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00"},
    **{14: "m/d/yyyy", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 20: "h:mm", 22: "m/d/yyyy h:mm", 49: "@"},
    **{12: "# ?/?", 13: "# ??/??", 37: "#,##0 ;(#,##0)", 38: "#,##0 ;[Red](#,##0)", 48: "##0.0E+0"},
    **{39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;[Red](#,##0.00)"},
    **dict.fromkeys((5, 6, 41, 42), "#,##0"),  # These add the region's currency, or align with it.
    **dict.fromkeys((7, 8, 43, 44), "#,##0.00"),
}
_REGIONAL = (14, 22)
_DEFAULTS = {
    "fonts": f'<font><sz val="11"/><name val="{FONT}"/></font>',
    "fills": '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
    "borders": "<border><left/><right/><top/><bottom/><diagonal/></border>",
    "cellStyleXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>',
    "cellXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>',
}


class Styles:
    """Formats are known by their number, as in a cell's `s`. Additions reach the package at once."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._parts = document.package.related(document.part, "styles")
        self._root = document.package.xml(self._parts[0]) if self._parts else _element("<styleSheet/>")
        for name, entries in _DEFAULTS.items():
            if not len(listing := markup.child(self._root, name, _ORDER)):
                listing.extend(_element(f"<list>{entries}</list>"))
        self._known: dict[object, int] = {}

    def number_format(self, style: int) -> str:
        return self._codes().get(self._format(style).get("numFmtId"), "General")

    def of(self, look: Style) -> int:
        if look not in self._known:
            entry = _element(
                f'<xf numFmtId="{self._format_number(look.number_format)}"'
                f' fontId="{self._position("fonts", _font(look))}"'
                f' fillId="{self._position("fills", _fill(look.fill)) if look.fill else 0}"'
                f' borderId="{self._position("borders", _border(look.border)) if look.border else 0}" xfId="0"'
                ' applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
                f"{_alignment(look)}</xf>"
            )
            self._known[look] = self._add(entry)
        return self._known[look]

    def with_number_format(self, style: int, code: str) -> int:
        if (style, code) not in self._known:
            entry = copy.deepcopy(self._format(style))
            entry.attrib.update({"numFmtId": str(self._format_number(code)), "applyNumberFormat": "1"})
            self._known[style, code] = style if self.number_format(style) == code else self._add(entry)
        return self._known[style, code]

    def _add(self, entry: Element) -> int:
        number = self._position("cellXfs", entry)
        package = self._document.package
        if not self._parts:
            self._parts = [package.add("xl/styles{}.xml", self._root, f"{SPREADSHEET_TYPE}.styles+xml")]
            package.relate(self._document.part, "styles", self._parts[0])
        package.put(self._parts[0], self._root)
        return number

    def _format(self, style: int) -> Element:
        formats = self._root.find(tag("cellXfs"))
        return formats[style if 0 <= style < len(formats) else 0]

    def _codes(self) -> dict[str, str]:
        custom = self._root.iterfind(f"{tag('numFmts')}/{tag('numFmt')}")
        built_in = {str(number): code for number, code in _BUILT_IN.items()}
        return built_in | {entry.get("numFmtId"): entry.get("formatCode", "General") for entry in custom}

    def _format_number(self, code: str) -> int:
        codes = {int(number): each for number, each in self._codes().items()}
        number = next(
            (number for number, each in codes.items() if each == code and number not in _REGIONAL), None
        )
        if number is None:
            number = max(_FIRST_CUSTOM_FORMAT - 1, *codes) + 1
            self._position("numFmts", _element(f'<numFmt numFmtId="{number}" formatCode={quoteattr(code)}/>'))
        return number

    def _position(self, name: str, entry: Element) -> int:
        listing = markup.child(self._root, name, _ORDER)
        wanted = _content(entry)
        for position, other in enumerate(listing):
            if _content(other) == wanted:
                return position
        listing.append(entry)
        listing.set("count", str(len(listing)))
        return len(listing) - 1


def _content(element: Element) -> list[object]:
    return [(each.tag, dict(each.attrib)) for each in element.iter(etree.Element)]


def _element(xml: str) -> Element:
    return markup.parse(f'<holder xmlns="{MAIN}">{xml}</holder>')[0]


def _colour(colour: str) -> str:
    return f'rgb="FF{colour.lstrip("#").upper()}"'


def _font(look: Style) -> Element:
    face = f'<sz val="{look.size}"/><color {_colour(look.colour)}/><name val="{FONT}"/><family val="2"/>'
    return _element(f"<font>{'<b/>' * look.bold}{'<i/>' * look.italic}{face}</font>")


def _fill(colour: str) -> Element:
    pattern = (
        f'<patternFill patternType="solid"><fgColor {_colour(colour)}/><bgColor indexed="64"/></patternFill>'
    )
    return _element(f"<fill>{pattern}</fill>")


def _border(where: str) -> Element:
    sides = [
        f'<{side} style="thin"><color {_colour(RULE)}/></{side}>' if where in (side, "box") else f"<{side}/>"
        for side in ("left", "right", "top", "bottom")
    ]
    return _element(f"<border>{''.join(sides)}<diagonal/></border>")


def _alignment(look: Style) -> str:
    horizontal = f' horizontal="{look.align or "left"}"' if look.align or look.indent else ""
    wrap = ' wrapText="1"' if look.wrap else ""
    indent = f' indent="{look.indent}"' if look.indent else ""
    return f'<alignment{horizontal} vertical="center"{wrap}{indent}/>'
