"""The market study: fit the revenue template's market to the user's own data, and report how well it fits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd

from windcore import DEFAULT_SEED
from windcore.errors import InputError, RowError, WindcoreError
from windcore.market import MarketModel, fit_market, recalibrate
from windcore.market.calibration import NEEDS, SERIES
from windcore.market.clock import NO_HOLIDAYS
from windcore.market.national_wind import RankedWindModel
from windcore.readers import ChoiceError, ImportedRecord, ImportOptions, read_record
from workbooks import style
from workbooks.revenue.market import OWN_MARKET
from xl_addin.cells import Call, Cells, Choice, Dates, Grid, Number, Numbers, Table, Text, to_cells
from xl_addin.cells.columns import header_key
from xl_addin.commands.command import Request
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.market.terms import MarketTable, Optional
from xl_addin.interface import Fill
from xl_addin.spreadsheet.cell_values import trimmed
from xl_addin.spreadsheet.reporting import Progress

_FILES = Table(
    "",
    {"Series": Choice("", SERIES), "File": Text(""), "Column": Cells(""), "Time zone": Text("")},
    ["Series"],
)
_TITLES = {"price": "Hourly prices", "demand": "Daily demand", "wind": "National wind"}
_SHARES = ("Negative share", "R squared")


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    records = _read_files(inputs["study_files"], progress)
    zone, country = (
        Optional(Text("")).read(name, inputs[name], Call()) for name in ("study_zone", "study_country")
    )
    progress("fitting the models", 0.7)
    has_hours = len(trimmed(inputs.get("data_market", [[None]]))) > 1
    model = _from_hours(inputs, zone, country) if has_hours else market_in_use(inputs)
    height = Number("").read("study_height", inputs["study_height"], Call())
    model, refitted = recalibrate(
        model, records, zone or model.price.zone, country or model.price.country, height
    )
    refitted = list(NEEDS) if has_hours else refitted

    sections = [_files_section(records)] if records else []
    for part in NEEDS:
        heading = f"{_TITLES[part]}: {'refitted' if part in refitted else 'kept as it was'}"
        fit = getattr(model, part).fit
        rows = {
            name.replace("_", " ").capitalize(): fit[name]
            for name in fit
            if not name.startswith(("capture", "file"))
        }
        if rows:
            formats = {label: style.PERCENT for label in rows if label.startswith(_SHARES)}
            sections.append(Section(heading, to_cells(rows), formats))
    sections += _price_sections(model)
    if not refitted:
        return Report(
            "No hourly file is imported and none is named on the sheet Market, so the model is unchanged.",
            sections,
        )
    kept = [part for part in NEEDS if part not in refitted]
    summary = f"Refitted: {', '.join(refitted)}." + f" Kept as before: {', '.join(kept)}." * bool(kept)
    missed = [span for span, real, simulated in _capture_rates(model) if abs(real - simulated) > 0.05]
    if missed and "price" in refitted:
        summary += f" CHECK the capture rate: the fit misses it by over 5 points for {', '.join(missed)}."
    if isinstance(model.wind, RankedWindModel):
        summary += (
            f" Site wind is mapped to the nation's by rank, at an assumed correlation of {model.wind.link:g}."
        )
    if has_hours and not (zone and country):
        holidays = (
            "no public holidays"
            if model.price.country == NO_HOLIDAYS
            else f"the holidays of {model.price.country}"
        )
        days = zone or f"UTC{-int(model.price.zone.removeprefix('Etc/GMT')):+d}"
        summary += f" Days are those of {days}, with {holidays}: set both on the sheet Market."
    if has_hours and model.price.fit["days"] > 6 * 365:
        summary += (
            " The fit averages all the file's years: for today's market, keep only the last two or three."
        )
    # A Windows path splits at both kinds of slash.
    files = _renamed(inputs["study_files"], lambda name: PureWindowsPath(name).name)
    fills = [Fill("in_market", to_cells(model.table())), Fill("study_files", files)]
    if "in_country" in inputs:
        fills.append(Fill("in_country", [[OWN_MARKET]]))
    return Report(summary, sections, DEFAULT_SEED, fills)


def market_cells(inputs: Mapping[str, Grid]) -> Grid:
    """The code of the shipped market that a revenue workbook has chosen, or else the table of its own."""
    country = inputs.get("in_country", [[OWN_MARKET]])
    is_own = str(country[0][0]).strip().casefold() == OWN_MARKET.casefold()
    if is_own and len(trimmed(inputs["in_market"])) < 2:
        raise InputError(
            f"Market is {OWN_MARKET}, but none is fitted: import an hourly file of price, load and wind"
        )
    return inputs["in_market"] if is_own else country


def market_in_use(inputs: Mapping[str, Grid]) -> MarketModel:
    model: MarketModel = MarketTable("").read("in_market", market_cells(inputs), Call())
    return model


def _from_hours(inputs: Mapping[str, Grid], zone: str | None, country: str | None) -> MarketModel:
    """The file's mean price is kept in the report, by which the template knows that it has been fitted."""
    call, (stamps, *columns) = Call(), ([[row[at]] for row in inputs["data_market"]] for at in range(4))
    times = Dates("").read("times", stamps, call)
    prices, load, wind = (
        Numbers("", gaps=True, along="times").read(name, column, call)
        for name, column in zip(("prices", "demand", "wind"), columns, strict=True)
    )
    link = Number("").read("study_link", inputs["study_link"], Call())
    try:
        model = fit_market(times, prices, load, wind, zone, country or NO_HOLIDAYS, link)
    except RowError as error:
        raise call.locate(error) from None
    fit = model.wind.fit | {"file_mean_price": float(np.nanmean(prices))}
    return replace(model, wind=replace(model.wind, fit=fit))


def _with_folder(inputs: Mapping[str, Grid], request: Request) -> dict[str, Grid]:
    """The sheet holds no folder, which a shared copy would give away, so the user is asked where the files are."""

    @cache
    def folder() -> Path:
        return request.host.source("Choose any one of the files named on the sheet Market").absolute().parent

    def full_path(name: str) -> str:
        path = Path(name).expanduser()
        return str(path if path.is_absolute() else folder() / path)

    return {"study_files": _renamed(inputs["study_files"], full_path)}


def _renamed(table: Grid, rename: Callable[[str], str]) -> Grid:
    """The table of files, with each file of each row renamed."""
    return [
        [
            "; ".join(map(rename, _names(cell))) or None
            if row and isinstance(cell, str) and header_key(header) == "file"
            else cell
            for header, cell in zip(table[0], cells, strict=True)
        ]
        for row, cells in enumerate(table)
    ]


def _names(cell: str) -> list[str]:
    return [name.strip().strip('"') for name in cell.split(";") if name.strip()]


def _read_files(table: Grid, progress: Progress) -> dict[str, ImportedRecord]:
    records: dict[str, ImportedRecord] = {}
    for row in _FILES.read("study_files", table, Call()):
        series = row["Series"]
        if "File" not in row:
            continue
        if series in records:
            raise InputError(f"study_files: {series} is named twice; put ; between the files of one record")
        progress(f"reading {series.lower()}", 0.12 * len(records))
        paths = [Path(name) for name in _names(row["File"])]
        column = row.get("Column", [[None]])[0][0]
        options = ImportOptions(
            f"{column:g}" if isinstance(column, float) else column, time_zone=row.get("Time zone")
        )
        try:
            records[series] = read_record(paths, options)
        except ChoiceError as error:
            cell = {"column": "Column", "time_zone": "Time zone"}.get(error.option)
            choices = f" with one of: {', '.join(error.choices[:20])}" if error.choices else ""
            advice = (
                f"Fill in its {cell}{choices}."
                if cell
                else "Turn it into a plain .csv with windcore import first."
            )
            raise InputError(f"{series}: {error.problem}. {advice}") from None
        except WindcoreError as error:
            raise InputError(f"{series}: {error}") from None
    return records


def _files_section(records: Mapping[str, ImportedRecord]) -> Section:
    labels = ("File", "Column", "Step", "Zone", "Span", "Coverage")
    reports = {series: dict(record.report()) for series, record in records.items()}
    rows = [[series, *(report.get(label, "") for label in labels)] for series, report in reports.items()]
    return Section("Files read", to_cells(pd.DataFrame(rows, columns=["Series", *labels])))


def _capture_rates(model: MarketModel) -> list[tuple[str, float, float]]:
    fit = model.price.fit
    spans = [
        name.removesuffix("_real") for name in fit if name.startswith("capture") and name.endswith("_real")
    ]
    return [
        (span.removeprefix("capture_rate").strip("_") or "All", fit[f"{span}_real"], fit[f"{span}_simulated"])
        for span in spans
        if f"{span}_simulated" in fit
    ]


def _price_sections(model: MarketModel) -> list[Section]:
    sections = []
    if rates := _capture_rates(model):
        sections.append(
            Section(
                "Capture rate of national wind",
                to_cells(pd.DataFrame(rates, columns=["Year", "Real", "Simulated"])),
                dict.fromkeys(("Real", "Simulated"), style.PERCENT),
                "Simulated from the real demand, wind and monthly price levels. The two should be within 5 points.",
                Figure(
                    "column",
                    "Capture rate, real and simulated",
                    "Year",
                    ["Real", "Simulated"],
                    "Of the mean price",
                ),
            )
        )
    kinds = ["Working days", "Days off"]
    shapes = pd.DataFrame({"Hour": range(24), **dict(zip(kinds, model.price.mean_shape, strict=True))})
    figure = Figure("line", "The mean shape of a day", "Hour", kinds, "Of the price level")
    heading = "The hour's price less the day's mean"
    return [*sections, Section(heading, to_cells(shapes), dict.fromkeys(kinds, style.PERCENT), figure=figure)]


STUDY = Study(
    "market",
    "Market study",
    "Fit the market to the imported hourly file of price, load and wind, or to the files named on the sheet Market.",
    "revenue",
    ["study_files", "study_zone", "study_country", "study_height", "in_market"],
    _compute,
    _with_folder,
    optional=["data_market", "in_country", "study_link"],
)
