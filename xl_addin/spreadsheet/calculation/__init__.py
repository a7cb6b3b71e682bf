"""Calculating a workbook: the order, spills, references and operators here, and Excel's functions in `library`.

Each formula must equal Excel or raise `Unknown`. tests/spreadsheet/test_excel_suites.py holds it to workbooks saved by
Excel, and every function that is calculated has a case in tests/spreadsheet/native_cases.txt.

formualizer 0.13 does number formats, year fractions, bonds and a few more, one call at a time. It departs from Excel
on blanks, text, TRUE and FALSE, fractions where a whole number is due, the edges of a domain and the choice of an
error. So it is given only plain arguments, and an error from it makes the formula one that cannot be calculated.
"""
