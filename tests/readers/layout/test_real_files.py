"""Files as providers deliver them, against readings that were worked out separately in pandas."""

import re
import shlex

import numpy as np
import pytest

from tests.conftest import SHARED_DATA
from windcore.readers import ImportOptions, read_record

PROVIDERS = SHARED_DATA / "providers"
READING = re.compile(r"(\d+) rows; (\S+) at ([^;]+); mean (\S+) (\S+)")
UNSTATED = {"nordpool_hourly.csv", "nordpool_daily.csv"}
"""Their currency is on the publisher's page alone."""


def listed():
    """The README's table: the file, its flags and its right reading."""
    lines = (PROVIDERS / "README.md").read_text(encoding="utf-8").splitlines() if PROVIDERS.is_dir() else []
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in lines if line.startswith("| `")]
    return [pytest.param(row[1], row[3], row[4], id=row[1]) for row in rows if READING.match(row[4])]


def read(name, flags=""):
    words = shlex.split(flags)
    options = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    point = {axis: float(options.pop(axis[:3])) for axis in ("latitude", "longitude") if axis[:3] in options}
    return read_record(PROVIDERS / name, ImportOptions(**options, **point))


@pytest.mark.parametrize(("name", "flags", "reading"), listed())
def test_a_providers_file_reads_right(name, flags, reading):
    rows, first, time, mean, unit = READING.match(reading).groups()
    record = read(name, flags)
    times = record.local_times if "local clock" in reading else record.times
    assert (record.values.size, times[0]) == (int(rows), np.datetime64(time))
    assert [record.values[0], record.values.mean()] == pytest.approx([float(first), float(mean)], abs=6e-5)
    assert record.origin.unit.replace("³", "3") == ("" if name in UNSTATED else unit)
