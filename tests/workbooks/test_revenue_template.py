"""The revenue template, and its Market study."""

import numpy as np
import pandas as pd
import pytest

import workbooks
from windcore import market
from windcore.errors import InputError
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures
from xl_addin.cells import to_cells
from xl_addin.cli import main
from xl_addin.commands.studies.market import STUDY
from xl_addin.functions.market_terms import sample_year
from xl_addin.headless import FileWorkbook
from xl_addin.workbook import Fill

HEADER = ["Series", "File", "Column", "Time zone"]


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("revenue") / "revenue.xlsx"
    workbooks.build("revenue", path)
    return path


def with_own_record(template, speeds):
    book, heat = FileWorkbook(template), la_haute_borne_temperatures()[speeds.index[0] : speeds.index[-1]]
    records = {"data_record": speeds, "data_temperature_record": heat}
    book.write(
        [Fill(name, to_cells(values.rename_axis("Time").reset_index())) for name, values in records.items()]
    )
    return book


def value(book, name):
    return book.read(name)[0][0]


def test_the_sample_prices_to_the_engine_s_figures(template):
    book = FileWorkbook(template)
    speeds, heat = la_haute_borne_hourly()["2005":][::6], la_haute_borne_temperatures()["2005":]
    site = market.fit_local_output(speeds, None, "V80", 120, 100, 0.143, losses=0.05)
    weather = market.site_weather(speeds.index, speeds, heat.index, heat, site)
    years = market.simulate_farm(german_market(), weather, 65, capacity_mw=10).years()
    law = market.virtual_projects(years, market.Project(13_500_000, 200_000))
    assert book.recalculate() == []
    assert value(book, "check_master") == "OK"
    found = [value(book, name) for name in ("out_mean_npv", "out_lower_npv", "out_bonus", "out_capture_rate")]
    assert found == pytest.approx([law.mean, law.lower_quantile, law.break_even_bonus, years.capture_rate])
    capture_price = value(book, "out_break_even_level") * years.capture_rate
    assert market.farm_npv(years.totals[:, 0].mean(), capture_price, 13_500_000, 200_000) == pytest.approx(
        0, abs=500
    )


def test_with_one_year_pasted_the_cell_formulas_match_the_engine_exactly(template):
    book = with_own_record(template, la_haute_borne_hourly()["2010":"2010"])
    changes = {
        "scheme": "premium",
        "negative_price_support": False,
        "bonus": 4.0,
        "life": 22.0,
        "premium_threshold": 55.0,
    }
    book.write([Fill(f"in_{name}", [[cell]]) for name, cell in changes.items()])
    assert book.recalculate() == []
    assert value(book, "check_master") == "OK, with alerts"
    assert value(book, "out_mean_npv") == pytest.approx(value(book, "cash_npv_premium"))


def study(*rows, **changes):
    inputs = {
        "study_files": [HEADER, *([*row, None, None][:4] for row in rows)],
        "study_zone": [["Europe/Berlin"]],
        "study_country": [["DE"]],
        "study_height": [[10.0]],
        "in_market": to_cells(german_market().table()),
    }
    return STUDY.compute(inputs | changes, lambda doing, done: None)


@pytest.fixture(scope="module")
def own_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "own market.csv"
    sample_year().to_csv(path, index=False, float_format="%.3f")
    return str(path)


def test_the_ribbon_command_refits_the_model_in_the_workbook(template, own_file, tmp_path, capsys):
    book = with_own_record(template, la_haute_borne_hourly()["2010":"2010"][::6])
    columns = {
        "Price": "Price",
        "Demand": "Demand",
        "Wind output": "Wind output",
        "Temperature": "Temperature",
        "Wind speed": "Speed",
    }
    book.write([Fill("study_files", [HEADER, *([name, own_file, columns[name], "UTC"] for name in columns)])])
    book.write([Fill("study_height", [[100.0]])])
    book.save_copy(tmp_path / "named.xlsx")
    assert (
        main(["run", "calibrate-market", str(tmp_path / "named.xlsx"), "-o", str(tmp_path / "out.xlsx")]) == 0
    )
    assert "Refitted: price, demand, wind." in capsys.readouterr().out
    refitted = FileWorkbook(tmp_path / "out.xlsx")
    table = dict(refitted.read("in_market"))
    assert table["price.price_level"] == pytest.approx(65, rel=0.01)
    assert table["wind.slope"] == pytest.approx(50_000, rel=0.01)
    assert "price.fit_capture_rate_2022_real" not in table
    assert value(refitted, "out_mean_npv") != value(book, "out_mean_npv")


def test_the_german_files_give_the_shipped_price_model(shared_data):
    path = str(shared_data / "test-only" / "de_power_hourly.csv.gz")
    report = study(["Price", path, "price_eur_mwh"], ["Demand", path, "load_mw"], ["Wind output", path, 4.0])
    assert report.summary == "Refitted: price. Kept as before: demand, wind."
    refitted = market.MarketModel.from_table(dict(report.fills[0].cells[1:]))
    assert np.abs(refitted.price.coefficients - german_market().price.coefficients).max() < 1e-4
    assert refitted.demand == german_market().demand


def test_with_no_file_the_model_is_reported_and_left_alone():
    report = study(["Price", None])
    assert "unchanged" in report.summary
    assert not report.fills
    rates = next(section.table for section in report.sections if section.heading.startswith("Capture"))
    assert pd.DataFrame(rates[2:])[1].tolist() == pytest.approx([0.715, 0.825, 0.822, 0.866], abs=6e-4)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Price": "Price"}, "the price model needs Price, Demand, Wind output"),
        ({"Price": "Cost"}, "Price: .* Fill in its Column with one of"),
        ({"Price": "Price", "Demand": "Demand", "Wind output": "Wind output"}, "give its zone"),
    ],
)
def test_files_that_leave_a_question_open_are_refused(own_file, columns, message):
    with pytest.raises(InputError, match=message):
        study(*([name, own_file, column] for name, column in columns.items()))
