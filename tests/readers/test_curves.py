import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.readers import ChoiceError, ImportOptions, read_power_curve

SPEEDS, POWER = [3, 8, 13, 25], [0, 700, 2000, 2000]


@pytest.fixture
def curve(tmp_path):
    def curve(text, turbine=None, **options):
        (tmp_path / "curve.txt").write_text(text, encoding="utf-8")
        return read_power_curve(tmp_path / "curve.txt", turbine, ImportOptions(**options))

    return curve


def wtg(*densities, cut_out=25):
    points = "".join(
        f'<DataPoint WindSpeed="{v}" PowerOutput="{p}000.000"/>' for v, p in zip(SPEEDS, POWER, strict=True)
    )
    strategy = f'<StartStopStrategy HighSpeedCutOut="{cut_out}"/>'
    tables = "".join(
        f'<PerformanceTable AirDensity="{d}">{strategy}{points}</PerformanceTable>' for d in densities
    )
    return f'<?xml version="1.0"?>\n<WindTurbineGenerator Description="T">{tables}</WindTurbineGenerator>'


@pytest.mark.parametrize(
    "text",
    [
        wtg(1.1, 1.225),
        "Wind speed (m/s),Power (kW),Cp\n3,0,0\n8,700,0.4\n13,2000,0.3\n25,2000,0.1\n",
        "V80 2 MW\n\nPower;Wind\nMW;m/s\n2,0;25\n2,0;13\n0,7;8\n0;3\n",
        "speed_kmh\tpower_w\n10.8\t0\n28.8\t700000\n46.8\t2000000\n90\t2000000\n",
        "Wind speed,3,8,13,25\nPower (k W),0,700,2000,2000\nCt,0.8,0.8,0.4,0.1\n",
    ],
)
def test_a_curve_as_people_write_it(curve, text):
    found = curve(text).curve
    assert [*found.speeds, *found.power_kw] == pytest.approx(SPEEDS + POWER)


def test_a_worksheet(tmp_path):
    pd.DataFrame({"v [m/s]": SPEEDS, "P [kW]": POWER}).to_excel(
        tmp_path / "a.xlsx", index=False, startrow=2, startcol=1
    )
    assert read_power_curve(tmp_path / "a.xlsx").curve.power_kw.tolist() == POWER


def test_the_unit_is_asked_for_and_must_make_a_turbine(curve):
    text = "wind,power\n3,0\n8,700\n25,2000\n"
    for options in ({}, {"unit": "MW"}):
        with pytest.raises(ChoiceError, match="--unit"):
            curve(text, **options)
    assert curve(text, unit="kW").curve.rated_kw == 2000


def test_one_of_several_is_named(curve):
    text = "turbine,wind_ms,power_kw\n" + "".join(
        f"{name},{v},{v * kw}\n" for name, kw in (("A", 50), ("B", 100)) for v in SPEEDS
    )
    with pytest.raises(ChoiceError, match="--turbine with one of 'A', 'B'"):
        curve(text)
    assert curve(text, "b").curve.rated_kw == 2500


def test_thin_air_is_brought_to_standard_and_the_cut_out_is_kept(curve):
    found = curve(wtg(1.0, cut_out=20)).curve
    assert found.power([8 / 1.225 ** (1 / 3), 20, 20.1]) == pytest.approx([700, 2000, 0])


def test_faults_are_refused(curve):
    assert curve("name,age\nA,3\n") is None
    with pytest.raises(InputError, match="line 3"):
        curve("wind,kW\n3,0\nx,300\n8,700\n25,2000\n")
    with pytest.raises(InputError, match="damaged"):
        curve(wtg(1.225)[:-30])
    with pytest.raises(InputError, match="entities"):
        curve('<!DOCTYPE a [<!ENTITY b "c">]>' + wtg(1.225))
