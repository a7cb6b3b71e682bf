"""Any supported file, recognised by its content, read into one record."""

from __future__ import annotations

import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from windcore import checks
from windcore.errors import InputError, WindcoreError
from windcore.readers.columns.kinds import Column
from windcore.readers.netcdf import layouts as netcdf_layout
from windcore.readers.netcdf.point import read_point
from windcore.readers.options import DATE_ORDERS, DECIMAL_MARKS, PERIODS, ChoiceError, ImportOptions
from windcore.readers.record.averaging import average_record
from windcore.readers.record.imported import ImportedRecord, assemble
from windcore.readers.sources.text import Source, open_text_source
from windcore.readers.sources.xlsx import open_xlsx_source
from windcore.readers.sources.xlsx_guard import (
    COMPOUND_FILE_SIGNATURE,
    DAMAGED_ZIP,
    MAX_UNZIPPED_BYTES,
    ZIP_SIGNATURE,
    first_bytes,
)
from windcore.readers.tables.column import read_table
from windcore.readers.tables.plan import offered_columns
from windcore.records import MAX_ROWS


def read_record(
    files: Path | str | Iterable[Path | str], options: ImportOptions | None = None
) -> ImportedRecord:
    """Read one dated column from a text file, a workbook or NetCDF, or from several files of one record.

    A question that the files leave open raises a `ChoiceError`, which names the option that answers it.

    Args:
        files: a path, or those of one record's files.
        options: answers to what the files leave open.
    """
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
    if not paths:
        raise InputError("no file was given")
    checks.within_limit("files", len(paths), netcdf_layout.MAX_FILES)
    options = _checked(options or ImportOptions())
    gridded = [is_gridded(path) for path in paths]
    if all(gridded):
        _refuse_unused(
            options, "NetCDF", "station", "sheet", "date_order", "decimal", "time_zone", "encoding", "missing"
        )
        with _unzipped(paths) as unzipped:
            reading = read_point(unzipped, options)
        readings = [
            replace(reading, origin=replace(reading.origin, files=tuple(path.name for path in paths)))
        ]
    elif any(gridded):
        raise InputError("NetCDF files and tables cannot be imported together")
    else:
        _refuse_unused(options, "a table", "latitude", "longitude", "level")
        readings = []
        for path in paths:
            with _opened(path, options) as source:
                readings.append(read_table(source, path.name, options))
            checks.within_limit("rows in the files", sum(reading.rows for reading in readings), MAX_ROWS)
    record = assemble(readings)
    return average_record(record, options.average, options.min_coverage) if options.average else record


def _checked(options: ImportOptions) -> ImportOptions:
    decimal = {".": "point", ",": "comma"}.get(options.decimal or "", options.decimal)
    for name, value, bounds in (
        ("latitude", options.latitude, (-90, 90)),
        ("longitude", options.longitude, (-180, 360)),
    ):
        if value is not None:
            checks.number(name, value, *bounds)
    missing = (options.missing,) if isinstance(options.missing, str | int | float) else options.missing
    return replace(
        options,
        date_order=options.date_order and checks.choice("date_order", options.date_order, DATE_ORDERS),
        decimal=decimal and checks.choice("decimal", decimal, DECIMAL_MARKS),
        average=options.average and checks.choice("average", options.average, PERIODS),
        min_coverage=checks.fraction("min_coverage", options.min_coverage),
        level=None if options.level is None else checks.number("level", options.level),
        column=None if options.column is None else str(options.column),
        station=None if options.station is None else str(options.station),
        missing=tuple(map(str, missing)),
    )


def _refuse_unused(options: ImportOptions, kind: str, *names: str) -> None:
    for name in names:
        if getattr(options, name) not in (None, ()):
            raise InputError(f"--{name.replace('_', '-')} does not apply to {kind}")


def value_columns(path: Path, options: ImportOptions) -> dict[str, Column]:
    """A table's columns of mean values, by the names that choose them; none for NetCDF."""
    if is_gridded(path):
        return {}
    with _opened(path, _checked(options)) as source:
        return offered_columns(source.layout)


def is_gridded(path: Path) -> bool:
    return first_bytes(path, 4).startswith(netcdf_layout.SIGNATURES) or bool(_zipped_netcdf(path))


@contextmanager
def _opened(path: Path, options: ImportOptions) -> Iterator[Source]:
    """A table's rows. Every refusal within the block names the file."""
    is_book = is_workbook(path)
    if not is_book:
        _refuse_unused(options, "a text file", "sheet")
    try:
        opened = (
            open_xlsx_source(path, options.sheet) if is_book else open_text_source(path, options.encoding)
        )
        with opened as source:
            yield source
    except ChoiceError as error:
        raise ChoiceError(error.option, _in_file(path, error.problem), error.choices) from None
    except WindcoreError as error:
        raise type(error)(_in_file(path, str(error))) from None


def _in_file(path: Path, message: str) -> str:
    return message if f" {path.name}" in f" {message}" else f"{path.name}: {message}"


def _zipped_netcdf(path: Path) -> list[zipfile.ZipInfo]:
    """The Climate Data Store zips a download that holds several files, and may still name it .nc."""
    with suppress(*DAMAGED_ZIP), zipfile.ZipFile(path) as archive:
        members = (member for member in archive.infolist() if not member.filename.startswith("__MACOSX"))
        return [member for member in members if member.filename.lower().endswith((".nc", ".nc4"))]
    return []


@contextmanager
def _unzipped(paths: list[Path]) -> Iterator[list[Path]]:
    """The NetCDF files, with those in zips written to a folder that lasts for the block."""
    zipped = {path: _zipped_netcdf(path) for path in paths}
    members = [(path, member) for path in paths for member in zipped[path]]
    checks.within_limit("NetCDF files", len(members), netcdf_layout.MAX_FILES)
    checks.within_limit(
        "bytes once unzipped", sum(member.file_size for _, member in members), MAX_UNZIPPED_BYTES
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        files = [path for path in paths if not zipped[path]]
        for number, (path, member) in enumerate(members, 1):
            files.append(Path(folder) / f"{path.name} (part {number})")
            try:
                with (
                    zipfile.ZipFile(path) as archive,
                    archive.open(member) as part,
                    files[-1].open("wb") as file,
                ):
                    shutil.copyfileobj(part, file)
            except (*DAMAGED_ZIP, RuntimeError) as error:
                raise InputError(f"{path.name} cannot be unzipped ({error})") from None
        yield files


def is_workbook(path: Path) -> bool:
    """Whether it is a spreadsheet of any kind. `check_package` says why the others are not read."""
    start = first_bytes(path, len(COMPOUND_FILE_SIGNATURE))
    if not start.startswith(ZIP_SIGNATURE):
        return start == COMPOUND_FILE_SIGNATURE
    try:
        with zipfile.ZipFile(path) as archive:
            return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())
    except DAMAGED_ZIP:
        return True
