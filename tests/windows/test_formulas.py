"""Formulas on Windows: the built add-in's VBA, xlwings' DLL, and the server that the VBA's command line starts."""

import shutil
from itertools import chain

import pytest

from tests.support.examples import priced_examples, same
from tests.support.vba import ERROR_BASE, MISSING
from tests.windows import rig
from windcore.samples import la_haute_borne_daily
from xl_addin.cells import CellError, to_cells, to_grid
from xl_addin.excel.builder import build_add_in
from xl_addin.functions import all_functions
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS

pytestmark = [pytest.mark.windows, pytest.mark.xdist_group("windows")]

VALUE, NUM, NOT_AVAILABLE = (ERROR_BASE + ERROR_NUMBERS[code] for code in ("#VALUE!", "#NUM!", "#N/A"))
INDEX = [[90.0], [100.0], [110.0]]
TOLERANCE = 2e-5
"""Daily paths are simulated in single precision, which the two systems round differently."""


@pytest.fixture(scope="module")
def add_in(windows, tmp_path_factory):
    """Built on Windows, by the command that a user runs."""
    path = rig.windows_path(tmp_path_factory.mktemp("add-in") / "windcore.xlam")
    assert windows.windcore("install", "--output", path)[0] == 0
    return path


@pytest.fixture(scope="module")
def excel(windows, add_in):
    windows.open(add_in)
    return windows


@pytest.fixture(scope="module")
def examples(excel, tmp_path_factory):
    excel.begin("enter", "WIND_VERSION")  # The server starts meanwhile.
    return priced_examples(tmp_path_factory.mktemp("examples"))


def as_value2(grid):
    return [
        [ERROR_BASE + ERROR_NUMBERS[cell.code] if isinstance(cell, CellError) else cell for cell in row]
        for row in grid
    ]


@pytest.mark.parametrize("name", all_functions())
def test_an_example_gives_linuxs_result(excel, examples, name):
    stored, arguments = examples[name]
    shown = excel.enter(name, *map(as_value2, arguments))
    assert shown not in (VALUE, NUM), excel.reason()
    pairs = zip(chain(*to_grid(shown)), chain(*stored), strict=True)
    assert [pair for pair in pairs if not same(*pair, relative=TOLERANCE, absolute=1e-9)] == []
    assert len(to_grid(shown)) == len(stored)


def test_la_haute_bornes_record_gives_linuxs_index_and_premiums(excel):
    dates, speeds = to_cells(la_haute_borne_daily().index.to_series()), to_cells(la_haute_borne_daily())
    record = [["Date", "Speed"], *([*date, *speed] for date, speed in zip(dates, speeds, strict=True))]
    index, expected = excel.on_columns("WIND_INDEX", record), all_functions()["WIND_INDEX"](dates, speeds)
    assert len(index) == 22 and same(index, expected)
    for name in ("PUT_PREMIUM", "SWAP_LOADING", "COLLAR_LOADING"):
        assert same(excel.enter(name, index), all_functions()[name](expected), relative=1e-9)


def test_skipped_blank_and_inline_arguments(excel):
    for index in (INDEX, (90.0, 100.0, 110.0), ((90.0,), (100.0,), (110.0,))):
        assert excel.enter("PUT_PREMIUM", index, MISSING, [[None]], "burn") == pytest.approx(10 / 3)


@pytest.mark.parametrize(
    ("call", "error", "reason"),
    [
        (("PUT_PREMIUM",), VALUE, "index is required"),
        (("PUT_PREMIUM", [*INDEX, [NOT_AVAILABLE]]), VALUE, "row 4: expected a number, found the error #N/A"),
        (("PUT_PREMIUM", INDEX, MISSING, MISSING, "风🌬"), VALUE, "风🌬"),
        (("PROJECT_IRR", (1.0, 2.0)), NUM, "sign"),
    ],
)
def test_a_failure_is_a_real_error_with_its_reason(excel, call, error, reason):
    assert excel.enter(*call) == error
    assert reason in excel.reason()


def test_a_call_returns_early_while_a_precedent_is_not_calculated(excel):
    assert excel.on_columns("PUT_PREMIUM", [*INDEX, [None]]) == pytest.approx(3.98942, abs=1e-5)
    assert excel.on_columns("PUT_PREMIUM", [*INDEX, [None]], waiting=[(4, 1)]) == NOT_AVAILABLE


@pytest.mark.parametrize("fault", ["no packages", "no Python"])
def test_a_broken_environment_fails_in_seconds_and_once_with_the_cure(excel, add_in, tmp_path, fault):
    python = rig.make_environment(tmp_path / "broken")
    for dll in rig.VENV.glob("xlwings64*.dll"):
        shutil.copy(dll, tmp_path / "broken")
    if fault == "no Python":
        python.unlink()
    build_add_in(tmp_path / "windcore.xlam", rig.windows_path(python))
    excel.open(rig.windows_path(tmp_path / "windcore.xlam"))
    try:
        first, second = (excel.measured("PUT_PREMIUM", INDEX) for _ in range(2))
        reason = excel.reason()
    finally:
        excel.open(add_in)
    assert first[0] == second[0] == VALUE
    assert first[1] < 60, "the DLL gives up only after 120 s if it cannot see that Python has ended"
    assert second[2] == [reason] and "windcore doctor" in reason
