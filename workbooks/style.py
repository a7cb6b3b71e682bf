"""The house style: colours, number formats and cell styles, for templates and for the sheets commands write."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

FONT = "Calibri"
NAVY = "#1F3864"
GREY = "#595959"
RULE = "#BFBFBF"
RED = "#C00000"
GREEN = "#2E7D32"
SERIES_COLOURS = (NAVY, "#ED7D31", "#2A9D8F", "#8C8C8C", "#E0B020", "#7B4EA3", "#5B9BD5", RED)

GENERAL = "General"
WHOLE = "#,##0"
YEAR = "0"
ONE_PLACE = "#,##0.0"
TWO_PLACES = "#,##0.00"
THREE_PLACES = "#,##0.000"
FOUR_PLACES = "#,##0.0000"
MONEY = "#,##0_);(#,##0);0_)"
ANY_SIZE = "[>=1000]#,##0;[<=-1000]-#,##0;General"
"""For an axis whose unit the user chooses."""
PERCENT = "0.0%"
FINE_PERCENT = "0.00%"
MULTIPLE = '0.00"x"'
DATE = "yyyy-mm-dd"
DATE_TIME = "yyyy-mm-dd hh:mm"
WORDS = "General;General;General;@"
"""For a column of text, which is set to the left. Unlike "@", it does not turn a formula into text."""

_PLAIN_NAMES = {"p_value": "p-value", "mean_year": "Middle year", "r_squared": "R²"}
"""Released identifiers that do not read well with only their `_` taken out."""


@dataclass(frozen=True)
class Style:
    number_format: str = GENERAL
    size: int = 10
    bold: bool = False
    italic: bool = False
    colour: str = "#000000"
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    indent: int = 0
    wrap: bool = False
    border: Literal["bottom", "top", "box"] | None = None

    def showing(self, number_format: str) -> Style:
        """This style for a column in that format: words to the left, numbers to the right."""
        if number_format == WORDS:
            return replace(self, number_format=GENERAL, align="left", indent=1)
        return replace(self, number_format=number_format, align="right")


PLAIN = Style()
TITLE = Style(size=16, bold=True, colour=NAVY)
NOTE = Style(size=9, italic=True, colour=GREY)
SECTION = Style(size=11, bold=True, colour=NAVY, border="bottom")
HEADER = Style(bold=True, colour="#FFFFFF", fill=NAVY, wrap=True)
INPUT = Style(colour="#0000FF", fill="#FFF9E5", border="box")
CLOSING = Style(fill="#E3E3E3")
"""The last row of an input table, above which rows are inserted."""
ANSWER = Style(bold=True, colour=NAVY, fill="#E8EDF7")
TOTAL = Style(bold=True, border="top")
WARNING = Style(bold=True, colour=RED)


def plain(name: str) -> str:
    """A released identifier as words."""
    return _PLAIN_NAMES.get(name, name.replace("_", " ").capitalize())


def reading(label: str) -> str:
    """A number format that shows a cell's text as `label`."""
    return f'General;-General;General;"{label.replace(chr(34), chr(39))}"'


def xlsxwriter_properties(look: Style) -> dict[str, Any]:
    """The style as XlsxWriter's `add_format` takes it."""
    properties: dict[str, Any] = {
        "font_name": FONT,
        "font_size": look.size,
        "font_color": look.colour,
        "bold": look.bold,
        "italic": look.italic,
        "num_format": look.number_format,
        "text_wrap": look.wrap,
        "valign": "vcenter",
    }
    if look.fill:
        properties["bg_color"] = look.fill
    if look.align or look.indent:
        properties |= {"align": look.align or "left", "indent": look.indent}
    if look.border:
        side = "border" if look.border == "box" else look.border
        properties |= {side: 1, f"{side}_color": RULE}
    return properties
