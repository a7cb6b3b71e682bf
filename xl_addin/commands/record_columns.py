"""Which of a workbook's records a file goes into, and the file's columns read in that record's units."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windcore import checks
from windcore.errors import InputError
from windcore.readers import ChoiceError, ImportedRecord, ImportOptions, read_record
from windcore.readers.columns.kinds import Column, words
from windcore.readers.files import value_columns
from windcore.readers.record.imported import step_in_words
from windcore.readers.spelling import units
from workbooks.records import Field, RecordArea, record_areas
from xl_addin.interface import Workbook

FURTHER_COLUMNS = ("second_column", "third_column", "fourth_column", "fifth_column")

_IS_ALSO = {"energy": "power"}
_NOT_MEASURED = re.compile(r"forecast|prognos|prevision|residual")


@dataclass(frozen=True)
class Job:
    """What the user has said about an import into a workbook. Lists hold one entry a column, or a farm."""

    paths: Sequence[Path]
    options: ImportOptions
    columns: Sequence[str] = ()
    area: str | None = None
    heights: Sequence[float] = ()
    sites: Sequence[str] = ()
    turbines: Sequence[str] = ()
    hub_heights: Sequence[float] = ()
    revenues: Sequence[float] = ()
    add: bool | None = False
    """Whether a portfolio keeps its farms. None asks, if it has any but the sample's."""
    ask_column: Callable[[str, Field], str] | None = None
    """Where there are dialogs: the file's column for a further one of the record, by its setting; empty for none."""


def template_of(workbook: Workbook) -> str:
    return str(workbook.read("windcore_template")[0][0]) if "windcore_template" in workbook.names() else ""


def areas_in(workbook: Workbook) -> dict[str, RecordArea]:
    names = workbook.names()
    return {area.label: area for area in record_areas(template_of(workbook)) if area.name in names}


def read_for(workbook: Workbook, job: Job) -> tuple[RecordArea | None, list[ImportedRecord | None]]:
    """The area that the file belongs in, None if the workbook has none, and a record for each of its columns."""
    present = areas_in(workbook)
    if job.area is not None and checks.key(job.area) not in present:
        raise ChoiceError("area", f"the workbook has no record area {job.area!r}", present)
    areas = list(present.values()) if job.area is None else [present[checks.key(job.area)]]
    offered = value_columns(job.paths[0], job.options) if areas else {}
    whole = [area for area in areas if _holds_all(area, offered)]
    is_several = len(job.columns) != 1 or job.area is not None
    areas = whole if whole and is_several else areas
    column = job.columns[0] if job.columns else _first_column(areas, offered)
    first = _read(job, offered, replace(job.options, column=column))
    area = _choose(areas, first)
    if area is None:
        if len(job.columns) > 1:
            raise InputError("the workbook has no record area, so only one column can be written")
        return None, [first]
    if len(job.columns) > len(area.columns):
        raise InputError(
            f"{len(job.columns)} columns were named, and the workbook's record takes {len(area.columns)}"
        )
    first = in_units_of(area.columns[0], first)
    if area.hourly_utc:
        _require_hourly_utc(first)
    records: list[ImportedRecord | None] = [first]
    for position, (setting, field) in enumerate(zip(FURTHER_COLUMNS, area.columns[1:], strict=False), 1):
        column = job.columns[position] if position < len(job.columns) else _named(field, offered)
        if column is None and job.ask_column and (records[-1] or field.required):
            column = job.ask_column(setting, field)
        option = setting if job.ask_column else "column"
        if not column and field.required:
            order = ", ".join(each.header.lower() for each in area.columns)
            problem = f"no single column is named as the {field.header.lower()}; the order is {order}"
            raise ChoiceError(option, problem, offered)
        is_alike = field.quantity == area.columns[0].quantity
        unit = job.options.unit if is_alike else None
        try:
            record = _read(job, offered, replace(job.options, column=column, unit=unit)) if column else None
        except ChoiceError as error:
            raise ChoiceError(
                option if error.option == "column" else error.option, error.problem, error.choices
            ) from None
        records.append(record and in_units_of(field, record, is_alike))
    return area, records


def in_units_of(field: Field, record: ImportedRecord, may_ask: bool = True) -> ImportedRecord:
    """The record as the workbook needs it. `may_ask` says that the option `unit` applies to this column."""
    origin, wanted = record.origin, field.quantity
    if wanted and origin.quantity and not _fits(origin.quantity, field):
        raise InputError(
            f"{origin.column!r} holds {origin.quantity}, and the workbook's record needs {wanted}"
        )
    if wanted in units.OFFERED and not origin.unit:
        problem = f"the file does not say in what unit {origin.column!r} gives the {field.header.lower()}"
        if may_ask:
            raise ChoiceError("unit", problem, units.OFFERED[wanted])
        raise InputError(
            f"{problem}: add it to the header, as in '{origin.column} ({units.OFFERED[wanted][0]})'"
        )
    if wanted and not origin.quantity:
        return record.with_notes(
            f"CHECK {origin.column}: the file names no unit, and it was taken for a {wanted}."
        )
    if wanted == "price":
        factor, currency = units.per_megawatt_hour(origin.unit)
        if "wh" not in origin.unit.lower():
            record = record.with_notes(
                "CHECK that the prices are per MWh: the file gives only their currency."
            )
        return _scaled(record, factor, f"{currency or origin.unit.split('/')[0]}/MWh")
    if wanted == "power":
        factor = units.MEGAWATTS[origin.unit[0].lower()]
        if origin.quantity == "power":
            return _scaled(record, factor, "MW")
        if record.spread is not None or record.step is None or np.datetime_data(record.step.dtype)[0] == "M":
            raise InputError(
                f"{origin.column!r} is an energy, which gives a power only at the file's own, even step"
            )
        return _scaled(record, factor * 3600 / record.step.astype(float), "MW")
    return record


def _require_hourly_utc(record: ImportedRecord) -> None:
    if not (np.diff(record.times) <= np.timedelta64(1, "h")).any():
        raise InputError(
            f"the file's step is {step_in_words(record.step)}, and this record must be hourly or finer"
        )
    if not record.origin.is_utc:
        raise ChoiceError("time_zone", "this record is kept in UTC, and the file does not name its clock")


def _scaled(record: ImportedRecord, factor: float, unit: str) -> ImportedRecord:
    spread = None if record.spread is None else record.spread * factor
    return replace(
        record, values=record.values * factor, spread=spread, origin=replace(record.origin, unit=unit)
    )


def _fits(quantity: str, field: Field) -> bool:
    return field.quantity in (quantity, _IS_ALSO.get(quantity))


def _holds_all(area: RecordArea, offered: dict[str, Column]) -> bool:
    """Whether the area needs several columns, and the file names every one."""
    needed = [area.columns[0], *(field for field in area.columns[1:] if field.required)]
    return len(needed) > 1 and all(_named(field, offered) for field in needed)


def _first_column(areas: Sequence[RecordArea], offered: dict[str, Column]) -> str | None:
    """The only column that one of the areas could take. Among wind speeds, the reader chooses."""
    if len(areas) == 1 and (named := _named(areas[0].columns[0], offered)):
        return named
    fitting = [name for name, c in offered.items() if any(_fits(c.quantity, a.columns[0]) for a in areas)]
    return fitting[0] if len(fitting) == 1 and offered[fitting[0]].quantity != "speed" else None


def _named(field: Field, offered: dict[str, Column]) -> str | None:
    """The only column named like the field. A total comes before its parts, which are else summed."""
    matches = [
        name
        for name, column in offered.items()
        if field.named
        and re.search(field.named, f"{words(name)} {column.quantity}")
        and (not column.quantity or _fits(column.quantity, field))
        and not _NOT_MEASURED.search(words(name))
    ]
    totals = [name for name in matches if "shore" not in name.lower()]
    if len(matches) == 2 and not totals:
        return "+".join(matches)
    return (totals or matches)[0] if len(totals or matches) == 1 else None


def _choose(areas: Sequence[RecordArea], record: ImportedRecord) -> RecordArea | None:
    quantity = record.origin.quantity
    fitting = [area for area in areas if not quantity or _fits(quantity, area.columns[0])]
    if len(fitting) > 1:
        raise ChoiceError("area", "the workbook has several records", [area.label for area in fitting])
    if not fitting and len(areas) > 1:
        needs = " or ".join(dict.fromkeys(area.columns[0].quantity for area in areas))
        raise InputError(
            f"{record.origin.column!r} holds {quantity}, and the workbook's records need {needs}"
        )
    return next(iter(fitting or areas), None)


def _read(job: Job, offered: dict[str, Column], options: ImportOptions) -> ImportedRecord:
    """One column, or the sum of `a+b` at the times when both have a value."""
    parts = (options.column or "").split("+")
    if (
        len(parts) == 1
        or not all(parts)
        or any("+" in name and words(parts[0]) in words(name) for name in offered)
    ):
        return read_record(job.paths, options)
    first, *others = (read_record(job.paths, replace(options, column=part)) for part in parts)
    if any(other.origin.unit != first.origin.unit for other in others):
        raise InputError(f"the columns of {options.column!r} are in different units, so they cannot be added")
    total = first.values + sum(other.series().reindex(first.times).to_numpy() for other in others)
    if not (kept := ~np.isnan(total)).any():
        raise InputError(f"the columns of {options.column!r} never hold values at the same time")
    return replace(
        first,
        times=first.times[kept],
        local_times=first.local_times[kept],
        values=total[kept],
        spread=None if first.spread is None else np.full(kept.sum(), np.nan),
        coverage=first.coverage * kept.mean(),
        origin=replace(first.origin, column=" + ".join(part.origin.column for part in (first, *others))),
        dropped=first.dropped | ({} if kept.all() else {"missing in another part": int((~kept).sum())}),
    )
