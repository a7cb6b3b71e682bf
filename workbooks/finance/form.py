"""How the input sheets reach the engine: single settings, the owners' presets, and tables of rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from windcore import checks
from windcore.finance import example_tables
from windcore.finance.examples import OWNER_PRESETS
from windcore.finance.rows import PER as PER_CHOICES
from windcore.finance.terms import OWNERS
from workbooks import style
from workbooks.kit import NOT_NEGATIVE, Between, Book, Column, Sheet, reference
from workbooks.kit.sheet import LABEL, REMARK, UNIT, VALUE
from workbooks.kit.validation import Valid

LONGEST_LIFE = 40
"""The years that the reports have rows for."""

CURRENCY = "=in_currency"
YES_NO = ("yes", "no")
PROJECT_YEAR = Between(0, LONGEST_LIFE, whole=True)
CLASS = Between(1, 3, whole=True)
NAME = Column("Name", style.WORDS)
PER = Column("Per", style.WORDS, PER_CHOICES)
AMOUNT = Column("Amount", style.WHOLE, NOT_NEGATIVE)
ANY_SIZE = "#,##0.00##"
ADD_ROWS = "Fill an empty row, or insert rows inside the table. Amounts are in whole units of the currency."
YEARS_NOTE = "Years count from 0, the calendar year of commissioning."


class Form:
    """Writes inputs with the example farm's values, and remembers where each setting is."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.example = example_tables()
        self._formulas: dict[str, str] = {}
        self._presets: dict[str, tuple[str, str, Valid]] = {}

    def setting(
        self,
        sheet: Sheet,
        name: str,
        label: str,
        unit: str = "",
        number_format: str = style.GENERAL,
        valid: Valid = None,
        remark: str = "",
    ) -> None:
        """The input `in_<name>`, for the engine's setting of that name."""
        sheet.input(f"in_{name}", label, self.example["settings"].get(name), unit, number_format, valid=valid)
        sheet.put(sheet.row - 1, REMARK, remark, style.NOTE)
        self._formulas[name] = f'=IF(in_{name}="","",in_{name})'

    def preset(
        self,
        sheet: Sheet,
        name: str,
        label: str,
        number_format: str = style.GENERAL,
        valid: Valid = None,
        remark: str = "",
        unless: str = "",
    ) -> None:
        """An input that takes the owner's preset while it, and the input `unless`, are blank."""
        sheet.input(f"in_{name}", label, None, "", number_format, valid=valid)
        preset = f"INDEX(preset_{name},owner_number)"
        none = f'OR({preset}="",{unless}<>"")' if unless else f'{preset}=""'
        sections = (f'"in use: "{section}' for section in (number_format, number_format, number_format, "@"))
        shown = replace(style.NOTE, indent=1, number_format=";".join(sections))
        used = sheet.put(sheet.row - 1, UNIT, f'=IF(in_{name}<>"",in_{name},IF({none},"",{preset}))', shown)
        sheet.put(sheet.row - 1, REMARK, f"Blank takes the owner's preset. {remark}".strip(), style.NOTE)
        self.book.define(f"used_{name}", used)
        self._formulas[name] = f"=used_{name}"
        self._presets[name] = (label, number_format, valid)

    def table(self, sheet: Sheet, name: str, columns: Sequence[Column], spare: int) -> None:
        """The input table `in_<name>`. A header, less any unit in brackets, is the name of a field."""
        fields = [checks.key(column.header.partition("(")[0]) for column in columns]
        rows = [[record.get(field) for field in fields] for record in self.example[name]]
        sheet.input_table(f"in_{name}", columns, rows, spare)

    def write_presets(self) -> None:
        subtitle = "What each kind of owner starts from. The rates are illustrations, not any country's law."
        sheet = self.book.sheet("Presets", "Presets of the four owners", subtitle, (40, 20, 20, 20, 20))
        last = VALUE + len(OWNERS) - 1
        owners = reference(sheet.name, sheet.row, VALUE, sheet.row, last)
        sheet.header(
            ["Setting", *(owner.capitalize() for owner in OWNERS)], [style.WORDS] + [style.GENERAL] * 4
        )
        first = sheet.row
        for name, (label, number_format, valid) in self._presets.items():
            sheet.put(sheet.row, LABEL, label)
            values: Sequence[Any] = OWNER_PRESETS[name]
            for column, value in enumerate(values, start=VALUE):
                sheet.put(sheet.row, column, value, style.INPUT.showing(number_format))
            self.book.validate(sheet.worksheet, (sheet.row, VALUE, sheet.row, last), valid, None)
            self.book.define(f"preset_{name}", reference(sheet.name, sheet.row, VALUE, sheet.row, last))
            sheet.row += 1
        self.book.define("in_presets", reference(sheet.name, first, VALUE, sheet.row - 1, last))
        sheet.row += 1
        sheet.line("owner_number", "Column in use", f'=IF(in_owner="",1,MATCH(TRIM(in_owner),{owners},0))')

    def write_settings(self) -> None:
        subtitle = (
            "The single inputs of every sheet, gathered for the model. Change them on their own sheets."
        )
        sheet = self.book.sheet("Settings", "Settings", subtitle, (40, 22, 40))
        with sheet.options("model_settings"):
            for name, formula in self._formulas.items():
                sheet.line(None, name, formula)
