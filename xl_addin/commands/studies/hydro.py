"""The sizing study: how much reservoir and turbine to build, and how that moves with their costs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from windcore import checks
from workbooks import style
from workbooks.hydro.cases import HALF_YEAR, OWN_PLANT
from xl_addin.cells import Call, Grid, Number
from xl_addin.commands.command import Progress
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.hydro import hydro_best_size, hydro_capacity_value, hydro_sizing_grid

_YEAR = ["data_inflows", "data_prices", "data_slopes", "in_rate"]
_COSTS = ["in_storage_cost", "in_turbine_cost", "in_fixed_cost"]
_SIZES = ["in_capacity", "in_turbine_limit"]
_OPTIONS = ["in_options", "in_sizing_options"]
_COST_MULTIPLES = (0.5, 0.75, 1.0, 1.5, 2.0)
_MONEY = dict.fromkeys(("Surplus", "Revenue", "Cost", "Net value"), style.MONEY)
_FORMATS = {"Capacity": style.ONE_PLACE, "Turbine limit": style.ONE_PLACE, **_MONEY}


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    case, given = _chosen_case(inputs)
    year, costs, sizes = ([given[name] for name in names] for names in (_YEAR, _COSTS, _SIZES))
    life, options = inputs["in_life"], given["in_sizing_options"]

    progress("finding the best sizes", 0.0)
    best = hydro_best_size(*year, *costs, life, options)
    found: dict[Any, Any] = {row[0]: row[1] for row in best}
    progress("valuing the present sizes", 0.1)
    margins = hydro_capacity_value(*year, *sizes, life, given["in_options"])
    progress("filling the grid", 0.15)
    header, *rows = hydro_sizing_grid(*year, *costs, life, None, None, options)
    limits = [f"Turbine {limit:,g}" for limit in header[1:]]
    sections = [
        Section(
            "The best sizes for a new plant",
            best,
            _FORMATS,
            f"Case: {case}. Sizes are in the units of the inputs.",
        ),
        Section(
            "One more unit, at the present sizes",
            margins,
            dict.fromkeys(map(str, margins[0][1:]), style.TWO_PLACES),
        ),
        Section(
            "Net value by capacity and turbine limit",
            [[header[0], *limits], *rows],
            _FORMATS | dict.fromkeys(limits, style.MONEY),
            figure=Figure(
                "curve", "Net value against capacity", "Capacity", list(dict.fromkeys(limits)), "Net value"
            ),
        ),
    ]
    for position, (label, size) in enumerate(
        (("Storage cost", "Capacity"), ("Turbine cost", "Turbine limit"))
    ):
        table: Grid = [[label, *(row[0] for row in best[1:])]]
        base = Number("").read(label, costs[position], Call())
        for step, multiple in enumerate(_COST_MULTIPLES):
            progress(f"varying the {label.lower()}", 0.3 + 0.35 * (position + step / len(_COST_MULTIPLES)))
            varied = [*costs[:position], base * multiple, *costs[position + 1 :]]
            table.append(
                [base * multiple, *(row[1] for row in hydro_best_size(*year, *varied, life, options)[1:])]
            )
        figure = Figure("curve", f"Best {size.lower()} against its cost", label, [size], size)
        sections.append(
            Section(f"The best sizes as the {label.lower()} changes", table, _FORMATS, figure=figure)
        )
    verdict = "Build" if found["Build"] else "Do not build; the best is"
    summary = (
        f"{verdict} a capacity of {found['Capacity']:,.1f} with a turbine limit of {found['Turbine limit']:,.1f}, "
        f"for a net value of {found['Net value']:,.0f}."
    )
    return Report(summary, sections)


def _chosen_case(inputs: Mapping[str, Grid]) -> tuple[str, Mapping[str, Any]]:
    """The case on the drop-down, and its figures under the names of the user's own plant."""
    headers, *rows = inputs["case_table"]
    cases = {str(row[0]): dict(zip(headers, row, strict=True)) for row in rows}
    name = checks.choice("case", inputs["in_case"][0][0], [OWN_PLANT, *cases])
    if name == OWN_PLANT:
        return name, inputs
    case = cases[name]
    given: dict[str, Any] = dict.fromkeys(_OPTIONS)
    given |= {f"in_{checks.key(str(header))}": [[cell]] for header, cell in case.items()}
    for column, quantity in zip(_YEAR, ("Inflow", "Choke price", "Slope"), strict=False):
        given[column] = [
            [case[f"{quantity}, {half} half"]] for half in ("first", "second") for _ in range(HALF_YEAR)
        ]
    return name, given


STUDY = Study(
    "hydro",
    "Sizing study",
    "Find the best reservoir and turbine sizes, and how they move with their costs.",
    "hydro",
    ["in_case", "case_table", "in_life", *_YEAR, *_SIZES, *_COSTS, *_OPTIONS],
    _compute,
)
