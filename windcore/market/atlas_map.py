"""The atlas as a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from windcore.checks import Floats

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

ZERO_COLOUR = "#C00000"


def draw_atlas(atlas: xr.Dataset) -> Figure:
    """Three maps: mean NPV and its lower quantile, each with its zero contour, and the break-even bonus.

    Args:
        atlas: From `npv_atlas`.
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import StrMethodFormatter

    latitudes, longitudes = atlas["latitude"].to_numpy(), atlas["longitude"].to_numpy()
    mean, lower = atlas["mean_npv"].to_numpy() / 1000, atlas["lower_quantile_npv"].to_numpy() / 1000
    bonus = atlas["break_even_bonus"].to_numpy()
    reach = max(np.nanmax(np.abs([mean, lower])), 1)
    # A few sheltered nodes need a huge bonus, and would leave all the others one colour.
    top = max(np.quantile(np.nan_to_num(bonus), 0.98), 1)
    value = {"cmap": "BrBG", "vmin": -reach, "vmax": reach}
    panels = (
        ("Mean NPV", mean, "thousands per MW", value),
        (f"{100 * atlas.attrs['quantile']:g}% quantile of NPV", lower, "thousands per MW", value),
        (
            f"Break-even bonus for {atlas.attrs['scheme_bonus_years']} years",
            bonus,
            "per MWh",
            {"cmap": "Purples", "vmin": 0, "vmax": top},
        ),
    )
    figure = Figure(figsize=(15, 5), layout="constrained")
    for axes, (title, values, unit, colours) in zip(figure.subplots(1, 3), panels, strict=True):
        mesh = axes.pcolormesh(_edges(longitudes), _edges(latitudes), values, **colours)
        extend = "max" if (values > colours["vmax"]).any() else "neither"
        figure.colorbar(mesh, label=unit, shrink=0.8, extend=extend, format=StrMethodFormatter("{x:,.6g}"))
        axes.set(title=title, xlabel="Longitude, °E", ylabel="Latitude, °N", facecolor="#BFBFBF")
        axes.set_aspect(1 / max(np.cos(np.radians(latitudes.mean())), 0.2))
        if values is not bonus:
            _zero_contour(axes, longitudes, latitudes, values)
    figure.suptitle(f"One MW at each node. Scheme: {atlas.attrs['scheme_kind']}. {atlas.attrs['basis']}")
    return figure


def _zero_contour(axes: Any, longitudes: Floats, latitudes: Floats, values: Floats) -> None:
    if not np.nanmin(values) < 0 < np.nanmax(values):
        side = "below" if np.nanmin(values) < 0 else "above"
        axes.set_title(f"{axes.get_title()}: {side} zero everywhere")
        return
    # The border is repeated, so that the line reaches the map's edge and a single row of nodes has one too.
    x, y = (np.concatenate([_edges(axis)[:1], axis, _edges(axis)[-1:]]) for axis in (longitudes, latitudes))
    axes.contour(x, y, np.pad(values, 1, mode="edge"), levels=[0], colors=ZERO_COLOUR, linewidths=1.6)
    axes.plot([], [], color=ZERO_COLOUR, label="NPV = 0")
    axes.legend(loc="lower right")


def _edges(centres: Floats) -> Floats:
    if centres.size == 1:
        return centres + np.array([-0.125, 0.125])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
