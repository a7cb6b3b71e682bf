import struct
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, strategies as st

from windcore.errors import InputError, LimitError, WindcoreError
from windcore.readers.sources import xlsx_guard
from windcore.readers.sources.xlsx_guard import COMPOUND_FILE_SIGNATURE, check_package

ENTITY = '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'


def workbook(path, **extra_parts):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_row(0, 0, ["<!DOCTYPE as text", 1])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as package:
        for name, content in extra_parts.items():
            package.writestr(f"xl/{name}", content)
    return path


def patch_last_entry(path, offset, data):
    content = bytearray(path.read_bytes())
    start = content.rindex(b"PK\x01\x02") + offset
    content[start : start + len(data)] = data
    path.write_bytes(content)


def test_a_workbook_with_pictures_passes(tmp_path):
    svg = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd"><svg/>'
    assert check_package(workbook(tmp_path / "a.xlsx", svg=svg, png=b"\x89PNG\r\n", empty=b"")) is None


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (b"date,speed\n", "not a zip"),
        (b"PK\x03\x04 and no more", "cut short"),
        (COMPOUND_FILE_SIGNATURE + bytes(1016) + "Workbook".encode("utf-16-le"), r"\.xls\)"),
        (COMPOUND_FILE_SIGNATURE + bytes(1016) + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=["empty", "text", "cut", "xls", "encrypted"],
)
def test_other_files_are_named_for_what_they_are(tmp_path, content, reason):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=reason):
        check_package(tmp_path / "a.xlsx")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        check_package(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="folder"):
        check_package(tmp_path)


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        (["[Content_Types].xml", "word/document.xml"], "something else"),
        (["[Content_Types].xml", "xl/workbook.bin"], "xlsb"),
        (["mimetype", "content.xml"], "OpenDocument"),
        (["[Content_Types].xml", "xl/a.xml", "xl/A.xml"], "same name"),
    ],
)
def test_other_zips(tmp_path, names, reason):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as package:
        for name in names:
            package.writestr(name, "<a/>")
    with pytest.raises(InputError, match=reason):
        check_package(tmp_path / "a.xlsx")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("padding", [0, 50_000])
def test_entities_are_refused_in_any_encoding_and_under_any_name(tmp_path, encoding, padding):
    part = f'<?xml version="1.0"?><!--{" " * padding}-->{ENTITY}'.encode(encoding)
    with pytest.raises(InputError, match=r"entities|not XML"):
        check_package(workbook(tmp_path / "a.xlsx", part=part))


def test_limits(tmp_path, monkeypatch):
    with pytest.raises(LimitError, match="before the first element"):
        check_package(workbook(tmp_path / "prolog.xlsx", part=" " * 1_100_000 + ENTITY))
    path = workbook(tmp_path / "a.xlsx", part="<a/>")
    patch_last_entry(path, 24, struct.pack("<I", 2_000_000_001))
    with pytest.raises(LimitError, match="unzipped"):
        check_package(path)
    monkeypatch.setattr(xlsx_guard, "MAX_PARTS", 3)
    with pytest.raises(LimitError, match="parts"):
        check_package(path)
    monkeypatch.setattr(xlsx_guard, "MAX_FILE_BYTES", 100)
    with pytest.raises(LimitError, match=r"bytes in a\.xlsx:"):
        check_package(path)


def test_a_zip_with_a_password(tmp_path):
    path = workbook(tmp_path / "a.xlsx")
    patch_last_entry(path, 8, b"\x01\x00")
    with pytest.raises(InputError, match="password"):
        check_package(path)


@given(st.lists(st.tuples(st.integers(1, 1200), st.integers(0, 255)), min_size=1, max_size=6))
def test_damage_is_passed_or_refused_but_never_a_crash(tmp_path, changes):
    path = workbook(tmp_path / "a.xlsx")
    content = bytearray(path.read_bytes())
    for from_end, byte in changes:
        content[-from_end] = byte
    path.write_bytes(content)
    try:
        check_package(path)
    except WindcoreError as error:
        assert "a.xlsx" in str(error)
