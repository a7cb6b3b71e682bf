"""The hydro template's records: the river, the prices, and a typed year that can take their place."""

from __future__ import annotations

import pandas as pd

from windcore import samples
from workbooks import style
from workbooks.hydro.cases import OWN_PLANT
from workbooks.kit import Book
from workbooks.records import Field, RecordArea

RIVER, PRICES = "data_river", "data_price_record"
IMPORTS = (
    RecordArea(
        "river",
        RIVER,
        (Field("Inflow", "flow", named="inflow", unit_input="in_unit"),),
        site="in_site",
        sets={"in_case": OWN_PLANT},
        reminder="CHECK the plant and today's storage on Inputs: they do not come from the file.",
    ),
    RecordArea("prices", PRICES, (Field("Price", "price", named="price", unit_input="in_currency"),)),
)

_SAMPLE_PRICES = [68.5, 63.5, 46.5, 39.5, 37.5, 44.5, 61.5, 57.5, 45.5, 41.5, 48.5, 60.5]


def write_records(book: Book) -> None:
    river = samples.delaware_daily()
    notes = [
        "The reservoir's inflow: two whole years or more, with values a month apart at most. Gaps may stay empty.",
        "Use Import data, or clear both columns and paste your own, in the unit chosen on Inputs.",
        "The sample is the Delaware at Port Jervis, New York, in m³/s: U.S. Geological Survey, gauge 01434000.",
        "It is as packaged in synhydro 0.1.0 (MIT). No such plant stands there.",
    ]
    record = pd.DataFrame({"Date": river.index, "Inflow": river.to_numpy()})
    names, formats = ["data_river_dates", "data_river_inflows"], [style.DATE, style.TWO_PLACES]
    book.record(record, names, formats, notes, sheet_name="River", area=RIVER)

    notes = [
        "Market prices per MWh: a year or more, from hourly to monthly. They need not share the river's dates.",
        "Each period of the year takes its mean price. Use Import data, or clear both columns and paste your own.",
        "The sample is invented.",
    ]
    record = pd.DataFrame({"Date": pd.date_range("2025", periods=12, freq="MS"), "Price": _SAMPLE_PRICES})
    names = ["data_price_dates", "data_market_prices"]
    book.record(record, names, formats, notes, sheet_name="Prices", area=PRICES)

    notes = [
        "Leave this sheet empty to use the river. A year typed here takes the place of the river and the prices.",
        "One row for each equal period of a year: 2 to 8,784 rows, starting in any month.",
        "Price = choke price - slope x output. With m3/s units, output is MWh a period and prices are per MWh.",
        "Give one choke price and one slope, or one for each period. A slope of 0 takes market prices.",
        "The slope is per unit of a period's output: for the same market, periods half as long need twice the slope.",
    ]
    names, formats = ["data_inflows", "data_prices", "data_slopes"], [*[style.TWO_PLACES] * 2, "0.00000"]
    year = pd.DataFrame(columns=["Inflow", "Choke price", "Slope"])
    book.record(year, names, formats, notes, sheet_name="Year", area="data_year")
