"""From the index to the P50, the P90 and the price that the farm captures."""

from __future__ import annotations

from workbooks import style, turbine
from workbooks.hedge.index import Index
from workbooks.kit import Book, Sheet, fixed, percent, words

MWH = ("MWh a year", style.WHOLE)
_SHARE = ("", style.PERCENT)
_OUTLOOK_YEARS, _FEWEST_YEARS = 10, 4
_PLACE_ERRORS = "in_measurement_error,in_long_term_error,in_flow_model_error,in_losses_error"


def write_yield(book: Book, index: Index) -> None:
    subtitle = "From the record to the P50, how sure it is, and what the output is worth."
    sheet = book.sheet("Yield", "Yield and market", subtitle, (44, 14, 16, 14, 14))
    sheet.worksheet.set_portrait()
    _write_p50(sheet, index)
    _write_levels(sheet)
    _write_market(sheet)
    _watch(book)


def _write_p50(sheet: Sheet, index: Index) -> None:
    sheet.section("The next ten years' index")
    method = 'IF(TRIM(in_yield_basis)="record mean","normal","drift")'
    formula, formats = (
        f"=INDEX_OUTLOOK({index.used.table},{_OUTLOOK_YEARS},{method})",
        [style.YEAR] + [style.ONE_PLACE] * 4,
    )
    ahead = sheet.spill("ten_years", formula, formats, _OUTLOOK_YEARS, header_lines=1)
    sheet.book.define("first_expected", ahead.cell(1, 1))
    sheet.book.define("first_p90", ahead.cell(1, 2))

    anchor, used = ahead.cell(0, 0), index.used.cell(0, 0)
    short = words("Whole years in the record: {}", "years_priced")[1:]
    reason = (
        f"IF(ISERROR({used}),{index.reason()},IF(years_priced<{_FEWEST_YEARS},{short},WIND_ERROR({anchor})))"
    )
    cell = sheet.put(sheet.row, 1, f'=IF(ISERROR({anchor}),{reason},"")', style.WARNING)
    sheet.book.define("no_index_reason", cell)
    advice = (
        f"There is no result. {{}}. A deal needs {_FEWEST_YEARS} whole years of wind, and should have 15."
    )
    sheet.book.check("The record gives an index", 'no_index_reason=""', words(advice, "no_index_reason"))

    sheet.section("P50")
    built_in = "VLOOKUP(TRIM(in_curve),POWER_CURVES(),2,FALSE)"
    own = f'IF(TRIM(in_curve)="{turbine.OWN_CURVE}",MAX(INDEX(in_own_curve,0,2)),{built_in})'
    sheet.line(
        "rating", "One turbine's rating", f"=IF({turbine.IS_GENERIC},in_rated_kw,{own})", "kW", style.WHOLE
    )
    sheet.line("capacity", "Capacity", "=in_turbines*rating", "kW", style.WHOLE)
    sheet.line(None, "Gross output in the record's mean year", "=p50_output", *MWH)
    points = ("points", style.ONE_PLACE)
    sheet.line("coming_level", "Level of the next ten years", f"=AVERAGE({ahead.column(1)})", *points)
    # A rise is as often a moved mast as a windier climate, so a lender is not asked to count on it.
    formula = '=IF(TRIM(in_yield_basis)="expected level",coming_level,MIN(coming_level,100))'
    sheet.line("p50_level", "Level that the P50 takes", formula, *points)
    sheet.line(
        "modelled_p50",
        "Modelled P50, at that level and after losses",
        "=p50_output*p50_level%*(1-in_losses)",
        *MWH,
    )
    formula = '=IF(in_p50="",modelled_p50,in_p50)*(1+in_output_change)'
    sheet.line("net_p50", "P50 in use", formula, *MWH, look=style.TOTAL)
    sheet.line("net_capacity_factor", "Net capacity factor", "=net_p50/capacity/mwh_a_kw", *_SHARE)


def _write_levels(sheet: Sheet) -> None:
    sheet.section("Uncertainty, as standard deviations of the output")
    unused = 'OR(in_p50<>"",COUNT(in_hub_height,in_measured_height)<2)'
    formula = f"=IF({unused},0,ABS(LOG(in_hub_height/in_measured_height,2)))"
    sheet.line("doublings", "Doublings of height behind the P50", formula, "", style.TWO_PLACES)
    formula = f'=IF(AND(in_p50="",{turbine.IS_GENERIC}),in_generic_error,in_power_curve_error)'
    sheet.line("curve_error", "Power curve error", formula, *_SHARE)
    formula = f'=IF(in_p50_error="",SQRT(SUMSQ({_PLACE_ERRORS},curve_error,doublings*in_height_error)),in_p50_error)'
    sheet.line("lasting_error", "Errors that last for life, together", formula, *_SHARE)
    formula = "=(1-first_p90/first_expected)/NORMSINV(p90_chance)"
    sheet.line("wind_variability", "The wind of one year, from the index", formula, *_SHARE)
    sheet.line(
        "yearly_error",
        "With the other variability",
        "=SQRT(SUMSQ(wind_variability,in_other_variability))",
        *_SHARE,
    )
    sheet.line(
        "one_year_error", "Uncertainty of one year", "=SQRT(SUMSQ(lasting_error,yearly_error))", *_SHARE
    )
    formula = f"=SQRT(lasting_error^2+yearly_error^2/{_OUTLOOK_YEARS})"
    sheet.line("ten_year_error", "Uncertainty of ten years", formula, *_SHARE)

    sheet.section("Output exceeded, in MWh a year before degradation")
    sheet.header(["Level", "Chance", "One year", "Ten years"], [style.WORDS] + [style.GENERAL] * 3)
    for level in (50, 75, 90, 99):
        sheet.put(sheet.row, 1, f"P{level}", style.PLAIN.showing(style.WORDS))
        sheet.book.define(f"p{level}_chance", sheet.put(sheet.row, 2, level / 100, style.PLAIN.showing("0%")))
        for column, span in enumerate(("one_year", "ten_year"), start=3):
            formula = f"=net_p50*MAX(1-{span}_error*NORMSINV(p{level}_chance),0)"
            sheet.book.define(
                f"p{level}_{span}", sheet.put(sheet.row, column, formula, style.PLAIN.showing(style.WHOLE))
            )
        sheet.row += 1


def _write_market(sheet: Sheet) -> None:
    sheet.section('="The site, as if it stood in the market "&in_market')
    heights = "in_hub_height,in_measured_height,in_shear"
    formula = f"=MARKET_CAPTURE(in_market,data_dates,data_speeds,{turbine.CURVE},{heights})"
    labels: dict[str, str | tuple[str, str]] = {
        "Name": "Measure",
        "Mean price": ("Baseload in the market's last fitted year, EUR", style.TWO_PLACES),
        "Capture price": ("Captured at that level, EUR", style.TWO_PLACES),
        "Capacity factor": "Gross capacity factor in the market model",
        "Years": ("Years", style.WHOLE),
    }
    found = sheet.spill("capture", formula, [style.WORDS, style.PERCENT], 6, header_lines=1, labels=labels)
    sheet.row += 1
    formula = f'=IF(in_capture="",{found.lookup("Capture rate")},in_capture)'
    sheet.line("captured_share", "Capture rate in use", formula, *_SHARE, look=style.TOTAL)

    sheet.section("What the hedge covers")
    money = ('=in_currency&" a year"', style.MONEY)
    sheet.line(
        "revenue_to_hedge",
        "P50 at the contract price, times the share hedged",
        "=net_p50*in_power_price*in_hedged_share",
        *money,
    )
    # All 100 points of it, by way of a call: sharing freezes that, so a flex leaves the hedge as it was bought.
    formula = "=IF(revenue_to_hedge>0,INDEX(PREMIUM_BREAKDOWN(100,revenue_to_hedge),2,2),0)"
    sheet.line("hedged_revenue", "The same, which a shared copy holds", formula, *money)


def _watch(book: Book) -> None:
    advice = "Check Consultant's P50, which is in MWh for the whole farm, Turbines and Losses."
    book.plausible("The net capacity factor", "net_capacity_factor", (0.15, 0.55), "", style.PERCENT, advice)
    advice = "Check Consultant's P50, Turbines, Power curve and the heights."
    book.plausible(
        "The consultant's P50 over the modelled one",
        "in_p50/modelled_p50",
        (0.7, 1.3),
        "",
        "0%",
        advice,
        when='in_p50<>""',
    )
    sentence = (
        "The P50 is a screening estimate: wind at {} m is taken to {} m by an assumed Shear, and the P90 allows {} "
        "for that. A lender will want a mast and a Consultant's P50."
    )
    figures = ("in_measured_height", "in_hub_height", percent("doublings*in_height_error"))
    book.alert("The wind was recorded near the hub's height", "doublings<=1.5", words(sentence, *figures))
    sentence = (
        "The wind of the next ten years is expected at {} points of the record's 100, and the P50 takes {}. "
        "If the station changed, give a First year or a Break date on Detail."
    )
    near = 'OR(in_p50<>"",ABS(coming_level-100)<=7)'
    levels = (fixed("coming_level", 1), fixed("p50_level", 1))
    book.alert("The coming wind is near the record's mean", near, words(sentence, *levels))
    sentence = words(
        "Output change on Detail moves the P50 by {}%. Set it to 0 for the base case.", "100*in_output_change"
    )
    book.alert("The P50 is as modelled, or as the consultant gave it", "in_output_change=0", sentence)
