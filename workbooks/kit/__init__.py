"""What templates are built from, so that they all look and behave alike."""

from workbooks.charts import Chart, Series
from workbooks.kit.book import Book
from workbooks.kit.sheet import Column, Sheet
from workbooks.kit.spill import Spill, reference
from workbooks.kit.validation import FRACTION, NOT_NEGATIVE, RATE, Between

__all__ = [
    "FRACTION",
    "NOT_NEGATIVE",
    "RATE",
    "Between",
    "Book",
    "Chart",
    "Column",
    "Series",
    "Sheet",
    "Spill",
    "reference",
]
