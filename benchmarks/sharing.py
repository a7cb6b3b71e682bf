"""Sharing a user's own model: time and memory at ten times its size, over those at its size.

The model has about as many formulas as NREL's REopt pro forma, 19,000, all with stored values. Each of its loans
pays interest on the mean balance, a circular reference in every period; a data table tries six rates, and one
add-in call reads the total. It is shared as it is, and again with its rate edited and nothing recalculated.
"""

from __future__ import annotations

import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from benchmarks.timing import best_time, report
from xl_addin.functions import all_functions
from xl_addin.headless import price, share
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Formula

LINES, PERIODS = 380, 50
"""One line in forty starts a loan, of three lines; the others are a chain of sums below it."""


def _formula(row: int, column: int) -> str:
    def at(down: int, across: int = 0) -> str:
        return xl_rowcol_to_cell(max(row + down, 0), column + across)

    loan = [f"={at(2, -1)}+100", f"=AVERAGE({at(-1)},{at(1)})*Inputs!$A$1", f"={at(-2)}+{at(-1)}"]
    return loan[row % 40] if row % 40 < 3 else f"=IF({at(-1)}>0,{at(-1)}*0.97,0)+{at(0, -1)}*0.01"


def _write(path: Path, lines: int) -> None:
    with xlsxwriter.Workbook(path) as book:
        inputs, model = book.add_worksheet("Inputs"), book.add_worksheet("Model")
        inputs.write_column("A1", [0.02, "=SUM(Model!AY:AY)", "=PUT_PREMIUM({90;100;110;95;105},100+A2*0)"])
        inputs.write_column("C2", [0.01 * rate for rate in range(1, 7)])
        inputs.write("D1", "=Model!K3")
        for row in range(lines):
            model.write_row(row, 1, [_formula(row, column) for column in range(1, PERIODS + 1)])
    document = Document.load(path)
    table = Formula.from_text("TABLE(,A1)", Area.at("Inputs", "D2:D7"), "data table")
    document.sheets["Inputs"].set_formula(Place("Inputs", 2, 4), table)
    document.root.find("{*}calcPr").set("iterate", "1")
    document.save(path)
    if problems := price(path, path).problems:
        raise SystemExit(f"the model did not price: {problems[0]}")


def _shared(source: Path) -> tuple[float, float]:
    """Seconds, and the MB by which a new process grows: tracing each allocation would take minutes."""
    all_functions()  # Importing is measured elsewhere.
    price(source.with_name("warm.xlsx"), source.with_name("warm.xlsx"))
    before = _peak_megabytes()
    seconds = best_time(partial(share, source, source.with_name("shared.xlsx")), repeats=1)
    source.with_name("shared.xlsx").unlink()
    return seconds, _peak_megabytes() - before


def _peak_megabytes() -> float:
    """Linux's own count, which starts afresh in each process."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def _measure(folder: Path, lines: int) -> tuple[float, float, float]:
    source = folder / f"model {lines}.xlsx"
    _write(source, lines)
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        kept, memory = pool.submit(_shared, source).result()
        document = Document.load(source)
        document.sheets["Inputs"].put(1, 1, 0.03)
        document.save(source)
        return kept, pool.submit(_shared, source).result()[0], memory


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _write(Path(folder) / "warm.xlsx", 4)
        small, large = (_measure(Path(folder), lines) for lines in (LINES, 10 * LINES))
    measures = (("time, values kept", "s", 15), ("time, after an edit", "s", 15), ("memory", "MB", 12))
    for (what, unit, most), one, ten in zip(measures, small, large, strict=True):
        detail = f"{ten:,.1f} {unit} against {one:,.1f} {unit}"
        report(f"Sharing 190,000 formulas over 19,000: {what}", ten / one, at_most=most, detail=detail)


if __name__ == "__main__":
    main()
