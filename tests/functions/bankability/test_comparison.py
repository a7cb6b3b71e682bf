import numpy as np
import pytest
from scipy import stats

from workbooks.finance.hedge import COMPARISON_FORMATS
from xl_addin.commands.studies.bankability import CHEAPEST_FORMATS
from xl_addin.functions.bankability import comparison as functions

INDEX = [[92], [100], [108]]  # Mean 100, deviation 8.
FARM = (
    [["turbines", 1], ["rating_kw", 5000], ["yield_mwh", 10_000], ["commissioning_year", 2030], ["life", 15]],
    [["Name", "Price"], ["Tariff", 100]],
    [["Name", "Kind", "Amount"], ["Farm", "investment", 9e6]],
    [["Name", "Kind", "Rate", "Amount", "Years"], ["Bank", "annuity", 0.05, 6e6, 10]],
    *[None] * 5,
)
HEDGES = [["Contract", "Years", "Notional"], ["swap", None, None], [None, None, None], ["Put", 3, 0.5]]
OPTIONS = [["basis risk", 0], ["paths", 500], ["tax", 0]]


def test_comparison():
    header, *rows = functions.hedge_comparison(INDEX, HEDGES, *FARM, OPTIONS)
    table = {row[0]: row[1:] for row in rows}
    premium, annuity = stats.norm.ppf(0.65) * 8 / np.sqrt(10) / 0.75, (1 - 1.05**-10) / 0.05
    assert header == ["Measure", "Unhedged", "Swap 100", "Put 100, on 50%, 3 years"]
    one_debt = functions.hedge_comparison(INDEX, HEDGES, *FARM, [*OPTIONS, ["sizing", "none"]])
    assert [row[0] for row in one_debt[1:]] == list(COMPARISON_FORMATS)
    assert table["Commercial premium, points a year"][:2] == ["", pytest.approx(premium)]
    assert table["Debt carried at the confidence"][1] == pytest.approx(
        (100 - premium) * 1e4 / 1.1 * annuity, rel=1e-4
    )


def test_laws_and_breaches():
    laws = functions.hedge_laws("Minimum DSCR", INDEX, HEDGES, *FARM, OPTIONS)
    assert len(laws) == 24
    assert laws[1][2] == pytest.approx(laws[-1][2])
    breaches = functions.hedge_breaches(INDEX, HEDGES, *FARM, [*OPTIONS, ["covenant", 2]])
    assert breaches[1] == [2031, 1, 1, 1]
    assert breaches[-1][0] == 2040


def test_cheapest():
    found = dict(
        functions.cheapest_hedge(
            INDEX, "put", *FARM, [*[[*row, None] for row in OPTIONS], ["strikes", 70, 90]]
        )[1:]
    )
    assert list(found) == list(CHEAPEST_FORMATS)
    assert (found["Covenant met"], found["Strike"]) == (True, 90)
    assert found["Chance of a breach"] <= 0.1


@pytest.mark.parametrize(("row", "reason"), [(["put", 3, 80], "give 0.8"), (["put", 20, 1], "outlasts")])
def test_a_bad_hedge_names_its_row(row, reason):
    error = functions.hedge_comparison.evaluate(INDEX, [*HEDGES, row], *FARM, OPTIONS)
    assert "hedges, row 5" in error.reason
    assert reason in error.reason


def test_an_error_given_as_a_fraction_is_refused():
    assert (
        "give 3.5"
        in functions.hedge_comparison.evaluate(INDEX, HEDGES, *FARM, [["yield error", 0.035]]).reason
    )


def test_a_strike_given_as_a_fraction_is_refused():
    error = functions.hedge_comparison.evaluate(
        INDEX, [["Contract", "Strike"], ["put", 0.92]], *FARM, OPTIONS
    )
    assert "hedges, row 2" in error.reason
