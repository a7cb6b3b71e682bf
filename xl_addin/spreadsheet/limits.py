"""How large a workbook may be. The zip's own limits are in `windcore.readers.sources.xlsx_guard`."""

MAX_CELLS = 6_000_000
"""In all sheets together: five full columns, or 30 columns of 200,000 rows."""
MAX_FORMULAS = 1_000_000
MAX_RESULT_CELLS = 3_000_000
"""The cells that all formulas fill, spills and arrays included."""
MAX_SHEET_BYTES = 500_000_000
"""The XML of all sheets and their shared text, unzipped."""
MAX_SPARE_TAGS = 4_000_000
"""XML tags in those parts beyond eight for each cell: rows, rules, formatted text."""
MAX_PART_BYTES = 60_000_000
"""Any other XML part that has to be read."""
MAX_ARRAY_CELLS = 10_000_000
"""One range or array in a formula, not counting the blank rows under a sheet's last used row."""
MAX_FORMULA_CHARACTERS = 32_767
"""Excel shows up to 8,192, but the prefixes and paths that it stores come on top."""
MAX_NESTING = 100
"""Brackets, calls and names inside one another. Excel allows 64 calls."""
MAX_LAMBDA_CALLS = 10_000
"""In one formula."""
MAX_TABLE_CHECKS = 200_000
"""Formulas calculated to check data tables that no change has reached. Past these, a table is left unchecked."""
