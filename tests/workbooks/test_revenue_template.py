"""The revenue template, and its Market study."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy.stats import norm

from tests.support.templates import build, fill, priced, study_tables, value
from windcore import market
from windcore.errors import InputError
from windcore.market.calibration import SERIES
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures, power_market, real_years
from windcore.wind.curves import curve_from_power
from xl_addin.cells import to_cells
from xl_addin.cli import main
from xl_addin.cli.running import TerminalHost
from xl_addin.commands import run_command
from xl_addin.commands.command import Request
from xl_addin.commands.layout import UNCHANGED
from xl_addin.commands.studies import scenarios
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
    assert found[:2] + found[3:] == pytest.approx([2, npvs.mean(), mwh.sum() / 10 / 26_304], rel=1e-3)
    assert norm.cdf(found[2], npvs, value(book, "out_error")).mean() == pytest.approx(0.05, abs=1e-3)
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


def sentences(book):
    return " ".join(sentence for (sentence,) in book.read("check_sentences") if sentence)


def test_a_daily_record_an_own_curve_and_a_target_need_no_temperatures(template):
    days = la_haute_borne_hourly()["2016":"2018"].resample("D").mean()
    curve = [["Speed (m/s)", "kW"], [3.0, 0.0], [8.0, 1500.0], [12.0, 3600.0], [25.0, 3600.0]]
    record = to_cells(days.rename_axis("Date").reset_index())
    book = priced(
        template, data_record=record, in_curve="Own curve", in_own_curve=curve, in_country="DK1", in_life=2.0
    )
    site = market.fit_local_output(
        days, None, curve_from_power(*np.transpose(curve[1:])), 120, 100, 0.143, losses=0.05
    )
    expected = market.market_capture(power_market("DK1"), days.index, days, site)
    assert value(book, "out_capture_rate") == pytest.approx(expected.capture_rate)
    assert (value(book, "check_master"), value(book, "has_temperatures")) == ("OK, with alerts", False)
    assert value(book, "in_site") in (None, "")
    fill(book, in_target=0.35)
    assert book.recalculate() == []
    assert value(book, "out_capacity_factor") == pytest.approx(0.35, rel=0.01)
    header, *rows = study_tables(scenarios.STUDY, book)["For each MW, under the chosen scheme"]
    slow, fast = (row[header.index("Capture price")] for row in rows[:2])
    assert len(rows) == 6
    assert fast < slow < 65


def test_a_term_that_cannot_be_met_names_its_row_and_an_unfitted_market_says_so(template):
    book = FileWorkbook(template)
    fill(
        book,
        in_contracts=[["Structure", "Price", "Volume"], ["merchant", None, None], ["baseload", 60.0, 12.0]],
    )
    assert any("terms, row 3: a volume of 12 MWh an hour cannot be met" in str(p) for p in book.recalculate())
    fill(book, in_country="Own market")
    assert "Market is Own market, but none is fitted" in sentences(book)


@pytest.mark.slow
def test_one_imported_file_and_one_button_fit_a_market_and_replay_its_years(template, shared_data, tmp_path):
    hours = pd.read_csv(shared_data / "test-only" / "dk1_power_hourly.csv.gz")
    hours = hours[hours["time_utc"].str[:4].isin(["2022"])]
    source, imported, fitted = (str(tmp_path / name) for name in ("dk.csv", "imported.xlsx", "fitted.xlsx"))
    hours.to_csv(source, index=False)
    assert main(["import", source, "--into", str(template), "-o", imported]) == 0
    assert "run Calibrate > Market study" in sentences(FileWorkbook(imported))
    assert main(["run", "calibrate-market", imported, "-o", fitted]) == 0
    book = FileWorkbook(fitted)
    assert "Market study" not in sentences(book)
    assert value(book, "fit_capture") == pytest.approx(value(book, "fit_real_capture"), abs=0.03)
    assert dict(book.read("in_market"))["price.zone"] in ("Etc/GMT-1", "Etc/GMT-2")
    sheet = load_workbook(fitted, data_only=True, read_only=True)["Replay"]
    replayed = [row[1:5] for row in sheet.iter_rows(values_only=True) if row[1:2] == (2022,)]
    year = hours[:8760]
    assert replayed[0][1] == pytest.approx(
        real_years().query("Year == 2022")["Mean price"].iloc[-1], abs=0.06
    )
    assert replayed[0][3] / replayed[0][2] == pytest.approx(
        np.average(year["price_eur_mwh"], weights=year["wind_mw"])
    )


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


@pytest.mark.slow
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
    assert value(book, "in_country") == "Own market"
    assert table["price.price_level"] == pytest.approx(65, rel=0.01)
    assert table["wind.slope"] == pytest.approx(50_000, rel=0.01)
    assert "price.fit_capture_rate_2022_real" not in table
    assert book.read("study_files")[1:6] == rows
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
