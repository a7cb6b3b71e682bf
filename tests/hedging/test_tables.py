import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError, LimitError
from windcore.hedging import Normal, burn_table, collar, payoff_table, price_grid, put

LAW = Normal(100, 6.6)


def test_grid():
    grid = price_grid(put(0), LAW, [95, 100], [1, 3, 5])
    assert list(grid.loc[100]) == pytest.approx([2.633, 3.192, 3.118], abs=1e-3)
    assert (grid.loc[95] < grid.loc[100]).all()
    assert price_grid(collar(10, 11), LAW, [99.5], [3]).iloc[0, 0] == pytest.approx(1.361, abs=1e-3)
    with pytest.raises(InputError, match="whole"):
        price_grid(put(0), LAW, [100], [1.5, 3])
    with pytest.raises(LimitError):
        price_grid(put(0), LAW, np.arange(100_000), [1, 3, 5])


def test_payoff_table():
    assert payoff_table(put(100), [90, 110], 3).to_numpy().tolist() == [[90, 10, 7, 97], [110, 0, -3, 107]]
    assert {92.15, 100} <= set(payoff_table(put(100, 7.85))["Index"])


def test_burn_table():
    table = burn_table(pd.Series([90.0, 104, 98, 95], [2000, 2001, 2003, 2004]), put(100), 2, 1)
    assert list(table["Year"]) == [2000, 2001, 2002, 2003, 2004]
    np.testing.assert_array_equal(table["Hedged index"], [99, 103, np.nan, 99, 99])
    np.testing.assert_array_equal(table["Term mean payout"], [np.nan, 5, np.nan, np.nan, 3.5])
