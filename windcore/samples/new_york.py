"""The daily wind model published for New York."""

from __future__ import annotations


def new_york_model() -> dict[str, float]:
    """The parameters of Aydin (2019, ch. 3), fitted to 20 years of daily means, as a model table."""
    return {
        "box_cox": 0.102,
        "mean_0": 1.776,
        "mean_cos_1": 0.1898,
        "mean_sin_1": 0.04138,
        "mean_cos_2": -0.04005,
        "mean_sin_2": -0.03889,
        "ar_1": 0.4112,
        "ar_2": -0.1315,
        "ar_3": 0.0348,
        "var_0": 0.1126,
        "var_cos_1": 0.01932,
        "var_sin_1": 0.006428,
        "var_cos_2": -0.007358,
        "var_sin_2": -0.005342,
        "var_cos_3": -0.00512,
        "var_sin_3": -0.003049,
        "var_cos_4": -0.00089,
        "var_sin_4": -0.00623,
    }
