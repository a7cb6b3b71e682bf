import numpy as np

from windcore.remembering import remembers_last


def test_only_the_same_values_get_the_last_result():
    total = remembers_last(lambda values, scale=1: [scale * values.sum()])
    values = np.arange(4.0)
    first = total(values, scale=2)
    assert total(values.copy(), scale=2) is first
    values[0] = 1
    assert (first, total(values, scale=2), total(values, scale=3)) == ([12], [14], [21])
