import pandas as pd
import pytest

from tests.support.templates import build, fill, filled, priced, said, study_report, value, values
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


def as_record(series):
    return to_cells(pd.DataFrame({"Date": series.index, "Speed": series.to_numpy()}), blank=True)


def study(series, *options):
    record = as_record(series)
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
    assert "the level cannot drift" in said(book)
    assert values(book, "out_years_in_band", "in_site") == ["not tested", None]


def test_a_grid_that_cannot_be_priced_fails_the_master_check(built):
    book, record = FileWorkbook(built), as_record(la_haute_borne_daily()["2018":])
    book.write([Fill("data_record", record), Fill("in_method", [["student"]]), Fill("in_paths", [[100.0]])])
    assert book.read("check_master") == [["FAILED"]]


@pytest.mark.slow
def test_slips_are_named(built):
    book, speeds = FileWorkbook(built), la_haute_borne_daily()
    assert value(book, "check_master") == "OK"
    sample = book.read("data_record")
    fill(book, in_cap=0.15, in_unit="knots", in_trend="none")
    for advice in ("Give Cap as an amount", "Set Trend to drift", "the record's unit"):
        assert advice in said(book)
    own = as_record(speeds[:"2008"][::-1].set_axis(speeds[:"2008"].index))
    fill(book, data_record=own + sample[len(own) :], in_cap=None, in_unit="m/s")
    assert value(book, "check_master") == "FAILED"
    assert "Part of the sample is left" in said(book)


@pytest.mark.slow
def test_capacity_factors_are_priced_once_the_variable_says_so(built):
    speeds = la_haute_borne_daily()["2008":]
    factors = pd.Series(power_curve().capacity_factor(speeds), speeds.index)
    wrong = filled(built, data_record=as_record(factors))
    assert value(wrong, "check_master") == "FAILED"
    assert "Set Variable to capacity factor" in said(wrong)
    inputs = {"in_variable": "capacity factor", "in_trend": "none", "in_hub_height": None}
    book = priced(built, data_record=as_record(factors), **inputs)
    assert value(book, "out_expected") == pytest.approx(factors.mean(), rel=2e-3)
    assert value(book, "out_daily_model") == pytest.approx(value(book, "out_burn"), rel=0.25)
    assert "mean speed" not in said(book)
    assert not any("Not run" in section.note for section in study_report(STUDY, book).sections)


def test_the_study_writes_a_table_that_is_a_model(built):
    book = FileWorkbook(built)
    report = study_report(STUDY, book)
    tables = {section.heading: section.table for section in report.sections}
    speeds = la_haute_borne_daily().round(3)
    fit = weather.daily_model(speeds.index, speeds, trend="drift")
    assert weather.as_model(dict(tables["The model"][1:])) == fit.model
    assert tables["Back-test"][3][5] == value(book, "out_years_in_band")
    assert tables["Sensitivities of the period contract"][1][2] == pytest.approx(value(book, "out_price"))
    for section in report.sections:
        assert section.figure is None or {section.figure.x, *section.figure.y} <= set(section.table[0])


def test_the_study_of_a_short_temperature_record_says_what_it_left_out():
    report = study(la_haute_borne_daily()["2018":] * 3 + 30, ["Variable", "temperature"], ["Unit", "F"])
    notes = {section.heading: section.note for section in report.sections}
    assert "needs 6 full years" in notes["Back-test"]
    assert "Quantiles" not in notes
    assert report.seed == 3
