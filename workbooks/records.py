"""What Import data fills in a template. A template with records of its own lists them as `IMPORTS`."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from workbooks import TEMPLATES

ASSUMED_UNIT = "The file names no unit, so m/s was assumed."
"""Import data ends the note beside such a record with this."""


@dataclass(frozen=True)
class Field:
    """A column of values in a record."""

    header: str
    quantity: str = ""
    """speed (written in m/s), temperature (°C), flow (m³/s), price (per MWh), power (MW) or direction, if any."""
    named: str = ""
    """A pattern for the file's column, in lower-case words. The only column that matches is read unasked."""
    required: bool = False
    """Whether the import is refused without it. The first column always is."""
    unit_input: str = ""
    """An input that is set to the unit of the values as written; for a price, to its currency."""


@dataclass(frozen=True)
class RecordArea:
    """A named range with a header row, times in its first column, and the inputs that describe its values."""

    label: str
    """What `--area` calls it."""
    name: str
    columns: tuple[Field, ...]
    heights: str = ""
    """The input that holds the height of each column of speeds."""
    site: str = ""
    """The input that takes the record's name, unless the user has typed one: any that `source` does not mention."""
    sets: Mapping[str, str | float | None] = field(default_factory=dict)
    """Inputs that are set, or cleared by None, so that the results follow the new record."""
    tables: tuple[str, ...] = ()
    """Input tables that belong to the record. They are cleared while they hold their sample."""
    reminder: str = ""
    hourly_utc: bool = False
    """Whether the record must be hourly or finer, on a clock that is known."""

    @property
    def source(self) -> str:
        """The notes that say where the record came from."""
        return self.name.replace("data_", "source_", 1)


_SPEED, _DIRECTION = Field("Speed", "speed"), Field("Direction", "direction")
WIND = RecordArea("wind", "data_record", (_SPEED,), "in_measured_height", "in_site")
_SHARED = (
    WIND,
    RecordArea("temperature", "data_temperature_record", (Field("Temperature", "temperature"),)),
    RecordArea(
        "mast",
        "data_mast",
        (_SPEED, Field("Second speed", "speed"), Field("Third speed", "speed")),
        "in_heights",
        "in_site",
        tables=("in_flagged",),
    ),
    RecordArea("reference", "data_reference", (_SPEED, _DIRECTION), "in_reference_height"),
    RecordArea("farm", "data_farm", (_SPEED, Field("Output", unit_input="in_output_unit"), _DIRECTION)),
)
WIND_RECORDS = {area.name for area in _SHARED if _SPEED in area.columns}


def record_areas(template: object) -> list[RecordArea]:
    """The areas that a workbook may have: those of any workbook, and its template's, which replace their namesakes."""
    own = (
        getattr(importlib.import_module(f"workbooks.{template}"), "IMPORTS", ())
        if template in TEMPLATES
        else ()
    )
    replaced = {area.name for area in own}
    return [*(area for area in _SHARED if area.name not in replaced), *own]
