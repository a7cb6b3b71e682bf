import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.hedging import put, swap
from windcore.hedging.portfolio import settlement_statement

OUTCOMES, REVENUES = pd.Series([120, 80, 95], ["North", "South", "West"]), [1000, 1000, 2000]


def test_the_entity_passes_each_farms_own_settlement_through():
    table = settlement_statement(OUTCOMES, REVENUES, put(100), [3, 4, 2])
    assert list(table["Party"]) == ["North", "South", "West", "Pooling entity", "Seller"]
    assert list(table["Net"]) == [-30, 160, 60, 0, -190]


def test_on_the_pooled_index_the_entity_is_left_with_the_gap():
    assert list(settlement_statement([120, 80], [50, 50], put(100), basis="pooled")["Net"]) == [0, 10, -10, 0]
    assert settlement_statement(OUTCOMES, REVENUES, swap(100), basis="pooled")["Net"][3] == pytest.approx(0)


@pytest.mark.parametrize("defaulted", [["north"], [1]])
def test_a_default_leaves_the_other_farms_amounts_as_they_were(defaulted):
    table = settlement_statement(OUTCOMES, REVENUES, swap(100), 1, defaulted)
    assert list(table["Net"]) == [0, 190, 80, 0, -270]
    assert (table["Party"][0], table["Cancelled"][0]) == ("North (in default)", -210)
    assert list(table["Next weight"][:3]) == pytest.approx([0, 1 / 3, 2 / 3])


def test_every_farm_in_default_and_an_unknown_one():
    assert not settlement_statement(OUTCOMES, REVENUES, put(100), 1, [1, 2, 3], "pooled")["Net"].any()
    with pytest.raises(InputError, match="Did you mean 'North'"):
        settlement_statement(OUTCOMES, REVENUES, put(100), 1, ["Nort"])
