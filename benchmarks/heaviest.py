"""The heaviest ordinary jobs: the time that release 1 takes over that of this tree, on the same cells.

They are the studies that release 1 is slowest at, and its slowest formulas outside hydro sizing. Its code and
templates come from the git history. Each run is a new process with everything imported. The two take turns, and the
best of five processor times counts.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import pandas_import_time, report
from xl_addin.cells import Grid, to_cells
from xl_addin.commands.calibrate import all_studies
from xl_addin.functions import all_samples
from xl_addin.headless import FileWorkbook

RELEASE_1 = "71d6f7c"
_ROOT = Path(__file__).parents[1]
_TIMED = """
import gc, importlib, os, pickle, pkgutil, sys, time, windcore
for package in ("scipy.stats", "scipy.signal", "statsmodels.api", "holidays"):
    importlib.import_module(package)
for module in pkgutil.walk_packages(windcore.__path__, "windcore."):
    importlib.import_module(module.name)
from xl_addin.commands.calibrate import all_studies
from xl_addin.functions import all_functions
jobs = {**all_functions(), **{study.sheet: study.compute for study in all_studies()}}
gc.freeze()
for path in sys.stdin:
    if not os.fork():
        name, cells = pickle.load(open(path.strip(), "rb"))
        arguments = (cells, lambda *_: None) if isinstance(cells, dict) else cells
        gc.freeze()
        start = time.process_time()
        jobs[name](*arguments)
        print(time.process_time() - start, flush=True)
        os._exit(0)
    if os.wait()[1]:
        break
"""


def _study_inputs(release: Path, sheet: str) -> dict[str, Grid]:
    study = next(each for each in all_studies() if each.sheet == sheet)
    book = FileWorkbook(release / "workbooks" / "built" / f"{study.template}.xlsx")
    return {
        name: [[str(cell) if isinstance(cell, str) else cell for cell in row] for row in book.read(name)]
        for name in (*study.inputs, *study.optional)
        if name in book.names() and name != "period_options"  # Release 1's study priced no sensitivities.
    }


def _finer(table: Grid, parts: int) -> Grid:
    """Times and speeds, then any other columns, with each step cut into so many parts whose speeds scatter."""
    header, *rows = table
    step, noise = rows[1][0] - rows[0][0], np.random.default_rng(1).gamma(400, 1 / 400, (len(rows), parts))
    return [header] + [
        [time + step * part / parts, speed and speed * factor, *others]
        for (time, speed, *others), factors in zip(rows, noise.tolist(), strict=True)
        for part, factor in enumerate(factors)
    ]


def _hourly(inputs: dict[str, Grid], speeds: str) -> dict[str, Grid]:
    table = _finer([day + speed for day, speed in zip(inputs["data_dates"], inputs[speeds], strict=True)], 24)
    return inputs | {"data_dates": [row[:1] for row in table], speeds: [row[1:] for row in table]}


def _hydro_year(inputs: dict[str, Grid], periods: int) -> dict[str, Grid]:
    random, steps = np.random.default_rng(1), np.arange(periods)
    inflows, prices = (
        np.interp(steps * 12 / periods, range(12), [row[0] for row in inputs[name][1:]])
        for name in ("data_inflows", "data_prices")
    )
    return inputs | {
        "data_inflows": to_cells(inflows * random.gamma(8, 1 / 8, periods)),
        "data_prices": to_cells(prices + 10 * np.sin(steps * np.pi / 12) + random.normal(0, 5, periods)),
        "data_slopes": [[inputs["data_slopes"][1][0] * periods / 12]],
    }


def _jobs(release: Path) -> Iterator[tuple[str, str, Any]]:
    sizing, site = (_study_inputs(release, sheet) for sheet in ("Sizing study", "Site study"))
    yield "Sizing study", "hourly", _hydro_year(sizing, 8760)
    yield "Sizing study", "daily", _hydro_year(sizing, 365)
    parts = {"data_mast": 18, "data_farm": 18, "data_reference": 24}
    yield "Site study", "10-minute", site | {name: _finer(site[name], parts[name]) for name in parts}
    yield "Bank study", "as shipped", _study_inputs(release, "Bank study")
    yield "Daily model study", "hourly", _hourly(_study_inputs(release, "Daily model study"), "data_speeds")
    student = {"in_method": [["student"]], "in_years": [[10.0]]}
    yield "Index study", "student, 10 years", _study_inputs(release, "Index study") | student
    index, farms = (
        to_cells(sample.make(), True)
        for name in ("sample_index", "sample_farms")
        for sample in all_samples()
        if sample.name == name
    )
    yield "PREMIUM_BOOTSTRAP", "student, 20 years", [index, "put", 100, 15, "student", 20, 0.65]
    yield "COLLAR_PUT_STRIKE", "student, 20 years", [index, 105, None, "student", 20]
    for name in ("PORTFOLIO_SUMMARY", "PORTFOLIO_ALLOCATION", "PORTFOLIO_RISK"):
        yield name, "student, 20 years", [farms, [8, 8, 20, 12, 15, 10], "collar", "student", 20]


def _timer(tree: Path) -> subprocess.Popen[str]:
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")  # Idle ones would count too.
    command, pipe = [sys.executable, "-c", _TIMED], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=tree, env=os.environ | threads)


def _seconds(timer: subprocess.Popen[str], job: Path) -> float:
    print(job, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive, release, unit = Path(folder) / "1.zip", Path(folder) / "1", pandas_import_time()
        if subprocess.run(["git", "archive", "-o", archive, RELEASE_1], cwd=_ROOT).returncode:
            print("Skipped: release 1 is not in this checkout's history.")
            return
        with zipfile.ZipFile(archive) as files:
            files.extractall(release)
        with _timer(release) as old, _timer(_ROOT) as new:
            for name, case, cells in _jobs(release):
                (job := Path(folder) / "job").write_bytes(pickle.dumps((name, cells)))
                runs = [(_seconds(old, job), _seconds(new, job))]
                if runs[0][0] < 100 * unit:  # A longer run evens out its own noise.
                    runs += [(_seconds(old, job), _seconds(new, job)) for _ in range(4)]
                before, now = np.min(runs, axis=0)
                detail = f"{now:.2f} s against {before:.2f} s; {now / unit:.2g} imports of pandas"
                report(f"{name}, {case}: speed over release 1's", before / now, at_least=5, detail=detail)


if __name__ == "__main__":
    main()
