"""Pricing a workbook without Excel."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

import workbooks
from windcore.errors import InputError
from xl_addin.headless.add_in import AddInCalls
from xl_addin.headless.repair import shadow_notes
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.charts import refresh_charts
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.reporting import Problem, Progress
from xl_addin.spreadsheet.xlsx.document import Document


@dataclass(frozen=True)
class Priced:
    """`notes` are things the user should know that are not errors."""

    formulas: int
    problems: tuple[Problem, ...]
    notes: tuple[str, ...]


def price(source: Path | str, target: Path | str, *, progress: Progress | None = None) -> Priced:
    """Recalculate a workbook and write it with its results. It is written even if cells are in error."""
    source, target = Path(source), Path(target)
    document = open_document(source)
    check_suffix(document, target)
    calculation = recalculate(document, progress=progress)
    document.save(target)
    return Priced(len(calculation.formulas), tuple(calculation.problems), tuple(notes_on(calculation)))


def open_document(path: Path) -> Document:
    """The workbook, unless it is of a later format than this release knows."""
    document = Document.load(path)
    if stamp := document.find_name("windcore_format"):
        area = fixed_area(document, stamp)
        workbooks.check_format(
            document.sheets[area.sheet].get(area.top, area.left) if area else _number(stamp.text)
        )
    return document


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def check_suffix(document: Document, target: Path) -> None:
    """Excel will not open a workbook whose name says that it is of another kind."""
    content_type = document.package.content_type(document.part)
    kind = "t" if "template" in content_type else "a" if "addin" in content_type else "s"
    suffix = f".xl{kind}{'m' if 'macroEnabled' in content_type else 'x'}"
    if target.suffix.lower() != suffix:
        raise InputError(f"cannot write {target.name}: this workbook's name must end in {suffix}")


def recalculate(
    document: Document,
    *,
    now: dt.datetime | None = None,
    add_in: AddInCalls | None = None,
    progress: Progress | None = None,
) -> Calculation:
    """Bring every cell and chart of the document up to date."""
    if document.setting("calcPr", "fullPrecision") in ("0", "false"):
        raise InputError(
            f"{document.package.name} is set to 'precision as displayed', which only Excel can calculate: "
            "turn it off in Excel's advanced options"
        )
    calculation = Calculation(document, add_in or AddInCalls(), now=now, progress=progress)
    refresh_charts(calculation)
    codes = {problem.code for problem in calculation.problems}
    document.calculate_on_opening(bool(calculation.unknown_errors or codes & {"#SPILL!", "#CALC!"}))
    return calculation


def notes_on(calculation: Calculation) -> list[str]:
    notes = list(calculation.notes)
    if calculation.volatile:
        notes.append(
            f"{min(calculation.volatile)} and any other use of NOW, TODAY or RAND took one value, "
            "which Excel will change on opening."
        )
    return notes + shadow_notes(calculation.document) + pivot_notes(calculation.document)


def pivot_notes(document: Document) -> list[str]:
    return [
        f"The pivot tables on {sheet.name} were not refreshed: only Excel can."
        for sheet in document.sheets.values()
        if document.package.related(sheet.part, "pivotTable")
    ]
