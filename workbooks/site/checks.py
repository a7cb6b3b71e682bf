"""The site template's checks and alerts."""

from __future__ import annotations

from workbooks import style, turbine
from workbooks.kit import Book, fixed, percent, words
from workbooks.site.workings import Basis, Indexes, LongTerm, MastFits


def write_checks(book: Book, mast: MastFits, long_term: LongTerm, indexes: Indexes, basis: Basis) -> None:
    fit, months = long_term.fit, basis.months
    for name, table in (("corrected", indexes.corrected), ("statistical", indexes.statistical)):
        book.check(
            f"The kept years of the {name} index average 100",
            f"ABS(AVERAGE({table.column(1)})-100)<1E-6",
            f"The {name} index does not average 100. Shorten a reference whose years do not fit the sheet Index.",
        )
    book.check(
        "The histogram holds all of the time",
        f"ABS(SUM({mast.histogram.column(2)})-1)<1E-9",
        "The histogram does not fit the sheet Mast fits. Choose a wider Histogram bin.",
    )
    line = f"{fit.lookup('slope')}*{fit.lookup('reference_mean')}+{fit.lookup('intercept')}"
    book.identity(
        "The correction returns the mast's mean over the overlap",
        f"ABS({line}-out_measured_mean)<1E-6",
    )
    book.identity(
        "R² is the one that Excel's RSQ gives",
        f"IF(has_farm,ABS(RSQ({months.column(2)},{months.column(1)})-out_r_squared)<1E-9,TRUE)",
    )
    _check_sizes(book)
    _alert_on_fits(book, mast, long_term, indexes, basis)


def _check_sizes(book: Book) -> None:
    turbine.check_wind(book, "data_mast_speeds", "in_mast_height", what="The mast")
    turbine.check_wind(book, "data_reference_speeds", "in_reference_height", what="The reference")
    turbine.check_wind(book, "data_farm_speeds", "hub_level", what="The sheet Farm")
    turbine.check_capacity_factor(book, "out_capacity_factor")
    book.alert(
        "The clock's offset is 0, or 5 minutes or more",
        "OR(N(in_offset_hours)=0,ROUND(60*ABS(N(in_offset_hours)),0)>=5)",
        "Offset hours is under 5 minutes. Give it in hours, and not as a time of day: 1:30 is 1.5.",
    )
    advice = "Check that each Height of column is that of its sensor, and that all are in one unit."
    shear = ("The mast's shear", "used_shear", (0.03, 0.45), "", style.THREE_PLACES)
    book.plausible(*shear, advice, when='in_shear=""')


def _alert_on_fits(book: Book, mast: MastFits, long_term: LongTerm, indexes: Indexes, basis: Basis) -> None:
    verdict, years = long_term.fit.lookup("reference_check"), f"COUNT({indexes.corrected.column(1)})"
    energy, apart = mast.weibull.lookup("energy_error"), "out_statistical_output/out_output-1"
    periods = basis.farm.lookup("periods")
    for label, condition, sentence, *figures in (
        (
            "The reference is tested, and shows no break or drift",
            f'LEFT({verdict},3)="No "',
            "The reference: {}. Use a steady record of 8 years or more, or only the years after a break.",
            verdict,
        ),
        (
            "The mast's main sensor is never stuck",
            f"COUNT({mast.stuck.column(0)})=0",
            "The mast's main sensor gave one reading for a week or more, which is taken as a gap. "
            "Check the periods on the sheet Mast fits against the mast's log.",
        ),
        (
            "The shear is measured or given",
            'OR(has_profile,in_shear<>"",hub_level=in_mast_height)',
            "The mast has one height, so a shear of 1/7 lifts it to the hub. Give the site's Shear on Inputs.",
        ),
        (
            "The overlap is a year or more",
            "out_overlap>=365",
            "The mast and the reference share only {} days, so some seasons are missed. Measure for a full year.",
            fixed("out_overlap"),
        ),
        (
            "The index has at least 15 years",
            f"{years}>=15",
            "The index has only {} years, too few to fix its spread. Use a reference of 15 years or more.",
            years,
        ),
        (
            "The Weibull fit gives the mast's energy within 5%",
            f"ABS({energy})<=0.05",
            "The Weibull fit misses the mast's energy by {}. Rely on the corrected index, not the statistical one.",
            percent(energy, 2),
        ),
        (
            "The two indexes agree on P50 output within 5%",
            f"ABS({apart})<=0.05",
            "The statistical index's P50 output is {} from the corrected record's. "
            "Check Height of the reference, and compare the methods on the sheet Long term.",
            percent(apart, 2),
        ),
        (
            "Basis risk rests on at least 12 periods",
            f"IF(has_farm,{periods}>=12,TRUE)",
            "Basis risk rests on only {} periods. Give a longer record on the sheet Farm, or an earlier "
            "Last day of the fit.",
            periods,
        ),
        (
            "The farm's curve gives its mean output within 5%",
            "IF(has_farm,ABS(out_level_error)<=0.05,TRUE)",
            "The farm's curve misses its mean output by {} in the periods tested. "
            "Fit it on more years before setting a strike in MWh.",
            percent("out_level_error", 2),
        ),
    ):
        book.alert(label, condition, words(sentence, *figures))
