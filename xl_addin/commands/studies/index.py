"""The full index study: the index, its diagnostics, the bootstrap and the contract grid."""

from __future__ import annotations

from collections.abc import Mapping

from windcore import DEFAULT_SEED
from workbooks import style
from workbooks.hedge.inputs import OWN_CURVE
from xl_addin.cells import Grid
from xl_addin.commands.command import Progress
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions import hedging, wind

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
    value = {name: cells[0][0] for name, cells in inputs.items()}
    progress("building the index", 0.05)
    curve = inputs["in_own_curve" if value["in_curve"] == OWN_CURVE else "in_curve"]
    index = wind.wind_index(
        inputs["data_dates"], inputs["data_wind"], curve, *(inputs[name] for name in _SITE)
    )
    seed = [["seed", value["in_seed"]]]

    progress("testing the index", 0.3)
    detrended = wind.index_detrend(index)
    sections = [
        Section(
            "Production index",
            index,
            {
                "Index": style.ONE_PLACE,
                "Capacity factor": style.PERCENT,
                "MWh": style.WHOLE,
                "Coverage": style.PERCENT,
            },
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
            figure=Figure(
                "line", "Empirical against fitted quantiles", "Probability", ["Empirical", "Fitted"], "Points"
            ),
        ),
        Section("Bootstrap intervals, 95%", wind.index_bootstrap(index, None, seed)),
    ]

    contract, cap, confidence = value["in_contract"], value["in_cap"], value["in_confidence"]
    is_collar = str(contract).strip().lower() == "collar"
    strike, call_strike = value["in_put_strike" if is_collar else "in_strike"], value["in_call_strike"]
    for number, method in enumerate(dict.fromkeys([value["in_method"], value["in_other_method"]])):
        named = method or "normal"
        progress(f"pricing by the {named} method", 0.5 + number / 4)
        options = [["call_strike", call_strike], *seed]
        spread = hedging.premium_bootstrap(
            index, contract, strike, cap, method, value["in_years"], confidence, options
        )
        width = call_strike - strike if isinstance(call_strike, float) and isinstance(strike, float) else None
        terms = (inputs["in_strikes"], inputs["in_terms"], contract, cap, method, confidence)
        grid = hedging.contract_grid(index, *terms, [["width", width if is_collar else None]])
        figure = Figure(
            "line", f"Premium, {named} method", "Strike", list(map(str, grid[0][1:])), "Points a year"
        )
        sections += [
            Section(
                f"The {contract or 'put'} under the bootstrap, {named} method",
                spread,
                {"Level": style.PERCENT},
            ),
            Section(
                f"Premium by strike and term, {named} method",
                grid,
                {"Strike": style.ONE_PLACE},
                figure=figure,
            ),
        ]
    kept = sum(isinstance(row[1], float) for row in index[1:])
    used_seed = DEFAULT_SEED if value["in_seed"] is None else int(float(str(value["in_seed"])))
    return Report(f"Studied the index on {kept} of {len(index) - 1} years.", sections, used_seed)


STUDY = Study(
    "index",
    "Index study",
    "Build the production index, test it, bootstrap it and price the contract grid.",
    "hedge",
    ["data_dates", "data_wind", "in_curve", "in_own_curve", *_SITE, *_CONTRACT, *_GRID],
    _compute,
)
