"""The input sheets of the farm, its calendar and its owner, and of its yield."""

from __future__ import annotations

import calendar

from windcore.finance import project, terms, timeline
from workbooks.finance import units
from workbooks.finance.form import CURRENCY, FORM, LONGEST_LIFE, Form, share
from workbooks.kit import MONTH, NOT_NEGATIVE, RATE, Between, Sheet, percent, words
from workbooks.style import GENERAL, PERCENT, TWO_PLACES, WHOLE, YEAR

_COUNT = NOT_NEGATIVE.usually(0, 1e9, any_size=True)
_LOSSES = {
    "wake_loss": ("Wakes and blockage", 0.25),
    "availability_loss": ("Availability", 0.12),
    "electrical_loss": ("Electrical", 0.06),
    "turbine_loss": ("Turbine performance", 0.08),
    "environmental_loss": ("Icing and other environmental", 0.15),
    "curtailment_loss": ("Curtailment", 0.2),
    "margin": ("Any further margin", 0.3),
}
_ERRORS = {
    "measurement_error": "Wind measurement",
    "long_term_error": "Long-term correction",
    "flow_model_error": "Flow model and shear",
    "power_curve_error": "Power curve",
    "losses_error": "Wakes and other losses",
}


def write_project(form: Form) -> None:
    sheet = form.book.sheet(
        "Project", "Project", "Change the yellow cells, here and on the next seven sheets.", FORM
    )
    sheet.section("Farm")
    named = "IF(AND(in_turbines={turbines},in_yield_mwh={yield_mwh}),".format(**form.example["settings"])
    sheet.input(
        "in_project_name",
        "Name",
        f'={named}"Example wind farm","Wind farm")',
        blank="no name",
        remark="Type over it.",
    )
    sheet.input("in_description", "Description", f'={named}"Invented figures","")', blank="none")
    turbines = Between(1, 100_000, whole=True).usually(1, 500)
    form.setting(
        sheet, "turbines", "Turbines", "in the farm", WHOLE, turbines, "The yield does not follow it."
    )
    form.setting(sheet, "rating_kw", "Rating of one turbine", "kW", WHOLE, NOT_NEGATIVE.usually(200, 25_000))
    diameter = NOT_NEGATIVE.usually(20, 300)
    form.setting(sheet, "rotor_diameter", "Rotor diameter", "m", WHOLE, diameter, blank="no figures per m²")
    _calendar(form, sheet)
    _owner(form, sheet)
    sheet.section("Inflation and discount rates")
    form.setting(sheet, "inflation", "Inflation", "a year", PERCENT, RATE.usually(0.005, 0.15, or_zero=True))
    first = Between(0, LONGEST_LIFE, whole=True).usually(0, 5)
    remark = "Growth of the selling prices starts then too."
    form.setting(sheet, "inflation_first_year", "First year with higher prices", "", YEAR, first, remark)
    for name, label, remark in (
        ("discount_rate", "Rate for the project's NPV", "Before financing and tax."),
        ("equity_discount_rate", "Rate for the equity's NPV", "After tax."),
        ("energy_cost_rate", "Rate for the cost of energy", "A real rate: the costs are at constant prices."),
    ):
        form.setting(sheet, name, label, "a year", PERCENT, RATE.usually(0.01, 0.25, or_zero=True), remark)
    sheet.section("Target and sensitivities")
    remark = "The model finds the price that gives it, which makes each edit slower."
    target = RATE.usually(0.02, 0.3)
    sheet.input(
        "in_target_irr",
        "Target IRR",
        None,
        "on equity, after tax",
        PERCENT,
        valid=target,
        blank="none",
        remark=remark,
    )
    sheet.input("in_price_element", "Row of Prices to solve for", None, blank="the first")
    sheet.input("in_swing", "Swing", 0.1, "of amounts", PERCENT, valid=Between(0, 0.9).usually(0.01, 0.5))
    swing = Between(0, 0.05).usually(0.001, 0.05)
    sheet.input("in_rate_swing", "Rate swing", 0.01, "on rates", PERCENT, valid=swing)
    sheet.section("Display")
    units.write_inputs(sheet)


def _calendar(form: Form, sheet: Sheet) -> None:
    sheet.section("Calendar")
    year = Between(1900, 2200, whole=True).usually(1980, 2080)
    form.setting(
        sheet, "commissioning_year", "Year of commissioning", "", YEAR, year, "As planned, before any delay."
    )
    form.setting(sheet, "commissioning_month", "Month of commissioning", "1 to 12", YEAR, MONTH)
    form.setting(sheet, "dating", "Dated at the", valid=project.DATINGS)
    life = Between(1, LONGEST_LIFE, whole=True).usually(5, LONGEST_LIFE)
    form.setting(sheet, "life", "Life", "years", YEAR, life, "For an existing farm, the life that remains.")
    remark = "All but calendar years count from commissioning."
    form.setting(sheet, "periods", "Periods", valid=list(timeline.PERIODS), remark=remark)
    remark = "For the NPV and the IRR."
    form.setting(sheet, "timing", "A period's cash falls at its", valid=timeline.TIMINGS, remark=remark)
    form.setting(sheet, "day_count", "Day count", valid=timeline.DAY_COUNTS, remark=remark)


def _owner(form: Form, sheet: Sheet) -> None:
    sheet.section("Owner")
    form.setting(sheet, "owner", "Owner", valid=terms.OWNERS, remark="Picks a column of the Presets sheet.")
    holder = "For a shareholder or a member."
    form.preset(sheet, "shares", "Shares held", WHOLE, _COUNT, holder, unit="shares")
    label = "Yearly production of one share, MWh"
    form.preset(sheet, "share_mwh", label, GENERAL, _COUNT, holder, unless="in_total_shares", unit="MWh")
    form.setting(
        sheet, "total_shares", "Or the number of shares in all", "shares", WHOLE, _COUNT, holder, "not used"
    )
    form.preset(sheet, "own_consumption_mwh", "Own consumption, MWh a year", GENERAL, _COUNT, unit="MWh")
    label, remark = "Retail price that it avoids, per MWh", "It follows inflation."
    form.preset(sheet, "retail_price", label, TWO_PLACES, _COUNT, remark, unit=CURRENCY)


def write_yield(form: Form) -> None:
    subtitle = "From the energy assessment. The sheet Production gives the P50 and the P90."
    sheet = form.book.sheet("Yield", "Yield and its uncertainty", subtitle, FORM)
    sheet.section("Gross to net")
    gross, remark = (
        NOT_NEGATIVE.usually(100, 1e7, any_size=True),
        "For a net P50, enter it here and set the losses to 0.",
    )
    form.setting(sheet, "yield_mwh", "Gross yield of the whole farm", "MWh a year", WHOLE, gross, remark)
    for name, (label, most) in _LOSSES.items():
        form.setting(sheet, name, label, "of what is left", PERCENT, share(0.003, most))
    yearly = Between(0, 0.1).usually(0.0005, 0.02, or_zero=True)
    form.setting(sheet, "degradation", "Degradation", "a year", "0.00%", yearly, "From the second year.")
    sheet.section("Errors that last for life, as standard deviations of the output")
    for name, label in _ERRORS.items():
        form.setting(sheet, name, label, "of the P50", PERCENT, share(0.005, 0.2))
    sheet.section("Variation from year to year")
    wind, remark = (
        Between(0, 1).usually(0.02, 0.2),
        "The standard deviation of the index: the part that a hedge covers.",
    )
    form.setting(sheet, "wind_variability", "Wind variability", "of the P50", PERCENT, wind, remark)
    remark = "What the index misses in a year: a hedge's basis risk."
    form.setting(
        sheet, "other_variability", "Other variability", "of the P50", PERCENT, share(0.005, 0.15), remark
    )
    remark = "A transformer, a cable or a serial defect."
    form.setting(
        sheet, "outage_chance", "Chance of a major outage", "a year", PERCENT, share(0.003, 0.25), remark
    )
    remark = "After insurance. Its mean belongs in Availability."
    form.setting(
        sheet, "outage_share", "Output lost in one", "of that year's", PERCENT, share(0.02, 1), remark
    )
    sheet.section("Seasons")
    for month, name in enumerate(calendar.month_name[1:], start=1):
        form.setting(
            sheet, f"season_{month}", name, "of a year's output", PERCENT, Between(0, 1).usually(0.01, 0.25)
        )
    total = f"SUM({','.join(f'in_season_{month}' for month in range(1, 13))})"
    sentence = words(
        "The months on Yield add up to {}, and are scaled to 100%. Check them.", percent(total, 1)
    )
    form.book.alert("The seasons add up to 100%", f"ABS({total}-1)<0.01", sentence)
