"""Defined names, read without calculating anything."""

from __future__ import annotations

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.formulas.tokens import FormulaError
from xl_addin.spreadsheet.formulas.tree import Cells, parse
from xl_addin.spreadsheet.xlsx.document import DefinedName, Document


def fixed_area(document: Document, name: DefinedName) -> Area | None:
    """The range of a name that is a plain reference to one sheet."""
    try:
        node = parse(name.text)
    except FormulaError:
        return None
    if isinstance(node, Cells) and (sheet := document.sheet(node.prefix)):
        return Area(sheet.name, *node.bounds(0, 0))
    return None
