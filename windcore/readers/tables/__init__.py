"""From rows of cells to one dated column."""
