"""The results of release 1 that have since been corrected. docs/formats.md tells users of each.

By workbook: the correction, and the ranges whose values it changes. Every other cell must stay as it was.
"""

CORRECTIONS: dict[str, dict[str, list[str]]] = {
    # Release 1's own value here moves by 1e-4 from one processor to another.
    "options": {"a simulated median no longer depends on the processor": ["Quotes!F13"]},
    "examples": {
        "it gives the release that prices it": ["WIND_VERSION!A4"],
        "the curve 2023NREL_Bespoke_6MW_170 has its true speeds": ["POWER_CURVES!C27:D27"],
        "simulated prices no longer depend on the processor": ["WEATHER_GRID!I5:J21", "WEATHER_OPTION!B12"],
    },
}
