"""Telling prices from returns."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccgarch_py.data.jumps import described_move, find_jumps
from ccgarch_py.data.observations import Observations
from ccgarch_py.reading.options import shown

_FEWEST_ROWS = 31  # to judge by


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
        raise ValueError(_why_not_a_price(series[lively.idxmax()]))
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


def _why_not_a_price(series: pd.Series[float]) -> str:
    prices = Observations(np.asarray(series, np.float64)[:, None], "prices", series.index)
    jumps = find_jumps(prices.values)
    if jumps.any():
        return (
            f"{series.name} jumps {described_move(prices, int(jumps.argmax()), 0)}: correct a "
            "value that is mistyped or in another unit, or pass --prices to keep it"
        )
    largest = int(np.abs(np.diff(np.log(series.to_numpy()))).argmax())
    return (
        f"{series.name} is positive, but does not move as a price does (its largest move is "
        f"{described_move(prices, largest, 0)}): pass --prices or --returns"
    )
