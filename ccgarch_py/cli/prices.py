"""Telling prices from returns, and finding prices that look mistyped."""

from __future__ import annotations

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.data.observations import listed
from ccgarch_py.exceptions import warn
from ccgarch_py.reading.options import shown

_FEWEST_ROWS = 31  # to judge by
_LEAST_JUMP = 0.6  # in logarithms, a little less than a split of two for one


def are_prices(series: pd.DataFrame) -> bool:
    """Tell prices from returns, which change sign."""
    positive = series > 0
    if len(series) < _FEWEST_ROWS:
        return bool(positive.all(axis=None))
    if positive.all(axis=None):
        deviations = series - series.mean()
        lively = (deviations * deviations.shift()).sum() < 0.2 * (deviations**2).sum()
        if not lively.any():
            return True
        name = lively.idxmax()
        if _jumps(series[name]):
            raise ValueError(
                f"{name} jumps {_largest_move(series[name])}: correct a value that is mistyped or "
                "in another unit, or pass --prices to keep it"
            )
        raise ValueError(
            f"{name} is positive, but does not move as a price does (its largest move is "
            f"{_largest_move(series[name])}): pass --prices or --returns"
        )
    like_prices = positive.mean() > 0.9
    if not like_prices.any():
        return False
    odd = positive.mean().idxmin()
    if like_prices.all():
        date = positive[odd].idxmin()
        value = f"{series[odd].iloc[int(positive[odd].argmin())]:g}"
        raise ValueError(
            f"{odd} looks like prices, but is {value} at {shown(date)}: correct that, or pass "
            f"missing={[value]!r} if it marks a missing value, or --returns"
        )
    raise ValueError(
        f"{like_prices.idxmax()} looks like prices, but {odd} is not positive throughout: keep the "
        f"prices with columns={series.columns[like_prices].tolist()!r}, or pass --prices or "
        "--returns"
    )


def report_jumps(prices: pd.DataFrame) -> None:
    """Warn of positive prices that change far more from one date to the next than they ever do."""
    found = [f"{name} jumps {_largest_move(x)}" for name, x in prices.items() if _jumps(x)]
    if found:
        advice = "look for a mistyped value, another unit or a split"
        warn(cc.AssumptionWarning(f"{listed(found)}, which was taken for a return: {advice}"))


def _jumps(prices: pd.Series[float]) -> bool:
    moves = np.abs(np.diff(np.log(prices.to_numpy())))
    return bool(moves.max() > max(_LEAST_JUMP, 10 * np.quantile(moves, 0.75)))


def _largest_move(prices: pd.Series[float]) -> str:
    row = int(np.abs(np.diff(np.log(prices.to_numpy()))).argmax())
    before, after = (f"{prices.iloc[k]:.10g} at {shown(prices.index[k])}" for k in (row, row + 1))
    return f"from {before} to {after}"
