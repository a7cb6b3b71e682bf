import numpy as np
import pytest

from windcore.samples import la_haute_borne_daily, la_haute_borne_hourly
from xl_addin.cells import CellError
from xl_addin.functions.wind import index as wind
from xl_addin.spreadsheet.cell_values import to_serials

DAYS = [[43831.0 + day] for day in range(731)]  # 2020 and 2021
EIGHTS = [[8.0]] * 731
CP = [["Speed", "Cp"], [3.0, 0.0], [8.0, 0.44], [25.0, 0.04]]


def column(values):
    return [[value] for value in np.asarray(values).tolist()]


def beside(*columns):
    return [[cell for part in parts for cell in part] for parts in zip(*columns, strict=True)]


@pytest.fixture(scope="module")
def record():
    daily = la_haute_borne_daily()
    return column(to_serials(daily.index)), column(daily)


@pytest.fixture(scope="module")
def index(record):
    return wind.wind_index(*record)


def capacity_factor(table):
    return np.mean([row[2] for row in table[1:]])


def test_the_reference_index(index):
    assert index[0] == ["Year", "Index", "Capacity factor", "MWh", "Coverage"]
    assert index[1][:2] == pytest.approx([1999, 114.697], abs=5e-4)
    assert capacity_factor(index) == pytest.approx(0.20486, abs=5e-6)


def test_a_thin_year_has_empty_cells():
    table = wind.wind_index(DAYS, EIGHTS[:500] + [[None]] * 231)
    assert table[2] == [2021, "", "", "", pytest.approx(134 / 365)]


def test_options():
    options = [["Turbines", 3.0], ["losses", "10%"], ["speed unit", "KM/H"]]
    table = wind.wind_index(DAYS, [[28.8 / 2]] * 731, None, 160.0, 10.0, 0.25, options)
    assert table[1][3] == pytest.approx(3 * 0.9 * 0.696 * 8784)


@pytest.mark.parametrize("layout", ["headed", "bare", "whole table"])
def test_a_spread_column_restores_the_hourly_energy(record, layout):
    dates, speeds = record
    pair = beside(speeds, column(la_haute_borne_hourly().resample("D").std(ddof=0)))
    if layout == "headed":
        dates, pair = [["Time"], *dates], [["wind_ms", "Spread (m/s)"], *pair]
    if layout == "whole table":
        dates = pair = [["Date", "Speed", "SD"], *beside(dates, pair)]
    on = wind.wind_index(dates, pair, None, None, None, None, [["within_day", True]])
    assert capacity_factor(on) == pytest.approx(0.22036, rel=0.005)
    assert capacity_factor(wind.wind_index(dates, pair)) == pytest.approx(0.20486, abs=5e-6)


def test_a_spread_model_is_on_unless_turned_off():
    def with_options(*options):
        return capacity_factor(wind.wind_index(DAYS, EIGHTS, None, None, None, None, list(options)))

    model = [["spread_base", 1.8], ["spread_slope", 0.0]]
    assert with_options(*model) == pytest.approx(with_options(["within_day", "yes"]))
    assert with_options(*model) > 0.37
    assert with_options(*model, ["within_day", False]) == pytest.approx(0.348)


def test_curves_as_ranges():
    points = [[4.0, 0.0], [12.0, 1000.0], [25.0, 1000.0]]
    for curve in points, [["m/s", "Power (kW)"], *points, [None, None]], list(zip(*points, strict=True)):
        assert capacity_factor(wind.wind_index(DAYS, EIGHTS, curve)) == pytest.approx(0.5)
    options = [["rotor_diameter", 80.0], ["rated_kw", 2000.0], ["air_density", 1.1]]
    expected = 0.5 * 1.1 * 5026.548 * 512 * 0.44 / 1000
    assert wind.power_curve(CP, options)[2] == pytest.approx([8, expected])
    assert capacity_factor(wind.wind_index(DAYS, EIGHTS, CP, None, None, None, options)) == pytest.approx(
        expected / 2000
    )


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([["Date"], *DAYS], [["Speed"], [8.0], [999.9], *EIGHTS[2:]]), "speeds, row 3: 999.9"),
        ((DAYS, [["#N/A"], *EIGHTS[1:]]), "row 1: expected a number, found the error #N/A"),
        ((DAYS, EIGHTS, CP), "power coefficient"),
        ((DAYS, EIGHTS, [["Speed", "MW"], [3.0, 0.0], [25.0, 2.0]]), "power in kW"),
        ((DAYS, EIGHTS, [["Speed", "kW"], [3.0, 0.0], [9.0, None], [25.0, 900.0]]), "curve, row 3"),
        ((DAYS, EIGHTS, "V8O"), "Did you mean 'V80'"),
        ((DAYS, EIGHTS, None, 80.0), "measured_height is missing"),
        ((DAYS, EIGHTS, "V80", None, None, None, [["rated_kw", 3000.0]]), "given as a range"),
        ((DAYS, EIGHTS, None, None, None, None, [["spread_base", 1.0]]), "give both"),
    ],
)
def test_failures(arguments, reason):
    error = wind.wind_index.evaluate(*arguments)
    assert isinstance(error, CellError)
    assert reason in error.reason


def test_diagnostics_take_the_index_table(index):
    years, levels = np.array(index[1:])[:, :2].T
    slope = np.polyfit(years, levels, 1)[0]
    assert dict(wind.index_trend(index))["slope"] == pytest.approx(slope)
    assert dict(wind.index_normality(index))["years"] == 21
    assert wind.index_exceedance(index)[3][:2] == ["P90", pytest.approx(100 - 1.281552 * 9.8935, abs=1e-3)]
    assert wind.index_bootstrap(index)[2][1] == pytest.approx(9.8935, abs=5e-5)
    assert wind.index_quantiles(index)[1][1] == levels.min()
    assert wind.index_detrend(index, 2019.0)[1][:2] == pytest.approx([1999, levels[0] + 20 * slope])


def test_hub_speed_and_the_catalogue():
    assert wind.hub_speed([[5.0], [None], [6.0]], 160.0, 10.0, 0.25) == [[10], [""], [12]]
    assert wind.power_curves()[1][:2] == ["V80", 2000]


@pytest.mark.parametrize(
    ("header", "unit", "speed"), [("Wind (knots)", "kt", 8 * 3600 / 1852), ("ws_kmh", "km/h", 28.8)]
)
def test_a_header_in_another_unit_is_refused_until_the_option_agrees(header, unit, speed):
    dates = [["Date"], *([43831.0 + day] for day in range(366))]
    speeds = [[header], *[[speed]] * 366]
    for options in (None, [["speed_unit", "m/s"]], [["speed_unit", "mph"]]):
        assert (
            "the header says"
            in wind.wind_index.evaluate(dates, speeds, None, None, None, None, options).reason
        )
    table = wind.wind_index(dates, speeds, None, None, None, None, [["speed_unit", unit]])
    assert table[1][2] == pytest.approx(696 / 2000)


def test_a_generic_curve_takes_its_size_from_the_options():
    size = [["Rated kW", 3600.0], ["Rotor diameter", 120.0]]
    points = dict(map(tuple, wind.power_curve([[" generic"]], size)[1:]))
    assert points[6] == pytest.approx(0.5 * 1.225 * 3.1416 * 60**2 * 0.43 * 6**3 * 1.03 / 1000, rel=0.002)
    assert points[20] == pytest.approx(3600)
    assert "rated_kw and rotor_diameter" in wind.power_curve.evaluate([["Generic"]], size[:1]).reason
