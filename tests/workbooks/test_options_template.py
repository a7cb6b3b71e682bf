import pandas as pd
import pytest

from tests.support.templates import build, filled
from windcore import weather
from windcore.samples import la_haute_borne_daily
from windcore.wind import power_curve
from xl_addin.cells import to_cells
from xl_addin.commands.studies.weather import STUDY
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.interface import Fill


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build("options", tmp_path_factory)


def as_record(values):
    return to_cells(pd.DataFrame({"Date": values.index, "Speed": values.to_numpy()}), blank=True)


def study(values, *options):
    record = as_record(values)
    inputs = {
        "data_dates": record,
        "data_speeds": record,
        "in_fit_options": list(options),
        "in_seed": [[3.0]],
    }
    return STUDY.compute(inputs, lambda *_: None)


def test_a_short_pasted_record_and_changed_inputs_reach_the_prices(built):
    speeds = la_haute_borne_daily()["2016":]
    inputs = {"in_strike_rule": "fixed", "in_contract": "collar", "in_hub_height": 100.0, "in_paths": 1000.0}
    book = filled(built, data_record=as_record(speeds), **inputs)
    fit, factor = weather.daily_model(speeds.index, speeds), weather.weather_index("capacity factor")
    model, days = weather.matched_model(fit.model, fit.series, factor), ("2027-01-01", "2027-12-31")
    collar = weather.WeatherContract("collar", factor, 0.18, call_share=1.05)
    simulated = weather.simulated_price(
        model, *days, collar, weather.Valuation(0.0243), weather.Sampling(1000)
    )
    assert book.read("out_daily_put") == [[pytest.approx(weather.daily_put(model, *days, 0.18, rate=0.0243))]]
    assert book.read("out_price") == [[pytest.approx(simulated.price)]]
    assert book.read("out_expected") == [
        [pytest.approx(power_curve().capacity_factor(speeds).mean(), rel=1e-3)]
    ]
    assert book.read("out_contracts") == [[pytest.approx(8 * 0.9 * 83.8 / 100)]]
    assert book.read("check_master") == [["OK, with alerts"]]


def test_a_grid_that_cannot_be_priced_fails_the_master_check(built):
    book, record = FileWorkbook(built), as_record(la_haute_borne_daily()["2018":])
    book.write([Fill("data_record", record), Fill("in_method", [["student"]]), Fill("in_paths", [[100.0]])])
    assert book.read("check_master") == [["FAILED"]]


def test_the_study_writes_a_table_that_is_a_model(built):
    book = FileWorkbook(built)
    report = STUDY.compute({name: book.read(name) for name in STUDY.inputs}, lambda *_: None)
    tables = {section.heading: section.table for section in report.sections}
    speeds = la_haute_borne_daily().round(3)
    assert weather.as_model(dict(tables["The model"][1:])) == weather.daily_model(speeds.index, speeds).model
    assert len(tables["Back-test"]) == 5
    for section in report.sections:
        assert section.figure is None or {section.figure.x, *section.figure.y} <= set(section.table[0])


def test_the_study_of_a_short_temperature_record_says_what_it_left_out():
    report = study(la_haute_borne_daily()["2018":] * 3 + 30, ["Variable", "temperature"], ["Unit", "F"])
    notes = {section.heading: section.note for section in report.sections}
    assert "needs 6 full years" in notes["Back-test"]
    assert "Quantiles" not in notes
    assert report.seed == 3
