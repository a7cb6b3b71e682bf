"""A workbook in memory: its sheets, defined names and tables."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from windcore.errors import InputError
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_values import date_system
from xl_addin.spreadsheet.xlsx import libreoffice, markup, metadata, sheet_reader
from xl_addin.spreadsheet.xlsx.markup import MAIN, RELATION_ID, SPREADSHEET_TYPE, Element, tag
from xl_addin.spreadsheet.xlsx.package import Package
from xl_addin.spreadsheet.xlsx.sheet_writer import sheet_xml
from xl_addin.spreadsheet.xlsx.worksheet import Formula, Worksheet

WORKBOOK_ORDER = (  # noqa: SIM905
    "fileVersion fileSharing workbookPr AlternateContent revisionPtr workbookProtection bookViews sheets "
    "functionGroups externalReferences definedNames calcPr"
).split()

CALCULATION_ID = "191029"
"""The release of Excel's calculation engine in Excel 2019 and later."""

NameKey = tuple[str | None, str]
"""The sheet that a name belongs to, or None for the workbook, and the name in lower case."""


@dataclass(frozen=True)
class DefinedName:
    name: str
    sheet: str | None
    text: str

    @property
    def key(self) -> NameKey:
        return self.sheet, self.name.lower()


@dataclass(frozen=True)
class Table:
    """An Excel table. `area` includes its header and totals rows."""

    part: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int

    @property
    def next_row(self) -> Area | None:
        """Where a new row goes: what is typed there becomes part of the table."""
        row = self.area._replace(top=self.area.bottom + 1, bottom=self.area.bottom + 1)
        return row if row.on_sheet else None


class Document:
    """`root` is the workbook part's XML. Edits to it and to the sheets reach the package in `store`."""

    def __init__(self, package: Package) -> None:
        self.package = package
        parts = package.related("", "officeDocument")
        if not parts:
            raise InputError(f"{package.name} is damaged: it does not say where its workbook is")
        self.part = parts[0]
        self.root = package.xml(self.part)
        if self.root.tag != tag("workbook") or self.root.find(tag("sheets")) is None:
            strict = "purl.oclc.org" in self.root.tag
            what = (
                "is a Strict Open XML file: save it as an Excel Workbook" if strict else "holds no workbook"
            )
            raise InputError(f"{package.name} {what}")
        self._stored_root = markup.serialised(self.root)
        self.from_1904 = markup.is_on(self.setting("workbookPr", "date1904"))
        self.sheets = self._read_sheets()
        self.emptied_tables = [
            area for sheet in self.sheets.values() for area in libreoffice.join_data_tables(sheet)
        ]
        self._spellings = {name.casefold(): name for name in self.sheets}
        with package.reading(self.part):
            self.names = {name.key: name for name in map(self._defined, self.root.iter(tag("definedName")))}
        self.tables = self._read_tables()

    @classmethod
    def load(cls, path: Path) -> Document:
        return cls(Package.load(path))

    def setting(self, element: str, attribute: str) -> str | None:
        found = self.root.find(tag(element))
        return None if found is None else found.get(attribute)

    @property
    def tabs(self) -> list[Element]:
        """The entries of all sheets, chart sheets too, in their order."""
        return self.root.find(tag("sheets")).findall(tag("sheet"))

    @property
    def tab_names(self) -> list[str]:
        return [markup.decoded(tab.get("name", "")) for tab in self.tabs]

    @property
    def hidden_sheets(self) -> list[str]:
        return [name for name, tab in zip(self.tab_names, self.tabs, strict=True) if not _is_shown(tab)]

    @property
    def rule_parts(self) -> dict[str, str]:
        """The parts that hold filters and rules, which are the sheets and their tables, each with its sheet."""
        sheets = {sheet.part: sheet.name for sheet in self.sheets.values()}
        return sheets | {table.part: table.area.sheet for table in self.tables.values()}

    def sheet(self, name: str) -> Worksheet | None:
        """The worksheet of that name, in any case."""
        return self.sheets.get(name) or self.sheets.get(self._spellings.get(name.casefold(), ""))

    def formulas(self) -> dict[Place, Formula]:
        return {place: formula for sheet in self.sheets.values() for place, formula in sheet.formulas.items()}

    def find_name(self, name: str, sheet: str | None = None) -> DefinedName | None:
        """The name as a formula on `sheet` sees it."""
        return self.names.get((sheet, name.lower())) or self.names.get((None, name.lower()))

    def xml(self, part: str) -> Element:
        """A part's XML as it now stands; a sheet's is without its cells."""
        roots = {self.part: self.root} | {sheet.part: sheet.root for sheet in self.sheets.values()}
        return roots[part] if part in roots else self.package.xml(part)

    def edit(self, part: str, change: Callable[[Element], object]) -> bool:
        """Change a part's XML, wherever the document keeps it. Returns whether it has changed."""
        root = self.xml(part)
        before = markup.serialised(root)
        change(root)
        if markup.serialised(root) == before:
            return False
        if sheet := next((sheet for sheet in self.sheets.values() if sheet.part == part), None):
            sheet.changed = True
        elif part != self.part:
            self.package.put(part, root)
        return True

    def define(self, name: DefinedName) -> None:
        entry = self._entry(name)
        if entry is None:
            listing = markup.child(self.root, "definedNames", WORKBOOK_ORDER)
            entry = etree.SubElement(listing, tag("definedName"), name=name.name)
            if name.sheet is not None:
                entry.set("localSheetId", str(self.tab_names.index(name.sheet)))
        entry.text = markup.encoded(name.text)
        self.names[name.key] = name

    def undefine(self, name: DefinedName) -> None:
        while (entry := self._entry(name)) is not None:
            markup.remove_with_emptied(entry)
        self.names.pop(name.key, None)

    def add_sheet(self, name: str, *, hidden: bool = False) -> Worksheet:
        """An empty sheet after the last."""
        root = markup.parse(f'<worksheet xmlns="{MAIN}"><dimension ref="A1"/><sheetData/></worksheet>')
        part = self.package.add("xl/worksheets/sheet{}.xml", root, f"{SPREADSHEET_TYPE}.worksheet+xml")
        number = max((int(tab.get("sheetId", 0)) for tab in self.tabs), default=0) + 1
        attributes = {"name": markup.encoded(name), "sheetId": str(number)}
        attributes |= {"state": "hidden"} if hidden else {}
        attributes[RELATION_ID] = self.package.relate(self.part, "worksheet", part)
        etree.SubElement(self.root.find(tag("sheets")), tag("sheet"), attributes)
        self._spellings[name.casefold()] = name
        self.sheets[name] = Worksheet(name, part, root)
        return self.sheets[name]

    def empty_sheet(self, name: str, root: Element) -> Worksheet:
        """Start a sheet afresh from the XML `root`, less its charts, tables and whatever else it pointed to."""
        part = self.sheets[name].part
        for link in self.package.relationships(part):
            self.package.unrelate(link)
        self.tables = {key: table for key, table in self.tables.items() if table.area.sheet != name}
        self._first_view()  # The sheet's own view refers to it.
        self.sheets[name] = Worksheet(name, part, root)
        self.sheets[name].changed = True
        return self.sheets[name]

    def remove_sheet(self, name: str) -> None:
        position = self.tab_names.index(name)
        for defined in [defined for defined in self.names.values() if defined.sheet == name]:
            self.undefine(defined)
        for entry in self.root.iter(tag("definedName")):
            if int(entry.get("localSheetId", -1)) > position:
                entry.set("localSheetId", str(int(entry.get("localSheetId")) - 1))
        active = self.active_sheet
        markup.remove(self.tabs[position])
        part = self.sheets.pop(name).part
        for link in self.package.relationships(self.part):
            if link.target == part:
                self.package.unrelate(link)
        shown = [each for each in self.tab_names if each not in self.hidden_sheets]
        self.activate(active if active != name else (shown or self.tab_names)[0])

    @property
    def active_sheet(self) -> str:
        view = self.root.find(f"{tag('bookViews')}/{tag('workbookView')}")
        position = 0 if view is None else int(view.get("activeTab", 0))
        return self.tab_names[position if 0 <= position < len(self.tabs) else 0]

    def activate(self, name: str) -> None:
        """Make this the sheet that the workbook opens at."""
        view = self._first_view()
        view.set("activeTab", str(self.tab_names.index(name)))
        view.attrib.pop("firstSheet", None)
        for sheet in self.sheets.values():
            for view in sheet.root.iter(tag("sheetView")):
                if markup.is_on(view.get("tabSelected")) != (sheet.name == name):
                    view.set("tabSelected", str(int(sheet.name == name)))
                    sheet.changed = True

    def calculate_on_opening(self, wanted: bool) -> None:
        """Excel also recalculates a file that an older release last calculated, so this claims to be current."""
        settings = markup.child(self.root, "calcPr", WORKBOOK_ORDER)
        if wanted:
            settings.set("fullCalcOnLoad", "1")
        else:
            settings.attrib.pop("fullCalcOnLoad", None)
        if settings.get("calcId", "").zfill(6) < CALCULATION_ID:
            settings.set("calcId", CALCULATION_ID)

    def store(self) -> None:
        """Write what has changed into the package. Excel builds a new calculation chain if there is none."""
        changed = [sheet for sheet in self.sheets.values() if sheet.changed]
        spills = any(formula.kind == "dynamic" for sheet in changed for formula in sheet.formulas.values())
        mark = metadata.dynamic_mark(self.package, self.part) if spills else 0
        for sheet in changed:
            self.package.put(sheet.part, sheet_xml(sheet, mark))
            sheet.changed = False
        root = markup.serialised(self.root)
        if changed or root != self._stored_root:
            for link in self.package.relationships(self.part, "calcChain"):
                self.package.unrelate(link)
        if root != self._stored_root:
            self.package.put(self.part, root)
            self._stored_root = root

    def save(self, target: Path) -> None:
        self.store()
        self.package.save(target)

    def _first_view(self) -> Element:
        return markup.child(
            markup.child(self.root, "bookViews", WORKBOOK_ORDER), "workbookView", ["workbookView"]
        )

    def _read_sheets(self) -> dict[str, Worksheet]:
        links = {link.id: link for link in self.package.relationships(self.part)}
        parts = {}
        for name, tab in zip(self.tab_names, self.tabs, strict=True):
            link = links.get(tab.get(RELATION_ID))
            if link is None or name in parts:
                raise InputError(
                    f"{self.package.name} is damaged: the sheet {name} is missing, or there twice"
                )
            if link.kind == "worksheet":
                parts[name] = link.target
        if not parts:
            raise InputError(f"{self.package.name} holds no worksheet")
        string_parts = self.package.related(self.part, "sharedStrings")[:1]
        sheet_reader.check_size(self.package, [*parts.values(), *string_parts])
        strings = sheet_reader.read_strings(self.package, string_parts[0]) if string_parts else []
        with date_system(self.from_1904):
            return {
                name: sheet_reader.read_sheet(self.package, name, part, strings)
                for name, part in parts.items()
            }

    def _read_tables(self) -> dict[str, Table]:
        tables = {}
        for sheet in self.sheets.values():
            for part in self.package.related(sheet.part, "table"):
                root = self.package.xml(part)
                columns = tuple(
                    markup.decoded(entry.get("name", "")) for entry in root.iter(tag("tableColumn"))
                )
                with self.package.reading(part):
                    counts = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
                area = Area.at(sheet.name, root.get("ref", ""))
                tables[root.get("displayName", "").lower()] = Table(part, area, columns, *counts)
        return tables

    def _defined(self, entry: Element) -> DefinedName:
        position = entry.get("localSheetId")
        sheet = None if position is None else self.tab_names[int(position)]
        return DefinedName(entry.get("name", ""), sheet, markup.decoded(entry.text or ""))

    def _entry(self, name: DefinedName) -> Element | None:
        for entry in self.root.iter(tag("definedName")):
            if entry.get("name", "").lower() == name.key[1] and self._defined(entry).sheet == name.sheet:
                return entry
        return None


def _is_shown(tab: Element) -> bool:
    return tab.get("state", "visible") == "visible"
