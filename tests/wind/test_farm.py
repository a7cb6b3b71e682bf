from itertools import permutations

import numpy as np
import pytest

from windcore.errors import InputError
from windcore.samples.site import la_haute_borne_farm
from windcore.wind import (
    basis_risk,
    compare_output,
    farm_record,
    fit_farm_curve,
    fit_sector_factors,
    power_curve,
)


def monthly_r_squared(farm, curve):
    months = compare_output(farm, curve)
    return basis_risk(months["Modelled"], months["Actual"]).r_squared


@pytest.fixture(scope="module")
def year(hourly):
    return hourly["2005"]


def test_the_plain_index_against_real_output(real, hourly):
    """The reference figure takes each series' own monthly means, though the output has gaps."""
    output = real("fr_lahauteborne_scada_10min")["farm_kw"].resample("MS").mean()
    modelled = hourly["2014":"2015"].transform(power_curve().power).resample("MS").mean()
    assert basis_risk(modelled, output).r_squared == pytest.approx(0.895, abs=5e-4)


def test_a_curve_fitted_on_either_year_beats_the_v80_on_the_other():
    data = la_haute_borne_farm()
    farm = farm_record(data.index, data["speed_ms"], data.index, data["output_kw"], data["direction_deg"])
    for fitted, tested in permutations([farm.between(last_day="2014-12-31"), farm.between("2015-01-01")]):
        plain = monthly_r_squared(tested, fit_farm_curve(fitted))
        factors = fit_sector_factors(fitted)["Factor"]
        by_sector = monthly_r_squared(tested.by_sector(factors), fit_farm_curve(fitted.by_sector(factors)))
        assert by_sector > max(plain, 0.95)
        assert plain > monthly_r_squared(tested, "V80")


def test_known_sector_factors_are_recovered(year):
    quarter, known = np.arange(year.size) % 4, np.array([1.2, 1.0, 0.7, 1.1])
    output = power_curve().power(year * known[quarter])
    farm = farm_record(year.index, year, year.index, output, (90.0 * quarter - 40) % 360)
    assert fit_sector_factors(farm, 4)["Factor"].tolist() == pytest.approx(known, abs=0.005)
    assert fit_sector_factors(farm, 36).query("Periods == 0")["Factor"].tolist() == [1] * 32
    without = farm_record(year.index, year, year.index, output)
    assert fit_sector_factors(without)["Factor"].tolist() == [1]
    with pytest.raises(InputError, match="directions are needed"):
        without.by_sector(known)


def test_a_known_curve_is_recovered_through_noise(year):
    output = 3.6 * power_curve().power(year) * np.random.default_rng(1).uniform(0.8, 1.2, year.size)
    curve = fit_farm_curve(farm_record(year.index, year, year.index, output))
    assert curve.power([5.5, 7.5, 9.5, 20]) == pytest.approx([785, 2081, 4207, 7200], rel=0.04)
    assert curve.power(year).mean() == pytest.approx(output.mean(), rel=0.003)
    assert (np.diff(curve.power_kw) >= 0).all()
    assert curve.power(25.1) == 0


@pytest.mark.parametrize(("unit", "per_kw"), [("kW", 1), ("MW", 0.001), ("kWh", 24), ("mwh", 0.024)])
def test_units(daily, unit, per_kw):
    farm = farm_record(daily.index, daily, daily.index, 100 * daily * per_kw, output_unit=unit)
    assert farm.output_kw == pytest.approx(100 * daily.to_numpy())


def test_both_sides_cover_the_same_times(year):
    output = year.transform(power_curve().power)
    output["2005-03-01":"2005-03-04"] = np.nan
    output["2005-06-01":"2005-06-20"] = 0
    table = compare_output(
        farm_record(year.index, year, year.index, output, flagged=[("2005-06-01", "2005-06-21")])
    )
    assert table["Modelled"].tolist() == pytest.approx(table["Actual"].tolist(), nan_ok=True)
    assert table["Coverage"][[2, 5]].tolist() == pytest.approx([27 / 31, 1 / 3])
    assert table["Actual"].isna().tolist() == [month == 5 for month in range(12)]


@pytest.mark.parametrize("stamps", ["MS", "ME"])
def test_monthly_meter_readings(year, stamps):
    readings = (year.transform(power_curve().power) / 1000).resample(stamps).sum()
    outage = [("2005-03-30", "2005-03-31")]
    farm = farm_record(year.index, year, readings.index, readings, output_unit="MWh", flagged=outage)
    table = compare_output(farm)
    assert table["Period"].dt.month.tolist() == [1, 2, *range(4, 13)]
    assert table["Actual"].tolist() == pytest.approx(table["Modelled"].tolist())
    with pytest.raises(InputError, match="not by the month"):
        fit_farm_curve(farm)
    with pytest.raises(InputError, match="by the week"):
        compare_output(farm, period="week")


@pytest.mark.parametrize("code", [-999, -9999, 99999])
def test_codes_are_named(year, code):
    output = 3000 * year.to_numpy()
    output[7] = code
    with pytest.raises(InputError, match="output, row 8"):
        farm_record(year.index, year, year.index, output)


def test_refusals(year, daily):
    with pytest.raises(InputError, match="no period in common"):
        farm_record(year.index, year, daily["2010"].index, daily["2010"])
    flat = farm_record(year.index, year, year.index, year * 0 + 500)
    with pytest.raises(InputError, match="does not rise"):
        fit_farm_curve(flat)
    with pytest.raises(InputError, match="2005-01-01 to 2005-12-31"):
        flat.between("2006-01-01")
