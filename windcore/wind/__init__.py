"""Shear, power curves, the production index and its calibration to a site."""

from windcore.wind.alignment import Concurrent, align
from windcore.wind.basis import BasisRisk, basis_risk
from windcore.wind.correction import Correction, LongTermFit, compare_methods, fit_long_term, long_term_speeds
from windcore.wind.curves import (
    PowerCurve,
    curve_catalogue,
    curve_from_cp,
    curve_from_points,
    curve_from_power,
    power_curve,
)
from windcore.wind.diagnostics import (
    Normality,
    Trend,
    bootstrap_intervals,
    detrend,
    exceedance,
    normality,
    quantiles,
    trend,
)
from windcore.wind.farm import FarmRecord, compare_output, farm_record
from windcore.wind.farm_curve import fit_farm_curve, fit_sector_factors
from windcore.wind.flags import blank_flagged, flag_applies
from windcore.wind.homogeneity import Homogeneity, check_homogeneity
from windcore.wind.index import ProductionIndex, production_index
from windcore.wind.sectors import sector_speeds
from windcore.wind.shear import ShearFit, fit_shear, hub_speed, shear_factor
from windcore.wind.speeds import blank_stuck, checked_speeds, stuck_periods
from windcore.wind.spread import DEFAULT_SPREAD, SpreadModel, expected_power, fit_spread
from windcore.wind.statistical import HeightLaw, SiteRatios, fit_height_law, site_ratios, statistical_index
from windcore.wind.weibull import Weibull, WeibullTest, fit_weibull, weibull_histogram, weibull_test

__all__ = [
    "DEFAULT_SPREAD",
    "BasisRisk",
    "Concurrent",
    "Correction",
    "FarmRecord",
    "HeightLaw",
    "Homogeneity",
    "LongTermFit",
    "Normality",
    "PowerCurve",
    "ProductionIndex",
    "ShearFit",
    "SiteRatios",
    "SpreadModel",
    "Trend",
    "Weibull",
    "WeibullTest",
    "align",
    "basis_risk",
    "blank_flagged",
    "blank_stuck",
    "bootstrap_intervals",
    "check_homogeneity",
    "checked_speeds",
    "compare_methods",
    "compare_output",
    "curve_catalogue",
    "curve_from_cp",
    "curve_from_points",
    "curve_from_power",
    "detrend",
    "exceedance",
    "expected_power",
    "farm_record",
    "fit_farm_curve",
    "fit_height_law",
    "fit_long_term",
    "fit_sector_factors",
    "fit_shear",
    "fit_spread",
    "fit_weibull",
    "flag_applies",
    "hub_speed",
    "long_term_speeds",
    "normality",
    "power_curve",
    "production_index",
    "quantiles",
    "sector_speeds",
    "shear_factor",
    "site_ratios",
    "statistical_index",
    "stuck_periods",
    "trend",
    "weibull_histogram",
    "weibull_test",
]
