"""Outside regressors of a mean or a variance."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.continuation import as_rows
from ccgarch_py.data.observations import Observations, observe, require_same_dates
from ccgarch_py.data.stored import stored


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


def effects(each: list[Regressors], given: object, argument: str, like: Observations) -> Floats:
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
    data = observe(given, argument, count)
    require_same_dates(data, like)
    if not signed:
        _require_not_negative(data, np.arange(data.series))
    return data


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
