"""`windcore atlas`: the distribution of NPV at every node of a NetCDF grid."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xl_addin.cli.app import Output, app

if TYPE_CHECKING:
    from windcore.market import MarketModel
    from windcore.readers import ImportedRecord

_PRICES, _FARM, _GRID = "Prices: --prices, or --temperatures, or --price alone", "Farm", "Grid and computing"


def _option(panel: str, help: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, **settings)


@app.command()
def atlas(
    files: Annotated[
        list[Path], typer.Argument(metavar="GRID...", help="NetCDF winds, 1 to 12 hours apart.")
    ],
    output: Output,
    picture: Annotated[
        Path | None, typer.Option("--map", help="The map: .png, .svg or .pdf. Beside the output if left out.")
    ] = None,
    prices: Annotated[
        list[Path] | None, _option(_PRICES, "A file of hourly prices for the grid's years. Repeatable.")
    ] = None,
    temperatures: Annotated[
        list[Path] | None, _option(_PRICES, "A file of temperatures, to simulate prices. Repeatable.")
    ] = None,
    normal_temperatures: Annotated[
        bool, _option(_PRICES, "Any day with no temperature takes its month's mean.", "--normal-temperatures")
    ] = False,
    price: Annotated[
        float | None,
        _option(_PRICES, "The mean of the simulated prices. With no --temperatures, one flat price."),
    ] = None,
    model: Annotated[
        Path | None,
        _option(_PRICES, "The market to simulate: DE (the default), FR, DK1, or a revenue workbook."),
    ] = None,
    series_column: Annotated[
        str | None, _option(_PRICES, "The column of the prices or temperatures.")
    ] = None,
    time_zone: Annotated[
        str | None, _option(_PRICES, "The time zone of that file, if it states none.")
    ] = None,
    capex: Annotated[float, _option(_FARM, "Per MW.")] = 1_350_000,
    opex: Annotated[float, _option(_FARM, "Per MW and year.")] = 20_000,
    rate: Annotated[float, _option(_FARM, "The discount rate.")] = 0.05,
    scheme: Annotated[str, _option(_FARM, "none, tariff, premium or cfd.")] = "none",
    settings: Annotated[
        list[str] | None,
        _option(
            _FARM,
            "An option of NPV_LAW, such as life=25 or strike=70. Repeatable.",
            "--set",
            metavar="NAME=VALUE",
        ),
    ] = None,
    quantile: Annotated[float, _option(_FARM, "The chance of an NPV under the lower quantile.")] = 0.05,
    curve: Annotated[str, _option(_FARM, "A built-in power curve.")] = "V80",
    hub_height: Annotated[float, _option(_FARM, "In m.")] = 100,
    measured_height: Annotated[
        float | None, _option(_FARM, "The winds' height in m, if the files state none.")
    ] = None,
    shear: Annotated[float | None, _option(_FARM, "The power law's exponent; 1/7 if left out.")] = None,
    scale: Annotated[float, _option(_FARM, "A factor on all speeds, as LOCAL_OUTPUT_MODEL solves it.")] = 1.0,
    losses: Annotated[float, _option(_FARM, "The share of output lost.")] = 0.0,
    column: Annotated[
        str | None, _option(_GRID, "Which wind, if there are several: a height or a name.")
    ] = None,
    level: Annotated[float | None, _option(_GRID, "Which level, if there are several.")] = None,
    scheduler: Annotated[
        str, _option(_GRID, "threads, or the address of a Dask cluster that sees the files.")
    ] = "threads",
) -> None:
    """Map mean NPV, its lower quantile and the break-even bonus of one MW at every node of a grid."""
    from windcore import market
    from windcore.errors import InputError
    from windcore.files import replacing
    from windcore.market.calibration import utc_series
    from windcore.wind.shear import shear_factor
    from xl_addin.functions.market.terms import read_project, read_sampling

    picture = picture or output.with_suffix(".png")
    _check_targets(
        output, picture, [*files, *(prices or []), *(temperatures or []), *([model] if model else [])]
    )
    if prices and (temperatures or price is not None):
        raise InputError("--prices goes with neither --temperatures nor --price")
    if not (prices or temperatures or price is not None):
        raise InputError(
            "give the prices: --prices FILE, --temperatures FILE to simulate them, or a flat --price"
        )
    if (model or normal_temperatures) and not temperatures:
        raise InputError(
            "--model and --normal-temperatures are for simulated prices, and need --temperatures"
        )
    options = _options(settings or [])
    project, sampling = read_project(capex, opex, rate, scheme, options), read_sampling(options)
    record = _record(prices or temperatures, series_column, time_zone) if prices or temperatures else None

    with (
        replacing(output) as data_draft,
        replacing(picture) as picture_draft,
        market.open_grid(files, column, level) as speeds,
        market.scheduler_at(scheduler) as where,
        _progress(),
    ):
        height = speeds.attrs["height_m"] if measured_height is None else measured_height
        if height is None:
            raise InputError("the files do not state the height of the winds: pass --measured-height")
        site = market.LocalOutputModel(curve, shear_factor(hub_height, height, shear), scale, losses)
        hourly: Any = price
        if record and prices:
            hourly = utc_series("--prices", record)
        elif record:
            heat = market.daily_temperatures(record.times, record.values)
            hourly = market.grid_prices(
                speeds,
                _market(model),
                heat,
                price,
                site,
                normal_temperatures=normal_temperatures,
                seed=sampling.seed,
                scheduler=where,
            )
        result = market.npv_atlas(
            speeds, hourly, project, site, quantile=quantile, sampling=sampling, scheduler=where
        )
        result.to_netcdf(data_draft, engine="netcdf4")
        market.draw_atlas(result).savefig(picture_draft, dpi=110)

    valued, paying = int(result["mean_npv"].count()), int((result["mean_npv"] >= 0).sum())
    typer.echo(f"Wrote {output} and {picture}.")
    typer.echo(
        f"Nodes valued: {valued:,} of {result['mean_npv'].size:,}; with a mean NPV of 0 or more: {paying:,}."
    )
    typer.echo(result.attrs["basis"])
    if record is None:
        typer.echo("Wind earns less than the mean price, so a flat --price should be the capture price.")


@contextmanager
def _progress() -> Iterator[None]:
    """A bar for work on local threads. A cluster shows its own."""
    from dask.callbacks import Callback

    from xl_addin.cli.terminal import progress_bar

    def after_task(key: Any, result: Any, graph: Any, state: Any, worker: Any) -> None:
        progress("Reading and valuing the grid", len(state["finished"]) / len(graph))

    with progress_bar() as progress, Callback(posttask=after_task):
        yield


def _check_targets(output: Path, picture: Path, sources: list[Path]) -> None:
    from windcore.errors import InputError

    if output.suffix.lower() not in (".nc", ".nc4"):
        raise InputError(f"the atlas is a NetCDF file, so its name must end in .nc, not {output.name}")
    if picture.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"the map's name must end in .png, .svg or .pdf, not {picture.name}")
    if output.resolve() in [source.resolve() for source in sources]:
        raise InputError(f"{output} is an input, and the atlas would replace it")


def _options(settings: list[str]) -> dict[str, Any]:
    """Read as the worksheet function reads its options."""
    from windcore import checks
    from windcore.errors import InputError
    from xl_addin.cells import Call
    from xl_addin.functions.market.value import npv_law

    kinds = {option.name: option.kind for option in npv_law.options}
    options = {}
    for setting in settings:
        label, _, text = setting.partition("=")
        if not text.strip():
            raise InputError(f"--set takes NAME=VALUE, not {setting!r}")
        name = checks.choice("--set", label, kinds)
        options[name] = kinds[name].read(name, [[{"0": 0.0, "1": 1.0}.get(text.strip(), text)]], Call())
    return options


def _record(paths: Any, column: str | None, time_zone: str | None) -> ImportedRecord:
    from windcore.errors import InputError
    from windcore.readers import ChoiceError, ImportOptions, read_record

    try:
        return read_record(paths, ImportOptions(column, time_zone=time_zone))
    except ChoiceError as error:
        if error.option not in ("column", "time_zone"):
            raise InputError(
                f"{error.problem}. Turn the file into a plain .csv with windcore import first."
            ) from None
        option = "series_column" if error.option == "column" else error.option
        raise ChoiceError(option, error.problem, error.choices) from None


def _market(workbook: Path | None) -> MarketModel:
    from windcore.errors import InputError
    from windcore.samples.market import MARKETS, power_market
    from xl_addin.commands.studies.market import market_in_use
    from xl_addin.headless.file_book import FileWorkbook

    if (code := str(workbook or "DE").upper()) in MARKETS:
        return power_market(code)
    assert workbook is not None
    book = FileWorkbook(workbook)
    if "in_market" not in book.names():
        raise InputError(f"{workbook.name} has no range named in_market; start from the revenue template")
    return market_in_use({name: book.read(name) for name in book.names() & {"in_market", "in_country"}})
