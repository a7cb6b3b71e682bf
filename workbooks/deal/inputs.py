"""The deal's inputs: a first sheet that is enough for an answer, and the detail with its defaults."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from windcore.samples.market import MARKETS
from workbooks import style, turbine
from workbooks.hedge import inputs as hedge
from workbooks.kit import MONTH, YEAR, Between, Book, Sheet, words
from workbooks.kit.sheet import FORM_WIDTHS, REMARK
from workbooks.kit.wording import expression

MOST_LIFE, MOST_TENOR, MOST_BUILDING_MONTHS = 35, 30, 36
FLEXES = (  # noqa: SIM905
    "losses p50 output_change degradation power_price contract_growth market_price capture capital_cost "
    "contingency fixed_cost overheads variable_cost lease rate inflation tax_rate discount_rate"
).split()
"""The inputs that a reader of the shared copy may change, with the debt and the hedge held."""

_INVENTED = (  # noqa: SIM905
    "curve hub_height turbines losses power_price contract_years market market_price capital_cost fixed_cost "
    "commissioning_year rate tenor tax_rate"
).split()
_PRICE = Between(0).usually(15, 400)
_DSCR = Between(1, 10)
_PER_MWH, _PER_KW_YEAR = '=in_currency&" per MWh"', '=in_currency&" per kW a year"'


def write_inputs(book: Book) -> None:
    subtitle = "Change the yellow cells, and import your wind or paste it on the sheet Record."
    first = book.sheet("Inputs", "Inputs", subtitle, (28, 26, 19, 58, 11))
    subtitle = (
        "Defaults, which a first answer can leave as they are. They are assumptions, not market quotes."
    )
    detail = book.sheet("Detail", "Detail", subtitle, FORM_WIDTHS)
    _farm(first, detail)
    _uncertainty(detail)
    _sales(first, detail)
    _costs(first, detail)
    _loan(first, detail)
    _hedge(first, detail)
    _mark_invented(first)
    for sheet in (first, detail):
        sheet.worksheet.set_portrait()
    for entry in book.entries:
        if entry.name and entry.name.removeprefix("in_") in FLEXES:
            book.define(entry.name.replace("in_", "flex_", 1), entry.cells)


def _share(sheet: Sheet, name: str, label: str, value: Any, unit: str, usual: Any, **declared: Any) -> None:
    """A fraction that is usually within `usual`, or 0."""
    valid = Between(0, declared.pop("most", 1)).usually(*usual, or_zero=True)
    sheet.input(f"in_{name}", label, value, unit, style.FINE_PERCENT, valid=valid, **declared)


def _count(
    sheet: Sheet, name: str, label: str, value: int, unit: str, bounds: Any, usual: Any, remark: str = ""
) -> None:
    valid = Between(*bounds, whole=True).usually(*usual)  # type: ignore[misc]
    sheet.input(f"in_{name}", label, value, unit, style.WHOLE, valid=valid, remark=remark)


def _cover(sheet: Sheet, name: str, label: str, value: float, usual: Any, remark: str = "") -> None:
    sheet.input(
        f"in_{name}", label, value, "times", style.MULTIPLE, valid=_DSCR.usually(*usual), remark=remark
    )


def _farm(first: Sheet, detail: Sheet) -> None:
    hedge.write_turbine(first, "IEA_Reference_3.4MW_130", 110)
    detail.section("The index")
    with detail.options("in_index_options"):
        detail.line(None, "Turbines", "=in_turbines", "from Inputs")
        turbine.write_farm_options(first, detail, lost=0.14)
        with detail.options("speed_unit_option"):
            detail.line(None, "Speed unit", "m/s", remark="Import data converts other units.")
        hedge.write_year_options(detail)
    hedge.write_years(detail)
    valid, remark = Between(1).usually(500, 2e7, any_size=True), "The whole farm's first year, net of losses."
    p50 = ("in_p50", "Consultant's P50", None, "MWh a year", style.WHOLE)
    first.input(*p50, valid=valid, blank="the modelled one", remark=remark)

    detail.section("Yield")
    remark = "Expected level: the drift method's next ten years. Record mean: all years in use."
    bases = ("lower of the two", "expected level", "record mean")
    detail.input("in_yield_basis", "P50 basis", bases[0], valid=bases, remark=remark)
    valid, remark = (
        Between(-0.9, 1).usually(-0.3, 0.3),
        "Moves the P50, whoever made it: for a flex, type −10%.",
    )
    detail.input(
        "in_output_change", "Output change", 0.0, "of the P50", style.PERCENT, valid=valid, remark=remark
    )
    _share(detail, "degradation", "Degradation", 0.002, "a year", (0.0005, 0.016), most=0.1)
    remark = "October to March. About 60% in northern Europe."
    _share(detail, "winter_share", "Winter's share", 0.6, "of output", (0.3, 0.7), remark=remark)


def _uncertainty(detail: Sheet) -> None:
    detail.section("Uncertainty, as standard deviations of the output")
    for name, label, value, remark in (
        ("measurement_error", "Measurement error", 0.04, ""),
        ("long_term_error", "Long-term error", 0.03, ""),
        ("flow_model_error", "Flow model error", 0.04, "From the record's place to the turbines'."),
        ("height_error", "Height error", 0.03, "For each doubling from the record's height to the hub's."),
        ("power_curve_error", "Power curve error", 0.02, ""),
        ("generic_error", "Generic curve error", 0.05, "Replaces the last, for a generic turbine."),
        ("losses_error", "Losses error", 0.02, ""),
        ("other_variability", "Other variability", 0.015, "From year to year, beside the wind's."),
    ):
        _share(detail, name, label, value, "", (0.005, 0.2), remark=remark)
    remark = "All that lasts for life, without the variability from year to year."
    _share(
        detail,
        "p50_error",
        "Consultant's uncertainty",
        None,
        "",
        (0.02, 0.2),
        blank="the errors above",
        remark=remark,
    )


def _sales(first: Sheet, detail: Sheet) -> None:
    first.section("Sales")
    first.input("in_currency", "Currency", "EUR")
    remark = "Of the power contract. It also values the hedge's points."
    first.input(
        "in_power_price", "Contract price", 86.0, _PER_MWH, style.TWO_PLACES, valid=_PRICE, remark=remark
    )
    _count(
        first, "contract_years", "Power contract's term", 15, "years", (0, MOST_LIFE), (0, 25), "0 for none."
    )
    remark = "Gives the capture rate. Elsewhere, take the most alike, or type a Capture rate on Detail."
    first.input("in_market", "Market", "FR", valid=list(MARKETS), remark=remark)
    remark = "Baseload in the first year. It rises with inflation."
    first.input(
        "in_market_price", "Market price", 68.0, _PER_MWH, style.TWO_PLACES, valid=_PRICE, remark=remark
    )

    detail.section("Sales")
    _share(detail, "contract_share", "Share under contract", 1.0, "of output", (0.1, 1))
    _share(detail, "contract_growth", "Contract indexation", 0.006, "a year", (0.001, 0.05), most=0.5)
    valid = Between(0, 2).usually(0.5, 1.1)
    detail.input(
        "in_capture",
        "Capture rate",
        None,
        "of baseload",
        style.PERCENT,
        valid=valid,
        blank="the market model's",
    )
    _share(
        detail,
        "inflation",
        "Inflation",
        0.02,
        "a year",
        (0.005, 0.1),
        most=0.5,
        remark="From the second year.",
    )
    valid, remark = Between(0.001, 0.5).usually(0.02, 0.2), "Nominal, for present values."
    detail.input(
        "in_discount_rate", "Discount rate", 0.07, "a year", style.PERCENT, valid=valid, remark=remark
    )


def _costs(first: Sheet, detail: Sheet) -> None:
    first.section("Costs and tax")
    valid, remark = Between(1).usually(600, 8_000), "Turbines, works, grid and development, before financing."
    first.input(
        "in_capital_cost",
        "Capital cost",
        1_480,
        '=in_currency&" per kW"',
        style.WHOLE,
        valid=valid,
        remark=remark,
    )
    valid, remark = Between(0).usually(10, 200), "Other operating costs are on Detail."
    first.input(
        "in_fixed_cost", "Maintenance", 32.0, _PER_KW_YEAR, style.ONE_PLACE, valid=valid, remark=remark
    )
    first.input(
        "in_commissioning_year", "Commissioning year", 2028, "", style.YEAR, valid=YEAR.usually(2000, 2060)
    )
    _share(first, "tax_rate", "Tax on profit", 0.25, "", (0.05, 0.5), remark="Losses are carried forward.")

    detail.section("Construction and life")
    _share(
        detail,
        "contingency",
        "Contingency",
        0.04,
        "of capital cost",
        (0.01, 0.25),
        remark="Taken to be spent.",
    )
    _count(
        detail,
        "construction_months",
        "Construction",
        18,
        "months",
        (0, MOST_BUILDING_MONTHS),
        (0, 36),
        "Spending is even.",
    )
    detail.input("in_commissioning_month", "Commissioning month", 12, "at its end", style.WHOLE, valid=MONTH)
    detail.input("in_drawing", "Drawing", "pro rata", valid=("pro rata", "equity first"))
    _count(detail, "life", "Life", 25, "years", (1, MOST_LIFE), (15, MOST_LIFE))
    detail.section("Operating costs, working capital and tax")
    valid = Between(0).usually(2, 100, or_zero=True)
    detail.input(
        "in_overheads", "Insurance, grid and management", 14.0, _PER_KW_YEAR, style.ONE_PLACE, valid=valid
    )
    valid = Between(0).usually(0.5, 25, or_zero=True)
    detail.input("in_variable_cost", "Balancing", 2.5, _PER_MWH, style.TWO_PLACES, valid=valid)
    _share(detail, "lease", "Land lease", 0.03, "of sales", (0.005, 0.15))
    valid = Between(0, 90).usually(5, 90, or_zero=True)
    detail.input("in_receivable_days", "Sales are received after", 30, "days", style.WHOLE, valid=valid)
    detail.input("in_payable_days", "Costs are paid after", 30, "days", style.WHOLE, valid=valid)
    _count(detail, "tax_lag", "Tax is paid after", 6, "months", (0, 6), (0, 6))
    _count(
        detail,
        "tax_years",
        "Tax depreciation",
        15,
        "years",
        (1, 60),
        (3, 30),
        "Straight line. The books use the life.",
    )


def _loan(first: Sheet, detail: Sheet) -> None:
    first.section("Loan")
    _share(
        first,
        "rate",
        "Interest rate",
        0.0525,
        "a year",
        (0.01, 0.15),
        most=0.5,
        remark="Fixed, margin included.",
    )
    _count(first, "tenor", "Tenor", 15, "years", (1, MOST_TENOR), (5, 25), "From commissioning.")
    _cover(first, "dscr", "DSCR at P90", 1.2, (1, 2), "On contracted cash. The other tests are on Detail.")
    valid = Between(0, 0.95).usually(0.3, 0.9, or_zero=True)
    first.input("in_gearing_cap", "Gearing cap", 0.8, "of all funds", style.PERCENT, valid=valid)
    first.book.check(
        "The loan ends within the life", "in_tenor<=in_life", "The Tenor is longer than the Life. Shorten it."
    )

    detail.section("Loan")
    _count(
        detail, "p_years", "The sizing's P90 is over", 1, "years", (1, 30), (1, 20), "Lenders take 1 or 10."
    )
    _cover(detail, "merchant_dscr", "Merchant DSCR at P90", 1.7, (1, 3), "On cash from the market.")
    _cover(detail, "p99_dscr", "DSCR at one-year P99", 1.0, (1, 1.6))
    _cover(
        detail,
        "lock_up_dscr",
        "Lock-up DSCR",
        1.1,
        (1, 1.6),
        "Over twelve months. Under it, the owners get nothing.",
    )
    _cover(detail, "covenant_dscr", "Covenant DSCR", 1.05, (1, 1.5))
    _count(detail, "reserve_months", "Debt service reserve", 6, "months", (0, 12), (0, 12))
    _share(detail, "arrangement_fee", "Arrangement fee", 0.02, "of the loan", (0.0025, 0.04), most=0.2)
    _share(detail, "commitment_fee", "Commitment fee", 0.007, "a year, undrawn", (0.001, 0.02), most=0.2)
    _share(detail, "cash_rate", "Interest on cash", 0.015, "a year", (0.001, 0.08), most=0.5)
    _share(detail, "overdraft_rate", "Interest on an overdraft", 0.08, "a year", (0.02, 0.2), most=0.5)


def _hedge(first: Sheet, detail: Sheet) -> None:
    first.section("Wind hedge, from commissioning")
    detail.section("Wind hedge")
    hedge.write_contract(first, detail, basis="expected", years=5)
    remark = "Of the P50 at the contract price. 0 for no hedge."
    _share(first, "hedged_share", "Revenue hedged", 1.0, "", (0.1, 1.5), most=3, remark=remark)
    basis = (
        '"A strike of 100 is the level expected over the term, or the P50 year. See Strike basis on Detail."'
    )
    first.note(f'=IF(used_strike_basis="expected",{basis},"")', 4)
    detail.section("Charges on the premium")
    hedge.write_loadings(detail)


def _mark_invented(sheet: Sheet) -> None:
    """Beside each figure that the template made up, a mark that stays until it is changed or confirmed."""
    book, column = sheet.book, REMARK + 1
    sheet.section("When the figures are yours")
    remark = "TRUE clears the marks on figures that happen to equal the template's."
    sheet.input("in_confirmed", "Inputs confirmed", False, remark=remark)
    word, labels = f'IF({book.is_sample()},"invented","placeholder")', []
    for entry in book.entries:
        if entry.name and entry.name.removeprefix("in_") in _INVENTED:
            untouched = f"AND({entry.name}={expression(entry.sample)},in_confirmed<>TRUE)"
            look = replace(style.WARNING, size=9, indent=1)
            mark = sheet.put(entry.area[0], column, f'=IF({untouched},{word},"")', look)
            labels.append(f'IF({mark}="","",", {entry.label}")')
    listed = sheet.put(sheet.row, column, "=MID(" + "&".join(labels) + ",3,999)", style.Style(";;;"))
    sentence = "These inputs are {} figures, not a real deal's: {}. Replace them, or set Inputs confirmed."
    book.alert("The inputs are the deal's own", f'{listed}=""', words(sentence, word, listed))
