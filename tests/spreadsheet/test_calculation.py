import datetime as dt
import random

import pytest

from tests.support.books import add_links, parts_of, patch
from xl_addin.spreadsheet.calculation import order
from xl_addin.spreadsheet.calculation.branching import FORMS
from xl_addin.spreadsheet.calculation.library import FORMULAS, VERSIONS
from xl_addin.spreadsheet.calculation.signatures import SIGNATURES

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    "prefix",
    [
        "",
        "[1]!",
        "_xll.",
        "_xludf.",
        "windcore.xlam!",
        r"'C:\Users\O''Neil é\windcore.xlam'!",
        "'[1]'!",
        "_xll.wind.",
    ],
)
def test_each_prefix(priced, prefix):
    result = priced({"A1": [1, 2], "B1": f"=1+{prefix}scaled(A1:A2)", "B2": f'="{prefix}SCALED("'})
    assert result["B1 B2"] == [7, f"{prefix}SCALED("]


def test_skipped_and_blank_arguments_take_the_default_and_zero_does_not(priced):
    formulas = [
        "=SCALED(A1,,5)",
        "=SCALED(A1, ,5,)",
        "=SCALED(A1,Z9,5)",
        "=SCALED(A1,0,5)",
        '=SCALED(A1,"",5)',
    ]
    assert priced({"A1": 3, "B1": formulas})["B1 B2 B3 B4 B5"] == [11, 11, 11, 5, 11]


def test_each_distinct_call_is_computed_once_and_none_in_a_branch_not_taken(priced, calls):
    cells = {
        "A1": [3, 3],
        "B1": ["=SCALED(A1)", "=SCALED(A2)+SCALED(3)", "=IF(A1>0,1,SCALED(4))", "=SCALED(B1)"],
    }
    assert priced(cells)["B1 B2 B3 B4"] == [6, 12, 1, 12]
    assert len(calls) == 2


def test_names_hold_calls_relative_references_and_functions(priced):
    names = {
        "total": "=SCALED(Main!$A$1:$A$2,rate)",
        "rate": "=10",
        "Other!rate": "=100",
        "above": "=Main!A1048576",
        "twice": "=_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)",
    }
    main = {"A1": [1, 2], "B1": ["=total", "=above+1", "=twice(B2)", "=Other!rate"]}
    result = priced({"Main": main, "Other": {"A1": ["=rate", "=total"]}}, names)
    assert result["B1 B2 B3 B4 Other!A1 Other!A2"] == [30, 31, 62, 100, 100, 30]


def test_whole_columns_are_cut_to_the_sheets_last_row(priced):
    main = {
        "A1": ["=HEIGHTS(Data!A:A,Data!B:B)", "=HEIGHTS(short,Data!Z:Z)", "=HEIGHTS(Data!A1:A20,Data!1:1)"]
    }
    result = priced(
        {"Main": main, "Data": {"A1": [1, 2], "B1": [1] * 5, "D7": "note"}}, {"short": "=Data!$A:$A"}
    )
    assert result["A1 A2 A3"] == ["7 7", "7 7", "20 1"]


def test_a_spill_grows_and_shrinks_and_its_readers_follow(priced, book):
    cells = {
        "A1": 3,
        "B1": ["=SUM(E2:E99)", "=SCALED(_xlfn.ANCHORARRAY(D1),1)", "=E5"],
        "D1": "#=SQUARES(A1)",
    }
    first = priced(cells)
    assert first["D1 E4 E5 B1 B2 B3"] == ["Number", 9, None, 14, 14, 0]
    longer = priced(patch(first.path, SHEET, "<v>3</v>", "<v>5</v>"))
    assert longer["E6 B1 B2 B3"] == [25, 55, 55, 16]
    shorter = priced(patch(longer.path, SHEET, "<v>5</v>", "<v>1</v>"))
    assert shorter["E2 D3 E3 E6 B1"] == [1, None, None, None, 1]
    assert b'ref="D1:E2"' in parts_of(shorter.path)[SHEET]


def test_a_spill_keeps_the_formats_of_cells_rows_and_columns(priced):
    import openpyxl

    def formats(book):
        sheet = book.worksheets()[0]
        sheet.set_column("E:E", 9, book.add_format({"num_format": "0.000"}))
        sheet.set_row(3, 15, book.add_format({"num_format": "0.0"}))
        for address in ("E2", "E9"):
            sheet.write_blank(address, None, book.add_format({"num_format": "0%"}))

    sheet = openpyxl.load_workbook(priced({"D1": "#=SQUARES(3)"}, extra=formats).path).active
    assert [sheet[at].number_format for at in ("E2", "E3", "E4", "E9")] == ["0%", "0.000", "0.0", "0%"]


@pytest.mark.parametrize(("blocker", "content"), [("E3", "mine"), ("D4", "=1+1"), ("E1", "#=SQUARES(1)")])
def test_a_blocked_spill_says_what_is_in_the_way(priced, blocker, content):
    result = priced({"D1": "#=SQUARES(3)", blocker: content, "A1": "=SCALED(_xlfn.ANCHORARRAY(D1))"})
    assert result.errors["D1"] == f"#SPILL! the result needs D1:E4, but {blocker} is not empty"
    assert "because of Main!D1" in result.errors["A1"]
    assert result["D2"] is None and result[blocker] in ("mine", 2, "Number")


def test_a_spill_stops_at_merged_cells_and_the_edge(priced):
    result = priced(
        {"D1": "#=SQUARES(3)", "XFD1": "#=SQUARES(1)"},
        extra=lambda book: book.worksheets()[0].merge_range("E3:F3", ""),
    )
    assert "merged" in result.errors["D1"] and "off the sheet" in result.errors["XFD1"]


@pytest.mark.parametrize("guesses", [300, 0])
@pytest.mark.parametrize("seed", range(6))
def test_tables_that_feed_one_another_come_right_in_any_layout(priced, monkeypatch, seed, guesses):
    """Each table is one row longer than the last, which it knows only from cells that the last spills into."""
    monkeypatch.setattr(order, "_MOST_GUESSES", guesses)
    columns = random.Random(seed).sample("ADGJMP", 6)
    cells = {f"{columns[0]}2": "#=SQUARES(1+Y40)", "Z1": f"=COUNT({columns[-1]}3:{columns[-1]}30)"}
    for before, column in zip(columns, columns[1:], strict=False):  # noqa: RUF007
        cells |= {f"{column}1": f"=COUNT({before}3:{before}30)+1", f"{column}2": f"#=SQUARES({column}1+Y40)"}
    result = priced(cells)
    assert (result["Z1"], result.errors) == (6, {})


def test_a_fixed_array_keeps_its_size(priced):
    cells = {
        "A1": [1, 2],
        "C1:C3": "{=A1:A2*2}",
        "E1:F2": "{=SQUARES(3)}",
        "H1": "=C2+F2",
        "J1:K1": "{=ROW()+COLUMN()}",
    }
    result = priced(cells)
    assert result["C1 C2 C3 F2 F3 H1 J1 K1"] == [2, 4, "#N/A", 1, None, 5, 11, 12]
    assert "E1:F2 shows only part of a table of 4 rows" in result.notes[0]


def test_a_native_array_that_is_cut_short_is_noted(priced):
    assert "C1:C2 shows only part" in priced({"A1": [1, 2, 3], "C1:C2": "{=A1:A3*2}"}).notes[0]


def test_a_new_plain_call_spills_and_one_that_excel_left_in_one_cell_does_not(priced):
    result = priced({"A1": "?=SQUARES(2)", "D1": "=SQUARES(2)"})
    assert result["B3 D1 E3"] == [4, "Number", None]
    assert b"XLDAPR" in parts_of(result.path)["xl/metadata.xml"]


def test_a_plain_formula_takes_the_cell_in_line(priced):
    cells = {
        "A1": [1, 2, 3],
        "B2": "=sales*10",
        "C3": "=IF(sales>2,SUM(sales),0)",
        "D2": "=SUM(A1:A3*2)",
        "E9": "=sales",
        "F9": "=SUMPRODUCT(IF(sales>1,sales,0))",
        "G2": "#=_xlfn.SINGLE(sales)",
    }
    result = priced(cells, {"sales": "=Main!$A$1:$A$3"})
    assert result["B2 C3 D2 G2 G3"] == [20, 6, 4, 2, None]
    assert "not stored as an array" in result.errors["E9"] and "entered as an array" in result.errors["F9"]


def test_shared_formulas_are_calculated_and_stay_shared(priced, book):
    path = book({"A1": [1, 2, 3], "B1": ["=1", "=2", "=3"]})
    patch(path, SHEET, "<f>1</f>", '<f t="shared" ref="B1:B3" si="0">SCALED($A$1:A1)</f>')
    for number in (2, 3):
        patch(path, SHEET, f"<f>{number}</f>", '<f t="shared" si="0"/>')
    result = priced(path)
    assert result["B1 B2 B3"] == [2, 6, 12]
    assert parts_of(result.path)[SHEET].count(b"SCALED") == 1


def test_tables_and_runs_of_sheets(priced):
    def table(book):
        columns = [
            {"header": "Net [MW]"},
            {"header": "Twice", "formula": "=[@[Net '[MW']]]*2", "total_function": "sum"},
        ]
        layout = {"name": "Farms", "data": [[3], [4]], "columns": columns, "total_row": True}
        book.worksheets()[0].add_table("A1:B4", layout)

    main = {"D1": ["=SCALED(Farms[Twice],1)", "=Farms[[#Totals],[Twice]]", "=SUM(Farms)", "=SUM(One:Two!A1)"]}
    result = priced({"Main": main, "One": {"A1": 5}, "Two": {"A1": "=One!A1+1"}}, extra=table)
    assert result["B3 D1 D2 D3 D4"] == [8, 14, 14, 21, 11]


def test_a_column_without_its_brackets_is_not_the_whole_row(priced):
    def table(book):
        layout = {"name": "Farms", "data": [[3, 4]], "columns": [{"header": "MW"}, {"header": "Hub height"}]}
        book.worksheets()[0].add_table("A1:B2", layout)

    cells = {"D2": "=SUM(Farms[[#This Row],MW])", "E2": "=SUM(Farms[[#This Row], Hub height])"}
    assert priced(cells, extra=table)["D2 E2"] == [3, 4]


def test_subtotal_leaves_out_hidden_rows_and_other_subtotals(priced):
    cells = {"A1": [1, 2, 4, "=SUBTOTAL(9,A1:A3)"], "B1": "=SUBTOTAL(9,A1:A4)", "C1": "=SUBTOTAL(109,A1:A4)"}
    result = priced(cells, extra=lambda book: book.worksheets()[0].set_row(1, options={"hidden": True}))
    assert result["B1 C1"] == [7, 5]


def test_aggregate_leaves_out_what_its_option_says(priced):
    totals = [f"=_xlfn.AGGREGATE(9,{option},A1:A4)" for option in (0, 1, 4, 5)]
    cells = {"A1": [1, 2, 4, "=SUBTOTAL(9,A1:A3)"], "B1": totals}
    result = priced(cells, extra=lambda book: book.worksheets()[0].set_row(1, options={"hidden": True}))
    assert result["B1 B2 B3 B4"] == [7, 5, 14, 12]


def test_dates_count_from_1904_where_the_workbook_says_so(priced):
    formulas = [
        "=FIRST_DAY(A1)",
        "=YEAR(A1)",
        "=DATE(2020,3,1)",
        '=TEXT(A1,"yyyy-mm-dd")',
        '="2020-03-01"+0',
        "=WEEKDAY(A1)",
    ]
    serial = (dt.date(2020, 3, 1) - dt.date(1904, 1, 1)).days
    result = priced({"A1": serial, "B1": formulas}, options={"date_1904": True})
    assert result["B1 B2 B3 B4 B5 B6"] == ["2020-03-01", 2020, serial, "2020-03-01", serial, 1]


def test_volatile_functions_are_fresh_and_noted(priced):
    result = priced({"A1": ["=TODAY()", "=RAND()", "=RAND()", "=RANDBETWEEN(3,3)"]})
    assert abs(result["A1"] - (dt.date.today() - dt.date(1899, 12, 30)).days) <= 1
    assert 0 <= result["A2"] < 1 and result["A2"] != result["A3"] and result["A4"] == 3
    assert "NOW, TODAY or RAND" in result.notes[0]


def test_an_error_is_real_and_points_to_its_cause(priced):
    formulas = [
        "=SCALED(1,-1)",
        "=SUM(A1,2)*2",
        "=SCALED(A2)",
        "=WIND_ERROR(A3)",
        "=IFERROR(A1,5)",
        "=WIND_ERROR(SCALED(1,-1))",
        "=WIND_ERROR(A5)",
        "=SCALED(SCALED(1,-2))+1",
    ]
    result = priced({"A1": formulas})
    cause = "SCALED: factor must not be negative"
    assert result.errors == {
        "A1": f"#VALUE! {cause}",
        "A8": f"#VALUE! {cause}",
        "A2": f"#VALUE! because of Main!A1: {cause}",
        "A3": f"#VALUE! because of Main!A1: {cause}",
    }
    assert list(result.errors)[:2] == ["A1", "A8"]
    assert result["A1 A4 A5 A6 A7"] == ["#VALUE!", f"because of Main!A1: {cause}", 5, cause, None]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(MY_MACRO(1),0)", "MY_MACRO is not a function that can be calculated"),
        ("=SCALLED(1)", "did you mean SCALED?"),
        ("=IF(ISERROR(_xll.OTHER(1)),0,1)", "another add-in"),
        ("=IFERROR([1]Prices!A1,0)", "another workbook"),
        ("=[1]!rate", "another workbook"),
        ("=A1+1", "circular reference (Main!A1 > Main!A1)"),
        ("=A2", "circular reference"),
        ("=loop", "refers to itself"),
        ("=SUM(1,", "stops short"),
        ('=IFERROR("1/2/2020"+0,0)', "depends on Excel's region"),
        ('=IFERROR(COUNTIF(A5,">1/2/2020"),0)', "depends on Excel's region"),
        ("=IFERROR(SUM(_xlfn.HSTACK(B:Z,B:Z)),0)", "past the limit"),
        ('=TEXT(1.5,"# ?/?")', "not calculated for the format"),
        ("=" + "(" * 200 + "1" + ")" * 200, "nested past the limit"),
        ("=SUMPRODUCT(ROW(B:B)*COLUMN(B:Z))", "past the limit"),
    ],
)
def test_what_cannot_be_calculated_is_named_and_nothing_hides_it(priced, book, formula, reason):
    cells = {"A1": [f"?{formula}", "=IFERROR(A1,0)", "=COUNT(A1:A2)", "=WIND_ERROR(A1)", "=2+2"]}
    result = priced(add_links(book(cells, {"loop": "=loop+1"}), "file:///C:/prices.xlsx"))
    assert set(result.errors) == {"A1", "A2", "A3"}
    assert all(reason in text for text in (*result.errors.values(), result["A4"]))
    assert all(value.startswith("#") for value in result["A1 A2 A3"]) and result["A5"] == 4
    assert b'fullCalcOnLoad="1"' in parts_of(result.path)["xl/workbook.xml"]


def test_a_failed_table_is_listed_before_formulas_that_fail_on_its_blanks(priced):
    assert list(priced({"A1": "=AVERAGE(D2:D9)", "C1": '#=SQUARES("x")'}).errors) == ["C1", "A1"]


def test_a_table_that_cannot_be_calculated_leaves_no_stale_cells(priced):
    result = priced({"A1:A3": "#=MY_MACRO(C1)", "B1": "=SUM(A2:A3)", "C1": "=1+1"})
    assert result["A2 B1"] == [None, "#NAME?"]


def test_a_loop_through_a_spill_is_circular_and_one_switched_off_is_not(priced):
    cells = {"A1": ["=IF(TRUE,1,A2)", "=A1+ROWS(A1:A2)"], "C1": "=2+COUNT(D2:D9)", "D1": "#=SQUARES(C1)"}
    result = priced(cells)
    assert result["A2"] == 3
    assert set(result.errors) == {"C1", "D1"} and "circular" in result.errors["C1"]


def test_a_typed_error_is_listed_and_a_picture_in_a_cell_is_not(priced, book):
    path = patch(book({"A1": [1, 2]}), SHEET, "><v>1</v>", ' t="e"><v>#N/A</v>')
    result = priced(patch(path, SHEET, "><v>2</v>", ' t="e" vm="1"><v>#VALUE!</v>'))
    assert result.errors == {"A1": "#N/A the error is typed in the cell"}


def test_no_argument_makes_a_native_function_fail_in_python(priced):
    draw = random.Random(0)
    odd = [
        "",
        "Z9",
        "0",
        "-1",
        "2.5",
        "1E+300",
        '""',
        '"x"',
        "TRUE",
        "#N/A",
        "A1:A3",
        "A1:B2",
        '{1,"a"}',
        "(A1,B2)",
    ]
    formulas = [
        f"={name}({','.join(draw.choices(odd, k=count))})"
        for name in (*SIGNATURES, *FORMS)
        for count in [draw.randrange(7), 1, 2, 3, 4] * (3 if name in (*(FORMULAS | VERSIONS), *FORMS) else 1)
    ]
    result = priced({"A1": [1, "x", 3], "B1": ["=1/0", 2], "D2": formulas})
    assert 0 < len(result.errors) < len(formulas)


def test_a_long_chain_and_a_long_sum_need_no_deep_stack(priced):
    chain = [f"=A{row + 1}+1" for row in range(1, 3000)] + [0]
    result = priced({"A1": chain, "B1": "=" + "+".join(["1"] * 3000)})
    assert result["A1 B1"] == [2999, 3000]
