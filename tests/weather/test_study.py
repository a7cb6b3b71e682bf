import numpy as np

from xl_addin.commands.studies.weather import STUDY
from xl_addin.functions.weather import models


def test_a_record_of_hours_in_knots_with_gaps_gives_the_formulas_tables():
    random, steps = np.random.default_rng(1), 4 * 2557
    speeds = (np.repeat(random.gamma(6, 2, steps // 4), 4) * random.gamma(30, 1 / 30, steps)).astype(object)
    speeds[random.integers(steps, size=300)] = speeds[2000:2100] = None
    record = (
        [["Time"], *(36526 + np.arange(steps)[:, None] / 4).tolist()],
        [["Speed (knots)"], *speeds[:, None].tolist()],
    )
    unit = [["Unit", "knots"]]
    inputs = dict(zip(STUDY.inputs, [*record, unit, [[7.0]]], strict=True))

    tables = {section.heading: section.table for section in STUDY.compute(inputs, lambda *_: None).sections}

    model = models.daily_model(*record, unit)
    assert tables["The model"] == model
    assert tables["Trend, stationarity and residuals"] == models.daily_diagnostics(
        model, *record, "tests", unit
    )
    assert tables["Spread of monthly and yearly means"] == models.daily_spread(*record, unit)
    assert tables["Back-test"] == models.daily_walk_forward(*record, None, None, None, [*unit, ["seed", 7]])
    assert tables["Distributions of the wind speed"] == models.speed_laws(record[1], unit)
    assert tables["Quantiles"] == models.speed_quantiles(record[1], 25, unit)


def test_a_record_older_than_excels_calendar():
    dates = (np.datetime64("1897-01-01") + np.arange(1500)).astype(str)
    record = [column[:, None].tolist() for column in (dates, np.random.default_rng(1).gamma(6, 1, 1500))]
    report = STUDY.compute(
        dict(zip(STUDY.inputs, [*record, [[None, None]], [[None]]], strict=True)), lambda *_: None
    )
    assert report.sections[0].table == models.daily_diagnostics(
        models.daily_model(*record), *record, "seasons"
    )
