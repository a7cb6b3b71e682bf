"""The hydro template's checks."""

from __future__ import annotations

from workbooks.hydro.workings import Workings
from workbooks.kit import Book, reference


def write_checks(book: Book, workings: Workings) -> None:
    """Native formulas that test the path against the paper's optimality conditions."""
    path, total = workings.path, workings.totals.lookup
    period, inflow, output, spill, storage, price, value, rent, regime = (path.column(i) for i in range(9))
    water = f"tolerance*(SUM({inflow})+MAX({storage}))"
    money = f"tolerance*MAX(MAX({price}),MAX({value}),0)"

    def following(column: int) -> str:
        """A column of the path, one row down."""
        at = path.first_column + column
        return reference(path.sheet, path.row + 2, at, path.row + path.rows + 1, at)

    def none(condition: str) -> str:
        return f"AND(COUNT({period})>0,SUMPRODUCT({condition})=0)"

    book.check("Constant-elasticity demand has its elasticity", "is_elastic=ISNUMBER(live_elasticity)")
    book.check("The whole path fits its sheet", f"COUNT({period})={total('Periods')}")
    first = (
        f"{total('Opening storage')}+{path.cell(1, 1)}-{path.cell(1, 2)}-{path.cell(1, 3)}-{path.cell(1, 4)}"
    )
    later = f"{storage}+{following(1)}-{following(2)}-{following(3)}-{following(4)}"
    book.check(
        "Water balances in every period",
        f"AND(ABS({first})<={water},{none(f'({following(0)}>0)*(ABS({later})>{water})')})",
    )
    for label, column, limit, unit in (
        ("Storage stays within the capacity", storage, "live_capacity", "storage"),
        ("Output stays within the turbine limit", output, "live_turbine_limit", "flow"),
    ):
        within = f"MAX({column})<={limit}*{total(f'Energy per unit of {unit}')}+{water}"
        book.check(label, f'AND(MIN({column})>=0,IF({limit}="",TRUE,{within}))')
    floor = f"N(live_min_storage)*{total('Energy per unit of storage')}"
    owed = f"N(live_min_release)*{total('Energy per unit of flow')}"
    book.check(
        "The minimum storage and release are kept",
        f"AND(MIN({storage})>={floor}-{water},{none(f'({period}>0)*({output}+{spill}<{owed}-{water})')})",
    )
    book.check(
        "Price = water value + turbine rent wherever output is positive",
        none(f"({output}>0)*(ABS({price}-{value}-{rent})>{money})"),
    )
    grown = f"{value}*EXP(live_rate/{total('Periods per year')})"
    book.check(
        "In Hotelling growth, water value rises at the rate of interest",
        none(f'({regime}="Hotelling growth")*({following(0)}>0)*(ABS({following(6)}-{grown})>{money})'),
    )
    book.check("Water that overflows has no value", none(f'({regime}="spilling")*({value}>{money})'))
    grid, best = workings.grid, workings.best.lookup
    both = f"({best('Surplus')}+{best('Cost')})"
    cells = reference(
        grid.sheet, grid.row + 1, grid.first_column + 1, grid.row + grid.rows, grid.first_column + 7
    )
    book.check(
        "No cell of the sizing grid beats the best sizes",
        f"IF(is_sized,AND(COUNT({cells})>0,MAX({cells})<={best('Net value')}+tolerance*{both}),TRUE)",
    )
    book.check("The values of one more unit were found", f"COUNT({workings.values.column(2)})=2")
    found = workings.transition.lookup
    log_ratio = f"LN({found('High price')}/{found('Low price')})"
    book.check(
        "On the sheet Transition, the low price grows to the high one over the delay",
        f"IF(in_transition_rate=0,{log_ratio}>0,ABS({found('Delay')}*in_transition_rate-{log_ratio})<=tolerance)",
    )
    book.alert("The year is coarse enough to be sized on the sheet; if not, run the Sizing study", "is_sized")
    book.alert("Water has a value at some time of the year", f"MAX({value})>0")
