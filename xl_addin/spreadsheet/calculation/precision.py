"""Excel's "precision as displayed": each result is cut to the digits that its cell's number format shows."""

from __future__ import annotations

import re
from decimal import ROUND_HALF_UP, Decimal

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.values import Array, Unknown
from xl_addin.spreadsheet.cell_values import Cell, at_15_digits
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.styles import Styles

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![<>=]|[hms]+])[^\]]*]', re.IGNORECASE)
_UNROUNDED = re.compile(r"general|[dmyhs@]", re.IGNORECASE)
_DIGITS = re.compile(r"[^0#?.]*([0#?,]*?)(?:(,*)\.([0#?]*))?(,*)(E[+-]0+)?[^0#?/]*", re.IGNORECASE)


class Precision:
    def __init__(self, document: Document) -> None:
        self._document, self._styles = document, Styles(document)
        self._codes: dict[int, str] = {}

    @classmethod
    def of(cls, document: Document) -> Precision | None:
        return cls(document) if document.setting("calcPr", "fullPrecision") in ("0", "false") else None

    def applied(self, array: Array, area: Area) -> Array:
        """A result that is laid out from the area's first cell."""
        sheet, cells = self._document.sheets[area.sheet], []
        for number, cell in enumerate(array.cells):
            down, across = divmod(number, array.width)
            if (style := sheet.style(area.top + down, area.left + across)) not in self._codes:
                self._codes[style] = self._styles.number_format(style)
            cells.append(as_displayed(cell, self._codes[style]))
        return Array(cells, array.height, array.width)


def as_displayed(cell: Cell, code: str) -> Cell:
    """General, dates and times keep every digit. Fractions and conditions are not calculated."""
    if type(cell) is not float or not cell:
        return cell
    sections = _LITERALS.sub("", code).split(";")
    section = sections[cell < 0 and len(sections) > 1]
    if _UNROUNDED.search(section) or not re.search("[0#?]", section):
        return cell
    digits = _DIGITS.fullmatch(section)
    if not digits or "[" in "".join(sections) or (digits[5] and len(digits[1]) > 1):
        raise Unknown(f"its precision as displayed is not known for the format {code}")
    shown, places = Decimal(repr(at_15_digits(cell))), len(digits[3] or "")
    if digits[5]:
        places -= shown.adjusted()
    else:
        places += 2 * section.count("%") - 3 * len((digits[2] or "") + digits[4])
    return float(shown.scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places)) + 0.0
