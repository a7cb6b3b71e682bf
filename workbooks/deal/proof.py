"""The bank model against the engine in every period, and against itself."""

from __future__ import annotations

from workbooks.deal.rows import Row, Timeline, measure
from workbooks.kit import Book

COMPARED = {
    "Period": "[period]",
    "Date": "[date]",
    "Production": "[output]",
    "Fixed price sales": "[contract_sales]",
    "Merchant sales": "[market_sales]",
    "Hedge premium": "[premium]",
    "Hedge settlement": "[settlement]",
    "Operating costs": "[costs]",
    "Working capital": "[receivables]-[payables]",
    "Spending": "[spending]",
    "Arrangement fee": "[arrangement]",
    "Commitment fee": "[commitment]",
    "Interest in construction": "[capitalised]",
    "Senior drawn": "[drawn]",
    "Debt service": "[service]",
    "Debt": "[debt]",
    "Tax paid": "[tax_paid]",
    "CFADS": "[cfads]",
    "DSCR": "N([dscr])",
    "Debt reserve": "[reserve]",
    "Net cash": "[cash]-[made_good]",
    "Profit": "[profit]",
    "Fixed assets": "[fixed_assets]",
    "Book equity": "[capital]+[retained]-[made_good]",
    "Equity flow": "[equity_flow]",
    "Project flow": "[project_flow]",
}
"""Each of the engine's columns, and what the bank model has for it."""
_GAP = ("ratio", "0.0E+0")


def write_proof(book: Book, timeline: Timeline) -> None:
    """Add the sheet Proof, and write the whole timeline."""
    theirs, gaps = [], []
    for header, ours in COMPARED.items():
        name = header.lower().replace(" ", "_")
        floor = "1" if header in ("Period", "Date", "DSCR") else "budget*tolerance"  # For figures near 0.
        formula = f'N(INDEX(engine_rows,[column],MATCH("{header}",engine_headers,0)))'
        theirs.append(Row(f"engine_{name}", header, formula, "", "#,##0.00", is_flow=False))
        gap = f"ABS({ours}-[engine_{name}])/({floor}+ABS([engine_{name}]))"
        if header == "DSCR":  # Over a service of next to nothing, the ratio is all rounding.
            gap += "*([to_cover]>budget*tolerance)"
        gaps.append(measure(f"gap_{name}", header, gap, *_GAP))
    worst = (
        measure("gap", "Largest difference from the engine",
                f"MAX([{gaps[0].name}]:[{gaps[-1].name}])*([building]+[operating])", *_GAP),
        measure("imbalance", "Assets less liabilities and equity", "ABS([assets]-[claims])/budget", *_GAP),
        measure("cash_gap", "The statements' cash less the waterfall's", "ABS([bs_cash]-[cash])/budget", *_GAP),
    )  # fmt: skip
    blocks = {"In all": worst, "Relative difference from the engine": gaps, "The engine's figures": theirs}
    timeline.add("Proof", "The engine works out the same case on its own. Each period must agree.", blocks)
    timeline.write()

    book.define("share_flexed", "FALSE")
    advice = (
        "The bank model and the engine differ: the sheet Proof shows where. A formula was overwritten, "
        "or an input was changed in a shared copy that only the add-in can follow."
    )
    book.check("The bank model equals the engine in every period, unless a shared copy is flexed",
               "OR(share_flexed,MAX(row_gap)<tolerance)", advice)  # fmt: skip
    book.identity("The balance sheet balances in every period", "MAX(row_imbalance)<tolerance")
    book.identity("The cash flow statement ends at the waterfall's cash", "MAX(row_cash_gap)<tolerance")
    book.identity(
        "The loan is drawn and repaid in full",
        "ABS(SUM(row_drawn)-facility)+ABS(SUM(row_principal)-facility)<tolerance*budget",
    )
    advice = "The hedge's Term is longer than the Life. Shorten it."
    book.check("The hedge ends within the life", "used_years<=in_life", advice)
