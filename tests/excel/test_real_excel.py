"""These drive a real Excel on Windows: `pytest -m excel`. They have never been run by the project itself."""

import shutil
import sys

import pytest
import xlwings as xw

from workbooks import BUILT, TEMPLATES
from xl_addin.excel import doctor
from xl_addin.excel.builder import build_add_in
from xl_addin.excel.open_book import ExcelWorkbook
from xl_addin.headless.file_book import FileWorkbook


def _has_excel():
    if sys.platform != "win32":
        return False
    import winreg

    try:
        winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, "Excel.Application").Close()
    except OSError:
        return False
    return True


pytestmark = [pytest.mark.excel, pytest.mark.skipif(not _has_excel(), reason="needs Excel on Windows")]


@pytest.fixture(scope="module")
def live_add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "windcore.xlam"
    build_add_in(path, sys.executable)
    return path


def test_excel_gives_the_known_answers(live_add_in):
    assert [finding for finding in doctor.in_excel(live_add_in) if finding.cure] == []


@pytest.mark.parametrize("template", TEMPLATES)
def test_excel_prices_a_template_as_the_headless_host_does(live_add_in, template, tmp_path):
    path = shutil.copy(BUILT / f"{template}.xlsx", tmp_path)
    stored = FileWorkbook(BUILT / f"{template}.xlsx")
    with xw.App(visible=False) as app:
        app.books.open(live_add_in)
        workbook = ExcelWorkbook(app.books.open(path), on_windows=True)
        assert workbook.repair() > 0
        assert workbook.recalculate() == []
        for name in (name for name in stored.names() if name.startswith("out_")):
            assert workbook.read(name)[0] == pytest.approx(stored.read(name)[0], rel=1e-6)
