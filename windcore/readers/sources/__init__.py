"""A text file or a worksheet, opened as rows of cells."""
