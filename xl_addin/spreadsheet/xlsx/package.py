"""The zip of parts, with its relationships and content types."""

from __future__ import annotations

import io
import itertools
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from lxml import etree

from windcore import checks
from windcore.errors import InputError, WindcoreError
from windcore.files import mark_own, replacing
from windcore.readers.sources.xlsx_guard import DAMAGED_ZIP, check_package
from xl_addin.spreadsheet.limits import MAX_PART_BYTES
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.markup import Element

CONTENT_TYPES = "[Content_Types].xml"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"


@dataclass(frozen=True)
class Relationship:
    """`kind` is the last word of its type. `target` is a part's name, or an address if it is `external`."""

    source: str
    id: str
    kind: str
    target: str
    external: bool


class Package:
    """Parts are named without a leading slash, and the package itself is the source ""."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._parts: dict[str, zipfile.ZipInfo | bytes] = {
            info.filename: info for info in self._zip.infolist() if not info.is_dir()
        }
        self._spellings = {unquote(part).casefold(): part for part in self._parts}
        self._types = self._spelled(CONTENT_TYPES)

    @classmethod
    def load(cls, path: Path) -> Package:
        check_package(path)
        mark_own(path)
        return cls(path.name, path.read_bytes())

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._parts))

    def size(self, part: str) -> int:
        content = self._parts.get(part, b"")
        return len(content) if isinstance(content, bytes) else content.file_size

    @contextmanager
    def reading(self, part: str) -> Iterator[IO[bytes]]:
        """A part as a stream. Whatever goes wrong in making sense of it is reported as damage to that part."""
        if part not in self._parts:
            raise InputError(f"{self.name} is damaged: its part {part} is missing")
        content = self._parts[part]
        try:
            with io.BytesIO(content) if isinstance(content, bytes) else self._zip.open(content) as stream:
                yield stream
        except WindcoreError:
            raise
        except (*DAMAGED_ZIP, etree.XMLSyntaxError, ValueError, LookupError) as error:
            raise InputError(f"{self.name} is damaged: {part} cannot be read ({str(error)[:200]})") from None

    def read(self, part: str) -> bytes:
        checks.within_limit(f"bytes in {part} of {self.name}", self.size(part), MAX_PART_BYTES)
        with self.reading(part) as stream:
            return stream.read()

    def xml(self, part: str) -> Element:
        """A fresh tree of the part. Changes to it count only once it is `put` back."""
        content = self.read(part)
        with self.reading(part):
            return markup.parse(content)

    def put(self, part: str, content: bytes | Element) -> None:
        self._parts[part] = content if isinstance(content, bytes) else markup.serialised(content)

    def add(self, pattern: str, content: bytes | Element, content_type: str) -> str:
        """Add a part under the first free name like `xl/charts/chart{}.xml`, and return that name."""
        taken = {part.casefold() for part in self._parts}
        part = next(name for n in itertools.count(1) if (name := pattern.format(n)).casefold() not in taken)
        self.put(part, content)
        self.set_content_type(part, content_type)
        return part

    def content_type(self, part: str) -> str:
        overrides = self._overrides(self.xml(self._types), {part})
        return overrides[0].get("ContentType", "") if overrides else ""

    def set_content_type(self, part: str, content_type: str) -> None:
        types = self.xml(self._types)
        for override in self._overrides(types, {part}):
            types.remove(override)
        etree.SubElement(types, f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type)
        self.put(self._types, types)

    def relationships(self, source: str, kind: str | None = None) -> list[Relationship]:
        if self._listing(source) not in self._parts:
            return []
        found = []
        for entry in self.xml(self._listing(source)).iterchildren("{*}Relationship"):
            target, external = entry.get("Target", ""), entry.get("TargetMode") == "External"
            if not external:
                joined = posixpath.join("/", posixpath.dirname(source), target.replace("\\", "/"))
                target = self._spelled(posixpath.normpath(joined).lstrip("/"))
            its_kind = entry.get("Type", "").rpartition("/")[2]
            if kind in (None, its_kind):
                found.append(Relationship(source, entry.get("Id", ""), its_kind, target, external))
        return found

    def related(self, source: str, kind: str) -> list[str]:
        """The parts of that kind that `source` points to, and that are there."""
        return [link.target for link in self.relationships(source, kind) if link.target in self._parts]

    def relate(self, source: str, kind: str, target: str) -> str:
        """Point `source` at the part `target`, and return the relationship's id."""
        name = self._listing(source)
        listing = (
            self.xml(name) if name in self else markup.parse(f'<Relationships xmlns="{_RELATIONSHIPS}"/>')
        )
        taken = {entry.get("Id") for entry in listing}
        new_id = next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(source)}")
        attributes = {"Id": new_id, "Type": f"{markup.RELATION}/{kind}", "Target": relative}
        etree.SubElement(listing, f"{{{_RELATIONSHIPS}}}Relationship", attributes)
        self.put(name, listing)
        return new_id

    def unrelate(self, link: Relationship) -> None:
        """Drop a relationship, and every part that could be reached only through it."""
        name = self._listing(link.source)
        if name not in self:
            return
        listing = self.xml(name)
        for entry in [entry for entry in listing if entry.get("Id") == link.id]:
            listing.remove(entry)
        self.put(name, listing)
        if not len(listing):
            self._delete({name})
        if not link.external:
            self._delete(self.reachable(link.target) - self.reachable())

    def reachable(self, start: str = "") -> set[str]:
        found, waiting = set(), [start]
        while waiting:
            part = waiting.pop()
            if part not in found:
                found.add(part)
                waiting += [link.target for link in self.relationships(part) if not link.external]
        return found

    def drop_orphans(self) -> None:
        """Delete every part that no relationship leads to."""
        reached = self.reachable()
        self._delete(set(self._parts) - reached - set(map(self._listing, reached)) - {self._types})

    def save(self, target: Path) -> None:
        """Write the zip beside `target` and rename it into place. The same parts give the same bytes."""
        with replacing(target) as draft, zipfile.ZipFile(draft, "w") as archive:
            for part in sorted(self._parts, key=lambda name: name != self._types):
                info = zipfile.ZipInfo(part)
                info.compress_type, info.file_size = zipfile.ZIP_DEFLATED, self.size(part)
                with archive.open(info, "w") as written:
                    written.writelines(self.chunks(part))

    def chunks(self, part: str) -> Iterator[bytes]:
        with self.reading(part) as stream:
            yield from iter(lambda: stream.read(1 << 20), b"")

    def _delete(self, parts: set[str]) -> None:
        parts = parts | set(map(self._listing, parts))
        for part in parts:
            self._parts.pop(part, None)
        types = self.xml(self._types)
        for override in self._overrides(types, parts):
            types.remove(override)
        extensions = {part.rpartition(".")[2].casefold() for part in self._parts}
        for default in types.findall(f"{_TYPES}Default"):
            if default.get("Extension", "").casefold() not in extensions:
                types.remove(default)
        self.put(self._types, types)

    def _overrides(self, types: Element, parts: set[str]) -> list[Element]:
        wanted = {f"/{unquote(part)}".casefold() for part in parts}
        return [entry for entry in types if unquote(entry.get("PartName") or "").casefold() in wanted]

    def _listing(self, source: str) -> str:
        folder, name = posixpath.split(source)
        return self._spelled(posixpath.join(folder, "_rels", f"{name}.rels"))

    def _spelled(self, part: str) -> str:
        """Part names ignore case and percent-encoding: this is the zip's own spelling."""
        return part if part in self._parts else self._spellings.get(unquote(part).casefold(), part)
