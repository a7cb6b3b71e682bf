import numpy as np
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError
from windcore.readers import ChoiceError
from windcore.readers.spelling.numbers import parse_numbers
from windcore.readers.spelling.shapes import as_cells


def parsed(*texts, **options):
    return parse_numbers(as_cells(list(texts)), np.arange(len(texts)) + 1, **options).values.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u202f234,50",
        "1'234.5",
        "+1.2345E3",
        "1,2345e+03",
        "€1,234.50",
        "1.234,50 €",
    ],
)
def test_spellings(text):
    assert parsed(text) == [1234.5]


@pytest.mark.parametrize("text", ["-4.5", "−4,5", "(4.5)", "4.5-", "-$4.50", "$-4.5", "'-4.5"])
def test_negatives(text):
    assert parsed(text) == [-4.5]


def test_other_cells_settle_a_lone_mark():
    assert parsed("1.234", "12,5") == [1234, 12.5]
    assert parsed("1.234", "12.5") == [1.234, 12.5]
    assert parsed("1.234", "0.125") == [1.234, 0.125]
    assert parsed("1,234", "12,34,567") == [1234, 1_234_567]


@pytest.mark.parametrize("texts", [("1.234", "5.678"), ("1,234", "950"), ("1.234", "1.5", "1,5")])
def test_an_unsettled_mark_is_asked_for(texts):
    with pytest.raises(ChoiceError, match=r"line 1: .*--decimal"):
        parsed(*texts)


def test_the_flag_the_quantity_and_the_other_columns_settle_it(read):
    assert read("date;MWh\n2024-01-13;1.234\n", decimal="comma").values[0] == 1234
    assert read("date;wind\n2024-01-13;1,234\n").values[0] == 1.234
    assert read("date;MWh;price\n2024-01-13;1.234;40,5\n", column="MWh").values[0] == 1234
    assert read("date,MWh\n2024-01-13,1.234\n").values[0] == 1.234
    with pytest.raises(ChoiceError, match="--decimal"):
        read("date,MWh\n2024-01-13,1.234\n2024-01-14,950\n")
    with pytest.raises(InputError, match="line 2"):
        read("date;MWh\n2024-01-13;1.5\n", decimal="comma")


@pytest.mark.parametrize(
    "text", ["1 2", "1.2.3", "1,23.4", "--4", "(-4)", "4.2*", "<0.5", "3-4", "inf", "TRUE", "1e", "٣"]
)
def test_what_is_not_a_number(text):
    with pytest.raises(InputError, match="is not a number"):
        parsed(text)


@given(st.lists(st.floats(-1e29, 1e29), min_size=1), st.sampled_from(["{!r}", "{:.2f}", "{:.9f}", "{:.4e}"]))
def test_every_value_is_the_one_python_reads(values, spelling):
    texts = [spelling.format(value) for value in values]
    assert parsed(*texts, decimal=".") == [float(text) for text in texts]
