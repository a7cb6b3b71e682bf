"""The full index study: the index, its diagnostics, the coming years, the back-test, the bootstrap and the grid."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from windcore import checks
from windcore.errors import InputError
from workbooks import style
from workbooks.hedge.prices import BACKTEST_FORMATS
from workbooks.hedge.terms import DEFAULTS, RECENT_YEARS
from workbooks.turbine import INDEX_FORMATS
from xl_addin.cells import Call, Grid, Number, Whole, to_cells
from xl_addin.commands.study import Figure, Report, Section, Study, curve_in_use
from xl_addin.functions.hedging import outlook, premiums
from xl_addin.functions.wind import index as wind
from xl_addin.spreadsheet.cell_values import is_blank
from xl_addin.spreadsheet.reporting import Progress

_SITE = ("in_hub_height", "in_measured_height", "in_shear", "in_index_options")
_CONTRACT = (
    "in_contract",
    "in_strike",
    "in_put_strike",
    "in_call_strike",
    "in_cap",
    "in_years",
    "in_confidence",
)
_GRID = ("in_strikes", "in_terms", "in_method", "in_other_method", "in_seed")
_YEARS = ("in_first_year", "in_break_date", "in_break_size")
_YEARLY = {"Year": style.YEAR}


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    terms: dict[str, Any] = {"cap": inputs["in_cap"][0][0]}
    for name, default in DEFAULTS.items():
        given = inputs.get(f"in_{name}", [[None]])
        terms[name] = default if is_blank(given) else given[0][0]
    seed = Whole("").read("seed", to_cells(terms["seed"]), Call())
    progress("building the index", 0.05)
    site = (inputs[name] for name in _SITE)
    record = wind.wind_index(inputs["data_dates"], inputs["data_wind"], curve_in_use(inputs), *site)
    years = (inputs.get(name) for name in _YEARS)
    start = ["start_year", inputs.get("in_start_year", [[None]])[0][0]]
    index = wind.index_adjust(record, *years, [*inputs.get("first_month_option", []), start])
    progress("testing the index", 0.2)
    deal = _Deal(index, terms)
    sections = [Section("Production index", record, INDEX_FORMATS), *_diagnostics(index, seed)]
    progress("pricing the coming years, and the past ones", 0.3)
    sections += [*deal.coming_years(), *deal.backtest()]
    for number, method in enumerate(dict.fromkeys([terms["method"], terms["other_method"]])):
        progress(f"pricing by the {method} method", 0.6 + number / 5)
        sections += deal.prices(method, inputs["in_strikes"], inputs["in_terms"])
    kept = sum(isinstance(row[1], float) for row in index[1:])
    return Report(f"Studied the index on {kept} of {len(record) - 1} years.", sections, seed)


def _diagnostics(index: Grid, seed: int) -> list[Section]:
    trend = [[year, original, line] for year, _, line, original in wind.index_detrend(index)]
    return [
        Section(
            "The years in use, with any break corrected",
            index,
            _YEARLY,
            figure=Figure("column", "Production index by year", "Year", ["Index"], "Points"),
        ),
        Section("Shapiro-Wilk test of normality", wind.index_normality(index)),
        Section("Linear trend, in points a year", wind.index_trend(index)),
        Section(
            "The index and its trend",
            [["Year", "Index", "Trend"], *trend[1:]],
            _YEARLY,
            figure=Figure("line", "The index and its trend", "Year", ["Index", "Trend"], "Points"),
        ),
        Section(
            "The years against the fitted normal distribution",
            wind.index_quantiles(index),
            {"Probability": style.PERCENT},
            figure=Figure("points", "Empirical against fitted quantiles", "Fitted", ["Empirical"], "Points"),
        ),
        Section("Bootstrap intervals, 95%", wind.index_bootstrap(index, None, [["seed", seed]])),
    ]


class _Deal:
    """The workbook's contract on its index."""

    def __init__(self, index: Grid, terms: Mapping[str, Any]) -> None:
        self.index, self.terms = index, terms
        self.kind, self.cap, self.years = terms["contract"], terms["cap"], terms["years"]
        put_strike, self.call_strike, strike = (
            Number("").read(name, [[terms[name]]], Call()) for name in ("put_strike", "call_strike", "strike")
        )
        self.strike = put_strike if checks.key(str(self.kind)) == "collar" else strike
        self.basis, self.width = ["strike_basis", terms["strike_basis"]], self.call_strike - put_strike
        self.outlook = outlook.index_outlook(index, self.years, terms["method"])
        level: Any = self.outlook[-1][-1]
        scale = level / 100 if checks.key(str(terms["strike_basis"])) == "expected" else 1
        self.in_points = (self.kind, self.strike * scale, self.cap)
        self.call_option = ["call_strike", self.call_strike * scale]

    def coming_years(self) -> list[Section]:
        index, method, rule = self.index, self.terms["method"], (self.years, self.terms["confidence"])
        kept = sum(isinstance(row[1], float) for row in index[1:])
        rows: list[Any] = [["Method", "Premium", "Expected payout"]]
        for each in dict.fromkeys([checks.key(str(method)), *["drift"] * (kept >= 4), "normal"]):
            quote = premiums.hedge_quote(index, *self.in_points, each, *rule, [self.call_option])
            rows.append([each, quote[1][1], quote[2][1]])
        burn: Any = premiums.burn_table(index, *self.in_points, self.years, None, [self.call_option])
        paid = {row[0]: row[2] for row in burn[1:] if row[2] != ""}
        recent = [payout for year, payout in paid.items() if year > max(paid) - RECENT_YEARS]
        rows.append(["The last ten years' burn", "", sum(recent) / len(recent)])
        levels = wind.index_exceedance(index, None, None, "normal" if rows[1][0] == "burn" else method)
        return [
            Section(f"The coming years, {method} method", self.outlook, _YEARLY),
            Section("Index exceeded", levels, note="From the wind's variability alone."),
            Section(f"The {self.kind}, in points a year", rows),
        ]

    def backtest(self) -> list[Section]:
        options = [["call_strike", self.call_strike], self.basis, ["window", self.terms["window"]]]
        contract = (self.kind, self.strike, self.cap, self.years, self.terms["confidence"])
        try:
            table = outlook.index_backtest(self.index, *contract, options)
        except InputError as error:
            return [Section("Back-test", [["Cases"], [0.0]], note=str(error))]
        figure = Figure(
            "column", "Charged and paid", "Method", ["Mean premium", "Mean payout"], "Points a year"
        )
        note = f"By the {table[-1][0]} method. {table[-1][-1]}"
        narrow = [[*row[:5], *row[8:10]] for row in table]  # The widest table sets the size of the print.
        return [Section("Back-test", narrow, BACKTEST_FORMATS, note, figure)]

    def prices(self, method: str, strikes: Grid, terms: Grid) -> list[Section]:
        confidence, options = self.terms["confidence"], [self.call_option, ["seed", self.terms["seed"]]]
        spread = premiums.premium_bootstrap(
            self.index, *self.in_points, method, self.years, confidence, options
        )
        options = [["width", self.width], self.basis]
        grid = premiums.contract_grid(
            self.index, strikes, terms, self.kind, self.cap, method, confidence, options
        )
        priced = [str(header) for header, first in zip(grid[0][1:], grid[1][1:], strict=True) if first != ""]
        return [
            Section(
                f"The {self.kind} under the bootstrap, {method} method", spread, {"Level": style.PERCENT}
            ),
            Section(
                f"Premium by strike and term, {method} method",
                grid,
                {"Strike": style.ONE_PLACE} | dict.fromkeys(priced, style.TWO_PLACES),
                figure=Figure("curve", f"Premium, {method} method", "Strike", priced, "Points a year"),
            ),
        ]


STUDY = Study(
    "index",
    "Index study",
    "Build the production index, test it, back-test its prices, bootstrap them and price the contract grid.",
    "hedge",
    ["data_dates", "data_wind", "in_curve", "in_own_curve", *_SITE, *_CONTRACT, *_GRID],
    _compute,
    optional=[
        "generic_turbine",
        "first_month_option",
        "in_strike_basis",
        "in_window",
        "in_start_year",
        *_YEARS,
    ],
)
