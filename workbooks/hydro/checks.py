"""The hydro template's checks."""

from __future__ import annotations

from windcore.hydro.values import DEFAULT_LEVELS
from workbooks import style
from workbooks.hydro.data import PRICES, RIVER
from workbooks.hydro.inputs import INVENTED_COSTS
from workbooks.hydro.river import River
from workbooks.hydro.workings import NOT_SIZED, PATH_ROWS, Workings
from workbooks.kit import Book, Spill, fixed, reference, words

_FAULT = "Reprice the workbook; if this stays, do not use the results."


def _runs(book: Book, label: str, *tables: Spill) -> None:
    """A check that gives the reason of the first table that is an error."""
    reason = '""'
    for table in reversed(tables):
        reason = f'IF(ISERROR({table.name}),IFERROR(WIND_ERROR({table.name}),"see the error cell"),{reason})'
    errors = ",".join(f"ISERROR({table.name})" for table in tables)
    book.check(
        f"{label} can be calculated",
        f"NOT(OR({errors}))",
        words(f"{label} cannot be calculated: {{}}", reason),
    )


def check_river(book: Book, river: River) -> None:
    def alert(label: str, condition: str, otherwise: str) -> None:
        book.alert(label, f"IF(uses_river,{condition},TRUE)", otherwise)

    _runs(
        book,
        "The river's policy",
        river.periods,
        river.inflows,
        river.prices,
        river.today,
        river.values,
        river.revenue,
    )
    values, today, is_sample = river.values, river.today.lookup, book.is_sample(RIVER)
    lower, higher = (
        reference(values.sheet, values.row + 1, first, values.row + values.rows, first + DEFAULT_LEVELS - 2)
        for first in (values.first_column + 1, values.first_column + 2)
    )
    book.check(
        "The water value never rises with storage",
        f"SUMPRODUCT(--({higher}>{lower}))=0",
        f"A water value rises with storage. {_FAULT}",
    )
    book.alert(
        "An imported river is in use",
        f"OR(uses_river,{is_sample},COUNT(data_river_inflows)=0)",
        "The sheet Year holds a typed year, so your river is not used. Clear the year to use it.",
    )
    alert(
        "Your own river has your own plant",
        f"OR({is_sample},NOT(is_invented))",
        "The plant is still the invented one. Type your Capacity, Turbine limit and Head on Inputs.",
    )
    alert(
        "Your own river has your own prices",
        f"OR({is_sample},NOT({book.is_sample(PRICES)}))",
        "The prices are still the invented ones. Import or paste yours on the sheet Prices.",
    )
    alert(
        "The river is in m³/s",
        'in_unit="m3/s"',
        "Unit is energy, so the river's values are added up over each period. If they are flows, choose m3/s.",
    )
    years, left_out = (river.revenue.lookup(name) for name in ("Years", "Years left out"))
    alert(
        "The percentiles rest on 20 years or more",
        f"{years}>=20",
        words("Only {} years are run, so droughts may be missing from them. Use a longer record.", years),
    )
    alert(
        "No year is left out",
        f"{left_out}=0",
        words("Years left out for their gaps: {}. Fill them, or lower Min coverage.", left_out),
    )
    short = f'COUNTIF({river.years.column(8)},">0")'
    alert(
        "The policy makes the minimum release in every year",
        f"{short}=0",
        words(
            "Years in which the policy misses Min release: {}. Raise Shortfall cost to hold more back.", short
        ),
    )
    alert(
        "Today's storage is within the working range",
        "in_storage_today>=N(in_min_storage)",
        "Storage today is below Min storage, so water is valued at its shortfall cost. Check both.",
    )
    mean = f"AVERAGE({river.inflows.column(1)})"
    highest = f"MAX({river.inflows.column(1)})"
    alert(
        "Today's inflow is of the river's size",
        f"{today('Inflow')}<=10*{highest}",
        words(
            "Inflow now is over ten times the wettest period's mean of {}. Check its unit.", fixed(highest, 1)
        ),
    )
    in_use = "AND(uses_river,own_plant)"
    book.plausible(
        "Turbine limit over the mean inflow",
        f'IF(in_turbine_limit="","",in_turbine_limit/{mean})',
        (0.2, 10),
        "",
        style.ONE_PLACE,
        "Check Turbine limit, and the unit of the river.",
        when="uses_river",
    )
    book.plausible(
        "Capacity",
        f"in_capacity*energy_per_storage/AVERAGE({river.years.column(1)})",
        (0.005, 5),
        "years of inflow",
        style.THREE_PLACES,
        "Check Capacity, and the unit of the river.",
        when=in_use,
    )
    _check_amounts(book, river, in_use)


def _check_amounts(book: Book, river: River, in_use: str) -> None:
    """The ratios that show an amount typed in thousands, or a price per kWh."""
    price, revenue = f"AVERAGE({river.prices.column(1)})", river.revenue.lookup("Mean", 2)
    western = 'OR(in_currency="EUR",in_currency="USD",in_currency="GBP",in_currency="CHF")'
    advice, when = "Check the unit on the sheet Prices.", f'AND(uses_river,in_unit="m3/s",{western})'
    book.plausible("The mean price", price, (3, 1000), "a MWh", style.TWO_PLACES, advice, when=when)
    for label, name, size, base, usual, unit in (
        ("Storage cost", "in_storage_cost", "*N(in_capacity)", revenue, (0.05, 50), "years of revenue"),
        ("Turbine cost", "in_turbine_cost", "*N(in_turbine_limit)", revenue, (0.05, 50), "years of revenue"),
        ("Fixed cost", "in_fixed_cost", "", revenue, (0.05, 50), "years of revenue"),
        ("Shortfall cost", "in_shortfall_cost", "", price, (1, 1000), "times the mean price"),
    ):
        amount = f"N({name}){size}"
        typed = f",{name}<>{INVENTED_COSTS[name]}" if name in INVENTED_COSTS else ""
        book.plausible(
            f"{label}{' at the present size' * bool(size)}",
            f'IF({amount}*{base}>0,{amount}/{base},"")',
            usual,
            unit,
            style.TWO_PLACES,
            f"Check {label} on Inputs, which is in whole units of the currency.",
            when=f"AND({in_use}{typed})",
        )


def check_known_year(book: Book, workings: Workings) -> None:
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

    def check(label: str, condition: str) -> None:
        book.check(
            label,
            condition,
            f"In the known year, this does not hold: {label[0].lower()}{label[1:]}. {_FAULT}",
        )

    book.define("energy_per_storage", total("Energy per unit of storage"))
    _runs(book, "The known year", path, workings.values, workings.best, workings.transition)
    book.check(
        "The whole path fits its sheet",
        f"COUNT({period})={total('Periods')}",
        f"The path has over {PATH_ROWS:,} periods. Lower Years on Inputs.",
    )
    first = (
        f"{total('Opening storage')}+{path.cell(1, 1)}-{path.cell(1, 2)}-{path.cell(1, 3)}-{path.cell(1, 4)}"
    )
    later = f"{storage}+{following(1)}-{following(2)}-{following(3)}-{following(4)}"
    check(
        "Water balances in every period",
        f"AND(ABS({first})<={water},{none(f'({following(0)}>0)*(ABS({later})>{water})')})",
    )
    for label, column, limit, unit in (
        ("Storage stays within the capacity", storage, "live_capacity", "storage"),
        ("Output stays within the turbine limit", output, "live_turbine_limit", "flow"),
    ):
        within = f"MAX({column})<={limit}*{total(f'Energy per unit of {unit}')}+{water}"
        check(label, f'AND(MIN({column})>=0,IF({limit}="",TRUE,{within}))')
    floor = f"N(live_min_storage)*{total('Energy per unit of storage')}"
    owed = f"N(live_min_release)*{total('Energy per unit of flow')}"
    check(
        "The minimum storage and release are kept",
        f"AND(MIN({storage})>={floor}-{water},{none(f'({period}>0)*({output}+{spill}<{owed}-{water})')})",
    )
    check(
        "Price = water value + turbine rent wherever output is positive",
        none(f"({output}>0)*(ABS({price}-{value}-{rent})>{money})"),
    )
    grown = f"{value}*EXP(live_rate/{total('Periods per year')})"
    check(
        "In Hotelling growth, water value rises at the rate of interest",
        none(f'({regime}="Hotelling growth")*({following(0)}>0)*(ABS({following(6)}-{grown})>{money})'),
    )
    check("Water that overflows has no value", none(f'({regime}="spilling")*({value}>{money})'))
    grid, best = workings.grid, workings.best.lookup
    both = f"({best('Surplus')}+{best('Cost')})"
    cells = reference(
        grid.sheet, grid.row + 1, grid.first_column + 1, grid.row + grid.rows, grid.first_column + 7
    )
    check(
        "No cell of the sizing grid beats the best sizes",
        f"IF(is_sized,AND(COUNT({cells})>0,MAX({cells})<={best('Net value')}+tolerance*{both}),TRUE)",
    )
    found = workings.transition.lookup
    log_ratio = f"LN({found('High price')}/{found('Low price')})"
    check(
        "On the sheet Transition, the low price grows to the high one over the delay",
        f"IF(in_transition_rate=0,{log_ratio}>0,ABS({found('Delay')}*in_transition_rate-{log_ratio})<=tolerance)",
    )
    book.alert("The year is coarse enough to be sized on the sheet", "is_sized", NOT_SIZED)
    book.alert(
        "Water has a value at some time of the known year",
        f"MAX({value})>0",
        "Water is in surplus all through the known year, so it is worth nothing. Check Turbine limit and the prices.",
    )
