"""The checks that an .xlsx file must pass before any library opens it."""

from __future__ import annotations

import lzma
import zipfile
import zlib
from pathlib import Path
from xml.parsers import expat

from windcore import checks
from windcore.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_UNZIPPED_BYTES = 2_000_000_000
"""A full sheet of 1,048,576 rows takes about 40 MB a column, so this holds some 50 full columns."""
MAX_PARTS = 20_000
MAX_PROLOG_BYTES = 1_000_000
"""How much an XML part may hold before its first element."""

ZIP_SIGNATURE = b"PK\x03\x04"
COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
"""The container of Excel 97-2003 workbooks, and of any workbook saved with a password."""

DAMAGED_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    OSError,
    UnicodeDecodeError,
)
"""What `zipfile` raises on a damaged archive."""

_CHUNK_BYTES = 4096


def check_package(path: Path | str) -> None:
    """Refuse a file that is not a plain .xlsx package within the limits.

    Only the zip's directory and the opening of each part are read, so a refusal is quick and takes little
    memory. The sizes in the directory can be trusted, since `zipfile` never yields more than they declare.
    """
    path = Path(path)
    _check_container(path)
    try:
        with zipfile.ZipFile(path) as package:
            parts = package.infolist()
            _check_directory(path.name, parts)
            for part in parts:
                _check_prolog(path.name, package, part)
    except DAMAGED_ZIP as error:
        raise InputError(f"{path.name} is damaged or was cut short ({error})") from None


def first_bytes(path: Path, count: int) -> bytes:
    """The start of a file, or a refusal that says why it cannot be read."""
    if path.is_dir():
        raise InputError(f"cannot read {path}: it is a folder")
    if not path.is_file():
        raise InputError(f"cannot read {path}: there is no such file")
    try:
        with path.open("rb") as file:
            start = file.read(count)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if not start:
        raise InputError(f"{path.name} is empty")
    return start


def _check_container(path: Path) -> None:
    start = first_bytes(path, len(COMPOUND_FILE_SIGNATURE))
    checks.within_limit(f"bytes in {path.name}", path.stat().st_size, MAX_FILE_BYTES)
    if start == COMPOUND_FILE_SIGNATURE:
        if _has_encrypted_stream(path):
            raise InputError(f"{path.name} is encrypted: save a copy without its password")
        raise InputError(f"{path.name} is an Excel 97-2003 workbook (.xls): save it as .xlsx")
    if not start.startswith(ZIP_SIGNATURE):
        raise InputError(f"{path.name} is not an .xlsx workbook (it is not a zip package)")


def _has_encrypted_stream(path: Path) -> bool:
    stream_name = "EncryptedPackage".encode("utf-16-le")
    with path.open("rb") as file:
        # Directory entries are aligned on 128 bytes, so none straddles two blocks.
        return any(stream_name in block for block in iter(lambda: file.read(1 << 20), b""))


def _check_directory(name: str, parts: list[zipfile.ZipInfo]) -> None:
    checks.within_limit(f"parts in {name}", len(parts), MAX_PARTS)
    unzipped = sum(part.file_size for part in parts)
    checks.within_limit(f"bytes in {name} once unzipped", unzipped, MAX_UNZIPPED_BYTES)
    if any(part.flag_bits & 1 for part in parts):
        raise InputError(f"{name} is encrypted: save a copy without its password")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise InputError(f"{name} is not an .xlsx workbook (Excel does not use its kind of compression)")
    part_names = {part.filename.casefold() for part in parts}
    if len(part_names) < len(parts):
        raise InputError(f"{name} is damaged: it holds two parts of the same name")
    if "xl/workbook.bin" in part_names:
        raise InputError(f"{name} is a binary workbook (.xlsb): save it as .xlsx")
    if {"mimetype", "content.xml"} <= part_names:
        raise InputError(f"{name} is an OpenDocument file: save it as .xlsx")
    if "[content_types].xml" not in part_names or not any(part.startswith("xl/") for part in part_names):
        raise InputError(f"{name} is not an .xlsx workbook (it is a zip of something else)")


class _FirstElement(Exception):
    """The prolog, the only place where entities can be declared, is over."""


def _check_prolog(name: str, package: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    """Every part is looked at, since a relationship can point an XML parser at a part of any name."""

    def on_document_type(root: str, _system: str | None, _public: str | None, has_subset: bool) -> None:
        if has_subset or root != "svg":  # Pictures often name the SVG type, which declares nothing.
            raise InputError(
                f"{name} is refused: its part {part.filename} has a document type that can declare XML "
                "entities, which Excel never writes"
            )

    def on_element(_tag: str, _attributes: object) -> None:
        raise _FirstElement

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = on_document_type
    parser.StartElementHandler = on_element
    with package.open(part) as stream:
        start = chunk = stream.read(_CHUNK_BYTES)
        while chunk:
            checks.within_limit(
                f"bytes before the first element of {part.filename} in {name}",
                stream.tell(),
                MAX_PROLOG_BYTES,
            )
            try:
                parser.Parse(chunk, False)
            except _FirstElement:
                return
            except InputError:
                raise
            except (expat.ExpatError, ValueError, LookupError) as error:
                if start.lstrip(b"\x00\xef\xbb\xbf\xff\xfe \t\r\n").startswith((b"<?", b"<!", b"<\x00")):
                    raise InputError(f"{name} is damaged: {part.filename} is not XML ({error})") from None
                return
            chunk = stream.read(_CHUNK_BYTES)
