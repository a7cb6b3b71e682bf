"""From the tables that a user types to a `Project`.

A column's header, and a setting's name, is that of the field it fills, in any case and with spaces for `_`.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from windcore import checks
from windcore.errors import InputError, RowError
from windcore.finance.energy import Energy
from windcore.finance.fields import MAX_YEARS, Row, Yearly
from windcore.finance.project import Project
from windcore.finance.questions import Downside
from windcore.finance.rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision
from windcore.finance.terms import Construction, Financing, HedgeTerms, Owner, Tax
from windcore.finance.timeline import year_zero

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
_GROUPS: dict[str, type] = {
    "financing": Financing,
    "tax": Tax,
    "owner": Owner,
    "energy": Energy,
    "construction": Construction,
    "hedging": HedgeTerms,
}
_FROM_YEARLY = (
    "table",
    "book_table",
    "operating_tax_rate",
    "financial_tax_rate",
    "capture",
    "negative_share",
    "base_rate",
)
_MOST_NUMBERED = 12 * MAX_YEARS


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
    """Build a project from the tables that a user types. None means the default. An error names the table and row.

    Args:
        settings: The single inputs by name. One of several numbers may be numbered: `season_1`, `season_2`...
        prices, budget, loans, costs, depreciation, provisions, insurance: A dict for each row.
        yearly: Year-by-year tables, whose headers other inputs may name. Its index, Year, holds the project's years
            or calendar years. A year counted from commissioning takes the calendar year that has most of its months.
    """
    values = _known("settings", _gathered(settings), setting_names())
    if "commissioning_year" not in values:
        raise InputError("settings: commissioning_year is missing")
    planned = delayed = checks.whole("commissioning_year", values["commissioning_year"])
    from_commissioning = checks.key(str(values.get("periods", "calendar years"))) != "calendar_years"
    if from_commissioning:
        month = checks.whole("commissioning_month", values.get("commissioning_month", 12))
        start = 12 * planned + month - (checks.key(str(values.get("dating"))) == "start_of_month")
        delay = checks.whole("delay_months", values.get("delay_months", 0))
        planned, delayed = year_zero(start), year_zero(start + delay)

    def resolved(given: dict[str, Any]) -> dict[str, Any]:
        """A market or a tax rate keeps its calendar years in a delay, and depreciation waits for the farm."""
        found = dict(given)
        for name in _FROM_YEARLY:
            if isinstance(wanted := given.get(name), str):
                column = _column(name, wanted, yearly)
                waits = name == "book_table" or "depreciation_class" in given
                found[name] = _by_year(name, column, planned if waits else delayed, from_commissioning)
                if from_commissioning and not waits and (column.index > MAX_YEARS).any():
                    found["dated"] = (*found.get("dated", ()), name)
        return found

    parts: dict[str, Any] = {}
    tables = (prices, budget, loans, costs, depreciation, provisions, insurance)
    for (table, kind), records in zip(ROW_TYPES.items(), tables, strict=True):
        parts[table] = _rows(table, kind, records, resolved)
    for name, group in _GROUPS.items():
        parts[name] = _build(
            group, resolved({field: values.pop(field) for field in inputs_of(group) if field in values})
        )
    return _build(Project, values, **parts)


def cases_from_table(cases: Records) -> list[Downside]:
    """The downsides of a table.

    Args:
        cases: A dict for each row, with its name and the fields of `Downside` that it changes.
    """
    return _rows("cases", Downside, cases, dict)


def _rows(
    table: str, kind: type[Row], records: Records | None, resolved: Callable[[dict[str, Any]], dict[str, Any]]
) -> list[Any]:
    rows = []
    for position, record in enumerate(records or ()):
        name = "no name"
        try:
            row = _known("the header", record, ["name", *inputs_of(kind)])
            name = str(row.pop("name", name))
            rows.append(_build(kind, resolved(row), name=name))
        except InputError as error:
            raise RowError(table, position, f"{name!r}: {error}") from None
    return rows


def _gathered(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with each numbered run as one tuple."""
    names = [
        name
        for kind in _GROUPS.values()
        for name, field in inputs_of(kind).items()
        if "numbered" in field.metadata
    ]
    single: dict[str, Any] = {}
    runs: dict[str, dict[int, float]] = {}
    for spelling, value in settings.items():
        found = re.fullmatch(rf"({'|'.join(names)})_([1-9][0-9]*)", checks.key(str(spelling)))
        if found is None:
            single[spelling] = value
        elif value is not None:
            checks.within_limit(f"the number of {found[1]}", int(found[2]), _MOST_NUMBERED)
            runs.setdefault(found[1], {})[int(found[2])] = checks.number(found[0], value)
    for name, run in runs.items():
        if missing := set(range(1, max(run))) - set(run):
            raise InputError(f"settings: {name}_{min(missing)} is missing; give 0 for none")
        single[name] = tuple(run[number] for number in sorted(run))
    return single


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


def _column(name: str, wanted: str, yearly: pd.DataFrame | None) -> pd.Series:
    if yearly is None or yearly.index.name != "Year":
        raise InputError(
            f"{name} names the column {wanted!r}, but there is no yearly table with a Year column"
        )
    titles = [str(title) for title in yearly.columns]
    title = checks.choice(f"{name}, as a column of the yearly table", wanted, titles)
    if [checks.key(each) for each in titles].count(checks.key(title)) > 1:
        raise InputError(f"the yearly table has two columns headed {title!r}")
    return yearly.iloc[:, titles.index(title)].dropna()


def _by_year(name: str, column: Any, first_year: int, from_commissioning: bool) -> Yearly:
    title = str(column.name)
    by_year = {year - first_year if year > MAX_YEARS else year: value for year, value in column.items()}
    if len(by_year) < len(column):
        raise InputError(f"the yearly column {title!r} gives a year twice")
    if from_commissioning and 1 in by_year:  # Year 0 has no operation, so a table may start at 1.
        by_year.setdefault(0, by_year[1] if name == "base_rate" else 0.0)
    years = range(int(min(max([0, *by_year]), MAX_YEARS)) + 1)
    for year in years:
        if year not in by_year:
            raise InputError(
                f"the yearly column {title!r} has no value for year {year} ({first_year + year})"
            )
    return tuple(by_year[year] for year in years)
