"""The input sheet of the farm, its calendar, its owner and the display."""

from __future__ import annotations

from windcore.finance import project, terms
from windcore.finance.timeline import TIMINGS
from workbooks.finance import units
from workbooks.finance.form import (
    LONGEST_LIFE,
    PROJECT_YEAR,
    Form,
)
from workbooks.kit import FRACTION, MONTH, NOT_NEGATIVE, RATE, Between
from workbooks.style import GENERAL, PERCENT, TWO_PLACES, WHOLE, YEAR


def write_project(form: Form) -> None:
    sheet = form.book.sheet(
        "Project", "Project", "Change the blue cells, here and on the next seven sheets.", (40, 24, 22, 78)
    )
    sheet.section("Farm")
    sheet.input("in_project_name", "Name", "Example wind farm")
    sheet.input(
        "in_description", "Description", "Invented figures", remark="Shown with the name on the reports."
    )
    form.setting(
        sheet,
        "turbines",
        "Turbines",
        "",
        WHOLE,
        Between(1, whole=True),
        "The yield below does not follow it.",
    )
    form.setting(sheet, "rating_kw", "Rating of one turbine", "kW", WHOLE, NOT_NEGATIVE)
    form.setting(
        sheet, "rotor_diameter", "Rotor diameter", "m", WHOLE, NOT_NEGATIVE, "For the figures per m²."
    )
    form.setting(sheet, "yield_mwh", "Yield of the whole farm", "MWh a year", WHOLE, NOT_NEGATIVE)
    form.setting(
        sheet, "margin", "Less a margin of", "of the yield", PERCENT, FRACTION, "What is left is the P50."
    )
    form.setting(
        sheet,
        "uncertainty",
        "Uncertainty",
        "of the P50",
        PERCENT,
        FRACTION,
        "One standard deviation; it sets the lender's P-level.",
    )
    sheet.section("Calendar")
    form.setting(
        sheet,
        "commissioning_year",
        "Year of commissioning",
        "",
        YEAR,
        Between(1900, 2200, whole=True),
        "This is year 0.",
    )
    form.setting(sheet, "commissioning_month", "Month of commissioning", "1 to 12", YEAR, MONTH)
    form.setting(
        sheet,
        "dating",
        "Dated at the",
        valid=project.DATINGS,
        remark="The first and last years are prorated by month.",
    )
    form.setting(
        sheet,
        "life",
        "Life",
        "years",
        YEAR,
        Between(1, LONGEST_LIFE, whole=True),
        "For an existing farm, the life that remains.",
    )
    form.setting(
        sheet, "timing", "A year's cash falls at its", valid=TIMINGS, remark="For the NPV and the IRR."
    )
    sheet.section("Owner")
    form.setting(sheet, "owner", "Owner", valid=terms.OWNERS, remark="Picks a column of the Presets sheet.")
    form.preset(sheet, "shares", "Shares held", WHOLE, NOT_NEGATIVE, "For a shareholder or a member.")
    form.preset(
        sheet,
        "share_mwh",
        "Yearly production of one share, MWh",
        GENERAL,
        NOT_NEGATIVE,
        "For a shareholder or a member.",
        unless="in_total_shares",
    )
    form.setting(
        sheet,
        "total_shares",
        "Or the number of shares in all",
        "",
        WHOLE,
        NOT_NEGATIVE,
        "For a shareholder or a member.",
    )
    form.preset(sheet, "own_consumption_mwh", "Own consumption, MWh a year", GENERAL, NOT_NEGATIVE)
    form.preset(
        sheet,
        "retail_price",
        "Retail price that it avoids, per MWh",
        TWO_PLACES,
        NOT_NEGATIVE,
        "Only with own consumption. It follows inflation.",
    )
    sheet.section("Inflation and discount rates")
    form.setting(sheet, "inflation", "Inflation", "a year", PERCENT, RATE)
    form.setting(
        sheet,
        "inflation_first_year",
        "First year with higher prices",
        "from 0",
        YEAR,
        PROJECT_YEAR,
        "Growth of the selling prices starts then too.",
    )
    form.setting(
        sheet,
        "discount_rate",
        "Rate for the project's NPV",
        "a year",
        PERCENT,
        RATE,
        "Before financing and tax.",
    )
    form.setting(
        sheet, "equity_discount_rate", "Rate for the equity's NPV", "a year", PERCENT, RATE, "After tax."
    )
    form.setting(
        sheet,
        "energy_cost_rate",
        "Rate for the cost of energy",
        "a year",
        PERCENT,
        RATE,
        "A real rate: the costs are at constant prices.",
    )
    sheet.section("Target and sensitivities")
    with sheet.options("in_options"):
        sheet.input(
            "in_target_irr",
            "Target IRR",
            0.1,
            "on equity, after tax",
            PERCENT,
            valid=RATE,
            remark="The model finds the price that gives it.",
        )
        sheet.input(
            "in_price_element",
            "Price element",
            None,
            remark="The name of the row of Prices to solve for; blank takes the first.",
        )
        sheet.input("in_swing", "Swing", 0.1, "of amounts", PERCENT, valid=Between(0, 0.9))
        sheet.input(
            "in_rate_swing", "Rate swing", 0.01, "on interest and inflation", PERCENT, valid=Between(0, 0.05)
        )
    sheet.section("Display")
    units.write_inputs(sheet)
