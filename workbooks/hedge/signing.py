"""The hedge template's term sheet. It is a draft of the quote until the command Sign copies it into fixed values."""

from __future__ import annotations

from windcore.signed.index import SHORT_YEARS
from windcore.signed.positions import SIDES
from windcore.wind.curves import GENERIC
from windcore.wind.periods import DEFAULT_COVERAGE
from workbooks import style, turbine
from workbooks.hedge.index import Index
from workbooks.kit import YEAR, Between, Book, Sheet, day, fixed, percent, reference, words

CURVE = (
    f'IF(term_curve="{turbine.OWN_CURVE}",IF(is_signed,signed_curve,in_own_curve),'
    f'IF(term_curve="{GENERIC}",POWER_CURVE("{GENERIC}",term_generic),term_curve))'
)
FIRST_DAY, LAST_DAY = (
    "DATE(term_first_year,term_first_month,1)",
    "DATE(term_first_year+term_years,term_first_month,0)",
)
BASE_FORMAT = "0.000000%"
_DRAFT, _SIGNED, _ANNEX = 4, 5, 7

Term = tuple[str, str, str]
"""Its name after `term_`, which is also its label, the expression of its draft, and its number format."""


def write_inputs(sheet: Sheet) -> None:
    sheet.section("For the term sheet")
    for name in ("Buyer", "Seller"):
        sheet.input(f"in_{name.lower()}", name, None, blank="left open")
    remark = "The publisher, station and series that will settle it."
    sheet.input("in_source", "Source of the record", None, blank="the Site", remark=remark)
    premium = ("Agreed premium", None, "points a year", style.TWO_PLACES)
    sheet.input("in_agreed_premium", *premium, valid=Between().usually(-30, 30), blank="as quoted")
    tick, sizes = (
        ("Tick", None, '=in_currency&" a point"', style.WHOLE),
        Between(0.01).usually(10, 1e9, any_size=True),
    )
    sheet.input("in_tick", *tick, valid=sizes, blank="1% of P50 revenue")
    remark = "A year under Min coverage stays unsettled, or its gaps take the base period's mean."
    sheet.input("in_short_year", "Short year", SHORT_YEARS[0], valid=SHORT_YEARS, remark=remark)
    sheet.section("After signing")
    sheet.input("in_side", "Your side", SIDES[0], valid=SIDES, remark="For the sheet Delta.")
    year = ("Year to settle", None, "", style.YEAR)
    sheet.input("in_settle_year", *year, valid=YEAR, blank="the latest that has settled")


def _typed(name: str, otherwise: str = '""') -> str:
    return f'IF(in_{name}="",{otherwise},in_{name})'


def _blocks(index: Index) -> dict[str, list[Term]]:
    """The terms, in the blocks that the calls take. Figures are rounded as the term sheet prints them."""
    used, plain, two = index.used, style.GENERAL, style.TWO_PLACES
    first = f"last_year-SUMPRODUCT(MAX(ISNUMBER({used.column(1)})*(last_year-{used.column(0)})))"
    return {
        "term_parties": [
            *((name, _typed(name), plain) for name in ("buyer", "seller", "site", "currency")),
            ("source", _typed("source", _typed("site")), plain),
        ],
        "term_contract_terms": [
            ("contract", "used_contract", plain),
            ("strike", "ROUND(chosen_points,4)", two),
            ("call_strike", 'IF(used_contract="collar",ROUND(call_points,4),"")', two),
            ("cap", _typed("cap"), two),
            ("first_year", index.first_coming(0), style.YEAR),
            ("years", "used_years", style.WHOLE),
            ("tick", _typed("tick", "ROUND(p50_revenue%,0)"), style.WHOLE),
            ("premium", _typed("agreed_premium", "ROUND(premium,2)"), two),
        ],
        "term_turbine": [
            ("curve", "TRIM(in_curve)", plain),
            *((name, _typed(name), plain) for name in ("hub_height", "measured_height", "shear")),
            ("base_years", "years_priced", style.WHOLE),
        ],
        "term_generic": [(name, _typed(name), plain) for name in ("rated_kw", "rotor_diameter")],
        "term_index": [
            *((name, _typed(name), plain) for name in ("losses", "air_density", "break_size")),
            ("break_date", _typed("break_date"), style.DATE),
            ("within_day", _typed("within_day", "FALSE"), plain),
            ("min_coverage", _typed("min_coverage", str(DEFAULT_COVERAGE)), style.PERCENT),
            ("short_year", "TRIM(in_short_year)", plain),
            ("base_from", first, style.YEAR),
            ("base_to", "last_year", style.YEAR),
            ("base", "ROUND(capacity_factor,8)", BASE_FORMAT),
            ("first_month", _typed("first_month", "1"), style.WHOLE),
        ],
    }


def write_terms(book: Book, index: Index) -> None:
    """Names each `term_*` and `is_signed`. `term_row` is the buyer's contract, and `term_position` the user's."""
    subtitle = "Sign copies Draft into Signed, with any own curve. Nothing to type here; clear Signed to start afresh."
    sheet = book.sheet("Signed", "Terms in force", subtitle, (22, 22, 3, 22, 22, 3, *[12] * 4), prints=False)
    top = sheet.row + 1
    sheet.header(["Term", "In force", "", "Draft", "Signed", "", "Own curve, as signed"], [style.WORDS] * 7)
    for block, terms in _blocks(index).items():
        with sheet.options(block):
            for name, formula, number_format in terms:
                look = style.PLAIN.showing(number_format)
                draft = sheet.put(sheet.row, _DRAFT, f"={formula}", look)
                signed = sheet.put(sheet.row, _SIGNED, None, look)
                in_force = f'=IF(is_signed,IF({signed}="","",{signed}),{draft})'
                sheet.line(f"term_{name}", name.replace("_", " ").capitalize(), in_force, "", number_format)
            bottom = sheet.row - 1
            if block == "term_index":
                sheet.line(None, "Speed unit", "=in_speed_unit")
    book.define("term_year_option", reference(sheet.name, bottom, 1, bottom, 2))
    book.define("draft_terms", reference(sheet.name, top, _DRAFT, bottom, _DRAFT))
    book.define("signed_terms", reference(sheet.name, top, _SIGNED, bottom, _SIGNED))
    book.define("signed_curve", reference(sheet.name, top, _ANNEX, top + turbine.TABLE_ROOM + 1, _ANNEX + 1))
    sheet.line("is_signed", "Is signed", "=COUNT(signed_terms)>0")
    with sheet.options("delta_options"):
        sheet.line(None, "Part", "hedge")
        sheet.line(None, "First month", "=term_first_month")

    sheet = book.sheet(
        "Position", "The contract as a row of a book", "As the calls take it.", [13] * 13, prints=False
    )
    names = ["contract", "strike", "call_strike", "cap", "first_year", "years", "tick", "premium"]
    cells = {
        "Side": "=TRIM(in_side)",
        **{name.replace("_", " ").capitalize(): f"=term_{name}" for name in names},
    }
    sheet.header(list(cells), [style.GENERAL] * len(cells))
    for column, formula in enumerate(cells.values(), start=1):
        sheet.put(sheet.row, column, formula, style.PLAIN)
    for name, left in (("term_position", 1), ("term_row", 2)):
        book.define(name, reference(sheet.name, sheet.row - 1, left, sheet.row, len(cells)))


def write_term_sheet(book: Book) -> None:
    state = (
        '=IF(is_signed,"Signed: no input or new record moves it.","DRAFT: it moves until you press Sign.")'
    )
    sheet = book.sheet("Term sheet", '="Term sheet"&IF(term_site="","",": "&term_site)', state, (22, 84))
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    for heading, clauses in (("The contract", _contract_clauses()), ("The index", _index_clauses())):
        sheet.section(heading)
        for label, text, lines in clauses:
            sheet.put(sheet.row, 1, label, style.Style(bold=True))
            sheet.put(sheet.row, 2, text, style.Style(wrap=True, align="left"))
            sheet.worksheet.set_row(sheet.row, 6 + 13 * lines)
            sheet.row += 1
    sheet.section("Signatures and date")
    for party in ("Buyer", "Seller"):
        sheet.worksheet.set_row(sheet.row, 36)
        sheet.put(sheet.row, 1, f"For the {party.lower()}")
        sheet.put(sheet.row, 2, None, style.Style(border="bottom"))
        sheet.row += 1


def _if(condition: str, then: str, otherwise: str = '=""') -> str:
    return f"IF({condition},{then[1:]},{otherwise[1:]})"


def _contract_clauses() -> list[tuple[str, str, int]]:
    strike, upper = fixed("term_strike", 4), fixed('IF(term_call_strike="",term_strike,term_call_strike)', 4)
    under = words("The seller pays for each point by which the year's index is under {}. ", strike)
    payer = 'IF(term_contract="call","seller","buyer")'
    over = words("The {} pays for each point by which the year's index is over {}.", payer, upper)
    payout = "=" + _if('term_contract<>"call"', under) + "&" + _if('term_contract<>"put"', over)
    cap = "=" + _if('term_cap=""', '="None."', words("{} points a year.", fixed("term_cap", 2)))
    premium = words(
        "{} points a year, which is {} {} a year from the {}, before commission, expenses and tax.",
        fixed("ABS(term_premium)", 2),
        "term_currency",
        fixed("ABS(term_premium)*term_tick"),
        'IF(term_premium<0,"seller","buyer")',
    )
    term = words(
        "{} to {}. Each year settles alone when it ends, net of its premium.", day(FIRST_DAY), day(LAST_DAY)
    )
    return [
        ("Buyer", "=term_buyer", 1),
        ("Seller", "=term_seller", 1),
        ("Contract", words("A {}-year {} on the production index below.", "term_years", "term_contract"), 1),
        ("Term", term, 1),
        ("Payout", payout, 2),
        ("Cap", cap, 1),
        ("Tick", words("{} {} a point.", "term_currency", fixed("term_tick", 2)), 1),
        ("Premium", premium, 2),
    ]


def _index_clauses() -> list[tuple[str, str, int]]:
    size = words(", of {} kW with a rotor of {} m", fixed("term_rated_kw"), "term_rotor_diameter")
    annex = _if(f'term_curve="{turbine.OWN_CURVE}"', '=", as listed on the sheet Signed"')
    curve = words(
        "{}{}{}, at an air density of {} kg/m³, less losses of {}. {}",
        "term_curve",
        _if(f'term_curve="{GENERIC}"', size),
        annex,
        "term_air_density",
        percent("term_losses", 1),
        'IF(term_within_day,"Output allows for the spread behind each mean.","Output is read at each mean.")',
    )
    raised = words(
        "Wind at {} m, taken to a hub at {} m by the power law with a shear of {}.",
        "term_measured_height",
        "term_hub_height",
        'IF(term_shear="","1/7",term_shear)',
    )
    step = f'IF(term_break_size="","estimated from the base period",{percent("term_break_size", 2)})'
    corrected = words(
        " Years before the break of {} are corrected for it ({}).", day("term_break_date"), step
    )
    base = words(
        "{} to {}, of which {} years count.{} Later years, and revisions of the record, do not change the base.",
        "term_base_from",
        "term_base_to",
        "term_base_years",
        _if('term_break_date<>""', corrected),
    )
    index = words(
        "100 × the year's capacity factor ÷ {}, the base period's mean. A year's is the mean of its months, weighted "
        "by their days.",
        percent("term_base", 6),
    )
    missing = words(
        "A missing reading takes the mean output of the rest of its month, as does a sensor stuck for a week or more. "
        "If the record covers under {} of a year, or none of a month, {}",
        percent("term_min_coverage"),
        'IF(term_short_year="base mean","each missing reading takes the base period\'s mean for its calendar month.",'
        '"that year does not settle until the parties agree on the missing readings.")',
    )
    return [
        ("Record", words("Mean wind speeds: {}.", 'IF(term_source="","source to be named",term_source)'), 2),
        ("Power curve", curve, 2),
        ("Heights", "=" + _if('term_hub_height=""', '="The speeds are at hub height."', raised), 1),
        ("Base period", base, 3),
        ("Index", index, 2),
        ("Missing days", missing, 3),
    ]
