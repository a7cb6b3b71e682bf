"""The host without Excel: pricing a file. It also offers the three calls of `xl_addin.sharing`, as released."""

import importlib

_HOMES = {
    "headless.pricing": ("Priced", "price"),
    "headless.file_book": ("FileWorkbook",),
    "sharing.share": ("Shared", "share"),
    "sharing.verify": ("Difference", "verify"),
    "sharing.live": ("make_live",),
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"xl_addin.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
