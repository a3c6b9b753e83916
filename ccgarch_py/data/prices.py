"""From prices to returns."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, overload

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import switch
from ccgarch_py.data.jumps import report_jumps
from ccgarch_py.data.observations import Data, observe, require_positive
from ccgarch_py.data.screening import check_date_order, require_no_date_column, require_size
from ccgarch_py.data.tables import as_pandas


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
        Subtract each series' mean, as the models assume.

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
    require_positive(data, "a price")
    check_date_order(data)
    report_jumps(data)
    returns = 100 * np.diff(np.log(data.values), axis=0)
    if switch(demean, "demean"):
        returns -= returns.mean(axis=0)
    if data.dates is None:
        return returns[:, 0] if np.ndim(np.asarray(prices)) == 1 else returns
    later = replace(data, dates=data.dates[1:])
    if isinstance(prices, pd.Series):
        return later.as_column(returns[:, 0])
    return later.by_series(returns)
