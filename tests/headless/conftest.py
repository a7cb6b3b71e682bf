from tests.support.pricing import book, calls, priced  # noqa: F401
