import numpy as np
import pytest
from scipy import linalg

from xl_addin.functions.hedging import portfolio as functions

# Three uncorrelated farms of mean 100 and deviation 6.6.
VALUES = (100 + 6.6 * np.sqrt(7 / 8) * linalg.hadamard(8)[:, 1:4]).tolist()
TABLE = [["Year", "North", "South", "West"]] + [[2000 + i, *row] for i, row in enumerate(VALUES)]


def test_loading_of_a_swap_and_the_default_collar():
    assert functions.portfolio_loading(TABLE, [1, 1, 1], "swap")[0][0] == pytest.approx(
        1.4683 / np.sqrt(3), abs=1e-4
    )
    assert functions.portfolio_loading(VALUES, [0, 5, 0])[0][0] == pytest.approx(1.361, abs=1e-3)
    capped = functions.portfolio_loading(
        TABLE, [1, 0, 0], "put", None, 5, None, [["cap", 7.85], ["put strike", 100]]
    )
    assert capped[0][0] == pytest.approx(2.718, abs=1e-3)


@pytest.mark.parametrize(
    "weights",
    [
        [1, 2, 5],
        [["Weight"], [1], [2], [5], [None]],
        [["West", 5], ["North", 1], ["South", 2]],
        [["West", "North", "South"], [5, 1, 2]],
        [["Farm", "MW"], ["West", 5], [None, None], ["north", 1], ["South", 2]],
        [["Farm", "Index", "Revenue"], ["West", 90, 5], ["North", 90, 1], ["South", 90, 2]],
    ],
)
def test_weights_in_order_or_by_name(weights):
    assert [row[1] for row in functions.portfolio_allocation(TABLE, weights, "swap")[1:]] == [
        0.125,
        0.25,
        0.625,
    ]


@pytest.mark.parametrize(
    ("weights", "reason"),
    [
        ([["West", 5], ["Nort", 1], ["South", 2]], "Did you mean 'North'"),
        ([["Farm", "MW"], ["West", 5], ["North", None], ["South", 2]], "row 3"),
        ([["Farm", "MW"], ["West", 5], [None, 1], ["South", 2]], "row 3: expected a farm's name"),
        ([1, 2], "each of the 3 farms"),
    ],
)
def test_bad_weights(weights, reason):
    assert reason in functions.portfolio_loading.evaluate(TABLE, weights).reason


def test_years_without_a_header_are_not_taken_for_a_farm():
    assert "mean is about 100" in functions.portfolio_loading.evaluate(TABLE[1:], [1, 1, 1, 1]).reason


def test_reports():
    summary = dict(functions.portfolio_summary(TABLE, [1, 1, 1], "put"))
    assert summary["Farms hedged alone"] == pytest.approx(3.192, abs=1e-3)
    assert summary["Premium on the pooled index"] == pytest.approx(3.192 / np.sqrt(3), abs=1e-3)
    assert 0 < summary["Standard error"] < 0.002
    assert dict(functions.portfolio_likeness(TABLE, [1, 1, 1]))[
        "Worth in independent farms"
    ] == pytest.approx(3)
    assert functions.portfolio_correlation(TABLE)[2] == ["South", pytest.approx(0), 1, pytest.approx(0)]
    assert functions.portfolio_risk(TABLE, [1, 1, 1], "swap")[2][2] == pytest.approx(0.35, abs=1e-4)
    change = functions.portfolio_change(TABLE, [1, 0, 0], [1, 1, 0], "swap")
    assert change[3][3] == pytest.approx(1.4683 * (np.sqrt(0.5) - 1), abs=1e-4)


def test_settlement_takes_the_allocation_table():
    farms = [["Farm", "Revenue", "Index"], ["North", 100, 90], ["South", 100, 110], ["West", 0, 100]]
    shares = functions.portfolio_allocation(TABLE, farms, "swap")
    statement = functions.portfolio_settlement(farms, farms, "swap", shares, "South")
    assert [row[4] for row in statement[1:]] == pytest.approx([8.962, 0, 0, 0, -8.962], abs=1e-3)
