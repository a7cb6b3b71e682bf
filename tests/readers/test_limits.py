"""Past each stated limit the refusal is quick and takes little memory."""

import gzip
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from windcore.errors import InputError, LimitError
from windcore.readers import read_record
from windcore.readers.sources import decoding, xlsx as xlsx_source
from windcore.readers.spelling import shapes
from windcore.readers.tables import body, stations

UNDER_A_CAP = """
import resource, sys
from windcore.errors import LimitError
from windcore.readers import read_record
with open("/proc/self/statm") as status:
    cap = int(status.read().split()[0]) * resource.getpagesize() + 200_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for path in sys.argv[1:]:
    try:
        read_record(path)
    except LimitError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_the_real_limits_under_a_memory_cap(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(decoding.MAX_TEXT_BYTES + 1)
    (tmp_path / "rows.csv.gz").write_bytes(gzip.compress(b"2024-01-01,1\n" * 1_000_000) * 21)
    (tmp_path / "line.csv.gz").write_bytes(gzip.compress(b"1" * 10_000_000) * 300)
    (tmp_path / "wide.csv").write_bytes(b"2024-01-01" + b",1" * 20_000 + b"\n")
    book = openpyxl.Workbook()
    book.active.append(["date", "wind"])
    book.active.append(["2024-01-13", 4])
    book.save(tmp_path / "small.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "small.xlsx") as small,
        zipfile.ZipFile(tmp_path / "far.xlsx", "w") as far,
    ):
        for name in small.namelist():
            far.writestr(
                name, small.read(name).replace(b"</sheetData>", b'<row r="2000000000"/></sheetData>')
            )
    names = ["huge.csv", "rows.csv.gz", "line.csv.gz", "wide.csv", "far.xlsx"]
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *names], cwd=tmp_path, capture_output=True, text=True
    )
    reasons = ["bytes in huge", "lines in rows", "bytes in a line", "columns: 20,001", "rows in a sheet"]
    assert done.returncode == 0, done.stderr
    for reason, line in zip(reasons, done.stdout.splitlines(), strict=True):
        assert reason in line


@pytest.mark.parametrize(
    ("module", "limit", "text", "reason"),
    [
        (decoding, "MAX_TEXT_BYTES", gzip.compress(b"\n" * 999), "once unzipped"),
        (
            stations,
            "MAX_STATIONS",
            "site,date,ws\n" + "".join(f"S{n},2024-01-13,1\n" for n in range(99)),
            "stations",
        ),
        (body, "MAX_TABLES", "date,wind\n2024-01-13,1\n" * 99, "tables"),
        (
            shapes,
            "MAX_SHAPES",
            "date,ws\n" + "".join(f"2024-01-13,1.{'0' * n}\n" for n in range(70)),
            "ways of",
        ),
    ],
    ids=["unzipped", "stations", "tables", "shapes"],
)
def test_the_other_limits(read, monkeypatch, module, limit, text, reason):
    monkeypatch.setattr(module, limit, 60)
    with pytest.raises(LimitError, match=reason):
        read(text)


def test_too_many_files_and_none():
    with pytest.raises(LimitError, match="files"):
        read_record(["a.nc"] * 5001)
    with pytest.raises(InputError, match="no file"):
        read_record([])


def test_more_than_a_full_sheet_is_read(read):
    minutes = [f" {hour:02}:{minute:02},5\n" for hour in range(24) for minute in range(60)]
    days = [
        f"{year}-{month:02}-{day:02}"
        for year in (2001, 2002, 2003)
        for month in range(1, 13)
        for day in range(1, 22)
    ]
    record = read("time,wind\n" + "".join(day + day.join(minutes) for day in days))
    assert record.values.size == 756 * 1440 > xlsx_source.SHEET_ROWS
