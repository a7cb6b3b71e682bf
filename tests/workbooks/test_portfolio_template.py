import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import linalg

import workbooks
from tests.support.libreoffice import stored_values
from tests.support.templates import value
from windcore.wind import production_index
from xl_addin.cli import main
from xl_addin.functions.hedging.portfolio import portfolio_loading
from xl_addin.headless import FileWorkbook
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
    for name, typed in (("in_contract", "swap"), ("in_strike", 100), ("in_method", "normal")):
        cells(book, name).value = typed
    book.save(tmp_path / "in.xlsx")

    assert not price(tmp_path / "in.xlsx", tmp_path / "out.xlsx").problems
    priced = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert cells(priced, "check_master").value.startswith("OK")
    assert cells(priced, "out_portfolio_premium").value == pytest.approx(1.4683 / np.sqrt(farms), abs=1e-4)
    assert cells(priced, "out_portfolio_saving").value == pytest.approx(
        14_683 * (farms - np.sqrt(farms)), abs=5
    )
    assert cells(priced, "out_independent_farms").value == pytest.approx(farms)


STATIONS = {"belmullet": 100, "shannon": 100, "dublin": 80, "malin_head": 80, "cork": 120}
"""With their hub heights."""


def column_of(workbook, name):
    header, *rows = workbook.read("data_indexes")
    return {row[0]: row[header.index(name)] for row in rows if row[header.index(name)] is not None}


@pytest.mark.slow
def test_five_irish_stations_from_the_raw_file_to_a_shared_copy(shared_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    raw = shared_data / "test-only" / "ie_wind_daily.csv.gz"
    flags = ["--unit", "m/s", "--height", "10", "--turbine", "V80"]
    for number, (station, hub_height) in enumerate(STATIONS.items(), 1):
        flags += ["--column", station, "--hub-height", str(hub_height), "--revenue", f"{number}e6"]
    assert main(["new", "portfolio", "-o", "new.xlsx"]) == 0
    assert main(["import", str(raw), "--into", "new.xlsx", "-o", "irish.xlsx", *flags]) == 0
    assert main(["share", "irish.xlsx", "-o", "shared.xlsx"]) == 0
    assert main(["verify", "shared.xlsx"]) == 0

    workbook, speeds = FileWorkbook("irish.xlsx"), pd.read_csv(raw, index_col=0, parse_dates=True)
    expected = {}
    for station, hub_height in STATIONS.items():
        name, wind = station.replace("_", " ").title(), speeds[station].dropna()
        expected[name] = production_index(wind.index, wind, "V80", hub_height, 10, within_day=True).index
        assert column_of(workbook, name) == pytest.approx(expected[name].to_dict())
    shared = pd.DataFrame(expected).dropna()
    [alert] = [sentence for (sentence,) in workbook.read("check_sentences") if sentence]
    assert "the records have fallen" in alert
    last_ten = shared.tail(10).reset_index()
    burn = portfolio_loading(
        [list(last_ten), *last_ten.to_numpy().tolist()], [[1, 2, 3, 4, 5]], "collar", "burn"
    )
    assert value(workbook, "in_method") == "drift"
    assert value(workbook, "recent_burn") == pytest.approx(burn[0][0])

    texts = [cell for cell in stored_values(tmp_path / "shared.xlsx").values() if isinstance(cell, str)]
    overlap = f"All farms share {len(shared)} years, {shared.index[0]} to {shared.index[-1]}."
    assert any(overlap in text for text in texts)
    assert "EUR a year" in texts
    assert not [
        text for text in texts if re.search("Haute Borne|Mast NE|Copernicus|invented|two places", text)
    ]
