"""The full index study: the index, its diagnostics, the bootstrap and the contract grid."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from windcore import checks
from workbooks import style
from workbooks.hedge.terms import DEFAULTS
from workbooks.turbine import INDEX_FORMATS, OWN_CURVE
from xl_addin.cells import Call, Grid, Number, Whole, to_cells
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.hedging import premiums as hedging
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


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    terms: dict[str, Any] = {name: inputs[f"in_{name}"][0][0] for name in ("curve", "cap")}
    for name in DEFAULTS.keys() & {each.removeprefix("in_") for each in inputs}:
        terms[name] = DEFAULTS[name] if is_blank(inputs[f"in_{name}"]) else inputs[f"in_{name}"][0][0]
    seed = Whole("").read("seed", to_cells(terms["seed"]), Call())
    progress("building the index", 0.05)
    curve = inputs["in_own_curve" if terms["curve"] == OWN_CURVE else "in_curve"]
    index = wind.wind_index(
        inputs["data_dates"], inputs["data_wind"], curve, *(inputs[name] for name in _SITE)
    )
    progress("testing the index", 0.3)
    sections = _diagnostics(index, seed)
    for number, method in enumerate(dict.fromkeys([terms["method"], terms["other_method"]])):
        progress(f"pricing by the {method} method", 0.5 + number / 4)
        sections += _prices(index, inputs, terms, method)
    kept = sum(isinstance(row[1], float) for row in index[1:])
    return Report(f"Studied the index on {kept} of {len(index) - 1} years.", sections, seed)


def _diagnostics(index: Grid, seed: int) -> list[Section]:
    detrended = wind.index_detrend(index)
    return [
        Section(
            "Production index",
            index,
            INDEX_FORMATS,
            figure=Figure("column", "Production index by year", "Year", ["Index"], "Points"),
        ),
        Section("Index exceeded", wind.index_exceedance(index), note="From the wind's variability alone."),
        Section("Shapiro-Wilk test of normality", wind.index_normality(index)),
        Section("Linear trend, in points a year", wind.index_trend(index)),
        Section(
            "The index with its trend taken out",
            detrended,
            figure=Figure("line", "The index and its trend", "Year", ["Trend", "Original"], "Points"),
        ),
        Section(
            "The years against the fitted normal law",
            wind.index_quantiles(index),
            {"Probability": style.PERCENT},
            figure=Figure("points", "Empirical against fitted quantiles", "Fitted", ["Empirical"], "Points"),
        ),
        Section("Bootstrap intervals, 95%", wind.index_bootstrap(index, None, [["seed", seed]])),
    ]


def _prices(index: Grid, inputs: Mapping[str, Grid], terms: Mapping[str, Any], method: str) -> list[Section]:
    contract, cap, confidence = terms["contract"], terms["cap"], terms["confidence"]
    put_strike, call_strike = (
        Number("").read(name, [[terms[name]]], Call()) for name in ("put_strike", "call_strike")
    )
    strike = put_strike if checks.key(str(contract)) == "collar" else terms["strike"]
    options = [["call_strike", call_strike], ["seed", terms["seed"]]]
    spread = hedging.premium_bootstrap(
        index, contract, strike, cap, method, terms["years"], confidence, options
    )
    axes, width = (inputs["in_strikes"], inputs["in_terms"]), [["width", call_strike - put_strike]]
    grid = hedging.contract_grid(index, *axes, contract, cap, method, confidence, width)
    columns = list(map(str, grid[0][1:]))
    return [
        Section(f"The {contract} under the bootstrap, {method} method", spread, {"Level": style.PERCENT}),
        Section(
            f"Premium by strike and term, {method} method",
            grid,
            {"Strike": style.ONE_PLACE} | dict.fromkeys(columns, style.TWO_PLACES),
            figure=Figure("curve", f"Premium, {method} method", "Strike", columns, "Points a year"),
        ),
    ]


STUDY = Study(
    "index",
    "Index study",
    "Build the production index, test it, bootstrap it and price the contract grid.",
    "hedge",
    ["data_dates", "data_wind", "in_curve", "in_own_curve", *_SITE, *_CONTRACT, *_GRID],
    _compute,
)
