"""Building and pricing the templates. `python -m xl_addin.templates [NAME...]` renews the shipped files."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import workbooks
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.spreadsheet.reporting import Problem


def write_priced(build: Callable[[Path], None], target: Path) -> list[Problem]:
    """Write what `build` makes, with its results stored. Returns the cells in error."""
    with tempfile.TemporaryDirectory() as folder:
        unpriced = Path(folder) / "unpriced.xlsx"
        build(unpriced)
        workbook = FileWorkbook(unpriced)
        problems = workbook.recalculate()
        workbook.save_copy(target)
    return problems


def write_template(template: str, target: Path) -> list[Problem]:
    return write_priced(partial(workbooks.build, template), target)


if __name__ == "__main__":
    workbooks.BUILT.mkdir(exist_ok=True)
    errors = [
        f"{name}: {problem}"
        for name in sys.argv[1:] or workbooks.TEMPLATES
        for problem in write_template(name, workbooks.BUILT / f"{name}.xlsx")
    ]
    sys.exit("\n".join(errors) or None)
