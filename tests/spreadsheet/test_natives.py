"""Excel's own functions and operators, against LibreOffice and against Excel's documented results."""

import json
import re
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl.cell.cell import ERROR_CODES

from tests.support.libreoffice import agree, recalculated, stored_values
from xl_addin.headless import price
from xl_addin.headless.add_in import AddInCalls
from xl_addin.spreadsheet.calculation.columns import Columns
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.signatures import CURRENT_NAMES, SIGNATURES, letters_of
from xl_addin.spreadsheet.calculation.values import Array
from xl_addin.spreadsheet.xlsx.document import Document

COLUMNS = {
    "speeds": [6.1, 7.2, 6.5, 7.2, 8.4, 5.8, 9.3, 6.0, 7.9, 5.5],
    "flows": [-1000, 120, 180, 210, 250, 190, 260, 140, 300, 90],
    "days": [43831, 44012, 44196, 44400, 44561, 44926, 45291, 45657, 46022, 46387],
    "gappy": [-500, 100, None, 200, 150, None, 0, 120, 300, None],
    "mixed": [3, "x", None, 8.5, "12", 0, -2, None, '=""', 4],
    "words": ["put", "call", "swap", "Put", "collar", "put", "a*b", "50%_x", "cap", "floor"],
    "faulty": [1, 2, "=NA()", 3, 4, 5, 6, 7, 8, 9],
    "accents": ["hiver", "été"],
    "residue": [4836191.799999998, -4836191.8],
    "ones": [1, 1, 1],
}
NAMES = {"grid": "$A$1:$C$10", "blank": "$K$1", "empty": "$K$1:$K$5"}
GAVE_UP = re.compile("calculated|formula engine|region|be read")
LINES = Path(__file__).with_name("native_cases.txt").read_text(encoding="utf-8").splitlines()
CASES = [line.partition(" -> ")[::2] for line in LINES if line and not line.startswith("#")]


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("natives") / "cases.xlsx"
    with xlsxwriter.Workbook(path, {"use_future_functions": True}) as book:
        cases, data = book.add_worksheet("Cases"), book.add_worksheet("Data")
        six = book.add_worksheet("Six")
        six.write_row(0, 0, [1, 2, 3])
        six.write_row(1, 0, [10, 20, 30])
        for column, (name, values) in enumerate(COLUMNS.items()):
            data.write_column(0, column, values)
            book.define_name(name, "=Data!${0}$1:${0}$10".format("ABCDEFGHIJ"[column]))
        for name, cells in NAMES.items():
            book.define_name(name, f"=Data!{cells}")
        for row, (formula, _) in enumerate(CASES):
            if formula.startswith("{"):
                cases.write_array_formula(row, 1, row, 1, f"{{={formula[1:]}}}")
            else:
                cases.write_formula(row, 1, f"={formula}")
    return path


@pytest.fixture(scope="module")
def ours(workbook):
    """Each case's value. One that could not be calculated has its reason instead, so that it matches nothing."""
    target = workbook.with_name("priced.xlsx")
    problems = price(workbook, target).problems
    unknown = {(each.sheet, each.address): each.reason for each in problems if GAVE_UP.search(each.reason)}
    values = stored_values(target) | unknown
    return [values.get(("Cases", f"B{row + 1}")) for row in range(len(CASES))]


@pytest.mark.libreoffice
def test_results_match_libreoffice(workbook, ours):
    theirs = stored_values(recalculated([workbook], workbook.parent / "theirs")[0])
    wrong = []
    for row, ((formula, stated), value) in enumerate(zip(CASES, ours, strict=True), start=1):
        expected = theirs.get(("Cases", f"B{row}"))
        both_fail = (
            value in ERROR_CODES and expected in ERROR_CODES
        )  # LibreOffice has error codes of its own.
        if not (stated or both_fail or agree(value, expected)):
            wrong.append(f"{formula}: {value!r}, not {expected!r}")
    assert not wrong, "\n".join(wrong)


def test_results_match_excels_documented_ones(ours):
    wrong = []
    for (formula, stated), value in zip(CASES, ours, strict=True):
        if stated == "?":
            is_right = bool(GAVE_UP.search(str(value)))
        elif stated.startswith("#"):
            is_right = value == stated
        else:
            is_right = not stated or agree(value, json.loads(stated.replace("TRUE", "true")))
        if not is_right:
            wrong.append(f"{formula}: {value!r}, not {stated}")
    assert not wrong, "\n".join(wrong)


def test_every_function_that_is_calculated_has_a_case():
    called = {
        CURRENT_NAMES.get(name, name)
        for formula, _ in CASES
        for name in re.findall(r"([A-Z][A-Z.\d]*)\(", formula)
    }
    tested_elsewhere = {"ANCHORARRAY", "NOW", "TODAY", "RAND", "RANDBETWEEN", "TRUE", "FALSE"}
    assert set(SIGNATURES) - called == tested_elsewhere


@pytest.mark.parametrize("whole", ["Six!1:1", "Six!A:A", "Six!A:F"])
def test_whole_rows_and_columns_cost_only_their_data(workbook, whole, monkeypatch):
    """In every function that takes a range. The work is counted in cells laid out, not timed."""
    sizes = []
    stretched, blocks = Array.stretched, Columns.blocks

    def counted(work, size):
        return lambda *given: (result := work(*given), sizes.append(size(result)))[0]

    monkeypatch.setattr(Array, "stretched", counted(stretched, len))
    monkeypatch.setattr(Columns, "blocks", counted(blocks, lambda result: len(result[0].codes)))
    calculation = Calculation(Document.load(workbook), AddInCalls())
    sizes.clear()
    for name in SIGNATURES:
        for letters in {letters_of(name, count) for count in (1, 2, 3)}:
            calculation.value_of(f"{name}({','.join(whole if each in 'ra' else '2' for each in letters)})")
    assert 0 < max(sizes) <= 16_384
