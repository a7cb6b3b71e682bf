import numpy as np
import pytest

from windcore.errors import InputError
from windcore.hedging import Contract, call, collar, put, swap

LEVELS = [80, 95, 99.5, 100, 100.5, 104, 120]


@pytest.mark.parametrize(
    ("contract", "payouts"),
    [
        (put(100), [20, 5, 0.5, 0, 0, 0, 0]),
        (put(100, 7.85), [7.85, 5, 0.5, 0, 0, 0, 0]),
        (call(100, 10), [0, 0, 0, 0, 0.5, 4, 10]),
        (swap(99), [19, 4, -0.5, -1, -1.5, -5, -21]),
        (swap(100, 10), [10, 5, 0.5, 0, -0.5, -4, -10]),
        (collar(99.5, 100.5), [19.5, 4.5, 0, 0, 0, -3.5, -19.5]),
        (collar(98, 100, 10), [10, 3, 0, 0, -0.5, -4, -10]),
    ],
)
def test_payouts(contract, payouts):
    assert contract.payout(LEVELS) == pytest.approx(payouts)
    assert np.isnan(contract.payout(np.nan))


def test_kinks_and_description():
    assert collar(98, 101, 10).kinks() == [88, 98, 101, 111]
    assert call(5, 2).kinks() == [5, 7]
    assert Contract(" Collar ", 98, 10, 101).describe() == "Collar 98 / 101, cap 10"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("colar", 100), "Did you mean 'collar'"),
        (("put", np.nan), "strike must be a finite"),
        (("put", 100, 0), "cap must be above 0"),
        (("put", 100, None, 101), "belongs to a collar"),
        (("collar", 100), "call_strike must be a number"),
        (("collar", 101, None, 99), "must not be above its call strike"),
    ],
)
def test_bad_terms_are_named(arguments, reason):
    with pytest.raises(InputError, match=reason):
        Contract(*arguments)
