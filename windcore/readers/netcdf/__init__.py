"""From a reanalysis grid to one dated column."""
