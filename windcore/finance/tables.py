"""From the tables that a user types to a `Project`.

A column's header, and a setting's name, is that of the field it fills, in any case and with spaces for `_`.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from windcore import checks
from windcore.errors import InputError, RowError
from windcore.finance.fields import MAX_YEARS, Row, Yearly
from windcore.finance.project import Financing, Owner, Project, Tax
from windcore.finance.rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision

Records = Iterable[Mapping[str, Any]]

ROW_TYPES: dict[str, type[Row]] = {
    "prices": Price,
    "budget": BudgetLine,
    "loans": Loan,
    "costs": Cost,
    "depreciation": Depreciation,
    "provisions": Provision,
    "insurance": Insurance,
}
_GROUPS: dict[str, type] = {"financing": Financing, "tax": Tax, "owner": Owner}
_FROM_YEARLY = ("table", "book_table", "operating_tax_rate", "financial_tax_rate")


def project_from_tables(
    settings: Mapping[str, Any],
    prices: Records,
    budget: Records,
    loans: Records | None = None,
    costs: Records | None = None,
    depreciation: Records | None = None,
    provisions: Records | None = None,
    insurance: Records | None = None,
    yearly: pd.DataFrame | None = None,
) -> Project:
    """Build a project from `settings` and from tables whose rows are dicts. None means the default.

    The index of `yearly` is named Year, and counts from 0 or holds calendar years. Wherever a year-by-year
    table is due, the header of one of its columns may be given. An error names the table and the row.
    """
    values = _known("settings", settings, setting_names())
    if "commissioning_year" not in values:
        raise InputError("settings: commissioning_year is missing")
    first_year = checks.whole("commissioning_year", values["commissioning_year"])

    def resolved(given: dict[str, Any]) -> dict[str, Any]:
        return {
            name: _column(name, value, yearly, first_year)
            if name in _FROM_YEARLY and isinstance(value, str)
            else value
            for name, value in given.items()
        }

    parts: dict[str, Any] = {}
    tables = (prices, budget, loans, costs, depreciation, provisions, insurance)
    for (table, kind), records in zip(ROW_TYPES.items(), tables, strict=True):
        parts[table] = []
        for position, record in enumerate(records or ()):
            name = "no name"
            try:
                row = _known("the header", record, ["name", *inputs_of(kind)])
                name = str(row.pop("name", name))
                parts[table].append(_build(kind, resolved(row), name=name))
            except InputError as error:
                raise RowError(table, position, f"{name!r}: {error}") from None
    values = resolved(values)
    for name, group in _GROUPS.items():
        parts[name] = _build(
            group, {field: values.pop(field) for field in inputs_of(group) if field in values}
        )
    return _build(Project, values, **parts)


def setting_names() -> list[str]:
    return [name for kind in (Project, *_GROUPS.values()) for name in inputs_of(kind)]


def inputs_of(kind: type) -> dict[str, dataclasses.Field[Any]]:
    """The fields of a class of inputs that take one cell each."""
    return {field.name: field for field in dataclasses.fields(kind) if "check" in field.metadata}


def _known(what: str, given: Mapping[str, Any], names: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for spelling, value in given.items():
        name = spelling if spelling in names else checks.choice(what, spelling, names)
        if name in values:
            raise InputError(f"{what}: {name} is given twice")
        values[name] = value
    return {name: value for name, value in values.items() if value is not None}


def _build(kind: type, values: dict[str, Any], **others: Any) -> Any:
    for name, field in inputs_of(kind).items():
        if name not in values and field.default is dataclasses.MISSING:
            raise InputError(f"{name} is missing")
    return kind(**values, **others)


def _column(name: str, wanted: str, yearly: pd.DataFrame | None, first_year: int) -> Yearly:
    if yearly is None or yearly.index.name != "Year":
        raise InputError(
            f"{name} names the column {wanted!r}, but there is no yearly table with a Year column"
        )
    titles = [str(title) for title in yearly.columns]
    title = checks.choice(f"{name}, as a column of the yearly table", wanted, titles)
    if [checks.key(each) for each in titles].count(checks.key(title)) > 1:
        raise InputError(f"the yearly table has two columns headed {title!r}")
    column = yearly.iloc[:, titles.index(title)].dropna()
    by_year = {year - first_year if year > MAX_YEARS else year: value for year, value in column.items()}
    if len(by_year) < len(column):
        raise InputError(f"the yearly column {title!r} gives a year twice")
    years = range(int(min(max([0, *by_year]), MAX_YEARS)) + 1)
    for year in years:
        if year not in by_year:
            raise InputError(
                f"the yearly column {title!r} has no value for year {year} ({first_year + year})"
            )
    return tuple(by_year[year] for year in years)
