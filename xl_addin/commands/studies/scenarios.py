"""The scenario study: the revenue template's farm under trends in demand and in the nation's wind."""

from __future__ import annotations

from collections.abc import Mapping

from workbooks import style
from xl_addin.cells import Call, Grid, Whole
from xl_addin.commands.studies.market import market_cells
from xl_addin.commands.study import Report, Section, Study, curve_in_use
from xl_addin.functions.market.models import local_output_model
from xl_addin.functions.market.scenarios import farm_scenarios
from xl_addin.spreadsheet.reporting import Progress

_HEIGHTS = ("in_hub_height", "in_measured_height", "in_shear")
_TEMPERATURES = ("data_temperature_dates", "data_temperatures")
_TERMS = ("in_capex", "in_opex", "in_rate", "in_scheme")
_TRENDS = ("in_demand_trends", "in_build_outs")
_FORMATS = {
    **dict.fromkeys(("Demand trend", "Wind build-out", "Days beyond the fit"), style.PERCENT),
    **dict.fromkeys(("Mean NPV", "Bonus cost"), style.MONEY),
    **dict.fromkeys(("Mean price", "Capture price", "Break-even bonus"), style.TWO_PLACES),
}


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    progress("simulating the scenarios", 0.1)
    curve, heights = curve_in_use(inputs), (inputs[name] for name in _HEIGHTS)
    site = local_output_model(
        inputs["data_speeds"], inputs["in_target"], curve, *heights, inputs["site_options"]
    )
    table = farm_scenarios(
        market_cells(inputs),
        inputs["data_dates"],
        inputs["data_speeds"],
        *(inputs[name] if inputs["has_temperatures"][0][0] else None for name in _TEMPERATURES),
        *(inputs[name] for name in _TERMS),
        *(inputs[name] if any(row[0] is not None for row in inputs[name][1:]) else None for name in _TRENDS),
        inputs["in_price_level"],
        site,
        inputs["in_scenario_options"],
    )
    shown = [
        [cell for header, cell in zip(table[0], row, strict=True) if header in _FORMATS] for row in table
    ]
    note = (
        f"One project, from the record's first year. {table[1][-1]} Other plants do not respond to demand or wind, so "
        "the price moves more than it would. FARM_SCENARIOS also takes your own climate projections."
    )
    seed = Whole("").read("in_seed", inputs["in_seed"], Call())
    beyond = table[0].index("Days beyond the fit")
    summary = f"Valued {len(table) - 1} scenarios."
    if any(isinstance(share := row[beyond], float) and share >= 0.2 for row in table):
        summary += (
            " In some scenarios, over a fifth of days lie beyond the price model's fit: do not rely on those."
        )
    return Report(summary, [Section("For each MW, under the chosen scheme", shown, _FORMATS, note)], seed)


STUDY = Study(
    "scenarios",
    "Scenario study",
    "Value the farm under each trend in demand and in the nation's wind capacity.",
    "revenue",
    [
        *("in_country", "in_market", "data_dates", "data_speeds", "has_temperatures", *_TEMPERATURES),
        *("in_curve", "in_own_curve", "generic_turbine", "in_target", *_HEIGHTS, "site_options"),
        *(*_TERMS, *_TRENDS, "in_price_level", "in_scenario_options", "in_seed"),
    ],
    _compute,
)
