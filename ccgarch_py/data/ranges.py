"""From each date's high and low to its variance."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.jumps import described_dates
from ccgarch_py.data.observations import Data, Observations, observe, require_same_dates
from ccgarch_py.data.prices import require_prices
from ccgarch_py.data.screening import require_no_date_column
from ccgarch_py.data.tables import as_pandas

# Prices that were adjusted for dividends differ by this share through rounding alone.
_ROUNDING = 1e-6


def range_variance(
    high: Data, low: Data, open: Data | None = None, close: Data | None = None
) -> Any:
    """Estimate each date's variance from its range of prices.

    With r = 100·ln(high/low), Parkinson's (1980) estimate is r²/(4·ln 2). With the open and the
    close, and c = 100·ln(close/open), Garman and Klass's (1980) is r²/2 - (2·ln 2 - 1)·c².

    Parameters
    ----------
    high, low : array_like, Series or DataFrame
        Positive prices on the same dates, with a column for each series. Columns are matched by
        name, or by position if they share no name.
    open, close : array_like, Series or DataFrame, optional
        Both or neither.

    Returns
    -------
    ndarray, Series or DataFrame
        Like `high`, in percent squared, as are the variances of `log_returns`. A date without a
        range has the variance 0, which `connectedness` leaves out, and whose logarithm it refuses.

    Examples
    --------
    >>> cc.range_variance(high=[102, 103], low=[100, 99]).round(3)
    array([1.414, 5.659])
    """
    if (open is None) != (close is None):
        raise ValueError("Garman and Klass's variance needs both open and close: pass both or none")
    high = as_pandas(high, "high")
    highs = _prices(high, "high")
    lows = _matched(low, "low", highs)
    _require_ordered(lows, highs, slack=0)
    squared_range = _percent(highs, lows) ** 2
    if open is None:
        variance = squared_range / (4 * np.log(2))
    else:
        opens, closes = _matched(open, "open", highs), _matched(close, "close", highs)
        for inside in opens, closes:
            _require_ordered(lows, inside, _ROUNDING)
            _require_ordered(inside, highs, _ROUNDING)
        squared_change = np.minimum(_percent(closes, opens) ** 2, squared_range)
        variance = squared_range / 2 - (2 * np.log(2) - 1) * squared_change
    is_vector = isinstance(high, pd.Series) or (highs.dates is None and np.ndim(high) == 1)
    return highs.shaped(variance) if is_vector else highs.by_series(variance)


def _prices(given: object, argument: str, series: int | None = None) -> Observations:
    prices = observe(given, argument, series)
    require_no_date_column(prices)
    require_prices(prices, "correct it, or leave such dates out of every argument")
    return prices


def _matched(given: object, argument: str, highs: Observations) -> Observations:
    """Check prices, and put their series in the order of the highs."""
    prices = _prices(given, argument, highs.series)
    require_same_dates(prices, highs)
    if prices.names is None or set(prices.names).isdisjoint(highs.columns):
        return prices
    order = highs.order_of(prices.names, argument)
    return replace(prices, values=prices.values[:, order], names=prices.names[order])


def _require_ordered(lower: Observations, upper: Observations, slack: float) -> None:
    crossed = lower.values > upper.values * (1 + slack)
    if crossed.any():
        row, column = np.argwhere(crossed)[0]
        dated = lower if upper.dates is None else upper
        if crossed[:, column].mean() > 0.5:
            remedy = "see whether the two are swapped, or only one is adjusted"
        else:
            remedy = "correct them, or leave those dates out of every argument"
        found = described_dates(replace(upper, dates=dated.dates), crossed, "that fault")
        raise ValueError(
            f"{upper.name_of(column)} is below {lower.name_of(column)} at {dated.date_of(row)}: "
            f"{upper.values[row, column]:.10g} against {lower.values[row, column]:.10g}; there are "
            f"{found}: {remedy}"
        )


def _percent(numerator: Observations, denominator: Observations) -> Floats:
    return 100 * np.log(numerator.values / denominator.values)
