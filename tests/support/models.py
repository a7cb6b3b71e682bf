"""Workbooks as Excel saves them: each formula with its result, worked out here in plain Python."""

import xlsxwriter

from tests.support.books import patch
from xl_addin.spreadsheet.xlsx.document import Document

SHEET = "xl/worksheets/sheet1.xml"
CAPEX, RATE, FEE = 1e6, 0.08, 0.02
RATES, CAPEXES = (0.04, 0.1), (5e5, 2e6, 3e6)
USES = [48361917.99, 0.1, 21000000.7, 33.3]
PATH = r"C:\Users\ann\deals\[model.xlsx]Main"


def saved(path, cells, names=None, settings="", tables=()):
    """A pair is a formula and its stored result. `tables` are the attributes of data tables, by their first cell."""
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Main")
        for address, content in cells.items():
            if isinstance(content, tuple):
                sheet.write_formula(address, content[0], None, content[1])
            else:
                sheet.write(address, content)
        for name, formula in (names or {}).items():
            book.define_name(name, formula)
    for address, attributes in dict(tables).items():
        patch(path, SHEET, f'(?<=<c r="{address}">)', f'<f t="dataTable" {attributes}/>')
    return patch(path, "xl/workbook.xml", "<calcPr[^>]*>", f'<calcPr calcId="191029" {settings}/>')


def debt(capex=CAPEX, rate=RATE):
    """It funds the capex, its own fee, and the interest on its mean balance."""
    return capex / (1 - FEE - rate / 2)


def loan(path, more=(), settings='iterate="1"'):
    """Interest on the mean balance, as Excel leaves it once a step is under 0.001, with a two-way data table."""
    before = debt() - 0.001
    interest, fee = before / 2 * RATE, before * FEE
    total = CAPEX + interest + fee
    cells = {"A1": CAPEX, "A2": RATE, "A3": FEE, "A4": 100}
    cells |= {"B1": ("=AVERAGE(0,B3)*A2", interest), "B2": ("=B3*A3", fee), "B3": ("=A1+B1+B2", total)}
    cells |= {"B4": ("=SCALED(A4)", 200), "B5": ("=B3+B4", before + 200)}
    cells |= {"D1": ("=B3", total), "E1": RATES[0], "F1": RATES[1]}
    for row, capex in enumerate(CAPEXES, start=2):
        cells |= {f"D{row}": capex, f"E{row}": debt(capex, RATES[0]), f"F{row}": debt(capex, RATES[1])}
    cells |= {"H1": ('=CELL("filename",H1)', PATH), "H2": ('=MID(H1,FIND("]",H1)+1,31)', "Main")}
    cells |= {"H3": ("=#REF!+1", "#REF!"), "H4": ("=H3*2", "#REF!")}
    cells |= {f"J{row}": use for row, use in enumerate(USES, start=1)}
    cells |= {f"K{row}": use for row, use in enumerate(USES[1:] + USES[:1], start=1)}
    cells |= {
        "L1": ("=SUM(J1:J4)-SUM(K1:K4)+0", 0),
        "L2": ("=L1=0", True),
        "L3": ("=(SUM(J1:J4)-SUM(K1:K4))=0", True),
    }
    table = {"E2": 'ref="E2:F4" dt2D="1" dtr="1" r1="A2" r2="A1"'}
    return saved(path, cells | dict(more), {"capex": "=Main!$A$1", "rate": "=Main!$A$2"}, settings, table)


def exact_values(path, sheet="Main"):
    """Each value by its address, an error as its code."""
    cells = Document.load(path).sheets[sheet].cells()
    return {place.address: getattr(value, "code", value) for place, value in cells}
