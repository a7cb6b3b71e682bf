"""What templates are built from, so that they all look and behave alike."""

from workbooks.charts import Chart, Series
from workbooks.kit.book import Book
from workbooks.kit.sheet import Column, Sheet
from workbooks.kit.spill import Spill, reference
from workbooks.kit.validation import FRACTION, HEIGHT, MONTH, NOT_NEGATIVE, PROBABILITY, RATE, TERM, Between

__all__ = [
    "FRACTION",
    "HEIGHT",
    "MONTH",
    "NOT_NEGATIVE",
    "PROBABILITY",
    "RATE",
    "TERM",
    "Between",
    "Book",
    "Chart",
    "Column",
    "Series",
    "Sheet",
    "Spill",
    "reference",
]
