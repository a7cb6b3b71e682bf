"""The revenue template, and its Market study."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.templates import build, fill, value
from windcore import market
from windcore.errors import InputError
from windcore.market.calibration import SERIES
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures
from xl_addin.cells import to_cells
from xl_addin.cli.running import TerminalHost
from xl_addin.commands import run_command
from xl_addin.commands.command import Request
from xl_addin.commands.layout import UNCHANGED
from xl_addin.commands.studies.market import STUDY
from xl_addin.functions.market.terms import sample_year
from xl_addin.headless import FileWorkbook, share
from xl_addin.interface import Fill

HEADER = ["Series", "File", "Column", "Time zone"]


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    """With one year of the sample, to be quick. The product's tests price the whole of it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("workbooks.revenue.inputs._FIRST_YEAR", "2019")
        return build("revenue", tmp_path_factory)


def test_a_longer_record_with_an_odd_winter_prices_to_the_engine_s_figures(template):
    span = slice("2009-10", "2012")
    speeds, heat = la_haute_borne_hourly()[span][::12], la_haute_borne_temperatures()[span]
    book, records = FileWorkbook(template), {"data_record": speeds, "data_temperature_record": heat}
    book.write(
        [Fill(name, to_cells(rows.rename_axis("Time").reset_index())) for name, rows in records.items()]
    )
    fill(book, in_life=2.0, in_capex=200_000.0)
    site = market.fit_local_output(speeds, None, "V80", 120, 100, 0.143, losses=0.05)
    weather = market.site_weather(speeds.index, speeds, heat.index, heat, site)
    years = market.simulate_farm(german_market(), weather, 65, capacity_mw=10).years()
    mwh, revenue = years.totals[:, :2].T
    npvs = (revenue[:-1] - 200_000) / 1.05 + (revenue[1:] - 200_000) / 1.05**2 - 2_000_000
    assert book.recalculate() == []
    assert value(book, "check_master") == "OK, with alerts"
    assert value(book, "same_weather") is True
    found = [value(book, f"out_{name}") for name in ("projects", "mean_npv", "lower_npv", "capacity_factor")]
    assert found == pytest.approx(
        [2, npvs.mean(), np.quantile(npvs, 0.05), mwh.sum() / 10 / 26_304], rel=1e-3
    )
    capture_price = value(book, "out_break_even_level") * years.capture_rate
    assert market.farm_npv(mwh.mean(), capture_price, 2_000_000, 200_000, life=2) == pytest.approx(0, abs=500)


def test_on_one_year_the_cell_formulas_match_the_engine_exactly(template):
    book = FileWorkbook(template)
    fill(
        book,
        in_scheme="premium",
        in_negative_price_support=False,
        in_bonus=4.0,
        in_life=5.0,
        in_premium_threshold=55.0,
    )
    other_year = to_cells(la_haute_borne_temperatures()["2001"].rename_axis("Date").reset_index())
    book.write([Fill("in_demand_trends", [["Demand trend"]]), Fill("data_temperature_record", other_year)])
    assert book.recalculate() == []
    assert (value(book, "check_master"), value(book, "out_error")) == ("OK, with alerts", "unknown")
    assert value(book, "same_weather") is False
    assert value(book, "out_mean_npv") == pytest.approx(value(book, "cash_npv_premium"))
    for spoiling in (
        Fill("in_losses", [[None]]),
        Fill("study_files", [HEADER, ["Price", "C:\\Users\\someone\\prices.csv", None, None]]),
    ):
        before = Fill(spoiling.name, book.read(spoiling.name))
        book.write([spoiling])
        assert value(book, "check_master") == "FAILED"
        book.write([before])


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
    path = tmp_path_factory.mktemp("private_folder") / "own market.csv"
    sample_year().to_csv(path, index=False, float_format="%.3f")
    return str(path)


def test_the_ribbon_command_refits_the_model_and_leaves_no_path(template, own_file, tmp_path):
    book, folder = FileWorkbook(template), Path(own_file).parent
    rows = [[name, "own market.csv", name.replace("Wind speed", "Speed"), "UTC"] for name in SERIES]
    with_path = [rows[0][0], f'"{own_file}"', *rows[0][2:]]
    book.write([Fill("study_files", [HEADER, with_path, *rows[1:]]), Fill("study_height", [[100.0]])])
    fill(book, in_life=2.0)
    with pytest.raises(InputError, match="pass --source"):
        run_command("calibrate-market", Request(TerminalHost(print), book))
    outcome = run_command("calibrate-market", Request(TerminalHost(print, source_file=Path(own_file)), book))
    assert "Refitted: price, demand, wind." in outcome.message
    table = dict(book.read("in_market"))
    assert table["price.price_level"] == pytest.approx(65, rel=0.01)
    assert table["wind.slope"] == pytest.approx(50_000, rel=0.01)
    assert "price.fit_capture_rate_2022_real" not in table
    assert book.read("study_files")[1:] == rows
    book.save_copy(tmp_path / "refitted.xlsx")
    share(tmp_path / "refitted.xlsx", tmp_path / "shared.xlsx")
    with zipfile.ZipFile(tmp_path / "shared.xlsx") as package:
        text = "".join(package.read(part).decode() for part in package.namelist())
    assert "own market.csv" in text
    assert folder.name not in text
    assert f"<v>{UNCHANGED}" in text or f">{UNCHANGED}</t>" in text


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
