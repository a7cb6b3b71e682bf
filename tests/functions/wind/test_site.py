import numpy as np
import pandas as pd
import pytest

from windcore.samples import site as samples
from xl_addin.cells import to_cells
from xl_addin.functions.wind import index as wind, long_term as site_long_term, output as site_output, site

HEIGHTS = [[80.0, 60.0, 40.0]]


def table(frame, headers):
    return to_cells(frame.reset_index().set_axis(headers, axis=1), blank=True)


@pytest.fixture(scope="module")
def mast():
    return table(samples.demo_mast(), ["Time", "Speed", "Second", "Third"])


@pytest.fixture(scope="module")
def reference():
    return table(samples.demo_reference(), ["Date", "Speed", "Direction"])


@pytest.fixture(scope="module")
def flagged():
    return to_cells(samples.demo_mast_flagged())


def test_a_mast_in_any_layout(mast):
    means = samples.demo_mast().loc[lambda speeds: (speeds > 3).all(axis=1)].mean()
    expected = np.polyfit(np.log(HEIGHTS[0]), np.log(means), 1)[0]
    bare = [row[1:] for row in mast[1:]]
    spare = [[*mast[0], "Fourth"], *([*row, None] for row in mast[1:])]
    for speeds in mast, mast[1:], bare, list(zip(*bare, strict=True)), spare:
        assert dict(site.wind_shear(speeds, HEIGHTS))["shear"] == pytest.approx(expected)
    assert dict(site.wind_shear([[8.0, 4.0]], [[160.0], [10.0]]))["shear"] == pytest.approx(0.25)


def test_flagged_periods_by_sensor(mast):
    main = [row[:2] for row in mast]
    log = [
        ["Sensor", "Start", "Stop"],
        ["Spd", "2016-02-01", "2016-02-03"],
        ["Dir", "2016-03-01", "2016-03-02"],
    ]

    def dropped(*arguments):
        return len(mast) - 1 - dict(site.weibull_fit(main, *arguments))["values"]

    assert dropped(log) == dropped([row[1:] for row in log[1:]]) == 72
    assert dropped(log, [["sensor", "Spd80mN"]]) == 48
    assert dropped(log[:1]) == 0
    assert "need dates" in site.weibull_fit.evaluate([row[1:2] for row in mast], log).reason


def test_a_bad_flag_names_its_own_row(mast):
    log = [["Sensor", "Start", "Stop"], ["Dir", 42400.0, 42401.0], ["Spd", 42410.0, 42405.0]]
    assert "flagged, row 3" in site.wind_shear.evaluate(mast, HEIGHTS, log, [["sensor", "Spd80"]]).reason


def test_a_code_in_a_mast_names_its_row(mast):
    spoiled = [*mast[:5], [mast[5][0], 5.0, 9999.0, 5.0], *mast[6:]]
    assert "speeds, row 6: 9999" in site.height_law.evaluate(spoiled, HEIGHTS).reason


def test_the_chain_from_a_mast_to_an_index(mast, reference, flagged):
    """brightwind's daily line on the ten-minute mast is 1.0404 x - 0.4252; the sample is rounded and hourly."""
    fit = site_long_term.long_term_fit(mast, mast, reference, reference, None, flagged, "Regression")
    line = dict(fit)
    assert (line["slope"], line["intercept"]) == pytest.approx((1.0404, -0.4252), abs=0.005)
    speeds = site_long_term.long_term_speeds(fit, reference, reference)
    assert speeds[1] == pytest.approx([reference[1][0], line["slope"] * reference[1][1] + line["intercept"]])
    spread = site.wind_spread(mast, mast, flagged)
    index = site_long_term.long_term_index(fit, reference, reference, None, None, 100.0, 80.0, None, spread)
    assert index == wind.wind_index(speeds, speeds, None, 100.0, 80.0, None, spread)

    ratios = [*site_long_term.site_ratios(mast, mast, reference, reference, flagged), ["site_height", 80.0]]
    law = site.height_law(mast, HEIGHTS, flagged)
    statistical = site.statistical_index(reference, reference, None, 100.0, 50.0, law, ratios)
    energies = [np.mean([row[3] for row in years[1:-1]]) for years in (index, statistical)]
    assert energies[0] == pytest.approx(energies[1], rel=0.02)


def test_best_is_the_first_in_rank_and_empty_directions_are_none(mast, reference):
    records = (mast, mast, reference, reference)
    methods = site_long_term.long_term_methods(*records, reference)
    assert (
        dict(site_long_term.long_term_fit(*records, reference))["method"]
        == min(methods[1:], key=lambda row: row[1])[0]
    )
    empty = [["Direction"]] + [[None]] * (len(reference) - 1)
    assert site_long_term.long_term_methods(*records, empty)[1:] == [
        [*row[:4], pytest.approx(2, abs=1)] for row in methods[1:4]
    ]


def test_a_break_in_the_reference_is_reported(reference):
    moved = [
        reference[0],
        *([day, speed * (0.8 if day >= 40179 else 1), 0.0] for day, speed, _ in reference[1:]),
    ]
    check = dict(site_long_term.reference_check(moved, moved, reference, reference))
    assert check["message"] == "Break: the mean speed moves by -20.0% from 2010"
    assert site_long_term.reference_years(moved, moved, reference, reference)[-1][:3] == pytest.approx(
        [2016, 0.8, 0.8]
    )


def test_a_farm_curve_fitted_on_one_year_and_tested_on_the_other():
    data = samples.la_haute_borne_farm()
    farm = [table(data, ["Time", "Speed", "Output", "Direction"])] * 4
    curve = site_output.farm_curve(*farm, None, None, None, [["last_day", "2014-12-31"]])
    months = site_output.farm_output(*farm, curve, "month", None, None, None, [["first_day", "2015-01-01"]])
    assert [row[2] for row in months[1:]] == pytest.approx(
        data.loc["2015", "output_kw"].resample("MS").mean().tolist()
    )
    risk = dict(site_output.basis_risk(months, months))
    assert risk["r_squared"] == pytest.approx(pd.DataFrame(months[1:]).corr().loc[1, 2] ** 2)
    assert risk["r_squared"] > 0.895


def test_yearly_tables_are_matched_by_year():
    index = [
        ["Year", "Index", "Coverage"],
        [2001.0, 90.0, 1.0],
        [2002.0, 110.0, 1.0],
        [2003.0, 95.0, 1.0],
        [2004.0, 105.0, 1.0],
    ]
    output = [["Year", "MWh"], [2005.0, 1.0], [2004.0, 210.0], [2003.0, 190.0], [2002.0, 220.0]]
    risk = dict(site_output.basis_risk(index, output))
    assert (risk["periods"], risk["r_squared"], risk["hedge_ratio"]) == pytest.approx((3, 1, 1))
    assert dict(site_output.basis_risk(index, [[9.0], [11.0], [9.5], [None]]))["r_squared"] == pytest.approx(
        1
    )
    assert "output, row 6" in site_output.basis_risk.evaluate(index, [*output, [2002.0, 5.0]]).reason


def test_a_farms_index_takes_the_factors_of_its_sectors():
    """A year of 8 m/s from the north, then one from the south: the V80 gives 1,341 kW at 10 and 282 at 6."""
    days = pd.date_range("2001", "2002-12-31")
    frame = pd.DataFrame({"Speed": 8.0, "Direction": np.where(days.year == 2001, 350.0, 180.0)}, days)
    record = table(frame, ["Date", "Speed", "Direction"])
    index = site_output.farm_index(record, record, "V80", record, [["Factor"], [1.25], [0.75]])
    assert [row[3] for row in index[1:]] == pytest.approx([1341 * 8.76, 282 * 8.76])
    assert "FARM_SECTORS" in site_output.farm_index.evaluate(record, record, "V80", record).reason


def test_a_dead_sensor_is_no_calm(mast):
    dead = [[row[0], 0.0 if 1000 <= number < 1200 else row[1]] for number, row in enumerate(mast)]
    fit = dict(site.weibull_fit(dead))
    assert (fit["calm_share"], fit["values"]) == (0, sum(row[1] != "" for row in dead[1:]) - 200)
