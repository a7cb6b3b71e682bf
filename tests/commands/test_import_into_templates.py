"""Import data into the templates as they ship: what it sets, and what leaves with the sample."""

import numpy as np
import pandas as pd
import pytest

from tests.commands.test_import_data import Dialogs
from tests.support.templates import fill, value
from windcore.errors import InputError
from windcore.readers import ChoiceError, ImportOptions
from workbooks import BUILT, records
from workbooks.records import Field, RecordArea
from xl_addin.cli import main
from xl_addin.commands import run_command
from xl_addin.commands.command import Request
from xl_addin.commands.import_data import import_into
from xl_addin.commands.record_columns import Job, read_for
from xl_addin.headless import FileWorkbook

RELEASED = BUILT.parents[1] / "tests" / "released" / "1"


def winds(path, first, last, **means):
    days = pd.date_range(f"{first}-01-01", f"{last}-12-31", name="date")
    swings = np.random.default_rng(first).weibull(2.5, (days.size, len(means)))
    pd.DataFrame(swings * list(means.values()), days, list(means)).round(2).to_csv(path)
    return path


def farms(workbook):
    header, *rows = workbook.read("data_indexes")
    return pd.DataFrame(rows, columns=header).dropna(how="all").dropna(how="all", axis=1).set_index("Year")


def test_files_of_different_spans_are_aligned_by_year_and_more_can_be_added(tmp_path):
    paths = [
        winds(tmp_path / "north.csv", 2000, 2009, wind_ms=7),
        winds(tmp_path / "south.csv", 2004, 2012, wind_ms=6),
    ]
    workbook = FileWorkbook(BUILT / "portfolio.xlsx")
    job = Job(
        paths, ImportOptions(), heights=[10], turbines=["v80"], hub_heights=[80, 100], revenues=[2e6, 3e6]
    )
    assert "share 6 years, 2004 to 2009" in import_into(workbook, job)
    table = farms(workbook)
    assert {name: list(column.dropna().index[[0, -1]]) for name, column in table.items()} == {
        "north": [2000, 2009],
        "south": [2004, 2012],
    }
    assert table.mean().tolist() == pytest.approx([100, 100])

    dialogs = Dialogs(
        winds(tmp_path / "more.csv", 2002, 2011, east_ms=7, west_ms=6), ["yes", "10", "V80", "90"]
    )
    run_command("import", Request(dialogs, workbook))
    assert [name for name, _ in dialogs.asked] == ["add", "height", "turbine", "hub_height"]
    assert [row[:2] for row in workbook.read("in_farms")[1:5]] == [
        ["north", 2e6],
        ["south", 3e6],
        ["East", 999_999],
        ["West", 999_999],
    ]
    assert (value(workbook, "shared_from"), value(workbook, "shared_to")) == (2004, 2009)
    assert any("Type each farm's own" in sentence for (sentence,) in workbook.read("check_list") if sentence)
    assert "FAILED" in value(workbook, "check_master")


def test_stacked_stations_are_farms_in_release_1s_portfolio_too(tmp_path):
    wide = pd.read_csv(winds(tmp_path / "wide.csv", 2000, 2005, Alpha=7, Beta=6))
    wide.melt("date", var_name="station", value_name="wind (m/s)").to_csv(tmp_path / "long.csv", index=False)
    workbook = FileWorkbook(RELEASED / "portfolio.xlsx")
    job = Job(
        [tmp_path / "long.csv"],
        ImportOptions(),
        heights=[10],
        turbines=["V80"],
        revenues=[1e6],
        hub_heights=[80],
    )
    with pytest.raises(ChoiceError, match="3 values were given for 2 farms"):
        import_into(workbook, Job(**vars(job) | {"hub_heights": [80, 90, 100]}))
    import_into(workbook, job)
    assert list(farms(workbook)) == ["Alpha", "Beta"]
    assert workbook.recalculate() == []


def test_yearly_output_needs_no_turbine(tmp_path):
    rows = ["2001,900,", "2002,1100,45", "2003,950,55", "2004,1050,40", "2005,1000,60"]
    (tmp_path / "a.csv").write_text("\n".join(["Year,Hill (MWh),Moor (MWh)", *rows]), encoding="utf-8")
    workbook = FileWorkbook(RELEASED / "portfolio.xlsx")
    with pytest.raises(ChoiceError, match="revenue"):
        import_into(workbook, Job([tmp_path / "a.csv"], ImportOptions()))
    import_into(workbook, Job([tmp_path / "a.csv"], ImportOptions(), revenues=[1e6]))
    assert farms(workbook).loc[2002].to_dict() == pytest.approx({"Hill": 110, "Moor": 90})


def test_an_import_that_no_result_follows_says_so(tmp_path, capsys):
    river = winds(tmp_path / "river.csv", 2000, 2000, flow_m3s=50)
    assert (
        main(["import", str(river), "--into", str(RELEASED / "hydro.xlsx"), "-o", str(tmp_path / "out.xlsx")])
        == 1
    )
    assert "WARNING: no result changed" in capsys.readouterr().out


@pytest.mark.slow
def test_an_assumed_unit_is_an_alert_in_the_workbook_and_on_the_command_line(tmp_path, capsys):
    record, target = winds(tmp_path / "calm.csv", 2000, 2019, wind=7), tmp_path / "out.xlsx"
    command = ["import", str(record), "--height", "10", "-o", str(target), "--into"]
    assert main([*command, str(BUILT / "hedge.xlsx")]) == 0
    assert "came from a file with no unit" in capsys.readouterr().out
    assert "m/s was assumed" in FileWorkbook(target).read("check_list")[0][0]
    assert main([*command, str(target), "--unit", "knots"]) == 0
    assert "came from a file with no unit" not in capsys.readouterr().out


@pytest.mark.slow
def test_the_samples_name_leaves_and_a_typed_one_stays(tmp_path):
    workbook = FileWorkbook(BUILT / "hedge.xlsx")
    for column, name in (("malin_head_ms", "Malin Head"), ("cork_ms", "Cork"), ("birr_ms", "My farm")):
        if name == "My farm":
            fill(workbook, in_site=name)
        import_into(
            workbook,
            Job([winds(tmp_path / "a.csv", 2000, 2009, **{column: 6})], ImportOptions(), heights=[10]),
        )
        assert value(workbook, "in_site") == name
    named, longer = (winds(tmp_path / file, 2000, 2009, wind_ms=6) for file in ("valentia.csv", "v2.csv"))
    import_into(workbook, Job([named], ImportOptions(), heights=[10], sites=["Valentia"]))
    import_into(workbook, Job([longer], ImportOptions(), heights=[10]))
    assert value(workbook, "in_site") == "Valentia"


@pytest.mark.slow
def test_a_long_power_curve_becomes_the_own_curve(tmp_path):
    speeds = np.arange(3, 25.01, 0.1)
    power = np.minimum(3.6, 3.6 * (speeds**3 - 27) / (12**3 - 27))
    pd.DataFrame({"Wind speed": speeds, "Power (MW)": power}).to_csv(tmp_path / "curve.csv", index=False)
    files = [
        str(tmp_path / "curve.csv"),
        "--into",
        str(BUILT / "hedge.xlsx"),
        "-o",
        str(tmp_path / "out.xlsx"),
    ]
    assert main(["import", *files]) == 0
    workbook = FileWorkbook(tmp_path / "out.xlsx")
    points = np.array([row for row in workbook.read("in_own_curve")[1:] if row[0] is not None], float)
    assert value(workbook, "in_curve") == "Own curve"
    assert np.interp(speeds, *points.T) == pytest.approx(1000 * power, abs=2)


@pytest.mark.slow
def test_the_sample_masts_flagged_periods_leave_with_it(tmp_path):
    workbook = FileWorkbook(BUILT / "site.xlsx")
    path = winds(tmp_path / "a.csv", 2016, 2016, ws80_ms=6)
    import_into(workbook, Job([path], ImportOptions(), area="mast"))
    assert workbook.stored("in_flagged")["in_flagged"][1] == [None] * 3


class Declaring:
    """A workbook with one declared area."""

    def names(self):
        return {"data_market"}


def test_a_declared_record_finds_its_columns_and_converts_them(tmp_path, monkeypatch):
    fields = (
        Field("Price", "price", "price"),
        Field("Load", "power", "load", required=True),
        Field("Wind", "power", "wind", required=True),
    )
    monkeypatch.setattr(records, "_SHARED", (RecordArea("market", "data_market", fields, hourly_utc=True),))
    header = "time,Wind onshore (MWh),Wind offshore (MWh),Load forecast (GW),Load (GW),Price (ct/kWh)"
    rows = [f"2024-01-13 00:{minute},100,50,1,40,8.5" for minute in ("00", "15", "30")]
    (tmp_path / "a.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    with pytest.raises(ChoiceError, match="--time-zone"):
        read_for(Declaring(), Job([tmp_path / "a.csv"], ImportOptions()))
    _, found = read_for(Declaring(), Job([tmp_path / "a.csv"], ImportOptions(time_zone="UTC")))
    assert [record.values[0] for record in found] == pytest.approx([85, 40_000, 600])
    with pytest.raises(InputError, match="holds power, and the workbook's record needs price"):
        read_for(Declaring(), Job([tmp_path / "a.csv"], ImportOptions(), ["Load (GW)"]))
