"""The choices of a comparison, apart from the accounts, which Excel should not wait for at start-up."""

SIZINGS = ("sculpted", "carried")
"""How the lender sizes the debt: by the term sheet, or for no breach at a confidence."""
AS_PLANNED = "none"
"""In place of a sizing: every case keeps the planned debt."""
COMPARISONS = ("both", AS_PLANNED, *SIZINGS)
MEASURES = ("equity_irr", "equity_npv", "minimum_dscr")
DEFAULT_PATHS = 5_000
