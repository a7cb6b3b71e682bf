"""A few add-in functions whose results can be told at a glance, and which count their calls."""

from typing import Annotated

import numpy as np
import pandas as pd
import pytest

from tests.support.books import write_book
from tests.support.libreoffice import stored_values
from tests.support.openxml import assert_valid_package
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.records import Times
from xl_addin.cells import Cells, Dates, Grid, Number, Numbers, Whole
from xl_addin.declaration import worksheet_function
from xl_addin.functions import all_functions
from xl_addin.headless import price

CALLS = []
declare = worksheet_function("Tests", "")


@declare
def scaled(
    values: Annotated[Floats, Numbers("", ("Square",))],
    factor: Annotated[float, Number("")] = 2.0,
    shift: Annotated[float, Number("")] = 0.0,
    *,
    seed: Annotated[int, Whole("")] = 7,
) -> float:
    CALLS.append("scaled")
    if factor < 0:
        raise InputError("factor must not be negative")
    return values.sum() * factor + shift


@declare
def squares(count: Annotated[int, Whole("")]) -> pd.DataFrame:
    CALLS.append("squares")
    return pd.DataFrame({"Number": np.arange(1, count + 1), "Square": np.arange(1, count + 1) ** 2})


@declare
def doubled(values: Annotated[Floats, Numbers("")]) -> pd.DataFrame:
    return pd.DataFrame({"Doubled": values * 2})


@declare
def measures(values: Annotated[Floats, Numbers("")]) -> pd.DataFrame:
    return pd.DataFrame(
        {"Measure": ["Sum", "Mean", "SD"], "Value": [values.sum(), values.mean(), values.std()]}
    )


@declare
def by_year(values: Annotated[Floats, Numbers("")], first: Annotated[int, Whole("")]) -> pd.DataFrame:
    return pd.DataFrame({"Year": first + np.arange(values.size), "Value": values * 2})


@declare
def heights(first: Annotated[Grid, Cells("")], second: Annotated[Grid, Cells("")]) -> str:
    return f"{len(first)} {len(second)}"


@declare
def first_day(dates: Annotated[Times, Dates("")]) -> str:
    return str(dates[0])[:10]


@pytest.fixture(autouse=True)
def calls(monkeypatch):
    for function in (scaled, squares, doubled, measures, by_year, heights, first_day):
        monkeypatch.setitem(all_functions(), function.name, function)
    CALLS.clear()
    return CALLS


class Result:
    """A priced file: its values by address on the sheet Main, or by `Sheet!A1`, and its errors likewise."""

    def __init__(self, source):
        self.path = source.with_stem(f"{source.stem}-priced")
        priced = price(source, self.path)
        assert_valid_package(self.path, schemas=False)
        self.notes = priced.notes
        self.errors = {
            _key(each.sheet, each.address): f"{each.code} {each.reason}" for each in priced.problems
        }
        self.values = {_key(*place): value for place, value in stored_values(self.path).items()}

    def __getitem__(self, addresses):
        found = [self.values.get(address) for address in addresses.split()]
        return found if len(found) > 1 else found[0]


def _key(sheet, address):
    return address if sheet == "Main" else f"{sheet}!{address}"


@pytest.fixture
def book(tmp_path):
    return lambda *arguments, name="book.xlsx", **named: write_book(tmp_path / name, *arguments, **named)


@pytest.fixture
def priced(book):
    """Prices a path, or the workbook that `write_book` makes of the arguments."""
    return lambda source, *rest, **named: Result(
        book(source, *rest, **named) if isinstance(source, dict) else source
    )
