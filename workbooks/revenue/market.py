"""The revenue template's market: a shipped one, or the user's own, fitted from an imported hourly file."""

from __future__ import annotations

import pandas as pd

from windcore.market.calibration import SERIES
from windcore.market.national_wind import DEFAULT_LINK
from windcore.samples.market import CREDITS, MARKETS
from workbooks import style
from workbooks.kit import FRACTION, HEIGHT, Book, Column, Sheet, Spill, reference
from workbooks.kit.wording import quoted
from workbooks.records import Field, RecordArea

OWN_MARKET = "Own market"
MARKET = f'IF(in_country="{OWN_MARKET}",in_market,in_country)'
MODEL_ROWS = 520

HOURLY_FILE = RecordArea(
    "market",
    "data_market",
    (
        Field("Price", "price", named="price", unit_input="in_currency"),
        Field("Load", "power", named="load|demand|consumption", required=True),
        Field("Wind", "power", named="wind", required=True),
    ),
    reminder="The sheet Replay now uses these years. To fit the market to them, run Calibrate > Market study.",
    hourly_utc=True,
)

_FIGURES = (
    ("fit_error", "Price error on held-out days", "price.fit_held_out_mean_absolute_error", "mean, per MWh"),
    (
        "fit_naive_error",
        "Error of the price a week before",
        "price.fit_naive_mean_absolute_error",
        "mean, per MWh",
    ),
    ("fit_capture", "Capture rate of national wind, simulated", "price.fit_capture_rate_simulated", ""),
    ("fit_real_capture", "Capture rate of national wind, real", "price.fit_capture_rate_real", ""),
    (None, "Daily demand explained", "demand.fit_r_squared", "of variance"),
    (None, "Daily national wind explained", "wind.fit_r_squared", "of variance"),
    ("fit_link", "Assumed correlation, if wind is mapped by rank", "wind.link", ""),
)


def write(book: Book) -> None:
    sheet = book.sheet(
        "Market", "Market model", "The market in use, and how to fit your own.", (46, 30, 24, 60)
    )
    tables = book.sheet("Model", "Model tables", "Names and values.", (46, 18, 3, 46, 18), prints=False)
    shipped = _write_tables(tables)

    def found(row: str) -> str:
        own, other = f'VLOOKUP("{row}",in_market,2,FALSE)', shipped.lookup(row)
        return f'IFERROR(IF(in_country="{OWN_MARKET}",{own},{other}),"not reported")'

    sheet.section("The market in use, and how well it fits")
    sheet.line("market_name", "Market", "=" + _by_country(MARKETS, "Your own market"))
    sheet.note("=" + _by_country(CREDITS, "Fitted to your own data: see the sheet Market study."), length=220)
    for name, label, row, unit in _FIGURES:
        sheet.line(name, label, f"={found(row)}", unit, style.ONE_PLACE if "MWh" in unit else style.PERCENT)
    _write_study_inputs(sheet)

    book.check(
        f"{OWN_MARKET} has been fitted, if it is chosen",
        f'OR(in_country<>"{OWN_MARKET}",COUNT(in_market)>0)',
        f"Market is {OWN_MARKET}, but none is fitted. Import an hourly file of price, load and wind, then run "
        "Calibrate > Market study.",
    )
    fitted = found("wind.fit_file_mean_price")
    book.alert(
        "The market in use is fitted to the hourly file, if there is one",
        f"IF(COUNT(data_market_prices)=0,TRUE,IFERROR(ABS({fitted}-AVERAGE(data_market_prices))<1E-6,FALSE))",
        "The market in use is not fitted to the sheet Market record, which only the replay reads. To fit it, run "
        "Calibrate > Market study.",
    )
    book.alert(
        "The demand model and the price model are of the same country",
        f"{found('demand.country')}={found('price.country')}",
        "Demand and prices are modelled for different countries. Refit both in the Market study.",
    )
    book.alert(
        "The price model beats last week's price on held-out days",
        "OR(COUNT(fit_error,fit_naive_error)<2,fit_error<fit_naive_error)",
        "The price model does worse than last week's price. Check the load and wind columns, and refit.",
    )
    book.alert(
        "The price model's capture rate is within 0.05 of the real one",
        "IFERROR(ABS(fit_capture-fit_real_capture)<=0.05,TRUE)",
        "The price model misses the real capture rate by over 0.05. Refit it on fewer, more recent years.",
    )


def _by_country(texts: dict[str, str], own: str) -> str:
    cases = "".join(f'IF(in_country="{code}",{quoted(text)},' for code, text in texts.items())
    return cases + quoted(own) + ")" * len(texts)


def _write_tables(sheet: Sheet) -> Spill:
    top = sheet.row
    sheet.section(f"{OWN_MARKET}: the Market study fills it", 2)
    columns = [Column("Name", style.WORDS), Column("Value", style.FOUR_PLACES)]
    sheet.input_table("in_market", columns, [], MODEL_ROWS, title=OWN_MARKET, pasted=False)
    sheet.row = top
    sheet.section("The shipped market, if one is chosen", 2, at=4)
    call = f'=POWER_MARKET(IF(in_country="{OWN_MARKET}","DE",in_country))'
    return sheet.spill(
        "shipped_market", call, [style.WORDS, style.FOUR_PLACES], MODEL_ROWS, at=4, header_lines=1
    )


def _write_study_inputs(sheet: Sheet) -> None:
    sheet.section("Your own market: Import data, then Calibrate > Market study")
    sheet.note(
        "Import one hourly file of price, load and wind, of a year or more. The study fits demand by season, maps "
        f"your site's wind to the nation's by rank, and sets Market on Inputs to {OWN_MARKET}."
    )
    blank, remark = "the offset at which load is lowest at night", "Such as Europe/Madrid."
    sheet.input("study_zone", "Time zone of the market's days", None, blank=blank, remark=remark)
    sheet.input("study_country", "Country, for its public holidays", None, "ISO code", blank="weekends only")
    sheet.input(
        "study_link",
        "Correlation of the site's wind with the nation's",
        DEFAULT_LINK,
        "by day",
        style.TWO_PLACES,
        valid=FRACTION.usually(0.5, 1),
        remark="Lower it for a large market or a remote site, which raises the capture rate.",
    )
    sheet.section("Or refit one model from separate files")
    sheet.note(
        "Prices need hourly Price, Demand and Wind output; demand needs Temperature and Demand; national wind needs "
        "Wind speed and Wind output. The other models are kept, and so are a blank zone and country. Give only the "
        "files' names, with ; between those of one record: the study asks for their folder. Give a time zone where "
        "a file states none."
    )
    unit, valid = "m, if it states none", HEIGHT.usually(5, 250)
    sheet.input("study_height", "Height of the wind speed file", 10, unit, style.WHOLE, valid=valid)
    blanks = {"File": "not refitted", "Column": "the only one", "Time zone": "the file's own"}
    columns = [
        Column("Series", style.WORDS, SERIES),
        *(Column(name, style.WORDS, blank=blanks[name]) for name in blanks),
    ]
    files = reference(sheet.name, sheet.row + 1, 2, sheet.row + len(SERIES) + 1, 2)
    rows = [[series, None, None, None] for series in SERIES]
    sheet.input_table("study_files", columns, rows, 0, pasted=False)
    assert isinstance(sheet.book, Book)
    sheet.book.check(
        "The sheet Market names files without their folders",
        f'COUNTIF({files},"*/*")+COUNTIF({files},"*\\*")=0',
        "The sheet Market holds a folder's path, which a shared copy would give away. Give only the file's name.",
    )


def write_record(book: Book) -> None:
    book.record(
        pd.DataFrame(columns=["Time UTC", *(field.header for field in HOURLY_FILE.columns)]),
        [f"data_market_{name}" for name in ("times", "prices", "load", "wind")],
        [style.DATE_TIME, style.TWO_PLACES, style.WHOLE, style.WHOLE],
        [
            "Optional. Import or paste a market's hours: the UTC time, the price per MWh, and its load and wind in MW.",
            "The sheet Replay settles your contracts on them, and Calibrate > Market study fits the market to them.",
        ],
        sheet_name="Market record",
        area=HOURLY_FILE.name,
    )
