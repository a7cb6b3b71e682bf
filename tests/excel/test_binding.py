"""The VBA that binds bare calls on opening, run against pyOpenVBA's model of Excel."""

import pytest
from pyopenvba.apps.excel import ExcelApplication, Range, Workbook
from pyopenvba.interpreter import EMPTY, VBAArray
from pyopenvba.interpreter._objects import MemberSpec

MANUAL = -4135
OTHERS = [
    "=SUM(my_cells)+MY_PUT_PREMIUM(1)",
    '=my_text&"PUT_PREMIUM(1)"',
    "'=PUT_PREMIUM(1)",
    "=put_premium+SUM(1)",
]


@pytest.fixture
def opened(vba, monkeypatch):
    """Open a workbook of these formulas, and give the formulas that are entered again."""

    def open_with(formulas, linked=False):
        monkeypatch.undo()
        excel, entered = ExcelApplication(), []
        book = excel.add_workbook()
        book.application.vba_set("Calculation", MANUAL)  # The model cannot calculate an add-in's function.
        for row, formula in enumerate(formulas, start=1):
            excel.sheet(1).sheet.vba_get("Range", [f"B{row}"]).vba_set("Formula2", formula)
        links = VBAArray([(1, 1)], items=[book.vba_get("FullName")]) if linked else EMPTY
        lacking = MemberSpec("LinkSources", "method", lambda *_: links, parameters=("Type",))
        monkeypatch.setitem(Workbook._vba_members, "linksources", lacking)
        monkeypatch.setattr(Range._vba_members["formula2"], "setter", lambda _, text: entered.append(text))
        excel.add_module(vba["WindcoreHelp"].partition("Public Sub")[0], name="WindcoreHelp")
        excel.add_module(vba["WindcoreBinding"], name="WindcoreBinding")
        book.vba_set("Saved", True)
        excel.interpreter.run("WindcoreBind", [book])
        assert excel.interpreter.err.vba_get("Number") == 0
        assert (book.vba_get("Saved"), book.application.vba_get("Calculation")) == (True, MANUAL)
        return entered

    return open_with


def test_only_bare_calls_are_entered_again(opened):
    ours = ["=PUT_PREMIUM(A1:A3)", '=IF(A1,"_xludf.",2*_xludf.WIND_VERSION())']
    assert opened([ours[0], *OTHERS, ours[1]]) == [ours[0], '=IF(A1,"_xludf.",2*WIND_VERSION())']
    assert opened(ours[:1]) == ours[:1]


@pytest.mark.parametrize("formulas", [[], OTHERS])
def test_a_workbook_with_none_is_left_alone(opened, formulas):
    assert opened(formulas) == []


def test_a_workbook_that_excel_has_linked_to_the_add_in_is_left_alone(opened):
    assert opened(["=PUT_PREMIUM(A1:A3)"], linked=True) == []
