import pytest

from windcore import weather, wind
from windcore.errors import InputError


def test_the_published_turbine_loses_1_73_for_each_tick_of_1_13():
    assert weather.contracts_needed(2.5, 69.15, 1.13) == pytest.approx(1.73 / 1.13, abs=0.002)
    assert weather.contracts_needed(100, 50, losses=0.1) == pytest.approx(45)


def test_the_published_delivery_contract():
    table = weather.delivery_loss([90, 100, 110], 100, 0.2, 0.5, 1)
    assert table["Penalty"].tolist() == [10, 0, 0]
    assert table["Loss"].tolist() == pytest.approx([10, 0, 3])
    assert weather.delivery_loss([110], 100, 0.5, 0.2, 1)["Loss"][0] == 0


def test_the_expected_loss_is_the_mean_over_plain_paths(plain_paths, new_york):
    days, index = ("2027-01-01", "2027-01-31"), weather.weather_index("capacity factor")
    output = 240 * wind.power_curve().capacity_factor(plain_paths(new_york, *days, 20_000)[1]).ravel()
    sampled = 31 * weather.delivery_loss(output, 40, 60, 80, 100).mean().drop("Output")
    exact = weather.expected_delivery_loss(new_york, *days, index, 10, 40, 60, 80, 100)
    assert exact == pytest.approx(sampled.to_dict(), rel=0.01)
    with pytest.raises(InputError, match="at most 240"):
        weather.expected_delivery_loss(new_york, *days, index, 10, 4000, 60, 80, 100)
