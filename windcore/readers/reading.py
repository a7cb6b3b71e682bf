"""One column as one file gave it: converted and screened, but not yet sorted or joined to other files."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from windcore.checks import Floats, Integers


@dataclass(frozen=True)
class Node:
    """The grid node that was read, in degrees north and east, and its distance from the point asked for."""

    latitude: float
    longitude: float
    distance_km: float


@dataclass(frozen=True)
class Origin:
    """Where a record came from, and what its values are."""

    files: tuple[str, ...]
    provider: str
    layout: str
    """The encoding and separator, the sheet, or the grid, in words."""
    column: str
    quantity: str
    """Such as speed, temperature, flow, price or energy; empty if the file does not say."""
    statistic: str
    """One of mean, maximum, minimum and spread."""
    file_unit: str
    unit: str
    """The unit of the values now; empty if it is not known."""
    zone: str
    """The file's clock, in words."""
    is_utc: bool
    station: str = ""
    height_m: float | None = None
    node: Node | None = None
    place: str = ""
    """The name of the station or site, where the file gives one."""

    @property
    def site(self) -> str:
        """What to call the record: by its place, its station, or failing those its file."""
        if self.node:
            return f"{self.node.latitude:g}, {self.node.longitude:g}"
        code = self.station.split(" / ")[0] * ("," not in self.station)
        station = code and f"{self.provider} {code}".removeprefix("General table ")
        return self.place or station or re.sub(r"(\.\w{1,4})+$", "", self.files[0])


@dataclass(frozen=True)
class Reading:
    origin: Origin
    seconds: Integers
    """Since 1970-01-01, in UTC if `origin.is_utc`."""
    local_seconds: Integers
    """The same stamps on the file's own clock."""
    values: Floats
    """NaN where the value is missing or was dropped."""
    lines: Integers | None
    rows: int
    dropped: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    spread: Floats | None = None
