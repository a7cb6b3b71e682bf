"""The turbine's inputs and the tests of the wind's size, which the templates share."""

from __future__ import annotations

from windcore.wind.curves import DEFAULT_CURVE, GENERIC, STANDARD_AIR_DENSITY, built_in_curves
from windcore.wind.speeds import SPEED_FACTORS
from workbooks import style
from workbooks.kit import FRACTION, HEIGHT, Between, Book, Column, SampleColumn, Sheet, fixed, words

OWN_CURVE = "Own curve"
_IS_OWN, IS_GENERIC = (f'TRIM(in_curve)="{name}"' for name in (OWN_CURVE, GENERIC))
CURVE = f'IF({_IS_OWN},in_own_curve,IF({IS_GENERIC},POWER_CURVE("{GENERIC}",generic_turbine),in_curve))'
"""A function's `curve` argument. A study gets it from `xl_addin.commands.study.curve_in_use`."""
CURVE_NAME = (
    f'IF({IS_GENERIC},"Generic, "&{fixed("in_rated_kw")}&" kW, "&in_rotor_diameter&" m rotor",in_curve)'
)
"""The curve as a summary names it."""

INDEX_FORMATS = {
    "Year": style.YEAR,
    "Index": style.ONE_PLACE,
    "Capacity factor": style.PERCENT,
    "MWh": style.WHOLE,
    "Coverage": style.PERCENT,
}
TABLE_ROOM = 80
HUB_HEIGHT, RECORD_HEIGHT = HEIGHT.usually(20, 200), HEIGHT.usually(2, 200)
SHEAR = Between(-0.5, 1).usually(0.05, 0.45, or_zero=True)

_MEAN_AT_10_M, _MEAN_SHEAR = (2.2, 8.0), 0.14
"""The long-term mean speeds, in m/s, from a sheltered inland station to an Atlantic headland."""


def write_curve_choice(sheet: Sheet, curve: str = DEFAULT_CURVE) -> None:
    """The curve's name, and a generic turbine's size. Call it outside any block of options."""
    remark = f"{OWN_CURVE} reads the sheet Tables. {GENERIC} is made from the next two lines."
    curves = [*built_in_curves(), GENERIC, OWN_CURVE]
    sheet.input("in_curve", "Power curve", curve, valid=curves, remark=remark)
    with sheet.options("generic_turbine"):
        for name, label, unit, valid in (
            ("in_rated_kw", "Rated kW", "kW", Between(50, 40_000).usually(500, 20_000)),
            ("in_rotor_diameter", "Rotor diameter", "m", Between(10, 400).usually(35, 300)),
        ):
            remark = f"Of one {GENERIC} turbine."
            sheet.input(name, label, None, unit, style.WHOLE, valid=valid, when=IS_GENERIC, remark=remark)
    sheet.book.alert(
        "The power curve is a turbine's own",
        f"NOT({IS_GENERIC})",
        "The power curve is generic, so the yield may be 5% from the real turbine's, or more. "
        f"Before relying on it, put the maker's curve on the sheet Tables and choose {OWN_CURVE}.",
    )
    sheet.book.alert(
        "A rating and a rotor diameter are given only for a generic turbine",
        f'OR({IS_GENERIC},in_rated_kw&in_rotor_diameter="")',
        f"Rated kW and Rotor diameter are not used. Set Power curve to {GENERIC}, or clear them.",
    )


def write_farm_options(sheet: Sheet, detail: Sheet | None = None, lost: float = 0.1) -> None:
    count = Between(1, 10_000, whole=True).usually(1, 300, any_size=True)
    sheet.input("in_turbines", "Turbines", 4, "turbines", style.WHOLE, valid=count)
    losses = FRACTION.usually(0.02, 0.3, or_zero=True)
    sheet.input("in_losses", "Losses", lost, "of output", style.PERCENT, valid=losses)
    density = (STANDARD_AIR_DENSITY, "kg/m³", style.THREE_PLACES)
    (detail or sheet).input(
        "in_air_density", "Air density", *density, valid=Between(0.7, 1.6).usually(0.9, 1.35)
    )


def write_own_curve(sheet: Sheet, at: int) -> None:
    book, points = sheet.book, built_in_curves()[DEFAULT_CURVE].table().to_numpy().tolist()
    columns = [
        Column("Speed (m/s)", style.ONE_PLACE, Between(0, 100).usually(0, 40), "m/s"),
        Column("kW", style.ONE_PLACE, Between(0, 100_000).usually(0, 30_000), "kW"),
    ]
    sheet.section(f"{OWN_CURVE}, if chosen", len(columns), at=at)
    spare = TABLE_ROOM - len(points)
    sheet.input_table("in_own_curve", columns, points, spare, at=at, when=_IS_OWN, pasted=False)
    speeds, power = (entry.cells for entry in book.entries[-2:])
    sample = SampleColumn(power, [kw for _, kw in points])
    # Two turbines of one rating end alike, and then what is left of the sample does no harm.
    rated, last = f"{points[-1][1]:g}", len(points) + 1
    before, after = (f"INDEX({power},{2 + step}):INDEX({power},{last - 1 + step})" for step in (0, 1))
    levels_off = f"SUMPRODUCT(({before}={after})*({before}>0)*({before}<{rated}))>0"
    other_rating = f"AND({_IS_OWN},OR(MAX({power})<>{rated},{levels_off}))"
    title = f"the table {OWN_CURVE} (sheet {sheet.name})"
    book.guard_sample("in_own_curve", title, [sample], timed=False, when=other_rating)
    book.check(
        f"{OWN_CURVE}, if chosen, is in kW",
        f"IF({_IS_OWN},MAX({power})>30,TRUE)",
        words(f"{OWN_CURVE} peaks at {{}}, like MW. Give its output in kW: 2 MW is 2,000.", f"MAX({power})"),
    )
    rated_at = f"INDEX({speeds},MATCH(MAX({power}),{power},0))"
    label, advice = f"The speed at which {OWN_CURVE} peaks", "Give its speeds in m/s."
    book.plausible(label, rated_at, (8, 25), "m/s", style.ONE_PLACE, advice, when=_IS_OWN)


def check_wind(book: Book, speeds: str, height: str, unit: str = "", *, what: str = "The record") -> None:
    """Alert when a record's mean is implausible for its `height`, in m: as it is in km/h, knots or mph.

    `speeds` is its column, and `unit` the name of the input Speed unit, if the template has one.
    """
    mean, advice = f"AVERAGE({speeds})", "Convert the speeds to m/s if they are in km/h, knots or mph"
    if unit:
        units, factors = (
            ",".join(map('"{}"'.format, SPEED_FACTORS)),
            ",".join(map(repr, SPEED_FACTORS.values())),
        )
        mean += f"*IFERROR(INDEX({{{factors}}},MATCH(TRIM({unit}),{{{units}}},0)),1)"
        advice = "Set Speed unit if the speeds are in km/h, knots or mph"
    low, high = (f"{end}*(({height})/10)^{_MEAN_SHEAR}" for end in _MEAN_AT_10_M)
    label, advice = f"{what}'s mean speed, for its height,", f"{advice}, and check the height."
    book.plausible(label, mean, (low, high), "m/s", style.ONE_PLACE, advice, when=f"COUNT({speeds})>0")


def check_capacity_factor(book: Book, figure: str, inputs: str = "Power curve, Hub height, Shear") -> None:
    advice = f"Check {inputs}, and the record's unit and height."
    book.plausible("The capacity factor", figure, (0.12, 0.6), "", style.PERCENT, advice)
