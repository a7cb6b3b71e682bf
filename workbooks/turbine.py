"""The turbine's inputs, which the hedge and site templates share."""

from __future__ import annotations

from windcore.wind.curves import DEFAULT_CURVE, STANDARD_AIR_DENSITY, built_in_curves
from workbooks import style
from workbooks.kit import FRACTION, NOT_NEGATIVE, Between, Column, Sheet

OWN_CURVE = "Own curve"
CURVE = f'IF(in_curve="{OWN_CURVE}",in_own_curve,in_curve)'
INDEX_FORMATS = {
    "Year": style.YEAR,
    "Index": style.ONE_PLACE,
    "Capacity factor": style.PERCENT,
    "MWh": style.WHOLE,
    "Coverage": style.PERCENT,
}
TABLE_ROOM = 80


def write_curve_choice(sheet: Sheet) -> None:
    curves, remark = [*built_in_curves(), OWN_CURVE], f"{OWN_CURVE} reads the sheet Tables."
    sheet.input("in_curve", "Power curve", DEFAULT_CURVE, valid=curves, remark=remark)


def write_farm_options(sheet: Sheet) -> None:
    sheet.input("in_turbines", "Turbines", 4, "", style.WHOLE, valid=Between(1, 10_000, whole=True))
    sheet.input("in_losses", "Losses", 0.1, "of output", style.PERCENT, valid=FRACTION)
    density = ("kg/m³", style.THREE_PLACES)
    sheet.input("in_air_density", "Air density", STANDARD_AIR_DENSITY, *density, valid=Between(0.7, 1.6))


def write_own_curve(sheet: Sheet, at: int) -> None:
    points = built_in_curves()[DEFAULT_CURVE].table().to_numpy().tolist()
    columns = [Column(header, style.ONE_PLACE, NOT_NEGATIVE) for header in ("Speed (m/s)", "kW")]
    sheet.section(f"{OWN_CURVE}, if chosen", len(columns), at=at)
    sheet.input_table("in_own_curve", columns, points, TABLE_ROOM - len(points), at=at)
