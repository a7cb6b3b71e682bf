"""The options template's checks and alerts."""

from __future__ import annotations

from workbooks import style, turbine
from workbooks.kit import Book, Spill, fixed, percent, words
from workbooks.options.inputs import IS_FIXED, IS_WIND
from workbooks.options.model import BAND, PAID, TESTED
from workbooks.options.prices import BURN, DAILY_MODEL, Prices

_HAS_RECORD = "COUNT(data_speeds)>0"


def check_inputs(book: Book) -> None:
    are_factors = "MAX(data_speeds)<=1.05"
    book.check(
        "Variable says what the record holds",
        f"IF({_HAS_RECORD},({IS_WIND})<>({are_factors}),TRUE)",
        f'=IF({IS_WIND},"The record lies from 0 to 1, as no wind does. Set Variable to capacity factor.",'
        '"The record passes 1. Set Variable to wind if it holds speeds; divide percentages by 100.")',
    )
    book.check(
        "The last day is not before the first",
        "in_last_day>=in_first_day",
        "Last day is before First day. Correct one.",
    )
    turbine.check_wind(book, f'IF({IS_WIND},data_speeds,"")', "in_measured_height", "in_unit")
    turbine.check_capacity_factor(book, "out_expected")
    share = ("", style.PERCENT)
    label, advice = (
        "The strike, over the expected capacity factor,",
        "Check Fixed strike: is it this record's?",
    )
    book.plausible(label, "in_fixed_strike/out_expected", (0.6, 1.4), *share, advice, when=IS_FIXED)
    worth = "in_tick*2400*(in_last_day-in_first_day+1)*out_expected"
    label, advice = "The cap, over what the expected output is worth at the tick,", "Give Cap as an amount."
    book.plausible(label, f"in_cap/({worth})", (0.005, 1), *share, advice, when='in_cap<>""')


def check_prices(book: Book, tests: Spill, priced: Prices, changes: Spill) -> None:
    simulated, grid, daily = priced.daily_quote, priced.grid, priced.daily_grid
    corners = ",".join(f"ISTEXT({each.cell(0, 0)})" for each in (tests, priced.quote, grid, changes))
    book.check(
        "The period contract, the tests and the sensitivities are calculated",
        f"AND({corners})",
        "A table of prices or tests is in error. Select its first cell and press Explain error.",
    )
    book.check(
        "The daily put's exact and simulated prices agree within 5 standard errors, or 0.01%",
        f"ABS({simulated.lookup('Price')}-put_price)<=5*{simulated.lookup('Standard error')}+0.0001*put_price+0.01",
        "The daily put's exact and simulated prices differ. Try another Seed, or a strike at which it pays more often.",
    )
    book.identity(
        "The grid's daily put for the year is the quoted one, if the chosen days are that year",
        "OR(in_first_day<>DATE(YEAR(in_first_day),1,1),in_last_day<>DATE(YEAR(in_first_day),12,31),"
        f"ABS({daily.lookup('Year', DAILY_MODEL)}-put_price)<=1E-9*put_price)",
    )
    years, expected, real = (grid.lookup("Year", column) for column in (4, 2, 5))
    said = (
        "The model expects a capacity factor of {}, and the record gives {}. Set Match to the record to 100%."
    )
    book.alert(
        "The model expects the record's capacity factor for the year, within 2% of it",
        f"ABS({expected}-{real})<=0.02*{real}",
        words(said, percent(expected, 1), percent(real, 1)),
    )
    burn, modelled, error = (daily.lookup("Year", column) for column in (BURN, DAILY_MODEL, BURN + 1))
    said = "The year's daily put costs {} by burn and {} by the model. Compare the seasons on Diagnostics."
    book.alert(
        "The daily put's burn price for the year is within 3 of its standard errors, or 3%, of the model's",
        f"ABS({burn}-{modelled})<=MAX(3*{error},0.03*{burn})",
        words(said, fixed(burn), fixed(modelled)),
    )
    said = "The burn prices rest on {} years, where 15 are wanted. Use a longer record, or add a margin."
    book.alert("At least 15 years are in the burn prices", f"{years}>=15", words(said, years))


def check_model(book: Book, model: Spill, tests: Spill, backtest: Spill) -> None:
    book.identity(
        "The whole model table fits on its sheet", f"ROWS({model.table})-1=COUNTA({model.column(0)})"
    )
    drifts, ratio = f"ISNUMBER({model.lookup('drift_sd')})", model.lookup("yearly_spread_ratio")
    book.alert(
        "The level drifts",
        drifts,
        '=IF(TRIM(in_trend)="drift","With under five full years the level cannot drift, so long contracts are too '
        'cheap. Use a longer record.","The level is taken as known, which underprices long contracts. '
        'Set Trend to drift.")',
    )
    said = "The model's years vary {} times as much as the record's. Above 1, a year's contract is too dear. "
    said += "Under 1 it is too cheap: set Slow to TRUE."
    book.alert(
        "The model's years vary as the record's, within 15%",
        f"IFERROR(ABS({ratio}-1)<=0.15,TRUE)",
        words(said, fixed(ratio, 2)),
    )
    book.alert(
        "The model was tested out of sample",
        f"COUNT({backtest.column(TESTED)})>0",
        "The model could not be tested out of sample, which needs six full years. Use a longer record.",
    )
    band, paid = (backtest.lookup("Years", column) for column in (BAND, PAID))
    said = (
        "Out of sample, the 80% band held {} of years, and the yearly put paid {} times its price. "
        "Look for a break in the record, and add a margin."
    )
    book.alert(
        "Out of sample, the 80% band held half of the years, and the yearly put paid under twice its price",
        f"IFERROR(AND({band}>=0.5,{paid}<2),TRUE)",
        words(said, percent(band), fixed(paid, 1)),
    )
    book.alert(
        "The anomalies fade: they are stationary by ADF, at 5%",
        f"{tests.lookup('ADF', 2)}<0.05",
        "The record strays from its seasons for years on end. Look for a break, and paste only the years after it.",
    )
    book.alert(
        "No correlation is left in the residuals, at 1%",
        f"{tests.lookup('Ljung-Box', 2)}>=0.01",
        "The model misses some of the link between days, which matters to short contracts. Set Family to arma.",
    )
