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
from xl_addin.commands.import_data import AREA_HELP, HEIGHT_HELP, SETTINGS

if TYPE_CHECKING:
    from windcore.readers import ImportOptions


def _flag(name: str, *other_names: str) -> typer.models.OptionInfo:
    return typer.Option(f"--{name.replace('_', '-')}", *other_names, help=SETTINGS[name], show_default=False)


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
        typer.Option(metavar="WORKBOOK", help="Write this workbook, repriced, with the record as its own."),
    ] = None,
    area: Annotated[str | None, typer.Option(help=f"{AREA_HELP} With --into.")] = None,
    height: Annotated[list[float] | None, typer.Option(help=f"{HEIGHT_HELP} With --into.")] = None,
) -> None:
    """Read a provider's file, any dated CSV or .xlsx table, or NetCDF, and write a clean .csv or .xlsx."""
    from windcore import readers
    from windcore.readers.record.writing import check_output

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
    further = (column or [])[1:]
    if into is None and (further or area or height):
        raise InputError("--area, --height and a second --column only apply with --into")
    paths = [path for file in files for path in _expanded(file)]
    if output.exists() and any(path.exists() and output.samefile(path) for path in paths):
        raise InputError(
            f"{output} is the file to import, and all its other columns would be lost: name another"
        )
    with progress_bar() as progress:
        progress("Importing", 0.0)
        if into is None:
            check_output(output)
            record = readers.read_record(paths, options)
            progress("Writing", 0.5)
            readers.write_record(record, output)
            outcome = Outcome(f"{record.report_text()}\nWrote {output}.")
        else:
            outcome = _into_workbook(paths, options, further, into, area, height or [], output)
    finish(outcome)


def _into_workbook(
    paths: list[Path],
    options: ImportOptions,
    further: list[str],
    into: Path,
    label: str | None,
    heights: list[float],
    output: Path,
) -> Outcome:
    from windcore.readers import read_record
    from xl_addin.commands.record_area import choose_area, fill_workbook
    from xl_addin.headless.file_book import FileWorkbook

    if output.suffix.lower() != into.suffix.lower():
        raise InputError(f"with --into, the name of the file to write must end in {into.suffix}")
    workbook = FileWorkbook(into)
    records = [read_record(paths, options)]
    area = choose_area(workbook, records[0], label)
    if further and area is None:
        raise InputError(f"{into.name} has no record area, so only one --column can be written")
    for position, column in enumerate(further, 1):
        assert area is not None
        records.append(read_record(paths, area.options_for(position, column, options)))
    message = fill_workbook(workbook, area, records, heights)
    problems = tuple(workbook.recalculate())
    workbook.save_copy(output)
    return Outcome(f"{message}\nWrote {output}.", problems)


def _expanded(file: Path) -> list[Path]:
    """Windows shells pass `uwnd.*.nc` on as it is."""
    matches = [] if file.exists() else sorted(glob.glob(str(file)))  # noqa: PTH207 (the pattern may be absolute)
    return [Path(match) for match in matches] or [file]
