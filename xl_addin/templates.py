"""Building and pricing the templates. `python -m xl_addin.templates [NAME...]` renews the shipped files."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import workbooks
from xl_addin.functions import all_functions
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.spreadsheet.calculation.branching import FORMS
from xl_addin.spreadsheet.calculation.signatures import CURRENT_NAMES, SIGNATURES
from xl_addin.spreadsheet.reporting import Problem


def write_priced(build: Callable[[Path], object], target: Path) -> list[Problem]:
    """Write what `build` makes, with its results stored. Returns the cells in error."""
    with tempfile.TemporaryDirectory() as folder:
        unpriced = Path(folder) / "unpriced.xlsx"
        build(unpriced)
        workbook = FileWorkbook(unpriced)
        problems = workbook.recalculate()
        workbook.save_copy(target)
    return problems


def function_names() -> set[str]:
    """The add-in's and Excel's. A defined name equal to one would shadow it."""
    return {*all_functions(), *SIGNATURES, *CURRENT_NAMES, *FORMS}


def write_template(template: str, target: Path) -> list[Problem]:
    return write_priced(partial(workbooks.build, template, reserved=function_names()), target)


if __name__ == "__main__":
    workbooks.BUILT.mkdir(exist_ok=True)
    errors = [
        f"{name}: {problem}"
        for name in sys.argv[1:] or workbooks.TEMPLATES
        for problem in write_template(name, workbooks.BUILT / f"{name}.xlsx")
    ]
    sys.exit("\n".join(errors) or None)
