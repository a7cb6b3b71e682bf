"""Named inputs set from text, as `--set NAME=VALUE` gives them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from windcore import checks
from windcore.errors import InputError
from xl_addin.cells import Call, Cell, Date, Flag, date_system
from xl_addin.cells.scalars import text_number
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.headless.pricing import open_document
from xl_addin.interface import Fill, copy_of
from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.cell_values import to_serials
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import tag

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:[ _']\d{3})+|(?:,\d{3}){2,}|,\d{3}(?=\.))(?:\.\d+)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}%?")


@contextmanager
def with_inputs(source: Path, pairs: Sequence[str]) -> Iterator[Path]:
    """The workbook with each NAME=VALUE set, in a file that lasts for the block."""
    if not pairs:
        yield source
        return
    fills = typed_fills(open_document(source), pairs)
    workbook = FileWorkbook(source)
    workbook.write(fills)
    with copy_of(workbook) as copy:
        yield copy


def typed_fills(document: Document, pairs: Sequence[str]) -> list[Fill]:
    """Each NAME=VALUE as the cell that a user would get by typing it. A name's `in_` may be left out."""
    areas = {
        name.name: area
        for name in document.names.values()
        if name.sheet is None and (area := fixed_area(document, name))
    }
    inputs = {name: area for name, area in areas.items() if name.lower().startswith("in_")} or areas
    if not inputs:
        raise InputError("--set: the workbook has no named cells")
    fills = []
    for pair in pairs:
        given, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f"--set {pair}: expected NAME=VALUE")
        is_short = not checks.key(given).startswith("in_") and inputs is not areas
        name = checks.choice("--set", f"in_{given.strip()}" if is_short else given, inputs)
        area = inputs[name]
        sheet = document.sheets[area.sheet]
        if area.size > 1:
            raise InputError(f"--set {name}: it is a range of {area.size:,} cells, and --set fills one")
        if inputs is areas and any(formula.area.meets(area) for formula in sheet.formulas.values()):
            raise InputError(f"--set {name}: it holds a formula, not an input")
        with date_system(document.from_1904):
            fills.append(Fill(name, [[_typed(name, text.strip(), _kind(document, area))]]))
    return fills


def _kind(document: Document, area: Area) -> type:
    """What the cell takes: by its validation, or else by what it holds."""
    sheet = document.sheets[area.sheet]
    held = type(sheet.get(area.top, area.left))
    for rule in sheet.root.iter(tag("dataValidation")):
        if any(Area.at(area.sheet, cells).meets(area) for cells in rule.get("sqref", "").split()):
            if rule.get("type") in ("decimal", "whole", "date"):
                return float
            if rule.findtext(tag("formula1")) == '"TRUE,FALSE"':
                return bool
            return held if rule.get("type") == "list" and held in (float, bool) else str
    return held


def _typed(name: str, text: str, kind: type) -> Cell:
    if not text or kind is str:
        return text
    if kind is bool or (kind is not float and text.upper() in ("TRUE", "FALSE")):
        return bool(Flag("").read(name, [[text if not text.isdigit() else float(text)]], Call()))
    if _DOUBTFUL.fullmatch(text):
        raise InputError(
            f"--set {name}: the comma in {text} may mark decimals or thousands; use a point, or nothing"
        )
    plain = re.sub(r"[ _',]", "", text) if _GROUPED.fullmatch(text) else re.sub(r" +%$", "%", text)
    if (number := text_number(plain)) is not None:
        return float(f"{checks.number(name, number):.15g}")
    try:
        return float(to_serials(Date("").read(name, [[text]], Call())))
    except InputError as error:
        if kind is not float:
            return text
        if re.search(r"\d[-/.]\w+[-/.]\d", text):
            raise InputError(f"--set {error}") from None
        raise InputError(f"--set {name}: expected a number, a percentage or a date, not {text!r}") from None
