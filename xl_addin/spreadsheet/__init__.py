"""Excel's files and formulas. It knows nothing of wind or of the add-in."""
