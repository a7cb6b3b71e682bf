"""The years that every farm of the portfolio has, and the prices that stand beside the chosen one."""

from __future__ import annotations

from xlsxwriter.utility import xl_rowcol_to_cell

from workbooks import style
from workbooks.kit import Book, Sheet, reference
from workbooks.portfolio.inputs import FARM_ROOM, YEAR_ROOM

RECENT_YEARS, FEWEST_YEARS = 10, 5


def write_overlap(book: Book) -> None:
    subtitle = "The years in which every farm has an index, and two prices to compare with."
    sheet = book.sheet("Overlap", "Overlap", subtitle, [30] + [13] * FARM_ROOM, prints=False)
    recent = sheet.row + 14
    first = recent + RECENT_YEARS + 3
    years, shared = (reference(sheet.name, first, at, first + YEAR_ROOM - 1, at) for at in (1, 2))
    sheet.line("farm_count", "Farms with a column", "=COUNTA(INDEX(data_indexes,1,0))-1")
    sheet.line("shared_years", "Years that all farms have", f"=COUNT({shared})")
    sheet.line("shared_from", "The first of them", f"=MIN({shared})")
    sheet.line("shared_to", "The last of them", f"=MAX({shared})")
    sheet.line("recent_years", "Years for the burn price", f"=MIN({RECENT_YEARS},shared_years)")
    sheet.line("record_from", "First year of any farm", f"=MIN({years})")
    sheet.line("record_to", "Last year of any farm", f"=MAX({years})")
    block = reference(sheet.name, recent, 1, recent + RECENT_YEARS, 1 + FARM_ROOM)
    in_use = f"{reference(sheet.name, recent, 1)}:INDEX({block},recent_years+1,farm_count+1)"
    burn = f'IF(recent_years<MAX({FEWEST_YEARS},in_years+1),"too few years",{_premium(in_use, "burn")})'
    sheet.line("normal_premium", "Premium by the normal method", f"={_premium('data_indexes', 'normal')}")
    sheet.line("recent_burn", "Premium by burn, on these years", f"={burn}")
    ends = reference(sheet.name, recent - 1, 2, recent - 1, 1 + FARM_ROOM)
    sheet.line("earliest_end", "The earliest year that a record ends in", f"=MIN({ends})")
    sheet.line("earliest_farm", "Its farm", f"=INDEX(data_indexes,1,1+MATCH(earliest_end,{ends},0))")
    sheet.line("start_year", "The contract's first year", "=MAX(INDEX(data_indexes,0,1))+1")
    sheet.put(recent - 1, 1, "Last year with a value")
    for column in range(2, FARM_ROOM + 2):
        farm = f"INDEX(data_indexes,0,COLUMNS($B{recent}:{xl_rowcol_to_cell(recent - 1, column)}))"
        sheet.put(recent - 1, column, f'=IF(COUNT({farm})>0,INDEX(data_indexes,MATCH(1E+99,{farm}),1),"")')
    _write_recent(sheet, recent, years, shared)
    sheet.row = first - 1
    sheet.header(["Year", "If all farms have it"], [style.YEAR] * 2)
    for row in range(first, first + YEAR_ROOM):
        line = f"INDEX(index_values,ROWS($B${first + 1}:$B{row + 1}),0)"
        year = f"INDEX(data_indexes,ROWS($B${first}:$B{row + 1}),1)"
        sheet.put(row, 1, f'=IF(COUNT({line})>0,{year},"")')
        sheet.put(row, 2, f'=IF(AND(farm_count>0,COUNT({line})>=farm_count),B{row + 1},"")')


def _premium(indexes: str, method: str) -> str:
    return f'PORTFOLIO_LOADING({indexes},in_farms,in_contract,"{method}",in_years,in_confidence,in_terms)'


def _write_recent(sheet: Sheet, top: int, years: str, shared: str) -> None:
    for column in range(1, FARM_ROOM + 2):
        across = f"COLUMNS($B{top + 1}:{xl_rowcol_to_cell(top, column)})"
        sheet.put(top, column, f'=INDEX(data_indexes,1,{across})&""', style.HEADER)
        for row in range(top + 1, top + RECENT_YEARS + 1):
            down = f"ROWS($B${top + 2}:$B{row + 1})"
            year = f'IF({down}>recent_years,"",LARGE({shared},recent_years+1-{down}))'
            index = f"INDEX(data_indexes,MATCH($B{row + 1},{years},0)+1,{across})"
            value = f'IF(OR($B{row + 1}="",{across}>farm_count+1),"",{index})'
            look = style.PLAIN.showing(style.YEAR if column == 1 else style.ONE_PLACE)
            sheet.put(row, column, f"={year if column == 1 else value}", look)
