"""The site template's workings: the mast, the long-term correction, the two indexes and the basis risk."""

from __future__ import annotations

from dataclasses import dataclass

from windcore.wind.correction import METHODS
from workbooks import style
from workbooks.kit import Book, Chart, Series, Sheet, Spill, plain_labels
from workbooks.style import FINE_PERCENT, FOUR_PLACES, PERCENT, THREE_PLACES, TWO_PLACES, WHOLE, WORDS
from workbooks.turbine import CURVE, INDEX_FORMATS

MOST_YEARS = 150
_REFERENCE = "data_reference_dates,data_reference_speeds"
_PAIR = f"data_mast_dates,data_mast_speeds,{_REFERENCE}"
_FARM = "data_farm_dates,data_farm_speeds,data_farm_dates,data_farm_output"
_INDEX_FORMATS = list(INDEX_FORMATS.values())
_LABELS = {
    "shear": "Shear exponent",
    "roughness": "Roughness length, m",
    "rows": "Rows fitted",
    **{f"mean_{n}": f"Mean of sensor {n}, m/s" for n in (1, 2, 3)},
    "scale": "Scale, m/s",
    "calm_share": "Share of calms",
    "mean": "Mean, m/s",
    "distance": "Kolmogorov-Smirnov distance",
    "p_value": "p-value",
    "p_value_error": "Its standard error",
    "plain_p_value": "Textbook p-value",
    "energy_error": "Error in energy",
    "spread_base": "Spread at a mean of 0, m/s",
    "spread_slope": "Its gain for each m/s",
    "site_ratio": "Ratio of mean speeds",
    "shape_ratio": "Ratio of Weibull shapes",
    "period_hours": "Period of the fit, hours",
    "overlap_days": "Overlap, days",
    "offset_hours": "Clock offset, hours",
    "site_mean": "Mast's mean, m/s",
    "reference_mean": "Reference's mean, m/s",
    "long_term_mean": "Long-term mean, m/s",
    "r_squared": "R²",
    "output_spread": "Spread of output, points",
    "residual_spread": "Spread after hedging, points",
    "short": "Periods short",
    "short_unpaid": "Short, and not paid",
    "unpaid_share": "Their share of all periods",
    "paid_not_short": "Paid, and not short",
}


@dataclass(frozen=True)
class MastFits:
    shear: Spill
    weibull: Spill
    histogram: Spill
    height_law: Spill
    spread: Spill
    stuck: Spill


@dataclass(frozen=True)
class LongTerm:
    fit: Spill
    methods: Spill
    ratios: Spill


@dataclass(frozen=True)
class Indexes:
    corrected: Spill
    statistical: Spill


@dataclass(frozen=True)
class Basis:
    months: Spill
    turbine: Spill
    farm: Spill


def write_mast(book: Book) -> MastFits:
    widths = (28, 14, 3, 9, 9, 11, 11, 3, 18, 18, 12, 32)
    sheet = book.sheet(
        "Mast fits",
        "The mast",
        "Shear, the Weibull distribution and the spread, without the flagged periods.",
        widths,
    )
    whole, main = "data_mast,in_heights,in_flagged", "data_mast_main"
    shear = _pairs(
        sheet,
        "Shear",
        "shear_fit",
        _with_profile(f"WIND_SHEAR({whole})"),
        [FOUR_PLACES] * 2 + [WHOLE] + [TWO_PLACES] * 3,
        "shear roughness rows mean_1 mean_2 mean_3",
    )
    formats = [
        THREE_PLACES,
        THREE_PLACES,
        FINE_PERCENT,
        THREE_PLACES,
        WHOLE,
        *[FOUR_PLACES] * 4,
        FINE_PERCENT,
    ]
    formula = f"=WEIBULL_FIT({main},in_flagged,in_weibull_options)"
    names = "shape scale calm_share mean values distance p_value p_value_error plain_p_value energy_error"
    weibull = _pairs(sheet, "Weibull fit of the main sensor", "weibull_law", formula, formats, names)
    formula = _with_profile(f"HEIGHT_LAW({whole},in_weibull_options)")
    law = _pairs(
        sheet,
        "Change of the fit with height",
        "height_model",
        formula,
        [WHOLE] * 2 + [FOUR_PLACES] * 2,
        "model height_law format_version",
    )
    formula = "=WIND_SPREAD(data_mast_dates,data_mast_speeds,in_flagged)"
    spread = _pairs(
        sheet, "Spread within a day", "spread_model", formula, [THREE_PLACES] * 2, "spread_base spread_slope"
    )
    sheet.row = 3
    sheet.section("Share of the time, by m/s", 4, at=4)
    formula = f"=WEIBULL_HISTOGRAM({main},in_bin_width,in_flagged,in_weibull_options)"
    formats = [style.ONE_PLACE, style.ONE_PLACE, FINE_PERCENT, FINE_PERCENT]
    histogram = sheet.spill("speed_bins", formula, formats, 151, at=4, header_lines=1)
    series = [Series("Observed", histogram.series(2)), Series("Weibull", histogram.series(3), "line")]
    title = "The main sensor against its Weibull fit"
    sheet.chart(
        Chart(
            "column", title, "Bin from, m/s", "Share of the time", histogram.series(0), series, "0.0", "0%"
        ),
        (3, 9),
    )
    sheet.put(
        21,
        9,
        "The fit test takes the speeds as independent, so a long, fine record nearly always fails it.",
        style.NOTE,
    )
    sheet.put(
        22,
        9,
        "Judge the fit by its error in energy: its mean cubed speed over the mast's, less 1.",
        style.NOTE,
    )
    sheet.row = 23
    sheet.section("One reading of the main sensor for a week or more: taken as a gap", 4, at=9)
    formula = "=STUCK_PERIODS(data_mast_dates,data_mast_speeds)"
    stuck = sheet.spill("stuck", formula, [style.DATE_TIME] * 2 + [TWO_PLACES], 50, at=9, header_lines=1)
    return MastFits(shear, weibull, histogram, law, spread, stuck)


def write_long_term(sheet: Sheet) -> LongTerm:
    records = f"{_PAIR},data_reference_directions,in_flagged"
    sheet.section("The methods, tested on periods left out of their fits", 5, at=4)
    formula = f"=LONG_TERM_METHODS({records},{CURVE},fit_options)"
    methods = sheet.spill(
        "method_errors",
        formula,
        [WORDS, FINE_PERCENT, FINE_PERCENT, THREE_PLACES, WHOLE],
        6,
        at=4,
        header_lines=1,
        labels=plain_labels(METHODS),
    )
    sheet.section("The reference's yearly mean speeds, m/s", 4, at=4)
    formula = f'=IFERROR(REFERENCE_YEARS({_REFERENCE}),"Under 8 full years")'
    years = sheet.spill(
        "reference_means", formula, [style.YEAR, *[TWO_PLACES] * 3], MOST_YEARS, at=4, header_lines=1
    )
    sheet.row = 3
    formula = f"=SITE_RATIOS({_PAIR},in_flagged,ratio_options)"
    ratios = _pairs(
        sheet,
        "Ratios of the mast to the reference",
        "mast_ratios",
        formula,
        [FOUR_PLACES] * 2,
        "site_ratio shape_ratio",
    )
    formats = [WHOLE] * 4 + [
        style.ONE_PLACE,
        THREE_PLACES,
        style.ONE_PLACE,
        *[THREE_PLACES] * 4,
        FOUR_PLACES,
        FOUR_PLACES,
        WHOLE,
    ]
    formula = f"=LONG_TERM_FIT({records},in_method,{CURVE},fit_options)"
    names = (
        "model long_term_correction format_version method period_hours overlap_days correlation offset_hours "
        "site_mean reference_mean long_term_mean reference_check slope intercept sectors "
    ) + " ".join([*METHODS, *(f"{part}_{n}" for n in range(1, 13) for part in ("slope", "intercept"))])
    fit = _pairs(sheet, "The correction", "correction_model", formula, formats + [FOUR_PLACES] * 72, names)
    errors = [Series("Error", methods.series(1)), Series("Bias", methods.series(2))]
    sheet.chart(
        Chart(
            "column",
            "Cross-validated error in energy",
            "Method",
            "Share of the energy",
            methods.series(0),
            errors,
            None,
            "0%",
        ),
        (3, 10),
    )
    series = [
        Series(name, years.series(column))
        for column, name in enumerate(["Mean speed", "Likeliest step", "Trend"], 1)
    ]
    sheet.chart(
        Chart("curve", "Is the reference steady?", "Year", "m/s", years.series(0), series, "0", "0.0"),
        (21, 10),
    )
    return LongTerm(fit, methods, ratios)


def write_indexes(sheet: Sheet, long_term: LongTerm) -> Indexes:
    sheet.section("From the corrected record", 5)
    record = f"{long_term.fit.table},{_REFERENCE},data_reference_directions"
    formula = f"=LONG_TERM_INDEX({record},{CURVE},hub_level,in_mast_height,used_shear,index_options)"
    corrected = sheet.spill("out_index", formula, _INDEX_FORMATS, MOST_YEARS)
    sheet.row = 3
    sheet.section("Statistical: from each year's Weibull fit at the hub", 7, at=7)
    heights = "hub_level,in_reference_height,used_height_law"
    formula = f"=STATISTICAL_INDEX({_REFERENCE},{CURVE},{heights},statistical_options)"
    statistical = sheet.spill(
        "weibull_years", formula, [*_INDEX_FORMATS, TWO_PLACES, TWO_PLACES], MOST_YEARS, at=7
    )
    sheet.freeze(5)
    return Indexes(corrected, statistical)


def write_basis(sheet: Sheet) -> Basis:
    sheet.row = 20
    sheet.section("The speed's factor by direction", 3, at=17)
    formula = with_farm(f"FARM_SECTORS({_FARM},data_farm_directions,in_outages,farm_sector_options)")
    factors = sheet.spill("farm_factors", formula, [WHOLE, THREE_PLACES, WHOLE], 36, at=17, header_lines=1)
    by_sector = f"data_farm_directions,{factors.table}"
    sheet.row = 3
    sheet.section("The farm's curve", 2, at=4)
    formula = with_farm(f"FARM_CURVE({_FARM},in_outages,{by_sector},farm_fit_options)")
    curve = sheet.spill("fitted_curve", formula, [TWO_PLACES, WHOLE], 55, at=4, header_lines=1)
    series = [Series("Output", curve.series(1))]
    sheet.chart(
        Chart("curve", "The farm's curve", "m/s", "kW", curve.series(0), series, "0", WHOLE),
        (3, 17),
        (420, 300),
    )

    def periods(name: str, heading: str, power: str, sectors: str, at: int) -> Spill:
        sheet.row = 3
        sheet.section(heading, 4, at=at)
        formula = with_farm(f"FARM_OUTPUT({_FARM},{power},in_period,in_outages,{sectors},farm_test_options)")
        return sheet.spill(name, formula, [style.DATE, WHOLE, WHOLE, PERCENT], 2_000, at=at, header_lines=1)

    def risk(name: str, heading: str, table: Spill) -> Spill:
        formats = [WHOLE, THREE_PLACES, TWO_PLACES, TWO_PLACES, THREE_PLACES, WHOLE, WHOLE, PERCENT, WHOLE]
        names = "periods r_squared output_spread residual_spread hedge_ratio short short_unpaid unpaid_share"
        formula = with_farm(f"BASIS_RISK({table.table},{table.table},in_strike)")
        return _pairs(sheet, heading, name, formula, formats, f"{names} paid_not_short")

    by_farm = periods("farm_periods", "By the farm's curve, mean kW", curve.table, by_sector, 7)
    by_turbine = periods("turbine_periods", "By one turbine's curve, mean kW", CURVE, ",", 12)
    sheet.row = 3
    sheet.print_to(58)
    farm = risk("farm_risk", "Risk with the farm's curve", by_farm)
    return Basis(by_farm, risk("turbine_risk", "Risk with the turbine's curve", by_turbine), farm)


def with_farm(formula: str) -> str:
    """A site that is not built yet has no output, and that is no error."""
    return f'=IF(has_farm,{formula},"No farm")'


def _with_profile(formula: str) -> str:
    return f'=IF(has_profile,{formula},"One height")'


def _pairs(sheet: Sheet, heading: str, name: str, formula: str, formats: list[str], names: str = "") -> Spill:
    """`names` are those of its rows, and of any text among its values."""
    sheet.section(heading, 2)
    labels = {name: _LABELS.get(name, label) for name, label in plain_labels(names.split()).items()}
    shown = [WORDS, style.GENERAL]
    return sheet.spill(name, formula, shown, len(formats), row_formats=formats, header_lines=1, labels=labels)
