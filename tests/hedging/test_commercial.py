import pytest

from windcore.errors import InputError
from windcore.hedging import Charges, commercial_premium


@pytest.mark.parametrize(("convention", "total"), [("shares", 43_620), ("compounded", 42_765)])
def test_reference_values(convention, total):
    bill = commercial_premium(1.48, 24_200 * 83.8, Charges(convention=convention))
    assert bill.total == pytest.approx(total, abs=0.5)
    assert bill.technical + bill.commission + bill.expenses + bill.tax == pytest.approx(bill.total)
    assert bill.commission == pytest.approx(0.1 * bill.total / 1.09)


def test_a_rebate_bears_no_charges():
    assert commercial_premium(-2, 1000).total == -20


def test_impossible_charges():
    with pytest.raises(InputError, match="leave nothing"):
        Charges(0.6, 0.4)
    with pytest.raises(InputError, match=r"give 0\.1"):
        Charges(commission=10)


def test_a_revenue_of_nothing_points_to_a_blank_power_price():
    with pytest.raises(InputError, match="the power price or the P50 output that it comes from is blank"):
        commercial_premium(2.5, 0)
