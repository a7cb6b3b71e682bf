"""The hydro template's inputs: today, the plant and its market."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from xlsxwriter.utility import xl_rowcol_to_cell

from windcore.hydro.path import MAX_YEARS
from windcore.hydro.plant import MAX_PERIODS, UNITS
from windcore.hydro.sizing import QUICK_PERIODS
from windcore.hydro.values import MAX_CLASSES
from workbooks import style
from workbooks.hydro.cases import CASES, OWN_PLANT
from workbooks.hydro.data import RIVER
from workbooks.kit import DAY, FRACTION, MONTH, NOT_NEGATIVE, YEAR, Between, Book, Sheet
from workbooks.kit.sheet import VALUE

ELASTIC, FINITE = "constant elasticity", "finite"
WEEKS = 52
PERIODS = {"month": 12, "week": WEEKS}
OWN_FLOW, OWN_STORAGE, OWN_ENERGY, OWN_PRICE = (
    f"=own_{each}" for each in ("flow", "storage", "energy", "price")
)
INVENTED = {"in_capacity": 900, "in_turbine_limit": 240, "in_head": 45}
"""The sample plant's main figures."""
INVENTED_COSTS = {"in_storage_cost": 40_000, "in_turbine_cost": 300_000, "in_fixed_cost": 200_000_000}
ANY_AMOUNT = NOT_NEGATIVE.usually(0, 1e13, any_size=True)

_YEARS = Between(1, MAX_YEARS, whole=True)


def write_inputs(book: Book) -> None:
    subtitle = "Change the yellow cells. The river and the prices are on the next sheets."
    sheet = book.sheet("Inputs", "Inputs", subtitle, (28, 32, 22, 88))
    sheet.section("Today")
    sheet.input("in_today", "Date", dt.date(2025, 6, 15), valid=DAY)
    _amount(sheet, "in_storage_today", "Storage today", 700, OWN_STORAGE, remark="From 0 to the capacity.")
    remark = "The mean over this period, as seen or forecast."
    _amount(sheet, "in_inflow_today", "Inflow now", None, OWN_FLOW, "the record's median", remark)
    _write_plant(book, sheet)
    _write_market(sheet)
    _write_method(sheet)
    _write_known_year(sheet)
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)


def _write_plant(book: Book, sheet: Sheet) -> None:
    sheet.section("Your plant: the sample's is invented")
    sheet.input("in_site", "River", book.while_sample("Delaware at Port Jervis", RIVER), blank="no name")
    remark = "Blank for no limit, in a typed year only: water values need a capacity."
    _amount(sheet, "in_capacity", "Capacity", INVENTED["in_capacity"], OWN_STORAGE, "no limit", remark)
    _amount(sheet, "in_turbine_limit", "Turbine limit", INVENTED["in_turbine_limit"], OWN_FLOW, "no limit")
    _amount(sheet, "in_min_storage", "Min storage", 100, OWN_STORAGE, "none", "Part of the capacity.")
    _amount(sheet, "in_min_release", "Min release", None, OWN_FLOW, "none", "Output and spill together.")
    remark = "The unit of the inflows, limits and unit costs. Changing it converts none of them."
    with _choice(sheet, "in_unit", "Unit", "m3/s", UNITS, "m3/s", remark) as when:
        head = Between(0.01, 5000).usually(2, 1900)
        sheet.input(
            "in_head",
            "Head",
            INVENTED["in_head"],
            "m",
            style.ONE_PLACE,
            valid=head,
            when=when,
            remark="Net of losses.",
        )
        efficiency = FRACTION.usually(0.6, 0.96)
        sheet.input("in_efficiency", "Efficiency", 0.9, "", style.PERCENT, valid=efficiency, when=when)


def _write_market(sheet: Sheet) -> None:
    sheet.section("Market")
    sheet.input(
        "in_currency", "Currency", "USD", remark="Of the prices and costs. Changing it converts none of them."
    )
    rate = Between(0, 0.99).usually(0.01, 0.2)
    sheet.input(
        "in_rate",
        "Rate of interest",
        0.06,
        "a year",
        style.FINE_PERCENT,
        valid=rate,
        remark="Compounded continuously.",
    )
    remark = "The fall in price for each unit of a period's output. At 0 the plant takes the market's price."
    sheet.input(
        "in_slope", "Slope", 0, '=own_price&" per "&own_energy', "0.00000", valid=ANY_AMOUNT, remark=remark
    )
    remark = (
        "At a constant elasticity the slope is not used, and the reference output fetches the period's price."
    )
    with _choice(
        sheet, "in_demand", "Form of demand", "linear", ("linear", ELASTIC), ELASTIC, remark
    ) as when:
        valid = Between(0.05, 10).usually(0.05, 10)
        sheet.input("in_elasticity", "Elasticity", 0.5, "ratio", style.TWO_PLACES, valid=valid, when=when)
        _amount(
            sheet, "in_reference_output", "Reference output", None, OWN_FLOW, "the mean inflow", when=when
        )
        _amount(
            sheet, "in_price_cap", "Price cap", 500, OWN_PRICE, "no cap", "At least the highest price.", when
        )


def _write_method(sheet: Sheet) -> None:
    sheet.section("Water values")
    sheet.input("in_period", "Period", "month", valid=list(PERIODS), remark="The step of the policy.")
    remark = "The month of period 1; 10 for a water year from October."
    sheet.input("in_first_month", "First month", 1, "month", style.WHOLE, valid=MONTH, remark=remark)
    sheet.input(
        "in_classes",
        "Wetness classes",
        None,
        "classes",
        style.WHOLE,
        valid=Between(1, MAX_CLASSES, whole=True).usually(1, MAX_CLASSES),
        blank="one for every 8 years of record, up to 5",
        remark="They let one dry period follow another; 1 takes periods as independent.",
    )
    remark = "The cost of missing a minimum, for each unit of energy."
    _amount(
        sheet, "in_shortfall_cost", "Shortfall cost", None, OWN_PRICE, "ten times the highest price", remark
    )
    coverage, remark = Between(0.5, 1).usually(0.5, 1), "A year with a lower coverage is left out."
    sheet.input(
        "in_min_coverage", "Min coverage", 0.95, "of a year", style.PERCENT, valid=coverage, remark=remark
    )
    remark = "The percentiles then come from the later years, which the policy has not seen."
    sheet.input(
        "in_fit_until", "Fit until", None, "", style.YEAR, valid=YEAR, blank="all years", remark=remark
    )


def _write_known_year(sheet: Sheet) -> None:
    sheet.section("A known year, and a new plant")
    remark = (
        "A case of Crampes and Moreaux takes its figures from the sheet Cases, and only the life from here."
    )
    sheet.input("in_case", "Case", OWN_PLANT, valid=[OWN_PLANT, *CASES], remark=remark)
    remark = "For capitalised values and sizing."
    sheet.input("in_life", "Life", 50, "years", style.WHOLE, valid=_YEARS.usually(5, 150), remark=remark)
    sheet.input(
        "in_sizing_periods",
        "Size on the sheet up to",
        QUICK_PERIODS,
        "periods a year",
        style.WHOLE,
        valid=Between(0, MAX_PERIODS, whole=True).usually(0, MAX_PERIODS, any_size=True),
        remark="A finer typed year is slow to size at every change, so it waits for the Sizing study on the ribbon.",
    )
    for name, label, per, remark in (
        ("in_storage_cost", "Storage cost", '&" per "&own_storage', ""),
        ("in_turbine_cost", "Turbine cost", '&" per "&own_flow', ""),
        ("in_fixed_cost", "Fixed cost", "", "Include the present value of upkeep."),
    ):
        sheet.input(
            name,
            label,
            INVENTED_COSTS[name],
            f"=in_currency{per}",
            style.WHOLE,
            valid=ANY_AMOUNT,
            remark=remark,
        )
    remark = "The most that the site allows."
    _amount(sheet, "in_max_capacity", "Max capacity", None, OWN_STORAGE, "no limit", remark)
    _amount(sheet, "in_max_turbine_limit", "Max turbine limit", None, OWN_FLOW, "no limit", remark)
    remark = "For the known year's path alone: the value of capacity and sizing always take the life."
    with _choice(sheet, "in_horizon", "Horizon", "for ever", ("for ever", FINITE), FINITE, remark) as when:
        _amount(
            sheet, "in_start_storage", "Start storage", 200, OWN_STORAGE, "the minimum storage", when=when
        )
        _amount(sheet, "in_end_storage", "End storage", None, OWN_STORAGE, "the start storage", when=when)
        sheet.input(
            "in_years", "Years", 2, "years", style.WHOLE, valid=_YEARS.usually(1, 100), blank="1", when=when
        )


@contextmanager
def _choice(
    sheet: Sheet, name: str, label: str, value: str, choices: Sequence[str], wakes: str, remark: str
) -> Iterator[str]:
    """A drop-down. The inputs written inside are grey unless it reads `wakes`; it yields that condition."""
    sheet.input(name, label, value, valid=choices, remark=remark)
    first = sheet.row
    yield f'{name}="{wakes}"'
    asleep = {
        "type": "formula",
        "criteria": f'={xl_rowcol_to_cell(first - 1, VALUE, True, True)}<>"{wakes}"',
        "format": sheet.book.workbook.add_format({"font_color": "#8C8C8C", "bg_color": "#F2F2F2"}),
    }
    sheet.worksheet.conditional_format(first, VALUE, sheet.row - 1, VALUE, asleep)


def _amount(
    sheet: Sheet,
    name: str,
    label: str,
    value: float | None,
    unit: str,
    blank: str = "",
    remark: str = "",
    when: str = "",
) -> None:
    """An amount of any size, since the river sets the scale: `checks.py` watches its ratio to the river."""
    sheet.input(
        name, label, value, unit, style.ONE_PLACE, valid=ANY_AMOUNT, blank=blank, when=when, remark=remark
    )
