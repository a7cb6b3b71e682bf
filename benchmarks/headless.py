"""Pricing a workbook that holds a long record, without Excel.

The workbook has 200,000 hourly speeds in two whole columns, the index from them, a premium and two native formulas.
The baseline is openpyxl loading and saving the same file, which calculates nothing. Each is run once.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import xlsxwriter

from benchmarks.timing import best_time, report
from xl_addin.functions import all_functions
from xl_addin.headless import price

ROWS = 200_000


def _write(path: Path) -> None:
    speeds = np.round(7 * np.random.default_rng(1).weibull(2, ROWS), 2)
    with xlsxwriter.Workbook(path) as book:
        results, record = book.add_worksheet("Results"), book.add_worksheet("Record")
        record.write_column(0, 0, (36526 + np.arange(ROWS) / 24).tolist())
        record.write_column(0, 1, speeds.tolist())
        results.write_dynamic_array_formula("C1", "=WIND_INDEX(Record!A:A,Record!B:B)")
        results.write_formula("A1", "=PUT_PREMIUM(_xlfn.ANCHORARRAY(C1))")
        results.write_formula("A2", "=PERCENTILE(Record!B:B,0.9)")
        results.write_formula("A3", "=SUMPRODUCT(--(Record!B:B>20))")


def main() -> None:
    all_functions()  # Importing is measured elsewhere.
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "long.xlsx"), Path(folder, "priced.xlsx")
        _write(source)
        problems: list[object] = []
        ours = best_time(lambda: problems.extend(price(source, target).problems), repeats=1)
        if problems:
            raise SystemExit(f"the workbook did not price: {problems[0]}")
        baseline = best_time(lambda: openpyxl.load_workbook(source).save(target), repeats=1)
    report(
        f"Pricing a record of {ROWS:,} rows, over openpyxl's load and save",
        ours / baseline,
        at_most=1,
        detail=f"{ours:.1f} s against {baseline:.1f} s",
    )


if __name__ == "__main__":
    main()
