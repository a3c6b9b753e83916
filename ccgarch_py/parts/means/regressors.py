"""Outside regressors of a mean or a variance, and how they are matched to the returns' dates."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.continuation import as_rows
from ccgarch_py.data.dates import as_times, plain_dates
from ccgarch_py.data.observations import (
    Observations,
    counts_rows,
    listed,
    observe,
    require_same_dates,
)
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.exceptions import DroppedRowsWarning, warn


@stored("regressors")
@dataclass(frozen=True, eq=False)
class Regressors:
    """The coefficients of some regressors, and the names by which later values are matched."""

    coefficients: Floats
    names: pd.Index | None
    norms: Floats  # of the values fitted, which tell whether two series have the same regressor
    signed: bool  # whether values may be negative

    @classmethod
    def of(cls, given: Observations | None, coefficients: Floats, signed: bool) -> Self:
        """Take the names from the values that were fitted."""
        if given is None:
            return cls(coefficients, None, np.empty(0), signed)
        return cls(coefficients, given.names, np.linalg.norm(given.values, axis=0), signed)

    @property
    def keys(self) -> list[Hashable]:
        """The regressors' names, or else their positions."""
        if self.names is None or not self.names.is_unique:
            return list(range(len(self.coefficients)))
        return list(self.names)


def weighted_regressors(
    each: list[Regressors], given: object, argument: str, like: Observations
) -> Floats:
    """Check one table of every series' regressors on further dates, and weigh them.

    One number holds for all the dates.
    """
    norms: dict[Hashable, float] = {}
    for own in each:
        for key, norm in zip(own.keys, own.norms, strict=True):
            if not np.isclose(norms.setdefault(key, norm), norm, rtol=1e-12, atol=0):
                raise ValueError(
                    f"the margins have different {argument} under the same name, so later values "
                    "cannot be matched to them: fit them with a name for each regressor"
                )
    if not norms:
        refuse_regressors(**{argument: given})
        return np.zeros((like.nobs, len(each)))
    if given is None:
        raise ValueError(f"this fit needs {argument}, its regressors for {like.argument}")
    keys, count = list(norms), len(norms)
    if count == 1 and np.isscalar(given):
        given = [given] * like.nobs
    named = keys != list(range(count))
    names = pd.Index(keys, tupleize_cols=False) if named else None
    fitted = Observations(np.empty((0, count)), argument, None, names)
    data = check_regressors(as_rows(given, argument, fitted), argument, like, True, count)
    order = np.arange(count)
    if data.names is not None and count > 1:
        order = fitted.order_of(data.names, argument)
    columns = []
    for own in each:
        chosen = order[[keys.index(key) for key in own.keys]]
        if not own.signed:
            _require_not_negative(data, chosen)
        columns.append(data.values[:, chosen] @ own.coefficients)
    return np.column_stack(columns)


def check_regressors(
    given: object, argument: str, like: Observations, signed: bool, count: int | None = None
) -> Observations:
    """Check regressors on the dates of `like`."""
    data = observe(on_dates(given, argument, like), argument, count)
    require_same_dates(data, like)
    if not signed:
        _require_not_negative(data, np.arange(data.series))
    return data


def on_dates(given: object, argument: str, like: Observations) -> Any:
    """Pick the rows of `like`'s dates from dated values, which may have gaps on other dates."""
    table = as_pandas(given, argument)
    if isinstance(table, Mapping):
        return {name: on_dates(x, argument, like) for name, x in table.items()}
    if _is_list_of_series(table):
        return [on_dates(x, argument, like) for x in table]
    places = _places(table, like)
    if places is None:
        return table
    lacking = places < 0
    if as_times(table.index) is None:  # plain numbers may only count rows, so they are just cut
        return table if lacking.any() or (np.diff(places) < 0).any() else table.iloc[places]
    if lacking.any():
        raise ValueError(
            f"{argument} must have the dates of {like.argument}, but lacks {lacking.sum()} of the "
            f"{like.nobs}, first {like.date_of(lacking.argmax())}: keep the dates that both have"
        )
    return table.iloc[places]


def on_shared_dates(returns: Observations, **given: object) -> Observations:
    """Leave out the returns of dates that a regressor lacks, with a warning."""
    kept, short = np.ones(returns.nobs, dtype=bool), {}
    for argument, values in given.items():
        for table in labelled_tables(values, argument):
            places = _places(table, returns)
            if places is not None and places.min() < 0 and as_times(table.index) is not None:
                kept &= places >= 0
                short[argument] = True
    if kept.all():
        return returns
    if not kept.any():
        raise ValueError(f"{listed([returns.argument, *short])} have no dates in common")
    warn(
        DroppedRowsWarning(
            f"{returns.argument} has {returns.nobs} dates, and only the {kept.sum()} that it "
            f"shares with {listed(short)} are used; align them yourself to choose otherwise"
        )
    )
    return returns.rows(kept)


def labelled_tables(given: object, argument: str) -> list[pd.DataFrame | pd.Series[Any]]:
    """Find the Series and DataFrames in an argument, which may be a dict or a list of them."""
    table = as_pandas(given, argument)
    if isinstance(table, Mapping):
        return [x for part in table.values() for x in labelled_tables(part, argument)]
    if isinstance(table, pd.Series | pd.DataFrame):
        return [table]
    return list(table) if _is_list_of_series(table) else []


def _is_list_of_series(given: object) -> bool:
    return isinstance(given, list | tuple) and all(isinstance(x, pd.Series) for x in given)


def _places(table: object, like: Observations) -> Indices | None:
    """Find each date's row in a table, or -1. Gives None if they cannot or need not be aligned."""
    if not isinstance(table, pd.Series | pd.DataFrame) or like.dates is None:
        return None
    if counts_rows(table.index) or counts_rows(like.dates):
        return None
    own, wanted = plain_dates(table.index), plain_dates(like.dates)
    if own.equals(wanted) or not own.is_unique or own.nlevels != wanted.nlevels:
        return None
    return own.get_indexer(wanted)


def _require_not_negative(data: Observations, columns: Indices) -> None:
    negative = data.values[:, columns] < 0
    if negative.any():
        row, place = np.argwhere(negative)[0]
        raise ValueError(
            f"{data.name_of(columns[place])} is negative at {data.date_of(row)}, and could make a "
            "variance negative: pass squares or absolute values"
        )


def refuse_regressors(**given: object) -> None:
    """Refuse values of regressors that a fit does not have."""
    for argument, values in given.items():
        if values is not None:
            raise ValueError(f"this fit takes no {argument}: it was estimated without any")
