"""Formulas wherever a workbook holds them, and its links to other files."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from xl_addin.spreadsheet.charts import edit_charts
from xl_addin.spreadsheet.formulas.rewriting import links_in
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import Element


def rule_formulas(root: Element) -> list[Element]:
    """The formulas of a sheet's conditional formats, validations and sparklines, or of a table's columns."""
    names = ("formula", "formula1", "formula2", "f", "calculatedColumnFormula", "totalsRowFormula")
    return [element for element in root.iter(*(f"{{*}}{name}" for name in names)) if element.text]


def rewrite_formulas(document: Document, rewrite: Callable[[str], str]) -> None:
    """Pass every formula through `rewrite`, which must not depend on where the formula is."""
    rewrite = cache(rewrite)

    def edit(element: Element) -> bool:
        old, element.text = element.text, rewrite(element.text)
        return old != element.text

    for sheet in document.sheets.values():
        for formula in sheet.formulas.values():
            if rewrite(formula.text) != formula.text:
                formula.text, sheet.changed = rewrite(formula.text), True
        sheet.changed |= sum(map(edit, rule_formulas(sheet.root))) > 0
    for name in list(document.names.values()):
        if rewrite(name.text) != name.text:
            document.define(replace(name, text=rewrite(name.text)))
    for table in document.tables.values():
        root = document.package.xml(table.part)
        if sum(map(edit, rule_formulas(root))):
            document.package.put(table.part, root)
    edit_charts(document, edit)


def links_used(document: Document) -> set[int]:
    found: set[int] = set()

    def note(text: str) -> str:
        found.update(links_in(text))
        return text

    rewrite_formulas(document, note)
    return found
