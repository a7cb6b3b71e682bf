"""How the input sheets reach the engine: single settings, the owners' presets, and tables of rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from windcore import checks
from windcore.finance.examples import OWNER_PRESETS
from windcore.finance.rows import PER as PER_CHOICES
from windcore.finance.terms import OWNERS
from workbooks import style
from workbooks.finance.sample import CASES, sample_tables
from workbooks.kit import NOT_NEGATIVE, Between, Book, Column, Entry, Sheet, reference
from workbooks.kit.sheet import LABEL, REMARK, UNIT, VALUE
from workbooks.kit.validation import Valid

LONGEST_LIFE = 40
"""The years that the reports have rows for."""

CURRENCY = "=in_currency"
YES_NO = ("yes", "no")
PROJECT_YEAR = Between(0, LONGEST_LIFE, whole=True).usually(0, LONGEST_LIFE)
DURATION = Between(0, 100).usually(0.5, LONGEST_LIFE, or_zero=True)
MONEY = NOT_NEGATIVE.usually(0, 1e13, any_size=True)
NAME = Column("Name", style.WORDS, blank="no name")
PER = Column("Per", style.WORDS, PER_CHOICES, blank="project")
AMOUNT = Column("Amount", style.WHOLE, MONEY, CURRENCY, "none")
CLASS = Column("Depreciation class", style.YEAR, Between(1, 3, whole=True).usually(1, 3), blank="none")
ANY_SIZE = "#,##0.00##"
FORM = (40, 18, 18, 72)
ADD_ROWS = (
    "Fill an empty row, or insert rows above the grey line. Amounts are in whole units of the currency."
)
YEARS_NOTE = "Year 1 is the first twelve months; in calendar years, year 0 is that of commissioning."


def share(low: float, high: float) -> Between:
    """A fraction that is usually 0, or from `low` to `high`."""
    return Between(0, 1).usually(low, high, or_zero=True)


def write_remark(sheet: Sheet, remark: str, blank: str) -> None:
    """Beside the last input, on one line: it runs on over the narrow columns of the sheet's tables."""
    sheet.put(sheet.row - 1, REMARK, f"{remark} Blank: {blank}.".strip() if blank else remark, style.NOTE)
    sheet.worksheet.set_row(sheet.row - 1, None)


class Form:
    """Writes inputs with the sample farm's values, and remembers where each setting is."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.example: dict[str, Any] = {**sample_tables(), "cases": CASES}
        self._formulas: dict[str, str] = {}
        self._presets: dict[str, tuple[str, str, str, Valid]] = {}

    def setting(
        self,
        sheet: Sheet,
        name: str,
        label: str,
        unit: str = "",
        number_format: str = style.GENERAL,
        valid: Valid = None,
        remark: str = "",
        blank: str = "",
        when: str = "",
    ) -> None:
        """The input `in_<name>`, for the engine's setting of that name. It is passed on only `when` that holds."""
        value = self.example["settings"].get(name)
        sheet.input(f"in_{name}", label, value, unit, number_format, valid=valid, blank=blank, when=when)
        write_remark(sheet, remark, blank)
        unused = f'OR(in_{name}="",NOT({when}))' if when else f'in_{name}=""'
        self._formulas[name] = f'=IF({unused},"",in_{name})'

    def preset(
        self,
        sheet: Sheet,
        name: str,
        label: str,
        number_format: str = style.GENERAL,
        valid: Valid = None,
        remark: str = "",
        unless: str = "",
        instead: str = '""',
        unit: str = "",
    ) -> None:
        """An input that takes the owner's preset while it, and the input `unless`, are blank.

        With `unless` filled it is `instead`, so that a preset never pairs with a figure that it was not meant for.
        """
        sheet.input(f"in_{name}", label, None, unit, number_format, valid=valid, blank="the owner's preset")
        preset = f'IF(INDEX(preset_{name},owner_number)="","",INDEX(preset_{name},owner_number))'
        if unless:
            preset = f'IF({unless}<>"",{instead},{preset})'
        sections = (f'"in use: "{section}' for section in (number_format, number_format, number_format, "@"))
        shown = replace(style.NOTE, indent=1, number_format=";".join(sections))
        used = sheet.put(sheet.row - 1, UNIT, f'=IF(in_{name}<>"",in_{name},{preset})', shown)
        write_remark(sheet, remark, "the owner's preset")
        self.book.define(f"used_{name}", used)
        self._formulas[name] = f"=used_{name}"
        # A tax rate may name a table on its own sheet, and is a number among the presets.
        self._presets[name] = (label, unit, number_format, valid or share(0.02, 0.6))

    def table(self, sheet: Sheet, name: str, columns: Sequence[Column], spare: int) -> None:
        """The input table `in_<name>`. A header, less any unit in brackets, is the name of a field."""
        fields = [checks.key(column.header.partition("(")[0]) for column in columns]
        rows = [[record.get(field) for field in fields] for record in self.example[name]]
        sheet.input_table(f"in_{name}", columns, rows, spare, pasted=name not in ("cases", "insurance"))

    def write_presets(self) -> None:
        subtitle = "What each kind of owner starts from. The rates are illustrations, not any country's law."
        sheet = self.book.sheet(
            "Presets", "Presets of the four owners", subtitle, (40, 20, 20, 20, 20), prints=False
        )
        last = VALUE + len(OWNERS) - 1
        owners = reference(sheet.name, sheet.row, VALUE, sheet.row, last)
        sheet.header(
            ["Setting", *(owner.capitalize() for owner in OWNERS)], [style.WORDS] + [style.GENERAL] * 4
        )
        first = sheet.row
        for name, (label, unit, number_format, valid) in self._presets.items():
            sheet.put(sheet.row, LABEL, label)
            values: Sequence[Any] = OWNER_PRESETS[name]
            for column, value in enumerate(values, start=VALUE):
                sheet.put(sheet.row, column, value, style.INPUT.showing(number_format))
            area = (sheet.row, VALUE, sheet.row, last)
            self.book.declare(
                Entry(None, label, sheet.name, area, values[-1], unit, number_format, valid, "none")
            )
            self.book.define(f"preset_{name}", reference(sheet.name, sheet.row, VALUE, sheet.row, last))
            sheet.row += 1
        self.book.define("in_presets", reference(sheet.name, first, VALUE, sheet.row - 1, last))
        sheet.row += 1
        sheet.line("owner_number", "Column in use", f'=IF(in_owner="",1,MATCH(TRIM(in_owner),{owners},0))')

    def write_settings(self) -> Sheet:
        subtitle = (
            "The single inputs of every sheet, gathered for the model. Change them on their own sheets."
        )
        sheet = self.book.sheet("Settings", "Settings", subtitle, (40, 22, 40), prints=False)
        with sheet.options("model_settings"):
            for name, formula in self._formulas.items():
                sheet.line(None, name, formula)
        return sheet
