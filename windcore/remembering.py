"""Work that several formulas of a sheet ask for in a row."""

import pickle
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def remembers_last(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """`function`, keeping its last result, which callers must not change. Arrays are pickled to serve as the key."""

    @lru_cache(maxsize=1)
    def answer(request: bytes) -> Result:
        arguments, options = pickle.loads(request)
        return function(*arguments, **dict(options))

    @wraps(function)
    def remembering(*arguments: Any, **options: Any) -> Result:
        return answer(pickle.dumps((arguments, sorted(options.items()))))

    return remembering
