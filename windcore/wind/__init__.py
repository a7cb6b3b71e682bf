"""Shear, power curves, the production index and its calibration to a site."""

from windcore.wind.curves import PowerCurve, curve_from_cp, curve_from_power, power_curve
from windcore.wind.index import ProductionIndex, production_index
from windcore.wind.shear import hub_speed, shear_factor

__all__ = [
    "PowerCurve",
    "ProductionIndex",
    "curve_from_cp",
    "curve_from_power",
    "hub_speed",
    "power_curve",
    "production_index",
    "shear_factor",
]
