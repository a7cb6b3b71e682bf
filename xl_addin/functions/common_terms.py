"""The arguments that mean the same in every family of functions."""

from collections.abc import Mapping
from typing import Annotated, Any

from xl_addin.cells import Number, Text, Whole

Seed = Annotated[int, Whole("The seed of the random draws; 1 if left out.")]
HubHeight = Annotated[float | None, Number("In m. Leave both heights out if the speeds are at hub height.")]
MeasuredHeight = Annotated[float | None, Number("The height of the speeds, in m.")]
Shear = Annotated[float | None, Number("The power-law exponent; 1/7 if left out.")]
SpeedUnit = Annotated[str, Text("m/s (the default), km/h, knots or mph.")]


def among(options: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: options[name] for name in names if name in options}
