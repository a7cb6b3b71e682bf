"""The deal as the engine takes it, and what comes back: the loan, the cases, and its own accounts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from workbooks import style
from workbooks.deal.inputs import MOST_TENOR
from workbooks.deal.rows import COLUMNS
from workbooks.deal.tables import MOST_CASES
from workbooks.kit import Book, Sheet, Spill, reference, words

PAYMENTS = 2 * MOST_TENOR
LEVELS = ("P50", "P90", "P99")
_TABLES = "deal_prices,deal_budget,deal_loans,deal_costs,deal_depreciation,,,"
_PERIOD_COLUMNS = 100
_SAME_NAME = (  # noqa: SIM905
    "turbines life commissioning_year commissioning_month construction_months drawing degradation other_variability "
    "inflation discount_rate p_years merchant_dscr p99_dscr gearing_cap lock_up_dscr covenant_dscr reserve_months "
    "cash_rate overdraft_rate receivable_days payable_days"
).split()
_SETTINGS = {
    "periods": "half-years",
    "timing": "end",
    "losses": "carried forward",
    "inflation_first_year": 2,
    **{name: f"=TRIM(in_{name})" if name == "drawing" else f"=in_{name}" for name in _SAME_NAME},
    "rating_kw": "=rating",
    "yield_mwh": "=net_p50",
    "flow_model_error": "=lasting_error",
    "wind_variability": "=wind_variability",
    **{f"season_{month}": f"=INDEX(month_shares,{month})" for month in range(1, 13)},
    "p_level": "=p90_chance",
    "target_dscr": "=in_dscr",
    "operating_tax_rate": "=in_tax_rate",
    "tax_lag_months": "=in_tax_lag",
}
_HEDGE = {
    "hedge": "=used_contract",
    "hedge_strike": "=chosen_points",
    "hedge_call_strike": '=IF(used_contract="collar",call_points,"")',
    "hedge_cap": '=IF(in_cap="","",in_cap)',
    "hedge_premium": "=premium*IF(premium>0,charge_factor,1)",
    "hedge_years": "=used_years",
    "hedge_tick": "=p50_revenue%",
    "hedge_index": "=expected_level",
}
_ROWS: dict[str, Sequence[Sequence[Any]]] = {
    "prices": (
        ("Name", "Kind", "Price", "Profile", "Growth", "Share", "Term", "Capture"),
        ("Contract", "fixed price", "=in_power_price", "growth", "=in_contract_growth",
         "=in_contract_share*(in_contract_years>0)", "=MAX(in_contract_years,1)"),
        ("Market", "merchant", "=in_market_price", "inflation", None, None, None, "=captured_share"),
    ),
    "budget": (("Name", "Amount", "Depreciation class"), ("Farm", "=budget", 1)),
    "loans": (
        ("Name", "Kind", "Rate", "Years", "Payments a year", "Arrangement fee", "Commitment fee"),
        ("Senior loan", "sculpted", "=in_rate", "=in_tenor", 2, "=in_arrangement_fee", "=in_commitment_fee"),
    ),
    "costs": (
        ("Name", "Basis", "Value"),
        ("Maintenance", "per kW", "=in_fixed_cost"),
        ("Insurance, grid and management", "per kW", "=in_overheads"),
        ("Balancing", "per MWh", "=in_variable_cost"),
        ("Land lease", "share of sales", "=in_lease"),
    ),
    "depreciation": (("Name", "Depreciation class", "Model", "Rate"), ("Farm", 1, "straight line", "=1/in_tax_years")),
    "levels": (("Name", "P level"), *((level, f"={level.lower()}_chance") for level in LEVELS)),
}  # fmt: skip


@dataclass(frozen=True)
class Sized:
    """`cover` holds the DSCR by timeline column, for each of `LEVELS` with the hedge and without, on one loan."""

    tests: Spill
    cases: Spill
    break_even: Spill
    periods: Spill
    cover: Mapping[tuple[str, bool], str]


def write_engine(book: Book) -> Sized:
    """It names `repayments`, `facility`, `debt_share`, `binding_test` and `unhedged_facility`."""
    tests = _write_sizing(book)
    cases, break_even = _write_cases(book)
    _write_arguments(book)
    subtitle = (
        "The engine's own accounts of the base case, and the DSCR at each level with the hedge and without."
    )
    sheet = book.sheet(
        "Engine", "The engine's accounts", subtitle, [13] * (_PERIOD_COLUMNS + 7), prints=False
    )
    top, cover = sheet.row, {}
    for column, (level, hedged) in enumerate(
        ((level, hedged) for level in LEVELS for hedged in (True, False)), start=1
    ):
        sheet.put(top - 1, column, f"{level}, {'hedged' if hedged else 'unhedged'}", style.NOTE)
        settings = "hedged_settings" if hedged else "held_settings"
        call = f'FINANCE_CASES(deal_levels,{settings},{_TABLES},{{"periods of","{level}"}})'
        formula = f'=_xlfn.LET(_xlpm.t,{call},INDEX(_xlpm.t,0,MATCH("DSCR",INDEX(_xlpm.t,1,0),0)))'
        sheet.row = top
        cover[level, hedged] = sheet.spill(
            f"cover_{column}", formula, [style.MULTIPLE], COLUMNS, at=column
        ).column(0)
    sheet.row = top
    formats = [style.YEAR, style.DATE, style.DATE, style.TWO_PLACES] + [style.MONEY] * (_PERIOD_COLUMNS - 4)
    periods = sheet.spill("engine_periods", _model("hedged_settings", "periods"), formats, COLUMNS, at=8)
    sheet.freeze(top + 1)
    book.define("engine_headers", reference(sheet.name, top, 8, top, 7 + _PERIOD_COLUMNS))
    book.define("engine_rows", reference(sheet.name, top + 1, 8, top + COLUMNS, 7 + _PERIOD_COLUMNS))
    return Sized(tests, cases, break_even, periods, cover)


def _model(settings: str, report: str) -> str:
    return f'=FINANCE_MODEL({settings},{_TABLES},{{"report","{report}"}})'


def _write_sizing(book: Book) -> Spill:
    subtitle = "One call sizes the loan. The bank model takes only its repayments and the debt's share of each outlay."
    sheet = book.sheet("Sizing", "Debt sizing", subtitle, (34, 16, 14, 14, 36, 14, 8), prints=False)
    for name, label, figure, number_format in (
        ("unhedged_facility", "Debt capacity with no hedge", "Debt", style.MONEY),
        ("unhedged_return", "Equity IRR on that debt", "Equity IRR", style.PERCENT),
    ):
        formula = f'=VLOOKUP("{figure}",{_model("unhedged_settings", "figures")[1:]},2,FALSE)'
        sheet.line(name, label, formula, "", number_format)
    lines, sheet.row = sheet.row, sheet.row + 4
    formats = [style.WORDS, style.MONEY, style.WORDS, style.MONEY, style.WORDS, style.MONEY, style.WORDS]
    labels = {"Debt share": ("Debt share", style.FINE_PERCENT)} | {
        name: (name, style.DATE) for name in ("Financial close", "Commissioning")
    }
    sized = sheet.spill(
        "sizing", _model("hedged_settings", "facility, repayments, sizing"), formats, PAYMENTS, labels=labels
    )
    book.define("repayments", sized.column(3))
    sheet.row = lines
    sheet.line("facility", "Facility", f"={sized.lookup('Senior debt')}", "=in_currency", style.MONEY)
    sheet.line(
        "debt_share",
        "The debt's share of each outlay",
        f"={sized.lookup('Debt share')}",
        "",
        style.FINE_PERCENT,
    )
    sheet.line("binding_test", "Binding test", f"={sized.lookup('Binding test')}")
    anchor = sized.cell(0, 0)
    formula = f'=IF(AND(ISERROR({anchor}),ISNUMBER(net_p50+premium+captured_share)),WIND_ERROR({anchor}),"")'
    reason = sheet.put(lines + 3, 1, formula, style.WARNING)
    book.check("The engine sizes the loan", f'{reason}=""', words("The loan cannot be sized. {}", reason))
    return Spill("tests", sheet.name, sized.row, 5, 3, book.define)


def _write_cases(book: Book) -> tuple[Spill, Spill]:
    subtitle = "The cases of the sheet Tables, with the loan held. A shared copy keeps them as priced."
    sheet = book.sheet("Cases", "Downside cases", subtitle, (30, *[13] * (MOST_CASES + 1)))
    sheet.section("The lasting change at which each limit is just met")
    formats = [style.WORDS] + [style.PERCENT] * 3
    break_even = sheet.spill("break_even", _model("hedged_settings", "break-even"), formats, 3)
    sheet.section("Each case beside the base case")
    formats = [style.WORDS] + [style.MONEY] * (MOST_CASES + 1)
    shown = {
        "Minimum DSCR": style.MULTIPLE,
        "Mean DSCR": style.MULTIPLE,
        "LLCR": style.MULTIPLE,
        "Equity IRR": style.PERCENT,
    }
    labels = {name: (name, number_format) for name, number_format in shown.items()}
    formula = f"=FINANCE_CASES(in_cases,hedged_settings,{_TABLES.rstrip(',')})"
    cases = sheet.spill("cases", formula, formats, 12, header_lines=3, labels=labels)
    return cases, break_even


def _write_arguments(book: Book) -> None:
    """One list of settings serves each call: with the loan held above it, or with the hedge below."""
    subtitle = "The inputs, as the engine's calls take them. Nothing to type here."
    sheet = book.sheet(
        "Arguments", "The calls' arguments", subtitle, (26, 16, 4, 30, *[16] * 7), prints=False
    )
    top = sheet.row
    held = {f"repayment_{n}": f"=N(INDEX(repayments,{n}))" for n in range(1, PAYMENTS + 1)}
    with sheet.options("held_settings"):
        _pairs(sheet, {"debt_share": "=debt_share", **held})
        first = sheet.row
        with sheet.options("unhedged_settings"):
            _pairs(sheet, _SETTINGS)
    _pairs(sheet, _HEDGE)
    book.define("hedged_settings", reference(sheet.name, first, 1, sheet.row - 1, 2))
    sheet.row = top
    for name, (header, *rows) in _ROWS.items():
        first = sheet.row
        sheet.header(header, [style.GENERAL] * len(header), at=4)
        for row in rows:
            for column, cell in enumerate(row, start=4):
                sheet.put(sheet.row, column, cell, style.PLAIN.showing(style.GENERAL))
            sheet.row += 1
        book.define(f"deal_{name}", reference(sheet.name, first, 4, sheet.row - 1, 3 + len(header)))
        sheet.row += 1


def _pairs(sheet: Sheet, settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        sheet.line(None, style.plain(name), value)
