from .alignment import Concurrent as Concurrent, align as align
from .basis import BasisRisk as BasisRisk, basis_risk as basis_risk
from .correction import (
    Correction as Correction,
    LongTermFit as LongTermFit,
    compare_methods as compare_methods,
    fit_long_term as fit_long_term,
    long_term_speeds as long_term_speeds,
)
from .curves import (
    PowerCurve as PowerCurve,
    curve_catalogue as curve_catalogue,
    curve_from_cp as curve_from_cp,
    curve_from_points as curve_from_points,
    curve_from_power as curve_from_power,
    generic_curve as generic_curve,
    power_curve as power_curve,
)
from .diagnostics import (
    Normality as Normality,
    Trend as Trend,
    adjust_index as adjust_index,
    bootstrap_intervals as bootstrap_intervals,
    detrend as detrend,
    exceedance as exceedance,
    normality as normality,
    quantiles as quantiles,
    trend as trend,
)
from .farm import FarmRecord as FarmRecord, compare_output as compare_output, farm_record as farm_record
from .farm_curve import fit_farm_curve as fit_farm_curve, fit_sector_factors as fit_sector_factors
from .flags import blank_flagged as blank_flagged, flag_applies as flag_applies
from .homogeneity import Homogeneity as Homogeneity, check_homogeneity as check_homogeneity
from .index import (
    ProductionIndex as ProductionIndex,
    capacity_factor_index as capacity_factor_index,
    production_index as production_index,
)
from .sectors import sector_speeds as sector_speeds
from .shear import (
    ShearFit as ShearFit,
    fit_shear as fit_shear,
    hub_speed as hub_speed,
    shear_factor as shear_factor,
)
from .speeds import (
    blank_stuck as blank_stuck,
    checked_speeds as checked_speeds,
    stuck_periods as stuck_periods,
)
from .spread import (
    DEFAULT_SPREAD as DEFAULT_SPREAD,
    SpreadModel as SpreadModel,
    expected_power as expected_power,
    fit_spread as fit_spread,
)
from .statistical import (
    HeightLaw as HeightLaw,
    SiteRatios as SiteRatios,
    fit_height_law as fit_height_law,
    site_ratios as site_ratios,
    statistical_index as statistical_index,
)
from .weibull import (
    Weibull as Weibull,
    WeibullTest as WeibullTest,
    fit_weibull as fit_weibull,
    weibull_histogram as weibull_histogram,
    weibull_test as weibull_test,
)
