"""The windcore command on Windows, and shared copies that cross between it and Linux."""

import re

import pytest

from tests.released.test_workbooks import STUDIES, released
from tests.support.libreoffice import agree, stored_values
from tests.windows.rig import windows_path
from workbooks import BUILT, TEMPLATES
from xl_addin.cli import main
from xl_addin.headless import verify
from xl_addin.sharing.corrections import CORRECTED

pytestmark = [pytest.mark.windows, pytest.mark.xdist_group("windows")]

MAST = "Time,Speed (m/s)\n2020-06-01 00:00,{0}\n2020-06-01 01:00,{0}\n2020-06-01 02:00,6.5\n"


def test_install_doctor_and_uninstall(windows):
    status, said = windows.windcore("install")
    assert (status, r"AppData\Roaming\Microsoft\Excel\XLSTART\windcore.xlam" in said) == (0, True)
    status, said = windows.windcore("doctor")
    assert re.findall("FAULT (.{34})", said) == ["Excel could not evaluate a formula"], said
    assert (status, "The headless host gives the known answers" in said) == (1, True)
    assert "Removed" in windows.windcore("uninstall")[1]


def test_price_gives_linuxs_numbers(windows, tmp_path):
    there, here, source = tmp_path / "Zoë's 风.xlsx", tmp_path / "here.xlsx", BUILT / "hedge.xlsx"
    priced = windows.begin("windcore", "price", windows_path(source), "-o", windows_path(there))
    assert (main(["price", str(source), "-o", str(here)]), priced()[0]) == (0, 0)
    ours, theirs = stored_values(here), stored_values(there)
    assert [at for at in ours | theirs if not agree(ours.get(at), theirs.get(at), 1e-7)] == []


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_shared_copy_verifies_on_the_other_system(windows, tmp_path, template):
    there, here, source = tmp_path / "windows.xlsx", tmp_path / "linux.xlsx", BUILT / f"{template}.xlsx"
    shared = windows.begin("windcore", "share", windows_path(source), "-o", windows_path(there))
    assert main(["share", str(source), "-o", str(here)]) == 0
    verified = windows.begin("windcore", "verify", windows_path(here))
    assert shared()[0] == 0, shared()[1]
    assert list(verify(there)) == []
    assert verified()[0] == 0, verified()[1]


@pytest.mark.parametrize("template", ["portfolio", *STUDIES])
def test_a_shared_copy_of_release_1_verifies(windows, template):
    assert set(windows.differences(windows_path(released(f"{template}_shared")))) <= {CORRECTED}


def test_brackets_in_a_files_name_are_not_a_pattern(windows, tmp_path):
    (tmp_path / "mast [2020].csv").write_text(MAST.format(7.25))
    (tmp_path / "mast 2.csv").write_text(MAST.format(3.25))
    source, target = windows_path(tmp_path / "mast [2020].csv"), windows_path(tmp_path / "clean.csv")
    assert windows.windcore("import", source, "-o", target)[0] == 0
    assert "7.25" in (tmp_path / "clean.csv").read_text("utf-8")


@pytest.mark.parametrize(
    "zone", ["Europe/Berlin", "utc", "europe/berlin", r"Europe\Berlin", "Europe/Berlin."]
)
def test_a_zones_name_reads_as_on_linux(windows, tmp_path, capsys, zone):
    source, there, here = tmp_path / "mast.csv", tmp_path / "windows.csv", tmp_path / "linux.csv"
    source.write_text(MAST.format(7.25))
    status, said = windows.windcore(
        "import", windows_path(source), "--time-zone", zone, "-o", windows_path(there)
    )
    assert status == main(["import", str(source), "--time-zone", zone, "-o", str(here)]), said
    assert said.replace(windows_path(there), str(here)) == "".join(capsys.readouterr())
    assert status or there.read_text("utf-8") == here.read_text("utf-8")


def test_a_target_that_cannot_be_written_is_refused_by_its_own_name(windows, tmp_path):
    (tmp_path / "mast.csv").write_text(MAST.format(7.25))
    status, said = windows.windcore("import", windows_path(tmp_path / "mast.csv"), "-o", r"C:\what?.csv")
    assert (status, set(re.findall(r"\S*what\S*csv", said)) - {r"C:\what?.csv", "what?.csv"}) == (2, set()), (
        said
    )
