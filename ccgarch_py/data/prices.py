"""From prices to returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ccgarch_py.data.arguments import switch
from ccgarch_py.data.jumps import described_dates, report_jumps
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.screening import check_date_order, require_no_date_column, require_size
from ccgarch_py.data.tables import as_pandas
from ccgarch_py.exceptions import AssumptionWarning, warn


@overload
def log_returns(prices: pd.DataFrame, demean: bool = True) -> pd.DataFrame: ...
@overload
def log_returns(prices: Data, demean: bool = True) -> Any: ...
def log_returns(prices: Data, demean: bool = True) -> Any:
    """Turn prices into percentage returns, 100·Δlog(price).

    Parameters
    ----------
    prices : array_like, Series or DataFrame
        Positive prices, oldest first, with a column for each series.
    demean : bool
        Subtract each series' mean, as the models assume. This looks ahead: the mean is that of all
        the dates, so every return depends on later prices. A backtest needs ``demean=False``, and
        so do rows for a fit's `append`; the estimators' ``mean="constant"`` then finds the mean.

    Returns
    -------
    ndarray, Series or DataFrame
        Like `prices`, without its first row. Another library's table comes back as pandas'.

    Examples
    --------
    >>> cc.log_returns([100, 101, 99], demean=False).round(3)
    array([ 0.995, -2.   ])
    """
    prices = as_pandas(prices, "prices")
    data = observe(prices, "prices")
    require_no_date_column(data)
    require_size(data, rows=2, series=1, purpose="log_returns")
    require_prices(data, "drop what is missing, or for levels such as yields take diff() instead")
    check_date_order(data)
    report_jumps(data)
    returns = 100 * np.diff(np.log(data.values), axis=0)
    if switch(demean, "demean"):
        if len(returns) == 1:
            warn(AssumptionWarning("a single return less its mean is 0: pass demean=False"))
        returns -= returns.mean(axis=0)
    if data.dates is None:
        return returns[:, 0] if np.ndim(np.asarray(prices)) == 1 else returns
    later = replace(data, dates=data.dates[1:])
    if isinstance(prices, pd.Series):
        return later.as_column(returns[:, 0])
    return later.by_series(returns)


def require_prices(data: Observations, remedy: str) -> None:
    """Refuse prices of zero or less."""
    if (marked := data.values <= 0).any():
        found = described_values(data, marked, "a price of zero or less")
        raise ValueError(f"{found}. A logarithm is taken, so a price must be positive: {remedy}")


def described_values(
    data: Observations, marked: NDArray[np.bool_], fault: str, names: Sequence[str] | None = None
) -> str:
    """Give the first of the marked values, and the count and dates of all."""
    row, k = np.argwhere(marked)[0]
    name = names[k] if names else data.name_of(k)
    first = f"{name} is {data.values[row, k]:.10g} at {data.date_of(row)}"
    if marked.sum() == 1:
        return first
    return f"{first}; in all, there are {described_dates(data, marked, fault)}"
