"""Importing the worksheet functions, which Excel waits for on its first call.

Each side is the shortest of 25 new interpreters, taken in turn. The baseline imports pandas and xlwings. xlwings
loads Matplotlib where it is installed, which would flatter the ratio, so both sides run with it hidden. Both load
bytecode, as they do after `pip install`.
"""

from __future__ import annotations

import compileall
import subprocess
import sys

import windcore
import xl_addin
from benchmarks.timing import report


def import_time(modules: str) -> float:
    code = (
        "import sys, time; sys.modules['matplotlib'] = None; start = time.perf_counter(); "
        f"import {modules}; print(time.perf_counter() - start)"
    )
    return float(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)


def main() -> None:
    for package in (windcore, xl_addin):
        compileall.compile_dir(package.__path__[0], quiet=1)
    runs = [(import_time("xl_addin.excel.udfs"), import_time("pandas, xlwings")) for _ in range(25)]
    ours, baseline = map(min, zip(*runs, strict=True))
    detail = f"{ours:.2f} s against {baseline:.2f} s"
    report(
        "Importing the functions / importing pandas and xlwings", ours / baseline, at_most=1.5, detail=detail
    )


if __name__ == "__main__":
    main()
