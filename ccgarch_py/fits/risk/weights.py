"""The holdings of a portfolio, as users give them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, is_real, vector
from ccgarch_py.data.observations import Observations, observe, require_same_dates
from ccgarch_py.data.tables import as_labelled_row
from ccgarch_py.exceptions import AssumptionWarning, warn

Weights: TypeAlias = ArrayLike | pd.DataFrame | Mapping[Any, float] | None
_USUAL_ALPHA = 0.1  # the largest


def check_weights(weights: Weights, like: Observations, argument: str = "weights") -> Floats:
    """Give a row of holdings for each row of the data."""
    n, weights = like.series, as_labelled_row(weights, argument)
    if weights is None:
        w = np.full(n, 1 / n)
    elif isinstance(weights, Mapping | pd.Series):
        keys, amounts = [key for key, _ in weights.items()], [x for _, x in weights.items()]
        holdings = vector(amounts, argument)
        w = np.bincount(like.positions(*keys), holdings, n).astype(float)
    elif np.ndim(np.asarray(weights, dtype=object)) == 2:
        rows = observe(weights, argument, n)
        if rows.nobs > 1:
            require_same_dates(rows, like)
        w = rows.values
        if rows.names is not None:
            w = w[:, like.order_of(rows.names, argument)]
    else:
        w = vector(weights, argument, n)
        if is_real(weights) and 0 < min(w[0], 1 - w[0]) <= _USUAL_ALPHA:
            warn(
                AssumptionWarning(
                    f"{w[0]:g} was taken for the amount that is held. If it is the tail's "
                    "probability, pass it as alpha=, and if not, as a list"
                )
            )
    if not w.any():
        subject = argument if argument == "weights" else f"the weights of {argument}"
        raise ValueError(f"{subject} are all zero, so the portfolio holds nothing")
    return np.broadcast_to(w, like.values.shape)


def is_portfolio(value: object, like: Observations) -> bool:
    """Tell weights from the name or position of a series. A tuple may be either."""
    if isinstance(value, tuple):
        return all(map(is_real, value)) and value not in list(like.columns)
    return not isinstance(as_labelled_row(value, "weights"), Hashable)
