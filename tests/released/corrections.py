"""The results of release 1 that have since been corrected. docs/formats.md tells users of each.

By workbook: the correction, and the ranges whose values it changes. Every other cell must stay as it was.
"""

CORRECTIONS: dict[str, dict[str, list[str]]] = {}
