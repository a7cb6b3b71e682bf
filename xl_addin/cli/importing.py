"""`windcore import`: a provider's file as a clean table, or as a template's record."""

from __future__ import annotations

import glob
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windcore.errors import InputError
from xl_addin.cli.app import Output, app
from xl_addin.cli.terminal import finish, progress_bar
from xl_addin.commands.command import Outcome
from xl_addin.commands.import_data import INTO, SETTINGS, curve_instead, import_into

if TYPE_CHECKING:
    from xl_addin.commands.record_columns import Job


def _flag(name: str, *other_names: str) -> typer.models.OptionInfo:
    text = SETTINGS.get(name) or f"{INTO[name].removesuffix(' (yes or no).').rstrip('.')}."
    return typer.Option(f"--{name.replace('_', '-')}", *other_names, help=text, show_default=False)


@app.command("import")
def import_files(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The file, or the files of one record.")
    ],
    output: Output,
    column: Annotated[list[str] | None, _flag("column")] = None,
    station: Annotated[str | None, _flag("station")] = None,
    sheet: Annotated[str | None, _flag("sheet")] = None,
    unit: Annotated[str | None, _flag("unit")] = None,
    date_order: Annotated[str | None, _flag("date_order")] = None,
    decimal: Annotated[str | None, _flag("decimal")] = None,
    time_zone: Annotated[str | None, _flag("time_zone")] = None,
    encoding: Annotated[str | None, _flag("encoding")] = None,
    missing: Annotated[list[str] | None, _flag("missing")] = None,
    latitude: Annotated[float | None, _flag("latitude", "--lat")] = None,
    longitude: Annotated[float | None, _flag("longitude", "--lon")] = None,
    level: Annotated[float | None, _flag("level")] = None,
    average: Annotated[str | None, _flag("average")] = None,
    min_coverage: Annotated[float, _flag("min_coverage")] = 0.8,
    into: Annotated[
        Path | None,
        typer.Option(
            metavar="WORKBOOK", help="Put the record into this workbook, and write a repriced copy."
        ),
    ] = None,
    area: Annotated[str | None, _flag("area")] = None,
    height: Annotated[list[float] | None, _flag("height")] = None,
    site: Annotated[list[str] | None, _flag("site")] = None,
    turbine: Annotated[list[str] | None, _flag("turbine")] = None,
    hub_height: Annotated[list[float] | None, _flag("hub_height")] = None,
    revenue: Annotated[list[float] | None, _flag("revenue")] = None,
    add: Annotated[bool, _flag("add")] = False,
) -> None:
    """Read a provider's file, a dated table, NetCDF or a power curve, into a clean table or a workbook."""
    from windcore import readers
    from xl_addin.commands.record_columns import Job

    options = readers.ImportOptions(
        column=column[0] if column else None,
        station=station,
        sheet=sheet,
        unit=unit,
        date_order=date_order,
        decimal=decimal,
        time_zone=time_zone,
        encoding=encoding,
        missing=tuple(missing or ()),
        latitude=latitude,
        longitude=longitude,
        level=level,
        average=average,
        min_coverage=min_coverage,
    )
    if into is None and any([(column or [])[1:], area, height, site, hub_height, revenue, add]):
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in INTO if name != "turbine")
        raise InputError(f"{flags} and a second --column only apply with --into")
    paths = [path for file in files for path in _expanded(file)]
    if output.exists() and any(path.exists() and output.samefile(path) for path in paths):
        raise InputError(
            f"{output} is the file to import, and all its other columns would be lost: name another"
        )
    lists = (height or (), site or (), turbine or (), hub_height or (), revenue or ())
    job = Job(paths, options, column or (), area, *lists, add)
    with progress_bar() as progress:
        progress("Importing", 0.0)
        outcome = _into_workbook(job, into, output) if into else _into_table(job, output)
    finish(outcome)


def _into_table(job: Job, output: Path) -> Outcome:
    from windcore.readers import read_record
    from windcore.readers.options import NoDatesError
    from windcore.readers.record import imported, writing

    writing.check_output(output)
    try:
        record = read_record(job.paths, job.options)
    except NoDatesError as error:
        found = curve_instead(job, error)
        writing.write_curve(found.curve, output)
        return Outcome(f"{imported.as_text(found.report())}\nWrote {output}.")
    writing.write_record(record, output)
    return Outcome(f"{record.report_text()}\nWrote {output}.")


def _into_workbook(job: Job, into: Path, output: Path) -> Outcome:
    from xl_addin.commands.record_area import OWN_SHEET, UNUSED, UNUSED_SHEET
    from xl_addin.commands.sharing import priced_outcome
    from xl_addin.headless.file_book import FileWorkbook

    if output.suffix.lower() != into.suffix.lower():
        raise InputError(f"with --into, the name of the file to write must end in {into.suffix}")
    workbook = FileWorkbook(into)
    before = workbook.stored("out_")
    message = import_into(workbook, job)
    priced = workbook.priced()
    if before and UNUSED not in message and workbook.stored("out_") == before:
        message += f"\n{UNUSED} among the headline ones. The workbook held this record already, or does not use it yet."
    workbook.save_copy(output)
    outcome = priced_outcome(priced, f"Wrote {output}.")
    is_idle = UNUSED_SHEET in message and not workbook.is_read(OWN_SHEET)
    return Outcome(f"{message}\n{outcome.message}", outcome.problems, failed=is_idle)


def _expanded(file: Path) -> list[Path]:
    """Windows shells pass `uwnd.*.nc` on as it is."""
    matches = [] if file.exists() else sorted(glob.glob(str(file)))  # noqa: PTH207 (the pattern may be absolute)
    return [Path(match) for match in matches] or [file]
