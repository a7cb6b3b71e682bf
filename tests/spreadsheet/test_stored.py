"""A stored value is kept unless there is a reason to doubt it, and a stale one never passes as fresh."""

import math
import random

import numpy as np
import pytest

from tests.support.books import parts_of, patch
from tests.support.models import CAPEX, CAPEXES, RATES, SHEET, debt, exact_values, loan, saved
from tests.support.templates import fill
from xl_addin.headless import FileWorkbook, price

RARE = "=_xlfn.NOT_OURS(A1)"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.xlsx"


def repriced(path, **options):
    priced = price(path, target := path.with_stem("priced"), **options)
    return (
        exact_values(target),
        "\n".join(priced.notes),
        {each.address: each.reason for each in priced.problems},
    )


def test_a_model_that_excel_calculated_keeps_every_bit(path):
    values, notes, errors = repriced(loan(path))
    assert values == exact_values(path)
    assert notes.startswith("Unchecked formulas, which keep their stored values (1):\n  Main!H1: CELL")
    assert list(errors) == ["H3", "H4"]


@pytest.mark.parametrize(
    ("formula", "stored"),
    [
        ("=A1/3", math.nextafter(4836191.8 / 3, 0)),
        ("=(A1-A2)*1", 0),
        ("=SUM(A1,-A1)", 3e-8),
        ("=(A1-A2)=0", True),
        ('=IF(ABS(A1-A2)>0,"ERROR","OK")', "OK"),
        ("=A1-A3", 0.8 + 3e-9),
        ("=IRR(C1:C2)", 0.1 + 4e-8),
    ],
)
def test_rounding_is_no_reason_to_doubt(path, formula, stored):
    cells = {"A1": 4836191.8, "A2": 4836191.799999998, "A3": 4836191, "C1": -100, "C2": 110}
    values, notes, _ = repriced(saved(path, cells | {"B1": (formula, stored)}))
    assert (values["B1"], notes) == (stored, "")


@pytest.mark.parametrize(
    ("formula", "stored", "right"),
    [
        ("=A1*2", 2e12 + 200, 2e12),
        ("=A2/A1-1", 0.5000001, 0.5),
        ("=(A2-A1)/A1", 0.5000001, 0.5),
        ("=1/A1", 0, 1e-12),
        ("=A2-A1=5E11", False, True),
        ("=A1>0", 1, True),
        ("=A1/2", "#DIV/0!", 5e11),
    ],
)
def test_a_value_that_does_not_follow_is_recalculated_and_listed(path, formula, stored, right):
    values, notes, _ = repriced(
        saved(path, {"A1": 1e12, "A2": 1.5e12, "B1": (formula, stored), "B2": ("=B1", stored)})
    )
    assert [values["B1"], values["B2"]] == [right, right] and type(values["B1"]) is type(right)
    assert "did not follow from their inputs, and were recalculated (1):\n  Main!B1: stored " in notes


def test_an_input_edited_without_recalculation_reaches_the_loop_and_the_table(path):
    values, notes, errors = repriced(loan(path, {"A3": 0.03}))
    assert values["B5"] == pytest.approx(CAPEX / 0.93 + 200, abs=1e-6)
    assert values["F4"] == pytest.approx(3e6 / 0.92, abs=1e-6)
    assert "Main!B2: stored 21276.59" in notes and "calculated 32258.06" in notes
    assert list(errors) == ["H3", "H4"] and values["L2"] is True
    assert repriced(path.with_stem("priced"))[0] == values


def test_a_small_edit_in_a_loop_is_not_taken_for_its_last_step(path):
    cells = {"A1": 0.0505, "B1": ("=A1+IF(B2>1,0.01,0.02)", 0.06), "B2": ("=B1*100", 6)}
    assert repriced(saved(path, cells, settings='iterate="1"'))[0]["B2"] == pytest.approx(6.05)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ("", "iteration turned off"),
        ('iterate="1" iterateCount="2"', "does not settle to 0.001 in 2 iterations"),
    ],
)
def test_a_loop_that_the_settings_cannot_solve_is_an_error(path, settings, reason):
    errors = repriced(loan(path, {"A1": 2e6}, settings))[2]
    assert all(reason in errors[address] for address in ("B1", "B2", "B3", "B5", "E2"))


@pytest.mark.parametrize("seed", range(12))
def test_tangled_loops_settle_on_the_solution_of_their_equations(path, seed):
    draw, size = random.Random(seed), 14
    weights, cells = np.zeros((size, size)), {}
    for row in range(size):
        others = draw.sample(range(size), draw.choice([0, 1, 1, 2]))
        weights[row, others] = 0.3
        cells |= {
            f"A{row + 1}": row,
            f"B{row + 1}": (f"=A{row + 1}" + "".join(f"+0.3*B{n + 1}" for n in others), ""),
        }
    cells |= {"D1": ("=SQUARES(1+(B1>B2+999))", ""), "G9": ("=SCALED(SUM(B1:B14)+F9)", "")}
    values, _, errors = repriced(saved(path, cells, settings='iterate="1"'))
    right = np.linalg.solve(np.eye(size) - weights, np.arange(size))
    assert [values[f"B{row + 1}"] for row in range(size)] == pytest.approx(right, abs=1e-9)
    assert (values["G9"], errors) == (pytest.approx(2 * right.sum()), {})


def test_a_loop_may_hold_an_add_in_call_and_switch_to_a_branch_not_yet_calculated(path):
    cells = {"A1": ("=IF(A2>4,Z9,10)+A2", ""), "A2": ("=SCALED(A1,0.5)", ""), "Z9": ("=2*3", "")}
    assert repriced(saved(path, cells, settings='iterate="1"'))[0]["A1"] == pytest.approx(12)


def test_a_written_value_reaches_everything_however_small_the_change(path):
    cells = {
        "A1": 1.0,
        "B1": ("=A1*2", 2),
        "B2": ("=(B1-2)*1E15", 0),
        "B3": ("=SCALED(B1)", 4),
        "C1": ("=1/3", 0.333333333333333),
    }
    book = FileWorkbook(saved(path, cells, {"x": "=Main!$A$1"}))
    fill(book, x=1 + 2**-52)
    book.save_copy(path)
    assert [exact_values(path)[at] for at in ("B2", "B3", "C1")] == [
        2**-51 * 1e15,
        4 + 2**-50,
        0.333333333333333,
    ]


def test_a_changed_add_in_result_reaches_everything(path):
    cells = {"A1": ("=SCALED(1)", 2 + 1e-12), "A2": ("=A1*3", (2 + 1e-12) * 3), "A3": (RARE, 7)}
    values, _, errors = repriced(saved(path, cells))
    assert values["A2"] == 6 and "out of date" in errors["A3"]


@pytest.mark.parametrize(
    "formula",
    [
        RARE,
        "=NOT_OURS()+IF(TRUE,0,x)",
        "=NOT_OURS(OFFSET(C1,0,-2))",
        '=NOT_OURS(INDIRECT("A"&1))',
        '=INDIRECT("R1C1",FALSE)',
        "=NOT_OURS(B9)",
    ],
)
def test_an_unchecked_formula_keeps_its_value_until_what_it_reads_changes(path, formula):
    cells = {"A1": 1, "B9": ("=A1+1", 2), "B1": (formula, 7), "B2": ("=B1*2", 14)}
    book = FileWorkbook(saved(path, cells, {"x": "=Main!$A$1", "y": "=Main!$Z$1", "z": "=Main!$B$2"}))
    fill(book, x=1.0, y=None if "R1C1" in formula else 5)
    assert book.recalculate() == [] and book.read("z") == [[14]]
    fill(book, x=2)
    assert [each.address for each in book.recalculate()] == ["B1", "B2"]
    assert set(repriced(patch(path, SHEET, "<v>1</v>", "<v>2</v>"))[2]) == {"B1", "B2"}


def test_an_unchecked_formula_goes_with_the_cells_that_a_table_gives_up(book, priced):
    first = priced({"A1": ["=0", 4], "B1": "=COUNT(E5)", "D1": "#=SQUARES(A2)"}).path
    patch(patch(first, SHEET, "COUNT", "NOT_OURS"), SHEET, r'(?<=<c r="A2"><v>)4', "2")
    assert list(priced(first).errors) == ["B1"]


def test_the_time_of_day_is_no_reason_to_lose_a_result(path):
    values, notes, errors = repriced(saved(path, {"A1": ("=TODAY()", 45000), "B1": (RARE, 7)}))
    assert "Main!A1: a new time" in notes
    assert (values, errors) == ({"A1": 45000, "B1": 7}, {})


@pytest.mark.parametrize("stand_in", [0, ""])
@pytest.mark.parametrize("others", [{}, {"C1": ("=1+1", 2)}])
def test_what_a_writer_stores_for_want_of_a_value_is_none(path, stand_in, others):
    cells = {"A1": 1e-20, "B1": (RARE, stand_in), "B2": ("=A1*2", stand_in)}
    patch(
        saved(path, cells | others),
        "xl/workbook.xml",
        'calcId="191029"',
        'calcId="124519" fullCalcOnLoad="1"',
    )
    values, notes, errors = repriced(path)
    assert (values["B2"], notes, list(errors)) == (2e-20, "", ["B1"])
    assert repriced(path.with_stem("priced"))[1:] == (notes, errors)


def test_the_flag_recalculates_everything(path):
    values, _, errors = repriced(loan(path), recalculate_all=True)
    assert values["B3"] == pytest.approx(debt(), abs=1e-7) != exact_values(path)["B3"]
    table = [values[f"{column}{row}"] for row in (2, 3, 4) for column in "EF"]
    assert table == pytest.approx([debt(capex, rate) for capex in CAPEXES for rate in RATES], abs=1e-6)
    assert set(errors) == {"H1", "H2", "H3", "H4"} and [values["A1"], values["A2"]] == [CAPEX, 0.08]
    assert b't="dataTable"' in parts_of(path.with_stem("priced"))[SHEET]


SCENARIOS = {
    "A1": 1,
    "A2": 10,
    "A3": 20,
    "Z9": ("=A3*2", 40),
    "B1": ("=CHOOSE(A1,A2,Z9,1/0)", 10),
    "B2": ("=-B1", -10),
}
DOWN = {"E1": ("=B1", 10), "F1": ("=B2", -10), "D2": 1, "D3": 2, "E2": 10, "F2": -10, "E3": 40, "F3": -40}
ACROSS = {"D2": ("=B1", 10), "D3": ("=B2", -10), "E1": 1, "F1": 2, "E2": 10, "E3": -10, "F2": 40, "F3": -40}


@pytest.mark.parametrize("budget", [0, 1000])
@pytest.mark.parametrize(("cells", "across"), [(DOWN, 0), (ACROSS, 1)])
def test_a_one_way_table_follows_an_input_that_only_another_case_reads(
    path, cells, across, budget, monkeypatch
):
    monkeypatch.setattr("xl_addin.spreadsheet.calculation.run.MAX_TABLE_CHECKS", budget)
    cells = SCENARIOS | cells | {"C1": ("=F3*2", -80)}
    saved(path, cells, tables={"E2": f'ref="E2:F3" dt2D="0" dtr="{across}" r1="A1"'})
    values, notes, _ = repriced(path)
    assert values == exact_values(path) and ("too large to check" in notes) == (budget == 0)
    values = repriced(patch(path, SHEET, "<v>20</v>", "<v>30</v>"))[0]
    assert [values[at] for at in ("E2", "F3", "C1", "B1")] == [10, -60, -120, 10]


def test_a_stale_table_is_found_and_an_error_in_a_case_stays_in_the_table(path):
    table = {"E2": 'ref="E2:F3" dt2D="0" dtr="0" r1="A1"'}
    values, notes, errors = repriced(saved(path, SCENARIOS | DOWN | {"D3": 3}, tables=table))
    assert [values["E3"], values["B1"]] == ["#DIV/0!", 10] and "Main!E3: stored 40" in notes
    assert list(errors) == ["E3"]


@pytest.mark.parametrize(
    ("cells", "inputs"),
    [({"D2": ("=A1", 1)}, 'r1="A1"'), ({}, 'r1="A1" del1="1"'), ({"B2": (RARE, -10)}, 'r1="A1"')],
)
def test_a_table_that_cannot_be_calculated_is_unchecked(path, cells, inputs):
    saved(path, SCENARIOS | DOWN | cells, tables={"E2": f'ref="E2:F3" {inputs}'})
    values, notes, _ = repriced(path)
    assert values == exact_values(path) and "Main!E2:F3" in notes
    assert "E2" in repriced(patch(path, SHEET, "<v>20</v>", "<v>30</v>"))[2]
