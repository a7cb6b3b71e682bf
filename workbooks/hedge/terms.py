"""The hedge's terms in use: each input, or its default where it is blank, in the blocks that the calls take."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from windcore import DEFAULT_SEED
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
    "years": DEFAULT_YEARS,
    "confidence": DEFAULT_CONFIDENCE,
    "method": "normal",
    "other_method": "burn",
    "seed": DEFAULT_SEED,
    **vars(DEFAULT_CHARGES),
}
"""`used_<name>` is `in_<name>`, or this where that is blank."""


def write_terms(book: Book) -> None:
    subtitle = "Each input, or its default where it is blank. Nothing to type here."
    sheet = book.sheet("Terms", "Terms in use", subtitle, (30, 16, 26, 14))
    sheet.header(["Term", "In use", "", "Default"], [style.WORDS] + [style.GENERAL] * 3)
    for name in ("contract", "method", "other_method", "years"):
        _used(sheet, name)
    _used(sheet, "confidence", style.PERCENT)
    _used(sheet, "strike", style.ONE_PLACE)
    _used(sheet, "put_strike", style.ONE_PLACE)
    with sheet.options("bootstrap_options"):
        with sheet.options("call_strike_option"):
            _used(sheet, "call_strike", style.ONE_PLACE)
        with sheet.options("seed_option"):
            _used(sheet, "seed")
    formula = '=IF(used_contract="collar",used_put_strike,used_strike)'
    sheet.line("chosen_strike", "Strike of the chosen contract", formula, "", style.ONE_PLACE)
    with sheet.options("money_options"):
        with sheet.options("width_option"):
            formula = "=used_call_strike-used_put_strike"
            sheet.line(None, "Width", formula, "between a collar's strikes", style.ONE_PLACE)
        sheet.line(None, "Revenue", "=p50_revenue", "", style.WHOLE)
        for name in ("commission", "expenses", "tax"):
            _used(sheet, name, style.PERCENT)
        _used(sheet, "convention")


def _used(sheet: Sheet, name: str, number_format: str = style.GENERAL) -> None:
    look = replace(style.NOTE.showing(number_format), align="right")
    default = sheet.put(sheet.row, REMARK, DEFAULTS[name], look)
    label = name.replace("_", " ").capitalize()
    sheet.line(f"used_{name}", label, f'=IF(in_{name}="",{default},in_{name})', "", number_format)
