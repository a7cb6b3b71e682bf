"""What templates are built from, so that they all look and behave alike."""

from workbooks.charts import Chart, Series
from workbooks.kit.book import Book
from workbooks.kit.entry import Entry
from workbooks.kit.sample_rows import SampleColumn
from workbooks.kit.sheet import Column, Sheet
from workbooks.kit.spill import Spill, reference
from workbooks.kit.validation import (
    DAY,
    FRACTION,
    HEIGHT,
    MONTH,
    NOT_NEGATIVE,
    PROBABILITY,
    RATE,
    SEED,
    TERM,
    YEAR,
    Between,
)
from workbooks.kit.wording import day, fixed, percent, plain_labels, words

__all__ = [
    "DAY",
    "FRACTION",
    "HEIGHT",
    "MONTH",
    "NOT_NEGATIVE",
    "PROBABILITY",
    "RATE",
    "SEED",
    "TERM",
    "YEAR",
    "Between",
    "Book",
    "Chart",
    "Column",
    "Entry",
    "SampleColumn",
    "Series",
    "Sheet",
    "Spill",
    "day",
    "fixed",
    "percent",
    "plain_labels",
    "reference",
    "words",
]
