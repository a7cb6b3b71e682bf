import numpy as np
import openpyxl
import pytest
from scipy import linalg

import workbooks
from xl_addin.headless.pricing import price


def cells(book, name):
    [(sheet, address)] = book.defined_names[name].destinations
    return book[sheet][address]


def paste(area, rows):
    for row, line in enumerate(area):
        for column, cell in enumerate(line):
            cell.value = rows[row][column] if row < len(rows) and column < len(rows[row]) else None


@pytest.mark.parametrize(("farms", "years", "extra"), [(1, 8, []), (9, 32, [1e6, 95])])
def test_a_users_own_independent_farms(tmp_path, farms, years, extra):
    names = [f"Site {number}" for number in range(farms)]
    indexes = 100 + 6.6 * np.sqrt(1 - 1 / years) * linalg.hadamard(years)[:, 1 : 1 + farms]
    workbooks.build("portfolio", tmp_path / "in.xlsx")
    book = openpyxl.load_workbook(tmp_path / "in.xlsx")
    paste(
        cells(book, "data_indexes"), [["Year", *names], *([1990 + i, *row] for i, row in enumerate(indexes))]
    )
    paste(cells(book, "in_farms")[1:], [[name, 1e6, *extra] for name in reversed(names)])
    for name, value in (("in_contract", "swap"), ("in_strike", 100)):
        cells(book, name).value = value
    book.save(tmp_path / "in.xlsx")

    assert not price(tmp_path / "in.xlsx", tmp_path / "out.xlsx").problems
    priced = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert cells(priced, "check_master").value.startswith("OK")
    assert cells(priced, "out_portfolio_premium").value == pytest.approx(1.4683 / np.sqrt(farms), abs=1e-4)
    assert cells(priced, "out_portfolio_saving").value == pytest.approx(
        14_683 * (farms - np.sqrt(farms)), abs=5
    )
    assert cells(priced, "out_independent_farms").value == pytest.approx(farms)
