"""The credit paper: one upright page, in two columns."""

from __future__ import annotations

from dataclasses import replace

from workbooks import style, turbine
from workbooks.deal.columns import HALF, LEFT, RIGHT, Line, write_halves, write_lines, write_table
from workbooks.deal.energy import MWH
from workbooks.deal.engine import LEVELS, Sized
from workbooks.deal.results import with_debt
from workbooks.deal.tables import MOST_CASES
from workbooks.hedge.index import Index
from workbooks.hedge.prices import CURRENCY, POINTS
from workbooks.kit import Book, Chart, Sheet, day, fixed, percent, words

_WIDTHS = (28, 15, 9, 10, 2, 32, 13, 9, 8)
_MONEY, _RATE, _TIMES = ("=in_currency", style.MONEY), ("", style.PERCENT), ("", style.MULTIPLE)
_PER_MWH = ('=in_currency&" per MWh"', style.TWO_PLACES)
_CHANGE = "+0%;-0%"
_AS_PRICED = 'IF(share_flexed,": as priced, before the flex","")'


def start(book: Book) -> Sheet:
    title = '="Credit paper"&IF(in_site="","",": "&in_site)'
    sample = "A sample: the wind is real, but the farm and every commercial figure are invented."
    subtitle = f'=IF({book.is_sample()},"{sample}","The base case is at P50, in nominal "&in_currency&".")'
    sheet = book.summary(title, subtitle, _WIDTHS)
    sheet.worksheet.set_portrait()
    return sheet


def write(sheet: Sheet, index: Index, sized: Sized, chart: Chart) -> None:
    _introduce(sheet)
    _yield_and_value(sheet)
    _funds_and_debt(sheet, sized)
    _hedge(sheet, sized)
    _downsides(sheet, sized)
    _charts(sheet, index.chart(), chart)


def _introduce(sheet: Sheet) -> None:
    said = (
        "A wind farm of {} MW: {} turbines ({}){}. Financial close is on {}, commissioning on {}, and the "
        "life is {} years. It carries a senior loan of {} {} over {} years at {}, which is {} of its cost. "
        "The binding test is: {}."
    )
    farm = (fixed("capacity/kw_a_mw", 1), "in_turbines", f'SUBSTITUTE({turbine.CURVE_NAME},"_"," ")',
            'IF(in_hub_height="",""," with hubs at "&in_hub_height&" m")')  # fmt: skip
    dates = (day("INDEX(row_date,1)"), day("SUMPRODUCT(row_date,row_commissioning)"), "in_life")
    loan = (
        "in_currency",
        fixed("facility"),
        "in_tenor",
        percent("in_rate", 2),
        percent("gearing"),
        "binding_test",
    )
    sentence = words(said, *farm, *dates, *loan)
    sheet.note(
        f'=IFERROR({sentence[1:]},"There is no result yet: see the checks below.")',
        None,
        style.PLAIN,
        length=330,
    )


def _yield_and_value(sheet: Sheet) -> None:
    top = write_halves(sheet, "Yield", "Sales and returns")
    write_lines(
        sheet,
        LEFT,
        (
            Line(
                '="P50"&IF(in_p50="",", modelled",", the consultant\'s")&IF(in_output_change=0,"",", changed")',
                "net_p50",
                *MWH,
                "out_p50",
            ),
            Line("P90, one year", "p90_one_year", *MWH, "out_p90"),
            Line("P90, ten years", "p90_ten_year", *MWH),
            Line("P99, one year", "p99_one_year", *MWH),
            Line("Uncertainty of one year", "one_year_error", "standard deviation", style.PERCENT),
            Line("Net capacity factor", "net_capacity_factor", *_RATE, "out_capacity_factor"),
        ),
    )
    sheet.row = top
    contract = words("Contract: {} of output, {} years", percent("in_contract_share"), "in_contract_years")
    market = words(
        "Market ({}), at {} of baseload", 'IF(in_capture="",in_market,"own rate")', percent("captured_share")
    )
    write_lines(
        sheet,
        RIGHT,
        (
            Line(contract, "in_power_price", *_PER_MWH),
            Line(market, "in_market_price*captured_share", *_PER_MWH),
            Line("Sales in the first year", "SUMIF(row_year,1,row_sales)", *_MONEY),
            Line(
                "Value at market prices",
                "market_value",
                words("{}, at {}, pre-tax", "in_currency", percent("in_discount_rate", 1)),
                style.MONEY,
                "out_market_value",
            ),
            Line("Project IRR", "project_return", "before tax", style.PERCENT, "out_project_irr"),
            Line("Equity IRR", "equity_return", "after tax", style.PERCENT, "out_equity_irr"),
        ),
    )
    said = "Data: {} years of wind{}, from {} to {}. The next ten are expected at {} of their mean{}. {}"
    height = 'IF(in_measured_height="",""," at "&in_measured_height&" m")'
    span = words(
        said,
        "years_priced",
        height,
        "first_year",
        "last_year",
        percent("coming_level%", 1),
        'IF(AND(in_p50="",p50_level<coming_level),", but the P50 counts on no rise","")',
        "record_source",
    )
    sheet.book.define("record_source", "INDEX(source_record,1)")
    sheet.note(f"=IFERROR({span[1:]},no_index_reason)", length=240)


def _funds_and_debt(sheet: Sheet, sized: Sized) -> None:
    top = write_halves(sheet, "Uses and sources", "The loan")
    funds = (
        ("Capital cost and contingency", "SUM(row_spending)"),
        ("Fees and construction interest", "SUM(row_arrangement,row_commitment,row_capitalised)"),
        ("Debt service reserve", "SUM(row_funded)"),
        ("Uses", "total_uses"),
        ("Senior debt", "SUM(row_drawn)"),
        ("Equity", "SUM(row_paid_in)"),
        ("Sources", "SUM(row_drawn,row_paid_in)"),
    )
    write_table(sheet, LEFT, {"": "", "=in_currency": style.MONEY, "Per kW": style.WHOLE, "Share": "0%"}, [])
    for label, amount in funds:
        look = style.TOTAL if label in ("Uses", "Sources") else style.PLAIN
        sheet.put(sheet.row, LEFT, label, look)
        cell = sheet.put(sheet.row, LEFT + 1, f"={amount}", look.showing(style.MONEY))
        sheet.put(sheet.row, LEFT + 2, f"={cell}/capacity", look.showing(style.WHOLE))
        sheet.put(sheet.row, LEFT + 3, f"={cell}/total_uses", look.showing("0%"))
        sheet.row += 1
    sheet.row = top
    write_lines(
        sheet,
        RIGHT,
        (
            Line("Senior debt", "facility", *_MONEY, "out_debt"),
            Line(
                "Minimum DSCR at P50",
                "minimum_dscr",
                words("covenant {}x", fixed("in_covenant_dscr", 2)),
                style.MULTIPLE,
                "out_minimum_dscr",
            ),
            Line(
                "Mean DSCR at P50",
                "mean_dscr",
                words("lock-up {}x", fixed("in_lock_up_dscr", 2)),
                style.MULTIPLE,
            ),
            Line("LLCR", "loan_life_cover", *_TIMES),
        ),
    )
    tests = sized.tests
    rows = [
        (f"={tests.cell(n, 0)}", f"={tests.cell(n, 1)}", f'=IF({tests.cell(n, 2)}="yes","binds","")')
        for n in (1, 2, 3)
    ]
    rows.append(("All at once, in every half-year", "=facility", ""))
    write_table(
        sheet,
        RIGHT,
        {
            '="Sizing test, on its own"&IF(share_flexed,", as priced","")': "",
            "Debt allowed": style.MONEY,
            " ": style.GENERAL,
        },
        rows,
    )


def _hedge(sheet: Sheet, sized: Sized) -> None:
    top = write_halves(sheet, "Wind hedge", f'="What it does for the loan"&{_AS_PRICED}')
    strikes = f'{fixed("chosen_points", 1)}&IF(used_contract="collar"," and "&{fixed("call_points", 1)},"")'
    cap = 'IF(in_cap="","no cap","cap "&in_cap)'
    write_lines(
        sheet,
        LEFT,
        (
            Line(
                words("Strike of a {}-year {}", "used_years", "used_contract"),
                strikes,
                words("points, {}", cap),
            ),
            Line("Value of a point", "p50_revenue%", CURRENCY, style.MONEY),
            Line("Technical premium", "premium", *POINTS, "out_premium"),
            Line("Billed, with charges and tax", "billed_premium", CURRENCY, style.MONEY, "out_billed"),
            Line("Expected payout", "expected_payout*p50_revenue%", CURRENCY, style.MONEY),
            Line("Mean payout, last ten years", "recent_payout*p50_revenue%", CURRENCY, style.MONEY),
        ),
    )
    sheet.row = top

    def lowest(column: str) -> str:
        return "=" + with_debt(
            f'_xlfn.MINIFS({column},{sized.periods.column(0)},"<="&used_years*periods_a_year)'
        )

    rows = [
        (f"Minimum DSCR, {level} year", *(lowest(sized.cover[level, hedged]) for hedged in (True, False)))
        for level in LEVELS
    ]
    write_table(
        sheet,
        RIGHT,
        {"In the hedge's years, same loan": "", "With": style.MULTIPLE, "Without": style.MULTIPLE},
        rows,
    )
    write_lines(
        sheet,
        RIGHT,
        [
            Line(
                "Debt capacity that the hedge adds", "facility-unhedged_facility", *_MONEY, "out_debt_added"
            ),
            Line("Equity IRR with no hedge, resized", "unhedged_return", *_RATE),
        ],
    )
    said = (
        "The term's index is expected at {} points. The {} method prices the hedge at {} confidence, for "
        "the years after {}: get a quote at commissioning. The base case pays the whole bill, and "
        "receives only what a P50 year pays."
    )
    sentence = words(said, fixed("expected_level", 1), "used_method", percent("used_confidence"), "last_year")
    sheet.note(f'=IF(in_hedged_share=0,"No hedge is bought.",{sentence[1:]})', length=240)


def _downsides(sheet: Sheet, sized: Sized) -> None:
    top = write_halves(sheet, f'="Downsides, debt held"&{_AS_PRICED}', f'="Headroom"&{_AS_PRICED}')
    cases, rows = sized.cases, []
    for column in range(1, MOST_CASES + 2):
        figures = (
            cases.lookup(measure, column) for measure in ("Minimum DSCR", "Periods in lock-up", "Equity IRR")
        )
        name = cases.cell(0, column)
        rows.append([f'=IF({name}="","",{figure})' for figure in (name, *figures)])
    formats = {
        "Case": "",
        "Minimum DSCR": style.MULTIPLE,
        "Lock-ups": style.WHOLE,
        "Equity IRR": style.PERCENT,
    }
    write_table(sheet, LEFT, formats, rows)
    foot, sheet.row = sheet.row, top
    drivers = ("Output", "Price", "Operating costs")
    rows = [
        [driver, *(f"={sized.break_even.lookup(driver, limit)}" for limit in (2, 1))] for driver in drivers
    ]
    write_table(
        sheet,
        RIGHT,
        {"Lasting change that takes the DSCR": "", "To covenant": _CHANGE, "To 1.00x": _CHANGE},
        rows,
    )
    sheet.worksheet.merge_range(sheet.row, RIGHT, foot - 1, RIGHT + HALF - 1, "")
    said = (
        "Lock-ups count half-years. A P90 or P99 year counts on the hedge only for the wind's part of the "
        "shortfall. In a shared copy, change the prices, costs or rate on Inputs, or Output change on Detail: "
        "the base case follows, with the loan and the hedge held."
    )
    sheet.put(sheet.row, RIGHT, said, replace(style.NOTE, wrap=True))
    sheet.row = foot


def _charts(sheet: Sheet, wind: Chart, cash: Chart) -> None:
    for at, chart in ((LEFT, wind), (RIGHT, cash)):
        sheet.chart(chart, at=(sheet.row, at), size=(452, 270))
    sheet.row += 14
