"""From the tables that a user types to a `Project`. Each table is a sequence of rows of plain values.

A column's header, and a setting's name, is that of the field it fills, in any case and with spaces for `_`.
"""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from windcore import checks
from windcore.errors import InputError, RowError
from windcore.finance.fields import MAX_YEARS, Row, Yearly
from windcore.finance.project import Financing, Owner, Project, Tax
from windcore.finance.rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision

Table = Sequence[Sequence[Any]]

ROW_TYPES: dict[str, type[Row]] = {
    "prices": Price,
    "budget": BudgetLine,
    "loans": Loan,
    "costs": Cost,
    "depreciation": Depreciation,
    "provisions": Provision,
    "insurance": Insurance,
}
MAX_TABLE_ROWS = 10_000
_GROUPS: dict[str, type] = {"financing": Financing, "tax": Tax, "owner": Owner}
_FROM_YEARLY = ("table", "book_table", "operating_tax_rate", "financial_tax_rate")


def project_from_tables(
    settings: Table | Mapping[str, Any],
    prices: Table,
    budget: Table,
    loans: Table | None = None,
    costs: Table | None = None,
    depreciation: Table | None = None,
    provisions: Table | None = None,
    insurance: Table | None = None,
    yearly: Table | None = None,
) -> Project:
    """Build a project from `settings`, which are names and values, and tables that each have a header row.

    Blank rows are skipped, and a blank cell (None, NaN or empty text) means the default. `yearly` has the
    years in its first column, counted from 0 or as calendar years. Wherever a year-by-year table is due,
    the user gives the header of one of its columns. An error names the table and its row, header included.
    """
    values = _settings(settings)
    if "commissioning_year" not in values:
        raise InputError("settings: commissioning_year is missing")
    columns = _YearlyColumns(yearly, checks.whole("commissioning_year", values["commissioning_year"]))
    given = (prices, budget, loans, costs, depreciation, provisions, insurance)
    parts: dict[str, Any] = {
        name: _rows(name, table, columns) for name, table in zip(ROW_TYPES, given, strict=True)
    }
    values = columns.resolve(values)
    for name, group in _GROUPS.items():
        parts[name] = _build(group, {field: values.pop(field) for field in _inputs(group) if field in values})
    return _build(Project, values, **parts)


def setting_names() -> list[str]:
    return [name for kind in (Project, *_GROUPS.values()) for name in _inputs(kind)]


def _inputs(kind: type) -> dict[str, dataclasses.Field[Any]]:
    return {field.name: field for field in dataclasses.fields(kind) if "check" in field.metadata}


def _build(kind: type, values: dict[str, Any], **others: Any) -> Any:
    for name, field in _inputs(kind).items():
        if name not in values and field.default is dataclasses.MISSING:
            raise InputError(f"{name} is missing")
    return kind(**values, **others)


def _blank(cell: Any) -> bool:
    return (
        cell is None
        or (isinstance(cell, str) and not cell.strip())
        or (isinstance(cell, float) and math.isnan(cell))
    )


def _filled(name: str, table: Table | None) -> list[tuple[int, Sequence[Any]]]:
    """The rows that hold something, each with its position."""
    rows = () if table is None else table
    checks.within_limit(f"rows in {name}", len(rows), MAX_TABLE_ROWS)
    return [(position, row) for position, row in enumerate(rows) if not all(map(_blank, row))]


def _settings(settings: Table | Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    names = setting_names()
    for position, row in _filled(
        "settings", list(settings.items()) if isinstance(settings, Mapping) else settings
    ):
        if len(row) != 2:
            raise InputError(f"settings must be two columns, of names and values, not {len(row)}")
        if not values and [checks.key(str(cell)) for cell in row] == ["name", "value"]:
            continue
        try:
            name = checks.choice("the setting", row[0], names)
        except InputError as error:
            raise RowError("settings", position, str(error)) from None
        if name in values:
            raise RowError("settings", position, f"{name} is given twice")
        values[name] = row[1]
    return {name: value for name, value in values.items() if not _blank(value)}


def _rows(name: str, table: Table | None, columns: _YearlyColumns) -> tuple[Row, ...]:
    filled, kind = _filled(name, table), ROW_TYPES[name]
    if not filled:
        return ()
    top, header = filled[0]
    try:
        known = ["name", *_inputs(kind), "note"]
        fields = [None if _blank(cell) else checks.choice("the header", cell, known) for cell in header]
        for field in fields:
            if field and fields.count(field) > 1:
                raise InputError(f"the header {field!r} is given twice")
    except InputError as error:
        raise RowError(name, top, str(error)) from None
    rows = []
    for position, cells in filled[1:]:
        values = {
            (fields[column] if column < len(fields) else None) or "": cell
            for column, cell in enumerate(cells)
            if not _blank(cell)
        }
        values.pop("note", None)
        if not values:
            continue
        label = values.pop("name", f"Row {position + 1}")
        label = f"{label:g}" if isinstance(label, float) else str(label).strip()
        try:
            if "" in values:
                raise InputError(f"{values['']!r} is in a column with no header")
            rows.append(_build(kind, columns.resolve(values), name=label, row=position))
        except InputError as error:
            raise RowError(name, position, f"{label!r}: {error}") from None
    return tuple(rows)


class _YearlyColumns:
    """The year-by-year table. A column is read only when something names it."""

    def __init__(self, table: Table | None, commissioning_year: int) -> None:
        filled = _filled("yearly", table)
        self.header = list(filled[0][1]) if filled else []
        self.rows, self.commissioning_year = filled[1:], commissioning_year

    def resolve(self, values: dict[str, Any]) -> dict[str, Any]:
        """`values`, with each name of a column replaced by that column."""
        return {
            name: self._column(name, value) if self._names_a_column(name, value) else value
            for name, value in values.items()
        }

    @staticmethod
    def _names_a_column(name: str, value: Any) -> bool:
        if name.endswith("table") and isinstance(value, numbers.Real):
            raise InputError(f"{name} must be the header of a column of the yearly table, not {value!r}")
        return name in _FROM_YEARLY and isinstance(value, str)

    def _column(self, name: str, wanted: str) -> Yearly:
        titles = ["" if _blank(cell) else str(cell) for cell in self.header[1:]]
        if not any(titles):
            raise InputError(f"{name} names the column {wanted!r}, but there is no yearly table")
        title = checks.choice(f"{name}, as a column of the yearly table", wanted, filter(None, titles))
        if [checks.key(each) for each in titles].count(checks.key(title)) > 1:
            raise InputError(f"the yearly table has two columns named {title!r}")
        column = titles.index(title) + 1
        by_year: dict[int, float] = {}
        for position, row in self.rows:
            if column >= len(row) or _blank(row[column]):
                continue
            try:
                year = checks.whole("the year", row[0], minimum=0)
                year -= self.commissioning_year if year > MAX_YEARS else 0
                if year in by_year:
                    raise InputError(f"year {year} is given twice")
                by_year[year] = checks.number(title, row[column])
            except InputError as error:
                raise RowError("yearly", position, str(error)) from None
        years = range(min(max([0, *by_year]), MAX_YEARS) + 1)
        for year in years:
            if year not in by_year:
                calendar_year = self.commissioning_year + year
                raise InputError(
                    f"the yearly column {title!r} has no value for year {year} ({calendar_year})"
                )
        return tuple(by_year[year] for year in years)
