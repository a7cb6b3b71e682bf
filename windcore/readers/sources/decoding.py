"""A text file opened whatever its encoding or compression, once it is known to be within the limits."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO, cast

import numpy as np

from windcore import checks
from windcore.errors import InputError
from windcore.readers.options import ChoiceError
from windcore.readers.sources.xlsx_guard import DAMAGED_ZIP, MAX_PARTS, ZIP_SIGNATURE, first_bytes
from windcore.records import MAX_ROWS

MAX_TEXT_BYTES = 2_000_000_000
MAX_LINE_BYTES = 1_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950", *_WESTERN]
_WESTERN_TEXT = re.compile(r"(?:[\x00-\x7f]|[À-ÖØ-öø-ÿŒœ°²³µ€£©®·×–—‘’“”«»º\xa0]{1,3}(?![^\x00-\x7f]))*+")
_NOT_TEXT = {b"GRIB": "a GRIB file: download it as NetCDF", b"%PDF": "a PDF", b"PAR1": "a Parquet file"}


_STRAY_BYTES = "windcore.stray_bytes"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A line typed in another editor leaves cp1252 bytes in a UTF-8 file."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


def survey(path: Path, encoding: str | None = None) -> str:
    """Check the file against the limits, a block at a time, and return its encoding."""
    checks.within_limit(f"bytes in {path.name}", path.stat().st_size, MAX_TEXT_BYTES)
    utf8: codecs.IncrementalDecoder | None = codecs.getincrementaldecoder("utf-8")()
    start = legacy = b""
    size = lines = 0
    with _open_bytes(path) as stream:
        while block := stream.read(MAX_LINE_BYTES):
            start = start or block[:4096]
            size += len(block)
            breaks = int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10)) or block.count(b"\r")
            lines += breaks
            checks.within_limit(f"bytes in {path.name} once unzipped", size, MAX_TEXT_BYTES)
            checks.within_limit(f"lines in {path.name}", lines, MAX_ROWS)
            if not breaks:
                checks.within_limit(f"bytes in a line of {path.name}", len(block) + 1, MAX_LINE_BYTES)
            try:
                if utf8:
                    utf8.decode(block)
            except UnicodeDecodeError:
                utf8, legacy = None, block
    if encoding is not None:
        return _known(encoding)
    return _marked_encoding(path.name, start) or (_code_page(legacy) if legacy else "utf-8")


@contextmanager
def open_text(path: Path, encoding: str) -> Iterator[TextIO]:
    """The file's lines, with any line ending read as a newline."""
    with _open_bytes(path) as stream:
        try:
            yield io.TextIOWrapper(stream, encoding, errors=_STRAY_BYTES)
        except UnicodeError:
            raise ChoiceError("encoding", f"{path.name} is not written in {encoding}") from None


@contextmanager
def _open_bytes(path: Path) -> Iterator[IO[bytes]]:
    start = first_bytes(path, 4)
    try:
        if start == ZIP_SIGNATURE:
            with zipfile.ZipFile(path) as archive, archive.open(_data_member(path.name, archive)) as stream:
                yield stream
        else:
            with gzip.open(path) if start.startswith(b"\x1f\x8b") else path.open("rb") as file:
                yield cast("IO[bytes]", file)
    except DAMAGED_ZIP as error:
        raise InputError(f"{path.name} is damaged or was cut short ({error})") from None


def _data_member(name: str, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """The only file of a zip, or the `produkt` file that DWD ships among its metadata."""
    checks.within_limit(f"files in {name}", len(archive.infolist()), MAX_PARTS)
    members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")]
    members = [member for member in members if member.filename.startswith("produkt_")] or members
    if len(members) != 1:
        raise InputError(f"{name} holds {len(members)} files: unzip it and import the one with the record")
    checks.within_limit(f"bytes in {name} once unzipped", members[0].file_size, MAX_TEXT_BYTES)
    if members[0].flag_bits & 1 or members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name} is encrypted or compressed in an unusual way: unzip it first")
    return members[0]


def _known(encoding: str) -> str:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
    except (LookupError, ValueError):
        raise ChoiceError(
            "encoding", f"{encoding!r} is not the name of an encoding, such as cp1252"
        ) from None
    return encoding


def _marked_encoding(name: str, start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise InputError(f"{name} is not a table; it is {kind}")
    if start.startswith((ZIP_SIGNATURE, b"\x89HDF", b"CDF\x01", b"CDF\x02")):
        raise InputError(f"{name} holds a workbook or a NetCDF file: unzip it first")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(re.findall(rb"[\0-\x08\x0e-\x19]", start.rstrip(b"\0"))) > 0.05 * len(start):
        raise InputError(f"{name} is not a text file, an .xlsx workbook or a NetCDF file")
    return None


def _code_page(block: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can only misspell names and units."""
    sample = b"\n".join([line[:2000] for line in block.splitlines() if not line.isascii()][:50])
    as_utf8 = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) > 4 * as_utf8.count("\ufffd"):
        return "utf-8"
    western = {name: sample.decode(name, errors="replace") for name in _WESTERN}
    for name, text in western.items():
        if re.search(r"°[CF)\]]", text):
            return name
    for name, text in western.items():
        if _WESTERN_TEXT.fullmatch(text) and not re.search(r"[a-z][À-ÖØ-Þ]", text):
            return name
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
