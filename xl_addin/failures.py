"""Any exception as the one line that a user sees."""

from __future__ import annotations

from windcore.errors import WindcoreError


def plain_message(error: BaseException) -> str:
    if isinstance(error, WindcoreError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory for these inputs"
    if isinstance(error, ImportError):
        return f"a package does not load ({error}); install windcore again, in a new virtual environment"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"a fault in windcore, please report it ({type(error).__name__}: {error})"
