"""Functions about the workbook itself, and the sample record that many examples use."""

from typing import Annotated

from windcore import __version__
from windcore.samples import la_haute_borne_daily
from xl_addin.cells import CellError, Cells, Grid, digest
from xl_addin.declaration import Sample, worksheet_function

CATEGORY = "Workbook"

SAMPLE_DATES = Sample(
    "sample_dates", "Each day of 1999-2019", lambda: la_haute_borne_daily().index.to_series()
)
SAMPLE_SPEEDS = Sample("sample_speeds", "La Haute Borne's mean wind on those days, m/s", la_haute_borne_daily)


@worksheet_function(CATEGORY, "=WIND_ERROR(sample_speeds)")
def wind_error(cell: Annotated[Grid, Cells("The cell that shows an error.")]) -> str:
    """Why a cell shows an error: which argument, which row, what was expected. Empty if it shows none."""
    for row in cell:
        for value in row:
            if isinstance(value, CellError):
                return value.reason or (
                    f"{value.code}: no windcore function has failed in that cell since the workbook was opened. "
                    "Reprice, or look at the cells that it uses."
                )
    return ""


@worksheet_function(CATEGORY, "=WIND_DIGEST(sample_speeds)")
def wind_digest(area: Annotated[Grid, Cells("Any range.")]) -> str:
    """A short fingerprint of a range's values, which changes when any of them does."""
    return digest(area)


@worksheet_function(CATEGORY, "=WIND_VERSION()")
def wind_version() -> str:
    """The release of windcore that calculated this cell."""
    return __version__
