"""The built add-in, its ribbon, and install and doctor on pretended systems."""

import json
import re
import subprocess
import sys
import zipfile
from importlib import resources
from pathlib import Path

import openpyxl
import pytest
from lxml import etree

from tests.excel.conftest import AWKWARD_PYTHON
from tests.support.openxml import assert_valid_package
from workbooks import TEMPLATES
from xl_addin.cli import main
from xl_addin.commands import all_commands
from xl_addin.excel import doctor, install
from xl_addin.excel.builder import XLWINGS, read_settings

CUSTOM_UI = json.loads(
    resources.files("openxml_audit")
    .joinpath("data/openxml/schemas/schemas_microsoft_com_office_2006_01_customui.json")
    .read_bytes()
)


@pytest.fixture
def settings(add_in, monkeypatch):
    """The settings sheet, as openpyxl reads it once told that an add-in is a workbook."""
    monkeypatch.setattr("openpyxl.reader.excel.XLSM", "application/vnd.ms-excel.addin.macroEnabled.main+xml")
    with add_in.open("rb") as file:
        return dict(openpyxl.load_workbook(file)["windcore.conf"].values)


@pytest.fixture
def ribbon(add_in):
    return etree.fromstring(zipfile.ZipFile(add_in).read("customUI/customUI.xml"))


def test_the_package_is_valid(add_in):
    assert_valid_package(add_in)


def ribbon_faults(element, allowed=("mso:CT_CustomUI/mso:customUI",)):
    """Elements and attributes against the Open XML SDK's customUI schema, which its validator passes over."""
    types = {each["Name"]: each for each in CUSTOM_UI["Types"]}
    name = etree.QName(element)
    declared = next((types[each] for each in allowed if each.endswith(f"/mso:{name.localname}")), None)
    if declared is None or name.namespace != CUSTOM_UI["TargetNamespace"]:
        yield f"{name.localname} is not allowed here"
        return
    attributes = {each["QName"][1:]: each for each in declared.get("Attributes", [])}
    for attribute, value in element.items():
        if attribute not in attributes or not 1 <= len(value) <= 1024:
            yield f"{name.localname} cannot have {attribute}={value!r}"
    if (
        not re.fullmatch(r"[A-Za-z_]\w*", element.get("id", "none"))
        or element.get("size", "large") != "large"
    ):
        yield f"{name.localname} has a bad id or size"
    for child in element:
        yield from ribbon_faults(child, [each["Name"] for each in declared.get("Children", [])])


def test_the_ribbon_is_valid_custom_ui(ribbon):
    assert list(ribbon_faults(ribbon)) == []
    ribbon.find(".//{*}menu/{*}button").set("size", "large")
    assert list(ribbon_faults(ribbon)) == ["button cannot have size='large'"]


def test_any_interpreter_path_reaches_the_settings_sheet(settings):
    assert settings["Python"] == AWKWARD_PYTHON


def test_the_ribbons_relationship_is_of_its_namespaces_year(add_in, ribbon):
    relationships = etree.fromstring(zipfile.ZipFile(add_in).read("_rels/.rels"))
    assert (
        etree.QName(ribbon).namespace,
        relationships.find("*[@Target='customUI/customUI.xml']").get("Type"),
    ) == (
        "http://schemas.microsoft.com/office/2006/01/customui",
        "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility",
    )


def test_another_release_of_xlwings_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("importlib.metadata.version", lambda _: "0.38.0")
    assert main(["install", "--output", str(tmp_path)]) == 2
    assert f"xlwings=={XLWINGS}" in capsys.readouterr().err
    assert f'"xlwings=={XLWINGS}"' in (Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8")


def test_every_button_reaches_a_procedure_and_a_command(ribbon, vba):
    buttons = list(ribbon.iter("{*}button"))
    assert sorted(button.get("tag") for button in buttons) == sorted(all_commands())
    for button in buttons:
        module, procedure = button.get("onAction").split(".")
        assert f"Public Sub {procedure}(control As IRibbonControl)" in vba[module]
    identifiers = [element.get("id") for element in ribbon.iter() if element.get("id")]
    assert len(set(identifiers)) == len(identifiers)


def test_the_tab_has_what_an_analyst_needs(ribbon):
    labels = {element.get("label") for element in ribbon.iter()}
    wanted = {
        "New",
        "Import data",
        "Calibrate",
        "Reprice",
        "Share",
        "Verify",
        "Explain error",
        "Repair formulas",
        "Help",
    }
    assert labels >= {"windcore", *wanted, *TEMPLATES.values()}


@pytest.fixture
def pretend(tmp_path, monkeypatch):
    def on(system):
        monkeypatch.setattr(install, "system", lambda: system)
        monkeypatch.setattr(Path, "home", lambda: tmp_path)
        monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
        monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))

    return on


def test_install_doctor_and_uninstall_on_windows(pretend, tmp_path, monkeypatch):
    pretend("win32")
    path = tmp_path / "Roaming/Microsoft/Excel/XLSTART/windcore.xlam"

    def faults():
        return [f"{each.what}: {each.cure}" for each in doctor.examine_add_in(path) if each.cure]

    assert re.match("There is no add-in.*windcore install", faults()[0])
    assert main(["install"]) == 0
    assert (read_settings(path)["Python"], faults()) == (sys.executable, [])
    monkeypatch.setattr(sys, "executable", "elsewhere")
    assert re.match("The add-in was built for Python .*, not elsewhere", faults()[0])
    path.write_text("not a zip")
    assert "damaged" in faults()[0]
    assert main(["uninstall"]) == 0
    assert not path.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="runs a shell script")
def test_on_macos_a_path_with_spaces_goes_through_a_launcher(pretend, tmp_path, monkeypatch):
    pretend("darwin")
    python = tmp_path / "Zoë's $envs" / "python 3"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\necho "got $2"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    launcher = read_settings(install.install())["Python"]
    assert (
        subprocess.run(f'{launcher} -c "a b"', shell=True, capture_output=True, text=True).stdout
        == "got a b\n"
    )
    assert "VbaHandler" in install.applescript_path().read_text(errors="replace")


def test_elsewhere_install_needs_an_output(pretend, tmp_path, capsys):
    pretend("linux")
    assert main(["install"]) == 2
    assert "--output" in capsys.readouterr().err
    assert main(["install", "--output", str(tmp_path)]) == 0
    assert zipfile.is_zipfile(tmp_path / "windcore.xlam")


def test_doctor_checks_known_answers_and_fails_on_a_wrong_one(pretend, capsys, monkeypatch):
    pretend("linux")
    assert main(["doctor"]) == 0
    monkeypatch.setitem(doctor.KNOWN_ANSWERS, "=PROJECT_IRR({-100;110})", 0.2)
    assert main(["doctor"]) == 1
    assert re.search(r"FAULT .*PROJECT_IRR.*not 0\.2\n +Cure: ", capsys.readouterr().out)


def test_install_and_doctor_name_what_is_from_the_microsoft_store(pretend, tmp_path, monkeypatch, capsys):
    pretend("win32")
    (tmp_path / "Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert main(["install"]) == 0
    assert "Warning: Office is from the Microsoft Store" in capsys.readouterr().out
    install.uninstall()
    store = (
        r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
    )
    monkeypatch.setattr(sys, "base_prefix", store)
    assert (main(["install"]), install.installed_path().exists()) == (2, False)
    assert "python.org" in capsys.readouterr().err
    assert main(["doctor"]) == 1
    assert len(re.findall("FAULT .* from the Microsoft Store", capsys.readouterr().out)) == 2
