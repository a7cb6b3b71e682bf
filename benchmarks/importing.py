"""Import against `pandas.read_csv` with dates parsed, and its growth with the rows.

Method: seeded Weibull speeds at 10-minute steps are written to temporary files: ten years (525,960 rows) as ISO
text, as a European export (day-first dates, semicolons, decimal commas), and as a mast file of 12 columns.
`read_record` is given only the file, and the column for the mast; pandas is told the separator, the decimal
mark and the date format. Each time is the best of five (two at a hundred years). Growth is time and peak memory
(tracemalloc) a row at a hundred years, over the same at ten.
"""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_time, peak_megabytes, report
from windcore.readers import ImportOptions, read_record

ROWS_A_YEAR = 52_596


def write_file(path: Path, years: int, *, european: bool = False, columns: int = 1) -> Path:
    generator = np.random.default_rng(1)
    separator = ";" if european else ","
    spelled = np.array(
        [f"{value / 100:.2f}".replace(".", "," if european else ".") for value in range(5000)], object
    )
    with path.open("w", encoding="utf-8") as file:
        file.write(separator.join(["time", *(f"speed_{number}" for number in range(columns))]) + "\n")
        for year in range(years):
            steps = np.arange(year * ROWS_A_YEAR, (year + 1) * ROWS_A_YEAR)
            stamps = np.datetime_as_string(np.datetime64("1920-01-01T00:00") + 10 * steps).tolist()
            times = [
                f"{t[8:10]}.{t[5:7]}.{t[:4]} {t[11:]}" if european else f"{t[:10]} {t[11:]}" for t in stamps
            ]
            speeds = spelled[(generator.weibull(2, (columns, ROWS_A_YEAR)) * 800).astype(int)]
            file.write("\n".join(map(separator.join, zip(times, *speeds, strict=True))) + "\n")
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = write_file(folder / "plain.csv", 10)
        european = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}
        for what, path, column, told in (
            ("ISO text", plain, None, {}),
            ("European export", write_file(folder / "european.csv", 10, european=True), None, european),
            ("mast of 12 columns", write_file(folder / "mast.csv", 10, columns=12), "speed_3", {}),
        ):
            baseline = best_time(partial(pd.read_csv, path, parse_dates=["time"], **told))
            ours = best_time(partial(read_record, path, ImportOptions(column=column, unit="m/s")))
            detail = f"{ours:.2f} s against {baseline:.2f} s"
            report(f"Import of ten years, {what}, over read_csv", ours / baseline, at_most=3, detail=detail)

        long = write_file(folder / "long.csv", 100)
        ten, hundred = (best_time(partial(read_record, path), 2) for path in (plain, long))
        detail = f"{hundred:.1f} s for {100 * ROWS_A_YEAR:,} rows"
        report("Import time a row, 100 years over 10", hundred / ten / 10, at_most=1.5, detail=detail)

        small, large = (peak_megabytes(partial(read_record, path)) for path in (plain, long))
        detail = f"{large:.0f} MB for {100 * ROWS_A_YEAR:,} rows"
        report("Import memory a row, 100 years over 10", large / small / 10, at_most=1.2, detail=detail)


if __name__ == "__main__":
    main()
