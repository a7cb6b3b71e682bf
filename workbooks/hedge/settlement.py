"""The hedge template after signing: a year's statement on the signed base, and the swaps that hedge the open years."""

from __future__ import annotations

from xlsxwriter.utility import xl_rowcol_to_cell

from windcore.hedging.history import MAX_TERM
from workbooks import style
from workbooks.hedge.index import MOST_YEARS
from workbooks.hedge.signing import BASE_FORMAT, CURVE, FIRST_DAY, LAST_DAY
from workbooks.kit import Book, Sheet, Spill, day, fixed, reference, words

MONEY = ("=term_currency", style.MONEY)
_METHOD = 'IF(used_method="drift","drift","normal")'


def write_months(book: Book) -> Spill:
    subtitle = "The record by month, on the term sheet's curve, heights and base."
    sheet = book.sheet("Months", "The signed index", subtitle, [13] * 6, prints=False)
    heights = "term_hub_height,term_measured_height,term_shear"
    formats = [style.DATE, style.TWO_PLACES, style.FINE_PERCENT, style.PERCENT, style.YEAR, style.WHOLE]
    sheet.freeze(sheet.row + 1)
    formula = f"=SIGNED_INDEX(data_dates,data_wind,{CURVE},{heights},term_index)"
    return sheet.spill("signed_months", formula, formats, 12 * MOST_YEARS)


def write_statement(book: Book, months: Spill) -> None:
    title = '="Settlement statement"&IF(term_site="","",": "&term_site)'
    subtitle = '=IF(is_signed,"Recomputed from the record, on the signed base.","Nothing is signed yet.")'
    sheet = book.sheet("Settlement", title, subtitle, (34, *[13] * 7))
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    buyer, seller = (f'IF(term_{party}="","not named",term_{party})' for party in ("buyer", "seller"))
    said = words("{} Buyer: {}. Seller: {}.", _terms_in_words(), buyer, seller)
    sheet.note(said, 7, style.PLAIN, length=200)
    top, sheet.row = sheet.row, sheet.row + 25
    sheet.section("Every year of the contract, as its buyer receives it")
    formats = [style.WORDS, style.YEAR, *[style.TWO_PLACES] * 2, *[style.MONEY] * 3, style.GENERAL]
    formula = f"=BOOK_SETTLEMENT(term_row,{months.table},term_year_option)"
    years = sheet.spill(
        "settled_years", formula, formats, MAX_TERM, header_lines=1, labels={"Name": "Contract"}
    )
    book.define("settled_net", f"SUM({years.column(6)})")
    sheet.row = top

    latest = f'MAX(term_first_year,SUMPRODUCT(MAX(({years.column(7)}="Settled")*{years.column(1)})))'
    sheet.line("settle_year", "Year", f'=IF(in_settle_year="",{latest},in_settle_year)', "", style.YEAR)

    def of_year(column: int) -> str:
        return f"INDEX({years.column(column)},MATCH(settle_year,{years.column(1)},0))"

    sheet.line(
        "settle_status",
        "Status",
        f'=IFERROR({of_year(7)},"Not in the term")',
        look=style.Style(align="right"),
    )
    days, indexes = _write_year(sheet, months)
    sheet.row += 1

    def line(
        name: str, label: str, formula: str, unit: str, number_format: str, look: style.Style = style.PLAIN
    ) -> None:
        sheet.line(name, label, f'=IF(settle_status="Settled",{formula},"")', unit, number_format, look=look)

    points = ("points", style.FOUR_PLACES)
    sheet.line(None, "Base capacity factor, for 100 points", "=term_base", "", BASE_FORMAT)
    line("settle_index", "The year's index", f"SUMPRODUCT({days},{indexes})/SUM({days})", *points)
    line("settle_points", "Payout, within any cap", of_year(3), *points)
    line(
        "settle_payout", words("Payout at {} a point", fixed("term_tick")), "settle_points*term_tick", *MONEY
    )
    line("settle_premium", "Premium", "-term_premium*term_tick", *MONEY)
    line("settle_net", "Net, to the buyer", "settle_payout+settle_premium", *MONEY, style.ANSWER)
    agrees = f"ABS(settle_index-{of_year(2)})+ABS(settle_net-{of_year(6)})/term_tick<1E-6"
    book.identity(
        "The statement's months give its year's settlement", f'IF(settle_status="Settled",{agrees},TRUE)'
    )
    _watch(book, months, years)


def _terms_in_words() -> str:
    """The expression for the term sheet's contract, in a sentence."""
    strikes = f'{fixed("term_strike", 4)}&IF(term_call_strike="",""," and "&{fixed("term_call_strike", 4)})'
    cap = 'IF(term_cap="","no cap","a cap of "&term_cap&" points")'
    said = "A {} struck at {} points (base: {} to {}), with {}, from {} to {}."
    base = ("term_base_from", "term_base_to")
    return words(said, "term_contract", strikes, *base, cap, day(FIRST_DAY), day(LAST_DAY))[1:]


def _write_year(sheet: Sheet, months: Spill) -> tuple[str, str]:
    """The twelve months. Returns the ranges of their days and their indexes."""
    columns = {
        "Days": (5, style.WHOLE),
        "Coverage": (3, style.PERCENT),
        "Capacity factor": (2, style.FINE_PERCENT),
    }
    columns["Index"] = (1, style.TWO_PLACES)
    sheet.row += 1
    sheet.header(["Month", *columns], [style.WORDS] + [style.GENERAL] * len(columns))
    top = sheet.row
    for row in range(top, top + 12):
        month = xl_rowcol_to_cell(row, 1)
        start = (
            "=DATE(settle_year,term_first_month,1)"
            if row == top
            else f"=EDATE({xl_rowcol_to_cell(row - 1, 1)},1)"
        )
        sheet.put(row, 1, start, style.Style(align="left", number_format="yyyy-mm"))
        for at, (column, number_format) in enumerate(columns.values(), start=2):
            found = f"INDEX({months.column(column)},MATCH({month},{months.column(0)},0))"
            sheet.put(row, at, f'=IFERROR({found},"")', style.PLAIN.showing(number_format))
    sheet.row += 12
    days, indexes = (reference(sheet.name, top, at, top + 11, at) for at in (2, 5))
    return days, indexes


def _watch(book: Book, months: Spill, years: Spill) -> None:
    counted = f"ISNUMBER({months.column(1)})*({months.column(4)}<=term_base_to)"
    book.define("base_is_whole", f"SUMPRODUCT({counted})=12*term_base_years")
    level = f"SUMPRODUCT({counted},{months.column(1)},{months.column(5)})/SUMPRODUCT({counted},{months.column(5)})"
    book.define("base_today", f"IF(base_is_whole,{level},100)")
    said = "On this record the signed base period averages {} points, not 100. "
    advice = (
        "It is not the record that was signed on: check its station, height and Speed unit, or sign afresh."
    )
    label = "The record is the one that was signed on"
    book.check(label, "ABS(base_today-100)<1", words(said + advice, fixed("base_today", 2)))
    advice = "The record may have been revised. The signed base stands: tell the other party."
    unmoved = "OR(ABS(base_today-100)<0.05,ABS(base_today-100)>=1)"
    book.alert(
        "The base period reads as it did at signing", unmoved, words(said + advice, fixed("base_today", 2))
    )
    advice = (
        "The record does not hold the same years of the base period as at signing, so nothing confirms that it is the "
        "signed one. Import the whole record."
    )
    book.alert("The record holds the signed base period", "base_is_whole", advice)
    closing = f"MATCH(DATE(term_base_to,term_first_month+11,1),{months.column(0)},0)"
    advice = (
        "The base period's last month is not whole, so the base will read differently once it is. "
        "Before signing, complete that year on the sheet Record, or remove it."
    )
    is_whole = f"IF(is_signed,TRUE,INDEX({months.column(3)},{closing})>0.9)"
    book.alert("The draft's base period ends on a whole month", is_whole, advice)
    advice = (
        "A year of the contract has too many gaps to settle. Agree on the missing readings, and add them."
    )
    book.alert("No year of the contract is held up by gaps", f'COUNTIF({years.column(7)},"Gaps")=0', advice)
    advice = words(
        "Year to settle is {}, which is not in the contract's term. Change or clear it.", "settle_year"
    )
    book.alert(
        "The year to settle is in the term", 'OR(in_settle_year="",settle_status<>"Not in the term")', advice
    )
    advice = "Give Tick for one point, and Agreed premium in points a year."
    for label, typed, ratio in (
        ("Tick, over 1% of P50 revenue,", "in_tick", "in_tick/p50_revenue%"),
        ("Agreed premium, over the quoted one,", "in_agreed_premium", "in_agreed_premium/premium"),
    ):
        when = f"AND(NOT(is_signed),N({typed})<>0,IFERROR(ABS(premium)>0.1,FALSE))"
        book.plausible(label, ratio, (0.1, 5), "", style.TWO_PLACES, advice, when=when)


def write_delta(book: Book, months: Spill) -> None:
    subtitle = "The swap that offsets each open year of the term sheet's contract, for your side."
    sheet = book.sheet("Delta", "Delta hedge", subtitle, (30, *[13] * 8))
    sheet.worksheet.fit_to_pages(1, 1)
    known = f"EOMONTH(SUMPRODUCT(MAX(ISNUMBER({months.column(1)})*{months.column(0)})),0)"
    sheet.line("delta_date", "At the close of", f"=MAX({known},{FIRST_DAY})", "", style.DATE)
    sheet.line(None, "Method", f"={_METHOD}", look=style.Style(align="right"))
    value_row, sheet.row = sheet.row, sheet.row + 1
    sheet.note(
        "Delta is what the expected payout gains for a point more of expected index. The swap is struck at that index, "
        "and its buyer receives the level less the year's index, times its tick. Risk is the standard deviation of the "
        "year's amount, with the swap held to the end: resetting it as the months come in leaves less."
    )
    formula = (
        f'=IFERROR(BOOK_VALUE(term_position,{months.table},delta_date,{_METHOD},,delta_options),"Not valued")'
    )
    formats = [
        style.WORDS,
        style.YEAR,
        *[style.TWO_PLACES] * 2,
        style.THREE_PLACES,
        style.GENERAL,
        *[style.MONEY] * 3,
    ]
    swaps = sheet.spill("swaps", formula, formats, MAX_TERM, labels={"Name": "Contract"})
    sheet.row = value_row
    valued = f'{swaps.cell(0, 0)}="Name"'
    value = f"term_tick*(SUM({swaps.column(3)})-term_premium*COUNT({swaps.column(3)}))"
    sheet.line("open_value", "The open years, to the buyer", f'=IF({valued},{value},"")', *MONEY)
    advice = (
        "The open years are not valued. That needs 4 whole years of record, and an index for every month of the "
        "term so far: see the sheet Months."
    )
    book.alert("The open years are valued", f"OR({valued},NOT(is_signed))", advice)
    advice = words(
        "The record runs to {}, into the contract's term, and the premium ignores those months. The sheet Delta "
        "values them. For a new deal, give a later Start year.",
        day("delta_date"),
    )
    is_ahead = f"delta_date={FIRST_DAY}"
    book.alert("The draft's term has not begun", f"OR(is_signed,{is_ahead})", advice)
    quoted = f'AND(NOT(is_signed),{is_ahead},{valued},used_method={_METHOD},term_short_year="unsettled")'
    same = f"ABS(AVERAGE({swaps.column(3)})-expected_payout)<1E-3"
    book.identity("On its first day the draft is worth its quote", f"IF({quoted},{same},TRUE)")


def summarise(sheet: Sheet) -> None:
    sheet.section("The term sheet", 3)
    said = words("Signed. {} The prices above are a new quote, on today's inputs.", _terms_in_words())
    draft = "A draft. Press Sign to fix its strike and base before the record grows."
    sheet.note(f'=IF(is_signed,{said[1:]},"{draft}")', 3, style.PLAIN, length=190)
    for label, amount in (
        ("Settled so far, net to the buyer", "settled_net"),
        ("Value of the open years to the buyer", "open_value"),
    ):
        sheet.line(
            None, label, f'=IF(is_signed,{amount},"not signed")', *MONEY, look=style.Style(align="right")
        )
