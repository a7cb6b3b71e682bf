"""Calls through xlwings' real decorators and `call_udf`, with the values that COM delivers."""

import datetime as dt
import math

import pytest

from tests.support.com import MISSING, call_from_cell
from tests.support.sheets import READS, ComRange, ComSheet
from xl_addin.declaration import WorksheetFunction
from xl_addin.excel import calls
from xl_addin.excel.memory import Memory
from xl_addin.functions import all_functions

VALUE_ERROR, NUM_ERROR, NOT_AVAILABLE, SPILL_ERROR = -2146826273, -2146826252, -2146826246, -2146826243
INDEX = [["Index"], [90.0], [100.0], [110.0]]


@pytest.fixture
def sheet(on_windows, monkeypatch):
    monkeypatch.setattr(calls, "_memory", Memory())
    calls._reasons.clear()
    return ComSheet()


@pytest.fixture
def enter(on_windows, sheet):
    """Enter a call in column Z, and leave its error in the cell as Excel would."""

    def entered(name, *arguments, row=1, formula="=F()"):
        sheet.formulas[row, 26] = formula
        result = call_from_cell(on_windows[0], name, arguments, sheet.Cells(row, 26))
        if isinstance(result[0][0], list):
            (text,) = result[0][0]
            assert len(text) > 255, "or xlwings' own wrapper would show it"
            sheet.values[row, 26] = -2146828288 + int(text[6:10])
            return sheet.values[row, 26]
        return result

    return entered


def reason(enter, sheet, row=1):
    return enter("WIND_ERROR", sheet.Cells(row, 26), row=99)[0][0]


def test_omitted_skipped_and_blank_all_mean_the_default(enter, sheet):
    index, blank = sheet.put(INDEX), sheet.Cells(1, 5)
    for arguments in ((), (MISSING, MISSING, "normal"), (blank, blank, blank), (None, "")):
        assert enter("PUT_PREMIUM", index, *arguments) == [[pytest.approx(10 / math.sqrt(2 * math.pi))]]


def test_inline_arrays_come_as_tuples_and_a_row_as_a_flat_one(enter):
    for flows in (((-100.0,), (110.0,)), (-100.0, 110.0)):
        assert enter("PROJECT_IRR", flows) == [[pytest.approx(0.1)]]


def test_real_dates_keep_their_clock_time(enter):
    dates = tuple(dt.datetime(year, 1, 1, tzinfo=dt.UTC) for year in (2021, 2022))
    assert enter("PROJECT_IRR", (-100.0, 110.0), dates) == [[pytest.approx(0.1)]]


def test_a_whole_column_is_read_only_as_far_as_it_is_used(enter, sheet):
    sheet.put(INDEX)
    assert enter("PUT_PREMIUM", ComRange(sheet, 1, 1, 1_048_576, 1), 100.0, MISSING, "burn") == [
        [pytest.approx(10 / 3)]
    ]
    assert sheet.cells_read == 4


def test_serials_follow_the_workbooks_date_system_even_for_a_call_made_before(enter, sheet):
    days, speeds = tuple(36526.0 + day for day in range(366)), (8.0,) * 366
    for sheet.Parent.Date1904, year in ((False, 2000), (True, 2004)):
        assert enter("WIND_INDEX", days, speeds)[1][:2] == [year, pytest.approx(100)]


@pytest.mark.parametrize(("code", "text"), [(NOT_AVAILABLE, "#N/A"), (SPILL_ERROR, "#SPILL!")])
def test_an_error_cell_is_neither_a_gap_nor_a_number(enter, sheet, code, text):
    assert enter("PUT_PREMIUM", sheet.put([*INDEX, [code], [95.0]])) == VALUE_ERROR
    assert reason(enter, sheet) == f"PUT_PREMIUM: index, row 5: expected a number, found the error {text}"


def test_no_answer_is_a_num_error(enter):
    assert enter("PROJECT_IRR", (1.0, 2.0)) == NUM_ERROR


def test_several_areas_are_refused(enter, sheet):
    sheet.put(INDEX)
    enter("PUT_PREMIUM", ComRange(sheet, 2, 1, 3, 1, areas=2))
    assert "one rectangle" in reason(enter, sheet)


def test_a_nested_failure_keeps_its_own_reason_first(enter, sheet):
    enter("WIND_INDEX", (1.0, 2.0), (5.0, 5.0))
    enter("PUT_PREMIUM", VALUE_ERROR)
    assert reason(enter, sheet).startswith("WIND_INDEX: dates, row 1: expected a date")


def test_a_reason_does_not_outlive_its_failure_or_its_formula(enter, sheet):
    enter("PUT_PREMIUM", "text")
    enter("PUT_PREMIUM", sheet.put(INDEX))
    assert "no windcore function has failed" in reason(enter, sheet)
    enter("PUT_PREMIUM", "text")
    sheet.formulas[1, 26] = "=1+A1"
    assert "no windcore function has failed" in reason(enter, sheet)


def test_a_sound_cell_has_no_reason(enter, sheet):
    assert enter("WIND_ERROR", sheet.put([[1.0]])) == [[""]]


def test_a_call_from_vba_has_no_cell(on_windows):
    reference_error = -2146826265
    assert call_from_cell(on_windows[0], "PROJECT_IRR", [(-1.0, 2.0)], reference_error) == [
        [pytest.approx(1)]
    ]


@pytest.fixture
def evaluated(monkeypatch):
    """The names of the functions that reach the engine."""
    names, evaluate = [], WorksheetFunction.evaluate
    monkeypatch.setattr(
        WorksheetFunction,
        "evaluate",
        lambda self, *values: names.append(self.name) or evaluate(self, *values),
    )
    return names


def test_a_repeated_call_is_remembered_and_any_change_is_not(enter, sheet, evaluated):
    index = sheet.put(INDEX)
    burn = [enter("PUT_PREMIUM", index, 100.0, MISSING, "".join(["bu", "rn"])) for _ in range(2)]
    assert (burn, len(evaluated)) == ([[[pytest.approx(10 / 3)]]] * 2, 1)
    sheet.values[2, 1] = 70.0
    assert enter("PUT_PREMIUM", index, 100.0, MISSING, "burn") == [[pytest.approx(10)]]
    assert enter("WIND_DIGEST", 1.0) != enter("WIND_DIGEST", True)


def test_memory_forgets_what_has_gone_longest_unused(evaluated):
    memory = Memory(limit=500)  # Room for two short results.
    for number in (1.0, 2.0, 1.0, 3.0, 1.0, 2.0):
        memory.evaluate(all_functions()["WIND_DIGEST"], [[[number]]], False)
    assert len(evaluated) == 4


def test_a_call_returns_at_once_until_its_precedents_are_calculated(enter, sheet, evaluated):
    index, strike = sheet.put([*INDEX, [None]]), sheet.Cells(1, 2)
    for waiting in ((5, 1), (1, 2)):
        sheet.formulas[waiting] = "=X1"
        assert (enter("PUT_PREMIUM", index, strike, MISSING, "burn"), evaluated) == (NOT_AVAILABLE, [])
        sheet.values[waiting] = ""  # A formula that has been calculated is never empty.
    assert enter("PUT_PREMIUM", index, strike, MISSING, "burn") == [[pytest.approx(10 / 3)]]


def test_a_range_costs_two_reads_and_the_date_system_three(enter, sheet):
    index = sheet.put(INDEX)
    READS.clear()
    enter("PUT_PREMIUM", index)
    del READS["Cells"]  # The test's own.
    assert dict(READS) == dict.fromkeys(["Address", "Value2", "Worksheet", "Parent", "Date1904"], 1)
