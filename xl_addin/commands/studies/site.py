"""The site study: the mast, its long-term correction, the two indexes, and basis risk."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from windcore import DEFAULT_SEED
from windcore.errors import InputError
from windcore.wind.shear import DEFAULT_SHEAR
from workbooks import style
from workbooks.turbine import INDEX_FORMATS
from xl_addin.cells import Call, Cell, Date, Dates, Grid, to_cells
from xl_addin.commands.study import Figure, Report, Section, Study, curve_in_use
from xl_addin.functions.wind import long_term as site_long_term, output as site_output, site
from xl_addin.spreadsheet.cell_values import Line, is_blank, to_serials, transposed, trimmed
from xl_addin.spreadsheet.reporting import Progress

_INPUTS = [
    "data_mast",
    "data_reference",
    "data_farm",
    "in_heights",
    "in_weibull_options",
    "in_bin_width",
    "in_flagged",
    "in_reference_height",
    "in_method",
    "in_sectors",
    "in_alignment",
    "in_curve",
    "in_own_curve",
    "in_hub_height",
    "in_shear",
    "in_year_options",
    "in_air_density",
    "in_within_day",
    "in_order",
    "in_output_unit",
    "in_last_fit_day",
    "in_farm_sectors",
    "in_period",
    "in_strike",
    "in_outages",
]


@dataclass(frozen=True)
class _Inputs:
    cells: Mapping[str, Grid]
    _columns: dict[str, list[Grid]] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Grid:
        return self.cells[name]

    def value(self, name: str) -> Cell:
        return self.cells[name][0][0]

    def columns(self, name: str) -> list[Grid]:
        if name not in self._columns:
            self._columns[name] = [Line(line) for line in transposed(self.cells[name])]
        return self._columns[name]

    def options(self, *names: str) -> Grid:
        return [[name, self.value(f"in_{name}")] for name in names]

    @property
    def curve(self) -> Grid:
        return curve_in_use(self.cells)


def _compute(cells: Mapping[str, Grid], progress: Progress) -> Report:
    inputs = _Inputs(cells)
    progress("fitting the mast", 0.05)
    mast, flagged, calm = inputs["data_mast"], inputs["in_flagged"], inputs["in_weibull_options"]
    main = [row[:2] for row in mast]
    shear, law, profile = _profile(inputs)
    spread = site.wind_spread(*inputs.columns("data_mast")[:2], flagged)
    sections = [
        *profile,
        Section(
            "Weibull fit of the main sensor",
            site.weibull_fit(main, flagged, calm),
            {"calm_share": style.FINE_PERCENT, "energy_error": style.FINE_PERCENT},
            note="A long, fine record nearly always fails the test: judge the fit by its energy error.",
        ),
        Section(
            "Share of the time, by m/s",
            site.weibull_histogram(main, inputs["in_bin_width"], flagged, calm),
            {"Observed": style.FINE_PERCENT, "Weibull": style.FINE_PERCENT},
            figure=Figure(
                "column",
                "The mast against its Weibull fit",
                "From",
                ["Observed", "Weibull"],
                "Share of the time",
            ),
        ),
        Section("Spread within a day", spread),
    ]
    progress("correcting to the long term", 0.3)
    fit, long_term = _long_term(inputs, shear, law, spread)
    sections += long_term
    if not is_blank(trimmed(inputs["data_farm"])[1:]):
        progress("measuring the basis risk", 0.75)
        sections += _basis(inputs)
    summary = (
        f"Long-term mean speed {fit['long_term_mean']:.2f} m/s, by {fit['method']}. {fit['reference_check']}."
    )
    return Report(summary, sections, DEFAULT_SEED)


def _named(table: Grid) -> dict[str, Cell]:
    return {str(name): value for name, value in table[1:]}


def _profile(inputs: _Inputs) -> tuple[Cell, Grid, list[Section]]:
    """The shear and the height law in use: those of a shear that is given, else the mast's, else the default."""
    mast, shear = (inputs["data_mast"], inputs["in_heights"], inputs["in_flagged"]), inputs.value("in_shear")
    sections = []
    if any(isinstance(row[2], float) for row in inputs["data_mast"]):
        fitted, law = site.wind_shear(*mast), site.height_law(*mast, inputs["in_weibull_options"])
        sections = [Section("Shear", fitted), Section("Change of the fit with height", law)]
        if shear is None:
            return _named(fitted)["shear"], law, sections
    shear = DEFAULT_SHEAR if shear is None else shear
    return shear, [["a", shear], ["b", 0.0]], sections


def _long_term(
    inputs: _Inputs, shear: Cell, law: Grid, spread: Grid
) -> tuple[dict[str, Cell], list[Section]]:
    dates, speeds, directions = inputs.columns("data_reference")
    pair = (*inputs.columns("data_mast")[:2], dates, speeds)
    flagged, alignment, calm = inputs["in_flagged"], inputs["in_alignment"], inputs["in_weibull_options"]
    mast_height = inputs.value("in_heights")
    hub = mast_height if inputs.value("in_hub_height") is None else inputs.value("in_hub_height")
    options = [*alignment, *inputs.options("sectors", "air_density")]
    options += [["hub_height", hub], ["measured_height", mast_height], ["shear", shear]]
    methods = site_long_term.long_term_methods(*pair, directions, flagged, inputs.curve, options)
    fit = site_long_term.long_term_fit(*pair, directions, flagged, inputs["in_method"], inputs.curve, options)
    options = [*inputs["in_year_options"], *inputs.options("within_day"), *spread[1:]]
    index = site_long_term.long_term_index(
        fit, dates, speeds, directions, inputs.curve, hub, mast_height, shear, options
    )
    ratios = site_long_term.site_ratios(*pair, flagged, [*alignment, *calm])
    options = [
        *inputs["in_year_options"],
        *inputs.options("order"),
        *calm,
        *ratios[1:],
        ["site_height", mast_height],
    ]
    statistical = site.statistical_index(
        dates, speeds, inputs.curve, hub, inputs["in_reference_height"], law, options
    )
    return _named(fit), [
        *_reference(dates, speeds),
        Section(
            "The methods, tested on periods left out of their fits",
            methods,
            {"Energy error": style.FINE_PERCENT, "Energy bias": style.FINE_PERCENT},
        ),
        Section("The correction", fit),
        Section(
            "Index of the corrected record",
            index,
            INDEX_FORMATS,
            figure=Figure("column", "The site's index by year", "Year", ["Index"], "Points"),
        ),
        Section("Ratios of the mast to the reference", ratios),
        Section("Statistical index", statistical, INDEX_FORMATS),
    ]


def _reference(dates: Grid, speeds: Grid) -> list[Section]:
    heading = "Is the reference steady?"
    try:
        check = site_long_term.reference_check(dates, speeds)
    except InputError as error:  # The record itself has been read already, so it is only too short to test.
        return [Section(heading, to_cells({"verdict": "not tested"}), note=str(error))]
    return [
        Section(
            heading,
            [check[0], *check[2:]],
            {"break_year": style.YEAR, "break_change": style.PERCENT, "drift_per_decade": style.PERCENT},
            note=str(check[1][1]),
        ),
        Section(
            "The reference's yearly mean speeds",
            site_long_term.reference_years(dates, speeds),
            figure=Figure("line", heading, "Year", ["Mean speed", "Step", "Trend"], "m/s"),
        ),
    ]


def _last_fit_day(inputs: _Inputs, dates: Grid) -> float:
    """As a serial number; if blank, the middle of the farm's record, as on the sheet Options."""
    if not is_blank(inputs["in_last_fit_day"]):
        return float(to_serials(Date("").read("in_last_fit_day", inputs["in_last_fit_day"], Call())))
    serials = to_serials(Dates("").read("data_farm", dates, Call()))
    return float((serials.min() + serials.max()) // 2)


def _basis(inputs: _Inputs) -> list[Section]:
    dates, speeds, output, directions = inputs.columns("data_farm")
    farm, unit, outages = (dates, speeds, dates, output), inputs.options("output_unit"), inputs["in_outages"]
    last_day = _last_fit_day(inputs, dates)
    fitted = [*unit, ["last_day", last_day]]
    factors = site_output.farm_sectors(
        *farm, directions, outages, [*fitted, ["sectors", inputs.value("in_farm_sectors")]]
    )
    curve = site_output.farm_curve(*farm, outages, directions, factors, fitted)
    tested = [*unit, ["first_day", last_day + 1]]
    sections = [
        Section("The speed's factor by direction", factors),
        Section("The farm's curve", curve, figure=Figure("curve", "The farm's curve", "Speed", ["kW"], "kW")),
    ]
    for name, power, sectors in (
        ("turbine's", inputs.curve, (None, None)),
        ("farm's", curve, (directions, factors)),
    ):
        periods = site_output.farm_output(*farm, power, inputs["in_period"], outages, *sectors, tested)
        risk = site_output.basis_risk(periods, periods, inputs["in_strike"])
        sections.append(Section(f"Basis risk with the {name} curve", risk, {"unpaid_share": style.PERCENT}))
    figure = Figure(
        "line", "The farm's output in the periods tested", "Period", ["Modelled", "Actual"], "Mean kW"
    )
    formats = {"Period": style.DATE, "Coverage": style.PERCENT}
    return [
        *sections,
        Section("Mean kW by the farm's curve, against actual", periods, formats, figure=figure),
    ]


STUDY = Study(
    "site",
    "Site study",
    "Fit the mast, correct it to the long term, build the site's index and measure its basis risk.",
    "site",
    _INPUTS,
    _compute,
    optional=["generic_turbine"],
)
