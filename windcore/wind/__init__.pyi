from .alignment import Concurrent, align
from .basis import BasisRisk, basis_risk
from .correction import Correction, LongTermFit, compare_methods, fit_long_term, long_term_speeds
from .curves import (
    PowerCurve,
    curve_catalogue,
    curve_from_cp,
    curve_from_points,
    curve_from_power,
    power_curve,
)
from .diagnostics import (
    Normality,
    Trend,
    bootstrap_intervals,
    detrend,
    exceedance,
    normality,
    quantiles,
    trend,
)
from .farm import FarmRecord, compare_output, farm_record
from .farm_curve import fit_farm_curve, fit_sector_factors
from .flags import blank_flagged, flag_applies
from .homogeneity import Homogeneity, check_homogeneity
from .index import ProductionIndex, production_index
from .sectors import sector_speeds
from .shear import ShearFit, fit_shear, hub_speed, shear_factor
from .speeds import blank_stuck, checked_speeds, stuck_periods
from .spread import DEFAULT_SPREAD, SpreadModel, expected_power, fit_spread
from .statistical import HeightLaw, SiteRatios, fit_height_law, site_ratios, statistical_index
from .weibull import Weibull, WeibullTest, fit_weibull, weibull_histogram, weibull_test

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
