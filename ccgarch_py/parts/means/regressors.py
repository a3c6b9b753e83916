"""Outside regressors of a mean or a variance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.continuation import as_rows
from ccgarch_py.data.observations import Observations, observe, require_same_dates
from ccgarch_py.data.stored import stored


@stored("regressors")
@dataclass(frozen=True, eq=False)
class Regressors:
    """The coefficients of some regressors, and the names by which later values are matched."""

    coefficients: Floats
    names: pd.Index | None = None

    @classmethod
    def of(cls, given: Observations | None, coefficients: Floats) -> Self:
        """Take the names from the values that were fitted."""
        return cls(coefficients, None if given is None else given.names)

    def effect(self, given: object, argument: str, like: Observations) -> Floats:
        """Check values on further dates, and weigh them. One number holds for all the dates."""
        count = len(self.coefficients)
        if not count:
            refuse_regressors(**{argument: given})
            return np.zeros(like.nobs)
        if given is None:
            raise ValueError(f"this fit needs {argument}, its regressors for {like.argument}")
        if count == 1 and np.isscalar(given):
            given = [given] * like.nobs
        fitted = Observations(np.empty((0, count)), argument, None, self.names)
        data = check_regressors(as_rows(given, argument, fitted), argument, like, count)
        if data.names is None or count == 1:
            return data.values @ self.coefficients
        return data.values[:, fitted.order_of(data.names, argument)] @ self.coefficients


def check_regressors(
    given: object, argument: str, like: Observations, count: int | None = None
) -> Observations:
    """Check regressors on the dates of `like`. Those of a variance must not be negative."""
    data = observe(given, argument, count)
    require_same_dates(data, like)
    if argument == "variance_exog" and data.values.min() < 0:
        row, column = np.argwhere(data.values < 0)[0]
        raise ValueError(
            f"{data.name_of(column)} is negative at {data.date_of(row)}, and could make a variance "
            "negative: pass squares or absolute values"
        )
    return data


def refuse_regressors(**given: object) -> None:
    """Refuse values of regressors that a fit does not have."""
    for argument, values in given.items():
        if values is not None:
            raise ValueError(f"this fit takes no {argument}: it was estimated without any")
