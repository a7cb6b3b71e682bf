"""Statistics of the numbers in one range, or of the pairs of numbers in two."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.columns import NUMBER
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    as_array,
    as_table,
    check_errors,
    column,
    given,
    known,
    need,
    numbers_in,
)
from xl_addin.spreadsheet.calculation.operators import last_sum
from xl_addin.spreadsheet.calculation.values import (
    Value,
    failed,
)
from xl_addin.spreadsheet.cell_values import Cell, at_15_digits
from xl_addin.spreadsheet.formulas.tree import SKIPPED


@np.errstate(all="ignore")
def in_turn(numbers: Any) -> float:
    """Added one after another, as Excel does, so that two sums that agree there agree here."""
    return float(numbers.cumsum()[-1]) if len(numbers) else 0.0


def _sum(numbers: Any) -> Cell:
    """Like a formula's last addition, SUM's gives 0 for a result that is lost in rounding."""
    return last_sum("+", in_turn(numbers[:-1]), in_turn(numbers[-1:]))


def mean(numbers: Any) -> float:
    return in_turn(numbers) / len(numbers)


def _squares(numbers: Any) -> float:
    """About the mean."""
    return in_turn((numbers - mean(numbers)) ** 2)


def _moment(order: int, numbers: Any, lost: int = 1) -> float:
    """The sum of a power of the standard scores."""
    deviation = math.sqrt(_squares(numbers) / (len(numbers) - lost))
    return in_turn((numbers - mean(numbers)) ** order) / deviation**order


def _kurtosis(numbers: Any) -> float:
    n = len(numbers)
    return (n * (n + 1) / (n - 1) * _moment(4, numbers) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))


def _mode(numbers: Any) -> float:
    """Of values that are equally common, the first."""
    for number, count in Counter(numbers.tolist()).most_common(1):
        if count > 1:
            return float(number)
    raise failed("#N/A", "no value occurs twice")


def _at(numbers: Any, position: float) -> float:
    """The value so far along the sorted numbers, from 0."""
    position = at_15_digits(position + 1) - 1
    if not 0 <= position <= len(numbers) - 1:
        raise failed("#NUM!", "the range has no number of this rank")
    low, high = np.sort(numbers)[[math.floor(position), math.ceil(position)]]
    return float(low + position % 1 * (high - low))


def _percentile(numbers: Any, share: float) -> float:
    return need(0 <= share <= 1) and _at(numbers, share * (len(numbers) - 1))


def _ranked(sign: int, numbers: Any, rank: float) -> float:
    """SMALL and LARGE."""
    need(1 <= rank <= len(numbers))
    return sign * _at(sign * numbers, math.floor(rank) - 1 if sign > 0 else math.ceil(rank) - 1)


def _trimmed_mean(numbers: Any, share: float) -> float:
    need(len(numbers) and 0 <= share < 1)
    cut = int(at_15_digits(len(numbers) * share / 2))
    return mean(np.sort(numbers)[cut : len(numbers) - cut])


def _percent_rank(outside: int, numbers: Any, number: float, digits: float = 3.0) -> float:
    """`outside` is 1 if 0% and 100% lie outside the numbers. The result is cut to its digits, not rounded."""
    known(len(numbers) > 1 and digits == 3, "PERCENTRANK", "on one number, or to other than 3 digits")
    need(numbers.min() <= number <= numbers.max(), "#N/A")
    below = numbers[numbers < number]
    above = numbers[numbers >= number].min()
    place = len(below) - (0 if above == number else (above - number) / (above - below.max()))
    share = float(place + outside) / (len(numbers) - 1 + 2 * outside)
    known(share >= 0.1 or at_15_digits(share * 1000).is_integer(), "PERCENTRANK", "below 10%")
    return math.floor(at_15_digits(share * 1000)) / 1000


def _rank(ties: float, evaluator: Evaluator, number: Any, area: Any, is_rising: Any = False) -> float:
    known(isinstance(area, Area) and not evaluator.error_in(area), "RANK", "on an array, or among errors")
    numbers, number = numbers_in(evaluator, area), given(number)
    if number not in numbers:
        raise failed("#N/A", "the number to rank is not in the range")
    before = numbers < number if given(is_rising) else numbers > number
    return float(1 + before.sum() + ties * ((numbers == number).sum() - 1))


def _frequency(evaluator: Evaluator, values: Any, limits: Any) -> Value:
    numbers, bins = numbers_in(evaluator, values), numbers_in(evaluator, limits)
    table = as_table(evaluator, limits)
    known(len(bins) == table.height * table.width, "FREQUENCY", "with bins that are not numbers")
    order = np.append(np.argsort(bins, kind="stable"), len(bins))
    counts = np.bincount(order[np.searchsorted(np.sort(bins), numbers)], minlength=len(order))
    return column(counts.astype(float).tolist())


@np.errstate(all="ignore")
def _of_all(work: Callable[[Any], Any], evaluator: Evaluator, first: Any, *others: Any) -> Any:
    takes_zero = work in map(_OF_ALL.get, ("SUM", "SUMSQ", "MAX", "MIN", "AVERAGE"))
    known(takes_zero or SKIPPED not in (first, *others), "a statistic", "with an argument left out")
    return work(numbers_in(evaluator, first, *others))


@np.errstate(all="ignore")
def _of_first(work: Callable[..., Any], evaluator: Evaluator, values: Any, which: Any, *rest: Any) -> Any:
    known(len(rest) <= isinstance(work, partial), "a percentile", "with so many arguments")
    return work(numbers_in(evaluator, values), given(which), *map(given, rest))


def _pairs(evaluator: Evaluator, first: Any, second: Any) -> list[Any]:
    """A pair is left out unless both are numbers."""
    tables = [as_table(evaluator, each) for each in (first, second)]
    if len({each.height * each.width for each in tables}) > 1:
        raise failed("#N/A", "the two ranges are not the same size")
    for each in tables:
        check_errors(evaluator, each)
    if tables[0].width != tables[1].width:
        grids = (as_array(evaluator, each).grid() for each in tables)
        tables = [column([cell for row in grid for cell in row]) for grid in grids]
    left, right = evaluator.calculation.columns.blocks(*tables)
    are_numbers = (left.codes == NUMBER) & (right.codes == NUMBER)
    known(
        are_numbers.any() or tables[0].height * tables[0].width > 1,
        "a statistic of pairs",
        "on one blank or text",
    )
    return [left.numbers[are_numbers], right.numbers[are_numbers]]


@np.errstate(all="ignore")
def _of_pairs(work: Callable[[Any, Any], Any], evaluator: Evaluator, first: Any, second: Any) -> Any:
    return work(*_pairs(evaluator, first, second))


def _products(ys: Any, xs: Any) -> float:
    return in_turn((ys - mean(ys)) * (xs - mean(xs)))


def _correlation(ys: Any, xs: Any) -> float:
    return _products(ys, xs) / math.sqrt(_squares(ys) * _squares(xs))


def _slope(ys: Any, xs: Any) -> float:
    return _products(ys, xs) / _squares(xs)


def _on_line(x: float, ys: Any, xs: Any) -> float:
    return mean(ys) + _slope(ys, xs) * (x - mean(xs))


def _t_test(evaluator: Evaluator, first: Any, second: Any, tails: Any, kind: Any) -> Value:
    samples = (
        _pairs(evaluator, first, second)
        if kind == 1
        else [numbers_in(evaluator, each) for each in (first, second)]
    )
    need(tails in (1, 2) and kind in (1, 2, 3))
    return evaluator.engine_call("T.TEST", [*(column(each.tolist()) for each in samples), tails, kind])


_OF_ALL: dict[str, Callable[[Any], Any]] = {
    "SUM": _sum,
    "SUMSQ": lambda x: in_turn(x**2),
    "PRODUCT": lambda x: x.prod() if len(x) else 0,
    "MAX": lambda x: x.max() if len(x) else 0,
    "MIN": lambda x: x.min() if len(x) else 0,
    "AVERAGE": mean,
    "MEDIAN": lambda x: _percentile(x, 0.5),
    "MODE.SNGL": _mode,
    "GEOMEAN": lambda x: need(len(x) and x.min() > 0) and math.exp(mean(np.log(x))),
    "HARMEAN": lambda x: known(len(x), "HARMEAN") and need(x.min() > 0) and 1 / mean(1 / x),
    "AVEDEV": lambda x: need(len(x)) and mean(abs(x - mean(x))),
    "DEVSQ": lambda x: need(len(x)) and _squares(x),
    "VAR.S": lambda x: _squares(x) / (len(x) - 1),
    "VAR.P": lambda x: _squares(x) / len(x),
    "STDEV.S": lambda x: math.sqrt(_squares(x) / (len(x) - 1)),
    "STDEV.P": lambda x: math.sqrt(_squares(x) / len(x)),
    "SKEW": lambda x: _moment(3, x) * len(x) / ((len(x) - 1) * (len(x) - 2)),
    "SKEW.P": lambda x: need(len(x) > 2, "#DIV/0!") and _moment(3, x, 0) / len(x),
    "KURT": _kurtosis,
}
_OF_FIRST: dict[str, Callable[..., Any]] = {
    "SMALL": lambda x, rank: _ranked(1, x, rank),
    "LARGE": lambda x, rank: _ranked(-1, x, rank),
    "PERCENTILE.INC": _percentile,
    "PERCENTILE.EXC": lambda x, share: _at(x, share * (len(x) + 1) - 1),
    "QUARTILE.INC": lambda x, quarter: _percentile(x, quarter // 1 / 4),
    "QUARTILE.EXC": lambda x, quarter: _at(x, quarter // 1 / 4 * (len(x) + 1) - 1),
    "PERCENTRANK.INC": partial(_percent_rank, 0),
    "PERCENTRANK.EXC": partial(_percent_rank, 1),
    "TRIMMEAN": _trimmed_mean,
}
_OF_PAIRS: dict[str, Callable[[Any, Any], Any]] = {
    "CORREL": _correlation,
    "PEARSON": _correlation,
    "RSQ": lambda y, x: _correlation(y, x) ** 2,
    "SLOPE": _slope,
    "INTERCEPT": partial(_on_line, 0.0),
    "STEYX": lambda y, x: math.sqrt(_squares(y - _slope(y, x) * x) / (len(x) - 2)),
    "COVARIANCE.P": lambda y, x: _products(y, x) / len(x),
    "COVARIANCE.S": lambda y, x: _products(y, x) / (len(x) - 1),
    "SUMXMY2": lambda x, y: need(len(x), "#DIV/0!") and in_turn((x - y) ** 2),
}
VERSIONS: dict[str, Callable[..., Value]] = {
    **{name: partial(_of_all, work) for name, work in _OF_ALL.items()},
    **{name: partial(_of_first, work) for name, work in _OF_FIRST.items()},
    **{name: partial(_of_pairs, work) for name, work in _OF_PAIRS.items()},
    "FORECAST.LINEAR": lambda evaluator, x, ys, xs: _of_pairs(partial(_on_line, given(x)), evaluator, ys, xs),
    "RANK.EQ": partial(_rank, 0.0),
    "RANK.AVG": partial(_rank, 0.5),
    "FREQUENCY": _frequency,
    "T.TEST": _t_test,
}
