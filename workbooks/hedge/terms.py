"""The hedge's terms in use: each input, or its default where it is blank, in the blocks that the calls take."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from windcore import DEFAULT_SEED
from windcore.hedging.backtest import WINDOW
from windcore.hedging.commercial import DEFAULT_CHARGES
from windcore.hedging.pricing import DEFAULT_YEARS
from windcore.hedging.rules import DEFAULT_CONFIDENCE
from workbooks import style
from workbooks.kit import Book, Sheet
from workbooks.kit.sheet import REMARK

DEFAULTS: dict[str, Any] = {
    "contract": "put",
    "strike": 100.0,
    "put_strike": 99.5,
    "call_strike": 100.5,
    "strike_basis": "index",
    "years": DEFAULT_YEARS,
    "confidence": DEFAULT_CONFIDENCE,
    "method": "drift",
    "other_method": "normal",
    "window": WINDOW,
    "seed": DEFAULT_SEED,
    **vars(DEFAULT_CHARGES),
}
"""`used_<name>` is `in_<name>`, or this where that is blank."""

RECENT_YEARS = 10


def write_terms(book: Book, comparisons: bool = True) -> None:
    """Without `comparisons`, only what `write_index` and `write_prices` need.

    `chosen_strike` is as typed, and each `*_points` is a strike in points of the index, whatever the strike basis.
    """
    subtitle = "Each input, or its default where it is blank. Nothing to type here."
    sheet = book.sheet("Terms", "Terms in use", subtitle, (34, 16, 26, 14), prints=False)
    sheet.header(["Term", "In use", "", "Default"], [style.WORDS] + [style.GENERAL] * 3)
    for name in ("contract", "method", "years", "convention"):
        _used(sheet, name)
    for name in ("confidence", "commission", "expenses", "tax"):
        _used(sheet, name, style.PERCENT)
    _used(sheet, "strike", style.ONE_PLACE)
    _used(sheet, "put_strike", style.ONE_PLACE)
    with sheet.options("backtest_options"):
        if comparisons:
            _used(sheet, "window")
            others = 'IF(OR(used_method="drift",used_method="normal",used_method="burn"),"",","&used_method)'
            sheet.line(None, "Methods", f'="drift,normal,burn"&{others}')
        _used(sheet, "call_strike", style.ONE_PLACE)
        _used(sheet, "strike_basis")
    formula = '=IF(used_contract="collar",used_put_strike,used_strike)'
    sheet.line("chosen_strike", "Strike of the chosen contract", formula, "", style.ONE_PLACE)
    sheet.line("recent_years", "Recent years", RECENT_YEARS, "for the recent payout")
    if comparisons:
        _used(sheet, "other_method")
        with sheet.options("seed_option"):
            _used(sheet, "seed")
        with sheet.options("adjust_options"):
            for name in ("first_month", "start_year"):
                label = name.replace("_", " ").capitalize()
                sheet.line(None, label, f'=IF(in_{name}="","",in_{name})', "", style.YEAR)
        with sheet.options("grid_options"):
            sheet.line(None, "Strike basis", "=used_strike_basis")
            formula = "=used_call_strike-used_put_strike"
            sheet.line("collar_width", "Width", formula, "between a collar's strikes", style.ONE_PLACE)

    sheet.section("Strikes in points of the index")
    formula = '=IF(used_strike_basis="expected",expected_level%,1)'
    sheet.line("strike_scale", "Points for each unit of strike", formula, "", style.THREE_PLACES)
    for name, label, typed in (
        ("strike", "Strike", "used_strike"),
        ("put", "Put strike", "used_put_strike"),
        ("chosen", "Strike of the chosen contract", "chosen_strike"),
    ):
        sheet.line(f"{name}_points", label, f"={typed}*strike_scale", "points", style.TWO_PLACES)
    with sheet.options("call_strike_option"):
        sheet.line("call_points", "Call strike", "=used_call_strike*strike_scale", "points", style.TWO_PLACES)


def _used(sheet: Sheet, name: str, number_format: str = style.GENERAL) -> None:
    look = replace(style.NOTE.showing(number_format), align="right")
    default = sheet.put(sheet.row, REMARK, DEFAULTS[name], look)
    typed = f"TRIM(in_{name})" if isinstance(DEFAULTS[name], str) else f"in_{name}"
    label = name.replace("_", " ").capitalize()
    sheet.line(f"used_{name}", label, f'=IF({typed}="",{default},{typed})', "", number_format)
