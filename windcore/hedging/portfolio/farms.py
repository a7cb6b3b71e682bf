"""A portfolio: its farms, their weights, the distribution of each one's index and how they move together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hedging.contracts import Contract
from windcore.hedging.drift import follow
from windcore.hedging.history import yearly_values
from windcore.hedging.laws import History, Law, fit_law, method_name
from windcore.hedging.outlook import expected_level, struck_on
from windcore.hedging.portfolio.correlation import Correlation, estimate_correlation

MAX_FARMS = 500
MAX_YEARS = 2_000


@dataclass(frozen=True, eq=False)
class Portfolio:
    """One distribution per farm, all of one kind. `weights`, given in any unit, are kept as shares that add up to 1.

    Fitted ones are joined by the `correlation` of their normal scores. Histories cover the same years, and need none.
    """

    names: tuple[str, ...]
    weights: Floats
    laws: tuple[Law, ...]
    correlation: Correlation | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", weight_shares(self.weights, self.names))
        checks.same_length(names=self.names, laws=self.laws)
        if len({type(law) for law in self.laws}) > 1:
            raise InputError("the farms' distributions must all be of one kind")
        if not self.is_history and (
            self.correlation is None or len(self.correlation.matrix) != len(self.laws)
        ):
            raise InputError("correlation needs a row and a column for each farm")

    @property
    def is_history(self) -> bool:
        return isinstance(self.laws[0], History)

    def struck_on_expected(self, contract: Contract, years: int) -> Contract:
        """`contract`, its strikes being percentages of the farms' weighted expected level over `years`."""
        return struck_on(contract, float(self.weights @ [expected_level(law, years) for law in self.laws]))

    def reweighted(self, weights: ArrayLike, name: str = "weights") -> Portfolio:
        return replace(self, weights=weight_shares(weights, self.names, name))


def farm_names(labels: Sequence[object], name: str = "indexes") -> tuple[str, ...]:
    """The labels that are text; any other becomes "Farm 1", "Farm 2"..."""
    names = tuple(label if isinstance(label, str) else f"Farm {i + 1}" for i, label in enumerate(labels))
    checks.within_limit("farms", len(names), MAX_FARMS)
    repeated = pd.Index([checks.key(farm) for farm in names]).duplicated()
    if repeated.any():
        raise InputError(f"{name}: two farms are named {names[repeated.argmax()]!r}")
    return names


def by_farm(name: str, values: ArrayLike, names: Sequence[str], minimum: float | None = None) -> Floats:
    """One number per farm: in the farms' order or, from a Series labelled with text, by their names."""
    numbers = checks.column(name, values, minimum=minimum)
    if numbers.size != len(names):
        raise InputError(f"{name} needs one value for each of the {len(names)} farms, found {numbers.size}")
    if not (isinstance(values, pd.Series) and all(isinstance(label, str) for label in values.index)):
        return numbers
    if tuple(names) == farm_names([None] * len(names)) and set(values.index) != set(names):
        return numbers  # The farms have no names of their own to match.
    labels = [checks.choice(name, label, names) for label in farm_names(list(values.index), name)]
    return numbers[[labels.index(farm) for farm in names]]


def weight_shares(weights: ArrayLike, names: Sequence[str], name: str = "weights") -> Floats:
    numbers = by_farm(name, weights, names, minimum=0)
    if numbers.sum() == 0:
        raise InputError(f"{name}: at least one farm needs a weight above 0")
    return numbers / numbers.sum()


def farm_records(indexes: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """A named column per farm and a row for every year, NaN where a farm has none.

    Args:
        indexes: a column per farm, in any one unit; a frame may be labelled by years.
    """
    if not isinstance(indexes, pd.DataFrame):
        try:
            indexes = pd.DataFrame(
                indexes if isinstance(indexes, dict | pd.Series) else np.asarray(indexes, np.float64)
            )
        except (TypeError, ValueError):
            raise InputError("indexes must be a table of numbers, with a column for each farm") from None
    if indexes.empty:
        raise InputError("indexes: the table is empty")
    columns = {}
    for position, farm in enumerate(farm_names(list(indexes.columns))):
        try:
            columns[farm] = yearly_values(indexes.iloc[:, position], f"indexes, {farm}")
        except RowError as error:
            raise RowError("indexes", error.position, f"{farm}: {error.problem}") from None
        checks.within_limit("years in a portfolio", columns[farm].size, MAX_YEARS)
    return pd.DataFrame(columns)


def fit_portfolio(
    indexes: pd.DataFrame | ArrayLike,
    weights: ArrayLike,
    method: str = "normal",
    shrinkage: float | None = None,
) -> Portfolio:
    """Each farm's distribution is fitted to its own whole record.

    Args:
        indexes: a column per farm and a row per year, NaN for a gap.
        weights: each farm's size, in any one unit.
        method: one of `hedging.METHODS`.
        shrinkage: as in `estimate_correlation`.
    """
    method, records = method_name(method), farm_records(indexes)
    names = tuple(records.columns)
    shares = weight_shares(weights, names)
    laws = []
    for farm in names:
        try:
            laws.append(fit_law(records[farm], method, f"indexes, {farm}"))
        except RowError as error:
            raise RowError("indexes", error.position, f"{farm}: {error.problem}") from None
    correlation = None if method == "burn" else farm_correlation(records, shrinkage, method)
    return Portfolio(names, shares, tuple(laws), correlation)


def farm_correlation(
    records: pd.DataFrame, shrinkage: float | None = None, method: str = "normal"
) -> Correlation:
    """The correlation that a method prices with. Under "drift" it is that of each year's surprises, so that two
    records are neither joined nor parted by their trends.

    Args:
        records: from `farm_records`.
        shrinkage: as in `estimate_correlation`.
        method: one of `hedging.METHODS`.
    """
    table = records.to_numpy()
    if method_name(method) == "drift":
        table = np.column_stack([follow(column)[3] for column in table.T])
    return estimate_correlation(table, shrinkage)


@dataclass(frozen=True)
class Likeness:
    """How alike the farms are. A pair and a mean correlation need two farms of some weight.

    `independent_farms` is the count of equal, independent farms that would diversify as much:
    (sum of w s)^2 / (w' C w), s being the farms' deviations and C their covariance. It is None if the farms
    offset each other exactly. `shared_bias` is the weighted index over the shared years, which alone burn
    prices on, less that over the whole records; None if no year is shared.
    """

    farms: int
    shared_years: int
    shrinkage: float
    unobserved_pairs: int
    independent_farms: float | None
    shared_bias: float | None
    mean_correlation: float | None = None
    closest_pair: tuple[str, str] | None = None
    closest_correlation: float | None = None


def likeness(
    indexes: pd.DataFrame | ArrayLike,
    weights: ArrayLike,
    shrinkage: float | None = None,
    method: str = "normal",
) -> Likeness:
    """How alike the farms are.

    Args:
        indexes, weights, shrinkage, method: as in `fit_portfolio`.
    """
    records = farm_records(indexes)
    correlation = farm_correlation(records, shrinkage, method)
    shares = weight_shares(weights, list(records.columns))
    held = shares > 0
    records, shares, matrix = records.loc[:, held], shares[held], correlation.matrix[np.ix_(held, held)]
    risks = shares * records.std().to_numpy()
    pooled, summed = risks @ matrix @ risks, risks.sum() ** 2
    independent = float(summed / pooled) if pooled > 1e-12 * summed else None
    shared = records.dropna()
    bias = float(shares @ (shared.mean() - records.mean())) if len(shared) else None
    found = Likeness(
        shares.size, len(shared), correlation.shrinkage, correlation.unobserved_pairs, independent, bias
    )
    if shares.size == 1:
        return found
    first, second = np.triu_indices(shares.size, 1)
    pairs = matrix[first, second]
    closest = int(pairs.argmax())
    return replace(
        found,
        mean_correlation=float(pairs.mean()),
        closest_pair=(records.columns[first[closest]], records.columns[second[closest]]),
        closest_correlation=float(pairs[closest]),
    )
