"""Pricing a workbook without Excel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import workbooks
from windcore.errors import InputError
from xl_addin.headless import findings
from xl_addin.headless.add_in import AddInCalls
from xl_addin.headless.repair import shadow_notes
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.stored import Trust
from xl_addin.spreadsheet.charts import refresh_charts
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.reporting import Problem, Progress
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document


@dataclass(frozen=True)
class Priced:
    """`notes` are things the user should know that are not errors. `failed_check` is a sentence, or empty."""

    formulas: int
    problems: tuple[Problem, ...]
    notes: tuple[str, ...]
    failed_check: str = ""

    @classmethod
    def of(cls, calculation: Calculation, notes: Sequence[str] = ()) -> Priced:
        found = findings.notes_on(calculation)
        if moved := calculation.volatile & calculation.altered:
            found.append(
                f"{min(moved)} and any other use of NOW, TODAY or RAND took one value, "
                "which Excel will change on opening."
            )
        found += shadow_notes(calculation.document)
        check = findings.failed_check(calculation.document, calculation)
        return cls(len(calculation.formulas), tuple(calculation.problems), (*found, *notes), check)


def price(
    source: Path | str, target: Path | str, *, progress: Progress | None = None, recalculate_all: bool = False
) -> Priced:
    """Bring a workbook's results up to date and write it, even if cells are in error.

    Args:
        source, target: The workbook, and the file to write.
        progress: Called with what is being done, and the share of the work that is behind.
        recalculate_all: Keep no stored value. Otherwise one is kept unless there is a reason to doubt it.
    """
    source, target = Path(source), Path(target)
    document = open_document(source)
    check_suffix(document, target)
    calculation = recalculate(document, progress=progress, trust=Trust(stored=not recalculate_all))
    document.save(target)
    return Priced.of(calculation)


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
    add_in: AddInCalls | None = None,
    progress: Progress | None = None,
    trust: Trust | None = None,
) -> Calculation:
    """Bring every cell and chart of the document up to date."""
    calculation = Calculation(document, add_in or AddInCalls(), progress=progress, trust=trust)
    refresh_charts(calculation)
    codes = {problem.code for problem in calculation.problems}
    is_still_due = calculation.unchecked and markup.is_on(document.setting("calcPr", "fullCalcOnLoad"))
    document.calculate_on_opening(
        bool(is_still_due or calculation.unknown_errors or codes & {"#SPILL!", "#CALC!"})
    )
    return calculation
