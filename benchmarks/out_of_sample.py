"""How puts priced by "normal" and by "drift" fared on the years that followed, on sets of real records.

Each case fits 15 years rebased to 100, sells a put at 100 by the 65% rule, settles it, and moves on a year: see
`hedging.walk_forward`. A set's cases are pooled. Speeds become an index through a V80 at 80 m, stations being taken as
at 10 m. The drift method's constants were chosen on the first three sets and the simulated one; the rest were held
out. The records are read from ../shared/data, or the folder given as an argument, and are not shipped.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import report
from windcore import hedging, wind
from windcore.errors import InputError

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
TURBINES = 200


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, parse_dates="yearly" not in path.name)


def _indexes(speeds: pd.DataFrame, height: float) -> list[pd.Series]:
    records = (column.dropna() for _, column in speeds.items())
    return [wind.production_index(each.index, each, "V80", 80, height).index for each in records]


def _columns(table: pd.DataFrame) -> list[pd.Series]:
    return [column for _, column in table.items()]


def tuning_sets(data: Path) -> dict[str, list[pd.Series]]:
    folder = data / "test-only"
    german = _read(folder / "de_dwd_wind_temperature_daily.csv").filter(like="wind")
    return {
        "Irish and German stations": _indexes(_read(folder / "ie_wind_daily.csv.gz"), 10)
        + _indexes(german, 10),
        "Danish metered regions": _columns(
            _read(folder / "dk_metered_index_yearly.csv").drop(columns="denmark")
        ),
        "North American airports": _indexes(_read(folder / "na_airports_wind_daily.csv.gz"), 10),
    }


def held_out_sets(data: Path) -> dict[str, list[pd.Series]]:
    turbines = _read(data / "test-only" / "dk_turbine_cf_yearly.csv.gz").sample(
        TURBINES, axis=1, random_state=1
    )
    france = _read(data / "test-only" / "fr_wind_cf_hourly.csv.gz")
    reanalyses = [
        *_indexes(_read(data / "shippable" / "fr_lahauteborne_era5_hourly.csv.gz").filter(like="ws100"), 100),
        *_indexes(_read(data / "shippable" / "fr_lahauteborne_merra2_hourly.csv.gz").filter(like="ws50"), 50),
        *_indexes(_read(data / "shippable" / "brightwind_merra2_hourly.csv.gz").filter(like="ws50"), 50),
        *_indexes(_read(data / "test-only" / "dk_hornsrev_era5_hourly.csv.gz").filter(like="ws100"), 100),
        *_columns(france.groupby(pd.DatetimeIndex(france.index).year).mean()),
    ]
    return {"Danish turbines": _columns(turbines), "Reanalyses": reanalyses}


def steady_climate(records: int) -> list[pd.Series]:
    return _columns(pd.DataFrame(np.random.default_rng(1).normal(100, 7, (30, records))))


def scores(records: Iterable[pd.Series], method: str, years: int, window: int = 15) -> tuple[float, ...]:
    """Cases, the share in which the seller was safe, paid over pure, and the share of years under P90."""
    found = []
    for record in records:
        with suppress(InputError):  # Too short for one case.
            found.append(hedging.walk_forward(record, hedging.put(100), method, years=years, window=window))
    cases = pd.concat(found)
    safe = cases["Paid"] <= cases["Premium"]
    return len(cases), safe.mean(), cases["Paid"].sum() / cases["Pure"].sum(), cases["Under P90"].mean()


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else DATA
    runs = [("Simulated steady climate", steady_climate(150), years, 15) for years in (1, 3, 5)]
    if data.exists():
        runs += [(*each, years, 15) for each in tuning_sets(data).items() for years in (1, 3, 5, 10, 15)]
        held_out = held_out_sets(data)
        runs += [
            (f"{name}, held out", each, years, 15) for name, each in held_out.items() for years in (1, 3, 5)
        ]
        runs += [
            ("Reanalyses, held out, 8-year windows", held_out["Reanalyses"], years, 8) for years in (1, 3, 5)
        ]
    for name, records, years, window in runs:
        cases, safe, ratio, under = scores(records, "drift", years, window)
        _, *normal = scores(records, "normal", years, window)
        detail = f"{cases} cases; seller safe {safe:.1%}, under P90 {under:.0%}. "
        detail += "Normal: safe {:.0%}, paid / pure {:.2f}, under P90 {:.0%}".format(*normal)
        report(f"{name}, {years}-year put: paid over pure under drift", ratio, detail=detail)


if __name__ == "__main__":
    main()
