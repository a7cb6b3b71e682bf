"""The page of results for a year whose inflows are known: the river's mean, a typed year or a paper's case."""

from __future__ import annotations

from workbooks import style
from workbooks.hydro.in_use import ENERGY, FLOW, MONEY, STORAGE
from workbooks.hydro.river import found
from workbooks.hydro.workings import Workings
from workbooks.kit import Chart, Series, Sheet, Spill

_CHART_COLUMN = 5
_CHART_SIZE = (560, 270)
_CHART_ROWS = (3, 17, 31)


def write_known_year(sheet: Sheet, workings: Workings) -> None:
    def total(label: str) -> str:
        return found(workings.totals, workings.totals.lookup(label))

    def value(label: str, column: int) -> str:
        return found(workings.values, workings.values.lookup(label, column))

    def best(label: str) -> str:
        return found(workings.best, workings.best.lookup(label))

    years = f"({total('Periods')}/{total('Periods per year')})"
    water_value = workings.path.column(6)
    per_energy, per_storage, per_flow = (f'="per "&{unit[1:]}' for unit in (ENERGY, STORAGE, FLOW))
    sheet.section("The best policy", 3)
    sheet.answer("out_revenue", "Revenue a year", f"={total('Revenue')}/{years}", MONEY, style.WHOLE)
    sheet.answer("out_output", "Output a year", f"={total('Output')}/{years}", ENERGY, style.WHOLE)
    sheet.answer("out_spill", "Spill a year", f"={total('Spill')}/{years}", ENERGY, style.WHOLE)
    for name, label, pick in (("lowest", "Lowest", "MIN"), ("highest", "Highest", "MAX")):
        formula = "=" + found(workings.path, f"{pick}({water_value})")
        sheet.answer(f"out_{name}_water_value", f"{label} water value", formula, per_energy, style.TWO_PLACES)
    start = total("Cycle start")
    sheet.answer(
        "out_cycle_start", "The cycle starts in period", f'=IF({start}="","none",{start})', "", style.WHOLE
    )

    sheet.section("One more unit is worth", 3)
    for name, unit in (("Storage", per_storage), ("Turbine", per_flow)):
        key = name.lower()
        sheet.answer(f"out_{key}_value", f"{name}, a year", f"={value(name, 2)}", unit, style.TWO_PLACES)
        sheet.answer(
            f"out_{key}_capitalised", f"{name}, over the life", f"={value(name, 3)}", unit, style.TWO_PLACES
        )

    sheet.section("A new plant on this site", 3)
    for name, label, figure, unit, number_format in (
        ("best_capacity", "Best capacity", best("Capacity"), STORAGE, style.ONE_PLACE),
        ("best_turbine_limit", "Best turbine limit", best("Turbine limit"), FLOW, style.ONE_PLACE),
        ("net_value", "Surplus less cost", best("Net value"), "present value", style.WHOLE),
        (
            "owner_value",
            "Revenue less cost",
            f"{best('Revenue')}-{best('Cost')}",
            "present value",
            style.WHOLE,
        ),
        ("build", "Build, judged on surplus", f'IF({best("Build")},"Yes","No")', "", style.GENERAL),
    ):
        sheet.answer(f"out_{name}", label, f'=IF(is_sized,{figure},"not sized")', unit, number_format)
    sheet.row += 1
    sheet.note(
        "The policy maximises discounted surplus: revenue plus what users gain. The two are the same for a plant "
        "that takes market prices. Inflows and prices are taken as known.",
        3,
    )
    _draw_path(sheet, workings.path)


def _draw_path(sheet: Sheet, path: Spill) -> None:
    def chart(title: str, y_title: str, bars: str, **columns: int) -> Chart:
        """One series as bars, so that a line that equals it does not hide it."""
        series = [
            Series(name.replace("_", " "), path.series(column), "column" if name == bars else "line")
            for name, column in columns.items()
        ]
        return Chart("column", title, "Period", y_title, path.series(0), series, y_format=style.WHOLE)

    charts = [
        chart("Price against water value", "Per unit of energy", "Price", Price=5, Water_value=6),
        chart("Flows", "Energy a period", "Inflow", Inflow=1, Output=2, Spill=3),
        chart("Storage", "Energy at the period's end", "Storage", Storage=4),
    ]
    for row, each in zip(_CHART_ROWS, charts, strict=True):
        sheet.chart(each, (row, _CHART_COLUMN), _CHART_SIZE)
    sheet.worksheet.fit_to_pages(1, 1)
