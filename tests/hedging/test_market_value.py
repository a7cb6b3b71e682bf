import numpy as np
import pytest

from windcore.errors import InputError
from windcore.hedging import bachelier_value, black_scholes_value, call, put, swap


def test_bachelier():
    at_the_money = np.exp(-0.03 * 0.5) * 6.6 * np.sqrt(0.5 / (2 * np.pi))
    assert bachelier_value(put(98), 98, 6.6, 0.03, 0.5) == pytest.approx(at_the_money)
    assert bachelier_value(swap(100), 98, 6.6, 0.03) == pytest.approx(2 * np.exp(-0.03))


def test_black_scholes_textbook_case():
    # Spot 42, strike 40, rate 10%, volatility 20%, six months.
    forward = 42 * np.exp(0.05)
    assert black_scholes_value(call(40), forward, 0.2 * forward, 0.1, 0.5) == pytest.approx(4.7594, abs=1e-4)
    assert black_scholes_value(put(40), forward, 0.2 * forward, 0.1, 0.5) == pytest.approx(0.8086, abs=1e-4)


@pytest.mark.parametrize("value", [bachelier_value, black_scholes_value])
def test_at_maturity_the_value_is_the_payout(value):
    assert value(put(100), 97, 6.6, 0.05, 0) == 3
    with pytest.raises(InputError, match="fraction"):
        value(put(100), 97, 6.6, 5)
