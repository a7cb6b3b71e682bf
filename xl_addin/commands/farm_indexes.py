"""Wind records turned into the portfolio template's yearly indexes, a column for each farm."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import pandas as pd

from windcore import checks, signed
from windcore.errors import InputError, WindcoreError
from windcore.readers import ChoiceError, ImportedRecord, read_power_curve, read_record
from windcore.readers.columns.kinds import HEIGHTS_M, Column
from windcore.readers.files import is_gridded, value_columns
from windcore.readers.record.imported import as_text, step_in_words
from windcore.wind import production_index
from windcore.wind.curves import PowerCurve, built_in_curves
from workbooks.portfolio.inputs import FARM_ROOM, FARMS, STAND_IN_REVENUE, YEAR_ROOM
from workbooks.portfolio.signed import CONTRACTS
from workbooks.records import Field
from xl_addin.cells import Grid
from xl_addin.commands.record_area import assumed_unit, report_page, settings
from xl_addin.commands.record_columns import Job, in_units_of
from xl_addin.interface import Fill, Workbook
from xl_addin.spreadsheet.cell_values import to_serials

T = TypeVar("T")
Index = tuple[pd.Series, pd.Series | None, list[tuple[str, str]]]
"""A farm's index by year, the same by month if its record allows, and its lines of the report."""

FEWEST_YEARS = 4
"""What the drift method needs."""

_SAMPLE_NAMES = {checks.key(name) for name, *_ in FARMS}


def import_farms(workbook: Workbook, job: Job) -> str:
    """Fill the indexes and the farms' rows, all or nothing. Returns the report."""
    records = _read_farms(job)
    names = _names(records, job.sites)
    indexes = _kept_indexes(workbook, job.add, names)
    checks.within_limit("farms in the workbook", len(indexes) + len(names), FARM_ROOM)
    found = (
        map(_from_yearly, names, records)
        if all(map(_is_yearly, records))
        else _from_wind(names, records, job)
    )
    reports, months = [], {}
    for name, record, (index, months[name], lines) in zip(names, records, found, strict=True):
        if index.size < FEWEST_YEARS:
            raise InputError(
                f"{name} has {index.size} complete years, and a price needs {FEWEST_YEARS} or more"
            )
        indexes[name] = index
        years = ("Index", f"{index.size} years, {index.index[0]} to {index.index[-1]}")
        reports.append([("Farm", name), *record.report(), years, *lines])
    table = pd.DataFrame(indexes)
    table = table.reindex(range(table.index.min(), table.index.max() + 1))
    checks.within_limit("years in the workbook", len(table), YEAR_ROOM)
    notes = [_overlap(table)]
    revenues = dict(zip(names, _each("revenue", job.revenues, names), strict=True)) if job.revenues else {}
    cells = table.astype(object).where(table.notna(), None)
    fills = [
        Fill(
            "data_indexes", [["Year", *table.columns], *([year, *row] for year, *row in cells.itertuples())]
        ),
        Fill("in_farms", _farm_rows(workbook, list(table.columns), revenues, notes)),
    ]
    if checks.key(str(workbook.read("in_default")[0][0])) not in map(checks.key, table.columns):
        fills += settings(workbook, {"in_default": None}, notes)
    if "data_months" in workbook.names():
        fills.append(_month_rows(workbook, list(table.columns), months, notes))
        header, *held = workbook.read("in_contracts")
        if {tuple(row[:2]) for row in held if any(row)} <= {row[:2] for row in CONTRACTS}:
            fills.append(Fill("in_contracts", [header]))  # The sample's leave with its farms.
    if "source_indexes" in workbook.names():
        said = "Imported: the sheet Import farms gives each farm's file, turbine and heights."
        fills.append(Fill("source_indexes", [[said + assumed_unit(records)]]))
    reports.append([("Note", note) for note in notes])
    workbook.write([*fills, report_page("Import farms", reports)])
    return "\n\n".join(map(as_text, reports))


def _read_farms(job: Job) -> list[ImportedRecord]:
    """A farm for each column named, or each column of wind, or each station; in each file. NetCDF files make one."""
    records: list[ImportedRecord] = []
    for paths in [job.paths] if is_gridded(job.paths[0]) else [[path] for path in job.paths]:
        columns: Sequence[str | None] = job.columns or _sites(value_columns(paths[0], job.options)) or [None]
        checks.within_limit("farms in the workbook", len(records) + len(columns), FARM_ROOM)
        for column in columns:
            options = replace(job.options, column=column)
            try:
                records.append(read_record(paths, options))
            except ChoiceError as error:
                if error.option != "station" or options.station is not None or len(error.choices) > FARM_ROOM:
                    raise
                records += [read_record(paths, replace(options, station=name)) for name in error.choices]
    return records


def _sites(offered: dict[str, Column]) -> list[str]:
    """The columns that are each a site's wind or output. A provider's, or a mast's, differ in more than place."""
    for quantity in ("speed", "energy", ""):
        if winds := [column for column in offered.values() if column.quantity == quantity]:
            break
    are_sites = len({c.height_m for c in winds}) == 1 and all(c.place for c in winds) and len(winds) > 1
    return [name for name, column in offered.items() if column in winds] if are_sites else []


def _names(records: Sequence[ImportedRecord], given: Sequence[str]) -> list[str]:
    """By place; else, where places are not all different, by file, by column, or by both."""
    origins = [record.origin for record in records]
    files = [Path(origin.files[0]).stem for origin in origins]
    choices = (
        [list(given)]
        if given
        else [
            [origin.site for origin in origins],
            files,
            [origin.column for origin in origins],
            [
                f"{file} {origin.station or origin.column}"
                for file, origin in zip(files, origins, strict=True)
            ],
        ]
    )
    for names in choices:
        if len(names) == len(set(map(checks.key, names))) == len(records):
            return [f"Farm {name}" if name.replace(".", "").isdigit() else name for name in names]
    raise ChoiceError("site", f"each of the {len(records)} farms needs a name of its own")


def _each(option: str, values: Sequence[T], names: Sequence[str]) -> list[T]:
    if len(values) not in (1, len(names)):
        raise ChoiceError(
            option,
            f"{len(values)} values were given for {len(names)} farms: give one, or one each for {', '.join(names)}",
        )
    return list(values) * (len(names) // len(values))


def _is_yearly(record: ImportedRecord) -> bool:
    return step_in_words(record.step) == "1 year" and record.origin.quantity in (
        "",
        "energy",
        "power",
        "share",
    )


def _from_yearly(name: str, record: ImportedRecord) -> Index:
    """Yearly output, or an index, needs no turbine."""
    if record.values.min() <= 0:
        raise InputError(f"{name} has a year with no output: leave it blank")
    index = pd.Series(100 * record.values / record.values.mean(), pd.DatetimeIndex(record.times).year)
    return index, None, [("Note", "The yearly values were taken as output, and scaled to a mean of 100.")]


def _from_wind(names: Sequence[str], records: Sequence[ImportedRecord], job: Job) -> Iterator[Index]:
    records = [in_units_of(Field("Speed", "speed"), record) for record in records]
    stated = [record.origin.height_m or 0 for record in records]
    if not job.heights and not all(stated):
        raise ChoiceError(
            "height", "the file does not give each record's height (stations usually measure at 10 m)"
        )
    if not job.turbines:
        raise ChoiceError(
            "turbine", "each farm needs a turbine: a built-in curve or a file", built_in_curves()
        )
    if not job.hub_heights:
        raise ChoiceError("hub_height", "each farm needs a hub height in metres")
    given = (
        _each("turbine", job.turbines, names),
        _each("hub_height", job.hub_heights, names),
        _each("height", job.heights or stated, names),
    )
    return map(_modelled, names, records, *given)


def _modelled(name: str, record: ImportedRecord, turbine: str, hub_height: float, height: float) -> Index:
    curve, notes = _curve(turbine)
    try:
        checks.number("hub height", hub_height, 10, HEIGHTS_M[1])
        checks.number("height", height, *HEIGHTS_M)
        found = production_index(
            record.times, record.values, curve, hub_height, height, within_day=True, spread=record.spread
        )
    except WindcoreError as error:
        raise InputError(f"{name}: {error}") from None
    if not 0.1 <= found.capacity_factor <= 0.65:
        notes += (
            "WARNING: few farms have such a capacity factor. Check the record's unit and both heights.",
        )
    turbine = f"{Path(turbine).name} at {hub_height:g} m, from wind at {height:g} m with a shear of 1/7"
    lines = [("Turbine", f"{turbine}; gross capacity factor {found.capacity_factor:.1%}")]
    months = signed.signed_index(found).set_index("Month")["Index"].dropna()
    return found.index, months, lines + [("Note", note) for note in notes]


def _curve(turbine: str) -> tuple[PowerCurve, tuple[str, ...]]:
    if not Path(turbine).is_file():
        try:
            return built_in_curves()[checks.choice("turbine", turbine, built_in_curves())], ()
        except InputError:
            raise ChoiceError(
                "turbine", f"{turbine!r} is no file and no built-in curve", built_in_curves()
            ) from None
    try:
        imported = read_power_curve(turbine)
    except ChoiceError as error:
        raise InputError(
            f"{error.problem}: first import that file by itself, to a .csv of one curve in kW"
        ) from None
    if imported is None:
        raise InputError(f"{turbine} holds no power curve")
    return imported.curve, imported.notes


def _kept_indexes(workbook: Workbook, add: bool | None, new: Sequence[str]) -> dict[str, pd.Series]:
    """The user's earlier farms, if the new ones are to join them."""
    header, *rows = workbook.read("data_indexes")
    gone = _SAMPLE_NAMES | set(map(checks.key, new))
    own = {
        at: str(name) for at, name in enumerate(header) if at and name and checks.key(str(name)) not in gone
    }
    if own and add is None:
        raise ChoiceError("add", f"keep {', '.join(own.values())} in the portfolio too", ("yes", "no"))
    return {
        name: pd.Series(
            {
                int(year): value
                for row in rows
                if isinstance(year := row[0], float | int) and (value := row[at]) is not None
            }
        )
        for at, name in own.items()
        if add
    }


def _month_rows(
    workbook: Workbook, names: Sequence[str], new: dict[str, pd.Series | None], notes: list[str]
) -> Fill:
    """The book's record. A farm that is kept keeps its months; if any farm has none, the book reads the years."""
    header, *rows = workbook.read("data_months")
    months: dict[str, pd.Series | None] = {
        str(name): pd.Series({row[0]: row[at] for row in rows if isinstance(row[0], float)}, dtype=object)
        for at, name in enumerate(header)
    }
    for name, series in new.items():
        months[name] = None if series is None else series.set_axis(to_serials(series.index.to_numpy()))
    if any(months.get(name) is None for name in names):
        notes.append("Not every farm has an index by month, so the book can be valued only at a year's end.")
        return Fill("data_months", [["Month"]])
    table = pd.DataFrame({name: months[name] for name in names}).dropna(how="all").sort_index()
    cells = table.astype(object).where(table.notna(), None)
    return Fill("data_months", [["Month", *names], *map(list, cells.itertuples())])


def _farm_rows(
    workbook: Workbook, names: Sequence[str], revenues: dict[str, float], notes: list[str]
) -> Grid:
    """A farm keeps the row that was typed for it."""
    header, *old = workbook.read("in_farms")
    typed = {checks.key(str(row[0])): row[1:] for row in old if checks.key(str(row[0])) not in _SAMPLE_NAMES}
    rows: Grid = [[name, *typed.get(checks.key(name), [None] * (len(header) - 1))] for name in names]
    for name, row in zip(names, rows, strict=True):
        row[1] = checks.number("revenue", revenues[name], 0) if name in revenues else row[1]
    for column in range(2, len(header)):
        if any(row[column] is None for row in rows) and any(row[column] is not None for row in rows):
            notes.append(
                f"CHECK the column {header[column]} on Farms: fill it in for the new farms, or clear it."
            )
    if unknown := [row for row in rows if row[1] is None]:
        if "check_list" not in workbook.names():  # Release 1's summary would show a placeholder under OK.
            raise ChoiceError("revenue", "the workbook needs each farm's P50 revenue a year")
        notes.append(
            f"WARNING: {STAND_IN_REVENUE:,} stands in for each revenue not given. Type the farms' own on Farms."
        )
        for row in unknown:
            row[1] = STAND_IN_REVENUE
    return [header, *rows]


def _overlap(table: pd.DataFrame) -> str:
    shared = table.dropna().index
    if shared.empty:
        return "WARNING: there is no year in which every farm has an index."
    return f"The farms share {shared.size} years, {shared[0]} to {shared[-1]}. Each averages 100 on its own years."
