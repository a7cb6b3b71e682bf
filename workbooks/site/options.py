"""The site template's sheet Options: what each call takes, gathered from the inputs and the fits."""

from __future__ import annotations

from windcore.wind.shear import DEFAULT_SHEAR
from workbooks.kit import Book, Sheet
from workbooks.site.workings import LongTerm, MastFits
from workbooks.style import DATE, FOUR_PLACES, GENERAL, ONE_PLACE, PERCENT, THREE_PLACES, TWO_PLACES, WHOLE

_ALIGNMENT = {
    "offset_hours": ONE_PLACE,
    "min_coverage": PERCENT,
    "min_days": WHOLE,
    "min_correlation": TWO_PLACES,
}
_TURBINES = {"turbines": WHOLE, "losses": PERCENT, "air_density": THREE_PLACES}


def write_options(book: Book, mast: MastFits, long_term: LongTerm) -> None:
    subtitle = "Gathered from the inputs and the fits. Nothing to type here."
    sheet = book.sheet("Options", "Options of the calls", subtitle, (40, 18, 14), prints=False)
    _correction(sheet, mast)
    _indexes(sheet, mast, long_term)
    _farm(sheet)


def _correction(sheet: Sheet, mast: MastFits) -> None:
    sheet.section("The mast")
    sheet.line("has_profile", "It has two heights or more", "=COUNT(data_mast_second)>0")
    sheet.line("default_shear", "Shear with one height, unless given", DEFAULT_SHEAR, "", FOUR_PLACES)
    sheet.section("Long-term correction")
    with sheet.options("fit_options"):
        _copy(sheet, **_ALIGNMENT, sectors=WHOLE, air_density=THREE_PLACES)
        sheet.line(
            "hub_level", "Hub height", '=IF(in_hub_height="",in_mast_height,in_hub_height)', "m", ONE_PLACE
        )
        sheet.line(None, "Measured height", "=in_mast_height", "m", ONE_PLACE)
        own = f"IF(has_profile,{mast.shear.lookup('shear')},default_shear)"
        sheet.line("used_shear", "Shear", f'=IF(in_shear="",{own},in_shear)', "", FOUR_PLACES)
    sheet.section("Ratios of the mast to the reference")
    with sheet.options("ratio_options"):
        _copy(sheet, **_ALIGNMENT, calm=TWO_PLACES)


def _indexes(sheet: Sheet, mast: MastFits, long_term: LongTerm) -> None:
    sheet.section("Index of the corrected record")
    with sheet.options("index_options"):
        _copy(sheet, **_TURBINES, within_day=GENERAL)
        for name in ("spread_base", "spread_slope"):
            sheet.line(None, _label(name), f"={mast.spread.lookup(name)}", "", THREE_PLACES)
    sheet.section("Statistical index")
    with sheet.options("statistical_options"):
        _copy(sheet, **_TURBINES, order=GENERAL, calm=TWO_PLACES)
        sheet.line(None, "Site height", "=in_mast_height", "m", ONE_PLACE)
        for name in ("site_ratio", "shape_ratio"):
            sheet.line(None, _label(name), f"={long_term.ratios.lookup(name)}", "", FOUR_PLACES)
    sheet.section("Its change with height: the mast's, or else the shear in use")
    with sheet.options("used_height_law"):
        for name, otherwise in (("a", "used_shear"), ("b", "0")):
            formula = f'=IF(AND(has_profile,in_shear=""),{mast.height_law.lookup(name)},{otherwise})'
            sheet.line(None, name, formula, "", FOUR_PLACES)


def _farm(sheet: Sheet) -> None:
    sheet.section("Fitting the farm's curve")
    sheet.line("has_farm", "The sheet Farm holds output", "=COUNTA(data_farm_output)>1")
    with sheet.options("farm_sector_options"):
        sheet.line(None, "Sectors", '=IF(in_farm_sectors="","",in_farm_sectors)', "", WHOLE)
        with sheet.options("farm_fit_options"):
            _copy(sheet, output_unit=GENERAL)
            middle = "INT(AVERAGE(MIN(data_farm_dates),MAX(data_farm_dates)))"
            sheet.line(
                "last_fit_day", "Last day", f'=IF(in_last_fit_day="",{middle},in_last_fit_day)', "", DATE
            )
    sheet.section("Testing the curves")
    with sheet.options("farm_test_options"):
        _copy(sheet, output_unit=GENERAL)
        sheet.line(None, "First day", "=last_fit_day+1", "", DATE)


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _copy(sheet: Sheet, **formats: str) -> None:
    """Inputs as options. A blank stays blank, where a plain reference would make it 0."""
    for name, number_format in formats.items():
        sheet.line(None, _label(name), f'=IF(in_{name}="","",in_{name})', "", number_format)
