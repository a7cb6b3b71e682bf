"""Calculating a workbook: the order, spills, references and operators here, and the functions in formualizer.

formualizer is asked for one call at a time. Every function that is calculated has a case in
tests/spreadsheet/native_cases.txt. Its release 0.13 is corrected, here and in `library`, where it:

- gives a function of one value a whole range: SUMPRODUCT(--ISNUMBER(A1:A9)) is 0;
- works comparisons, numbers as text, INT, CEILING and FLOOR at 17 digits: FLOOR(0.3,0.1) is 0.2;
- counts a blank as a period in IRR and MIRR, takes a date before the first in XNPV, and gives up on high rates in RATE;
- is wrong in IPMT and PPMT in advance with a final value, and in DB's last part year;
- fails in an approximate MATCH, LOOKUP or XLOOKUP among blanks, errors or unsorted values;
- takes ">5%" for text in SUMIFS and its kin, skips errors, pads unequal ranges and misses a whole column's blanks;
- ignores `_)` and exponents in TEXT, and knows the case of ASCII letters only;
- breaks ties by size in MODE, and fits no constant in LINEST when that argument is skipped.
"""
